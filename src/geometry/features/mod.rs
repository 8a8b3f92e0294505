//! The flat faces and round holes of a solid, found on its triangles alone.

mod flats;
mod holes;

use super::mesh::by_edge;
use super::{Solid, Vec3};
pub(crate) use flats::Flat;
pub(crate) use holes::Hole;

/// In the solid's own frame, the largest first.
pub(crate) struct Features {
    pub flats: Vec<Flat>,
    pub holes: Vec<Hole>,
}

/// A solid's faces, with their neighbours.
struct Skin<'a> {
    solid: &'a Solid,
    /// Zero for a triangle that is a line.
    normals: Vec<Vec3>,
    neighbours: Vec<Vec<usize>>,
}

impl Features {
    pub fn of(solid: &Solid) -> Self {
        let mesh = &solid.surface.mesh;
        let mut neighbours = vec![Vec::new(); mesh.faces.len()];
        for edge in by_edge(&mesh.edge_uses()) {
            if let [a, b] = edge {
                neighbours[a.face as usize].push(b.face as usize);
                neighbours[b.face as usize].push(a.face as usize);
            }
        }
        let normals =
            (0..mesh.faces.len()).map(|face| solid.face_normal(face).unwrap_or_default()).collect();
        let skin = Skin { solid, normals, neighbours };
        let (holes, mut flats) = (holes::find(&skin), flats::find(&skin));
        let mut is_bore = vec![false; mesh.faces.len()];
        holes.iter().flat_map(|hole| &hole.faces).for_each(|&face| is_bore[face] = true);
        flats.retain(|flat| !is_bore[flat.faces[0]]);
        Self { flats, holes }
    }
}

impl Skin<'_> {
    /// The faces that can be reached from one by steps that `admits` allows. It sees each face
    /// again until it has admitted it.
    fn grow(&self, seed: usize, mut admits: impl FnMut(usize, usize) -> bool) -> Vec<usize> {
        let (mut faces, mut known, mut next) =
            (vec![seed], rustc_hash::FxHashSet::from_iter([seed]), 0);
        while let Some(&face) = faces.get(next) {
            for &other in &self.neighbours[face] {
                if !known.contains(&other) && admits(face, other) {
                    known.insert(other);
                    faces.push(other);
                }
            }
            next += 1;
        }
        faces
    }

    fn area(&self, face: usize) -> f64 {
        self.solid.surface.mesh.triangle(face).area_vector().norm()
    }

    fn corners<'s>(&'s self, faces: &'s [usize]) -> impl Iterator<Item = Vec3> + Clone + 's {
        faces.iter().flat_map(|&face| self.solid.surface.mesh.triangle(face).0)
    }
}
