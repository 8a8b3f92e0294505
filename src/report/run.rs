//! A search with all that a result's folder tells of it.

use std::time::{Duration, Instant};

use crate::error::Error;
use crate::scene::Scene;
use crate::search::{Progress, Settings, Solution, Trace, Watcher, solve_watched};

/// A finished search, which a [`Folder`](crate::Folder) can save.
#[non_exhaustive]
pub struct Run {
    /// What it found.
    pub solution: Solution,
    pub(crate) settings: Settings,
    pub(crate) trace: Trace,
    pub(crate) time: Duration,
}

impl Scene {
    /// Searches as [`solve`](crate::solve) does, and keeps the trace that reports and replays need.
    /// Begin `settings` from the scene's [own](Self::settings).
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn pack(
        &self,
        settings: &Settings,
        mut on_progress: impl FnMut(&Progress),
    ) -> Result<Run, Error> {
        self.pack_watched(settings, &mut |progress, _| on_progress(progress))
    }

    pub(crate) fn pack_watched(
        &self,
        settings: &Settings,
        watcher: &mut Watcher,
    ) -> Result<Run, Error> {
        let (mut trace, began) = (Trace::default(), Instant::now());
        let solution = solve_watched(&self.problem, settings, &mut |progress, snapshot| {
            if trace.wants(began.elapsed().as_secs_f64()) {
                trace.push(snapshot());
            }
            watcher(progress, snapshot);
        })?;
        // The last exact finish may come too soon after the last snapshot to get one of its own.
        if let Some(last) = trace.snapshots.last_mut().filter(|_| solution.verdict.is_legal()) {
            last.best = Some(self.problem.measure(&solution.verdict));
        }
        Ok(Run { solution, settings: settings.clone(), trace, time: began.elapsed() })
    }
}
