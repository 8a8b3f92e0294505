//! What slicer projects keep beside the model: the objects' names, and which of their volumes
//! are only modifiers or support blockers.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::package::Package;
use crate::error::Flaw;

/// PrusaSlicer's, and Bambu Studio's and OrcaSlicer's.
const SETTINGS_PARTS: [&str; 2] =
    ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

#[derive(Default)]
pub(super) struct Project {
    pub name: Option<String>,
    /// Components, by their object's id, that are no material.
    pub helper_components: Vec<u64>,
    /// Runs of its triangles that are no material.
    pub helper_triangles: Vec<RangeInclusive<usize>>,
}

/// By the id of an object in the root model.
pub(super) fn read(package: &mut Package) -> Result<FxHashMap<u64, Project>, Flaw> {
    let mut objects: FxHashMap<u64, Project> = FxHashMap::default();
    let Some(part) = SETTINGS_PARTS.into_iter().find(|part| package.has(part)) else {
        return Ok(objects);
    };
    let (mut current, mut volume) = (None, None);
    package.each_tag(part, |tag| {
        match tag.name() {
            "object" => (current, volume) = (Some(tag.number("id")?), None),
            "plate" | "assemble" => current = None,
            _ => {}
        }
        let Some(id) = current.filter(|_| objects.len() < crate::formats::limits::COMPONENTS)
        else {
            return Ok(());
        };
        let object = objects.entry(id).or_default();
        match (tag.name(), tag.text("key")?.as_deref(), tag.text("value")?) {
            ("volume", ..) => volume = Some(tag.number("firstid")?..=tag.number("lastid")?),
            ("part", ..) if tag.text("subtype")?.is_some_and(|kind| kind != "normal_part") => {
                object.helper_components.push(tag.number("id")?)
            }
            ("metadata", Some("name"), Some(name)) if object.name.is_none() => {
                object.name = Some(without_extension(&name))
            }
            ("metadata", Some("volume_type"), Some(kind)) if kind != "ModelPart" => {
                object.helper_triangles.extend(volume.take())
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(objects)
}

/// Slicers name an object after the file that it came from.
fn without_extension(name: &str) -> String {
    let is_file = crate::formats::Format::of(name.as_ref()).is_some();
    name.rsplit_once('.').filter(|_| is_file).map_or(name, |(stem, _)| stem).to_owned()
}
