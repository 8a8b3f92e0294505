//! Place every part in as few copies of the enclosure as possible, and leave the last one emptiest.

use super::purpose::{Purpose, Totals};
use crate::geometry::Dimensions;
use crate::problem::Problem;
use crate::words::counted;

pub(super) struct Containers;

impl Purpose for Containers {
    /// The last one counts for the share that it holds.
    fn measure(&self, _: Dimensions, totals: &Totals) -> f64 {
        totals.containers as f64 - 1.0 + totals.last_share
    }

    fn criterion(&self, _: &Problem) -> Option<(&'static str, String, f64)> {
        Some(("containers", String::new(), 1.0))
    }

    fn headline(&self, _: &Problem, totals: &Totals) -> (&'static str, f64) {
        ("containers", totals.containers as f64)
    }

    fn headline_in_words(&self, _: &Problem, value: f64) -> String {
        counted(value as usize, "container")
    }

    fn fact(&self, problem: &Problem, totals: &Totals) -> Option<(&'static str, String)> {
        let [by_content, by_mass] = problem.least_containers();
        let content = if problem.dimensions().is_flat() { "area" } else { "volume" };
        let mass = if problem.payload().is_finite() {
            format!(", {by_mass} by mass")
        } else {
            String::new()
        };
        Some((
            "containers",
            format!(
                "{}; at least {by_content} by {content}{mass}. The last is {:.1}% full",
                totals.containers,
                100.0 * totals.last_share
            ),
        ))
    }

    fn used_volume(&self, problem: &Problem, totals: &Totals) -> f64 {
        problem.enclosure.volume * totals.containers as f64
    }

    fn spreads(&self) -> bool {
        true
    }
}
