//! Saves the layout as a result like any other.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Workbench;
use super::jobs::News;
use crate::error::Error;
use crate::problem::Layout;
use crate::report::folder::{Folder, PREVIOUS};
use crate::report::run::Run;
use crate::search::{Settings, Solution};
use crate::verify::{removal, verify};

const REMOVAL_TIME: Duration = Duration::from_secs(3);

impl Workbench {
    pub fn is_saving(&self) -> bool {
        self.jobs.is_saving
    }

    pub fn save(&mut self) {
        if self.is_saving() || self.is_busy() {
            return;
        }
        let (scene, folder, layout) =
            (Arc::clone(&self.scene), self.folder.clone(), self.layout().clone());
        self.jobs.is_saving = self.jobs.start(move || {
            let mut solution = Solution::given(layout.clone(), verify(&scene.problem, &layout));
            let removal = || removal::test(&scene.problem, &layout, Instant::now() + REMOVAL_TIME);
            solution.removal = solution.verdict.is_legal().then(removal).flatten();
            let settings = Settings { start: Some(layout.clone()), ..Settings::default() };
            let run = Run { solution, settings, trace: Default::default(), time: Duration::ZERO };
            let folder = Folder::prepare(folder, &scene, &run.settings, &[], false);
            News::Saved(
                layout,
                folder.and_then(|folder| folder.keeping_previous().save(&run).map(drop)),
            )
        });
        self.tell("Saving…", false);
    }

    pub(super) fn end_saving(&mut self, layout: Layout, outcome: Result<(), Error>) {
        self.jobs.is_saving = false;
        match outcome {
            Ok(()) => {
                let kept = self
                    .folder
                    .join(PREVIOUS)
                    .is_dir()
                    .then(|| format!(" The result before it is in {PREVIOUS}."));
                self.saved = layout;
                self.tell(
                    format!("Saved in {}.{}", self.folder.display(), kept.unwrap_or_default()),
                    false,
                );
            }
            Err(error) => self.tell(format!("Not saved: {error}"), true),
        }
    }
}
