//! `packbay inspect`

mod file;
mod scene;

use super::arguments::Inspect;
use super::summary::row;
use super::{Failure, Outcome, say};
use crate::formats::files;

/// Bodies or parts listed in words; the JSON has them all.
const LISTED: usize = 300;

pub(super) fn run(arguments: &Inspect) -> Outcome {
    let is_scene = files::extension(&arguments.file) == "toml";
    let (lines, json) = if is_scene && (arguments.features || !arguments.only.is_empty()) {
        return Err(Failure::Usage("--features and --only are for a CAD file".to_owned()));
    } else if is_scene && (arguments.draw.is_some() || arguments.drawing != Default::default()) {
        return Err(Failure::Usage("--draw and the flags for drawings are for an SVG or DXF file; a scene has the key `drawing`".to_owned()));
    } else if is_scene {
        scene::facts(arguments)?
    } else if !arguments.set.is_empty() {
        return Err(Failure::Usage("--set is for a scene file".to_owned()));
    } else if arguments.cavity.is_some() {
        return Err(Failure::Usage(
            "--cavity needs a scene whose enclosure has `walls`".to_owned(),
        ));
    } else {
        file::facts(arguments)?
    };
    say(&if arguments.json {
        format!("{json:#}")
    } else {
        format!("{}\n{}", arguments.file.display(), lines.join("\n"))
    });
    Ok(true)
}

fn listed(what: &str, entries: Vec<String>) -> Vec<String> {
    let more =
        (entries.len() > LISTED).then(|| row("", format!("and {} more", entries.len() - LISTED)));
    entries.into_iter().take(LISTED).map(|entry| row(what, entry)).chain(more).collect()
}
