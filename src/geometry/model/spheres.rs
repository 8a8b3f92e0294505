//! A part as inscribed spheres on its medial axis; circles, if it is flat.

use super::probe_tree::Probe;
use crate::geometry::grid::Grid;
use crate::geometry::{Solid, Vec3};

const MOST_SPHERES: usize = 24;
/// The distance field has slope 1 except on the medial axis, where its ridges are.
const RIDGE_SLOPE: f64 = 0.75;
/// A sphere's centre keeps this many radii from each larger one's.
const SPACING_RADII: f64 = 1.6;
/// Spheres are shrunk so that a field's error does not make one seem to stick out of its part.
const SHRINK: f64 = 0.85;
/// A sphere's weight in the overlap cost, in squares of its radius.
const WEIGHT: f64 = 1.0;

/// The most spheres of the set that covers a part.
pub(super) const MOST_COVERING: usize = 48;
/// That set also follows the blunter ridges that lead to obtuse edges.
const BLUNT_RIDGE_SLOPE: f64 = 0.92;
/// Each of its spheres sticks out of every larger one by this share of its radius, and a margin.
const PROTRUDING_SHARE: f64 = 0.4;

/// A few large ones, as probes; and many that all but cover the part. Both come largest first.
pub(super) fn on_medial_axis(solid: &Solid, grid: &Grid, area: f64) -> [Vec<Probe>; 2] {
    let slopes = (0..grid.distances.len()).filter_map(|index| Some((index, slope(grid, index)?)));
    let mut ridge: Vec<(usize, f64)> =
        slopes.filter(|(_, slope)| *slope < BLUNT_RIDGE_SLOPE).collect();
    ridge.sort_by(|a, b| grid.distances[a.0].total_cmp(&grid.distances[b.0]));
    let sharp = ridge.iter().filter(|(_, slope)| *slope < RIDGE_SLOPE).map(|(index, _)| *index);
    [few(solid, grid, sharp, area), covering(solid, grid, &ridge)]
}

/// Raises the margin until the spheres are few enough.
fn covering(solid: &Solid, grid: &Grid, ridge: &[(usize, f64)]) -> Vec<Probe> {
    let with_margin = |margin: f64| {
        let mut chosen: Vec<(Vec3, f64)> = Vec::new();
        for (centre, radius) in ridge.iter().map(|(index, _)| {
            (grid.position(grid.node(*index)), -f64::from(grid.distances[*index]))
        }) {
            let protrudes = |(other, larger): &(Vec3, f64)| {
                (other - centre).norm_squared()
                    > (larger - (1.0 - PROTRUDING_SHARE) * radius + margin).powi(2)
            };
            if chosen.iter().rev().all(protrudes) {
                chosen.push((centre, radius));
            }
            if chosen.len() > MOST_COVERING {
                return None;
            }
        }
        Some(chosen)
    };
    let chosen = std::iter::successors(Some(2.0 * grid.cell.max()), |margin| Some(1.4 * margin))
        .find_map(with_margin);
    let centres = chosen
        .into_iter()
        .flatten()
        .map(|(centre, _)| centre)
        .filter(|centre| solid.is_material(centre));
    centres
        .map(|centre| Probe {
            centre,
            radius: solid.surface.nearest(&centre, 0).distance,
            weight: 1.0,
        })
        .collect()
}

fn few(solid: &Solid, grid: &Grid, ridge: impl Iterator<Item = usize>, area: f64) -> Vec<Probe> {
    // In a thin part spheres would crowd into one corner; this spreads them over all of it.
    let least_spacing = (0.25 * area / MOST_SPHERES as f64).sqrt();
    let mut spheres: Vec<Probe> = Vec::new();
    for index in ridge {
        let centre = grid.position(grid.node(index));
        let is_clear = |sphere: &Probe| {
            (sphere.centre - centre).norm() > least_spacing.max(SPACING_RADII * sphere.radius)
        };
        if spheres.iter().all(is_clear) && solid.is_material(&centre) {
            let radius = SHRINK * solid.surface.nearest(&centre, 0).distance;
            spheres.push(Probe { centre, radius, weight: WEIGHT * radius * radius });
            if spheres.len() == MOST_SPHERES {
                break;
            }
        }
    }
    spheres
}

/// None outside the material.
fn slope(grid: &Grid, index: usize) -> Option<f64> {
    if grid.distances[index] >= 0.0 {
        return None;
    }
    let (node, strides) = (grid.node(index), grid.strides());
    let square = |axis: usize| {
        let rise = || grid.distances[index + strides[axis]] - grid.distances[index - strides[axis]];
        (node[axis] > 0 && node[axis] + 1 < grid.nodes[axis])
            .then(|| (f64::from(rise()) / (2.0 * grid.cell[axis])).powi(2))
    };
    (0..3).filter(|&axis| grid.nodes[axis] > 1).map(square).sum::<Option<f64>>().map(f64::sqrt)
}
