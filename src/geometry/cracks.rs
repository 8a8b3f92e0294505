//! Closes hairline cracks: corners that were meant to be one, but were rounded differently.

use rustc_hash::FxHashMap;

use super::mesh::by_edge;
use super::{Mesh, Triangle, Vec3};

/// As a share of the mesh's diagonal. It is well under the verdict's slack.
const WIDEST_CRACK: f64 = 2e-6;

impl Mesh {
    /// Joins corners of open edges that all but coincide, and returns how many were moved.
    pub fn close_cracks(&mut self) -> usize {
        // Each edge adds a number when run one way and takes it off when run the other. A zero
        // sum shows that the mesh is closed without the cost of sorting its edges.
        let scrambled = |from: u32, to: u32| {
            (u64::from(from) << 32 | u64::from(to))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29)
                .wrapping_pow(3)
        };
        let edges = self.faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        if edges.fold(0u64, |sum, (from, to)| {
            sum.wrapping_add(scrambled(from, to)).wrapping_sub(scrambled(to, from))
        }) == 0
        {
            return 0;
        }
        let uses = self.edge_uses();
        let mut loose: Vec<u32> = by_edge(&uses)
            .filter(|edge| !edge.len().is_multiple_of(2))
            .flat_map(|edge| edge[0].ends)
            .collect();
        loose.sort_unstable();
        loose.dedup();
        let bounds = self.bounds();
        let width = WIDEST_CRACK * bounds.size().norm();
        let cell_of = |point: &Vec3, shift: f64| {
            [0, 1, 2]
                .map(|axis| (0.5 * (point[axis] - bounds.low[axis]) / width + shift).floor() as i32)
        };
        let mut kept: FxHashMap<[i32; 3], Vec<Vec3>> = FxHashMap::default();
        let mut moved = 0;
        for vertex in loose {
            let point = &mut self.vertices[vertex as usize];
            let [x, y, z] = cell_of(point, -0.5);
            let around = (0..8).filter_map(|corner| {
                kept.get(&[x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2)])
            });
            match around.flatten().copied().find(|other| (other - *point).norm() <= width) {
                Some(other) => (*point, moved) = (other, moved + 1),
                None => kept.entry(cell_of(point, 0.0)).or_default().push(*point),
            }
        }
        if moved > 0 {
            *self = Self::welded(self.triangles().collect::<Vec<Triangle>>());
        }
        moved
    }
}
