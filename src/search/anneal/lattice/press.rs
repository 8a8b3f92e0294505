//! Presses a cell down under the room's top: its members move and turn, and its steps change.

use super::cell::{Cell, Member};
use crate::geometry::model::kernel::{Kernel, Posed};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::search::anneal::instance::Instance;
use crate::search::lbfgs::{Descent, Landscape, Lbfgs};

/// Copies that are more steps apart than this are taken to be kept apart by those between them.
const FARTHEST_NEIGHBOUR: i32 = 3;
/// As a share of the part's radius.
const LONGEST_STEP: f64 = 0.15;

/// One descent.
#[derive(Clone, Copy)]
pub(in crate::search) struct Pressing {
    /// On each layer, in area times depth.
    pub force: f64,
    pub resolution: usize,
    pub evaluations: usize,
}

/// The unknowns are six for each member, then the three steps, then the top.
struct Press<'a> {
    instance: &'a Instance<'a>,
    kernel: &'a mut Kernel,
    pressing: Pressing,
    /// Each with its deepest overlap.
    accepted: (Cell, f64),
    tried: (Cell, f64),
}

/// Returns the cell, and the depth of its deepest overlap.
pub(super) fn press(
    instance: &Instance,
    kernel: &mut Kernel,
    cell: Cell,
    pressing: Pressing,
) -> (Cell, f64) {
    let size = 6 * cell.members.len() + 4;
    let descent = Descent {
        evaluations: pressing.evaluations,
        longest_step: LONGEST_STEP * instance.bodies[0].model.radius,
        good_enough: f64::NEG_INFINITY,
        least_gain: 1e-7,
        first_stride: Some(0.003 * pressing.force.sqrt()),
    };
    let mut press =
        Press { instance, kernel, pressing, tried: (cell.clone(), 0.0), accepted: (cell, 0.0) };
    Lbfgs::default().minimise(&mut press, size, descent);
    press.accepted
}

impl Press<'_> {
    /// The most copies along each axis.
    fn counts(&self) -> Vec3 {
        let members = &self.accepted.0.members;
        Vec3::from_fn(|axis, _| {
            members.iter().map(|member| member.counts[axis]).max().unwrap_or(1) as f64
        })
    }

    /// Takes a step. The unknowns are made about as stiff as each other: a step across the room is shared
    /// among its copies, and a step upwards carries the top along.
    fn step(&mut self, step: &[f64]) {
        let (body, up, counts) =
            (&self.instance.bodies[0], self.instance.dimensions.up(), self.counts());
        let (cell, (of_members, rest)) = (&mut self.tried.0, step.split_at(step.len() - 4));
        cell.clone_from(&self.accepted.0);
        for (member, step) in cell.members.iter_mut().zip(of_members.chunks(6)) {
            let [shift, spin] =
                [0, 3].map(|first| Vec3::from_column_slice(&step[first..first + 3]));
            member.pose = member.pose.nudged(&shift, &(spin / body.model.radius));
        }
        for axis in 0..3 {
            cell.steps[axis] += if axis == up { rest[axis] } else { rest[axis] / counts[axis] };
        }
        cell.top += rest[3] + rest[up] * (counts[up] - 1.0);
    }
}

impl Landscape for Press<'_> {
    fn try_step(&mut self, step: &[f64], _: f64, gradient: &mut [f64]) -> f64 {
        self.step(step);
        let (instance, counts, cell) = (self.instance, self.counts(), &self.tried.0);
        let (body, up) = (&instance.bodies[0], instance.dimensions.up());
        let (model, mut room) = (&*body.model, instance.limits);
        room.high[up] = cell.top;
        let boxes: Vec<Aabb> = cell
            .members
            .iter()
            .map(|member| {
                model.bounds_turned(&member.pose.rotation).moved(&Pose::at(member.pose.translation))
            })
            .collect();
        let (mut by_members, mut by_steps) = (vec![[Vec3::zeros(); 2]; boxes.len()], Vec3::zeros());
        let mut by_top = self.pressing.force / counts[up];
        let (mut cost, mut depth) = (by_top * (cell.top - room.low[up]), 0.0f64);
        for (own, member) in cell.members.iter().enumerate() {
            for side in instance.dimensions.sides() {
                let (axis, is_high) = (side / 2, side % 2 == 1);
                let last = Vec3::ith(axis, cell.span(member)[axis] * f64::from(is_high));
                let posed = Posed { model, pose: &member.pose.nudged(&last, &Vec3::zeros()) };
                let overlap = self.kernel.wall(posed, &Aabb::side_normal(side), room.side(side));
                (cost, depth) = (cost + overlap.sum, depth.max(overlap.depth));
                by_members[own][0] += overlap.by_shift;
                by_members[own][1] += overlap.by_spin;
                by_steps[axis] +=
                    overlap.by_shift[axis] * f64::from(is_high) * (member.counts[axis] - 1) as f64;
                by_top -= overlap.by_shift[axis] * f64::from(side == 2 * up + 1);
            }
            for (other, theirs) in cell.members.iter().enumerate().take(own + 1) {
                let near = (&boxes[own].grown(instance.gap), &boxes[other]);
                for place in neighbours(cell, [member, theirs], near)
                    .filter(|place| own != other || *place > [0; 3])
                {
                    let place = Vec3::from(place.map(f64::from));
                    let image =
                        theirs.pose.nudged(&place.component_mul(&cell.steps), &Vec3::zeros());
                    let [a, b] = [&member.pose, &image].map(|pose| Posed { model, pose });
                    let overlap = self.kernel.pair(a, b, self.pressing.resolution, instance.gap);
                    (cost, depth) = (cost + overlap.sum, depth.max(overlap.depth));
                    by_members[own][0] += overlap.by_shift;
                    by_members[own][1] += overlap.by_spin;
                    by_members[other][0] -= overlap.by_shift;
                    by_members[other][1] -= overlap.by_spin
                        + (member.pose.translation - image.translation).cross(&overlap.by_shift);
                    by_steps -= overlap.by_shift.component_mul(&place);
                }
            }
        }
        let (of_members, rest) = gradient.split_at_mut(step.len() - 4);
        for (gradient, [by_shift, by_spin]) in of_members.chunks_mut(6).zip(by_members) {
            gradient[..3].copy_from_slice(by_shift.as_slice());
            gradient[3..].copy_from_slice((body.turns.spin * by_spin / model.radius).as_slice());
        }
        rest[..3].copy_from_slice(by_steps.component_div(&counts).as_slice());
        (rest[up], rest[3]) = (by_steps[up] + by_top * (counts[up] - 1.0), by_top);
        self.tried.1 = depth;
        cost
    }

    fn accept(&mut self) {
        self.accepted.clone_from(&self.tried);
    }
}

/// By how many steps the second member's box can be moved to meet the first's, among copies that exist.
fn neighbours(
    cell: &Cell,
    [own, other]: [&Member; 2],
    (own_box, other_box): (&Aabb, &Aabb),
) -> impl Iterator<Item = [i32; 3]> + use<> {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let step = cell.steps[axis].max(1e-3);
        let least = ((own_box.low[axis] - other_box.high[axis]) / step).ceil() as i32;
        let most = ((own_box.high[axis] - other_box.low[axis]) / step).floor() as i32;
        least.max(1 - own.counts[axis] as i32).max(-FARTHEST_NEIGHBOUR)
            ..=most.min(other.counts[axis] as i32 - 1).min(FARTHEST_NEIGHBOUR)
    });
    xs.flat_map(move |x| {
        let zs = zs.clone();
        ys.clone().flat_map(move |y| zs.clone().map(move |z| [x, y, z]))
    })
}
