//! The `[enclosure]` table and the `[[obstacle]]` tables.

use std::collections::BTreeMap;

use serde_json::Value;

use super::meshes::{Loaded, Meshes, Named, Request};
use super::parts::Point;
use super::shapes::{Mesh, Reading, ShapeKeys, Split};
use super::subjects::Marks;
use super::table::Table;
use super::values::List;
use crate::error::Error;
use crate::formats::Format;
use crate::geometry::{Dimensions, Pose};
use crate::problem::{self, Part, Problem, Shape};

const KINDS: [&str; 5] = ["box", "space", "walls", "polygon", "circle"];

table! {
    /// The room that the parts go in. It has one of `box`, `space`, `walls`, `polygon` and `circle`.
    #[schemars(extend("oneOf" = super::declare::one_of(&KINDS)))]
    pub struct Enclosure() + outline + reading {
        /// A solid that is the usable space.
        space: Mesh,
        /// A housing as drawn; parts go in its cavity.
        walls: List<Wall>,
        /// With `walls`: a point in each chamber to be used.
        inside: List<[f64; 3]>,
        /// Moves the enclosure away from the origin.
        translate: Vec<f64>,
        /// How much longer and wider than the box the load may be.
        #[schemars(range(min = 0))] overhang: f64,
        /// The most that the parts in it may weigh, in kg.
        #[schemars(range(min = 0))]
        max_mass: f64,
    }
}

either! {
    /// A piece of a housing.
    pub enum Wall {
        /// A mesh with keys of its own.
        Table(WallTable) if Value::Object(_),
        /// A CAD file.
        File(String, &str) if _,
    }
}

table! {
    /// A piece of a housing, at a pose.
    pub struct WallTable(
        /// Its shape.
        mesh: Mesh,
    ) + reading + pose {}
}

table! {
    /// Something fixed in the enclosure.
    pub struct Obstacle() + shape + pose + name {
        /// Makes many obstacles of its file, as of a part's.
        split: Split,
        /// Further names that rules can use.
        tags: List<String>,
        /// Named points, in its own coordinates and the scene's units.
        points: BTreeMap<String, Point>,
    }
}

impl Obstacle {
    /// Adds one to its points.
    pub fn point(mut self, name: impl Into<String>, point: impl Into<Point>) -> Self {
        self.points.get_or_insert_default().insert(name.into(), point.into());
        self
    }

    pub(super) fn request<'a>(
        &self,
        table: Table<'a>,
        meshes: &mut Meshes<'a>,
    ) -> Result<Posed<'a>, Error> {
        let mut keys = self.shape_keys();
        keys.reading.split = self.split.as_ref();
        let requests = meshes.request_any(&table, "an obstacle", keys)?;
        Ok(Posed { pose: table.pose(&self.rotate, &self.translate)?, table, requests })
    }

    /// Each obstacle that the table of this number gives, with its marks in the enclosure.
    pub(super) fn build(
        &self,
        number: usize,
        posed: &Posed,
        loaded: &Loaded,
    ) -> Result<Vec<(Named, Marks)>, Error> {
        let mut marks = Marks::of(&posed.table, &self.tags, &self.points)?;
        for ((at, direction), pose) in marks.points.values_mut().zip(posed.pose.iter().cycle()) {
            (*at, *direction) = (pose.apply(at), direction.map(|way| pose.rotation * way));
        }
        let named = |(own, shape): Named| {
            let name = match &self.name {
                Some(prefix) if Split::is_asked(self.split.as_ref()) => format!("{prefix}/{own}"),
                given => given.clone().unwrap_or(own),
            };
            let marks = marks.with_paths(
                &shape,
                Split::keeps_products(self.split.as_ref(), self.only.is_some()),
            );
            ((if name.is_empty() { format!("obstacle-{number}") } else { name }, shape), marks)
        };
        Ok(posed.placed(loaded)?.into_iter().map(named).collect())
    }
}

/// Shapes at a pose in the enclosure.
pub(super) struct Posed<'a> {
    pub table: Table<'a>,
    pub requests: Vec<Request>,
    pub pose: Option<Pose>,
}

impl Posed<'_> {
    pub fn placed(&self, loaded: &Loaded) -> Result<Vec<Named>, Error> {
        let place = |(name, shape): &Named| {
            Ok((name.clone(), self.pose.map_or(Ok(shape.clone()), |pose| shape.moved(&pose))?))
        };
        let placed = loaded.shapes(&self.requests).map(place).collect::<Result<_, Error>>();
        placed.map_err(|error| self.table.locate(error))
    }
}

