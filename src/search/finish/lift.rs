//! The last resort under the goal `height`: parts that cannot be pushed apart are laid on top. That
//! costs their thickness, where giving up would cost all that the search has gained.

use std::collections::BTreeSet;

use super::system::Against;
use super::{Finisher, Member};
use crate::geometry::Vec3;
use crate::geometry::exact::Contact;
use crate::problem::Goal;
use crate::search::stack::stack;

impl Finisher<'_> {
    /// Lays the smaller of each two that overlap by more than `depth` above `top`. Returns whether
    /// there were any, and it may.
    pub(super) fn lift(
        &self,
        members: &mut [Member],
        contacts: &[(usize, Against, Contact)],
        depth: f64,
        top: f64,
    ) -> bool {
        let problem = self.problem;
        if problem.goal != Goal::Height || !problem.is_bare() {
            return false;
        }
        let smaller = |(own, against, contact): &(usize, Against, Contact)| match *against {
            Against::Member(other) if contact.gap < -depth => {
                [*own, other].into_iter().min_by(|&a, &b| {
                    members[a].placed.solid.radius.total_cmp(&members[b].placed.solid.radius)
                })
            }
            _ => None,
        };
        let lifted: BTreeSet<usize> = contacts.iter().filter_map(smaller).collect();
        let parts: Vec<usize> =
            lifted.iter().map(|&member| problem.body_parts[members[member].body].0).collect();
        let load: Vec<(usize, usize)> =
            parts.chunk_by(|a, b| a == b).map(|copies| (copies[0], copies.len())).collect();
        let mut corner = problem.limits().low;
        corner[problem.dimensions().up()] = top + problem.clearance;
        let poses = stack(&problem.part_in(&load, problem.limits().size()), self.turns);
        for (&member, pose) in lifted.iter().zip(poses.into_iter().flatten()) {
            members[member].placed.pose = pose.nudged(&corner, &Vec3::zeros());
        }
        !lifted.is_empty()
    }
}
