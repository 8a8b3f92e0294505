//! The shapes that a scene asks for, each made once, and the files read in parallel.

use std::path::PathBuf;

use rayon::prelude::*;

use super::document::Table;
use crate::error::Error;
use crate::formats::CadFile;
use crate::problem::{Shape, Units};

/// Which of the loaded shapes.
#[derive(Clone, Copy)]
pub(super) struct ShapeId(usize);

#[derive(PartialEq)]
enum Source {
    /// With the factor that takes its lengths to the scene's.
    File(PathBuf, f64),
    Cuboid([f64; 3]),
    Cylinder([f64; 2]),
}

pub(super) struct Meshes<'a> {
    units: Units,
    /// Each with the table and key that first asked for it.
    wanted: Vec<(Source, Table<'a>, &'static str)>,
}

pub(super) struct Loaded {
    shapes: Vec<Shape>,
    pub warnings: Vec<String>,
}

impl<'a> Meshes<'a> {
    pub fn new(units: Units) -> Self {
        Self { units, wanted: Vec::new() }
    }

    /// The shape that `key` gives: `box`, `cylinder`, or any key that names a file.
    pub fn request(&mut self, table: &Table<'a>, key: &'static str) -> Result<ShapeId, Error> {
        let units = table.choice("units", &Units::NAMES)?;
        if units.is_some() && matches!(key, "box" | "cylinder") {
            return Err(table.flaw(
                "units",
                format!("`units` here is for a mesh file; a `{key}` is in the scene's units"),
            ));
        }
        let source = match key {
            "box" => Source::Cuboid(table.triple(key)?.unwrap_or_default()),
            "cylinder" => {
                let sizes = table.table(key, &["diameter", "height"])?.unwrap_or(*table);
                let size = |name: &str| {
                    sizes
                        .number(name)?
                        .ok_or_else(|| table.flaw(key, format!("`cylinder` needs a `{name}`")))
                };
                Source::Cylinder([size("diameter")?, size("height")?])
            }
            _ => Source::File(
                table.path(key)?.unwrap_or_default(),
                units.unwrap_or(self.units).millimetres() / self.units.millimetres(),
            ),
        };
        Ok(ShapeId(self.wanted.iter().position(|(known, ..)| *known == source).unwrap_or_else(
            || {
                self.wanted.push((source, *table, key));
                self.wanted.len() - 1
            },
        )))
    }

    pub fn load(self) -> Result<Loaded, Error> {
        let make = |(source, table, key): &(Source, Table, &str)| match source {
            Source::Cuboid(size) => {
                Ok((Shape::cuboid(*size).map_err(|error| table.locate(error))?, Vec::new()))
            }
            Source::Cylinder([diameter, height]) => Ok((
                Shape::cylinder(*diameter, *height).map_err(|error| table.locate(error))?,
                Vec::new(),
            )),
            Source::File(path, scale) => {
                let referenced = |source| Error::Referenced {
                    path: table.scene_path().to_owned(),
                    place: table.place(key),
                    source: Box::new(source),
                };
                let file = CadFile::read(path).map_err(referenced)?;
                let shape =
                    Shape::from_file(file.mesh().scaled(*scale), path).map_err(referenced)?;
                Ok((
                    shape,
                    file.mended
                        .iter()
                        .map(|mended| format!("{}: {mended}", path.display()))
                        .collect(),
                ))
            }
        };
        // Collected whole, so that the error shown is the first in the file and not the quickest.
        let made: Vec<Result<(Shape, Vec<String>), Error>> =
            self.wanted.par_iter().with_max_len(1).map(make).collect();
        let (shapes, warnings): (Vec<Shape>, Vec<Vec<String>>) =
            made.into_iter().collect::<Result<_, _>>()?;
        Ok(Loaded { shapes, warnings: warnings.concat() })
    }
}

impl Loaded {
    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0]
    }
}
