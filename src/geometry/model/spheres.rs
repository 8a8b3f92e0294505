//! A part as a few large inscribed spheres on its medial axis.

use super::probe_tree::Probe;
use crate::geometry::Solid;
use crate::geometry::grid::Grid;

const MOST_SPHERES: usize = 24;
/// The distance field has slope 1 except on the medial axis, where its ridges are.
const RIDGE_SLOPE: f64 = 0.75;
/// A sphere's centre keeps this many radii from each larger one's.
const SPACING_RADII: f64 = 1.6;
/// Spheres are shrunk so that a field's error does not make one seem to stick out of its part.
const SHRINK: f64 = 0.85;
/// A sphere's weight in the overlap cost, in squares of its radius.
const WEIGHT: f64 = 1.0;

/// Largest first.
pub(super) fn on_medial_axis(solid: &Solid, grid: &Grid) -> Vec<Probe> {
    let mut ridge: Vec<usize> =
        (0..grid.distances.len()).filter(|&index| is_on_ridge(grid, index)).collect();
    ridge.sort_by(|&a, &b| grid.distances[a].total_cmp(&grid.distances[b]));
    // In a thin part spheres would crowd into one corner; this spreads them over all of it.
    let least_spacing = (0.25 * solid.surface.area() / MOST_SPHERES as f64).sqrt();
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

fn is_on_ridge(grid: &Grid, index: usize) -> bool {
    if grid.distances[index] >= 0.0 {
        return false;
    }
    let (node, strides) = (grid.node(index), grid.strides());
    if (0..3).any(|axis| node[axis] == 0 || node[axis] + 1 == grid.nodes[axis]) {
        return false;
    }
    let slope = |axis: usize| {
        f64::from(grid.distances[index + strides[axis]] - grid.distances[index - strides[axis]])
            / (2.0 * grid.cell[axis])
    };
    (0..3).map(|axis| slope(axis).powi(2)).sum::<f64>() < RIDGE_SLOPE * RIDGE_SLOPE
}
