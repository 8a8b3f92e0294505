//! What is said of a file's stray pieces, and dropping them.
//!
//! A piece of a mesh is stray if it is among the smallest, which together have under 2% of the
//! area, and lies more than a quarter of the rest's diagonal beyond the rest's box. With `split`,
//! each body is judged alone. A STEP part that loses a piece this way counts as only a mesh in a
//! STEP export.

use super::CadFile;
use crate::geometry::{Mesh, Strays};
use crate::words::{counted, dimensions, point};

/// Pieces whose place a message gives.
const PLACES: usize = 3;

impl Strays {
    /// `1 stray piece at [700, 0, 0]`. Lengths are divided by `scale`, to be the file's own.
    fn in_words(&self, scale: f64) -> String {
        let places = self.pieces.iter().take(PLACES).map(|piece| point(piece.centre() / scale));
        format!(
            "{} at {}{}",
            counted(self.pieces.len(), "stray piece"),
            places.collect::<Vec<_>>().join(", "),
            if self.pieces.len() > PLACES { " and elsewhere" } else { "" }
        )
    }

    pub fn warning(&self, scale: f64) -> String {
        format!(
            "{}, far from the rest, which is {}; set `drop_strays = true` in the scene to keep only that",
            self.in_words(scale),
            dimensions(self.rest.size() / scale)
        )
    }
}

impl CadFile {
    /// Those of all bodies as one mesh. A drawing has none.
    pub fn strays(&self) -> Option<Strays> {
        let meshes = self.bodies.iter().filter(|body| body.region.is_none());
        Strays::of(&Mesh::welded(meshes.flat_map(|body| body.triangles.iter().copied())))
    }

    /// What to say of them, given the mesh as it was mended and scaled.
    pub fn stray_note(&self, mesh: &Mesh, scale: f64) -> Option<String> {
        if let Some(strays) = Strays::of(mesh) {
            return Some(strays.warning(scale));
        }
        if self.mended.is_empty() {
            return None;
        }
        // Mending takes the very smallest for pinholes, and closes them to nothing.
        let kept = mesh.bounds().scaled(1.0 / scale);
        let gone = |strays: &Strays| !strays.pieces.iter().any(|piece| kept.meets(piece));
        let strays = self.strays().filter(gone)?;
        Some(format!("{}, too small to keep", strays.in_words(1.0)))
    }

    /// Whether there were any. They are noted as mended.
    pub fn drop_strays(&mut self) -> bool {
        let Some(strays) = self.strays() else { return false };
        for body in &mut self.bodies {
            body.triangles.retain(|triangle| strays.rest.meets(&triangle.bounds()));
        }
        self.mended.push(format!("left out {}", strays.in_words(1.0)));
        true
    }
}
