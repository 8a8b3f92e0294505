//! `packbay check` on a CAD file.

use super::arguments::CheckAny;
use super::{Failure, Outcome, say, warn};
use crate::formats::files::Staged;
use crate::report::{facts, html};
use crate::scene::Scene;
use crate::verify::clashes::Clashes;

pub(super) fn run(arguments: &CheckAny) -> Outcome {
    if arguments.result.scene.is_some() {
        return Err(Failure::Usage(
            "--scene is for a layout; a CAD file is checked as it is drawn".to_owned(),
        ));
    }
    let scene = Scene::as_drawn(&arguments.result.layout, arguments.clearance.unwrap_or(0.0))?;
    warn(&scene.warnings);
    let clashes = Clashes::of(&scene.problem);
    let is_clear = clashes.faults().next().is_none();
    say(&format!(
        "{}: {}",
        if is_clear { "clear" } else { "NOT CLEAR" },
        facts::clashes(&scene.problem, &clashes)
    ));
    let lists = [
        ("clashes, the deepest first", &clashes.overlaps),
        ("gaps that are too narrow", &clashes.narrow),
        ("contacts", &clashes.contacts),
    ];
    for (heading, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        say(&format!("{heading}:"));
        list.iter().for_each(|found| say(&format!("  {found}")));
    }
    if let Some(page) = &arguments.report {
        let (name, mut staged) = (
            arguments.result.layout.file_name().unwrap_or_default().to_string_lossy(),
            Staged::sparing(&scene.inputs()),
        );
        staged.add(page, |out| html::clashes::write(out, &name, &scene.problem, &clashes))?;
        staged.commit()?;
        say(&format!("wrote {}", page.display()));
    }
    Ok(is_clear)
}
