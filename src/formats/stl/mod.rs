//! STL, binary and ASCII. Stored normals are never read: the order of the corners says the same.
//!
//! **STL.** Normals and colours are ignored. ASCII files may use any letter case, encoding and line
//! ending. A wrong count in a binary file is mended when the triangles present are plainly the
//! whole model, and so is a missing `endsolid` after a closed surface. Padding or text after the
//! last triangle is skipped. A file that is cut short or garbled is refused, by line or byte. Stray
//! words after `endloop` or `endfacet` are skipped.

mod ascii;
mod binary;

use std::io::{self, Write};

use super::{CadFile, text};
use crate::error::Flaw;
use crate::geometry::{Mesh, Triangle, Vec3};
use binary::{HEADER_BYTES, RECORD_BYTES, stated_count};

pub(super) fn parse(bytes: &[u8]) -> Result<CadFile, Flaw> {
    if !is_text(bytes) {
        return binary::parse(bytes);
    }
    let text = text::decode(bytes);
    let mut file = ascii::parse(&text.content)?;
    file.mended.extend(text.legacy_note());
    Ok(file)
}

/// Binary. The triangles are gone through twice and never all held at once.
pub(crate) fn write(
    mut out: &mut dyn Write,
    mut triangles: impl Iterator<Item = Triangle> + Clone,
) -> io::Result<()> {
    let count = u32::try_from(triangles.clone().count())
        .map_err(|_| io::Error::other("too many triangles for an STL file"))?;
    let vector = |vector: Vec3| stl_io::Vector::new(vector.cast::<f32>().into());
    let facets = (0..count).map(|_| triangles.next().unwrap_or(Triangle(Default::default()))).map(
        |triangle| stl_io::Triangle {
            normal: vector(triangle.normal().unwrap_or_default()),
            vertices: triangle.0.map(vector),
        },
    );
    stl_io::write_stl(&mut out, facets)
}

/// Whether a surface lacks nothing. Any scrap of a two-sided one is closed as it stands.
fn is_whole(mut mesh: Mesh) -> bool {
    mesh.drop_doubles();
    mesh.is_closed()
}

/// The word `solid` proves nothing, since many binary headers begin with it too.
fn is_text(bytes: &[u8]) -> bool {
    if stated_count(bytes).is_some_and(|count| {
        (bytes.len() - HEADER_BYTES) as u64 == count as u64 * RECORD_BYTES as u64
    }) {
        return false;
    }
    let start = text::decode(&bytes[..bytes.len().min(1024)]).content;
    let is_padded = bytes.len() >= HEADER_BYTES
        && start.len() < HEADER_BYTES
        && !start.contains('\n')
        && bytes.last() == Some(&0);
    let has_keywords =
        ["facet", "vertex"].iter().all(|keyword| start.to_ascii_lowercase().contains(keyword));
    has_keywords
        || !is_padded
            && !start.contains(|letter: char| letter.is_ascii_control() && !letter.is_whitespace())
}
