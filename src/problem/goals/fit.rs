//! Place every part, then improve the objectives.

use super::purpose::{Purpose, Totals};
use crate::geometry::Dimensions;
use crate::problem::Problem;
use crate::words::figure;

pub(super) struct Fit;

impl Purpose for Fit {
    fn measure(&self, _: Dimensions, totals: &Totals) -> f64 {
        totals.score
    }

    fn headline(&self, problem: &Problem, totals: &Totals) -> (&'static str, f64) {
        match problem.objectives.is_empty() {
            true => ("density", 100.0 * self.density(problem, totals)),
            false => ("score", totals.score),
        }
    }

    fn headline_in_words(&self, problem: &Problem, value: f64) -> String {
        match problem.objectives.is_empty() {
            true => format!("density {value:.1}%"),
            false => format!("score {}", figure(value)),
        }
    }

    fn takes_objectives(&self) -> bool {
        true
    }
}
