//! A layout file on its way to another folder.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Map, Value};

use super::write::{relative_path, write_list};
use crate::formats::{files, limits, text};

/// All of its fields, known or not.
pub(crate) struct MovedLayout(Map<String, Value>);

impl MovedLayout {
    /// None unless the file is a JSON object.
    pub fn read(path: &Path) -> Option<Self> {
        let bytes = files::read(path, limits::TEXT_FILE_BYTES).ok()?;
        serde_json::from_str(&text::decode(&bytes).content).ok().map(Self)
    }

    /// `scene` and the new `folder` are absolute.
    pub fn write(mut self, out: &mut dyn Write, scene: &Path, folder: &Path) -> io::Result<()> {
        self.0.insert("scene".to_owned(), relative_path(scene, folder).into());
        self.0.insert("scene_absolute".to_owned(), scene.to_string_lossy().into());
        // The run that moves the files lists them.
        self.0.remove("files");
        writeln!(out, "{{")?;
        for (number, (key, value)) in (1..).zip(&self.0) {
            let end = if number < self.0.len() { "," } else { "" };
            match value {
                Value::Array(items) => write_list(out, key, items.iter(), end)?,
                _ => writeln!(out, "  {}: {value}{end}", Value::from(key.as_str()))?,
            }
        }
        writeln!(out, "}}")
    }
}
