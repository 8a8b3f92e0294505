//! The height of the centre of gravity, or its distance from a point.

use super::measure::Measure;
use crate::geometry::Vec3;
use crate::problem::{Slope, View};

pub(crate) struct CentreOfGravity {
    pub near: Option<Vec3>,
}

impl Measure for CentreOfGravity {
    fn measure(&self, _: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let (centre, mass) = view.centre_of_gravity();
        let offset = centre - self.near.unwrap_or_default();
        let away = match self.near {
            Some(_) => offset.try_normalize(0.0).unwrap_or_default(),
            None => view.problem.dimensions().upward(),
        };
        slopes.extend(view.gravity_slopes(away, mass));
        offset.dot(&away)
    }
}
