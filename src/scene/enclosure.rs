//! The `[enclosure]` table and the `[[obstacle]]` tables.

use super::document::{Table, TextOrTable};
use super::keys;
use super::meshes::{Loaded, Meshes, Named, Reading, Request};
use crate::error::Error;
use crate::geometry::Pose;
use crate::problem::{Enclosure, Part, Problem, Shape};

pub(super) struct EnclosureEntry<'a> {
    table: Table<'a>,
    kind: &'static str,
    shapes: Vec<Fixed<'a>>,
    inside: Vec<[f64; 3]>,
    obstacles: Vec<Fixed<'a>>,
}

/// Shapes at a pose in the enclosure.
pub(super) struct Fixed<'a> {
    table: Table<'a>,
    requests: Vec<Request>,
    pose: Option<Pose>,
}

pub(super) fn read<'a>(
    root: &Table<'a>,
    meshes: &mut Meshes<'a>,
) -> Result<EnclosureEntry<'a>, Error> {
    let table = root
        .table("enclosure", &keys::ENCLOSURE)?
        .ok_or_else(|| root.flaw("", "the scene has no [enclosure]"))?;
    let kind = table.one_of("the enclosure", &["box", "space", "walls", "polygon", "circle"])?;
    if kind != "walls" && table.has("inside") {
        return Err(table
            .flaw("inside", "`inside` picks a chamber of `walls`, and this enclosure has none"));
    }
    if kind != "box" && table.has("overhang") {
        return Err(table.flaw("overhang", "`overhang` is for a `box`"));
    }
    let reading = Reading::of(&table, Reading::default())?;
    let wall = |wall: TextOrTable<'a>| match wall {
        TextOrTable::Text(path) => {
            Fixed::new(table, meshes.request_files(&table, "walls", path, reading)?)
        }
        TextOrTable::Table(wall) => {
            let path = wall.text(wall.one_of("a wall", &["mesh"])?)?.unwrap_or_default();
            Fixed::new(wall, meshes.request_files(&wall, "mesh", path, reading)?)
        }
    };
    let mut shapes = table
        .texts_or_tables("walls", &keys::WALL)?
        .into_iter()
        .map(wall)
        .collect::<Result<Vec<_>, _>>()?;
    if kind != "walls" {
        shapes.push(Fixed::new(table, meshes.request(&table, kind)?)?);
    }
    let obstacle = |table: Table<'a>| {
        Fixed::new(table, meshes.request(&table, table.one_of("an obstacle", &keys::SHAPES)?)?)
    };
    let obstacles = root
        .tables("obstacle", &keys::OBSTACLE)?
        .into_iter()
        .map(obstacle)
        .collect::<Result<_, _>>()?;
    Ok(EnclosureEntry { table, kind, shapes, inside: table.points("inside")?, obstacles })
}

impl EnclosureEntry<'_> {
    /// No part may have more than half of itself beyond an edge.
    pub fn check_overhang(&self, problem: &Problem) -> Result<(), Error> {
        let overhang = self.table.amount("overhang")?.unwrap_or(0.0);
        let is_too_narrow = |part: &&Part| {
            part.solid().surface.bounds().size().rows(0, problem.dimensions().count()).min()
                < overhang
        };
        let refuse = |part: &Part| {
            self.table.flaw(
                "overhang",
                format!("`overhang` would let more than half of {:?} hang over an edge", part.name),
            )
        };
        problem.parts.iter().find(is_too_narrow).map(refuse).map_or(Ok(()), Err)
    }

    pub fn build(&self, loaded: &Loaded) -> Result<Enclosure, Error> {
        let mut shapes: Vec<Shape> = Vec::new();
        for fixed in &self.shapes {
            shapes.extend(fixed.placed(loaded)?.into_iter().map(|(_, shape)| shape));
        }
        let enclosure = match (self.kind, &shapes[..]) {
            ("box", [shape]) => Ok(Enclosure::around(shape)
                .with_overhang(self.table.amount("overhang")?.unwrap_or(0.0))),
            ("space" | "polygon" | "circle", [space]) => Enclosure::space(space),
            ("space", _) => {
                Err(Error::invalid("space", "must name one file, and this matches several"))
            }
            _ => Enclosure::walls(&shapes, &self.inside),
        };
        let mut enclosure = enclosure.map_err(|error| self.table.locate(error))?;
        for (number, fixed) in (1..).zip(&self.obstacles) {
            for (stem, shape) in fixed.placed(loaded)? {
                let name = fixed
                    .table
                    .text("name")?
                    .map(str::to_owned)
                    .or(Some(stem))
                    .filter(|name| !name.is_empty());
                enclosure = enclosure
                    .with_obstacle(name.unwrap_or_else(|| format!("obstacle-{number}")), &shape);
            }
        }
        Ok(enclosure)
    }
}

impl<'a> Fixed<'a> {
    pub fn new(table: Table<'a>, requests: Vec<Request>) -> Result<Self, Error> {
        Ok(Self { table, requests, pose: table.pose()? })
    }

    pub fn placed(&self, loaded: &Loaded) -> Result<Vec<Named>, Error> {
        let place = |(name, shape): &Named| {
            Ok((name.clone(), self.pose.map_or(Ok(shape.clone()), |pose| shape.moved(&pose))?))
        };
        loaded
            .shapes(&self.requests)
            .map(place)
            .collect::<Result<_, Error>>()
            .map_err(|error| self.table.locate(error))
    }
}
