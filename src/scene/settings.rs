//! What a scene says of the search: `method`, `schedule` and the `[evolve]` table.

use super::description::{Count, Description};
use super::table::Table;
use crate::error::Error;
use crate::search::{Evolution, Settings};

const POPULATIONS: std::ops::RangeInclusive<usize> = 4..=2000;

table! {
    /// The settings of the method `evolve`.
    pub struct Evolve() {
        /// How many there are; by default 100.
        generations: Count,
        /// The layouts in a generation, from 4 to 2000; by default 100.
        population: Count,
        /// The chance that a pair of parents is crossed; by default 0.05.
        #[schemars(range(min = 0, max = 1))] crossover: f64,
        /// The chance that a variable mutates; by default 0.4.
        #[schemars(range(min = 0, max = 1))] mutation: f64,
        /// As `crossover`, for choices; by default 0.
        #[schemars(range(min = 0, max = 1))] discrete_crossover: f64,
        /// As `mutation`, for choices; by default 0.3.
        #[schemars(range(min = 0, max = 1))] discrete_mutation: f64,
        /// The higher, the nearer a child stays to its parents; by default 5.
        #[schemars(range(min = 0, max = 1000))] crossover_index: f64,
        /// The higher, the smaller a mutation; by default 5.
        #[schemars(range(min = 0, max = 1000))] mutation_index: f64,
        /// The chance that a part changes places with another; by default 0.05.
        #[schemars(range(min = 0, max = 1))] swap: f64,
        /// A lead of less than this share of an objective's range does not count; by default 0.001.
        #[schemars(range(min = 0, max = 1))] epsilon: f64,
        /// Whether the measures against the loss of diversity are on, as they are by default.
        diversity: bool,
    }
}

pub(super) fn build(scene: &Description, root: &Table) -> Result<Settings, Error> {
    let evolution = scene.evolve.as_ref().map(|evolve| evolve.build(&root.inner("evolve")));
    Ok(Settings {
        method: scene.method,
        schedule: scene.schedule.unwrap_or_default(),
        evolution: evolution.transpose()?.unwrap_or_default(),
        code: scene.code.clone(),
        ..Settings::default()
    })
}

impl Evolve {
    fn build(&self, table: &Table) -> Result<Evolution, Error> {
        let mut all = Evolution::default();
        all.generations =
            table.resolve("generations", &self.generations)?.unwrap_or(all.generations);
        all.population = self.population.map_or(all.population, |count| count.0);
        all.keeps_diversity = self.diversity.unwrap_or(all.keeps_diversity);
        if !POPULATIONS.contains(&all.population) {
            let (least, most) = POPULATIONS.into_inner();
            return Err(
                table.flaw("population", format!("`population` must be from {least} to {most}"))
            );
        }
        let numbers = [
            ("crossover", self.crossover, &mut all.crossover, 1.0),
            ("mutation", self.mutation, &mut all.mutation, 1.0),
            ("discrete_crossover", self.discrete_crossover, &mut all.discrete_crossover, 1.0),
            ("discrete_mutation", self.discrete_mutation, &mut all.discrete_mutation, 1.0),
            ("swap", self.swap, &mut all.swap, 1.0),
            ("epsilon", self.epsilon, &mut all.epsilon, 1.0),
            ("crossover_index", self.crossover_index, &mut all.crossover_index, 1000.0),
            ("mutation_index", self.mutation_index, &mut all.mutation_index, 1000.0),
        ];
        for (key, given, value, most) in numbers {
            *value = given.unwrap_or(*value);
            if !(0.0..=most).contains(value) {
                return Err(
                    table.flaw(key, format!("`{key}` must be from 0 to {most}, not {value}"))
                );
            }
        }
        Ok(all)
    }
}
