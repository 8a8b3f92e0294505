//! The facts about a mesh that a user would want before trusting it.

use super::{Material, shells};
use crate::geometry::mesh::by_edge;
use crate::geometry::{Mesh, Pose, Vec3};

#[derive(Default)]
pub(crate) struct Survey {
    /// Edges with only one face.
    pub open_edges: usize,
    /// Edges with more than two faces.
    pub crowded_edges: usize,
    /// Faces wound against the solid that they bound.
    pub reversed_faces: usize,
    /// Separate pieces, not counting voids.
    pub shells: usize,
    pub voids: usize,
    /// Of the material alone. None for an open surface.
    pub volume: Option<f64>,
}

impl Survey {
    pub fn of(given: &Mesh) -> Self {
        let mut mesh = given.clone().moved(&Pose::at(-given.bounds().centre()));
        let uses = mesh.edge_uses();
        let open_edges = by_edge(&uses).filter(|edge| edge.len() == 1).count();
        let crowded_edges = by_edge(&uses).filter(|edge| edge.len() > 2).count();
        let mut shells = shells::from_edges(&mut mesh, uses);
        shells::wind_outwards(&mut mesh, &mut shells, Material::Wall);
        let voids = shells.iter().filter(|shell| shell.closed && shell.volume < 0.0).count();
        Self {
            open_edges,
            crowded_edges,
            reversed_faces: mesh
                .faces
                .iter()
                .zip(&given.faces)
                .filter(|(wound, given)| wound != given)
                .count(),
            shells: shells.len() - voids,
            voids,
            volume: (open_edges == 0)
                .then(|| shells.iter().map(|shell| sealed_volume(&mesh, shell)).sum()),
        }
    }
}

/// A wall inside a shell meets it in edges of three faces, and would add a cone to the sum. Seen
/// from the middle of those edges, that cone is flat.
fn sealed_volume(mesh: &Mesh, shell: &shells::Shell) -> f64 {
    if shell.closed {
        return shell.volume;
    }
    let own = Mesh::welded(shell.faces.iter().map(|&face| mesh.triangle(face)));
    let uses = own.edge_uses();
    let seam = by_edge(&uses)
        .filter(|edge| edge.len() % 2 == 1)
        .map(|edge| own.vertices[edge[0].ends[0] as usize]);
    let seam: Vec<Vec3> = seam.collect();
    let middle = seam.iter().sum::<Vec3>() / seam.len().max(1) as f64;
    own.triangles().map(|triangle| triangle.volume_from(&middle)).sum()
}
