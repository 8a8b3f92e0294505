//! Models on a coarse lattice, where a part is tried at every node for what the kernel takes to try
//! it at a few.
//!
//! A [`Raster`] holds how deep each node lies in the parts that stay. A position costs the sum of that
//! under the part's probes, which is added up for a row of positions at a time.

mod patch;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x16};

use super::probe_tree::ProbeTree;
use crate::geometry::Vec3;
use patch::LANES;
pub(crate) use patch::{Node, Patch, Span, nearest_node};

/// The resolution whose octree level and probes are used.
pub(super) const RESOLUTION: usize = 1;
/// The probes that are added between two looks at whether a row of positions is still worth it.
const BATCH: usize = 8;
/// A larger part is tried with some of its probes.
const MOST_PROBES: usize = 200;
/// The rows that are added in the time of one packet of the kernel.
const ROWS_PER_WORK: u64 = 32;

/// The weighted sum of some patches.
#[derive(Clone)]
pub(crate) struct Raster {
    level: Level,
    span: Span,
    values: Vec<u16>,
    offsets: Vec<u32>,
    rows_added: u64,
}

/// Probes on a model's surface and within it, in an order in which any first few are spread over all of it.
pub(super) fn scattered(surface: &ProbeTree, spheres: &[(Vec3, f64)]) -> Vec<Vec3> {
    let mut points: Vec<(usize, Vec3)> =
        surface.points().chain(spheres.iter().map(|sphere| sphere.0)).enumerate().collect();
    points.sort_by_key(|(index, _)| index.reverse_bits());
    points.into_iter().take(MOST_PROBES).map(|(_, point)| point).collect()
}

impl Raster {
    pub fn new() -> Self {
        Self {
            level: Level::new(),
            span: Span::default(),
            values: Vec::new(),
            offsets: Vec::new(),
            rows_added: 0,
        }
    }

    /// In packets of the kernel, since it was last taken.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.rows_added) / ROWS_PER_WORK
    }

    /// Makes it empty, with these nodes.
    pub fn clear(&mut self, span: Span) {
        self.span = span;
        self.values.clear();
        self.values.resize(span.counts().iter().product::<usize>() + LANES, 0);
        self.rows_added += (self.values.len() / LANES) as u64;
    }

    /// Adds a patch whose origin is at a node.
    pub fn add(&mut self, patch: &Patch, origin: Node, weight: u8) {
        self.rows_added +=
            dispatch!(self.level, simd => self.add_rows(simd, patch, origin, weight));
    }

    #[inline(always)]
    fn add_rows<S: Simd>(&mut self, simd: S, patch: &Patch, origin: Node, weight: u8) -> u64 {
        let moved = patch.span.moved(origin);
        let shared = moved.clipped(&self.span);
        let (counts, theirs, own) = (shared.counts(), moved.counts(), self.span.counts());
        if counts.contains(&0) {
            return 1;
        }
        let (from, to) = (moved.index(shared.first), self.span.index(shared.first));
        for x in (0..counts[0]).step_by(LANES) {
            let weights = first_lanes(simd, counts[0] - x, weight.into(), 0);
            // A short row's store reaches into the next row, whose load would have to wait for it.
            for y in 0..counts[1] {
                for z in 0..counts[2] {
                    let (row, mut depths) = (
                        &patch.values[from + (z * theirs[1] + y) * theirs[0] + x..][..LANES],
                        [0; LANES],
                    );
                    for lane in 0..LANES {
                        depths[lane] = u16::from(row[lane]);
                    }
                    let sums = &mut self.values[to + (z * own[1] + y) * own[0] + x..][..LANES];
                    u16x16::from_slice(simd, sums)
                        .saturating_add(u16x16::load_array(simd, depths) * weights)
                        .store_slice(sums);
                }
            }
        }
        (4 * counts[0].div_ceil(LANES) * counts[1] * counts[2]) as u64
    }

    /// Tries a part whose probes lie at these nodes, and then moved on by up to `counts` nodes, less one,
    /// along each axis. `found` is told the steps to the cheapest of each row that costs less than `bound`,
    /// and returns the bound from then on.
    pub fn scan(
        &mut self,
        probes: impl Iterator<Item = Node>,
        counts: [usize; 3],
        bound: u16,
        found: impl FnMut([usize; 3], u16) -> u16,
    ) {
        let span = self.span;
        let last = [0, 1, 2].map(|axis| span.last[axis] + 1 - counts[axis] as i32);
        if (0..3).any(|axis| last[axis] < span.first[axis]) {
            return;
        }
        self.offsets.clear();
        self.offsets.extend(probes.map(|node| {
            span.index([0, 1, 2].map(|axis| node[axis].clamp(span.first[axis], last[axis]))) as u32
        }));
        let rows = dispatch!(self.level, simd => self.scan_rows(simd, counts, bound, found));
        self.rows_added += rows + 8 * self.offsets.len() as u64;
    }

    #[inline(always)]
    fn scan_rows<S: Simd>(
        &self,
        simd: S,
        counts: [usize; 3],
        mut bound: u16,
        mut found: impl FnMut([usize; 3], u16) -> u16,
    ) -> u64 {
        let (own, mut batches) = (self.span.counts(), 0);
        for x in (0..counts[0]).step_by(LANES) {
            let start = first_lanes(simd, counts[0] - x, 0, u16::MAX);
            for z in 0..counts[2] {
                'rows: for y in 0..counts[1] {
                    let (values, mut sums) = (&self.values[(z * own[1] + y) * own[0] + x..], start);
                    for batch in self.offsets.chunks(BATCH) {
                        for &offset in batch {
                            sums = sums.saturating_add(u16x16::from_slice(
                                simd,
                                &values[offset as usize..offset as usize + LANES],
                            ));
                        }
                        batches += 1;
                        if !sums.simd_lt(bound).any_true() {
                            continue 'rows;
                        }
                    }
                    let least = sums.reduce_min();
                    bound = found(
                        [x + sums.simd_eq(least).to_bitmask().trailing_zeros() as usize, y, z],
                        least,
                    );
                }
            }
        }
        batches * BATCH as u64
    }
}

