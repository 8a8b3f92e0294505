//! The `[[part]]` tables.

use super::document::Table;
use super::keys;
use super::meshes::{Loaded, Meshes, Named, Request};
use super::subjects::Marks;
use crate::error::Error;
use crate::geometry::{Pose, Vec3};
use crate::problem::{MOST_PARTS, Part, Rotation, Shape, Weight};
use crate::words::UniqueNames;

pub(super) struct PartEntry<'a> {
    table: Table<'a>,
    name: Option<&'a str>,
    /// Whether the table stands for as many parts as it matches files, or its file has bodies.
    is_many: bool,
    requests: Vec<Request>,
    /// All but the name and the shape.
    template: Part,
    marks: Marks,
}

/// The parts in order, with each one's table and marks.
#[derive(Default)]
pub(super) struct Built<'a> {
    pub parts: Vec<Part>,
    pub tables: Vec<Table<'a>>,
    pub marks: Vec<Marks>,
}

pub(super) fn read<'a>(
    root: &Table<'a>,
    meshes: &mut Meshes<'a>,
) -> Result<Vec<PartEntry<'a>>, Error> {
    let mut defaults =
        Part::new("", Shape::cuboid([1.0; 3])?).with_rotation(root.rotation()?.unwrap_or_default());
    defaults.weight = root.size("density")?.map(Weight::Density);
    let mut copies = 0usize;
    let entry = |table: Table<'a>| {
        let requests = meshes.request(&table, table.one_of("a part", &keys::SHAPES)?)?;
        if !table.has("name") && !table.has("mesh") {
            return Err(table.flaw("", "a part with no `mesh` needs a `name`"));
        }
        let is_many = table.flag("split")? == Some(true)
            || table.text("mesh")?.is_some_and(|mesh| mesh.contains(['*', '?']));
        let template = template(&table, &defaults)?;
        // Splitting can only add to this, so there is no need to make the shapes first.
        copies = copies.saturating_add(template.count.saturating_mul(requests.len()));
        if copies > MOST_PARTS {
            let what = if table.has("count") { "`count`" } else { "this part" };
            return Err(table.flaw(
                "count",
                format!("{what} takes the scene past the limit of {MOST_PARTS} parts"),
            ));
        }
        Ok(PartEntry {
            table,
            name: table.text("name")?,
            is_many,
            requests,
            template,
            marks: marks(&table)?,
        })
    };
    root.tables("part", &keys::PART)?.into_iter().map(entry).collect()
}

fn template(table: &Table, defaults: &Part) -> Result<Part, Error> {
    const AT_ODDS: [[&str; 2]; 8] = [
        ["mass", "density"],
        ["fixed", "rotation"],
        ["fixed", "count"],
        ["optional", "min_count"],
        ["variant_of", "count"],
        ["variant_of", "optional"],
        ["variant_of", "min_count"],
        ["fixed", "min_count"],
    ];
    if let Some([first, second]) = AT_ODDS.iter().find(|pair| pair.iter().all(|key| table.has(key)))
    {
        return Err(
            table.flaw(second, format!("a part has both `{first}` and `{second}`; keep one"))
        );
    }
    let mut part = defaults.clone().with_count(table.count("count")?.unwrap_or(1));
    part.rotation = table.rotation()?.unwrap_or(part.rotation);
    part.weight = table
        .size("mass")?
        .map(Weight::Kilograms)
        .or(table.size("density")?.map(Weight::Density))
        .or(part.weight);
    part.power = table.amount("power")?.unwrap_or(0.0);
    part.variant_of = table.text("variant_of")?.map(str::to_owned);
    part.min_count = match table.amount("min_count")? {
        Some(least) if least.fract() != 0.0 || least > part.count as f64 => {
            return Err(
                table.flaw("min_count", "`min_count` must be a whole number, at most `count`")
            );
        }
        least => least
            .map(|least| least as usize)
            .or((table.flag("optional")? == Some(true)).then_some(0)),
    };
    part.cost = table.length("cost")?.unwrap_or(f64::from(part.least_count() < part.count));
    let pose = if table.is_table("fixed") {
        table.table("fixed", &keys::POSE)?
    } else {
        table.flag("fixed")?.filter(|fixed| *fixed).map(|_| *table)
    };
    if let Some(pose) = pose {
        part.fixed = Some(pose.pose()?.unwrap_or(Pose::at(Vec3::zeros())));
        part.rotation = pose
            .angles("rotate")?
            .map_or(Rotation::None, |angles| Rotation::Orientations(vec![angles]));
    }
    super::processing::add_to(part, table)
}

fn marks(table: &Table) -> Result<Marks, Error> {
    let mut marks = Marks {
        tags: table.texts("tags")?.into_iter().map(str::to_owned).collect(),
        ..Marks::default()
    };
    let Some(points) = table.open_table("points")? else { return Ok(marks) };
    for name in points.keys() {
        let point = if points.is_table(name) { points.table(name, &keys::POINT)? } else { None };
        let at = point.map_or_else(
            || points.triple(name),
            |point| point.required("at", point.triple("at")?).map(Some),
        )?;
        let direction = point.map(|point| point.direction("direction")).transpose()?.flatten();
        marks.points.insert(name.to_owned(), (at.unwrap_or_default().into(), direction));
    }
    Ok(marks)
}

/// Names that files give are made unique; names that the user gave are not, so that a repeat is
/// reported.
pub(super) fn build<'a>(entries: &[PartEntry<'a>], loaded: &Loaded) -> Built<'a> {
    let (mut names, mut built) = (UniqueNames::default(), Built::default());
    entries
        .iter()
        .filter(|entry| !entry.is_many)
        .filter_map(|entry| entry.name)
        .for_each(|name| _ = names.claim(name));
    for entry in entries {
        for (own_name, shape) in loaded.shapes(&entry.requests).cloned().collect::<Vec<Named>>() {
            let mut part = entry.template.clone();
            part.shape = shape;
            part.name = match entry.name {
                Some(name) if !entry.is_many => name.to_owned(),
                Some(prefix) => names.claim(&format!("{prefix}/{own_name}")),
                None => names.claim(&own_name),
            };
            built.parts.push(part);
            built.tables.push(entry.table);
            built.marks.push(entry.marks.clone());
        }
    }
    built
}

/// Gives a line to an error from building the problem.
pub(super) fn locate(error: Error, root: &Table, parts: &[Table]) -> Error {
    let table = match &error {
        Error::Invalid { key, .. } => {
            let part =
                key.split('.').nth(1).and_then(|index| parts.get(index.parse::<usize>().ok()?));
            part.filter(|table| table.has("rotation") || !key.ends_with("rotation"))
        }
        _ => None,
    };
    table.unwrap_or(root).locate(error)
}
