//! A weight for each pair and each wall, raised while it collides and lowered once it is free, as
//! in Gardeyn and Wauters's sparrow. A stubborn collision grows dear until some move ends it.

use rustc_hash::FxHashMap;

use super::cost::Fault;
use super::ids::Party;
use crate::search::tuning::{GREATEST_RAISE, LEAST_RAISE, WEIGHT_DECAY};

/// Beyond this, the other pairs' costs would be lost in rounding.
const GREATEST: f64 = 1e9;

/// Pairs that are not listed weigh 1.
#[derive(Clone, Default)]
pub(super) struct Weights(FxHashMap<[Party; 2], f64>);

impl Weights {
    pub fn get(&self, between: [Party; 2]) -> f64 {
        self.0.get(&key(between)).copied().unwrap_or(1.0)
    }

    pub fn cost_of<'f>(&self, faults: impl IntoIterator<Item = &'f Fault>) -> f64 {
        faults.into_iter().map(|fault| fault.cost * self.get(fault.between)).sum()
    }

    /// A fault that is no collision keeps its weight.
    pub fn update(&mut self, faults: &[Fault]) {
        let worst = faults
            .iter()
            .filter(|fault| fault.is_collision())
            .map(|fault| fault.cost)
            .fold(f64::MIN_POSITIVE, f64::max);
        let mut raises: FxHashMap<[Party; 2], f64> = FxHashMap::default();
        for fault in faults {
            let raise = if fault.is_collision() {
                LEAST_RAISE + (GREATEST_RAISE - LEAST_RAISE) * fault.cost / worst
            } else {
                1.0
            };
            let greatest = raises.entry(key(fault.between)).or_insert(raise);
            *greatest = raise.max(*greatest);
        }
        // Every weight decays below, which these must not.
        raises
            .into_iter()
            .for_each(|(key, raise)| *self.0.entry(key).or_insert(1.0) *= raise / WEIGHT_DECAY);
        let heaviest = self.0.values().copied().fold(1.0, f64::max);
        let factor = WEIGHT_DECAY.min(GREATEST / heaviest);
        self.0.retain(|_, weight| {
            *weight *= factor;
            *weight > 1.0
        });
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

fn key([a, b]: [Party; 2]) -> [Party; 2] {
    [a.min(b), a.max(b)]
}
