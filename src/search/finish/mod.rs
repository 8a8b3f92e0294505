//! The exact finish: from a layout that the models call clear to one that the triangles do.
//!
//! Each round finds the contacts on the triangles, in double precision, and solves for the small
//! motions that open them. The first rounds also press: the goal's walls inwards, or the parts down
//! the objectives.
//!
//! It snaps parts square when most nearly are, and in the first rounds presses on the goal's walls
//! or down the objectives, up to contact. A route that is nearly straight, or nearly one bend, is
//! made exactly so. It is repeated while that pays and there is time. During the search it gets
//! about a twelfth of the work, so that there is a legal layout to show and to keep; twice the time
//! that it takes is held back for the end. Under `height` in a bare box, a part that cannot be
//! pushed out of another is laid on top, and the search tries again if there is time.

mod contacts;
mod lift;
mod mounts;
mod objectives;
mod routes;
mod rules;
mod snap;
mod system;

use rayon::prelude::*;

use super::budget::Clock;
use super::judged::Judged;
use super::lbfgs::Lbfgs;
use crate::geometry::exact::{ContactQuery, Placed};
use crate::geometry::{Aabb, Pose};
use crate::problem::routes::Course;
use crate::problem::{Arrangement, Problem, Turns, View};
use crate::verify::{ANGLE_SLACK, SLACK_SHARE};
use routes::Laying;
use system::{Against, System};

