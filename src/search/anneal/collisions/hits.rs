//! What a collision costs, and who is told of it.

use crate::geometry::Vec3;
use crate::search::anneal::ids::Party;

/// A part's overlap with something.
#[derive(Clone, Copy, Debug)]
pub(in crate::search::anneal) struct Hit {
    pub other: Party,
    /// Before its weight.
    pub cost: f64,
    /// For a shift of the part, and for a turn.
    pub gradient: [Vec3; 2],
    /// How deep the parts themselves overlap, without their padding. It may be negative.
    pub depth: f64,
}

impl Hit {
    /// What pushes one part pushes the other back, about another centre. `arm` leads from there.
    pub fn reaction(&self, arm: &Vec3) -> [Vec3; 2] {
        let [by_shift, by_spin] = self.gradient;
        [-by_shift, -by_spin - arm.cross(&by_shift)]
    }
}

/// What is told of hits.
pub(in crate::search::anneal) trait Sink {
    /// Returns whether to go on.
    fn take(&mut self, hit: Hit) -> bool;

    /// The cost of a hit with `other` past which it would stop, and so needs no exact value.
    fn enough(&self, _other: Party) -> f64 {
        f64::INFINITY
    }
}

impl<Found: FnMut(Hit) -> bool> Sink for Found {
    fn take(&mut self, hit: Hit) -> bool {
        self(hit)
    }
}
