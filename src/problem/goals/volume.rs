//! Place every part in the smallest axis-aligned box.

use std::ops::Range;

use super::purpose::{Purpose, Totals};
use crate::geometry::{Dimensions, Vec3};
use crate::problem::Problem;

pub(super) struct Volume;

impl Purpose for Volume {
    fn measure(&self, dimensions: Dimensions, totals: &Totals) -> f64 {
        dimensions.content(totals.extents)
    }

    fn criterion(&self, problem: &Problem) -> Option<(&'static str, String, f64)> {
        Some(("box", problem.content_unit(), 1.0))
    }

    fn fact(&self, problem: &Problem, totals: &Totals) -> Option<(&'static str, String)> {
        Some(("box", problem.size(totals.extents)))
    }

    fn used_volume(&self, problem: &Problem, totals: &Totals) -> f64 {
        self.measure(problem.dimensions(), totals)
    }

    fn squeezed_axes(&self, dimensions: Dimensions) -> Range<usize> {
        0..dimensions.count()
    }

    /// It goes with the side's area.
    fn pressure(&self, dimensions: Dimensions, side: usize, size: &Vec3) -> f64 {
        (size.rows(0, dimensions.count()).min() / size[side / 2]).max(0.01)
    }
}
