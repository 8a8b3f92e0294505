//! The moment of inertia about an axis, in kg m².

use super::measure::Measure;
use crate::geometry::Vec3;
use crate::problem::{Problem, Reads, Slope, View};

pub(crate) struct Inertia {
    pub direction: Vec3,
    /// None for the centre of gravity.
    pub through: Option<Vec3>,
}

impl Measure for Inertia {
    fn unit(&self, _: &Problem) -> String {
        "kg m²".to_owned()
    }

    /// Each part about a fixed axis; then, by Steiner's theorem, the shift to the centre of gravity.
    fn summands(&self, problem: &Problem) -> Vec<Reads> {
        problem
            .each_body()
            .into_iter()
            .chain(self.through.is_none().then_some(Reads::All))
            .collect()
    }

    fn measure(&self, body: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let (problem, axis) = (view.problem, &self.direction);
        let through = self.through.unwrap_or_else(|| problem.enclosure.bounds.centre());
        let arm_to = |point: &Vec3| point - through - axis * axis.dot(&(point - through));
        if body == problem.copies() {
            let (centre, mass) = view.centre_of_gravity();
            let (arm, factor) = (arm_to(&centre), -mass * problem.metres().powi(2));
            slopes.extend(view.gravity_slopes(arm * (2.0 * factor), mass));
            return factor * arm.norm_squared();
        }
        let (Some(pose), mass) = (view.pose(body), problem.mass(body)) else { return 0.0 };
        let (centre, factor) =
            (pose.apply(&mass.centre), mass.kilograms * problem.metres().powi(2));
        let (arm, spread) =
            (arm_to(&centre), pose.rotation * mass.spread * pose.rotation.tr_mul(axis));
        slopes.extend([
            view.slope(body, &centre, arm * (2.0 * factor)),
            Slope::turning(body, axis.cross(&spread) * (2.0 * factor)),
        ]);
        factor * (arm.norm_squared() + mass.spread.trace() - axis.dot(&spread))
    }
}
