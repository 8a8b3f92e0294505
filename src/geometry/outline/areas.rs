//! Unions, differences and triangles of areas.

use i_overlay::core::fill_rule::FillRule;
pub(crate) use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};
use i_triangle::float::triangulatable::Triangulatable;

use super::{Ring, signed_area};
use crate::geometry::{Aabb, Triangle, Vec3};

/// Rings that do not cross, with the material to their left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area {
    pub rings: Vec<Ring>,
}

fn flat(rings: &[Ring]) -> Vec<Vec<[f64; 2]>> {
    rings.iter().map(|ring| ring.iter().map(|corner| corner.xy().into()).collect()).collect()
}

fn overlay(first: &[Ring], second: &[Ring], rule: OverlayRule, fill: FillRule) -> Area {
    // Corners on a straight line stay, so that each edge still lies on one drawn curve.
    let mut options = OverlayOptions::<f64, i64>::default();
    (options.preserve_input_collinear, options.preserve_output_collinear) = (true, true);
    let shapes = FloatOverlay::from_subj_and_clip_custom(
        &flat(first),
        &flat(second),
        options,
        Solver::default(),
    )
    .overlay(rule, fill);
    let ring = |ring: Vec<[f64; 2]>| ring.into_iter().map(|[x, y]| Vec3::new(x, y, 0.0)).collect();
    Area { rings: shapes.into_iter().flatten().map(ring).collect() }
}

impl Area {
    /// What paint covers in rings that may cross, by the even-odd rule or the nonzero rule.
    pub fn filled(rings: &[Ring], is_even_odd: bool) -> Self {
        let fill = if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        overlay(rings, &[], OverlayRule::Subject, fill)
    }

    /// `other` may be the rings of several areas that overlap.
    pub fn combined(&self, rule: OverlayRule, other: &[Ring]) -> Self {
        overlay(&self.rings, other, rule, FillRule::NonZero)
    }

    pub fn size(&self) -> f64 {
        self.rings.iter().map(|ring| signed_area(ring)).sum()
    }

    pub fn corners(&self) -> usize {
        self.rings.iter().map(Vec::len).sum()
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::around(self.rings.iter().flatten().copied())
    }
}

/// By a sweep, whose time hardly grows with the number of holes.
pub(super) fn swept_triangles(rings: &[Ring]) -> Vec<Triangle> {
    let made = flat(rings).as_slice().triangulate_as::<i64>().to_triangulation::<u32>();
    let corner =
        |index: u32| Vec3::new(made.points[index as usize][0], made.points[index as usize][1], 0.0);
    made.indices
        .chunks_exact(3)
        .map(|face| Triangle([face[0], face[1], face[2]].map(corner)))
        .collect()
}
