//! The exact finish: from a layout that the models call clear to one that the triangles do.
//!
//! Each round finds the contacts on the triangles, in double precision, and solves for the small
//! motions that open them. The first rounds also press the goal's walls inwards.

mod snap;
mod system;

use rayon::prelude::*;

use super::budget::Clock;
use super::lbfgs::Lbfgs;
use crate::geometry::exact::{Contact, ContactQuery, Placed};
use crate::geometry::{Aabb, Pose};
use crate::problem::{Arrangement, Goal, Problem, Turns};
use crate::verify::SLACK_SHARE;
use system::{Against, System};

const MOST_ROUNDS: usize = 40;
/// It gives up after this many rounds that do not bring the worst violation down by a tenth.
const PATIENCE: usize = 5;
/// The rounds that press on the walls, each half as hard as the last.
const PRESSING_ROUNDS: usize = 4;
/// How far the first round presses, in cells.
const FIRST_PRESS: f64 = 0.5;
/// An overlap deeper than this, in cells, is parts through each other, which pushing cannot undo.
const DEEPEST: f64 = 4.0;
/// Gaps narrower than this, in cells, are contacts.
const REACH: f64 = 0.4;
/// The distance between the contacts that are kept, in cells.
const SPACING: f64 = 3.0;
/// Contacts are opened by this share of the worst violation more than they need, so that the
/// errors of a round do not leave them just short.
const MARGIN_SHARE: f64 = 0.15;
/// The share of the verdict's slack that a finished layout may use.
const SLACK_USED: f64 = 0.1;
/// Finding a contact takes about as long as this many packets of the overlap kernel.
const WORK_PER_CONTACT: u64 = 1500;

pub(super) struct Finisher<'a> {
    pub problem: &'a Problem,
    pub turns: &'a [Turns],
    /// The length of the finest cell, which is about the error of the layouts that come in.
    pub cell: f64,
    pub clock: &'a Clock,
    /// In the unit of the annealer's work.
    pub work: u64,
}

/// A placed part.
#[derive(Clone, Copy)]
struct Member<'a> {
    body: usize,
    placed: Placed<'a>,
    turns: &'a Turns,
    /// Snapped square, and held so.
    is_held: bool,
}

impl<'a> Finisher<'a> {
    /// A layout near this one in which no contact is violated, if one is found. Only the verdict
    /// can say that it is legal.
    pub fn finish(&mut self, arrangement: &[Option<Pose>]) -> Option<Arrangement> {
        let (problem, turns) = (self.problem, self.turns);
        let member = |(body, ((part, _), pose)): (usize, ((usize, usize), &Option<Pose>))| {
            Some(Member {
                body,
                placed: Placed { solid: problem.parts[part].solid(), pose: (*pose)? },
                turns: &turns[part],
                is_held: false,
            })
        };
        let members: Vec<Member> =
            problem.bodies().zip(arrangement).enumerate().filter_map(member).collect();
        let finished = snap::squared(&members)
            .and_then(|snapped| self.relax(snapped))
            .or_else(|| self.relax(members))?;
        let mut arrangement = vec![None; arrangement.len()];
        finished.iter().for_each(|member| arrangement[member.body] = Some(member.placed.pose));
        Some(arrangement)
    }

    fn relax(&mut self, mut members: Vec<Member<'a>>) -> Option<Vec<Member<'a>>> {
        let pressing_rounds = if matches!(self.problem.goal, Goal::Height | Goal::Volume) {
            PRESSING_ROUNDS
        } else {
            0
        };
        let mut solver = Lbfgs::default();
        let (mut least_worst, mut idle_rounds) = (f64::INFINITY, 0);
        for round in 0..MOST_ROUNDS {
            let boxes: Vec<Aabb> = members
                .par_iter()
                .map(|member| member.placed.solid.surface.bounds_at(&member.placed.pose))
                .collect();
            let extent = Aabb::enclosing(boxes.iter().copied());
            let allowed = SLACK_USED * SLACK_SHARE * extent.size().norm();
            let is_pressing = round < pressing_rounds && !self.clock.is_up();
            let press =
                if is_pressing { FIRST_PRESS * self.cell / f64::from(1 << round) } else { 0.0 };
            let mut system = System::new(self.problem, &members, &extent, press);
            let query = ContactQuery {
                reach: REACH * self.cell,
                spacing: SPACING * self.cell,
                inset: 0.01 * allowed,
            };
            let contacts = self.contacts(&members, &boxes, &system.room(), query)?;
            let worst = contacts
                .iter()
                .map(|(_, _, contact)| -contact.gap)
                .fold(system.overreach(), f64::max);
            self.work += WORK_PER_CONTACT * (contacts.len() + members.len()) as u64;
            if worst > DEEPEST * self.cell {
                return None;
            }
            if !is_pressing {
                if worst <= allowed {
                    return Some(members);
                }
                (least_worst, idle_rounds) = if worst < 0.9 * least_worst {
                    (worst, 0)
                } else {
                    (least_worst, idle_rounds + 1)
                };
                if idle_rounds >= PATIENCE {
                    return None;
                }
            }
            let margin = if is_pressing { 0.0 } else { MARGIN_SHARE * worst.min(query.reach) };
            contacts.iter().for_each(|(member, against, contact)| {
                system.add(&members, *member, *against, contact, margin)
            });
            system.solve(&mut solver, &mut members, query.reach.max(worst), 0.1 * allowed);
        }
        None
    }

    /// Every contact, with its gap less the clearance it needs. None if time runs out.
    fn contacts(
        &self,
        members: &[Member],
        boxes: &[Aabb],
        room: &Aabb,
        query: ContactQuery,
    ) -> Option<Vec<(usize, Against, Contact)>> {
        let problem = self.problem;
        let mut tasks: Vec<(usize, Against)> =
            Aabb::near_pairs(boxes, problem.clearance + query.reach)
                .into_iter()
                .map(|(a, b)| (a, Against::Member(b)))
                .collect();
        for (member, bounds) in boxes.iter().enumerate() {
            tasks.extend(
                (0..6)
                    .filter(|&side| bounds.side(side) + query.reach > room.side(side))
                    .map(|side| (member, Against::Side(side))),
            );
            tasks.extend(
                (0..problem.enclosure.barriers.len())
                    .map(|barrier| (member, Against::Barrier(barrier))),
            );
        }
        let find = |&(member, against): &(usize, Against)| {
            if self.clock.is_overdue() {
                return None;
            }
            let own = members[member].placed;
            let beyond = |clearance: f64| ContactQuery { reach: query.reach + clearance, ..query };
            let (contacts, clearance) = match against {
                Against::Member(other) => (
                    beyond(problem.clearance).between(own, members[other].placed),
                    problem.clearance,
                ),
                Against::Barrier(index) => {
                    let barrier = &problem.enclosure.barriers[index];
                    let clearance = barrier.clearance(problem.wall_clearance);
                    (beyond(clearance).between(own, barrier.placed()), clearance)
                }
                Against::Side(side) => {
                    (query.with_wall(own, &Aabb::side_normal(side), room.side(side)), 0.0)
                }
            };
            Some(
                contacts
                    .into_iter()
                    .map(|contact| {
                        (member, against, Contact { gap: contact.gap - clearance, ..contact })
                    })
                    .collect(),
            )
        };
        let found: Option<Vec<Vec<_>>> = tasks.par_iter().map(find).collect();
        Some(found?.concat())
    }
}
