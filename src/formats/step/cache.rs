//! Keeps tessellations on disk. Whatever goes wrong here only costs the time to make one anew.
//!
//! A tessellation is kept by the file's content, the tolerance, and the versions of packbay and
//! Draw. Past 2 GiB, those used least lately go. An entry that is damaged or cannot be written only
//! costs time.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::structure::Structure;
use crate::formats::{Body, files, limits};
use crate::geometry::{Triangle, Vec3};

const FOLDER_VARIABLE: &str = "PACKBAY_CACHE";
const EXTENSION: &str = "tessellation";
/// Past this, the entries that were used least lately go.
const MOST_BYTES: u64 = 2 << 30;
/// OpenCASCADE's triangles come as STL, so single precision loses nothing.
const TRIANGLE_BYTES: usize = 36;

pub(super) struct Tessellation {
    pub bodies: Vec<Body>,
    pub structure: Structure,
    pub notes: Vec<String>,
}

/// A file is a checksum of the rest, a line of this as JSON, and the triangles.
#[derive(Serialize, Deserialize)]
struct Head<S> {
    bodies: Vec<(String, usize)>,
    structure: S,
    notes: Vec<String>,
}

pub(super) fn digest(pieces: &[&str]) -> String {
    let mut hash = Sha256::new();
    for piece in pieces {
        hash.update((piece.len() as u64).to_le_bytes());
        hash.update(piece);
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// None if the cache is turned off.
pub(super) fn entry(key: &[&str]) -> Option<PathBuf> {
    let folder = match std::env::var_os(FOLDER_VARIABLE) {
        Some(given) if given.eq_ignore_ascii_case("off") => return None,
        Some(given) if !given.is_empty() => given.into(),
        _ => dirs::cache_dir()?.join("packbay"),
    };
    Some(folder.join(digest(key)).with_extension(EXTENSION))
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    sum.sum().to_le_bytes()
}

pub(super) fn load(entry: &Path) -> Option<Tessellation> {
    let bytes = files::read(entry, limits::MESH_FILE_BYTES).ok()?;
    let (_, rest) = bytes.split_first_chunk().filter(|(sum, rest)| **sum == checksum(rest))?;
    let (head, mut rest) = rest.split_at(rest.iter().position(|byte| *byte == b'\n')? + 1);
    let Head::<Structure> { bodies, structure, notes } = serde_json::from_slice(head).ok()?;
    let triangle = |bytes: &[u8; TRIANGLE_BYTES]| {
        let number = |index: usize| f64::from(f32::from_le_bytes(bytes.as_chunks().0[index]));
        Triangle([0, 3, 6].map(|first| Vec3::from_fn(|axis, _| number(first + axis))))
    };
    let body = |(name, count): (String, usize)| {
        let own = rest.split_off(..count.checked_mul(TRIANGLE_BYTES)?)?;
        Some(Body {
            name,
            triangles: own.as_chunks().0.iter().map(triangle).collect(),
            region: None,
        })
    };
    let bodies: Vec<Body> = bodies.into_iter().map(body).collect::<Option<_>>()?;
    _ = File::options()
        .append(true)
        .open(entry)
        .and_then(|file| file.set_modified(SystemTime::now()));
    structure.is_sound(bodies.len()).then_some(Tessellation { bodies, structure, notes })
}

pub(super) fn store(
    entry: &Path,
    Tessellation { bodies, structure, notes }: &Tessellation,
) -> Option<()> {
    let counts = bodies.iter().map(|body| (body.name.clone(), body.triangles.len())).collect();
    let mut bytes =
        serde_json::to_vec(&Head { bodies: counts, structure, notes: notes.clone() }).ok()?;
    bytes.push(b'\n');
    let numbers = bodies
        .iter()
        .flat_map(|body| &body.triangles)
        .flat_map(|triangle| triangle.0.iter().flatten());
    bytes.extend(numbers.flat_map(|number| (*number as f32).to_le_bytes()));

    let folder = entry.parent()?;
    fs::create_dir_all(folder).ok()?;
    let mut draft = tempfile::NamedTempFile::new_in(folder).ok()?;
    draft.write_all(&checksum(&bytes)).and_then(|()| draft.write_all(&bytes)).ok()?;
    draft.persist(entry).ok()?;

    let dated =
        |path: PathBuf| path.metadata().ok().map(|file| (file.modified().ok(), file.len(), path));
    let mut entries: Vec<_> =
        files::with_extension(folder, EXTENSION).into_iter().filter_map(dated).collect();
    entries.sort();
    let mut total = 0;
    for (_, length, path) in entries.into_iter().rev() {
        total += length;
        if total > MOST_BYTES && path != entry {
            _ = fs::remove_file(path);
        }
    }
    Some(())
}
