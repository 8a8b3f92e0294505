//! Finds a part's neighbours. Each axis is cut into slabs, and each slab has a bit for every box
//! that starts by it and for every box that ends from it on. A query is the AND of six such sets.

use crate::geometry::{Aabb, Vec3};
use crate::search::anneal::ids::BodyId;

const SLABS: usize = 64;
const BITS: usize = u64::BITS as usize;

#[derive(Clone)]
pub(in crate::search::anneal) struct BroadPhase {
    origin: Vec3,
    per_length: Vec3,
    /// For each side and slab, a set of bodies. Slabs count from that side inwards.
    sets: Vec<u64>,
    present: Vec<u64>,
    /// The first slab whose set has the body, for each side.
    firsts: Vec<[usize; 6]>,
    boxes: Vec<Aabb>,
}

impl BroadPhase {
    /// Boxes outside `region` count as being at its rim.
    pub fn new(region: &Aabb, bodies: usize) -> Self {
        let words = bodies.div_ceil(BITS);
        Self {
            origin: region.low,
            per_length: region.size().map(|size| SLABS as f64 / size),
            sets: vec![0; 6 * SLABS * words],
            present: vec![0; words],
            firsts: vec![[SLABS; 6]; bodies],
            boxes: vec![Aabb::EMPTY; bodies],
        }
    }

    pub fn insert(&mut self, body: BodyId, bounds: Aabb) {
        let body = body.index();
        let (firsts, words) = (self.slabs(&bounds.low, &bounds.high), self.present.len());
        for (side, (before, now)) in self.firsts[body].into_iter().zip(firsts).enumerate() {
            for slab in before.min(now)..before.max(now) {
                self.sets[(side * SLABS + slab) * words + body / BITS] ^= 1 << (body % BITS);
            }
        }
        (self.firsts[body], self.boxes[body]) = (firsts, bounds);
        self.present[body / BITS] |= 1 << (body % BITS);
    }

    pub fn remove(&mut self, body: BodyId) {
        let body = body.index();
        self.present[body / BITS] &= !(1 << (body % BITS));
    }

    /// Replaces `found` with the bodies whose boxes meet `region`.
    pub fn find(&self, region: &Aabb, found: &mut Vec<BodyId>) {
        found.clear();
        let (slabs, words) = (self.slabs(&region.high, &region.low), self.present.len());
        for (word, &present) in self.present.iter().enumerate() {
            let mut near = (0..6).fold(present, |near, side| {
                near & self.sets[(side * SLABS + slabs[side]) * words + word]
            });
            while near != 0 {
                let body = word * BITS + near.trailing_zeros() as usize;
                if self.boxes[body].meets(region) {
                    found.push(BodyId::new(body));
                }
                near &= near - 1;
            }
        }
    }

    /// Brings the one that shares most of `region` to the front.
    pub fn deepest_first(&self, region: &Aabb, found: &mut [BodyId]) {
        let shared = |slot: usize| self.boxes[found[slot]].clipped(region).volume();
        let deepest =
            (0..found.len()).map(|slot| (slot, shared(slot))).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((slot, _)) = deepest {
            found.swap(0, slot);
        }
    }

    /// Of one point from the low sides, then of another from the high sides.
    #[inline(always)]
    fn slabs(&self, from_low: &Vec3, from_high: &Vec3) -> [usize; 6] {
        let slab = |point: &Vec3, axis: usize| {
            (((point[axis] - self.origin[axis]) * self.per_length[axis]) as i32)
                .clamp(0, SLABS as i32 - 1) as usize
        };
        let last = SLABS - 1;
        [
            slab(from_low, 0),
            slab(from_low, 1),
            slab(from_low, 2),
            last - slab(from_high, 0),
            last - slab(from_high, 1),
            last - slab(from_high, 2),
        ]
    }
}
