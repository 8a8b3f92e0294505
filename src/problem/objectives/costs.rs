//! The objectives that are prices: of the parts that are placed, and of the routes.

use super::measure::Measure;
use crate::problem::{Problem, Reads, Slope, View};

/// A route between fixed ports varies too: by this share of the enclosure's diagonal, it is taken.
const ROUTES_SPREAD: f64 = 0.1;

pub(crate) struct Configuration;

impl Measure for Configuration {
    fn unit(&self, _: &Problem) -> String {
        String::new()
    }

    fn summands(&self, problem: &Problem) -> Vec<Reads> {
        problem.each_body()
    }

    fn measure(&self, body: usize, view: &View, _: &mut Vec<Slope>) -> f64 {
        view.pose(body).map_or(0.0, |_| view.part(body).cost)
    }
}

/// Poses alone do not settle it, so it has no summands: it gives the routes' prices their weight.
pub(crate) struct Routes;

impl Measure for Routes {
    fn summands(&self, _: &Problem) -> Vec<Reads> {
        Vec::new()
    }

    fn measure(&self, _: usize, _: &View, _: &mut Vec<Slope>) -> f64 {
        0.0
    }

    fn least_spread(&self, problem: &Problem, _: f64) -> f64 {
        ROUTES_SPREAD * problem.reach()
    }
}
