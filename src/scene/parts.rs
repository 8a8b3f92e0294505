//! The `[[part]]` tables.

use std::collections::BTreeMap;

use serde_json::Value;

use super::description::Description;
use super::meshes::{Loaded, Meshes, Request};
use super::shapes::{Mesh, Split};
use super::subjects::Marks;
use super::table::Table;
use super::values::{Count, List, Port, Turning};
use crate::error::Error;
use crate::geometry::{self, Vec3};
use crate::problem::{self, Goal, MOST_PARTS, Rotation, Shape, Weight};
use crate::words::UniqueNames;

table! {
    /// Something to be placed. It has one of `mesh`, `box`, `cylinder`, `polygon` and `circle`.
    pub struct Part() + shape {
        /// By default, its file's name. If the table gives many parts, a prefix.
        name: String,
        /// The number of copies; by default 1.
        count: Count,
        /// How it may turn; by default as the scene says.
        rotation: Turning,
        /// Whether it may be turned over, if it is flat; by default as the scene says.
        flip: bool,
        /// Makes each body of the file a part of its own; or each of its `products`, or `shells`.
        split: Split,
        /// Where it stays.
        fixed: Fixed,
        /// Further names that rules can use.
        tags: List<String>,
        /// Named points, in its own coordinates and the scene's units.
        points: BTreeMap<String, Point>,
        /// In kg.
        #[schemars(range(min = 0))] mass: f64,
        /// In kg/m³; by default the scene's.
        #[schemars(range(min = 0))] density: f64,
        /// The heat that it gives off, in W.
        #[schemars(range(min = 0))] power: f64,
        /// The search picks the number of copies, from 0 to `count`.
        optional: bool,
        /// The search picks the number of copies, from this to `count`.
        min_count: Count,
        /// Exactly one of the parts with this word is placed.
        variant_of: String,
        /// What each copy adds to the objective `configuration`; by default 1 if it may be left out.
        cost: f64,
        /// Under `fill`, what each copy is worth; by default its volume.
        #[schemars(range(min = 0))]
        value: f64,
        /// Under `fill`, it comes before any number of parts of a lower one; by default 0.
        priority: f64,
        /// Under `fill`, all its copies must be placed.
        required: bool,
        /// Each processing area's x, y, width and height.
        areas: BTreeMap<String, [f64; 4]>,
        /// What it lines up with others: `rows`, `columns`, `bottom`, `top`, `left` or `right`.
        lines: List<String>,
        /// Its pinned place in the row, from 1.
        slot: Count,
    }
}

either! {
    /// Whether and where a part stays.
    pub enum Fixed {
        /// At this pose.
        At(Pose) if Value::Object(_),
        /// Where it is modelled.
        AsModelled(bool) if _,
    }
}

table! {
    /// A turn, and then a shift.
    pub struct Pose() + pose {}
}

either! {
    /// A named point of a part.
    pub enum Point {
        /// One that faces a way.
        Port(Port) if Value::Object(_),
        /// Just its coordinates.
        At(Vec<f64>, [f64; 2], [f64; 3]) if _,
    }
}

/// A table that is checked, and whose shapes are asked for.
pub(super) struct Entry<'a> {
    table: Table<'a>,
    pub given: &'a Part,
    /// Whether the table stands for as many parts as it matches files, or its file has bodies.
    is_many: bool,
    requests: Vec<Request>,
    /// All but the name and the shape.
    template: problem::Part,
    pub marks: Marks,
}

impl Entry<'_> {
    pub fn is_loose(&self) -> bool {
        self.template.fixed.is_none()
    }
}

