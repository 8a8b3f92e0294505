//! Tessellates the bodies of a STEP file.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::draw::Draw;
use super::{losses, products};
use crate::error::{Error, Flaw, Place};
use crate::formats::{Body, CadFile, files, limits, stl, text};
use crate::words::counted;

/// The most that a facet strays from the true surface, as a share of its body's diagonal.
const DEFLECTION: f64 = 2e-4;
/// The most that a surface turns from one facet to the next, in degrees.
const ANGLE: f64 = 12.0;

pub(in crate::formats) fn read(bytes: &[u8], path: &Path) -> Result<CadFile, Error> {
    let outside = |cause: String| Error::OpenCascade { path: path.to_owned(), cause };
    let refuse = |cause: String| Flaw::new(Place::File, cause).in_file(path);
    let text = text::decode(whole(bytes).map_err(|flaw| flaw.in_file(path))?);
    let products = products::list(&text.content).map_err(refuse)?;
    let mut draw = Draw::new().map_err(outside)?;
    draw.add("in.step", losses::tagged(&text.content, &products).as_bytes()).map_err(outside)?;
    draw.run(&format!(
        "set deflection {DEFLECTION}\nset angle {ANGLE}\n{}",
        include_str!("tessellate.tcl")
    ))
    .map_err(outside)?;
    if draw.found_errors() {
        return Err(refuse(format!("is garbled: {}", draw.complaint())));
    }
    let listing = files::read(&draw.path("bodies.txt"), limits::TEXT_FILE_BYTES)?;
    let (mut file, mut triangle_count) = (CadFile::default(), 0);
    let (mut returned, mut notes) = (BTreeMap::new(), Vec::new());
    for (number, line) in String::from_utf8_lossy(&listing).lines().enumerate() {
        let mut words = line.split(' ');
        let [faces, bare, pieces, curves] = [(); 4]
            .map(|()| words.next().and_then(|count| count.parse::<usize>().ok()).unwrap_or(0));
        let [owner, label] = [(); 2].map(|()| from_hex(words.next().unwrap_or_default()));
        let product = losses::tag_of(&label).and_then(|id| products.get(&id));
        let name = product.map_or(label, |product| product.name.clone());
        let mut body = Body { name, ..Body::default() };
        if let Some(owner) = losses::tag_of(&owner) {
            *returned.entry(owner).or_default() += if bare < faces { pieces } else { 0 };
        }
        if curves > 0 {
            notes.push(format!(
                "curves or points beside the surfaces of {:?} were left out",
                body.name
            ));
        }
        if bare < faces {
            let mesh = stl::parse(&files::read(
                &draw.path(&format!("{number}.stl")),
                limits::MESH_FILE_BYTES,
            )?);
            body.triangles = mesh
                .map_err(|flaw| outside(flaw.cause))?
                .bodies
                .into_iter()
                .flat_map(|body| body.triangles)
                .collect();
        }
        if faces == 0 {
            notes.push(losses::no_surfaces(&body.name));
        } else if bare > 0 {
            notes.push(format!(
                "{:?} is missing {} that could not be tessellated",
                body.name,
                counted(bare, "face")
            ));
        }
        triangle_count += body.triangles.len();
        if triangle_count > limits::TRIANGLES {
            return Err(limits::too_many_triangles(Place::File).in_file(path));
        }
        file.bodies.push(body);
    }
    notes.extend(losses::compare(&products, &returned).map_err(refuse)?);
    notes.extend(
        text.legacy_note().map(|note| note + "; a scene's `encoding` names another code page"),
    );
    // A product that is placed many times is noted once.
    let mut said = FxHashSet::default();
    file.mended = notes.into_iter().filter(|note| said.insert(note.clone())).collect();
    Ok(file)
}

/// The file from its first keyword on. OpenCASCADE would read the start of a cut file as if whole.
pub(super) fn whole(bytes: &[u8]) -> Result<&[u8], Flaw> {
    const ENDS: usize = 4096;
    let find = |part: &[u8], word: &[u8]| {
        part.windows(word.len()).position(|window| window.eq_ignore_ascii_case(word))
    };
    let start = find(&bytes[..bytes.len().min(ENDS)], b"ISO-10303-21")
        .ok_or(Flaw::new(Place::Line(1), "is not a STEP file: it must begin with ISO-10303-21"))?;
    match find(&bytes[bytes.len().saturating_sub(ENDS)..], b"END-ISO-10303-21") {
        Some(_) => Ok(&bytes[start..]),
        None => Err(Flaw::new(
            Place::Byte(bytes.len()),
            "is cut short: it does not end with END-ISO-10303-21",
        )),
    }
}

fn from_hex(digits: &str) -> String {
    let bytes = digits
        .as_bytes()
        .chunks(2)
        .filter_map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok());
    String::from_utf8_lossy(&bytes.collect::<Vec<u8>>()).into_owned()
}
