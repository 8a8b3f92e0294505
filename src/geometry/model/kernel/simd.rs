//! A pass of the kernel, eight probes at a time.
//!
//! Everything here is inlined into the function that `dispatch!` compiles for each instruction
//! set. That is also why closures and array adaptors are avoided: they would not be.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x4, i32x8, u32x8};

use super::{Overlap, Pass};
use crate::geometry::Vec3;
use crate::geometry::model::field::{FLOOR_ZERO, Field, RIM};
use crate::geometry::model::probe_tree::{LANES, Packet};

type Triple<S> = [f32x8<S>; 3];

/// A cell's floor is below the distance at nearly all of its points, so it needs only this share of
/// the margin for interpolation.
const FLOOR_ERROR: f32 = 0.5;

/// For each byte, which of its bits are set.
static SET_BITS: [[u32; LANES]; 256] = {
    let (mut table, mut byte) = ([[0; LANES]; 256], 0);
    while byte < table.len() {
        let (mut left, mut count) = (byte, 0);
        while left != 0 {
            table[byte][count] = left.trailing_zeros();
            (left, count) = (left & (left - 1), count + 1);
        }
        byte += 1;
    }
    table
};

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
    let room = pass.probes.leaves.len() * (LANES + 2) + 3 * LANES;
    if queue.len() < room {
        queue.resize(room, 0);
    }
    // Breadth first, so that no look-up waits for the one before it.
    let (mut start, mut end) = (0, 1);
    queue[0] = 0;
    let (tiers, error) = (&pass.probes.tiers, FLOOR_ERROR * pass.field.error);
    for depth in 0..=tiers.len() {
        let (packets, gap) = match tiers.get(depth) {
            Some(tier) => (tier, pass.gap + error),
            None => (&pass.probes.leaves, pass.gap),
        };
        // No address that is stored to here depends on a look-up, so the look-ups all run at once.
        for slot in &mut queue[start..end] {
            *slot = *slot << LANES | grid.near_lanes(&packets[*slot as usize], gap);
        }
        let mut next = end;
        for slot in start..end {
            let (index, near) = (queue[slot] >> LANES, queue[slot] as u8);
            let lanes = u32x8::load_array_ref(grid.simd, &SET_BITS[usize::from(near)]);
            (lanes + index * LANES as u32).store_slice(&mut queue[next..next + LANES]);
            next += near.count_ones() as usize;
        }
        *work += (end - start) as u64;
        (start, end) = (end, next);
        if start == end {
            return Overlap::default();
        }
    }
    *work += 2 * (end - start).div_ceil(LANES) as u64;
    grid.sum_probes(pass, &queue[start..end])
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

    /// A bit for each sphere that may be in contact. It has no branch on what it reads: one that is
    /// guessed wrong costs more than all the rest.
    #[inline(always)]
    fn near_lanes(&self, packet: &Packet, gap: f32) -> u32 {
        let field = self.field;
        let (point, clamped) = self.place(packet);
        let beyond =
            Self::square(&each_axis!(|axis| (point[axis] - clamped[axis]) * field.cell[axis]));
        let cell: [i32x8<S>; 3] = each_axis!(|axis| clamped[axis].to_int());
        let column = cell[0] * (field.strides[0] / 2) + cell[1] * (field.strides[1] / 2);
        let (cells, mut floors) =
            (if FLAT { column } else { column + cell[2] }.to_array(), [0; LANES]);
        for lane in 0..LANES {
            floors[lane] = i32::from(field.floors[cells[lane] as u32 as usize]);
        }
        let least = i32x8::load_array(self.simd, floors)
            .to_float::<f32x8<S>>()
            .mul_add(field.floor_step, -FLOOR_ZERO * field.floor_step);
        let reach = self.load(&packet.radius) + gap;
        let is_near = if field.beyond > 0.0 {
            let (least_outside, reach_outside) = (least.max(0.0), reach.max(0.0));
            least.simd_le(reach)
                & least_outside
                    .mul_add(least_outside, beyond)
                    .simd_le(reach_outside * reach_outside)
        } else {
            least.simd_le(reach + beyond.sqrt())
        };
        is_near.to_bitmask() as u32
    }

    #[inline(always)]
    fn sum_probes(&self, pass: &Pass, indices: &[u32]) -> Overlap {
        let field = self.field;
        let zero = f32x8::splat(self.simd, 0.0);
        let (mut sum, mut deepest, mut force, mut moment) = (zero, zero, [zero; 3], [zero; 3]);
        let slope_scale = each_axis!(|axis| field.step / field.cell[axis]);
        let origin = each_axis!(|axis| field.origin[axis] - pass.to_field.translation[axis] as f32);
        // The spheres are last, and tell soonest of a deep overlap.
        for indices in indices.rchunks(LANES) {
            let packet = &pass.probes.packet_of(indices);
            let sample = self.sample(packet);
            let beyond = Self::square(&sample.outside).sqrt();
            let depth = self.load(&packet.radius) + pass.gap
                - beyond.mul_add(field.beyond, sample.distance);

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

    /// Its points on the grid, and the nearest ones within it.
    #[inline(always)]
    fn place(&self, packet: &Packet) -> (Triple<S>, Triple<S>) {
        let [x, y, z] = each_axis!(|axis| self.load(&packet.centre[axis]));
        let point = each_axis!(|axis| {
            let row = &self.rows[axis];
            let rest =
                if FLAT { f32x8::splat(self.simd, row[3]) } else { z.mul_add(row[2], row[3]) };
            x.mul_add(row[0], y.mul_add(row[1], rest))
        });
        (point, each_axis!(|axis| point[axis].max(0.0).min(self.field.cells[axis] - RIM)))
    }

    #[inline(always)]
    fn sample(&self, packet: &Packet) -> Sample<S> {
        let (field, (point, clamped)) = (self.field, self.place(packet));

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
