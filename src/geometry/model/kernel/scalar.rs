//! The kernel's scalar twin: the same sums, one probe at a time, for tests and benchmarks.

use nalgebra::Vector3;

use super::simd::RIM;
use super::{Overlap, Pass, Posed, both_ways};
use crate::geometry::model::field::Field;
use crate::geometry::model::probe_tree::LANES;

type Point = Vector3<f32>;

/// With `cull` off it is brute force: every probe is looked up.
pub(crate) fn pair(a: Posed, b: Posed, resolution: usize, gap: f64, cull: bool) -> Overlap {
    both_ways(a, b, resolution, gap, |pass| {
        let mut overlap = Overlap::default();
        if cull {
            visit(pass, 0, 0, &mut overlap);
        } else {
            (0..pass.probes.leaves.len())
                .for_each(|leaf| visit(pass, pass.probes.tiers.len(), leaf, &mut overlap));
        }
        overlap
    })
}

fn visit(pass: &Pass, tier: usize, index: usize, overlap: &mut Overlap) {
    let field = pass.field;
    let bounds = pass.probes.tiers.get(tier);
    let packet = &bounds.unwrap_or(&pass.probes.leaves)[index];
    let (rotation, translation) =
        (pass.to_field.rotation.cast::<f32>(), pass.to_field.translation.cast::<f32>());
    for lane in (0..LANES).filter(|&lane| packet.radius[lane] >= 0.0) {
        let arm = rotation * Point::from(packet.centre.each_ref().map(|axis| axis[lane]));
        let (distance, slope, outside) = look_up(field, arm + translation);
        let (beyond, reach) = (outside.norm(), packet.radius[lane] + pass.gap);
        if bounds.is_some() {
            let least = if field.beyond > 0.0 && beyond > 0.0 {
                distance.hypot(beyond)
            } else {
                distance - beyond
            };
            if least < reach + field.error {
                visit(pass, tier + 1, index * LANES + lane, overlap);
            }
            continue;
        }
        let depth = reach - distance - field.beyond * beyond;
        if depth > 0.0 {
            let slope = slope.zip_map(&outside, |slope, out| {
                if out == 0.0 { slope } else { field.beyond * out / beyond }
            });
            let gradient = slope * (-2.0 * packet.weight[lane] * depth);
            overlap.sum += f64::from(packet.weight[lane] * depth * depth);
            overlap.depth = overlap.depth.max(f64::from(depth));
            overlap.by_shift += gradient.cast();
            overlap.by_spin += arm.cross(&gradient).cast();
        }
    }
}

/// The distance and its slope at the nearest point of the grid, and the way from there to `point`.
fn look_up(field: &Field, point: Point) -> (f32, Point, Point) {
    let cell = Point::from(field.cell);
    let on_grid = (point - Point::from(field.origin)).component_div(&cell);
    let clamped =
        on_grid.zip_map(&Point::from(field.cells), |at, cells| at.clamp(0.0, cells - RIM));
    let start = (clamped.x as i32 * field.strides[0]
        + clamped.y as i32 * field.strides[1]
        + clamped.z as i32 * 2) as usize;
    let share = clamped.map(|at| at - at as i32 as f32);
    let lerp = |from: f32, to: f32, share: f32| from + (to - from) * share;
    let edges = [0, 1, 2, 3]
        .map(|edge| field.words[start + edge])
        .map(|word| [f32::from(word as i16), (word >> 16) as f32]);
    let [a, b, c, d] = edges.map(|[from, to]| lerp(from, to, share.x));
    let rises = edges.map(|[from, to]| to - from);
    let (lower, upper) = (lerp(a, b, share.y), lerp(c, d, share.y));
    let slope = Point::new(
        lerp(lerp(rises[0], rises[1], share.y), lerp(rises[2], rises[3], share.y), share.z),
        lerp(b - a, d - c, share.z),
        upper - lower,
    );
    (
        lerp(lower, upper, share.z) * field.step,
        slope.component_div(&cell) * field.step,
        (on_grid - clamped).component_mul(&cell),
    )
}
