//! The standard deviation of the steps between neighbours.

use super::measure::Measure;
use crate::problem::rules::Row;
use crate::problem::{Problem, Reads, Slope, View};

pub(crate) struct Unevenness(pub Row);

impl Measure for Unevenness {
    fn summands(&self, _: &Problem) -> Vec<Reads> {
        vec![Reads::sites(&self.0.sites)]
    }

    fn measure(&self, _: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let mut all: Vec<(f64, Vec<Slope>)> = Vec::new();
        self.0.steps(view, |step, _, own| all.push((step, own.to_vec())));
        let count = all.len().max(1) as f64;
        let mean = all.iter().map(|(step, _)| step).sum::<f64>() / count;
        let deviation =
            (all.iter().map(|(step, _)| (step - mean).powi(2)).sum::<f64>() / count).sqrt();
        for (step, own) in all.iter().filter(|_| deviation > 0.0) {
            slopes.extend(own.iter().map(|slope| slope.times((step - mean) / (count * deviation))));
        }
        deviation
    }
}
