//! One round's contacts as linear constraints on small motions, solved by least squares.
//!
//! The unknowns are six for each part, then how far each of the room's six sides moves out.

use nalgebra::Vector6;

use super::Member;
use crate::geometry::exact::Contact;
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Goal, Problem};
use crate::search::lbfgs::{Descent, Landscape, Lbfgs};

const EVALUATIONS: usize = 400;
/// The cost of moving, against that of a violated contact. It keeps the motions small.
const INERTIA: f64 = 2e-3;
/// The stiffness of a goal's wall while it presses, and while it gives way.
const PRESSING_STIFFNESS: f64 = 0.3;
const YIELDING_STIFFNESS: f64 = 0.1;
/// The stiffness with which the enclosure stops a goal's wall.
const STOP_STIFFNESS: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) enum Against {
    Member(usize),
    Side(usize),
    Barrier(usize),
}

/// `gap + Σ slopes · unknowns` must not be negative.
struct Row {
    gap: f64,
    /// The first of six unknowns, and their slopes.
    terms: [(usize, Vector6<f64>); 2],
}

#[derive(Clone, Copy)]
struct Side {
    /// Along its outward normal.
    position: f64,
    /// How far it may move out before it meets the enclosure.
    headroom: f64,
    /// Zero for a side that is the enclosure's own, and fixed.
    stiffness: f64,
}

pub(super) struct System {
    rows: Vec<Row>,
    sides: [Side; 6],
    press: f64,
    unknowns: Vec<f64>,
    tried: Vec<f64>,
}

impl System {
    /// The goal's walls start on the box around the parts, and want to be `press` inside it.
    pub fn new(problem: &Problem, members: &[Member], extent: &Aabb, press: f64) -> Self {
        let limits = problem.enclosure.bounds.grown(-problem.wall_clearance);
        let stiffness = if press > 0.0 { PRESSING_STIFFNESS } else { YIELDING_STIFFNESS };
        let sides = std::array::from_fn(|side| {
            let share = match problem.goal {
                Goal::Height if side == 5 => 1.0,
                // Pressure on a side goes with its area.
                Goal::Volume => (extent.size().min() / extent.size()[side / 2]).max(0.01),
                _ => 0.0,
            };
            let position = if share > 0.0 { extent.side(side) } else { limits.side(side) };
            Side { position, headroom: limits.side(side) - position, stiffness: share * stiffness }
        });
        let unknowns = vec![0.0; 6 * members.len() + 6];
        Self { rows: Vec::new(), sides, press, tried: unknowns.clone(), unknowns }
    }

    pub fn room(&self) -> Aabb {
        Aabb::from_sides(self.sides.map(|side| side.position))
    }

    /// How far a goal's wall is outside the enclosure; zero if none is.
    pub fn overreach(&self) -> f64 {
        self.sides.iter().map(|side| -side.headroom).fold(0.0, f64::max)
    }

    /// Asks for the contact to be open by `margin`.
    pub fn add(
        &mut self,
        members: &[Member],
        member: usize,
        against: Against,
        contact: &Contact,
        margin: f64,
    ) {
        let term = |index: usize, normal: Vec3| {
            let Member { placed, turns, is_held, .. } = &members[index];
            let turning = (contact.point - placed.pose.translation)
                .cross(&normal)
                .component_mul(&turns.free_axes);
            let turning = if *is_held { Vec3::zeros() } else { turning / placed.solid.radius };
            (6 * index, Vector6::new(normal.x, normal.y, normal.z, turning.x, turning.y, turning.z))
        };
        let first_side = 6 * members.len();
        let (other, margin) = match against {
            Against::Member(other) => (term(other, -contact.normal), margin),
            Against::Side(side) if self.sides[side].stiffness > 0.0 => {
                ((first_side, Vector6::ith(side, 1.0)), 0.5 * margin)
            }
            Against::Side(_) | Against::Barrier(_) => {
                ((first_side, Vector6::zeros()), 0.5 * margin)
            }
        };
        self.rows
            .push(Row { gap: contact.gap - margin, terms: [term(member, contact.normal), other] });
    }

    /// Moves the parts, none by much more than `trusted`. Violations under `precision` are left.
    pub fn solve(
        mut self,
        solver: &mut Lbfgs,
        members: &mut [Member],
        trusted: f64,
        precision: f64,
    ) {
        let size = self.unknowns.len();
        let descent = Descent {
            evaluations: EVALUATIONS,
            longest_step: trusted,
            good_enough: precision * precision,
            least_gain: 1e-6,
        };
        solver.minimise(&mut self, size, descent);
        // Contacts beyond the reach are unknown. Scaling all alike keeps every known one in order.
        let longest = self.unknowns.iter().fold(0.0f64, |most, unknown| most.max(unknown.abs()));
        let scale = (2.0 * trusted / longest).min(1.0);
        for (member, motion) in members.iter_mut().zip(self.unknowns.chunks(6)) {
            let [shift, turn] =
                [&motion[..3], &motion[3..]].map(|part| Vec3::from_column_slice(part) * scale);
            member.placed.pose =
                member.placed.pose.nudged(&shift, &(turn / member.placed.solid.radius));
        }
    }
}

impl Landscape for System {
    fn try_step(&mut self, step: &[f64], _: f64, gradient: &mut [f64]) -> f64 {
        let mut cost = 0.0;
        for (index, tried) in self.tried.iter_mut().enumerate() {
            *tried = self.unknowns[index] + step[index];
            cost += INERTIA * *tried * *tried;
            gradient[index] = 2.0 * INERTIA * *tried;
        }
        for row in &self.rows {
            let moved = row.terms.iter().map(|(first, slopes)| {
                slopes.dot(&Vector6::from_column_slice(&self.tried[*first..first + 6]))
            });
            let gap = row.gap + moved.sum::<f64>();
            if gap < 0.0 {
                cost += gap * gap;
                for (first, slopes) in &row.terms {
                    gradient[*first..first + 6]
                        .iter_mut()
                        .zip(slopes)
                        .for_each(|(entry, slope)| *entry += 2.0 * gap * slope);
                }
            }
        }
        for (side, index) in
            self.sides.iter().zip(step.len() - 6..).filter(|(side, _)| side.stiffness > 0.0)
        {
            let (stretch, overreach) =
                (self.tried[index] + self.press, (self.tried[index] - side.headroom).max(0.0));
            cost += side.stiffness * stretch * stretch + STOP_STIFFNESS * overreach * overreach;
            gradient[index] += 2.0 * (side.stiffness * stretch + STOP_STIFFNESS * overreach);
        }
        cost
    }

    fn accept(&mut self) {
        self.unknowns.clone_from(&self.tried);
    }
}
