//! Scene and layout files: read, checked, and turned into problems and layouts.

mod document;
mod enclosure;
mod keys;
pub(crate) mod layout_file;
mod links;
mod meshes;
mod objectives;
mod pairs;
mod parts;
mod paths;
mod processing;
mod routes;
mod rules;
mod settings;
mod subjects;
mod ties;
pub(crate) mod trace_file;
mod values;

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::formats::inputs::Inputs;
use crate::formats::{files, limits, text};
use crate::problem::{Goal, Problem, ProblemBuilder, Units};
use crate::search::Settings;
use document::Document;

/// A scene file, with its meshes loaded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// What the scene describes.
    pub problem: Problem,
    /// The default settings, with what the scene says of the search.
    pub settings: Settings,
    /// What was mended or looks doubtful, as sentences for the user.
    pub warnings: Vec<String>,
    /// The CAD files that were read.
    pub(crate) files: Vec<PathBuf>,
    /// The scene file; none for a text that was never saved.
    path: Option<PathBuf>,
}

impl Scene {
    /// Reads a scene file and the meshes that it names.
    ///
    /// # Errors
    /// If a file cannot be read or holds a mistake. The error names the file, the line and the cause.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path.as_ref(), &[])
    }

    /// Each override is a `key=value`.
    pub(crate) fn load_with(path: &Path, overrides: &[String]) -> Result<Self, Error> {
        let bytes = files::read(path, limits::TEXT_FILE_BYTES)?;
        let text = text::decode(&bytes);
        let mut scene = Self::parse(&text.content, path, overrides)?;
        scene.warnings.extend(text.legacy_note().map(|note| format!("{}: {note}", path.display())));
        Ok(Self { path: Some(path.to_owned()), ..scene })
    }

    /// Every file that was read, the scene file included.
    pub(crate) fn inputs(&self) -> Inputs {
        Inputs::of(self.files.iter().chain(&self.path))
    }

    /// `path` names the text in errors, and mesh paths are relative to it.
    pub(crate) fn parse(text: &str, path: &Path, overrides: &[String]) -> Result<Self, Error> {
        let document = Document::parse(text, path, overrides)?;
        let root = document.root(&keys::ROOT)?;
        let units = root.choice("units", &Units::NAMES)?.unwrap_or_default();
        let goal = root.choice("goal", &Goal::NAMES)?.unwrap_or_default();
        let settings = settings::read(&root)?;
        let [clearance, wall_clearance] =
            [root.number("clearance")?, root.number("wall_clearance")?]
                .map(Option::unwrap_or_default);

        // All of the text is checked before any mesh is read, so that a typing mistake shows at once.
        let mut meshes = meshes::Meshes::new(units);
        let enclosure = enclosure::read(&root, &mut meshes)?;
        let parts = parts::read(&root, &mut meshes)?;
        let rules = rules::read(&root, &mut meshes)?;
        let (routes, objectives) = (root.tables("route", &keys::ROUTE)?, objectives::read(&root)?);
        let (files, mut loaded) = (meshes.files(), meshes.load()?);

        let builder = Problem::builder(enclosure.build(&loaded)?)
            .units(units)
            .goal(goal)
            .clearance(clearance)
            .wall_clearance(wall_clearance);
        let parts::Built { parts, tables, marks } = parts::build(&parts, &loaded);
        let mut problem = parts
            .into_iter()
            .fold(builder, ProblemBuilder::part)
            .build()
            .map_err(|error| parts::locate(error, &root, &tables))?;

        let subjects = subjects::Subjects { problem: &problem, marks: &marks };
        let mut built = rules
            .iter()
            .map(|rule| rule.build(&subjects, &loaded))
            .collect::<Result<Vec<_>, _>>()?;
        loaded.warnings.extend(rules.iter().filter_map(|rule| rule.doubt(&subjects)));
        built.extend(ties::of_fixed_parts(&problem));
        (problem.routes, problem.links) =
            (routes::build(&routes, &subjects)?, links::build(&root, &subjects)?);
        problem.processing = processing::read(&root, &problem)?;
        enclosure.check_overhang(&problem)?;
        ties::share_rotations(&mut problem, &built, &rules, &tables)?;
        problem.set_rules(built).map_err(|error| root.locate(error))?;
        objectives::add(&mut problem, &root, &objectives, &marks)?;
        loaded.warnings.extend(problem.enclosure.doubts().into_iter().chain(problem.unit_doubts()));
        Ok(Self { problem, settings, warnings: loaded.warnings, files, path: None })
    }
}

#[cfg(test)]
mod tests;
