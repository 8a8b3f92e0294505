//! Quasi-Newton descents of the cost: of one part, of one route, and of everything at once.

mod everything;

use super::draft::Change;
use super::ids::{BodyId, RouteId};
use super::instance::{Body, Instance};
use super::state::{Look, State};
use crate::geometry::{Pose, Vec3};
use crate::problem::linkage::Linkage;
use crate::problem::routes::Course;
use crate::search::lbfgs::{Descent, Landscape, Lbfgs};

/// A part's turn is measured as the way that a point at this share of its radius travels.
const LEVER: f64 = 0.6;
/// The longest step of one part, as a share of its radius, and of anything else, in cells.
const PART_STEP: f64 = 0.3;
const COMMON_STEP: f64 = 5.0;
/// The relaxed method separates parts that lie deep in each other.
const SPHERES_STEP: f64 = 25.0;
/// The first step down an objective, in cells.
const FIRST_STRIDE: f64 = 0.5;

/// An objective is not zero when it is met, so its size says nothing of how far there is to go.
fn descent(instance: &Instance, evaluations: usize, longest_step: f64, least_gain: f64) -> Descent {
    match instance.problem.objectives.is_empty() {
        true => {
            Descent { evaluations, longest_step, good_enough: 0.0, least_gain, first_stride: None }
        }
        false => Descent {
            evaluations,
            longest_step,
            good_enough: f64::NEG_INFINITY,
            least_gain: 0.0,
            first_stride: Some(FIRST_STRIDE),
        },
    }
}

fn stepped(body: &Body, pose: &Pose, step: &[f64]) -> Pose {
    pose.nudged(
        &Vec3::from_column_slice(&step[..3]),
        &(Vec3::from_column_slice(&step[3..]) / (LEVER * body.model.radius)),
    )
}

fn write_gradient(body: &Body, [by_shift, by_spin]: [Vec3; 2], gradient: &mut [f64]) {
    gradient[..3].copy_from_slice(by_shift.as_slice());
    gradient[3..]
        .copy_from_slice((body.turns.spin * by_spin / (LEVER * body.model.radius)).as_slice());
}

/// Turns the gradients of bodies that are tied to each other into those for their poses before the
/// ties were restored.
fn pull_back(
    state: &mut State,
    linkage: &Linkage,
    pose: impl Fn(BodyId) -> Option<Pose>,
    mover: Option<BodyId>,
) {
    let members = linkage.bodies.iter().copied().map(BodyId::new);
    if let Some(poses) = members.clone().map(pose).collect::<Option<Vec<Pose>>>() {
        let mut own: Vec<[Vec3; 2]> =
            members.clone().map(|body| state.gradient.bodies[body]).collect();
        linkage.pull_back(&poses, &mut own, mover.map(BodyId::index), state.instance.cell);
        members.zip(own).for_each(|(body, own)| state.gradient.bodies[body] = own);
    }
}

/// Leaves a mounted body what of its gradient slides it along its surface, and returns the rest.
fn slide(
    state: &mut State,
    body: BodyId,
    pose: impl Fn(BodyId) -> Option<Pose>,
) -> Option<[Vec3; 2]> {
    let (instance, all) = (state.instance, state.gradient.bodies[body]);
    let (mounting, lever) =
        (instance.bodies[body].mounting?, LEVER * instance.bodies[body].model.radius);
    let free = mounting.sliding(
        &pose(BodyId::new(mounting.body))?,
        (pose(body)?.translation, lever),
        all,
        instance.cell,
    );
    state.gradient.bodies[body] = free;
    Some([all[0] - free[0], all[1] - free[1]])
}

/// Adds a gradient about one body's origin to another's.
fn hand_over(
    state: &mut State,
    [by_shift, by_spin]: [Vec3; 2],
    from: &Pose,
    (to, pose): (BodyId, &Pose),
) {
    state.gradient.add(
        to,
        [by_shift, by_spin + (from.translation - pose.translation).cross(&by_shift)],
        1.0,
    );
}

