//! `packbay report`

use std::path::Path;
use std::time::Instant;

use super::arguments::Check;
use super::check::{self, Opened};
use super::{Failure, Outcome, say, warn};
use crate::error::Error;
use crate::formats::files::{self, Staged};
use crate::problem::Layout;
use crate::report::folder::{PREVIEW, REPORT};
use crate::report::html::{self, Views};
use crate::scene::layout_file::{FRONT, LayoutFile, Report, layout_path};
use crate::scene::trace_file;
use crate::search::{Alternative, Settings, Solution};
use crate::verify::{UNHURRIED, removal, verify};

pub(super) fn run(arguments: &Check) -> Outcome {
    let (opened, path) = (check::open(arguments)?, layout_path(&arguments.layout));
    write(&opened, &path, &path.with_file_name(REPORT), Some(&path.with_file_name(PREVIEW)))?;
    Ok(true)
}

/// The layout at `path` is judged anew, and nothing is left out for want of time.
pub(super) fn write(
    opened: &Opened,
    path: &Path,
    page: &Path,
    preview: Option<&Path>,
) -> Result<(), Failure> {
    let (problem, file, never) =
        (&opened.scene.problem, LayoutFile::read(path)?, Instant::now() + UNHURRIED);
    let mut solution = Solution::given(opened.layout.clone(), verify(problem, &opened.layout));
    solution.removal = solution
        .verdict
        .is_legal()
        .then(|| removal::test(problem, &opened.layout, never))
        .flatten();
    let or_warn = |error: Error| warn(&[error.to_string()]);
    for other in file.others(path) {
        let is_on_front = files::folder_of(&other).ends_with(FRONT);
        let Ok(layout) = Layout::load(&other).map_err(or_warn) else { continue };
        let own = Alternative { verdict: verify(problem, &layout), layout };
        if is_on_front { solution.front.push(own) } else { solution.alternatives.push(own) }
    }
    let mut settings = Settings::default();
    let seconds = file.recall(&mut settings, &mut solution);
    let trace =
        file.trace(path).and_then(|trace| trace_file::read(&trace, problem).map_err(or_warn).ok());
    let (scene, folder, overrides) = (&*opened.path, files::folder_of(path), &file.overrides);
    let report = &Report {
        problem,
        settings: &settings,
        solution: &solution,
        scene,
        folder,
        overrides,
        seconds,
        has_trace: trace.is_some(),
        is_recalled: true,
    };
    let (views, gaps) =
        rayon::join(|| Views::draw(report, None), || html::narrowest_gaps(report, never));
    let mut staged = Staged::sparing(&opened.scene.inputs());
    staged.add(page, |out| html::write(out, report, &trace.unwrap_or_default(), &views, gaps))?;
    preview
        .into_iter()
        .try_for_each(|preview| staged.add(preview, |out| out.write_all(&views.preview)))?;
    staged.commit()?;
    let written =
        Vec::from_iter([page].into_iter().chain(preview).map(|own| own.display().to_string()));
    say(&format!("wrote {}", written.join(", ")));
    Ok(())
}
