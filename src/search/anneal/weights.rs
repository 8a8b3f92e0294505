//! A weight for each pair and each wall, raised while it collides and lowered once it is free, as
//! in Gardeyn and Wauters's sparrow. A stubborn collision grows dear until some move ends it.

use rustc_hash::FxHashMap;

use crate::search::tuning::{GREATEST_RAISE, LEAST_RAISE, WEIGHT_DECAY};

/// Beyond this, the other pairs' costs would be lost in rounding.
const GREATEST: f64 = 1e9;

/// Pairs that are not listed weigh 1.
#[derive(Clone, Default)]
pub(super) struct Weights(FxHashMap<(u32, u32), f64>);

impl Weights {
    pub fn get(&self, a: usize, b: usize) -> f64 {
        self.0.get(&key(a, b)).copied().unwrap_or(1.0)
    }

    /// `collisions` holds each colliding pair once, with its cost.
    pub fn update(&mut self, collisions: &[(usize, usize, f64)]) {
        let worst = collisions.iter().map(|&(_, _, cost)| cost).fold(f64::MIN_POSITIVE, f64::max);
        for &(a, b, cost) in collisions {
            let raise = LEAST_RAISE + (GREATEST_RAISE - LEAST_RAISE) * cost / worst;
            // Every weight decays below, which these must not.
            *self.0.entry(key(a, b)).or_insert(1.0) *= raise / WEIGHT_DECAY;
        }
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

fn key(a: usize, b: usize) -> (u32, u32) {
    (a.min(b) as u32, a.max(b) as u32)
}