impl Enclosure {
    /// The enclosure decides, and it is looked at before anything is checked.
    pub(super) fn dimensions(&self) -> Dimensions {
        let is_flat = self.polygon.is_some()
            || self.circle.is_some()
            || self.cuboid.as_ref().is_some_and(|size| size.len() == 2)
            || self.space.as_ref().is_some_and(|space| match space {
                Mesh::File(file) => Format::of(file.as_ref()).is_some_and(Format::is_flat),
                Mesh::Shape(shape) => shape.dimensions().is_flat(),
            });
        if is_flat { Dimensions::Two } else { Dimensions::Three }
    }

    pub(super) fn request<'a>(
        &'a self,
        table: &Table<'a>,
        meshes: &mut Meshes<'a>,
    ) -> Result<Vec<Posed<'a>>, Error> {
        let Self { cuboid, space, walls, polygon, circle, .. } = self;
        let given = [
            cuboid.is_some(),
            space.is_some(),
            walls.is_some(),
            polygon.is_some(),
            circle.is_some(),
        ];
        let kind =
            table.one_of("the enclosure", &KINDS.into_iter().zip(given).collect::<Vec<_>>())?;
        if walls.is_none() && self.inside.is_some() {
            let cause = "`inside` picks a chamber of `walls`, and this enclosure has none";
            return Err(table.flaw("inside", cause));
        } else if cuboid.is_none() && self.overhang.is_some() {
            return Err(table.flaw("overhang", "`overhang` is for a `box`"));
        }
        let (outer, pose) = (self.reading_keys(), table.pose(&None, &self.translate)?);
        let own = |requests| Posed { table: table.clone(), requests, pose };
        let Some(walls) = walls else {
            let keys = ShapeKeys { mesh: space.as_ref(), ..self.outline_keys() };
            return Ok(vec![own(meshes.request(table, kind, keys)?)]);
        };
        let wall = |(index, wall): (usize, &'a Wall)| match wall {
            Wall::File(path) => meshes.request_files(table, "walls", path, outer).map(own),
            Wall::Table(wall) => {
                let (table, given) = (table.inner("walls").inner(index), wall.reading_keys());
                let reading = Reading {
                    units: given.units.or(outer.units),
                    encoding: given.encoding.or(outer.encoding),
                    drop_strays: given.drop_strays.or(outer.drop_strays),
                    drop_hidden: given.drop_hidden.or(outer.drop_hidden),
                    only: given.only.or(outer.only),
                    except: given.except.or(outer.except),
                    drawing: given.drawing.or(outer.drawing),
                    split: None,
                };
                let requests = meshes.request_mesh(&table, "mesh", &wall.mesh, reading)?;
                Ok(Posed { pose: table.pose(&wall.rotate, &wall.translate)?, table, requests })
            }
        };
        walls.iter().enumerate().map(wall).collect()
    }

    /// `pieces` are what was requested.
    pub(super) fn build(
        &self,
        table: &Table,
        pieces: &[Posed],
        loaded: &Loaded,
    ) -> Result<problem::Enclosure, Error> {
        let mut shapes: Vec<Shape> = Vec::new();
        for piece in pieces {
            shapes.extend(piece.placed(loaded)?.into_iter().map(|(_, shape)| shape));
        }
        let inside = self.inside.as_deref().unwrap_or_default();
        table.finite("inside", inside.as_flattened())?;
        let overhang = table.amount("overhang", self.overhang)?.unwrap_or(0.0);
        let enclosure = match &shapes[..] {
            walls if self.walls.is_some() => problem::Enclosure::walls(walls, inside),
            [shape] if self.cuboid.is_some() => {
                Ok(problem::Enclosure::around(shape).with_overhang(overhang))
            }
            [space] => problem::Enclosure::space(space),
            _ => Err(Error::invalid("space", "must name one file, and this matches several")),
        };
        enclosure.map_err(|error| table.locate(error))
    }

    /// No part may have more than half of itself beyond an edge.
    pub(super) fn check_overhang(&self, table: &Table, problem: &Problem) -> Result<(), Error> {
        let is_too_narrow = |part: &&Part| {
            let size = part.solid().surface.bounds().size();
            size.rows(0, table.dimensions.count()).min() < self.overhang.unwrap_or(0.0)
        };
        let Some(Part { name, .. }) = problem.parts.iter().find(is_too_narrow) else {
            return Ok(());
        };
        let cause = format!("`overhang` would let more than half of {name:?} hang over an edge");
        Err(table.flaw("overhang", cause))
    }
}
