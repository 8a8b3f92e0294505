//! A weight for each pair and each wall, raised while it collides and lowered once it is free, as
//! in Gardeyn and Wauters's sparrow. A stubborn collision grows dear until some move ends it.

use rustc_hash::FxHashMap;

use super::cost::Fault;
use super::ids::Party;
use super::instance::Instance;
use crate::search::tuning::{GREATEST_RAISE, LEAST_RAISE, SIZE_WEIGHT, WEIGHT_DECAY};

/// Beyond this, the other pairs' costs would be lost in rounding.
const GREATEST: f64 = 1e9;

/// Pairs that are not listed weigh 1.
#[derive(Clone, Default)]
pub(super) struct Weights {
    raised: FxHashMap<[Party; 2], f64>,
    /// What each body's size multiplies a pair by, if it is the smaller. Empty if sizes do not count.
    sizes: Vec<f64>,
}

impl Weights {
    pub fn new(instance: &Instance) -> Self {
        // The tables have the sizes in them.
        let counts = instance.is_plain && instance.goal.squeezes() && instance.tables.is_none();
        let areas = || instance.bodies.iter().filter(|_| counts).map(|body| body.model.area);
        let mean = areas().sum::<f64>() / instance.bodies.len() as f64;
        Self {
            raised: FxHashMap::default(),
            sizes: areas().map(|area| (area / mean).powf(SIZE_WEIGHT)).collect(),
        }
    }

    pub fn get(&self, between: [Party; 2]) -> f64 {
        let sizes =
            between.iter().filter_map(|party| self.sizes.get(party.body()?.index()).copied());
        self.raised.get(&key(between)).copied().unwrap_or(1.0)
            * sizes.reduce(f64::min).unwrap_or(1.0)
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
        raises.into_iter().for_each(|(key, raise)| {
            *self.raised.entry(key).or_insert(1.0) *= raise / WEIGHT_DECAY
        });
        let heaviest = self.raised.values().copied().fold(1.0, f64::max);
        let factor = WEIGHT_DECAY.min(GREATEST / heaviest);
        self.raised.retain(|_, weight| {
            *weight *= factor;
            *weight > 1.0
        });
    }

    pub fn clear(&mut self) {
        self.raised.clear();
    }
}

fn key([a, b]: [Party; 2]) -> [Party; 2] {
    [a.min(b), a.max(b)]
}
