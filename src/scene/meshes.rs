//! The shapes that a scene asks for, each made once, and the files read in parallel.

use std::collections::BTreeMap;
use std::path::PathBuf;

use encoding_rs::Encoding;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bodies::{self, Options, Refusal};
use super::shapes::{Cylinder, Mesh, Reading, ShapeKeys};
use super::table::Table;
use crate::error::Error;
use crate::formats::Format;
use crate::problem::{Shape, Units, mismatch};

/// Which of the scene's requests for shapes.
#[derive(Clone, Copy)]
pub(super) struct Request(usize);

#[derive(Debug)]
enum Source {
    File(PathBuf, Options),
    /// With the address of its mesh, which tells it from others.
    Given(Shape, usize),
    Cuboid([f64; 3]),
    Cylinder([f64; 2]),
    Rectangle([f64; 2]),
    Circle(f64),
    /// Its corners, and its holes.
    Polygon(Vec<[f64; 2]>, Vec<Vec<[f64; 2]>>),
}

pub(super) struct Meshes<'a> {
    units: Units,
    /// Each with the table and key that first asked for it.
    wanted: Vec<(Source, Table<'a>, &'static str)>,
    /// Their places in that list, by their debug text, which is exact and, unlike floats, hashes.
    known: FxHashMap<String, usize>,
}

/// A shape, and the name that its file gives it. A primitive's is empty.
pub(super) type Named = (String, Shape);

pub(super) struct Loaded {
    shapes: Vec<Vec<Named>>,
    pub warnings: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

impl<'a> Meshes<'a> {
    pub fn new(units: Units) -> Self {
        Self { units, wanted: Vec::new(), known: FxHashMap::default() }
    }

    /// The shape of a part, an obstacle or a zone; `what` says which.
    pub fn request_any(
        &mut self,
        table: &Table<'a>,
        what: &str,
        keys: ShapeKeys,
    ) -> Result<Vec<Request>, Error> {
        self.request(table, table.one_of(what, &keys.given())?, keys)
    }

    /// What `key`, the only one of its sort in `keys`, gives: a plain shape, or else files.
    pub fn request(
        &mut self,
        table: &Table<'a>,
        key: &'static str,
        keys: ShapeKeys,
    ) -> Result<Vec<Request>, Error> {
        let mut options = keys.reading.given().into_iter();
        let is_file = matches!(keys.mesh, Some(Mesh::File(_)));
        if let Some((option, _)) = options.find(|(_, is_given)| *is_given && !is_file) {
            let why = if option == "units" { ", which is in the scene's units" } else { "" };
            let kind =
                if keys.mesh.is_some() { "given shape".to_owned() } else { format!("`{key}`") };
            return Err(table
                .flaw(option, format!("`{option}` here is for a mesh file, not a {kind}{why}")));
        } else if keys.holes.is_some() && keys.polygon.is_none() {
            return Err(table.flaw("holes", "`holes` goes with a `polygon`"));
        }
        let is_flat = table.dimensions.is_flat();
        let source = match keys {
            ShapeKeys { mesh: Some(mesh), .. } => {
                return self.request_mesh(table, key, mesh, keys.reading);
            }
            ShapeKeys { cuboid: Some(size), .. } => match table.resolve(key, size)? {
                size if is_flat => Source::Rectangle(size.xy().into()),
                size => Source::Cuboid(size.into()),
            },
            _ if is_flat == keys.cylinder.is_some() => {
                return Err(table.flaw(key, format!("`{key}` {}", mismatch(table.dimensions))));
            }
            ShapeKeys { cylinder: Some(Cylinder { diameter, height }), .. } => {
                let lacks = |name: &str| table.flaw(key, format!("`cylinder` needs a `{name}`"));
                Source::Cylinder([
                    diameter.ok_or_else(|| lacks("diameter"))?,
                    height.ok_or_else(|| lacks("height"))?,
                ])
            }
            ShapeKeys { polygon: Some(corners), holes, .. } => {
                Source::Polygon(corners.to_vec(), holes.unwrap_or_default().to_vec())
            }
            ShapeKeys { circle, .. } => Source::Circle(circle.unwrap_or_default()),
        };
        Ok(vec![self.add(source, table, key)])
    }

