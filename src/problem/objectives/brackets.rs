//! The mass, in kg, of a cantilever from the nearest wall to each part's centre of mass.

use super::measure::Measure;
use crate::geometry::Aabb;
use crate::problem::{Problem, Reads, Role, Slope, View};

/// A bracket is a square steel bar that holds its part through a shock of 5 g, at 100 MPa.
const BRACKET_ACCELERATION: f64 = 5.0 * 9.81;
const BRACKET_STRESS: f64 = 100e6;
const BRACKET_DENSITY: f64 = 7850.0;

pub(crate) struct Brackets;

impl Measure for Brackets {
    fn unit(&self, _: &Problem) -> String {
        "kg".to_owned()
    }

    fn summands(&self, problem: &Problem) -> Vec<Reads> {
        problem.each_body()
    }

    fn measure(&self, body: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let Some(pose) = view.pose(body) else { return 0.0 };
        let (problem, mass) = (view.problem, view.problem.mass(body));
        let (centre, enclosure) = (pose.apply(&mass.centre), &problem.enclosure);
        let on_side = |side: usize| {
            centre
                + Aabb::side_normal(side)
                    * (enclosure.bounds.side(side) - centre.dot(&Aabb::side_normal(side)))
        };
        let on_box = problem.dimensions().sides().filter(|_| enclosure.is_box()).map(on_side);
        let on_barriers = enclosure
            .barriers
            .iter()
            .filter(|barrier| barrier.role != Role::Opening)
            .map(|barrier| barrier.placed().nearest(&centre));
        let span = on_box
            .chain(on_barriers)
            .map(|foot| centre - foot)
            .min_by(|a, b| a.norm().total_cmp(&b.norm()))
            .unwrap_or_default();
        let length = span.norm() * problem.metres();
        let side = (6.0 * mass.kilograms * BRACKET_ACCELERATION * length / BRACKET_STRESS).cbrt();
        let kilograms = BRACKET_DENSITY * side * side * length;
        slopes.push(view.slope(
            body,
            &centre,
            span * (5.0 / 3.0 * kilograms / span.norm_squared().max(f64::MIN_POSITIVE)),
        ));
        kilograms
    }
}
