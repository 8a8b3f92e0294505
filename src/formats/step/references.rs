//! Makes one text of an assembly that keeps its components in files of their own.
//!
//! Such a component is a product with no shape to speak of, and a document that names the file.
//! The file's own product takes its place.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

use super::entities::{Entities, Entity, Id};
use super::exchange::Exchange;
use super::links::{Class, Links, class, ends};
use super::source;
use crate::error::{Error, Flaw, Place};
use crate::formats::{Format, files, limits};

pub(super) struct Gathered {
    pub text: String,
    /// The other files that were read.
    pub files: Vec<PathBuf>,
    /// What is said of each file that was not, and of the text.
    pub missing: Vec<String>,
    pub notes: Vec<String>,
}

/// A product that stands for a file.
struct Stub {
    definition: Id,
    shapes: Vec<Id>,
    /// The frames that its placements are measured from.
    axes: Vec<Id>,
    /// What describes it as a shape, and then as a product.
    descriptions: Vec<Id>,
    product: Option<Id>,
    /// Each way in which the file is named.
    names: Vec<String>,
    folder: PathBuf,
}

pub(super) fn gather(path: &Path, encoding: Option<&'static Encoding>) -> Result<Gathered, Error> {
    let (text, note) = source::read(path, encoding)?;
    let mut all = Gathered {
        text,
        files: Vec::new(),
        missing: Vec::new(),
        notes: note.into_iter().collect(),
    };
    if !["DOCUMENT_FILE", "_WITH_ASSOCIATED_DOCUMENTS"].iter().any(|kind| all.text.contains(kind)) {
        return Ok(all);
    }
    let (mut exchange, home) = (Exchange::default(), files::folder_of(path));
    let text = exchange.include(&all.text);
    let mut waiting = VecDeque::from(stubs(&Links::of(Entities::of(&text)), home, &mut exchange));
    if waiting.is_empty() {
        return Ok(all);
    }
    // The definition and the shape that each file has become.
    let mut known = FxHashMap::<PathBuf, (Id, Option<Id>)>::default();
    while let Some(stub) = waiting.pop_front() {
        let Some(file) = stub.names.iter().find_map(|name| locate(name, &stub.folder, home)) else {
            all.missing.push(format!(
                "the file {:?}, which it refers to, is not in its folder",
                stub.names[0]
            ));
            continue;
        };
        let (definition, shape) = match known.get(&file) {
            Some(&taken) => taken,
            None => {
                let (text, note) =
                    source::read(&file, encoding).map_err(|source| Error::Referenced {
                        path: path.to_owned(),
                        place: Place::File,
                        source: source.into(),
                    })?;
                let text = exchange.include(&text);
                let links = Links::of(Entities::of(&text));
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                all.notes.extend(note.map(|note| format!("in {name:?}, {note}")));
                waiting.extend(stubs(&links, files::folder_of(&file), &mut exchange));
                all.files.push(file.clone());
                *known
                    .entry(file)
                    .or_insert((stub.definition, adopt(&links, stub.definition, &mut exchange)))
            }
        };
        if exchange.len() as u64 > limits::MESH_FILE_BYTES {
            let cause = format!(
                "is, with the files that it refers to, larger than the limit of {} MiB",
                limits::MESH_FILE_BYTES >> 20
            );
            return Err(Flaw::new(Place::File, cause).in_file(path));
        }
        if definition != stub.definition {
            exchange.redirect(stub.definition, definition);
            stub.product.into_iter().for_each(|product| exchange.remove(product));
        }
        if let Some(shape) = shape {
            stub.shapes.iter().for_each(|&own| exchange.redirect(own, shape));
            stub.axes.iter().for_each(|&axes| exchange.extend(shape, axes));
            stub.shapes.iter().chain(&stub.descriptions).for_each(|&own| exchange.remove(own));
        }
    }
    all.missing.sort();
    all.missing.dedup();
    Ok(Gathered { text: exchange.finish("assembly"), ..all })
}

/// Gives all that a file holds to a definition, and returns its shape.
fn adopt(links: &Links, definition: Id, exchange: &mut Exchange) -> Option<Id> {
    for root in links.roots() {
        exchange.redirect(root, definition);
        exchange.remove(links.product(root).map_or(root, |product| product.id));
    }
    links.roots().find_map(|root| ends(&links.shapes, root).next())
}

