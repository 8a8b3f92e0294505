//! The last resort under the goal `height`: parts that cannot be pushed apart are laid on top. That
//! costs their thickness, where giving up would cost all that the search has gained.

use std::collections::BTreeSet;

use super::routes::Laying;
use super::{Finisher, Member};
use crate::geometry::Vec3;

use crate::search::judged::Judged;
use crate::search::stack::stack;

impl<'a> Finisher<'a> {
    /// Thin walls that cross squarely give no contact, so only the verdict tells of them. Its placements
    /// are the members, in order.
    pub(super) fn uncrossed(
        &mut self,
        mut members: Vec<Member<'a>>,
        judged: &Judged,
    ) -> Option<Judged> {
        let poses = self.problem.arrangement(&judged.layout);
        members
            .iter_mut()
            .zip(poses.into_iter().flatten())
            .for_each(|(member, pose)| member.placed.pose = pose);
        let pairs = judged
            .verdict
            .violations
            .iter()
            .filter_map(|fault| fault.placements[..].try_into().ok());
        self.lift(&mut members, pairs).then_some(())?;
        let poses = self.relax(members, &mut Laying::as_it_is(&[]), false)?;
        Some(Judged::of(self.problem, &poses, &[]))
    }

    /// Lays the smaller member of each pair above all. Returns whether there were any, and it may.
    pub(super) fn lift(
        &self,
        members: &mut [Member],
        pairs: impl Iterator<Item = [usize; 2]>,
    ) -> bool {
        let problem = self.problem;
        if !problem.purpose().squeezes() || problem.purpose().reshapes() || !problem.is_bare() {
            return false;
        }
        let radius = |member: usize| members[member].placed.solid.radius;
        let lifted: BTreeSet<usize> =
            pairs.map(|[a, b]| if radius(a) < radius(b) { a } else { b }).collect();
        let up = problem.dimensions().up();
        let top_of =
            |Member { placed, .. }: &Member| placed.solid.surface.bounds_at(&placed.pose).high[up];
        let top = members.iter().map(top_of).fold(f64::NEG_INFINITY, f64::max);
        let parts: Vec<usize> =
            lifted.iter().map(|&member| problem.body_parts[members[member].body].0).collect();
        let load: Vec<(usize, usize)> =
            parts.chunk_by(|a, b| a == b).map(|copies| (copies[0], copies.len())).collect();
        let mut corner = problem.limits().low;
        corner[up] = top + problem.clearance;
        let poses = stack(&problem.part_in(&load, problem.limits().size()), self.turns);
        for (&member, pose) in lifted.iter().zip(poses.into_iter().flatten()) {
            members[member].placed.pose = pose.nudged(&corner, &Vec3::zeros());
        }
        !lifted.is_empty()
    }
}
