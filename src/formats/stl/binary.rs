//! Binary STL: an 84-byte header that ends in a count, then 50 bytes a triangle.

use super::is_whole;
use crate::error::{Flaw, Place};
use crate::formats::limits::{self, too_many_triangles};
use crate::formats::{Body, CadFile, memory, text};
use crate::geometry::{Aabb, Mesh, Triangle, Vec3};
use crate::words::counted;

pub(super) const HEADER_BYTES: usize = 84;
pub(super) const RECORD_BYTES: usize = 50;

pub(super) fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(bytes.get(HEADER_BYTES - 4..HEADER_BYTES)?.try_into().ok()?) as usize)
}

pub(super) fn parse(bytes: &[u8]) -> Result<CadFile, Flaw> {
    let stated = stated_count(bytes)
        .ok_or(Flaw::new(Place::Byte(bytes.len()), "ends inside the 84-byte header"))?;
    let records = &bytes[HEADER_BYTES..];
    let (held, spare) = (records.len() / RECORD_BYTES, records.len() % RECORD_BYTES);
    if stated.min(held) > limits::TRIANGLES || (spare == 0 && held > limits::TRIANGLES) {
        return Err(too_many_triangles(Place::Byte(HEADER_BYTES - 4)));
    }
    let record = |index: usize| {
        let start = index * RECORD_BYTES + 12;
        let floats = records[start..start + 36].as_chunks::<4>().0;
        let mut corners = [Vec3::zeros(); 3];
        for (slot, float) in floats.iter().enumerate() {
            corners[slot / 3][slot % 3] =
                text::check_coordinate(f64::from(f32::from_le_bytes(*float))).map_err(|cause| {
                    Flaw::new(
                        Place::Byte(HEADER_BYTES + start + 4 * slot),
                        format!("triangle {}: {cause}", index + 1),
                    )
                })?;
        }
        Ok(Triangle(corners))
    };
    memory::check_to_read(held.min(limits::TRIANGLES))?;
    let mut triangles = Vec::with_capacity(stated.min(held));
    for index in 0..stated.min(held) {
        triangles.push(record(index)?);
    }
    let mut mended = Vec::new();
    if stated > held {
        // A file cut between two records looks the same, unless what it holds is a whole surface.
        if spare != 0 || held == 0 || !is_whole(Mesh::welded(triangles.iter().copied())) {
            let cause = format!(
                "is cut short: its header promises {}, and it ends after {held}",
                counted(stated, "triangle")
            );
            return Err(Flaw::new(Place::Byte(bytes.len()), cause));
        }
        mended.push(format!(
            "the header promises {stated} triangles, but the {held} present form a closed surface"
        ));
    } else if stated < held || spare > 0 {
        let extra: Option<Vec<Triangle>> = (stated..held).map(|index| record(index).ok()).collect();
        let end = HEADER_BYTES + stated * RECORD_BYTES;
        match extra.filter(|extra| continues(&triangles, extra)) {
            Some(extra)
                if spare == 0
                    || is_whole(Mesh::welded(triangles.iter().chain(&extra).copied())) =>
            {
                mended.push(format!(
                    "the header says {}, but the file holds {held}; all were read",
                    counted(stated, "triangle")
                ));
                triangles.extend(extra);
            }
            Some(_) => {
                return Err(Flaw::new(
                    Place::Byte(bytes.len()),
                    "has a wrong triangle count, and ends inside a triangle",
                ));
            }
            None if stated > 0 && holds_no_geometry(&bytes[end..]) => {
                mended.push(format!(
                    "{} after the last triangle were ignored",
                    counted(bytes.len() - end, "byte")
                ));
            }
            None if stated == 0 && holds_no_geometry(&bytes[end..]) => {}
            None => {
                return Err(Flaw::new(
                    Place::Byte(end),
                    "is garbled: what follows the last triangle is neither triangles nor padding",
                ));
            }
        }
    }
    Ok(CadFile {
        bodies: vec![Body { name: String::new(), triangles, region: None }],
        mended,
        ..CadFile::default()
    })
}

/// Whether records past the stated count are triangles of the same model, not padding or text.
fn continues(counted: &[Triangle], extra: &[Triangle]) -> bool {
    const FARTHEST_SIZES: f64 = 1000.0;
    let bounds = |triangles: &[Triangle]| Aabb::enclosing(triangles.iter().map(Triangle::bounds));
    let (known, added) = (bounds(counted), bounds(extra));
    extra.iter().any(|triangle| triangle.normal().is_some())
        && (counted.is_empty() || known.grown(FARTHEST_SIZES * known.size().norm()).holds(&added))
}

/// Too short for a triangle, one repeated byte, or plain text.
fn holds_no_geometry(tail: &[u8]) -> bool {
    tail.len() < RECORD_BYTES
        || tail.iter().all(|byte| *byte == tail[0])
        || tail
            .iter()
            .all(|byte| *byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}