const MOST_ROUNDS: usize = 40;
/// It gives up after this many rounds that do not bring the worst violation down by a tenth.
const PATIENCE: usize = 5;
/// The same once time is up, if it can lift parts instead.
const HURRIED_PATIENCE: usize = 1;
/// The rounds that press on the walls, each half as hard as the last.
const PRESSING_ROUNDS: usize = 4;
/// How far the first round presses, in cells.
const FIRST_PRESS: f64 = 0.5;
/// An overlap deeper than this, in cells, is parts through each other, which pushing cannot undo.
const DEEPEST: f64 = 4.0;
/// A shallower one that stays is a jam, which is for the search to loosen.
const SHALLOWEST_LIFTED: f64 = 0.1;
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
    /// A legal layout near this one, if one is found.
    pub fn finish_legal(
        &mut self,
        arrangement: &[Option<Pose>],
        courses: &[Course],
    ) -> Option<Judged> {
        self.finish(arrangement, courses, !self.problem.objectives.is_empty())
    }

    /// The same, but it leaves a part where it is unless something pushes it.
    pub fn settle_legal(
        &mut self,
        arrangement: &[Option<Pose>],
        courses: &[Course],
    ) -> Option<Judged> {
        self.finish(arrangement, courses, false)
    }

    fn finish(
        &mut self,
        arrangement: &[Option<Pose>],
        courses: &[Course],
        presses: bool,
    ) -> Option<Judged> {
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
        // Snapping would undo a little of what objectives have gained, so with them it comes second.
        // Pressing them may push a part into a route, so the last attempt does without.
        let snapped = snap::squared(&members);
        let is_fixed = members.iter().all(|member| problem.part_of(member.body).fixed.is_some());
        let attempts = match presses {
            _ if is_fixed => [(Some(members), false), (None, false), (None, false)],
            true => [(Some(members.clone()), true), (snapped, true), (Some(members), false)],
            false if !problem.objectives.is_empty() => {
                [(Some(members), false), (snapped, false), (None, false)]
            }
            false => [(snapped, false), (Some(members), false), (None, false)],
        };
        let view = View::new(problem, arrangement);
        let laid = problem
            .routes
            .iter()
            .zip(courses)
            .filter_map(|(spec, course)| Some(course.path(spec, &spec.ends(&view)?)));
        let (bends, mut best) = (laid.map(|path| path.bends()).sum(), None::<Judged>);
        for (members, presses) in attempts {
            let mut laying = if presses {
                Laying::straightened(&view, courses, self.cell)
            } else {
                Laying::as_it_is(courses)
            };
            let Some(members) = members else { continue };
            let Some(finished) = self.relax(members.clone(), &mut laying, presses) else {
                continue;
            };
            let mut judged = Judged::of(problem, &finished, &laying.courses);
            if !judged.verdict.is_legal() {
                judged = self.uncrossed(members, &judged).unwrap_or(judged);
            }
            if judged.verdict.is_legal() && judged.beats(problem, best.as_ref()) {
                best = Some(judged);
            }
            // An attempt that has put a kink in a route may be beaten by the next.
            if best.as_ref().is_some_and(|best| {
                best.verdict.routes.iter().map(|route| route.bends).sum::<usize>() <= bends
            }) {
                break;
            }
        }
        best
    }

    /// The members' poses, with their ties and mounts restored.
    fn tie(&self, members: &mut [Member]) -> Arrangement {
        let mut poses = vec![None; self.problem.copies()];
        members.iter().for_each(|member| poses[member.body] = Some(member.placed.pose));
        self.problem.restore(&mut poses, 1.0);
        members.iter_mut().for_each(|member| {
            member.placed.pose = poses[member.body].unwrap_or(member.placed.pose)
        });
        poses
    }

    /// A layout in which no contact is violated. Only the verdict can say that it is legal.
    fn relax(
        &mut self,
        mut members: Vec<Member<'a>>,
        laying: &mut Laying,
        presses_objectives: bool,
    ) -> Option<Arrangement> {
        let pressing_rounds = if presses_objectives || self.problem.purpose().squeezes() {
            PRESSING_ROUNDS
        } else {
            0
        };
        let mut solver = Lbfgs::default();
        let (mut least_worst, mut idle_rounds) = (f64::INFINITY, 0);
        for round in 0..MOST_ROUNDS {
            let poses = self.tie(&mut members);
            let boxes: Vec<Aabb> = members
                .par_iter()
                .map(|member| member.placed.solid.surface.bounds_at(&member.placed.pose))
                .collect();
            let Some(extent) = boxes.iter().copied().reduce(|all, next| all.merged(&next)) else {
                return Some(poses);
            };
            let allowed = SLACK_USED
                * (SLACK_SHARE * extent.size().norm())
                    .min(ANGLE_SLACK * self.problem.shortest_lever());
            let is_pressing = round < pressing_rounds && !self.clock.is_up();
            let press =
                if is_pressing { FIRST_PRESS * self.cell / f64::from(1 << round) } else { 0.0 };
            // What is drawn beyond the walls stays there, and presses on none.
            let within = |(member, own): (&Member, &Aabb)| {
                if self.problem.is_drawn(member.body) {
                    own.clipped(&self.problem.limits())
                } else {
                    *own
                }
            };
            let mut system = System::new(
                self.problem,
                &members,
                &Aabb::enclosing(members.iter().zip(&boxes).map(within)),
                press,
            );
            let query = ContactQuery {
                reach: REACH * self.cell,
                spacing: SPACING * self.cell,
                inset: 0.01 * allowed,
            };
            let view = View::new(self.problem, &poses);
            let contacts = self.contacts((&members, &view), &boxes, &system.room(), query)?;
            let mut constraints = rules::constraints(self.problem, &poses, query.reach);
            constraints.extend(mounts::constraints(&view, query.reach));
            laying.follow(&view);
            constraints.extend(routes::constraints(&view, laying, self.cell));
            if is_pressing && presses_objectives {
                system.press(&members, &objectives::slopes(&view, &laying.courses, self.cell));
            }
            let gaps = contacts
                .iter()
                .map(|(_, _, contact)| contact.gap)
                .chain(constraints.iter().map(|constraint| constraint.gap));
            let worst = gaps.map(|gap| -gap).fold(system.overreach(), f64::max);
            self.work += WORK_PER_CONTACT * (contacts.len() + members.len()) as u64;
            if !is_pressing {
                if worst <= allowed {
                    return Some(poses);
                }
                (least_worst, idle_rounds) = if worst < 0.9 * least_worst {
                    (worst, 0)
                } else {
                    (least_worst, idle_rounds + 1)
                };
            }
            let is_stuck = worst > DEEPEST * self.cell || idle_rounds >= PATIENCE;
            let is_late =
                self.clock.is_up() && idle_rounds >= HURRIED_PATIENCE && worst > REACH * self.cell;
            let deepest = contacts.iter().filter_map(|(own, against, contact)| match *against {
                Against::Member(other) if contact.gap < -0.5 * worst => Some([*own, other]),
                _ => None,
            });
            if (is_stuck || is_late)
                && worst > SHALLOWEST_LIFTED * self.cell
                && self.lift(&mut members, deepest)
            {
                (least_worst, idle_rounds) = (f64::INFINITY, 0);
                continue;
            } else if is_stuck {
                return None;
            }
            let margin = if is_pressing { 0.0 } else { MARGIN_SHARE * worst.min(query.reach) };
            contacts.iter().for_each(|(member, against, contact)| {
                system.add(&members, *member, *against, contact, margin)
            });
            constraints
                .iter()
                .for_each(|constraint| system.add_constraint(&members, constraint, margin));
            system.solve(&mut solver, &mut members, query.reach.max(worst), 0.1 * allowed);
        }
        None
    }
}
