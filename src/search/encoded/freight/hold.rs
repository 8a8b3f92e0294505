//! A hold that is partly loaded: its blocks of like cartons, and the maximal spaces that they leave.

use crate::geometry::{Aabb, Vec3};
use crate::search::encoded::blocks::{Blocks, Spot};

/// The lengths that cartons can add up to are kept in so many steps.
const STEPS: usize = 4096;

/// The copies of one part that there are to load.
pub(super) struct Carton {
    pub bodies: Vec<usize>,
    /// The first so many.
    pub required: usize,
    pub sizes: Vec<Vec3>,
    pub worth: f64,
    /// Its share of the payload.
    pub burden: f64,
    /// Its worth for what it takes, up to 1.
    pub gain: f64,
}

/// What stays the same through a search.
pub(super) struct Cargo {
    pub cartons: Vec<Carton>,
    pub axes: usize,
    pub tolerance: f64,
    pub clearance: f64,
    pub must_rest: bool,
    /// What a required carton is worth besides.
    pub bonus: f64,
    least: Vec3,
    /// Along each axis: the length of a step, and for each number of them the most that cartons fill.
    usable: [(f64, Vec<u16>); 3],
}

/// Cartons of one part in rows and layers, all turned the same way.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub carton: usize,
    pub way: usize,
    pub counts: [usize; 3],
    pub bounds: Aabb,
}

#[derive(Clone)]
pub(super) struct Hold {
    pub room: Aabb,
    pub spaces: Vec<Aabb>,
    pub blocks: Vec<Block>,
    /// Of each carton.
    pub left: Vec<usize>,
    pub worth: f64,
    pub burden: f64,
}

impl Cargo {
    pub fn of(blocks: &Blocks) -> Self {
        let problem = blocks.problem;
        let (burdens, gains) = (problem.burdens(), problem.yields());
        let carton = |part| {
            let mut bodies =
                Vec::from_iter(problem.copies_of(part).filter(|&body| !problem.is_barred(body)));
            bodies.sort_by_key(|&body| problem.is_optional(body));
            let (first, required) =
                (*bodies.first()?, bodies.partition_point(|&body| !problem.is_optional(body)));
            let sizes = blocks.ways(first).iter().map(|way| way.size.into()).collect();
            let gain = if required > 0 { 1.0 } else { gains[first] };
            Some(Carton {
                bodies,
                required,
                sizes,
                worth: blocks.worth(first),
                burden: burdens[first],
                gain,
            })
        };
        let cartons = Vec::from_iter(problem.parts.iter().filter_map(carton));
        let sizes = || cartons.iter().flat_map(|carton| &carton.sizes);
        let usable = std::array::from_fn(|axis| {
            let step = blocks.room[axis] / STEPS as f64;
            let lengths = std::collections::BTreeSet::from_iter(
                sizes().map(|size| ((size[axis] / step) as usize).max(1)),
            );
            let mut most = vec![0u16; STEPS + 1];
            for steps in 1..=STEPS {
                let is_reached = lengths
                    .range(..=steps)
                    .any(|length| usize::from(most[steps - length]) == steps - length);
                most[steps] = if is_reached { steps as u16 } else { most[steps - 1] };
            }
            (step, most)
        });
        let is_choice = problem.purpose().picks_parts();
        Self {
            axes: problem.dimensions().count(),
            tolerance: blocks.tolerance,
            clearance: problem.clearance,
            must_rest: problem.asks_rest(),
            bonus: f64::from(is_choice)
                * cartons.iter().map(|own| own.worth * own.bodies.len() as f64).sum::<f64>(),
            least: sizes().fold(Vec3::repeat(f64::INFINITY), |least, size| least.inf(size)),
            usable,
            cartons,
        }
    }

    /// The most of a length that cartons can fill.
    pub fn usable(&self, axis: usize, length: f64) -> f64 {
        let (step, most) = &self.usable[axis];
        f64::from(most[(((length + self.tolerance) / step) as usize).min(STEPS)]) * step
    }
}

impl Hold {
    pub fn empty(cargo: &Cargo, size: Vec3) -> Self {
        let (room, left) = (
            Aabb { low: Vec3::zeros(), high: size },
            cargo.cartons.iter().map(|own| own.bodies.len()).collect(),
        );
        Self { room, spaces: vec![room], blocks: Vec::new(), left, worth: 0.0, burden: 0.0 }
    }

    /// The required copies of a carton that are not yet in.
    pub fn owed(&self, cargo: &Cargo, carton: usize) -> usize {
        let own = &cargo.cartons[carton];
        own.required.saturating_sub(own.bodies.len() - self.left[carton])
    }

    pub fn add(&mut self, cargo: &Cargo, block: Block) {
        let (carton, count) =
            (&cargo.cartons[block.carton], block.counts.iter().product::<usize>());
        self.worth += carton.worth * count as f64
            + cargo.bonus * self.owed(cargo, block.carton).min(count) as f64;
        self.burden += carton.burden * count as f64;
        self.left[block.carton] -= count;
        self.blocks.push(block);

        let (inner, mut pieces) = (block.bounds.grown(-cargo.tolerance), Vec::new());
        for space in self.spaces.extract_if(.., |space| space.meets(&inner)) {
            for axis in 0..cargo.axes {
                let (mut before, mut after) = (space, space);
                (before.high[axis], after.low[axis]) =
                    (block.bounds.low[axis], block.bounds.high[axis]);
                pieces.extend(
                    [before, after]
                        .into_iter()
                        .filter(|piece| piece.size()[axis] >= cargo.least[axis] - cargo.tolerance),
                );
            }
        }
        pieces.sort_by(|a, b| b.volume().total_cmp(&a.volume()));
        for piece in pieces {
            let inner = piece.grown(-cargo.tolerance);
            if !self.spaces.iter().any(|space| space.holds(&inner)) {
                self.spaces.push(piece);
            }
        }
    }

    pub fn spots(&self, cargo: &Cargo, blocks: &Blocks) -> Vec<Spot> {
        let (mut unused, mut spots) =
            (Vec::from_iter(cargo.cartons.iter().map(|own| own.bodies.iter())), Vec::new());
        for &Block { carton, way, counts: [across, along, tiers], bounds } in &self.blocks {
            for (index, &body) in (0..across * along * tiers).zip(&mut unused[carton]) {
                let place = Vec3::from(
                    [index % across, index / across % along, index / across / along]
                        .map(|steps| steps as f64),
                );
                spots.push(blocks.spot(
                    body,
                    way,
                    (bounds.low + place.component_mul(&cargo.cartons[carton].sizes[way])).into(),
                ));
            }
        }
        spots
    }
}
