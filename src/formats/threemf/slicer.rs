//! What slicer projects keep beside the model: the objects' names, and which of their volumes
//! are only modifiers or support blockers.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::package::{Package, Tag};
use crate::error::Flaw;

/// PrusaSlicer's, and Bambu Studio's and OrcaSlicer's.
const SETTINGS_PARTS: [&str; 2] =
    ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

/// Cura's settings that make a mesh a support blocker, a support or a modifier.
const CURA_HELPERS: [&str; 4] =
    ["anti_overhang_mesh", "support_mesh", "infill_mesh", "cutting_mesh"];

#[derive(Default)]
pub(super) struct Project {
    pub name: Option<String>,
    /// By the id of a component's object: whether each use of it, in order, is no material.
    pub helper_components: FxHashMap<u64, Vec<bool>>,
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
        if tag.is_foreign {
            return Ok(());
        }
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
            ("part", ..) => {
                let is_helper = tag.text("subtype")?.is_some_and(|kind| kind != "normal_part");
                object.helper_components.entry(tag.number("id")?).or_default().push(is_helper);
            }
            ("metadata", Some("name"), Some(name)) if object.name.is_none() => {
                object.name = Some(without_extension(&name))
            }
            ("metadata", Some("volume_type"), Some(kind)) if kind != "ModelPart" => {
                object.helper_triangles.extend(volume.take())
            }
            ("metadata", Some("modifier"), Some(value)) if value == "1" => {
                object.helper_triangles.extend(volume.take())
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(objects)
}

/// Cura keeps an object's settings in the model: as metadata, or in old files as `<setting>`.
pub(super) fn marks_a_helper(tag: &Tag) -> Result<bool, String> {
    let name = tag.text("name")?.or(tag.text("key")?).unwrap_or_default();
    let (prefix, setting) = name.split_once(':').unwrap_or(("cura", &name));
    let is_curas =
        prefix == "cura" || tag.namespace_of(&name).is_some_and(|space| space.contains("/cura/"));
    let value = tag.content.trim_start_matches('=');
    Ok(is_curas
        && CURA_HELPERS.contains(&setting)
        && (value == "1" || value.eq_ignore_ascii_case("true")))
}

/// Slicers name an object after the file that it came from.
fn without_extension(name: &str) -> String {
    let is_file = crate::formats::Format::of(name.as_ref()).is_some();
    name.rsplit_once('.').filter(|_| is_file).map_or(name, |(stem, _)| stem).to_owned()
}