/// `value` in so many lanes, and `rest` in the others.
#[inline(always)]
fn first_lanes<S: Simd>(simd: S, count: usize, value: u16, rest: u16) -> u16x16<S> {
    let lanes = u16x16::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
    lanes
        .simd_lt(count.min(LANES) as u16)
        .select(u16x16::splat(simd, value), u16x16::splat(simd, rest))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::fixtures::rng;

    #[test]
    fn a_scan_finds_the_least_sum_of_the_weighted_patches() {
        for seed in 0..30 {
            let rng = &mut rng(seed);
            let mut node = |most: i32| -> Node {
                [3 * most, most, most].map(|most| rng.random_range(0..=most))
            };
            let value = |at: Vec3| (at.dot(&Vec3::new(7.0, 31.0, 57.0)) % 23.0) as u8;
            let patches: Vec<(Span, Node, u8)> = (1..6)
                .map(|weight| {
                    (Span { first: [0; 3], last: node(9) }, node(6).map(|at| at - 4), weight)
                })
                .collect();
            let (probes, counts) =
                (Vec::from_iter((0..11).map(|_| node(3))), node(7).map(|count| count as usize + 1));
            let mut raster = Raster::new();
            raster.clear(Span { first: [-2; 3], last: [33, 11, 11] });
            patches.iter().for_each(|(span, origin, weight)| {
                raster.add(&Patch::of(*span, value), *origin, *weight)
            });

            let depth = |at: Node| -> u16 {
                let own = |(span, origin, weight): &(Span, Node, u8)| {
                    let at = [0, 1, 2].map(|axis| at[axis] - origin[axis]);
                    let is_inside = (0..3).all(|axis| (0..=span.last[axis]).contains(&at[axis]));
                    u16::from(is_inside)
                        * u16::from(*weight)
                        * u16::from(value(at.map(f64::from).into()))
                };
                patches.iter().map(own).sum()
            };
            let cost = |steps: [usize; 3]| {
                probes
                    .iter()
                    .map(|probe| depth([0, 1, 2].map(|axis| probe[axis] + steps[axis] as i32)))
                    .sum::<u16>()
            };
            let all = (0..counts.iter().product()).map(|index| {
                [index % counts[0], index / counts[0] % counts[1], index / counts[0] / counts[1]]
            });
            let mut least = u16::MAX;
            raster.scan(probes.iter().copied(), counts, u16::MAX, |steps, found| {
                assert_eq!(found, cost(steps));
                least = found;
                found
            });
            assert_eq!(Some(least), all.map(cost).min());
        }
    }
}
