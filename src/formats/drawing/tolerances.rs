//! How finely a drawing is read, and how much is mended.

use super::{Allowance, limits};
use crate::error::{Flaw, Place};
use crate::geometry::outline::curve::{Chain, flatten, rough_bounds};
use crate::geometry::{Aabb, Vec3};

/// Chords stray from a curve by this share of its contour's diagonal. Twice that is still within
/// the verdict's slack.
pub(super) const CHORD_ERROR: f64 = 4e-6;
/// Past this many corners, small contours get coarser chords: to that share of the whole
/// drawing's diagonal, but never past this one of their own.
const AMPLE_CORNERS: usize = 60_000;
const COARSEST_ERROR: f64 = 4e-4;
/// Points this close, as a share of the drawing's diagonal, are the same.
const SAME: f64 = 1e-5;
/// The widest gap that is closed unless the user says otherwise, and its greatest share of the diagonal.
const GAP: f64 = 0.05;
const GAP_SHARE: f64 = 5e-4;
/// Loops and stubs of up to this many gaps are taken off.
const GAPS_IN_A_STUB: f64 = 20.0;
/// The corners and comparisons that one step of reading may go through.
pub(super) const WORK: usize = 30_000_000;

#[derive(Clone, Copy)]
pub(super) struct Tolerances {
    pub same: f64,
    pub gap: f64,
    pub stub: f64,
}

impl Tolerances {
    pub fn new(whole: &Aabb, gap: Option<f64>) -> Self {
        let (diagonal, same) = (whole.size().norm(), SAME * whole.size().norm());
        let gap = gap.unwrap_or(GAP.min(GAP_SHARE * diagonal)).max(same);
        Self { same, gap, stub: GAPS_IN_A_STUB * gap }
    }
}

/// The corners of each chain, and how far its chords may stray.
pub(super) fn flatten_all(chains: &[&Chain]) -> Result<Vec<(Vec<Vec3>, f64)>, Flaw> {
    let bounds: Vec<Aabb> = chains.iter().map(|chain| rough_bounds(*chain)).collect();
    let whole = Aabb::enclosing(bounds.iter().copied()).size().norm();
    let sized = || chains.iter().zip(bounds.iter().map(|own| own.size().norm()));
    let count =
        |chain: &Chain, error: f64| chain.iter().map(|curve| curve.chords(error)).sum::<usize>();
    let finest: usize = sized().map(|(chain, size)| count(chain, CHORD_ERROR * size)).sum();
    let coarsening = (finest as f64 / AMPLE_CORNERS as f64).powi(2).max(1.0);
    let mut allowance = Allowance(limits::OUTLINE_CORNERS);
    let one = |(chain, size): (&&Chain, f64)| {
        let error = (CHORD_ERROR * whole.min(coarsening * size)).min(COARSEST_ERROR * size);
        allowance.spend(count(chain, error), Place::File)?;
        Ok((flatten(chain, error), error))
    };
    sized().map(one).collect()
}
