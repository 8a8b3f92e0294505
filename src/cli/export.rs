//! `packbay export`

use super::arguments::Export as Arguments;
use super::{Failure, Outcome, check, say, warn};
use crate::error::Error;
use crate::report::export::{Export, of_container};
use crate::verify::verify;
use crate::words::counted;

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let path = &arguments.to;
    // A wrong name shows before any mesh is read.
    Export::of(path)?;
    let check::Opened { scene, layout, .. } = check::open(&arguments.result)?;
    let warning =
        scene.export(&layout, path, arguments.enclosure).map_err(|error| match error {
            Error::Invalid { cause, .. } => {
                Failure::Usage(format!("{}: {cause}", arguments.result.layout.display()))
            }
            other => other.into(),
        })?;
    let verdict = verify(&scene.problem, &layout);
    if !verdict.is_legal() {
        warn(&[format!(
            "the layout is not legal; `packbay check` lists its {}",
            counted(verdict.violations.len(), "violation")
        )]);
    }
    warn(warning.as_slice());
    for (container, load) in scene.problem.loads(&layout) {
        say(&format!(
            "wrote {}: {}",
            of_container(&scene.problem, path, container).display(),
            counted(load.placements.len(), "part")
        ));
    }
    Ok(true)
}
