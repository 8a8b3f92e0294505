//! How far each part has shifted from where it was, plus how far its rim has turned.

use super::measure::Measure;
use crate::geometry::{Vec3, turn_between};
use crate::problem::{Arrangement, Problem, Reads, Slope, View};

pub(crate) struct Movement {
    pub start: Arrangement,
    /// The bodies that should stay rather than the others, sorted.
    pub reluctant: Vec<usize>,
}

/// How many times their movement counts.
const RELUCTANCE: f64 = 10.0;

impl Measure for Movement {
    fn summands(&self, problem: &Problem) -> Vec<Reads> {
        problem.each_body()
    }

    fn measure(&self, body: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let (Some(pose), Some(start)) = (view.pose(body), self.start[body]) else { return 0.0 };
        let (shift, radius) =
            (pose.translation - start.translation, view.part(body).solid().radius);
        let turn = pose.rotation * start.rotation.transpose();
        let axis = Vec3::new(
            turn[(2, 1)] - turn[(1, 2)],
            turn[(0, 2)] - turn[(2, 0)],
            turn[(1, 0)] - turn[(0, 1)],
        );
        let weight = if self.reluctant.binary_search(&body).is_ok() { RELUCTANCE } else { 1.0 };
        slopes.push(
            Slope {
                body,
                by_shift: shift.try_normalize(1e-9 * radius).unwrap_or_default(),
                by_spin: axis.try_normalize(1e-9).unwrap_or_default() * radius,
            }
            .times(weight),
        );
        weight * (shift.norm() + radius * turn_between(&pose.rotation, &start.rotation))
    }
}
