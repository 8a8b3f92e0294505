//! A coarser mesh for display, by Rossignac and Borrel's clustering of vertices.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mesh, Vec3};

/// A smooth surface has about this many triangles for each square cell of its area.
const FACES_PER_CELL: f64 = 2.0;
/// The first cell is this share of the one that such a surface would need, since flat faces need none.
const FIRST_SHARE: f64 = 0.7;
const LEAST_GROWTH: f64 = 1.15;

impl Mesh {
    /// With no more than so many faces. Thin walls may become sheets.
    pub fn simplified(&self, most_faces: usize) -> Self {
        let area: f64 = self.triangles().map(|triangle| triangle.area_vector().norm()).sum();
        let cell = FIRST_SHARE * (FACES_PER_CELL * area / most_faces as f64).sqrt();
        let mut cell = cell.max(1e-6 * self.bounds().size().max());
        loop {
            let coarse = self.clustered(cell);
            if coarse.faces.len() <= most_faces {
                return coarse;
            }
            cell *= (coarse.faces.len() as f64 / most_faces as f64).sqrt().max(LEAST_GROWTH);
        }
    }

    fn clustered(&self, cell: f64) -> Self {
        let (low, mut numbers, mut sums) =
            (self.bounds().low, FxHashMap::default(), Vec::<(Vec3, f64)>::new());
        let cluster = |vertex: &Vec3| {
            let number =
                *numbers.entry(((vertex - low) / cell).map(|at| at as u32)).or_insert(sums.len());
            sums.resize(sums.len().max(number + 1), Default::default());
            sums[number] = (sums[number].0 + vertex, sums[number].1 + 1.0);
            number as u32
        };
        let (clusters, mut known): (Vec<u32>, _) =
            (self.vertices.iter().map(cluster).collect(), FxHashSet::default());
        let faces =
            self.faces.iter().map(|face| face.map(|corner| clusters[corner as usize])).filter(
                |face| {
                    let mut sorted = *face;
                    sorted.sort_unstable();
                    sorted[0] != sorted[1] && sorted[1] != sorted[2] && known.insert(sorted)
                },
            );
        let all = Self {
            faces: faces.collect(),
            vertices: sums.iter().map(|(sum, count)| sum / *count).collect(),
        };
        all.only(0..all.faces.len())
    }
}

#[test]
fn a_simplified_mesh_keeps_to_its_limit_and_its_size() {
    let (can, most) = (super::primitives::cylinder(20.0, 50.0), 150);
    let coarse = can.simplified(most);
    assert!((most / 5..=most).contains(&coarse.faces.len()), "{}", coarse.faces.len());
    assert!((coarse.bounds().size() - can.bounds().size()).amax() < 2.0);
}
