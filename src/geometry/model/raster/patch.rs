//! Depths at the nodes of a lattice, for one model at one pose or for one no-fit table.

use super::RESOLUTION;
use crate::geometry::model::kernel::Posed;
use crate::geometry::{Aabb, Vec3};

/// The values that are read at a time. So many may be read past a row's end.
pub(super) const LANES: usize = 16;

/// In a model, a node's value grows by this much for each pitch of depth, up to the deepest.
const PER_PITCH: f32 = 6.0;
const DEEPEST: f32 = 15.0;
/// Nodes count from this many pitches outside a solid, so that a thin wall cannot pass between them.
const HALO: f32 = 0.35;
/// The true distance is at least this share of what a look-up gives.
const SURE_SHARE: f32 = 0.7;

pub(crate) type Node = [i32; 3];

/// The nearest to a point that is given in pitches.
#[inline(always)]
pub(crate) fn nearest_node(point: &Vec3) -> Node {
    // Far from zero, so that the cast rounds down.
    const BIAS: i32 = 1 << 24;
    [0, 1, 2].map(|axis| (point[axis] + (f64::from(BIAS) + 0.5)) as i32 - BIAS)
}

/// A box of nodes, both corners included.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub first: Node,
    pub last: Node,
}

impl Span {
    /// From the node nearest to one corner to that nearest to the other.
    pub fn of(bounds: &Aabb, pitch: f64) -> Self {
        let [first, last] = [bounds.low, bounds.high].map(|corner| nearest_node(&(corner / pitch)));
        Self { first, last }
    }

    #[inline(always)]
    pub fn counts(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| (self.last[axis] - self.first[axis] + 1).max(0) as usize)
    }

    /// Of a node, where rows run along x.
    #[inline(always)]
    pub(super) fn index(&self, node: Node) -> usize {
        let ([x, y, z], counts) =
            ([0, 1, 2].map(|axis| (node[axis] - self.first[axis]) as usize), self.counts());
        (z * counts[1] + y) * counts[0] + x
    }

    #[inline(always)]
    pub(super) fn moved(&self, by: Node) -> Self {
        let [first, last] =
            [self.first, self.last].map(|end| [0, 1, 2].map(|axis| end[axis] + by[axis]));
        Self { first, last }
    }

    #[inline(always)]
    pub(super) fn clipped(&self, other: &Self) -> Self {
        Self {
            first: [0, 1, 2].map(|axis| self.first[axis].max(other.first[axis])),
            last: [0, 1, 2].map(|axis| self.last[axis].min(other.last[axis])),
        }
    }

    /// The first node of each row.
    fn rows(self) -> impl Iterator<Item = Vec3> {
        let (first, last) = (self.first, self.last);
        (first[2]..=last[2]).flat_map(move |z| {
            (first[1]..=last[1]).map(move |y| Vec3::new(first[0].into(), y.into(), z.into()))
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Patch {
    pub(super) span: Span,
    pub(super) values: Vec<u8>,
}

impl Patch {
    /// `value` is given a node, in pitches.
    pub fn of(span: Span, value: impl Fn(Vec3) -> u8) -> Self {
        let nodes = span
            .rows()
            .flat_map(|start| (0..span.counts()[0]).map(move |x| start + Vec3::ith(0, x as f64)));
        Self { span, values: nodes.map(value).chain([0; LANES]).collect() }
    }

    /// Becomes how deep the nodes of a span lie in a model that others must keep `gap` from.
    /// Returns the work, in packets of the kernel.
    pub fn draw(&mut self, Posed { model, pose }: Posed, span: Span, pitch: f64, gap: f64) -> u64 {
        let (field, length, mut measured) = (model.field(RESOLUTION), span.counts()[0], 0);
        self.span = span;
        self.values.clear();
        self.values.resize(span.counts().iter().product::<usize>() + LANES, 0);
        let along = (pose.rotation.tr_mul(&Vec3::x()) * pitch).cast::<f32>();
        let (reach, per_length) = ((gap / pitch) as f32 + HALO, 1.0 / pitch as f32);

        for (start, row) in span.rows().zip(self.values.chunks_mut(length.max(1))) {
            let (start, mut x) =
                (pose.rotation.tr_mul(&(start * pitch - pose.translation)).cast::<f32>(), 0);
            while x < length {
                let (distance, _, outside) = field.look_up(start + along * x as f32);
                let depth = reach - (distance + field.beyond * outside.norm()) * per_length;
                row[x] = (depth * PER_PITCH + 0.5).min(DEEPEST) as u8;
                // No node that is nearer than the solid can be in it.
                x += 1 + (-SURE_SHARE * depth) as u16 as usize;
                measured += 1;
            }
        }
        measured
    }
}