/// Of a change that puts one body somewhere, with what is tied to it following.
pub(super) fn cost_and_gradient(
    state: &mut State,
    change: &mut Change,
    body: BodyId,
    look: Look,
) -> (f64, [Vec3; 2]) {
    let cost = state.measure(change, look);
    let (linkage, pose) = (state.instance.bodies[body].linkage, |member| {
        change.poses[change.bodies.binary_search(&member).ok()?]
    });
    let is_tied = |other: &BodyId| {
        *other == body
            || linkage.is_some_and(|own| own.bodies.binary_search(&other.index()).is_ok())
    };
    for &rider in change.bodies.iter().filter(|other| !is_tied(other)) {
        if let Some((from, to)) = pose(rider).zip(pose(body)) {
            hand_over(state, state.gradient.bodies[rider], &from, (body, &to));
        }
    }
    if let Some(linkage) = linkage {
        pull_back(state, linkage, pose, Some(body));
    }
    slide(state, body, pose);
    (cost, state.gradient.bodies[body])
}

/// The buffers that descents use, so that a settling move allocates nothing.
#[derive(Default)]
pub(super) struct Descender {
    solver: Lbfgs,
    change: Change,
}

struct OnePart<'s, 'a> {
    state: &'s mut State<'a>,
    change: &'s mut Change,
    body: BodyId,
    resolution: usize,
    pose: Pose,
    tried: Pose,
}

impl Landscape for OnePart<'_, '_> {
    fn try_step(&mut self, step: &[f64], limit: f64, gradient: &mut [f64]) -> f64 {
        let body = &self.state.instance.bodies[self.body];
        self.tried = stepped(body, &self.pose, step);
        self.change.clear();
        self.change.put(&self.state.draft, self.body, self.tried);
        let look = Look { resolution: self.resolution, limit, wants_gradient: true };
        let (cost, own) = cost_and_gradient(self.state, self.change, self.body, look);
        write_gradient(body, own, gradient);
        cost
    }

    fn accept(&mut self) {
        self.pose = self.tried;
    }
}

struct OneRoute<'s, 'a> {
    state: &'s mut State<'a>,
    /// Holds the course that was last tried.
    change: Change,
    accepted: Course,
}

impl Landscape for OneRoute<'_, '_> {
    fn try_step(&mut self, step: &[f64], limit: f64, gradient: &mut [f64]) -> f64 {
        self.change.courses[0] = self.accepted.stepped(step, self.state.instance.cell);
        let look = Look { resolution: self.state.draft.resolution, limit, wants_gradient: true };
        let cost = self.state.measure(&mut self.change, look);
        if cost <= limit {
            gradient.copy_from_slice(&self.state.gradient.routes[self.change.routes[0]]);
        }
        cost
    }

    fn accept(&mut self) {
        self.accepted.clone_from(&self.change.courses[0]);
    }
}

impl Descender {
    /// Where a part comes to rest from `pose` while the others stay, and what all that it touches
    /// costs there. The state does not change.
    pub fn settle(
        &mut self,
        state: &mut State,
        body: BodyId,
        pose: Pose,
        resolution: usize,
        evaluations: usize,
    ) -> (Pose, f64) {
        let descent = descent(
            state.instance,
            evaluations,
            PART_STEP * state.instance.bodies[body].model.radius,
            0.01,
        );
        let mut landscape =
            OnePart { state, change: &mut self.change, body, resolution, pose, tried: pose };
        let cost = self.solver.minimise(&mut landscape, 6, descent);
        (landscape.pose, cost)
    }

    /// The same for a route.
    pub fn settle_route(
        &mut self,
        state: &mut State,
        route: RouteId,
        course: Course,
        evaluations: usize,
    ) -> (Course, f64) {
        let (size, descent) =
            (course.freedoms(), descent(state.instance, evaluations, 4.0 * COMMON_STEP, 0.0));
        let mut landscape =
            OneRoute { state, change: Change::of_route(route, course.clone()), accepted: course };
        let cost = self.solver.minimise(&mut landscape, size, descent);
        (landscape.accepted, cost)
    }
}
