//! Marks the voxels that the walls surround in at least one of the three planes of the grid.

use rayon::prelude::*;

use super::voxels::Kind;
use crate::geometry::grid::Grid;

/// Of a plane's eight directions, this many must meet a wall. The inner corner of an outer wall
/// has five.
const LEAST_HITS: u8 = 6;
/// Gaps in a wall up to this share of the housing's middle dimension stop a ray as the wall does.
const VENT_SHARE: f64 = 0.2;

/// Returns the voxels that lie in vents.
pub(super) fn mark(grid: &Grid, kinds: &mut [Kind]) -> Vec<bool> {
    let mut sizes = grid.nodes;
    sizes.sort_unstable();
    let vent = (VENT_SHARE * sizes[1] as f64) as usize;
    let walls: Vec<bool> = kinds.iter().map(|kind| *kind != Kind::Outside).collect();
    let (vents, spans) = (bridges(grid, &walls, vent), bridges(grid, &walls, usize::MAX));
    // A hole of any size has wall on both sides along two axes.
    let stops: Vec<bool> = (0..walls.len())
        .map(|index| walls[index] || vents[index] > 0 || spans[index] > 1)
        .collect();
    let planes: Vec<Vec<u8>> =
        (0..3).into_par_iter().map(|axis| hits_in_plane(grid, &stops, axis)).collect();
    for (index, kind) in kinds.iter_mut().enumerate() {
        if *kind == Kind::Outside && planes.iter().any(|hits| hits[index] >= LEAST_HITS) {
            *kind = Kind::Enclosed;
        }
    }
    vents.iter().map(|axes| *axes > 0).collect()
}

/// For each voxel, the number of axes along which it is in a gap of the set, `longest` at most.
fn bridges(grid: &Grid, set: &[bool], longest: usize) -> Vec<u8> {
    let mut axes = vec![0; set.len()];
    for (axis, stride) in grid.strides().into_iter().enumerate() {
        for start in
            (0..set.len()).filter(|&index| set[index] && set.get(index + stride) == Some(&false))
        {
            let left = grid.nodes[axis] - 1 - grid.node(start)[axis];
            if let Some(end) = (1..=left.min(longest)).find(|step| set[start + step * stride]) {
                (1..end).for_each(|step| axes[start + step * stride] += 1);
            }
        }
    }
    axes
}

/// For each voxel, how many of the eight rays square to `axis` meet the set.
fn hits_in_plane(grid: &Grid, set: &[bool], axis: usize) -> Vec<u8> {
    let mut counts = vec![0; set.len()];
    let mut hit = vec![false; set.len()];
    for offset in super::voxels::offsets(1).filter(|offset| offset[axis] == 0 && *offset != [0; 3])
    {
        // A ray hits if the next voxel along it is solid or its own ray hits, so that one goes first.
        let in_order = |axis: usize| {
            let count = grid.nodes[axis];
            (0..count).map(move |step| if offset[axis] > 0 { count - 1 - step } else { step })
        };
        for x in in_order(0) {
            for y in in_order(1) {
                for z in in_order(2) {
                    let index = grid.index([x, y, z]);
                    hit[index] =
                        grid.beside([x, y, z], offset).is_some_and(|next| set[next] || hit[next]);
                    counts[index] += u8::from(hit[index]);
                }
            }
        }
    }
    counts
}