pub(super) fn request<'a>(
    scene: &'a Description,
    root: &Table<'a>,
    meshes: &mut Meshes<'a>,
) -> Result<Vec<Entry<'a>>, Error> {
    let mut defaults = problem::Part::new("", Shape::cuboid([1.0; 3])?);
    defaults.rotation = root.resolve("rotation", &scene.rotation)?.unwrap_or_default();
    defaults.weight = root.size("density", scene.density)?.map(Weight::Density);
    defaults.may_flip = may_flip(root, scene.flip)?.unwrap_or(false);
    let mut copies = 0usize;
    let entry = |(table, given): (Table<'a>, &'a Part)| {
        let mut keys = given.shape_keys();
        keys.reading.split = given.split.as_ref();
        let requests = meshes.request_any(&table, "a part", keys)?;
        let file = if let Some(Mesh::File(file)) = &given.mesh { Some(file) } else { None };
        if given.name.is_none() && file.is_none() {
            return Err(table.flaw("", "a part with no `mesh` file needs a `name`"));
        }
        let is_many = Split::is_asked(given.split.as_ref())
            || file.is_some_and(|file| file.contains(['*', '?']));
        let template = given.in_filling(given.template(&table, &defaults)?, scene, &table)?;
        // Splitting can only add to this, so there is no need to make the shapes first.
        copies = copies.saturating_add(template.count.saturating_mul(requests.len()));
        if copies > MOST_PARTS {
            let what = if given.count.is_some() { "`count`" } else { "this part" };
            let cause = format!("{what} takes the scene past the limit of {MOST_PARTS} parts");
            return Err(table.flaw("count", cause));
        }
        Ok(Entry {
            marks: Marks::of(&table, &given.tags, &given.points)?,
            table,
            given,
            is_many,
            requests,
            template,
        })
    };
    root.each("part", &scene.part).map(entry).collect()
}

impl Part {
    /// Adds one to its points.
    pub fn point(mut self, name: impl Into<String>, point: impl Into<Point>) -> Self {
        self.points.get_or_insert_default().insert(name.into(), point.into());
        self
    }

    fn template(&self, table: &Table, defaults: &problem::Part) -> Result<problem::Part, Error> {
        macro_rules! at_odds {
            ($($first:ident $second:ident),*) => {$(
                if self.$first.is_some() && self.$second.is_some() {
                    table.one_of("a part", &[(stringify!($first), true), (stringify!($second), true)])?;
                }
            )*};
        }
        at_odds! {
            mass density, fixed rotation, fixed count, optional min_count, variant_of count,
            variant_of optional, variant_of min_count, fixed min_count, required min_count, required optional
        }
        let mut part =
            defaults.clone().with_count(table.resolve("count", &self.count)?.unwrap_or(1));
        part.rotation = table.resolve("rotation", &self.rotation)?.unwrap_or(part.rotation);
        part.may_flip = may_flip(table, self.flip)?.unwrap_or(part.may_flip);
        let density = table.size("density", self.density)?.map(Weight::Density);
        part.weight =
            table.size("mass", self.mass)?.map(Weight::Kilograms).or(density).or(part.weight);
        part.power = table.amount("power", self.power)?.unwrap_or(0.0);
        part.variant_of = self.variant_of.clone();
        part.min_count =
            self.min_count.map(|least| least.0).or((self.optional == Some(true)).then_some(0));
        if part.min_count > Some(part.count) {
            return Err(
                table.flaw("min_count", "`min_count` must be a whole number, at most `count`")
            );
        }
        part.cost =
            table.length("cost", self.cost)?.unwrap_or(f64::from(part.least_count() < part.count));
        let pose = match &self.fixed {
            Some(Fixed::At(pose)) => Some(pose.clone()),
            Some(Fixed::AsModelled(true)) => Some(Pose::new()),
            Some(Fixed::AsModelled(false)) | None => None,
        };
        if let Some(Pose { rotate, translate }) = &pose {
            let table = table.inner("fixed");
            part.fixed = table.pose(rotate, translate)?.or(Some(geometry::Pose::at(Vec3::zeros())));
            let angles = table.resolve("rotate", rotate)?;
            part.rotation =
                angles.map_or(Rotation::None, |angles| Rotation::Orientations(vec![angles]));
        }
        super::processing::add_to(part, self, table)
    }

