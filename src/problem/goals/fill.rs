//! Place as much volume, or value, as possible.

use super::purpose::{Purpose, Totals};
use crate::geometry::Dimensions;
use crate::problem::Problem;

pub(super) struct Fill;

impl Purpose for Fill {
    fn measure(&self, _: Dimensions, totals: &Totals) -> f64 {
        -totals.worth
    }

    fn criterion(&self, problem: &Problem) -> Option<(&'static str, String, f64)> {
        Some(if problem.has_worths() {
            ("worth", String::new(), -1.0)
        } else {
            ("placed", problem.content_unit(), -1.0)
        })
    }

    fn headline(&self, _: &Problem, totals: &Totals) -> (&'static str, f64) {
        ("count", totals.placed as f64)
    }

    fn headline_in_words(&self, _: &Problem, value: f64) -> String {
        format!("{value} placed")
    }

    fn picks_parts(&self) -> bool {
        true
    }
}
