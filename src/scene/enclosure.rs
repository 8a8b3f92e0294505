//! The `[enclosure]` table.

use super::document::Table;
use super::meshes::{Loaded, Meshes, ShapeId};
use crate::error::Error;
use crate::problem::Enclosure;

const KEYS: [&str; 3] = ["box", "space", "units"];

pub(super) struct EnclosureEntry<'a> {
    table: Table<'a>,
    shape: ShapeId,
}

pub(super) fn read<'a>(
    root: &Table<'a>,
    meshes: &mut Meshes<'a>,
) -> Result<EnclosureEntry<'a>, Error> {
    let table = root
        .table("enclosure", &KEYS)?
        .ok_or_else(|| root.flaw("", "the scene has no [enclosure]"))?;
    let shape = meshes.request(&table, table.one_of("the enclosure", &["box", "space"])?)?;
    Ok(EnclosureEntry { table, shape })
}

impl EnclosureEntry<'_> {
    pub fn build(&self, loaded: &Loaded) -> Result<Enclosure, Error> {
        match self.table.triple("box")? {
            Some(size) => Enclosure::cuboid(size),
            None => Enclosure::space(loaded.shape(self.shape)),
        }
        .map_err(|error| self.table.locate(error))
    }
}
