//! Finds the contacts of one round of the finish.

use rayon::prelude::*;

use super::system::Against;
use super::{Finisher, Member};
use crate::geometry::exact::{Contact, ContactQuery, Placed};
use crate::geometry::{Aabb, Solid, Vec3};
use crate::problem::View;

/// A mounted part is lifted off its seat by this many insets, or rounding would put some of its
/// points just within that, with no way out but sideways.
const LIFT: f64 = 20.0;
/// A contact on the seat has at least this cosine to the way off it.
const ON_SEAT: f64 = 0.999;

/// A member, or a volume that moves with it, and what that must keep a gap from.
struct Task<'a> {
    member: usize,
    own: Placed<'a>,
    against: Against,
    /// None for a side of the room.
    other: Option<Placed<'a>>,
    gap: f64,
    /// That side, and how far along its normal it lies.
    wall: (usize, f64),
    /// The way in which it comes off the other, if one is mounted on the other.
    parting: Option<Vec3>,
}

impl<'a> Finisher<'a> {
    /// Every contact, with its gap less the clearance it needs. None if time runs out.
    pub(super) fn contacts(
        &self,
        (members, view): (&[Member<'a>], &View),
        boxes: &[Aabb],
        room: &Aabb,
        query: ContactQuery,
    ) -> Option<Vec<(usize, Against, Contact)>> {
        let find = |task: &Task| {
            if self.clock.is_overdue() {
                return None;
            }
            let contacts = match task.other {
                Some(other) => {
                    let (up, lift) = (task.parting.unwrap_or_default(), LIFT * query.inset);
                    let own = Placed {
                        pose: task.own.pose.nudged(&(up * lift), &Vec3::zeros()),
                        ..task.own
                    };
                    let mut found =
                        ContactQuery { reach: query.reach + task.gap, ..query }.between(own, other);
                    // The mount holds those already.
                    found.retain(|contact| {
                        contact.normal.dot(&up) < ON_SEAT
                            || (contact.gap - task.gap).abs() > 2.0 * lift
                    });
                    found
                }
                None => query.with_wall(task.own, &Aabb::side_normal(task.wall.0), task.wall.1),
            };
            Some(
                contacts
                    .into_iter()
                    .map(|contact| {
                        (
                            task.member,
                            task.against,
                            Contact { gap: contact.gap - task.gap, ..contact },
                        )
                    })
                    .collect(),
            )
        };
        let found: Option<Vec<Vec<_>>> =
            self.tasks((members, view), boxes, room, query.reach).par_iter().map(find).collect();
        Some(found?.concat())
    }

    fn tasks(
        &self,
        (members, view): (&[Member<'a>], &View),
        boxes: &[Aabb],
        room: &Aabb,
        reach: f64,
    ) -> Vec<Task<'a>> {
        let problem = self.problem;
        let widest = problem.dimensions().grown(
            &problem.enclosure.bounds,
            -problem.least_wall_gap(members.iter().map(|member| member.body)),
        );
        let pair = |(a, b): (usize, usize)| {
            let gap = problem
                .gap(members[a].body, members[b].body)
                .filter(|gap| boxes[a].grown(gap + reach).meets(&boxes[b]))?;
            Some(Task {
                member: a,
                own: members[a].placed,
                against: Against::Member(b),
                other: Some(members[b].placed),
                gap,
                wall: (0, 0.0),
                parting: view.parting(members[a].body, members[b].body),
            })
        };
        let mut tasks: Vec<Task> =
            Aabb::near_pairs(boxes, problem.widest_gap() + reach).filter_map(pair).collect();
        for (member, (Member { body, placed: own, .. }, bounds)) in
            members.iter().copied().zip(boxes).enumerate()
        {
            // The room is the widest that any part has, or what a goal presses them into.
            let limits = problem.limits_of(body);
            for side in problem.dimensions().sides().filter(|&side| limits.side(side).is_finite()) {
                let own_wall = (limits.side(side) < widest.side(side))
                    .then_some((Against::Fixed, limits.side(side)));
                let walls = own_wall.into_iter().chain([(Against::Side(side), room.side(side))]);
                let near = walls.filter(|(_, at)| bounds.side(side) + reach > *at);
                tasks.extend(near.map(|(against, at)| Task {
                    member,
                    own,
                    against,
                    other: None,
                    gap: 0.0,
                    wall: (side, at),
                    parting: None,
                }));
            }
            let fixed = |solid: &'a Solid, gap: f64| Task {
                member,
                own,
                against: Against::Fixed,
                other: Some(Placed { solid, pose: solid.to_file }),
                gap,
                wall: (0, 0.0),
                parting: None,
            };
            let barriers = problem.enclosure.barriers.iter().enumerate();
            tasks.extend(barriers.filter_map(|(index, barrier)| {
                let parting = view.parting(body, problem.barrier_number(index));
                Some(Task {
                    parting,
                    ..fixed(&barrier.solid, problem.gap_to_barrier(body, index)?)
                })
            }));
            tasks.extend(
                problem
                    .zones()
                    .filter(|(bodies, _)| bodies.contains(&body))
                    .map(|(_, solid)| fixed(solid, 0.0)),
            );
            for (_, solid) in problem.sweeps().filter(|(owner, _)| *owner == body) {
                let own = Placed { solid, pose: own.pose.after(&solid.to_file) };
                let others = members
                    .iter()
                    .enumerate()
                    .filter(|(_, other)| problem.leader(other.body) != problem.leader(body));
                tasks.extend(others.map(|(index, other)| Task {
                    member,
                    own,
                    against: Against::Member(index),
                    other: Some(other.placed),
                    gap: 0.0,
                    wall: (0, 0.0),
                    parting: None,
                }));
            }
        }
        tasks
    }
}
