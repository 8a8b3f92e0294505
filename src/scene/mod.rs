//! Scenes, layout files and traces: read, checked, and turned into problems and layouts.

#[macro_use]
mod declare;

mod as_drawn;
mod bodies;
mod build;
pub mod description;
mod document;
mod drawing;
mod enclosure;
pub(crate) mod layout_file;
mod limits;
mod links;
mod loads;
mod meshes;
mod mounts;
pub mod objectives;
mod pairs;
mod parts;
mod paths;
mod processing;
mod reader;
mod routes;
pub mod rules;
mod settings;
mod shapes;
mod subjects;
mod table;
mod ties;
pub(crate) mod trace_file;
mod values;
mod zones;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;
use crate::formats::inputs::Inputs;
use crate::formats::limits::TEXT_FILE_BYTES;
use crate::formats::{files, text};
use crate::problem::Problem;
use crate::search::Settings;
use description::Description;
use document::Document;

/// A scene that is checked, with its meshes loaded.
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
    pub(crate) source: Source,
    /// What was changed in its text, each as `key=value`.
    pub(crate) overrides: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    File(PathBuf),
    /// One that was never saved.
    Text(String),
    /// With the folder that its paths are relative to.
    Described(Arc<Description>, PathBuf),
}

impl Scene {
    /// Checks a description and reads the meshes that it names, relative to `folder`.
    ///
    /// # Errors
    /// [`Error::Described`] for a mistake in it, or the error of a mesh file.
    pub fn new(description: Description, folder: impl AsRef<Path>) -> Result<Self, Error> {
        let (description, folder) = (Arc::new(description), folder.as_ref());
        let absolute = std::path::absolute(Path::new(".").join(folder));
        let absolute =
            absolute.map_err(|source| Error::Read { path: folder.to_owned(), source })?;
        build::scene(&description, None, folder, Source::Described(description.clone(), absolute))
    }

    /// Reads a scene file and the meshes that it names.
    ///
    /// # Errors
    /// If a file cannot be read or holds a mistake. The error names the file, the line and the cause.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &[])
    }

    /// The same, with values replaced as by `--set`: `clearance=2`, or `part.pump.count=3`.
    ///
    /// # Errors
    /// As [`load`](Self::load). A mistake in an override names it.
    pub fn load_with(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = files::read(path, TEXT_FILE_BYTES)?;
        let text = text::decode(&bytes);
        let mut scene = Self::parse(&text.content, path, overrides)?;
        scene.warnings.extend(text.legacy_note().map(|note| format!("{}: {note}", path.display())));
        Ok(Self { source: Source::File(path.to_owned()), ..scene })
    }

    /// Every file that was read, the scene file included.
    pub(crate) fn inputs(&self) -> Inputs {
        let own = if let Source::File(path) = &self.source { Some(path) } else { None };
        Inputs::of(self.files.iter().chain(own))
    }

    /// `path` names the text in errors, and mesh paths are relative to it.
    pub(crate) fn parse(text: &str, path: &Path, overrides: &[String]) -> Result<Self, Error> {
        let document = Document::parse(text, path, overrides)?;
        let (folder, source) = (files::folder_of(path), Source::Text(text.to_owned()));
        let scene = build::scene(&document.description()?, Some(&document), folder, source)?;
        Ok(Self { overrides: overrides.to_vec(), ..scene })
    }

    /// A scene file that says the same wherever it lies, if the scene has no file yet.
    pub(crate) fn unsaved_text(&self) -> Result<Option<String>, toml::ser::Error> {
        match &self.source {
            Source::File(_) => Ok(None),
            Source::Text(text) => Ok(Some(text.clone())),
            Source::Described(description, folder) => {
                let mut data = toml::Value::try_from(&**description)?;
                paths::make_absolute(&mut data, folder, false);
                toml::to_string(&data).map(Some)
            }
        }
    }
}

#[cfg(test)]
mod tests;
