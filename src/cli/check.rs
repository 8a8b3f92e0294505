//! `packbay check`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::arguments::{Check, CheckAny};
use super::{Failure, Outcome, say, summary, warn};
use crate::formats::Format;
use crate::problem::Layout;
use crate::report::folder::SCENE;
use crate::scene::Scene;
use crate::scene::layout_file::{LayoutFile, layout_path};
use crate::verify::{removal, verify};

pub(super) const REMOVAL_TIME: Duration = Duration::from_secs(5);

pub(super) fn run(arguments: &CheckAny) -> Outcome {
    let path = &arguments.result.layout;
    if let Some(page) = arguments
        .report
        .as_ref()
        .filter(|page| !["html", "htm"].contains(&&*crate::formats::files::extension(page)))
    {
        return Err(Failure::Usage(format!("{}: the name must end in .html", page.display())));
    }
    if Format::of(path).is_some() && !path.is_dir() {
        return super::check_drawn::run(arguments);
    }
    if arguments.clearance.is_some() {
        return Err(Failure::Usage(
            "--clearance is for a CAD file; a layout has that of its scene".to_owned(),
        ));
    }
    let opened = open(&arguments.result)?;
    let Opened { scene, layout, .. } = &opened;
    let verdict = verify(&scene.problem, layout);
    summary::of_verdict(&scene.problem, layout, &verdict, usize::MAX)
        .iter()
        .for_each(|line| say(line));
    if verdict.is_legal() {
        let removal = verdict
            .removal
            .clone()
            .or_else(|| removal::test(&scene.problem, layout, Instant::now() + REMOVAL_TIME));
        summary::of_removal(&scene.problem, layout, removal.as_ref())
            .iter()
            .for_each(|line| say(line));
    }
    if let Some(page) = &arguments.report {
        super::report::write(&opened, &layout_path(path), page, None)?;
    }
    Ok(verdict.is_legal())
}

/// A layout with its scene.
pub(super) struct Opened {
    pub scene: Scene,
    /// The scene's.
    pub path: PathBuf,
    pub layout: Layout,
}

pub(super) fn open(arguments: &Check) -> Result<Opened, Failure> {
    let (path, file) = locate(arguments)?;
    let scene = Scene::load_with(&path, &file.overrides)?;
    warn(&scene.warnings);
    Ok(Opened { scene, path, layout: file.layout() })
}

/// The path of a layout's scene, and its file.
pub(super) fn locate(arguments: &Check) -> Result<(PathBuf, LayoutFile), Failure> {
    let path = layout_path(&arguments.layout);
    if crate::formats::files::extension(&path) == "toml" {
        return Err(Failure::Usage(format!(
            "{}: this is a scene; give the folder that `pack` wrote, or its layout.json",
            path.display()
        )));
    }
    let file = LayoutFile::read(&path)?;
    let path = match &arguments.scene {
        Some(given) => given.clone(),
        None => scene_of(&file, &path)
            .map_err(|lost| Failure::Usage(format!("{lost}; name it with --scene")))?,
    };
    Ok((path, file))
}

/// The scene of the layout file at `path`.
pub(super) fn scene_of(file: &LayoutFile, path: &Path) -> Result<PathBuf, Failure> {
    let named = file.scene(path).unwrap_or_else(|| path.with_file_name(SCENE));
    match named.is_file() {
        true => Ok(named),
        false => Err(Failure::Usage(format!(
            "{}: its scene is not at {}",
            path.display(),
            named.display()
        ))),
    }
}
