//! The `[[part]]` tables.

use super::document::Table;
use super::keys;
use super::meshes::{Loaded, Meshes, Request};
use crate::error::Error;
use crate::problem::{Part, Rotation};
use crate::words::UniqueNames;

pub(super) struct PartEntry<'a> {
    table: Table<'a>,
    name: Option<&'a str>,
    /// Whether the table stands for as many parts as it matches files, or its file has bodies.
    is_many: bool,
    requests: Vec<Request>,
    count: usize,
    rotation: Rotation,
}

pub(super) fn read<'a>(
    root: &Table<'a>,
    rotation: &Rotation,
    meshes: &mut Meshes<'a>,
) -> Result<Vec<PartEntry<'a>>, Error> {
    let entry = |table: Table<'a>| {
        let requests = meshes.request(&table, table.one_of("a part", &keys::SHAPES)?)?;
        if !table.has("name") && !table.has("mesh") {
            return Err(table.flaw("", "a part with no `mesh` needs a `name`"));
        }
        Ok(PartEntry {
            table,
            name: table.text("name")?,
            is_many: table.flag("split")? == Some(true)
                || table.text("mesh")?.is_some_and(|mesh| mesh.contains(['*', '?'])),
            requests,
            count: table.count("count")?.unwrap_or(1),
            rotation: super::rotation(&table)?.unwrap_or_else(|| rotation.clone()),
        })
    };
    root.tables("part", &keys::PART)?.into_iter().map(entry).collect()
}

/// Each part, with the table that it came from. Names that files give are made unique; names that
/// the user gave are not, so that a repeat is reported.
pub(super) fn build<'a>(entries: &[PartEntry<'a>], loaded: &Loaded) -> (Vec<Part>, Vec<Table<'a>>) {
    let mut names = UniqueNames::default();
    entries
        .iter()
        .filter(|entry| !entry.is_many)
        .filter_map(|entry| entry.name)
        .for_each(|name| _ = names.claim(name));
    let shapes = entries
        .iter()
        .flat_map(|entry| loaded.shapes(&entry.requests).map(move |named| (entry, named)));
    let part = |(entry, (own_name, shape)): (&PartEntry<'a>, &super::meshes::Named)| {
        let name = match entry.name {
            Some(name) if !entry.is_many => name.to_owned(),
            Some(prefix) => names.claim(&format!("{prefix}/{own_name}")),
            None => names.claim(own_name),
        };
        (
            Part::new(name, shape.clone())
                .with_count(entry.count)
                .with_rotation(entry.rotation.clone()),
            entry.table,
        )
    };
    shapes.map(part).unzip()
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
