//! Writes an assembly as STEP, with no help from OpenCASCADE.
//!
//! What came from STEP stays the text that it was, in its own tree. Boxes, cylinders and routes are
//! added as exact solids, and meshes as faceted ones.

mod facets;
mod file;
mod geometry;
mod prisms;
mod rearrange;
mod tubes;
mod unused;

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use super::entities::Entities;
use super::frames::Frames;
use super::links::Links;
use super::products::named;
use super::structure::Structure;
use super::tree::Tree;
use super::{cache, references};
use crate::error::{Error, Flaw, Place};
use crate::formats::assembly::{Assembly, Origin, Piece};
use crate::geometry::{Pose, Vec3};
use file::{File, Product};
use prisms::Prism;
use rearrange::{Motions, Rearranging, Root, are_same};

/// What it takes to write a plain solid or a copy, a facet, and a byte of a source.
const SOLID_SECONDS: f64 = 1e-4;
const FACET_SECONDS: f64 = 8e-6;
const BYTE_SECONDS: f64 = 1e-7;

/// About how long [`write`] takes for these shapes, each with its triangles and its copies.
pub(crate) fn writing_time(shapes: &[(&Origin, usize, usize)]) -> Duration {
    let (mut sources, mut seconds) = (BTreeSet::<&Path>::new(), 0.0);
    for (origin, triangles, copies) in shapes {
        seconds += (1 + copies) as f64 * SOLID_SECONDS;
        match origin.unmoved().0 {
            Origin::Step { file, .. } => sources
                .extend(file.references.iter().chain([&file.path]).map(AsRef::<Path>::as_ref)),
            Origin::Mesh => seconds += *triangles as f64 * FACET_SECONDS,
            _ => {}
        }
    }
    let bytes: u64 = sources.iter().filter_map(|path| Some(path.metadata().ok()?.len())).sum();
    Duration::from_secs_f64(seconds + bytes as f64 * BYTE_SECONDS)
}

/// The file's text, and the names of the pieces from STEP that could only go in as facets.
pub(crate) fn write<'a>(assembly: &'a Assembly) -> Result<(String, Vec<&'a str>), Error> {
    let mut file = File { unit: assembly.unit, ..File::default() };
    let (mut sources, mut others) = (Vec::<(&Structure, Vec<_>)>::new(), Vec::new());
    for instance in &assembly.instances {
        let (origin, pose) = assembly.pieces[instance.piece].origin.unmoved();
        let pose = instance.pose.after(&pose).scaled(assembly.unit);
        match origin {
            Origin::Step { file, bodies }
                if file.is_traced || bodies.len() == file.members.len() =>
            {
                let known = sources
                    .iter()
                    .position(|(own, _)| own.digest == file.digest)
                    .unwrap_or_else(|| {
                        sources.push((file, Vec::new()));
                        sources.len() - 1
                    });
                sources[known].1.push((&bodies[..], pose, instance.label.as_str()));
            }
            _ => others.push(instance),
        }
    }

    // The largest takes the others in, if it is an assembly that stays where it is.
    sources.sort_by_key(|(_, uses)| {
        std::cmp::Reverse(uses.iter().map(|(bodies, ..)| bodies.len()).sum::<usize>())
    });
    let (mut roots, mut top) = (Vec::new(), None);
    for (index, (source, uses)) in sources.iter().enumerate() {
        match &rearranged(&mut file, source, uses)?[..] {
            [only]
                if index == 0
                    && only.is_assembly
                    && are_same(&only.pose, &Pose::at(Vec3::zeros())) =>
            {
                top = Some(only.product)
            }
            all => {
                roots.extend(all.iter().map(|root| (root.product, root.name.clone(), root.pose)))
            }
        }
    }
    let top = top.unwrap_or_else(|| file.assembly("assembly"));
    roots.iter().for_each(|(product, name, pose)| file.place(product, &top, name, pose));

    let (mut products, mut faceted) = (vec![None; assembly.pieces.len()], Vec::new());
    for instance in others {
        let piece = &assembly.pieces[instance.piece];
        let (product, pose) = *products[instance.piece].get_or_insert_with(|| {
            faceted.extend(
                matches!(piece.origin.unmoved().0, Origin::Step { .. })
                    .then_some(piece.name.as_str()),
            );
            new_product(&mut file, piece, instance.part.is_some())
        });
        file.place(
            &product,
            &top,
            &instance.label,
            &instance.pose.after(&pose).scaled(assembly.unit),
        );
    }
    Ok((file.exchange.finish("assembly"), faceted))
}

/// Each use is of some bodies, with their motion in millimetres and their label.
fn rearranged(
    file: &mut File,
    source: &Structure,
    uses: &[(&[usize], Pose, &str)],
) -> Result<Vec<Root>, Error> {
    let text = references::gather(&source.path, source.encoding)?.text;
    if cache::digest(&[&text]) != source.digest {
        return Err(Flaw::new(Place::File, "has changed since it was read").in_file(&source.path));
    }
    let text = file.exchange.include(&text);
    let links = Links::of(Entities::of(&text));
    let frames = Frames::of(&links);
    let tree = Tree::of(&links, &frames);
    for product in links.definitions.iter().filter_map(|id| links.product(*id)) {
        file.part_numbers.claim(&product.texts().next().unwrap_or_else(|| named(product).name));
    }
    let leaves_of = |body: usize| {
        source.members[body].leaves.iter().copied().filter(|leaf| *leaf < tree.leaves.len())
    };
    let mut motions: Vec<Option<Motions>> = vec![None; tree.leaves.len()];
    (0..source.members.len()).flat_map(leaves_of).for_each(|leaf| motions[leaf] = Some(Vec::new()));
    let mut whole = Vec::new();
    for &(bodies, pose, label) in uses {
        whole.push((pose, label));
        for leaf in bodies.iter().copied().flat_map(leaves_of) {
            motions[leaf].get_or_insert_default().push((pose, label));
        }
    }
    // A file that is not traced is only ever used whole.
    if !source.is_traced {
        motions.fill(Some(whole));
    }
    Ok(Rearranging::run(file, (&links, &frames, &tree), &motions))
}

/// With its pose in the piece's coordinates.
fn new_product(file: &mut File, piece: &Piece, is_part: bool) -> (Product, Pose) {
    let (origin, pose) = piece.origin.unmoved();
    let exact = match origin {
        Origin::Tube { radius, stretches } => file.tube(*radius, stretches),
        other => Prism::of(other).map(|prism| file.prism(&prism)),
    };
    let ((kind, solids), pose) = match exact {
        Some(solid) => (("ADVANCED_BREP_SHAPE_REPRESENTATION", vec![solid]), pose),
        None => (file.facets(&piece.mesh, is_part), Pose::at(Vec3::zeros())),
    };
    let context = file.context();
    solids.iter().for_each(|&solid| file.paint(solid, piece.colour, context));
    (file.product(&piece.name, kind, &solids, context), pose)
}
