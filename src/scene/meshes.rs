//! The shapes that a scene asks for, each made once, and the files read in parallel.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::shapes::{Cylinder, Mesh, Reading, ShapeKeys};
use super::table::Table;
use crate::error::{Error, Flaw, Place};
use crate::formats::assembly::Origin;
use crate::formats::{CadFile, Format, text};
use crate::geometry::Strays;
use crate::problem::{Shape, Units, mismatch};
use crate::words::excerpt;

/// Which of the scene's requests for shapes.
#[derive(Clone, Copy)]
pub(super) struct Request(usize);

/// How a file is read.
#[derive(Clone, Copy, Debug)]
struct Options {
    /// What the scene says that the file's unit is.
    units: Option<Units>,
    /// Whether each of its bodies is a shape.
    split: bool,
    encoding: Option<&'static Encoding>,
    drop_strays: bool,
}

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

/// The shapes of one source, and warnings about it.
type Made = (Vec<Named>, Vec<String>);

pub(super) struct Loaded {
    shapes: Vec<Vec<Named>>,
    pub warnings: Vec<String>,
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
        let Reading { units, split, encoding, drop_strays } = keys.reading;
        let options = [units.is_some(), split.is_some(), encoding.is_some(), drop_strays.is_some()];
        let mut options = ["units", "split", "encoding", "drop_strays"].into_iter().zip(options);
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
        let page = |label| {
            text::code_page(label).ok_or_else(|| {
                table.flaw("encoding", format!("`encoding` cannot be {}; name a code page, such as `windows-1251`, `shift_jis` or `gbk`", excerpt(label)))
            })
        };
        let options = Options {
            units: reading.units,
            split: reading.split == Some(true),
            encoding: reading.encoding.map(page).transpose()?,
            drop_strays: reading.drop_strays == Some(true),
        };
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
            .map(|path| self.add(Source::File(path, options), table, key))
            .collect())
    }

    fn add(&mut self, source: Source, table: &Table<'a>, key: &'static str) -> Request {
        Request(*self.known.entry(format!("{source:?}")).or_insert_with(|| {
            self.wanted.push((source, table.clone(), key));
            self.wanted.len() - 1
        }))
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let file = |(source, ..): &(Source, Table, &str)| {
            if let Source::File(path, _) = source { Some(path.clone()) } else { None }
        };
        self.wanted.iter().filter_map(file).collect()
    }

    pub fn load(self) -> Result<Loaded, Error> {
        let make = |(source, table, key): &(Source, Table, &str)| {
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
                Source::File(path, options) => {
                    self.read(path, *options).map_err(|error| match table.document {
                        Some(document) => document.referenced(&table.inner(key).path, error),
                        None => error,
                    })
                }
            }
        };
        // Collected whole, so that the error shown is the first in the file and not the quickest.
        let made: Vec<Result<Made, Error>> =
            self.wanted.par_iter().with_max_len(1).map(make).collect();
        let (shapes, warnings): (_, Vec<Vec<String>>) =
            made.into_iter().collect::<Result<_, _>>()?;
        Ok(Loaded { shapes, warnings: warnings.concat() })
    }

    /// A file's shapes in the scene's units.
    fn read(&self, path: &Path, options: Options) -> Result<Made, Error> {
        let Options { units, split, encoding, drop_strays } = options;
        let (mut file, format) = (CadFile::read_as(path, encoding)?, Format::of(path));
        let states_units = file.states_units;
        if states_units && units.is_some() {
            file.mended.push("the file states its own unit, so `units` is ignored".to_owned());
        }
        let scale = if states_units { 1.0 } else { units.unwrap_or(self.units).millimetres() }
            / self.units.millimetres();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let bodies: Vec<Option<usize>> = if split {
            file.solid_bodies().map(|(number, _)| Some(number)).collect()
        } else {
            vec![None]
        };
        let named = |body: Option<usize>| {
            let name = body
                .map(|body| file.bodies[body].name.as_str())
                .filter(|name| !name.is_empty())
                .unwrap_or(&stem)
                .to_owned();
            // The exact solids would bring back what was dropped.
            let is_changed = drop_strays && file.drop_strays(body);
            let origin = if format == Some(Format::Step) && !is_changed {
                Origin::Step { path: path.to_owned(), body }
            } else {
                Origin::Mesh
            };
            let shape =
                Shape::from_file(&mut file, body, scale, origin, path).map_err(|error| {
                    // Beside a piece that is far enough away, the rest seems to have no area.
                    let blame = |strays: Strays| {
                        Flaw::new(Place::File, format!("has {}", strays.warning(1.0)))
                    };
                    file.strays(body).map_or(error, |strays| blame(strays).in_file(path))
                })?;
            if shape.outline().is_none() {
                let note = file.stray_note(body, shape.mesh(), scale);
                file.mended.extend(note.map(|note| format!("{name:?} has {note}")));
            }
            Ok((name, shape))
        };
        let shapes = bodies.into_iter().map(named).collect::<Result<_, Error>>()?;
        Ok((
            shapes,
            file.mended.iter().map(|mended| format!("{}: {mended}", path.display())).collect(),
        ))
    }
}

impl Loaded {
    pub fn shapes<'s>(&'s self, requests: &'s [Request]) -> impl Iterator<Item = &'s Named> {
        requests.iter().flat_map(|request| &self.shapes[request.0])
    }
}
