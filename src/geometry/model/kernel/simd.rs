//! A pass of the kernel, eight probes at a time.
//!
//! Everything here is inlined into the function that `dispatch!` compiles for each instruction
//! set. That is also why closures and array adaptors are avoided: they would not be.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x4, i32x8};

use super::{Overlap, Pass};
use crate::geometry::Vec3;
use crate::geometry::model::field::{Field, RIM};
use crate::geometry::model::probe_tree::{LANES, Packet};

type Triple<S> = [f32x8<S>; 3];

/// Evaluates an expression for the axes 0, 1 and 2.
macro_rules! each_axis {
    (|$axis:ident| $value:expr) => {
        [
            {
                let $axis = 0;
                $value
            },
            {
                let $axis = 1;
                $value
            },
            {
                let $axis = 2;
                $value
            },
        ]
    };
}

/// Takes probes to the field's grid, where a cell is 1 long.
struct ToGrid<'a, S: Simd, const FLAT: bool> {
    simd: S,
    field: &'a Field,
    rows: [[f32; 4]; 3],
}

/// Eight look-ups, part way through their interpolation.
struct Sample<S: Simd> {
    point: Triple<S>,
    /// From the nearest point of the grid, as a length.
    outside: Triple<S>,
    share: Triple<S>,
    /// Along the cell's four x edges: the value at the point, and the rise over the edge.
    on_edges: [(f32x8<S>, f32x8<S>); 4],
    /// The value on the cell's lower and upper face.
    on_faces: [f32x8<S>; 2],
    distance: f32x8<S>,
}

#[inline(always)]
pub(super) fn run<S: Simd>(simd: S, pass: &Pass, queue: &mut Vec<u32>, work: &mut u64) -> Overlap {
    match pass.field.is_flat {
        true => walk(ToGrid::<S, true>::new(simd, pass), pass, queue, work),
        false => walk(ToGrid::<S, false>::new(simd, pass), pass, queue, work),
    }
}

/// With `FLAT`, all that concerns z is left out when it is compiled.
#[inline(always)]
fn walk<S: Simd, const FLAT: bool>(
    grid: ToGrid<S, FLAT>,
    pass: &Pass,
    queue: &mut Vec<u32>,
    work: &mut u64,
) -> Overlap {
    let packets = pass.probes.leaves.len() * 2 + 2 * LANES;
    if queue.len() < packets {
        queue.resize(packets, 0);
    }
    // Breadth first, so that no look-up waits for the one before it.
    let (mut start, mut end) = (0, 1);
    queue[0] = 0;
    for tier in &pass.probes.tiers {
        let mut next = end;
        for slot in start..end {
            let index = queue[slot];
            let mut near = grid.near_lanes(&tier[index as usize], pass.gap);
            while near != 0 {
                queue[next] = index * LANES as u32 + near.trailing_zeros();
                next += 1;
                near &= near - 1;
            }
        }
        (start, end) = (end, next);
    }
    *work += end as u64;
    if start == end {
        return Overlap::default();
    }
    grid.sum_leaves(pass, &queue[start..end])
}

impl<'a, S: Simd, const FLAT: bool> ToGrid<'a, S, FLAT> {
    #[inline(always)]
    fn new(simd: S, pass: &Pass<'a>) -> Self {
        let (field, pose) = (pass.field, &pass.to_field);
        let rows = each_axis!(|axis| {
            let per_cell = 1.0 / field.cell[axis];
            let [x, y, z] = each_axis!(|column| pose.rotation[(axis, column)] as f32 * per_cell);
            [x, y, z, (pose.translation[axis] as f32 - field.origin[axis]) * per_cell]
        });
        Self { simd, field, rows }
    }

    /// A bit for each bounding sphere that may hold a probe in contact.
    #[inline(always)]
    fn near_lanes(&self, packet: &Packet, gap: f32) -> u64 {
        let sample = self.sample(packet);
        let squared = Self::square(&sample.outside);
        let least = if self.field.beyond > 0.0 {
            squared
                .simd_gt(0.0)
                .select(sample.distance.mul_add(sample.distance, squared).sqrt(), sample.distance)
        } else {
            sample.distance - squared.sqrt()
        };
        least.simd_lt(self.load(&packet.radius) + (gap + self.field.error)).to_bitmask()
    }

    #[inline(always)]
    fn sum_leaves(&self, pass: &Pass, indices: &[u32]) -> Overlap {
        let field = self.field;
        let zero = f32x8::splat(self.simd, 0.0);
        let (mut sum, mut deepest, mut force, mut moment) = (zero, zero, [zero; 3], [zero; 3]);
        let slope_scale = each_axis!(|axis| field.step / field.cell[axis]);
        let origin = each_axis!(|axis| field.origin[axis] - pass.to_field.translation[axis] as f32);
        // The spheres are last, and tell soonest of a deep overlap.
        for &index in indices.iter().rev() {
            let packet = &pass.probes.leaves[index as usize];
            let sample = self.sample(packet);
            let beyond = Self::square(&sample.outside).sqrt();
            let depth = self.load(&packet.radius) + pass.gap
                - beyond.mul_add(field.beyond, sample.distance);
            if !depth.simd_gt(0.0).any_true() {
                continue;
            }
            let depth = depth.max(0.0);
            let load = depth * self.load(&packet.weight);
            sum = load.mul_add(depth, sum);
            deepest = deepest.max(depth);
            if sum.simd_gt(pass.enough).any_true() {
                break;
            }
            let slope = if FLAT { sample.slope_in_plane() } else { sample.slope() };
            let outward = f32x8::splat(self.simd, field.beyond) / beyond.max(f32::MIN_POSITIVE);
            let push = each_axis!(|axis| {
                let within = sample.outside[axis].simd_eq(0.0);
                load * within
                    .select(slope[axis] * slope_scale[axis], sample.outside[axis] * outward)
            });
            let arm = each_axis!(|axis| sample.point[axis].mul_add(field.cell[axis], origin[axis]));
            force = each_axis!(|axis| force[axis] + push[axis]);
            moment = each_axis!(|axis| {
                let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
                moment[axis] + arm[next].mul_sub(push[last], arm[last] * push[next])
            });
        }
        let depth = f64::from(deepest.reduce_max());
        if depth == 0.0 {
            return Overlap::default();
        }
        if FLAT {
            (force[2], moment[0], moment[1]) = (zero, zero, zero);
        }
        Overlap {
            sum: f64::from(sum.reduce_sum()),
            depth,
            by_shift: Vec3::from(each_axis!(|axis| -2.0 * f64::from(force[axis].reduce_sum()))),
            by_spin: Vec3::from(each_axis!(|axis| -2.0 * f64::from(moment[axis].reduce_sum()))),
        }
    }

