//! What an overlap or a broken rule costs, and the gradient of a cost.

use super::ids::{BodyId, Party, Target};
use crate::geometry::Vec3;
use crate::problem::Slope;
use crate::search::tuning::{SMOOTHING, TOLERATED_DEPTH};

/// The cost of a sum of area times squared depth, and its slope. The square root favours a few
/// deep collisions, which one move can end, over many shallow ones; near zero it is smoothed.
#[inline(always)]
pub(super) fn root_cost(sum: f64) -> (f64, f64) {
    let root = (sum + SMOOTHING.powi(2)).sqrt();
    (sum / (root + SMOOTHING), 0.5 / root)
}

/// Just above the sum that has this cost.
pub(super) fn sum_costing(cost: f64) -> f64 {
    1.001 * cost * (cost + 2.0 * SMOOTHING) + 1e-6
}

/// A collision, or a rule or a route that is broken or about to be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    /// The pair whose weight it takes.
    pub between: [Party; 2],
    /// Before that weight.
    pub cost: f64,
    pub depth: f64,
    /// What can mend it by moving; with none, anything may.
    pub movers: [Option<Target>; 2],
}

impl Fault {
    pub fn new(between: [Party; 2], cost: f64, depth: f64) -> Self {
        Self { between, cost, depth, movers: between.map(Party::target) }
    }

    pub fn is_collision(&self) -> bool {
        self.depth > TOLERATED_DEPTH
    }
}

#[derive(Clone, Default)]
pub(super) struct Gradient {
    /// For a shift, and for a turn about the body's own origin.
    pub bodies: Vec<[Vec3; 2]>,
    /// For the values that a step of each route's course has.
    pub routes: Vec<Vec<f64>>,
}

impl Gradient {
    #[inline(always)]
    pub fn add(&mut self, body: BodyId, [by_shift, by_spin]: [Vec3; 2], factor: f64) {
        self.bodies[body][0] += by_shift * factor;
        self.bodies[body][1] += by_spin * factor;
    }

    /// For a cost of `factor` times a value whose slopes are in the problem's units.
    pub fn add_slopes(&mut self, slopes: &[Slope], factor: f64, cell: f64) {
        let count = self.bodies.len();
        // Nothing moves an obstacle.
        for slope in slopes.iter().filter(|slope| slope.body < count) {
            self.add(BodyId::new(slope.body), [slope.by_shift * cell, slope.by_spin], factor);
        }
    }
}
