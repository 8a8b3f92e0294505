//! What every objective is.

use std::any::Any;

use crate::problem::{Problem, Reads, Slope, View};

/// A value to minimise, in its own units: the sum of one or more summands.
pub(crate) trait Measure: Any + Send + Sync {
    fn unit(&self, problem: &Problem) -> String {
        problem.units.to_string()
    }

    /// What each summand reads. A move measures only those that read its parts.
    fn summands(&self, _: &Problem) -> Vec<Reads> {
        vec![Reads::All]
    }

    /// The value of one summand. Its gradient is added to `slopes`.
    fn measure(&self, summand: usize, view: &View, slopes: &mut Vec<Slope>) -> f64;

    /// The least that it is taken to vary by, given its mean over random layouts.
    fn least_spread(&self, _: &Problem, mean: f64) -> f64 {
        1e-9 * mean.abs()
    }
}
