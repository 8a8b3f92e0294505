//! `packbay export`

use super::arguments::Export as Arguments;
use super::{Failure, Outcome, check, say, warn};
use crate::formats::files::{self, Staged};
use crate::report::export::{Export, assemble};
use crate::verify::verify;
use crate::words::counted;

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let (path, extension) = (&arguments.to, files::extension(&arguments.to));
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let named = Export::NAMES
        .iter()
        .find(|(name, export)| *name == extension && *export != Export::Parts)
        .map(|(_, export)| *export);
    let export = if is_folder { Some(Export::Parts) } else { named }.ok_or_else(|| {
        Failure::Usage(format!(
            "{}: the name must end in .stl, .3mf, .glb, .csv, .step, .svg or .dxf, or in / for one STL a part",
            path.display()
        ))
    })?;
    let check::Opened { scene, layout, .. } = check::open(&arguments.result)?;
    export.check(&scene.problem, path)?;
    let assembly = assemble(&scene.problem, &layout, arguments.enclosure);
    let parts = assembly.instances.iter().filter(|instance| instance.part.is_some()).count();
    let verdict = verify(&scene.problem, &layout);
    if parts < layout.placements.len() {
        let first = verdict.violations.first().map(ToString::to_string).unwrap_or_default();
        return Err(Failure::Usage(format!(
            "{}: cannot be exported: {first}",
            arguments.result.layout.display()
        )));
    }
    if assembly.instances.is_empty() {
        return Err(Failure::Usage(format!(
            "{}: nothing is placed",
            arguments.result.layout.display()
        )));
    }
    if !verdict.is_legal() {
        warn(&[format!(
            "the layout is not legal; `packbay check` lists its {}",
            counted(verdict.violations.len(), "violation")
        )]);
    }
    let mut staged = Staged::sparing(&scene.inputs());
    warn(export.stage(&assembly, path, &mut staged)?.as_slice());
    staged.commit()?;
    say(&format!("wrote {}: {}", path.display(), counted(parts, "part")));
    Ok(true)
}
