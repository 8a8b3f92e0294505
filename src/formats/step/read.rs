//! Tessellates the bodies of a STEP file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

use super::cache::{self, Tessellation};
use super::draw::{self, Draw};
use super::entities::Entities;
use super::links::Links;
use super::structure::{Member, Structure};
use super::{losses, products, references};
use crate::error::{Error, Flaw, Place};
use crate::formats::{Body, CadFile, files, limits, stl};
use crate::words::counted;

/// The most that a facet strays from the true surface, as a share of its body's diagonal.
pub(crate) const DEFLECTION: f64 = 2e-4;
/// The most that a surface turns from one facet to the next, in degrees.
const ANGLE: f64 = 12.0;
/// Raised whenever what is made of a text changes, so that no cache gives the old.
const REVISION: &str = "2";

pub(in crate::formats) fn read(
    path: &Path,
    encoding: Option<&'static Encoding>,
) -> Result<CadFile, Error> {
    let gathered = references::gather(path, encoding)?;
    let script = format!(
        "set deflection {DEFLECTION}\nset angle {ANGLE}\n{}",
        include_str!("tessellate.tcl")
    );
    let digest = cache::digest(&[&gathered.text]);
    let entry = draw::identity().and_then(|program| {
        cache::entry(&[&digest, &script, &program, env!("CARGO_PKG_VERSION"), REVISION])
    });
    let Tessellation { bodies, structure, mut notes } = match entry.as_deref().and_then(cache::load)
    {
        Some(known) => known,
        None => {
            let made = tessellate(&gathered.text, &script, path)?;
            entry.and_then(|entry| cache::store(&entry, &made));
            made
        }
    };
    if !gathered.missing.is_empty() && bodies.iter().all(|body| body.triangles.is_empty()) {
        return Err(Flaw::new(Place::File, gathered.missing.join("; ")).in_file(path));
    }
    notes.extend([gathered.missing, gathered.notes].concat());
    let structure = Structure {
        // An export reads it again, maybe from another working folder.
        path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
        encoding,
        references: gathered.files,
        digest,
        ..structure
    };
    Ok(CadFile {
        bodies,
        mended: notes,
        mends: Vec::new(),
        states_units: true,
        structure: Some(Arc::new(structure)),
    })
}

fn tessellate(text: &str, script: &str, path: &Path) -> Result<Tessellation, Error> {
    let outside = |cause: String| Error::OpenCascade { path: path.to_owned(), cause };
    let refuse = |cause: String| Flaw::new(Place::File, cause).in_file(path);
    let links = Links::of(Entities::of(text));
    let products = products::list(&links).map_err(refuse)?;
    let mut draw = Draw::new().map_err(outside)?;
    draw.add("in.step", losses::tagged(text, &products).as_bytes()).map_err(outside)?;
    draw.run(script).map_err(outside)?;
    if draw.found_errors() {
        return Err(refuse(format!("is garbled: {}", draw.complaint())));
    }
    let listing = files::read(&draw.path("bodies.txt"), limits::TEXT_FILE_BYTES)?;
    let (mut bodies, mut structure, mut triangle_count) = (Vec::new(), Structure::default(), 0);
    let (mut returned, mut notes, mut placings) = (BTreeMap::new(), Vec::new(), Vec::new());
    let mut empty = Vec::new();
    for (number, line) in String::from_utf8_lossy(&listing).lines().enumerate() {
        let mut words = line.split(' ');
        let [faces, bare, pieces, curves, placing] = [(); 5]
            .map(|()| words.next().and_then(|count| count.parse::<usize>().ok()).unwrap_or(0));
        let [owner, label] = [(); 2].map(|()| from_hex(words.next().unwrap_or_default()));
        let product = |tag: &str| Some(products.get(&losses::tag_of(tag)?)?.name.clone());
        // OpenCASCADE calls a body of an assembly itself SOLID or COMPOUND.
        let former_name =
            (product(&label).is_none() && product(&owner).is_some()).then(|| label.clone());
        let name = product(&label).or_else(|| product(&owner)).unwrap_or(label);
        structure.members.push(Member { lacks_faces: bare > 0, former_name, ..Member::default() });
        placings.push(placing);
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
            empty.push(body.name.clone());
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
        bodies.push(body);
    }
    // Some systems give each product its datums as one more body.
    let solid = FxHashSet::from_iter(
        bodies.iter().filter(|body| !body.triangles.is_empty()).map(|body| &body.name),
    );
    notes.extend(
        empty.iter().filter(|name| !solid.contains(name)).map(|name| losses::no_surfaces(name)),
    );
    notes.extend(losses::compare(&products, &returned).map_err(refuse)?);
    // A product that is placed many times is noted once.
    let mut said = FxHashSet::default();
    notes.retain(|note| said.insert(note.clone()));
    structure.trace(&links, &bodies, &placings);
    Ok(Tessellation { bodies, structure, notes })
}

fn from_hex(digits: &str) -> String {
    let bytes = digits
        .as_bytes()
        .chunks(2)
        .filter_map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok());
    String::from_utf8_lossy(&bytes.collect::<Vec<u8>>()).into_owned()
}
