//! Input past these limits is refused. `docs/limits.md` lists them for users.

use crate::error::{Flaw, Place};

pub(crate) const MESH_FILE_BYTES: u64 = 2 << 30;
pub(crate) const TEXT_FILE_BYTES: u64 = 64 << 20;
pub(crate) const TRIANGLES: usize = 20_000_000;
pub(crate) const POLYGON_CORNERS: usize = 10_000;
/// In one flat shape or drawing, with its curves made straight.
pub(crate) const OUTLINE_CORNERS: usize = 1_000_000;
pub(crate) const CONTOURS: usize = 12_000;
pub(crate) const UNPACKED_BYTES: u64 = 2 << 30;
/// The longest tag or run of text in a 3MF model.
pub(crate) const XML_TOKEN_BYTES: u64 = 16 << 20;
/// Assemblies within assemblies.
pub(crate) const NESTING: usize = 64;
/// Placed components in one file.
pub(crate) const COMPONENTS: usize = 200_000;
/// Frames in a trace, and those times the scene's parts.
pub(crate) const TRACE_FRAMES: usize = 10_000;
pub(crate) const TRACE_POSES: usize = 4_000_000;
/// The greatest coordinate or length, in any unit.
pub(crate) const LENGTH: f64 = 1e12;

pub(super) fn too_many_triangles(place: Place) -> Flaw {
    Flaw::new(place, format!("holds more than the limit of {} triangles", TRIANGLES))
}
