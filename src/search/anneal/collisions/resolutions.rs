//! The least resolution for each pair of parts. Thin walls can cross between coarse probes, and the
//! search soon finds where; a pair that is caught at it is looked at more closely from then on.

use crate::geometry::model::FINEST;
use crate::search::anneal::ids::PartId;

/// Parts beyond this many share their entries with earlier ones.
const MOST_PARTS: usize = 256;

#[derive(Clone)]
pub(in crate::search::anneal) struct PairResolutions {
    parts: usize,
    resolutions: Vec<u8>,
}

impl PairResolutions {
    pub fn new(parts: usize) -> Self {
        let parts = parts.min(MOST_PARTS).next_power_of_two();
        Self { parts, resolutions: vec![0; parts * parts] }
    }

    fn index(&self, a: PartId, b: PartId) -> usize {
        (a.index() & (self.parts - 1)) * self.parts + (b.index() & (self.parts - 1))
    }

    pub fn get(&self, a: PartId, b: PartId) -> usize {
        self.resolutions[self.index(a, b)].into()
    }

    /// To the next finer than what the pair has been measured at.
    pub fn raise(&mut self, a: PartId, b: PartId, working: usize) {
        let raised = (self.get(a, b).max(working) + 1).min(FINEST) as u8;
        for index in [self.index(a, b), self.index(b, a)] {
            self.resolutions[index] = raised;
        }
    }
}
