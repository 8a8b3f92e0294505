//! The `[[part]]` tables.

use super::document::Table;
use super::meshes::{Loaded, Meshes, ShapeId};
use crate::error::Error;
use crate::problem::{Part, Rotation};

const KEYS: [&str; 7] = ["name", "mesh", "box", "cylinder", "count", "units", "rotation"];

pub(super) struct PartEntry<'a> {
    table: Table<'a>,
    name: String,
    shape: ShapeId,
    count: usize,
    rotation: Rotation,
}

pub(super) fn read<'a>(
    root: &Table<'a>,
    rotation: &Rotation,
    meshes: &mut Meshes<'a>,
) -> Result<Vec<PartEntry<'a>>, Error> {
    let entry = |table: Table<'a>| {
        let shape =
            meshes.request(&table, table.one_of("a part", &["mesh", "box", "cylinder"])?)?;
        let stem = table
            .path("mesh")?
            .and_then(|path| Some(path.file_stem()?.to_string_lossy().into_owned()));
        Ok(PartEntry {
            table,
            name: table
                .text("name")?
                .map(str::to_owned)
                .or(stem)
                .ok_or_else(|| table.flaw("", "a part with no `mesh` needs a `name`"))?,
            shape,
            count: table.count("count")?.unwrap_or(1),
            rotation: super::rotation(&table)?.unwrap_or_else(|| rotation.clone()),
        })
    };
    root.tables("part", &KEYS)?.into_iter().map(entry).collect()
}

impl PartEntry<'_> {
    pub fn build(&self, loaded: &Loaded) -> Part {
        Part::new(&self.name, loaded.shape(self.shape).clone())
            .with_count(self.count)
            .with_rotation(self.rotation.clone())
    }
}

/// Gives a line to an error from building the problem.
pub(super) fn locate(error: Error, root: &Table, parts: &[PartEntry]) -> Error {
    let table = match &error {
        Error::Invalid { key, .. } => {
            let part =
                key.split('.').nth(1).and_then(|index| parts.get(index.parse::<usize>().ok()?));
            part.map(|part| &part.table)
                .filter(|table| table.has("rotation") || !key.ends_with("rotation"))
        }
        _ => None,
    };
    table.unwrap_or(root).locate(error)
}
