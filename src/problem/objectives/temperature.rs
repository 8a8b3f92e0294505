//! The hottest part's temperature, with each part a sphere of its volume in a medium that only
//! conducts.

use std::f64::consts::PI;

use super::measure::Measure;
use crate::geometry::Vec3;
use crate::problem::{Problem, Slope, View};

pub(crate) struct Temperature {
    /// In degrees Celsius.
    pub ambient: f64,
    /// In W/(m K).
    pub conductivity: f64,
}

impl Temperature {
    /// Every move compares each part with each that gives off heat.
    pub const MOST_PAIRS: usize = 1_000_000;
}

impl Measure for Temperature {
    fn unit(&self, _: &Problem) -> String {
        "°C (estimate)".to_owned()
    }

    fn measure(&self, _: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let (dimensions, radius_of) =
            (view.problem.dimensions(), |body: usize| view.part(body).solid().radius);
        let radius = |body: usize| {
            dimensions.ball_radius(view.part(body).solid().volume).max(1e-3 * radius_of(body))
        };
        let strength = |body: usize| {
            view.part(body).power / (4.0 * PI * self.conductivity * view.problem.metres())
        };
        let sources: Vec<(usize, Vec3, f64)> = view
            .masses()
            .filter(|(body, ..)| strength(*body) > 0.0)
            .map(|(body, centre, _)| (body, centre, radius(body)))
            .collect();
        let rise = |at: &Vec3| {
            sources
                .iter()
                .map(|(body, centre, radius)| strength(*body) / (at - centre).norm().max(*radius))
                .sum::<f64>()
        };
        let Some((peak, hottest, at)) = view
            .masses()
            .map(|(body, centre, _)| (rise(&centre), body, centre))
            .max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return self.ambient;
        };
        for (body, centre, _) in
            sources.iter().filter(|(_, centre, radius)| (at - centre).norm() > *radius)
        {
            let slope = (centre - at) * (strength(*body) / (at - centre).norm().powi(3));
            slopes.extend([view.slope(hottest, &at, slope), view.slope(*body, centre, -slope)]);
        }
        self.ambient + peak
    }
}