    /// Adds what only the goal `fill` reads.
    fn in_filling(
        &self,
        mut part: problem::Part,
        scene: &Description,
        table: &Table,
    ) -> Result<problem::Part, Error> {
        if scene.goal != Some(Goal::Fill) {
            let keys = [
                ("value", self.value.is_some()),
                ("priority", self.priority.is_some()),
                ("required", self.required.is_some()),
            ];
            let refuse = |(key, _)| {
                Err(table.flaw(
                    key,
                    format!("`{key}` is for `goal = \"fill\"`; the other goals place every part"),
                ))
            };
            return keys.into_iter().find(|(_, is_given)| *is_given).map_or(Ok(part), refuse);
        }
        part.required = if self.required == Some(true) {
            part.count
        } else {
            part.min_count.take().unwrap_or(0)
        };
        (part.value, part.priority) = (
            table.size("value", self.value)?,
            table.length("priority", self.priority)?.unwrap_or(0.0),
        );
        let is_chosen = part.required < part.count && part.fixed.is_none();
        if is_chosen && self.value.is_none() && scene.part.iter().any(|other| other.value.is_some())
        {
            return Err(table.flaw("", "this part needs a `value`, since another has one; a value cannot be weighed against a volume"));
        }
        Ok(part)
    }
}

fn may_flip(table: &Table, given: Option<bool>) -> Result<Option<bool>, Error> {
    let refuse =
        || table.flaw("flip", "`flip` is for flat scenes; a solid turns as its `rotation` says");
    (given.is_none() || table.dimensions.is_flat()).then_some(given).ok_or_else(refuse)
}

/// The parts in order, and the table of each.
///
/// Names that files give are made unique; names that the user gave are not, so that a repeat is
/// reported.
pub(super) fn build<'a>(
    entries: &'a [Entry<'a>],
    loaded: &Loaded,
) -> (Vec<problem::Part>, Vec<&'a Entry<'a>>) {
    let (mut names, mut built, mut renamed) =
        (UniqueNames::default(), Vec::<(problem::Part, _)>::new(), Vec::new());
    for entry in entries.iter().filter(|entry| !entry.is_many) {
        entry.given.name.iter().for_each(|name| _ = names.claim(name));
    }
    for entry in entries {
        for (own_name, shape) in loaded.shapes(&entry.requests) {
            let mut part = entry.template.clone();
            part.shape = shape.clone();
            // It takes its former name first, so that no other part's number changes.
            let is_split = matches!(entry.given.split, Some(Split::Bodies(true)));
            let former = shape.origin().former_name().filter(|_| is_split);
            let prefix =
                entry.given.name.as_ref().map(|prefix| format!("{prefix}/")).unwrap_or_default();
            renamed.extend(former.map(|_| (built.len(), format!("{prefix}{own_name}"))));
            part.name = match &entry.given.name {
                Some(name) if !entry.is_many => name.clone(),
                _ => names.claim(&format!("{prefix}{}", former.unwrap_or(own_name))),
            };
            built.push((part, entry));
        }
    }
    for (index, name) in renamed {
        let part = &mut built[index].0;
        part.former_name = Some(std::mem::replace(&mut part.name, names.claim(&name)));
    }
    built.into_iter().unzip()
}

/// Gives a place to an error from building the problem.
pub(super) fn locate(error: Error, root: &Table, parts: &[&Entry]) -> Error {
    let Error::Invalid { key, .. } = &error else { return error };
    let part = key.split('.').nth(1).and_then(|index| parts.get(index.parse::<usize>().ok()?));
    let part = part.filter(|part| part.given.rotation.is_some() || !key.ends_with("rotation"));
    part.map_or(root, |part| &part.table).locate(error)
}