/// Their documents go, so that OpenCASCADE opens no file on their word.
fn stubs(links: &Links, folder: &Path, exchange: &mut Exchange) -> Vec<Stub> {
    let entities = &links.entities;
    let (mut documents, mut meanings) =
        (BTreeMap::<Id, Vec<Entity>>::new(), FxHashMap::<Id, Vec<Entity>>::default());
    let mut descriptions = FxHashMap::<Id, Vec<Id>>::default();
    for entity in entities.all() {
        let (first, rest) = (entities.follow(entity, 0), entities.named_by(entity).skip(1));
        let mut mean = |document: Id, meaning| meanings.entry(document).or_default().push(meaning);
        match (entity.kinds().next().unwrap_or_default(), first) {
            ("APPLIED_DOCUMENT_REFERENCE", Some(document)) => {
                rest.for_each(|item| documents.entry(item.id).or_default().push(document))
            }
            ("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT", _) => {
                rest.skip(1).for_each(|file| mean(file.id, entity))
            }
            ("DOCUMENT_PRODUCT_EQUIVALENCE", Some(document)) => {
                rest.for_each(|version| mean(document.id, version))
            }
            ("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS", Some(version)) => {
                for file in rest.skip(1) {
                    mean(version.id, file);
                    documents.entry(entity.id).or_default().push(file);
                }
            }
            ("SHAPE_DEFINITION_REPRESENTATION", Some(shape)) => shape
                .references()
                .take(1)
                .for_each(|owner| descriptions.entry(owner).or_default().push(entity.id)),
            _ => {}
        }
    }
    let mut stubs = Vec::new();
    for (definition, mut found) in documents {
        for _ in 0..3 {
            let further: Vec<Entity> =
                found.iter().filter_map(|own| meanings.get(&own.id)).flatten().copied().collect();
            found.extend(further);
            found.sort_by_key(|own| own.id);
            found.dedup_by_key(|own| own.id);
        }
        let mut names: Vec<String> =
            found.iter().flat_map(|own| own.texts()).map(|name| name.trim().to_owned()).collect();
        names.retain(|name| Format::of(name.as_ref()) == Some(Format::Step));
        let is_placed =
            links.uses.contains_key(&definition) || links.shapes.contains_key(&definition);
        let Some(own) = entities.get(definition).filter(|_| is_placed && !names.is_empty()) else {
            continue;
        };
        if let (true, [version, context, ..]) =
            (own.is_like(&["_DOCUMENTS"]), &own.references().collect::<Vec<_>>()[..])
        {
            exchange.replace(
                definition,
                format!("PRODUCT_DEFINITION('design','',#{version},#{context})"),
            );
        }
        for document in found.iter().filter(|own| own.is("DOCUMENT") || own.is("DOCUMENT_FILE")) {
            exchange.remove(document.id);
        }
        let (items, _) = links.contents(definition);
        let has_material =
            items.iter().any(|item| class(*item).is_some_and(|class| class != Class::Mapped));
        if !has_material && !links.usages.contains_key(&definition) {
            stubs.push(Stub {
                definition,
                shapes: ends(&links.shapes, definition).collect(),
                axes: items
                    .iter()
                    .filter(|item| item.is("AXIS2_PLACEMENT_3D"))
                    .map(|item| item.id)
                    .collect(),
                descriptions: descriptions.remove(&definition).unwrap_or_default(),
                product: links.product(definition).map(|product| product.id),
                names,
                folder: folder.to_owned(),
            });
        }
    }
    stubs
}

/// A file within `home`: as it is named or, since it was named on another machine, by its last
/// step in any letter case.
fn locate(name: &str, folder: &Path, home: &Path) -> Option<PathBuf> {
    let (name, home) = (name.replace('\\', "/"), home.canonicalize().ok()?);
    let last = name.rsplit('/').next()?;
    let beside = std::iter::once_with(|| std::fs::read_dir(folder).into_iter().flatten().flatten())
        .flatten();
    let alike = beside
        .filter(|entry| entry.file_name().eq_ignore_ascii_case(last))
        .map(|entry| entry.path());
    let all = [folder.join(&name), folder.join(last)].into_iter().chain(alike);
    all.filter_map(|path| path.canonicalize().ok())
        .find(|path| path.starts_with(&home) && path.is_file())
}
