//! Paths as scene files give them: relative to the scene, with either slash, or as a pattern.

use std::path::{Path, PathBuf};

use crate::formats::Format;

/// A file that exists under the very name is never taken for a pattern: real names hold brackets.
pub(super) fn resolve(folder: &Path, written: &str) -> Result<Vec<PathBuf>, String> {
    if written.contains(char::is_control) {
        return Err(
            "a backslash between double quotes is an escape; write `/`, or use single quotes"
                .to_owned(),
        );
    }
    let folder = Some(folder).filter(|folder| *folder != Path::new(".")).unwrap_or(Path::new(""));
    let forward = written.replace('\\', "/");
    if let Some(path) =
        [written, &forward].map(|name| folder.join(name)).into_iter().find(|path| path.exists())
    {
        return Ok(vec![path]);
    }
    let is_pattern = forward.contains(['*', '?']);
    // Only * and ? are special, and the extension matches in any letter case.
    let (stem, extension) = forward
        .rsplit_once('.')
        .filter(|(_, extension)| !extension.contains('/'))
        .unwrap_or((&forward, ""));
    let stem = glob::Pattern::escape(stem).replace("[*]", "*").replace("[?]", "?");
    let either_case = |letter: char| match letter {
        '*' | '?' => letter.to_string(),
        _ => format!("[{}{}]", letter.to_ascii_lowercase(), letter.to_ascii_uppercase()),
    };
    let extension: String = extension.chars().map(either_case).collect();
    let pattern = Path::new(&glob::Pattern::escape(&folder.to_string_lossy()))
        .join(stem + if extension.is_empty() { "" } else { "." } + &extension);
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let matches = glob::glob_with(&pattern.to_string_lossy(), options).into_iter().flatten();
    let matches: Vec<PathBuf> =
        matches.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    let matches: Vec<PathBuf> =
        matches.into_iter().filter(|path| path.is_file() && Format::of(path).is_some()).collect();
    match (matches.len(), is_pattern) {
        (0, true) => Err(format!("no CAD file matches `{written}`")),
        (1, false) | (_, true) => Ok(matches),
        _ => Ok(vec![folder.join(forward)]),
    }
}

/// Joins `folder` to each path in a scene's data.
pub(super) fn make_absolute(value: &mut toml::Value, folder: &Path, is_path: bool) {
    match value {
        toml::Value::String(path) if is_path => {
            *path = folder.join(&*path).to_string_lossy().into()
        }
        toml::Value::Array(items) => {
            items.iter_mut().for_each(|item| make_absolute(item, folder, is_path))
        }
        toml::Value::Table(table) => table.iter_mut().for_each(|(key, value)| {
            make_absolute(value, folder, matches!(key.as_str(), "mesh" | "space" | "walls"));
        }),
        _ => {}
    }
}
