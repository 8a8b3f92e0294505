//! Builds the levels of a full-retention octree, fitted to a solid's box.
//!
//! Every level is complete and keeps the signed distance at its cells' corners. A cell is white
//! where all eight are positive, black where all are negative, and grey otherwise.

use rayon::prelude::*;

use crate::geometry::grid::Grid;
use crate::geometry::{Solid, Vec3, band};

/// The levels that are kept. Coarser ones would never be read.
const LEVELS: usize = 3;
/// Even a thin solid is this many finest cells thick.
const LEAST_CELLS: f64 = 6.0;
/// No cell is flatter than this.
const LEAST_ASPECT: f64 = 1.0 / 16.0;
/// Finest cells between the clearance around the solid and the rim of the grid.
const RIM_CELLS: f64 = 1.5;
/// A clearance of more cells than this is smooth enough to be interpolated from the level above.
const SHARP_GAP_CELLS: f64 = 4.0;
/// Nodes this many cells from the surface are measured; the rest follow from the level above.
const BAND_CELLS: f64 = 1.2;
/// Away from the surface, the true distance is at least this share of the stored one.
const FAR_PRECISION: f64 = 0.93;
/// The x slices that one task fills.
const SLICES_PER_TASK: usize = 16;
/// The depth, in cells, given to a wall that is thinner than a cell.
const THIN_WALL_DEPTH: f32 = 0.3;

/// The levels, finest first.
pub(super) fn build(solid: &Solid, cell: f64, gap: f64) -> Vec<Grid> {
    let size = solid.surface.bounds().grown(gap).size();
    let cell = size.map(|length| (length / LEAST_CELLS).clamp(LEAST_ASPECT * cell, cell));
    let top_cell = cell * f64::from(1 << (LEVELS - 1));
    let top_cells = (size + cell * 2.0 * RIM_CELLS).component_div(&top_cell).map(f64::ceil);
    let origin = solid.surface.bounds().centre() - top_cells.component_mul(&top_cell) * 0.5;
    if solid.is_flat() {
        return quadtree(solid, origin, cell, top_cells);
    }
    let mut grids: Vec<Grid> = Vec::new();
    for depth in 0..LEVELS {
        let nodes = [0, 1, 2].map(|axis| ((top_cells[axis] as usize) << depth) + 1);
        let mut grid =
            Grid { origin, cell: top_cell / f64::from(1 << depth), nodes, distances: Vec::new() };
        let mut distances = vec![0.0; nodes.iter().product()];
        let filler = Filler { solid, grid: &grid, above: grids.last(), gap };
        let slice = grid.strides()[0];
        distances.par_chunks_mut(SLICES_PER_TASK * slice).enumerate().for_each(|(task, slices)| {
            let first_x = task * SLICES_PER_TASK;
            band::measure(&solid.surface, &grid, BAND_CELLS * grid.cell.max(), first_x, slices);
            (first_x..).zip(slices.chunks_mut(slice)).for_each(|(x, slice)| filler.fill(x, slice));
        });
        grid.distances = distances;
        grids.push(grid);
    }
    grids.reverse();
    grids.iter_mut().for_each(|grid| grid.keep_thin_walls(solid));
    grids
}

/// The levels of a flat solid, each with one layer of nodes. All are measured exactly.
fn quadtree(solid: &Solid, origin: Vec3, cell: Vec3, top_cells: Vec3) -> Vec<Grid> {
    let level = |level: usize| Grid {
        origin: Vec3::new(origin.x, origin.y, 0.0),
        cell: cell * f64::from(1 << level),
        nodes: [top_cells.x, top_cells.y, 0.0]
            .map(|cells| ((cells as usize) << (LEVELS - 1 - level)) + 1),
        distances: Vec::new(),
    };
    let mut grids: Vec<Grid> = (0..LEVELS).map(level).collect();
    let finest = &grids[0];
    let column = |x: usize| {
        let (mut hint, mut last) = (0, 0.0f64);
        (0..finest.nodes[1]).map(move |y| {
            let point = finest.position([x, y, 0]);
            let nearest = solid.surface.nearest(&point, hint);
            let is_inside = if y > 0 && last.abs() + nearest.distance > 1.001 * cell.y {
                last < 0.0
            } else {
                solid.is_material(&point)
            };
            (hint, last) =
                (nearest.face, if is_inside { -nearest.distance } else { nearest.distance });
            last as f32
        })
    };
    grids[0].distances = (0..finest.nodes[0]).into_par_iter().flat_map_iter(column).collect();
    for level in 1..LEVELS {
        let below = |index: usize| {
            grids[0].distances[grids[0].index(grids[level].node(index).map(|step| step << level))]
        };
        grids[level].distances = (0..grids[level].nodes.iter().product()).map(below).collect();
    }
    grids
}

impl Grid {
    /// A wall that passes between two outside nodes would vanish, so the nearer node goes inside.
    fn keep_thin_walls(&mut self, solid: &Solid) {
        let half_cell = 0.5 * self.cell.max() as f32;
        let sunk: Vec<(usize, f32)> = (0..self.distances.len())
            .into_par_iter()
            .filter(|&index| (0.0..=half_cell).contains(&self.distances[index]))
            .filter_map(|index| Some((index, self.thin_wall_depth(solid, index)?)))
            .collect();
        sunk.into_iter().for_each(|(index, depth)| self.distances[index] = -depth);
    }

