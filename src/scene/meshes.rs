//! The shapes that a scene asks for, each made once, and the files read in parallel.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::document::Table;
use crate::error::{Error, Flaw, Place};
use crate::formats::assembly::Origin;
use crate::formats::{CadFile, Format, text};
use crate::geometry::Strays;
use crate::problem::{Shape, Units, mismatch};
use crate::words::excerpt;

/// Which of the scene's requests for shapes.
#[derive(Clone, Copy)]
pub(super) struct Request(usize);

/// How a table wants its files read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    /// What the scene says that the file's unit is.
    units: Option<Units>,
    /// Whether each of its bodies is a shape.
    split: bool,
    encoding: Option<&'static Encoding>,
    drop_strays: bool,
}

impl Reading {
    const KEYS: [&str; 4] = ["units", "split", "encoding", "drop_strays"];

    /// `outer` holds where the table says nothing.
    pub fn of(table: &Table, outer: Self) -> Result<Self, Error> {
        let page = |label| {
            text::code_page(label).ok_or_else(|| {
                table.flaw("encoding", format!("`encoding` cannot be {}; name a code page, such as `windows-1251`, `shift_jis` or `gbk`", excerpt(label)))
            })
        };
        Ok(Self {
            units: table.choice("units", &Units::NAMES)?.or(outer.units),
            split: table.flag("split")?.unwrap_or(outer.split),
            encoding: table.text("encoding")?.map(page).transpose()?.or(outer.encoding),
            drop_strays: table.flag("drop_strays")?.unwrap_or(outer.drop_strays),
        })
    }
}

#[derive(Debug)]
enum Source {
    File {
        path: PathBuf,
        reading: Reading,
    },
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

    /// What `key` gives: a plain shape, or else the files that it names or matches.
    pub fn request(&mut self, table: &Table<'a>, key: &'static str) -> Result<Vec<Request>, Error> {
        let misplaced = Reading::KEYS
            .into_iter()
            .find(|option| table.has(option) && !matches!(key, "mesh" | "space"));
        if let Some(option) = misplaced {
            let why = if option == "units" { ", which is in the scene's units" } else { "" };
            return Err(table
                .flaw(option, format!("`{option}` here is for a mesh file, not a `{key}`{why}")));
        }
        if table.has("holes") && key != "polygon" {
            return Err(table.flaw("holes", "`holes` goes with a `polygon`"));
        }
        let is_flat = table.dimensions().is_flat();
        let source = match key {
            "polygon" | "circle" | "cylinder" if is_flat == (key == "cylinder") => {
                return Err(table.flaw(key, format!("`{key}` {}", mismatch(table.dimensions()))));
            }
            "polygon" => Source::Polygon(table.ring(key)?, table.rings("holes")?),
            "circle" => Source::Circle(table.number(key)?.unwrap_or_default()),
            "box" if is_flat => {
                Source::Rectangle(table.triple(key)?.map_or([0.0; 2], |[x, y, _]| [x, y]))
            }
            "box" => Source::Cuboid(table.triple(key)?.unwrap_or_default()),
            "cylinder" => {
                let sizes = table.table(key, &super::keys::CYLINDER)?.unwrap_or(*table);
                let size = |name: &str| {
                    sizes
                        .number(name)?
                        .ok_or_else(|| table.flaw(key, format!("`cylinder` needs a `{name}`")))
                };
                Source::Cylinder([size("diameter")?, size("height")?])
            }
            _ => {
                return self.request_files(
                    table,
                    key,
                    table.text(key)?.unwrap_or_default(),
                    Reading::default(),
                );
            }
        };
        Ok(vec![self.add(source, table, key)])
    }

    /// `outer` holds where the table says nothing.
    pub fn request_files(
        &mut self,
        table: &Table<'a>,
        key: &'static str,
        written: &str,
        outer: Reading,
    ) -> Result<Vec<Request>, Error> {
        let reading = Reading::of(table, outer)?;
        let paths = super::paths::resolve(table.scene_path(), written)
            .map_err(|cause| table.flaw(key, cause))?;
        let is_astray = |path: &&PathBuf| {
            Format::of(path).is_some_and(|format| format.is_flat() != table.dimensions().is_flat())
        };
        if let Some(path) = paths.iter().find(is_astray) {
            return Err(
                table.flaw(key, format!("{} {}", path.display(), mismatch(table.dimensions())))
            );
        }
        Ok(paths
            .into_iter()
            .map(|path| self.add(Source::File { path, reading }, table, key))
            .collect())
    }

    fn add(&mut self, source: Source, table: &Table<'a>, key: &'static str) -> Request {
        Request(*self.known.entry(format!("{source:?}")).or_insert_with(|| {
            self.wanted.push((source, *table, key));
            self.wanted.len() - 1
        }))
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let file = |(source, ..): &(Source, Table, &str)| {
            if let Source::File { path, .. } = source { Some(path.clone()) } else { None }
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
                Source::File { path, reading } => {
                    self.read(path, *reading).map_err(|source| Error::Referenced {
                        path: table.scene_path().to_owned(),
                        place: table.place(key),
                        source: Box::new(source),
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
    fn read(&self, path: &Path, reading: Reading) -> Result<Made, Error> {
        let Reading { units, split, encoding, drop_strays } = reading;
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
