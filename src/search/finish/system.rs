//! One round's contacts as linear constraints on small motions, solved by least squares.
//!
//! The unknowns are six for each part, then how far each of the room's six sides moves out.

use nalgebra::Vector6;

use super::Member;
use super::rules::Constraint;
use crate::geometry::exact::{Contact, Placed};
use crate::geometry::{Aabb, Vec3, turn_about};
use crate::problem::{Problem, Slope};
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
    /// A wall, an obstacle or a zone.
    Fixed,
}

/// `gap + Σ slopes · unknowns` must not be negative.
struct Row {
    gap: f64,
    terms: std::ops::Range<usize>,
}

/// The first of six unknowns, and their slopes.
type Term = (usize, Vector6<f64>);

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
    terms: Vec<Term>,
    /// For each body, the member whose unknowns move it: itself, or its group's leader. None if it is fixed.
    movers: Vec<Option<usize>>,
    sides: [Side; 6],
    press: f64,
    /// Where each unknown would go if nothing held it.
    wishes: Vec<f64>,
    unknowns: Vec<f64>,
    tried: Vec<f64>,
}

impl System {
    /// The goal's walls start on the box around the parts, and want to be `press` inside it.
    pub fn new(problem: &Problem, members: &[Member], extent: &Aabb, press: f64) -> Self {
        let dimensions = problem.dimensions();
        let limits = dimensions.grown(
            &problem.enclosure.bounds,
            -problem.least_wall_gap(members.iter().map(|member| member.body)),
        );
        let stiffness = if press > 0.0 { PRESSING_STIFFNESS } else { YIELDING_STIFFNESS };
        let sides = std::array::from_fn(|side| {
            let is_wall = dimensions.sides().contains(&side);
            let share = if is_wall {
                problem.purpose().pressure(dimensions, side, &extent.size())
            } else {
                0.0
            };
            let position = if share > 0.0 { extent.side(side) } else { limits.side(side) };
            Side { position, headroom: limits.side(side) - position, stiffness: share * stiffness }
        });
        let unknowns = vec![0.0; 6 * members.len() + 6];
        let member_of = |body: usize| {
            let member =
                members.binary_search_by_key(&problem.leader(body), |member| member.body).ok();
            member.filter(|_| problem.part_of(body).fixed.is_none())
        };
        Self {
            rows: Vec::new(),
            terms: Vec::new(),
            movers: (0..problem.walls()).map(member_of).collect(),
            sides,
            press,
            tried: unknowns.clone(),
            wishes: unknowns.clone(),
            unknowns,
        }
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
        let push = |index: usize, normal: Vec3| {
            let by_spin = (contact.point - members[index].placed.pose.translation).cross(&normal);
            self.term(members, &Slope { body: members[index].body, by_shift: normal, by_spin })
        };
        let (other, margin) = match against {
            Against::Member(other) => (Some(push(other, -contact.normal)), margin),
            Against::Side(side) if self.sides[side].stiffness > 0.0 => {
                (Some((6 * members.len(), Vector6::ith(side, 1.0))), 0.5 * margin)
            }
            Against::Side(_) | Against::Fixed => (None, 0.5 * margin),
        };
        self.push_row(
            contact.gap - margin,
            [push(member, contact.normal)].into_iter().chain(other),
        );
    }

    pub fn add_constraint(&mut self, members: &[Member], constraint: &Constraint, margin: f64) {
        let terms: Vec<Term> =
            constraint.slopes.iter().map(|slope| self.term(members, slope)).collect();
        self.push_row(constraint.gap - if constraint.is_tie { 0.0 } else { 0.5 * margin }, terms);
    }

    /// Draws the parts down a gradient, by about as much as the round presses.
    pub fn press(&mut self, members: &[Member], slopes: &[Slope]) {
        for slope in slopes {
            let (first, own) = self.term(members, slope);
            self.wishes[first..first + 6]
                .iter_mut()
                .zip(&own)
                .for_each(|(wish, slope)| *wish -= slope);
        }
        let usual =
            (self.wishes.iter().map(|wish| wish * wish).sum::<f64>() / members.len() as f64).sqrt();
        self.wishes.iter_mut().for_each(|wish| *wish *= self.press / usual.max(f64::MIN_POSITIVE));
    }

    fn push_row(&mut self, gap: f64, terms: impl IntoIterator<Item = Term>) {
        let first = self.terms.len();
        self.terms.extend(terms);
        self.rows.push(Row { gap, terms: first..self.terms.len() });
    }

    fn term(&self, members: &[Member], slope: &Slope) -> Term {
        let Some(mover) = self.movers[slope.body] else { return (0, Vector6::zeros()) };
        let Member { placed, turns, is_held, .. } = &members[mover];
        let own = members.binary_search_by_key(&slope.body, |member| member.body).unwrap_or(mover);
        let by_spin = slope.by_spin
            + (members[own].placed.pose.translation - placed.pose.translation)
                .cross(&slope.by_shift);
        let (shift, turn) = (
            slope.by_shift,
            if *is_held { Vec3::zeros() } else { turns.spin * by_spin / placed.solid.radius },
        );
        (6 * mover, Vector6::new(shift.x, shift.y, shift.z, turn.x, turn.y, turn.z))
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
            first_stride: None,
        };
        solver.minimise(&mut self, size, descent);
        // Contacts beyond the reach are unknown. Scaling all alike keeps every known one in order.
        let longest = self.unknowns.iter().fold(0.0f64, |most, unknown| most.max(unknown.abs()));
        let scale = (2.0 * trusted / longest).min(1.0);
        let before: Vec<Placed> = members.iter().map(|member| member.placed).collect();
        for member in members {
            let Some(mover) = self.movers[member.body] else { continue };
            let [shift, turn] = [0, 3].map(|first| {
                Vec3::from_column_slice(&self.unknowns[6 * mover + first..][..3]) * scale
            });
            let (arm, spin) = (
                member.placed.pose.translation - before[mover].pose.translation,
                turn / before[mover].solid.radius,
            );
            member.placed.pose =
                member.placed.pose.nudged(&(shift + turn_about(&spin) * arm - arm), &spin);
        }
    }
}

impl Landscape for System {
    fn try_step(&mut self, step: &[f64], _: f64, gradient: &mut [f64]) -> f64 {
        let mut cost = 0.0;
        for (index, tried) in self.tried.iter_mut().enumerate() {
            *tried = self.unknowns[index] + step[index];
            cost += INERTIA * (*tried - self.wishes[index]).powi(2);
            gradient[index] = 2.0 * INERTIA * (*tried - self.wishes[index]);
        }
        for row in &self.rows {
            let moved = self.terms[row.terms.clone()].iter().map(|(first, slopes)| {
                slopes.dot(&Vector6::from_column_slice(&self.tried[*first..first + 6]))
            });
            let gap = row.gap + moved.sum::<f64>();
            if gap < 0.0 {
                cost += gap * gap;
                for (first, slopes) in &self.terms[row.terms.clone()] {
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