    fn thin_wall_depth(&self, solid: &Solid, index: usize) -> Option<f32> {
        let (node, here) = (self.node(index), self.distances[index]);
        let steps =
            (0..3).flat_map(|axis| [(axis, node[axis].wrapping_sub(1)), (axis, node[axis] + 1)]);
        steps.filter(|&(axis, step)| step < self.nodes[axis]).find_map(|(axis, step)| {
            let mut next = node;
            next[axis] = step;
            let (there, length) = (self.distances[self.index(next)], self.cell[axis] as f32);
            if there < here || here + there > 1.001 * length {
                return None;
            }
            let ends = [node, next].map(|end| self.position(end));
            let is_flush = solid.closed && f64::from(here) < 1e-6 * self.cell[axis];
            if is_flush || !solid.surface.is_crossed_by(&ends) {
                return None;
            }
            // An edge that only clips a corner of the solid is no wall: the surface beside each
            // node must face away from the other node.
            let [first, second] = ends.map(|end| {
                solid
                    .surface
                    .nearest_where(&end, 1.01 * self.cell[axis], |_| true)
                    .map_or(Vec3::zeros(), |nearest| end - nearest.point)
            });
            let is_wall = first.dot(&second) <= -0.7 * first.norm() * second.norm();
            is_wall.then_some(THIN_WALL_DEPTH * length)
        })
    }
}

/// Gives the nodes of a level their signs, and their distances where the band has none.
struct Filler<'a> {
    solid: &'a Solid,
    grid: &'a Grid,
    above: Option<&'a Grid>,
    gap: f64,
}

/// What the level above says about a node.
struct Inherited {
    mean: f32,
    /// The signed distance of the parent that is farthest from the surface.
    farthest: f32,
}

impl Filler<'_> {
    /// `slice` comes in with the band's squared distances.
    fn fill(&self, x: usize, slice: &mut [f32]) {
        let [_, rows, columns] = self.grid.nodes;
        let cell = self.grid.cell;
        let (longest, gap) = (cell.max() as f32, self.gap as f32);
        let band = (BAND_CELLS * cell.max()) as f32;
        let gap_is_sharp = self.gap > 0.5 * cell.max() && self.gap < SHARP_GAP_CELLS * cell.max();
        // The distance from a node to its parents, by which of its steps are odd.
        let to_parents: [f32; 8] = std::array::from_fn(|odd| {
            Vec3::from_fn(|axis, _| cell[axis] * (odd >> axis & 1) as f64).norm() as f32
        });
        let mut hint = 0;
        for (y, z) in (0..rows).flat_map(|y| (0..columns).map(move |z| (y, z))) {
            let index = y * columns + z;
            let step = to_parents[(x & 1) | (y & 1) << 1 | (z & 1) << 2];
            let inherited = self.above.map(|above| Inherited::from(above, [x, y, z]));
            let point = || self.grid.position([x, y, z]);
            let mut measure = || {
                let nearest = self.solid.surface.roughly_nearest(&point(), hint, FAR_PRECISION);
                hint = nearest.face;
                (nearest.distance as f32, (FAR_PRECISION * nearest.distance) as f32)
            };
            // The distance to store, and a lower bound on the true one.
            let (stored, distance) = match &inherited {
                _ if slice[index] < 0.999 * band * band => {
                    (slice[index].sqrt(), slice[index].sqrt())
                }
                None => measure(),
                Some(known) => {
                    let estimate = known.mean.abs().max(known.farthest.abs() - step).max(band);
                    if gap_is_sharp && known.mean > 0.0 && (estimate - gap).abs() < longest {
                        measure()
                    } else if known.farthest.abs() > step + band {
                        slice[index] = estimate.copysign(known.farthest);
                        continue;
                    } else {
                        (estimate, band)
                    }
                }
            };
            // Two points are on one side of a closed surface if their distances span the way between them.
            let neighbours = [
                (z > 0).then(|| (slice[index - 1], cell.z as f32)),
                (y > 0).then(|| (slice[index - columns], cell.y as f32)),
                inherited.map(|known| (known.farthest, step)),
            ];
            let same_side = neighbours
                .into_iter()
                .flatten()
                .find(|(other, way)| other.abs() + distance > 1.001 * way);
            let inside = match same_side {
                Some((other, _)) if self.solid.closed => other < 0.0,
                _ => self.solid.is_material(&point()),
            };
            slice[index] = if inside { -stored } else { stored };
        }
    }
}

impl Inherited {
    fn from(above: &Grid, node: [usize; 3]) -> Self {
        let mut known = Self { mean: 0.0, farthest: 0.0 };
        let parents = |axis: usize| [node[axis] / 2, node[axis].div_ceil(2)];
        let (xs, ys, zs) = (parents(0), parents(1), parents(2));
        for x in xs {
            for y in ys {
                for z in zs {
                    let distance = above.distances[above.index([x, y, z])];
                    known.mean += distance / 8.0;

                    if distance.abs() > known.farthest.abs() {
                        known.farthest = distance;
                    }
                }
            }
        }
        known
    }
}