    #[inline(always)]
    fn square([x, y, z]: &Triple<S>) -> f32x8<S> {
        x.mul_add(*x, if FLAT { *y * *y } else { y.mul_add(*y, *z * *z) })
    }

    #[inline(always)]
    fn load(&self, lanes: &[f32; LANES]) -> f32x8<S> {
        f32x8::load_array_ref(self.simd, lanes)
    }

    #[inline(always)]
    fn sample(&self, packet: &Packet) -> Sample<S> {
        let field = self.field;
        let [x, y, z] = each_axis!(|axis| self.load(&packet.centre[axis]));
        let point = each_axis!(|axis| {
            let row = &self.rows[axis];
            let rest =
                if FLAT { f32x8::splat(self.simd, row[3]) } else { z.mul_add(row[2], row[3]) };
            x.mul_add(row[0], y.mul_add(row[1], rest))
        });
        let clamped = each_axis!(|axis| point[axis].max(0.0).min(field.cells[axis] - RIM));
        let cell: [i32x8<S>; 3] = each_axis!(|axis| clamped[axis].to_int());
        let share = each_axis!(|axis| clamped[axis] - cell[axis].to_float::<f32x8<S>>());
        let column = cell[0] * field.strides[0] + cell[1] * field.strides[1];
        let words = self.gather(if FLAT { column } else { column + cell[2] + cell[2] });
        let on_edges = [
            along(words[0], share[0]),
            along(words[1], share[0]),
            along(words[2], share[0]),
            along(words[3], share[0]),
        ];
        let on_faces = [
            lerp(on_edges[0].0, on_edges[1].0, share[1]),
            lerp(on_edges[2].0, on_edges[3].0, share[1]),
        ];
        Sample {
            point,
            outside: each_axis!(|axis| (point[axis] - clamped[axis]) * field.cell[axis]),
            share,
            on_edges,
            on_faces,
            distance: if FLAT { on_faces[0] } else { lerp(on_faces[0], on_faces[1], share[2]) }
                * field.step,
        }
    }

    /// The four words of each lane's cell: one load a lane, then a transposition.
    #[inline(always)]
    fn gather(&self, starts: i32x8<S>) -> [i32x8<S>; 4] {
        let starts = starts.to_array();
        let (low, high) = (self.gather_four(&starts[..4]), self.gather_four(&starts[4..]));
        [
            low[0].combine(high[0]),
            low[1].combine(high[1]),
            low[2].combine(high[2]),
            low[3].combine(high[3]),
        ]
    }

    #[inline(always)]
    fn gather_four(&self, starts: &[i32]) -> [i32x4<S>; 4] {
        let (even_low, even_high) =
            self.cell_words(starts[0]).interleave(self.cell_words(starts[2]));
        let (odd_low, odd_high) = self.cell_words(starts[1]).interleave(self.cell_words(starts[3]));
        let ((first, second), (third, fourth)) =
            (even_low.interleave(odd_low), even_high.interleave(odd_high));
        [first, second, third, fourth]
    }

    #[inline(always)]
    fn cell_words(&self, start: i32) -> i32x4<S> {
        let start = start as u32 as usize;
        i32x4::from_slice(self.simd, &self.field.words[start..start + 4])
    }
}

impl<S: Simd> Sample<S> {
    /// The slope in x and y. The third entry is a filler, whose sums `sum_leaves` discards.
    #[inline(always)]
    fn slope_in_plane(&self) -> Triple<S> {
        let edges = &self.on_edges;
        [lerp(edges[0].1, edges[1].1, self.share[1]), edges[1].0 - edges[0].0, self.distance]
    }

    /// The distance's gradient, in units of `Field::step` per cell.
    #[inline(always)]
    fn slope(&self) -> Triple<S> {
        let (edges, [_, y, z]) = (&self.on_edges, self.share);
        [
            lerp(lerp(edges[0].1, edges[1].1, y), lerp(edges[2].1, edges[3].1, y), z),
            lerp(edges[1].0 - edges[0].0, edges[3].0 - edges[2].0, z),
            self.on_faces[1] - self.on_faces[0],
        ]
    }
}

/// The value part way between the two halves of a word, and their difference.
#[inline(always)]
fn along<S: Simd>(word: i32x8<S>, share: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let (from, to): (f32x8<S>, f32x8<S>) =
        (((word << 16) >> 16).to_float(), (word >> 16).to_float());
    ((to - from).mul_add(share, from), to - from)
}

#[inline(always)]
fn lerp<S: Simd>(from: f32x8<S>, to: f32x8<S>, share: f32x8<S>) -> f32x8<S> {
    (to - from).mul_add(share, from)
}
