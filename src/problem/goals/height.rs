//! Place every part, with the highest point as low as possible.

use std::ops::Range;

use super::purpose::{Purpose, Totals};
use crate::geometry::{Dimensions, Vec3};
use crate::problem::Problem;

pub(super) struct Height;

impl Purpose for Height {
    fn measure(&self, _: Dimensions, totals: &Totals) -> f64 {
        totals.height
    }

    fn criterion(&self, problem: &Problem) -> Option<(&'static str, String, f64)> {
        Some(("height", problem.units.to_string(), 1.0))
    }

    fn headline(&self, _: &Problem, totals: &Totals) -> (&'static str, f64) {
        ("height", totals.height)
    }

    fn headline_in_words(&self, problem: &Problem, value: f64) -> String {
        format!("height {}", problem.length(value))
    }

    fn fact(&self, problem: &Problem, totals: &Totals) -> Option<(&'static str, String)> {
        Some(("height", problem.length(totals.height)))
    }

    fn used_volume(&self, problem: &Problem, totals: &Totals) -> f64 {
        let (enclosure, up) = (&problem.enclosure, problem.dimensions().up());
        match enclosure.is_box() {
            true => {
                enclosure.volume * (totals.height - enclosure.bounds.low[up])
                    / enclosure.bounds.size()[up]
            }
            false => enclosure.volume,
        }
    }

    fn squeezed_axes(&self, dimensions: Dimensions) -> Range<usize> {
        dimensions.up()..dimensions.count()
    }

    fn pressure(&self, dimensions: Dimensions, side: usize, _: &Vec3) -> f64 {
        f64::from(side == 2 * dimensions.up() + 1)
    }
}
