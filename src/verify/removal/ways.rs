//! The directions that a part is pulled in.

use crate::geometry::exact::{Placed, is_blocked};
use crate::geometry::{Aabb, Vec3, spread_directions};

/// Spread over the sphere, for a part that the usual ones do not free.
const FURTHER: usize = 96;
/// Two parts are tried in so many directions: those that lead most nearly apart.
const TRIED_FOR_A_PAIR: usize = 12;

/// Up first; then along the enclosure's axes, the part's own, and the diagonals.
pub(super) fn usual(placed: &Placed) -> impl Iterator<Item = Vec3> {
    let axes = (0..6).rev().map(Aabb::side_normal);
    let diagonals = (0..27)
        .map(|code| {
            Vec3::new(f64::from(code % 3 - 1), f64::from(code / 3 % 3 - 1), f64::from(1 - code / 9))
        })
        .filter(|way| way.norm() > 1.1);
    let own =
        axes.clone().map(|axis| placed.pose.rotation * axis).filter(|way| way.amax() < 1.0 - 1e-12);
    axes.chain(own).chain(diagonals).map(|way| way.normalize())
}

pub(super) fn further() -> impl Iterator<Item = Vec3> {
    spread_directions(FURTHER)
}

/// Compartments are emptied from the corner of +x, +y and the top, so these never lead into another.
pub(super) fn leads_to_corner(way: &Vec3) -> bool {
    way.min() >= 0.0
}

/// Whether two parts seem to hold each other, with nothing else around. They may overlap a little.
pub(crate) fn are_hooked(a: Placed, b: Placed, is_cornered: bool, slack: f64) -> bool {
    let apart = a.pose.translation - b.pose.translation;
    let mut ways = Vec::from_iter(
        usual(&a).chain(usual(&b).skip(6).filter(|way| !usual(&a).any(|own| own == *way))),
    );
    ways.retain(|way| !is_cornered || leads_to_corner(way) || leads_to_corner(&-way));
    ways.sort_by(|first, second| second.dot(&apart).total_cmp(&first.dot(&apart)));
    ways.iter().take(TRIED_FOR_A_PAIR).all(|way| is_blocked(a, b, way, slack))
}
