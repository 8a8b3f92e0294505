//! `packbay check`

use super::arguments::Check;
use super::{Failure, Outcome, output, say, summary, warn};
use crate::problem::Layout;
use crate::scene::Scene;
use crate::scene::layout_file::LayoutFile;
use crate::verify::verify;

pub(super) fn run(arguments: &Check) -> Outcome {
    let (scene, layout) = open(arguments)?;
    let verdict = verify(&scene.problem, &layout);
    summary::of_verdict(&scene.problem, &verdict, usize::MAX).iter().for_each(|line| say(line));
    Ok(verdict.is_legal())
}

/// A layout with its scene.
pub(super) fn open(arguments: &Check) -> Result<(Scene, Layout), Failure> {
    let path = if arguments.layout.is_dir() {
        arguments.layout.join(output::LAYOUT)
    } else {
        arguments.layout.clone()
    };
    let file = LayoutFile::read(&path)?;
    let named = file.scene(&path).unwrap_or_else(|| path.with_file_name(output::SCENE));
    if arguments.scene.is_none() && !named.is_file() {
        return Err(Failure::Usage(format!(
            "{}: its scene is not at {}; name it with --scene",
            path.display(),
            named.display()
        )));
    }
    let scene = Scene::load(arguments.scene.as_ref().unwrap_or(&named))?;
    warn(&scene.warnings);
    Ok((scene, file.layout()))
}
