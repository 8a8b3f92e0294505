//! Closes what a mesher leaves open by accident: corners that were rounded apart, and pinholes.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::mesh::by_edge;
use super::{Aabb, Mesh, Triangle, Vec3};

/// As a share of the mesh's diagonal. It is well under the verdict's slack.
const WIDEST_CRACK: f64 = 2e-6;
/// The same for the widest hole that counts as a pinhole.
const WIDEST_PINHOLE: f64 = 5e-3;
/// With more open edges than this for each face, small loops are loose scraps and not holes.
const MOST_OPEN_SHARE: f64 = 0.02;

impl Mesh {
    /// Joins corners of open edges that all but coincide, and fills pinholes. Returns the
    /// number of places mended.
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
        let bounds = self.bounds();
        let width = WIDEST_CRACK * bounds.size().norm();
        let cell_of = |point: &Vec3, shift: f64| {
            [0, 1, 2]
                .map(|axis| (0.5 * (point[axis] - bounds.low[axis]) / width + shift).floor() as i32)
        };
        let mut kept: FxHashMap<[i32; 3], Vec<Vec3>> = FxHashMap::default();
        let mut moved = 0;
        for vertex in self.loose_vertices() {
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
        moved + self.fill_pinholes()
    }

    fn fill_pinholes(&mut self) -> usize {
        let (rims, widest) = (rims(self), WIDEST_PINHOLE * self.bounds().size().norm());
        let is_whole = rims.iter().map(Vec::len).sum::<usize>() as f64
            <= MOST_OPEN_SHARE * self.faces.len() as f64;
        // Faces that are only wound wrongly make loops too, but have no loose corners.
        let (loose, mut filled) = (self.loose_vertices(), 0);
        for rim in rims.iter().filter(|_| is_whole) {
            let corners: Vec<Vec3> =
                rim.iter().map(|&vertex| self.vertices[vertex as usize]).collect();
            if Aabb::around(corners.iter().copied()).size().norm() <= widest
                && rim.iter().all(|vertex| loose.binary_search(vertex).is_ok())
            {
                self.faces.extend(rim[1..].windows(2).map(|edge| [rim[0], edge[0], edge[1]]));
                filled += 1;
            }
        }
        filled
    }

    /// The ends of the edges that have one face, in order.
    fn loose_vertices(&self) -> Vec<u32> {
        let uses = self.edge_uses();
        let mut loose: Vec<u32> =
            by_edge(&uses).filter(|edge| edge.len() == 1).flat_map(|edge| edge[0].ends).collect();
        loose.sort_unstable();
        loose.dedup();
        loose
    }
}

/// The loops of edges that lack a face, each in the order that the missing faces would run.
pub(super) fn rims(mesh: &Mesh) -> Vec<Vec<u32>> {
    let mut onward: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for edge in by_edge(&mesh.edge_uses()) {
        let surplus: i32 = edge.iter().map(|used| if used.forward { 1 } else { -1 }).sum();
        let [low, high] = edge[0].ends;
        let (from, to) = if surplus > 0 { (high, low) } else { (low, high) };
        (0..surplus.abs()).for_each(|_| onward.entry(from).or_default().push(to));
    }
    let mut rims = Vec::new();
    for start in onward.keys().copied().collect::<Vec<_>>() {
        let mut path = vec![start];
        let mut place = BTreeMap::from([(start, 0)]);
        while let Some(next) = path.last().and_then(|last| onward.get_mut(last)?.pop()) {
            if let Some(&seen) = place.get(&next) {
                rims.push(path[seen..].to_vec());
                path.drain(seen + 1..).for_each(|vertex| _ = place.remove(&vertex));
            } else {
                place.insert(next, path.len());
                path.push(next);
            }
        }
    }
    rims
}