    pub fn request_mesh(
        &mut self,
        table: &Table<'a>,
        key: &'static str,
        mesh: &Mesh,
        reading: Reading,
    ) -> Result<Vec<Request>, Error> {
        match mesh {
            Mesh::File(written) => self.request_files(table, key, written, reading),
            Mesh::Shape(shape) if shape.dimensions() != table.dimensions => {
                Err(table.flaw(key, format!("`{key}` {}", mismatch(table.dimensions))))
            }
            Mesh::Shape(shape) => {
                let source = Source::Given(shape.clone(), std::ptr::from_ref(shape.mesh()).addr());
                Ok(vec![self.add(source, table, key)])
            }
        }
    }

    pub fn request_files(
        &mut self,
        table: &Table<'a>,
        key: &'static str,
        written: &str,
        reading: Reading,
    ) -> Result<Vec<Request>, Error> {
        let options = Options::of(table, reading)?;
        let paths =
            super::paths::resolve(table.folder, written).map_err(|cause| table.flaw(key, cause))?;
        let is_astray = |path: &&PathBuf| {
            Format::of(path).is_some_and(|format| format.is_flat() != table.dimensions.is_flat())
        };
        if let Some(path) = paths.iter().find(is_astray) {
            return Err(
                table.flaw(key, format!("{} {}", path.display(), mismatch(table.dimensions)))
            );
        }
        Ok(paths
            .into_iter()
            .map(|path| self.add(Source::File(path, options.clone()), table, key))
            .collect())
    }

    fn add(&mut self, source: Source, table: &Table<'a>, key: &'static str) -> Request {
        Request(*self.known.entry(format!("{source:?}")).or_insert_with(|| {
            self.wanted.push((source, table.clone(), key));
            self.wanted.len() - 1
        }))
    }

    pub fn load(self) -> Result<Loaded, Error> {
        // Each file is read once, however many tables take bodies of it.
        let mut files = BTreeMap::<_, Vec<(usize, &Options)>>::new();
        for (index, (source, ..)) in self.wanted.iter().enumerate() {
            if let Source::File(path, options) = source {
                files
                    .entry((
                        path,
                        (options.encoding.map(Encoding::name), format!("{:?}", options.drawing)),
                    ))
                    .or_default()
                    .push((index, options));
            }
        }
        let read = |((path, _), asked): (&(&PathBuf, _), &Vec<(usize, &Options)>)| {
            let (indices, options): (Vec<usize>, Vec<&Options>) = asked.iter().copied().unzip();
            (indices[0], bodies::read(path, &options, self.units).map(|read| (indices, read)))
        };
        let (mut made, mut files_read) = (BTreeMap::new(), Vec::new());
        let all: Vec<_> =
            files.iter().collect::<Vec<_>>().into_par_iter().with_max_len(1).map(read).collect();
        for (first, outcome) in all {
            match outcome {
                Ok((indices, read)) => {
                    files_read.extend(read.files);
                    made.extend(indices.into_iter().zip(read.made));
                }
                Err(error) => _ = made.insert(first, Err(Refusal::File(error))),
            }
        }
        let make = |(index, (source, table, key)): (usize, &(Source, Table, &str))| {
            let primitive = |shape: Result<Shape, Error>| {
                Ok((vec![(String::new(), shape.map_err(|error| table.locate(error))?)], Vec::new()))
            };
            match source {
                Source::Cuboid(size) => primitive(Shape::cuboid(*size)),
                Source::Rectangle(size) => primitive(Shape::rectangle(*size)),
                Source::Circle(diameter) => primitive(Shape::circle(*diameter)),
                Source::Polygon(corners, holes) => primitive(Shape::polygon(corners, holes)),
                Source::Cylinder([diameter, height]) => {
                    primitive(Shape::cylinder(*diameter, *height))
                }
                Source::Given(shape, _address) => primitive(Ok(shape.clone())),
                Source::File(..) => made.remove(&index).unwrap_or(Ok(Default::default())).map_err(
                    |refusal| match (refusal, table.document) {
                        (Refusal::Key(key, cause), _) => table.flaw(key, cause),
                        (Refusal::File(error), Some(document)) => {
                            document.referenced(&table.inner(key).path, error)
                        }
                        (Refusal::File(error), None) => error,
                    },
                ),
            }
        };
        let (shapes, warnings): (_, Vec<Vec<String>>) =
            self.wanted.iter().enumerate().map(make).collect::<Result<_, _>>()?;
        let (mut warnings, mut said) = (warnings.concat(), FxHashSet::default());
        warnings.retain(|warning| said.insert(warning.clone()));
        Ok(Loaded { shapes, warnings, files: files_read })
    }
}

impl Loaded {
    pub fn shapes<'s>(&'s self, requests: &'s [Request]) -> impl Iterator<Item = &'s Named> {
        requests.iter().flat_map(|request| &self.shapes[request.0])
    }
}
