//! Writes the scene that mesh files and flags on the command line stand for.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::Failure;
use super::arguments::LooseParts;
use crate::error::Error;
use crate::words::UniqueNames;

pub(super) fn scene_text(meshes: &[PathBuf], flags: &LooseParts) -> Result<String, Failure> {
    let mut text = String::new();
    let mut line = |key: &str, value: Option<toml::Value>| {
        value.into_iter().for_each(|value| _ = writeln!(text, "{key} = {value}"))
    };
    line("units", flags.units.as_deref().map(Into::into));
    line("goal", flags.goal.as_deref().map(Into::into));
    line("clearance", flags.clearance.map(Into::into));
    line("wall_clearance", flags.wall_clearance.map(Into::into));
    line("rotation", flags.rotation.as_deref().map(Into::into));
    match (&flags.size, &flags.space) {
        (Some(size), _) => line("\n[enclosure]\nbox", Some(size.to_vec().into())),
        (None, Some(space)) => line("\n[enclosure]\nspace", Some(absolute(space)?.into())),
        (None, None) if !flags.walls.is_empty() => {
            let walls =
                flags.walls.iter().map(|wall| absolute(wall)).collect::<Result<Vec<_>, _>>()?;
            line("\n[enclosure]\nwalls", Some(walls.into()));
        }
        (None, None) => {
            return Err(Failure::Usage(
                "mesh files need an enclosure: add --box, such as --box 250x210x200".to_owned(),
            ));
        }
    }
    // A file named twice is two copies; two files of one name get a number.
    let mut files: Vec<(&Path, String, u32)> = Vec::new();
    for mesh in meshes {
        let path = absolute(mesh)?;
        match files.iter_mut().find(|(_, known, _)| *known == path) {
            Some((.., times)) => *times += 1,
            None => files.push((mesh, path, 1)),
        }
    }
    let mut names = UniqueNames::default();
    for (mesh, path, times) in files {
        let name = names.claim(&mesh.file_stem().unwrap_or_default().to_string_lossy());
        match flags.split.as_deref().map(str::to_lowercase) {
            Some(into) => line(
                "\n[[part]]\nsplit",
                Some(if into == "bodies" { true.into() } else { into.into() }),
            ),
            None => line("\n[[part]]\nname", Some(name.into())),
        }
        line("mesh", Some(path.into()));
        line("drawing", flags.drawing.value());
        line(
            "count",
            Some(times.saturating_mul(flags.count.unwrap_or(1)))
                .filter(|count| *count > 1)
                .map(Into::into),
        );
    }
    Ok(text)
}

/// An error in the scene that was never typed is told without its line.
pub(super) fn without_scene(error: Error) -> Failure {
    match error {
        Error::Referenced { source, .. } => Failure::Refused(*source),
        Error::Malformed { cause, .. } => Failure::Usage(cause),
        other => Failure::Refused(other),
    }
}

fn absolute(path: &Path) -> Result<String, Failure> {
    let absolute = path
        .canonicalize()
        .and(std::path::absolute(path))
        .map_err(|source| Error::Read { path: path.to_owned(), source })?;
    absolute.into_os_string().into_string().map_err(|_| {
        Failure::Usage(format!("{}: the path is not valid Unicode; rename it", path.display()))
    })
}
