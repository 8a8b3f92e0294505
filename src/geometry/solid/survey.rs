//! The facts about a mesh that a user would want before trusting it.

use super::{Material, shells};
use crate::geometry::mesh::by_edge;
use crate::geometry::{Mesh, Pose};

pub(crate) struct Survey {
    /// Edges with an odd number of faces.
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
        let open_edges = by_edge(&uses).filter(|edge| !edge.len().is_multiple_of(2)).count();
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
            volume: (open_edges == 0).then(|| shells.iter().map(|shell| shell.volume).sum()),
        }
    }
}
