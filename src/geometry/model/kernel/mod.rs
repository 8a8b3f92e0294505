//! The overlap kernel: one model's probes are looked up in the other's octree, then the reverse.
//!
//! A pass descends the tree of probes, and reads one level of the octree throughout. A look-up costs
//! the same at every level, and a coarser one proves less, so descending the octree too is slower.
//!
//! A part is tested at probes on its corners, sharp edges and faces, and at up to 24 inscribed
//! spheres on its medial axis. Five resolutions pair a probe spacing with an octree level. The
//! probes are bundled in eights under bounding spheres, and the kernel takes one bundle a step,
//! with the SIMD instructions that the CPU has. It sifts them by one byte a cell, the least
//! distance there, with no branch on what it reads. Only the probes that are left are interpolated.
//!
//! A query reads one level of the octree, and the hierarchy that it descends is that of the probes:
//! a bounding sphere that is clear rules out all probes under it. The paper descends the octree
//! itself. Four ways to do so were timed: a coarser level for each higher tier of probes, the same
//! for the upper tiers only, the coarsest level before each fine look-up, and the coarsest once for
//! the pair. Each gave the same sums and was slower, because a stored distance already proves as
//! wide a region clear as a coarse cell would, and a coarse level's error opens more bundles. The
//! coarse levels serve the hot phases and the sampling of poses.

pub(crate) mod scalar;
mod simd;

use fearless_simd::{Level, dispatch};

use super::Model;
use super::field::Field;
use super::probe_tree::ProbeTree;
use crate::geometry::{Pose, Vec3};

/// How much a model overlaps something.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overlap {
    /// The sum over the probes of area times squared depth.
    pub sum: f64,
    /// The deepest probe's depth.
    pub depth: f64,
    /// The gradient of `sum` for a shift of the first model.
    pub by_shift: Vec3,
    /// The gradient of `sum` for a turn of the first model about its own origin.
    pub by_spin: Vec3,
}

/// A model at a pose.
#[derive(Clone, Copy)]
pub(crate) struct Posed<'a> {
    pub model: &'a Model,
    pub pose: &'a Pose,
}

/// One direction of a pair: probes against a field.
pub(crate) struct Pass<'a> {
    probes: &'a ProbeTree,
    field: &'a Field,
    /// Takes the probes' frame to the field's.
    to_field: Pose,
    gap: f32,
    /// It may stop once its sum is past this.
    enough: f32,
}

/// The instruction set of this CPU, and room for walking trees.
#[derive(Clone)]
pub(crate) struct Kernel {
    level: Level,
    is_scalar: bool,
    queue: Vec<u32>,
    /// Packets looked up so far: a measure of time that repeats from run to run.
    pub work: u64,
}

/// The packets that could be looked up in the time that setting up a pair takes.
const PAIR_WORK: u64 = 6;
/// How many extreme points are tested against a wall in the time of one packet.
const WALL_POINTS_PER_WORK: usize = 12;

impl Kernel {
    pub fn new() -> Self {
        Self { level: Level::new(), is_scalar: false, queue: Vec::new(), work: 0 }
    }

    /// Switches to the scalar twin, so that a benchmark can measure what SIMD gains.
    pub fn scalar_if(self, is_scalar: bool) -> Self {
        Self { is_scalar, ..self }
    }

    /// With only the instructions that every CPU of this kind has.
    #[cfg(test)]
    pub fn baseline() -> Self {
        Self { level: Level::baseline(), ..Self::new() }
    }

    /// The overlap of two models that must keep `gap` apart.
    pub fn pair(&mut self, a: Posed, b: Posed, resolution: usize, gap: f64) -> Overlap {
        self.pair_until(a, b, resolution, gap, f64::INFINITY)
    }

    /// The same, or any overlap whose sum is past `enough` if the true one is.
    pub fn pair_until(
        &mut self,
        a: Posed,
        b: Posed,
        resolution: usize,
        gap: f64,
        enough: f64,
    ) -> Overlap {
        self.work += PAIR_WORK;
        if self.is_scalar {
            self.work += 4 * PAIR_WORK;
            return scalar::pair(a, b, resolution, gap, true);
        }
        both_ways(
            a,
            b,
            resolution,
            gap,
            enough,
            |pass| dispatch!(self.level, simd => simd::run(simd, pass, &mut self.queue, &mut self.work)),
        )
    }

    /// How far a model reaches past the plane `outward · point = offset`.
    pub fn wall(&mut self, body: Posed, outward: &Vec3, offset: f64) -> Overlap {
        let direction = body.pose.rotation.tr_mul(outward);
        let wall = offset - outward.dot(&body.pose.translation);
        if body.model.bounds.reach(&direction) <= wall {
            return Overlap::default();
        }
        let points = &body.model.extremes;
        self.work += points.len().div_ceil(WALL_POINTS_PER_WORK) as u64;
        let (mut overlap, mut total, mut moment) = (Overlap::default(), 0.0, Vec3::zeros());
        for point in points {
            let depth = point.dot(&direction) - wall;
            if depth > 0.0 {
                overlap.sum += depth * depth;
                overlap.depth = overlap.depth.max(depth);
                total += depth;
                moment += point * depth;
            }
        }
        let weight = body.model.area / points.len() as f64;
        overlap.sum *= weight;
        overlap.by_shift = outward * (2.0 * weight * total);
        overlap.by_spin = (body.pose.rotation * moment).cross(outward) * (2.0 * weight);
        overlap
    }
}

/// `run` gives a pass's gradients in the field's frame, for a turn about the probes' origin.
fn both_ways(
    a: Posed,
    b: Posed,
    resolution: usize,
    gap: f64,
    enough: f64,
    mut run: impl FnMut(&Pass) -> Overlap,
) -> Overlap {
    let mut pass = |from: Posed, onto: Posed, to_field: Pose, enough: f64| {
        run(&Pass {
            probes: &from.model.probes[resolution],
            field: onto.model.field(resolution),
            to_field,
            gap: gap as f32,
            enough: enough as f32,
        })
    };
    let to_b = a.pose.relative_to(b.pose);
    let there = pass(a, b, to_b, enough);
    let back = if there.sum > enough {
        Overlap::default()
    } else {
        pass(b, a, to_b.inverse(), enough - there.sum)
    };
    if there.sum + back.sum == 0.0 {
        return Overlap::default();
    }
    let back_shift = a.pose.rotation * back.by_shift;
    let arm = b.pose.translation - a.pose.translation;
    Overlap {
        sum: there.sum + back.sum,
        depth: there.depth.max(back.depth),
        by_shift: b.pose.rotation * there.by_shift - back_shift,
        by_spin: b.pose.rotation * there.by_spin
            - a.pose.rotation * back.by_spin
            - arm.cross(&back_shift),
    }
}
