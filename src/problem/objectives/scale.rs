//! Adds objectives to a problem, each scaled by how much it varies between random layouts.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::custom::Custom;
use super::{Measure, Objective, Weighted};
use crate::error::Error;
use crate::geometry::{Pose, Vec3};
use crate::problem::{Arrangement, Problem, Turns, View};

const SAMPLES: usize = 100;

impl Problem {
    /// Adds something to minimise. At equal weights, objectives count alike whatever their units:
    /// each is divided by its standard deviation over random layouts.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the weight is not positive, or the goal is not to fit.
    pub fn with_objective(
        mut self,
        name: impl Into<String>,
        weight: f64,
        objective: impl Objective + 'static,
    ) -> Result<Self, Error> {
        self.add_objective(name.into(), weight, Arc::new(Custom(objective)))?;
        Ok(self)
    }

    /// Whether one legal layout is as good as another.
    pub(crate) fn takes_any_layout(&self) -> bool {
        self.purpose().takes_objectives() && self.objectives.is_empty()
    }

    /// Rules, routes and links must be set first.
    pub(crate) fn add_objective(
        &mut self,
        name: String,
        weight: f64,
        measure: Arc<dyn Measure>,
    ) -> Result<(), Error> {
        if !(weight > 0.0 && weight <= 1e6) {
            return Err(Error::invalid(
                "weight",
                format!("must be above zero and at most a million, not {weight}"),
            ));
        }
        if !self.purpose().takes_objectives() {
            return Err(Error::invalid(
                "goal",
                "must be \"fit\" in a scene with objectives, routes, links or optional parts",
            ));
        }
        let turns: Vec<Turns> = self.parts.iter().map(|part| Turns::new(self, part)).collect();
        let term =
            Weighted { name, summands: measure.summands(self).len(), measure, weight, spread: 1.0 };
        // Seeded alike in every run, so that totals can be compared between runs.
        let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(0);
        let values: [f64; SAMPLES] = std::array::from_fn(|_| {
            let poses = self.random_arrangement(&turns, &mut rng);
            let view = View::new(self, &poses);
            let ends = self.routes.iter().filter_map(|route| route.ends(&view));
            term.value(&view, ends.map(|[from, to]| (to.point - from.point).norm()).sum())
        });
        let mean = values.iter().sum::<f64>() / SAMPLES as f64;
        let deviation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
            / SAMPLES as f64)
            .sqrt();
        let least = term.measure.least_spread(self, mean);
        let spread = Some(deviation.max(least)).filter(|spread| *spread > 0.0).unwrap_or(1.0);
        self.objectives.push(Weighted { spread, ..term });
        Ok(())
    }

    /// Parts anywhere in the enclosure's box that their ties allow, overlapping or not.
    fn random_arrangement(&self, turns: &[Turns], rng: &mut impl rand::Rng) -> Arrangement {
        let room = self.enclosure.bounds;
        let mut pose = |body: usize| {
            let turn = *turns[self.body_parts[body].0].favoured.choose(rng)?;
            let position =
                room.low + room.size().component_mul(&Vec3::from_fn(|_, _| rng.random()));
            (!self.is_optional(body) || rng.random()).then_some(Pose::new(turn, position))
        };
        let mut poses: Arrangement = (0..self.copies()).map(&mut pose).collect();
        self.restore(&mut poses, 1.0);
        poses
    }
}
