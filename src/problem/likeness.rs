//! How much two layouts differ. Swapping identical parts is no difference.

use std::sync::Arc;

use super::{Problem, Pull, View};
use crate::geometry::Pose;

/// Layouts really differ once their parts have moved by this share of the enclosure's diagonal,
/// on average.
pub(crate) const LEAST_DIFFERENCE: f64 = 0.08;

impl Problem {
    /// The diagonal of the enclosure's box.
    pub(crate) fn reach(&self) -> f64 {
        self.enclosure.bounds.size().norm()
    }

    fn is_fixed(&self, body: usize) -> bool {
        self.part_of(body).fixed.is_some()
    }
}

/// The mean distance from each movable part to the nearest part of the same shape in `other`, whose
/// poses are in the problem's units. A part that only one of them has counts as far off.
pub(crate) fn difference(view: &View, other: &[Option<Pose>], pulls: &mut Vec<Pull>) -> f64 {
    let problem = view.problem;
    let mut unmatched: Vec<(usize, Pose)> =
        other.iter().enumerate().filter_map(|(body, pose)| Some((body, (*pose)?))).collect();
    let (mut sum, mut count, first) = (0.0, 0.0, pulls.len());
    for (body, pose) in view.placed() {
        let alike = unmatched.iter().enumerate().filter(|(_, (twin, _))| {
            Arc::ptr_eq(view.part(*twin).solid(), view.part(body).solid())
        });
        let offsets =
            alike.map(|(index, (_, there))| (index, pose.translation - there.translation));
        count += f64::from(!problem.is_fixed(body));
        match offsets.min_by(|a, b| a.1.norm_squared().total_cmp(&b.1.norm_squared())) {
            Some((index, offset)) => {
                unmatched.swap_remove(index);
                sum += offset.norm();
                pulls.extend(
                    offset.try_normalize(0.0).map(|away| view.pull(body, &pose.translation, away)),
                );
            }
            None => sum += 0.5 * problem.reach(),
        }
    }
    let count = f64::max(count, 1.0);
    pulls[first..].iter_mut().for_each(|pull| *pull = pull.times(1.0 / count));
    (sum + 0.5 * problem.reach() * unmatched.len() as f64) / count
}
