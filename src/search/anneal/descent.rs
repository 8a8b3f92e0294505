//! Quasi-Newton descents of the overlap cost: of one part, and of all at once.

use super::state::{Cost, State};
use super::world::Body;
use crate::geometry::{Pose, Vec3};
use crate::search::lbfgs::{Descent, Landscape, Lbfgs};

/// A part's turn is measured as the way that a point at this share of its radius travels.
const LEVER: f64 = 0.6;

fn stepped(body: &Body, pose: &Pose, step: &[f64]) -> Pose {
    pose.nudged(
        &Vec3::from_column_slice(&step[..3]),
        &(Vec3::from_column_slice(&step[3..]) / (LEVER * body.model.radius)),
    )
}

fn write_gradient(body: &Body, cost: &Cost, gradient: &mut [f64]) {
    let by_spin = cost.by_spin.component_mul(&body.turns.free_axes) / (LEVER * body.model.radius);
    gradient[..3].copy_from_slice(cost.by_shift.as_slice());
    gradient[3..].copy_from_slice(by_spin.as_slice());
}

struct OnePart<'s, 'a> {
    state: &'s mut State<'a>,
    body: usize,
    resolution: usize,
    pose: Pose,
    tried: Pose,
}

impl Landscape for OnePart<'_, '_> {
    fn try_step(&mut self, step: &[f64], limit: f64, gradient: &mut [f64]) -> f64 {
        let body = &self.state.world.bodies[self.body];
        self.tried = stepped(body, &self.pose, step);
        let cost = self.state.measure(self.body, &self.tried, self.resolution, limit);
        write_gradient(body, &cost, gradient);
        cost.value
    }

    fn accept(&mut self) {
        self.pose = self.tried;
    }
}

/// Where a part comes to rest from `pose` while the others stay, and its cost there. The state
/// does not change.
pub(super) fn settle(
    state: &mut State,
    solver: &mut Lbfgs,
    body: usize,
    pose: Pose,
    resolution: usize,
    evaluations: usize,
) -> (Pose, f64) {
    let longest_step = 0.3 * state.world.bodies[body].model.radius;
    let mut landscape = OnePart { state, body, resolution, pose, tried: pose };
    let cost = solver.minimise(
        &mut landscape,
        6,
        Descent { evaluations, longest_step, good_enough: 0.0, least_gain: 0.01 },
    );
    (landscape.pose, cost)
}

struct AllParts<'s, 'a> {
    state: &'s mut State<'a>,
    /// Each placed body and its last accepted pose.
    accepted: Vec<(usize, Pose)>,
    moving: Vec<(usize, Pose)>,
}

impl AllParts<'_, '_> {
    /// Lifting all first means that each pair is measured once, and only if one of the two moved.
    fn move_to(&mut self, step: Option<&[f64]>) {
        self.moving.clear();
        for (index, (body, pose)) in self.accepted.iter().enumerate() {
            let step = step
                .map(|step| &step[6 * index..6 * index + 6])
                .filter(|step| step.iter().any(|entry| *entry != 0.0));
            let pose =
                step.map_or(*pose, |step| stepped(&self.state.world.bodies[*body], pose, step));
            if self.state.poses()[*body] != Some(pose) {
                self.state.lift(*body);
                self.moving.push((*body, pose));
            }
        }
        self.moving.iter().for_each(|&(body, pose)| self.state.put(body, pose));
    }
}

impl Landscape for AllParts<'_, '_> {
    fn try_step(&mut self, step: &[f64], _: f64, gradient: &mut [f64]) -> f64 {
        self.move_to(Some(step));
        for (&(body, _), gradient) in self.accepted.iter().zip(gradient.chunks_mut(6)) {
            write_gradient(&self.state.world.bodies[body], &self.state.cost(body), gradient);
        }
        self.state.total_cost()
    }

    fn accept(&mut self) {
        self.accepted.clear();
        self.accepted.extend(self.state.placed());
    }
}

/// Pushes all parts apart at once, which passes a push along a row of them.
pub(super) fn separate(state: &mut State, solver: &mut Lbfgs, evaluations: usize) {
    let accepted: Vec<_> = state.placed().collect();
    let size = 6 * accepted.len();
    let mut landscape = AllParts { state, accepted, moving: Vec::new() };
    solver.minimise(
        &mut landscape,
        size,
        Descent { evaluations, longest_step: 5.0, good_enough: 0.0, least_gain: 0.001 },
    );
    landscape.move_to(None);
}
