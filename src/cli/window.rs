//! The commands' use of the window, which a build may lack.

use std::path::{Path, PathBuf};

use super::Failure;
use super::check::Opened;
use super::pack::Job;
use crate::problem::Problem;
use crate::report::Recording;

#[cfg(feature = "viewer")]
pub(super) fn replay(scene: &Path, problem: &Problem, recording: Recording) -> Result<(), Failure> {
    crate::viewer::replay(&title(scene), problem, recording)
        .map_err(|reason| Failure::Usage(format!("{reason}; --snapshot and --gif need none")))
}

#[cfg(feature = "viewer")]
pub(super) fn edit(Opened { scene, path, layout }: Opened, folder: PathBuf) -> super::Outcome {
    let (title, bench) =
        (title(&path), crate::workbench::Workbench::new(scene, path, folder, layout));
    crate::viewer::edit(&title, bench, &super::say)
        .map_err(|reason| Failure::Usage(reason.to_string()))?;
    Ok(true)
}

#[cfg(not(feature = "viewer"))]
pub(super) fn edit(_: Opened, _: PathBuf) -> super::Outcome {
    Err(Failure::Usage(LACKING.to_owned()))
}

/// Runs the job on another thread, since a window needs the first.
#[cfg(feature = "viewer")]
pub(super) fn watch(job: &Job) -> super::Outcome {
    use std::io::IsTerminal;

    use crate::viewer::{self, Feed};

    /// Also if the job fails or panics.
    struct Dismissing<'a>(&'a Feed);
    impl Drop for Dismissing<'_> {
        fn drop(&mut self) {
            self.0.dismiss();
        }
    }

    // `--time` bounds the whole command, and a script has nobody to close the window.
    let stays_open = job.arguments.time.is_none() && std::io::stderr().is_terminal();
    let (feed, cancel) = (Feed::default(), &job.settings.cancel);
    std::thread::scope(|scope| {
        let search = scope.spawn(|| {
            let _dismissing = Dismissing(&feed);
            let (is_legal, recording) =
                job.run(&mut |progress, snapshot| feed.offer(progress, snapshot))?;
            feed.finish(recording);
            while stays_open && !cancel.is_cancelled() && !feed.is_dismissed() {
                std::thread::sleep(std::time::Duration::from_millis(50));
            }
            Ok(is_legal)
        });
        match viewer::watch(&title(&job.output.scene_path), job.problem, &feed) {
            Ok(()) if !feed.is_dismissed() => cancel.cancel(),
            Ok(()) => {}
            Err(reason) => super::warn(&[format!("{reason}; going on without it")]),
        }
        feed.dismiss();
        search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[cfg(feature = "viewer")]
fn title(scene: &Path) -> String {
    super::printable(&scene.file_stem().unwrap_or_default().to_string_lossy())
}

#[cfg(not(feature = "viewer"))]
const LACKING: &str =
    "no window can be opened: this packbay was built without the feature `viewer`";

#[cfg(not(feature = "viewer"))]
pub(super) fn replay(_: &Path, _: &Problem, _: Recording) -> Result<(), Failure> {
    Err(Failure::Usage(format!("{LACKING}; --snapshot and --gif need none")))
}

#[cfg(not(feature = "viewer"))]
pub(super) fn watch(job: &Job) -> super::Outcome {
    super::warn(&[format!("{LACKING}; going on without it")]);
    Ok(job.run(&mut |_, _| {})?.0)
}
