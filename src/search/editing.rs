//! Searches for someone who is waiting: they begin from a layout, and share one set of models.

use std::time::Duration;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::anneal::Models;
use super::annealing::Annealer;
use super::budget::Clock;
use super::finish::Finisher;
use super::judged::Judged;
use super::task::Task;

use super::{Budget, Cancel, Progress, Settings, Snapshot, Watcher, plan, staying};
use crate::problem::{Drawn, Goal, Layout, Problem, Turns};

/// The models are as fine as those of a run of so many seconds.
const MODELS_AS_FOR: f64 = 20.0;
/// In seconds: how long settling looks for less movement; how long for a legal layout that keeps
/// the moved parts where they are; and how long for each step to any legal layout.
const LESSENING_TIME: f64 = 0.25;
const INSISTING_TIME: f64 = 3.0;
const YIELDING_TIME: f64 = 8.0;
/// Improving is one anneal of so many seconds after another.
const IMPROVING_TIME: f64 = 15.0;

pub(crate) struct Editor {
    models: Models,
    pool: ThreadPool,
}

/// For a problem with the solids that the editor was made for.
pub(crate) struct Request<'a> {
    pub problem: &'a Problem,
    pub start: &'a Layout,
    pub cancel: &'a Cancel,
    pub seed: u64,
}

fn settings(seconds: f64, cancel: &Cancel) -> Settings {
    Settings {
        budget: Budget::Time(Duration::from_secs_f64(seconds)),
        cancel: cancel.clone(),
        ..Settings::default()
    }
}

impl Editor {
    /// None if the system refuses its threads.
    pub fn new(problem: &Problem) -> Option<Self> {
        let pool = rayon::ThreadPoolBuilder::new().build().ok()?;
        let models = pool.install(|| Models::without_tables(problem, MODELS_AS_FOR));
        Some(Self { models, pool })
    }

    fn turns(&self, problem: &Problem) -> Vec<Turns> {
        self.pool
            .install(|| problem.parts.par_iter().map(|part| Turns::new(problem, part)).collect())
    }

    /// A layout near the start that is legal, but for faults among its fixed parts. The `reluctant`
    /// bodies move least.
    pub fn settle(
        &self,
        request: &Request,
        reluctant: Vec<usize>,
        watcher: &mut Watcher,
    ) -> Option<Layout> {
        let problem = &Problem { drawn: Drawn::Ignored, ..request.problem.clone() };
        let turns = &self.turns(problem);
        let mut anneal = |posed: &Problem, start: &Layout, seconds: f64| {
            let settings = &Settings {
                start: Some(start.clone()),
                seed: request.seed,
                ..settings(seconds, request.cancel)
            };
            let clock = &Clock::start(posed, settings);
            let mut watcher = |progress: &Progress, snapshot: &dyn Fn() -> Snapshot| {
                if progress.best.is_some() && clock.elapsed().as_secs_f64() > LESSENING_TIME {
                    clock.end();
                }
                watcher(progress, snapshot);
            };
            let task = Task { problem: posed, settings, turns, clock, pool: &self.pool };
            let mut annealer = Annealer::new(&task, &self.models, 0, &mut watcher);
            let found = if posed.asks_rest() {
                plan::find_one(&mut annealer, posed, 1.0, None)
            } else {
                annealer.anneal(posed, 1.0, Some(start), None)
            };
            found.map(|found| found.layout)
        };
        let plain = Problem {
            goal: if problem.purpose().picks_parts() { problem.goal } else { Goal::Fit },
            ..problem.clone()
        };
        let found = anneal(
            &staying::problem(problem, request.start, reluctant),
            request.start,
            INSISTING_TIME,
        )
        .or_else(|| {
            // The moved parts may have no place near there, so they are first let go anywhere.
            let bare = Problem { objectives: Vec::new(), routes: Vec::new(), ..plain.clone() };
            let parted =
                Layout { routes: Vec::new(), ..anneal(&bare, request.start, YIELDING_TIME)? };
            anneal(&staying::problem(problem, &parted, Vec::new()), &parted, YIELDING_TIME)
        })?;
        let clock = &Clock::start(problem, &settings(YIELDING_TIME, request.cancel));
        let mut finisher =
            Finisher { problem: &plain, turns, cell: self.models.cell, clock, work: 0 };
        let poses = staying::put_back(problem, &found, request.start, finisher.cell);
        let calmer = self.pool.install(|| finisher.settle_legal(&poses, &problem.courses(&found)));
        Some(calmer.map_or(found, |calmer| calmer.layout))
    }

    /// The best legal layout by the time that it is cancelled. With nothing to optimise, the first.
    pub fn improve(&self, request: &Request, watcher: &mut Watcher) -> Option<Layout> {
        let problem = &Problem { drawn: Drawn::Ignored, ..request.problem.clone() };
        let (turns, first) = (
            &self.turns(problem),
            self.pool.install(|| Judged::of_layout(problem, request.start.clone())),
        );
        let mut best = Some(first).filter(|first| first.verdict.is_legal());
        for run in 0.. {
            if request.cancel.is_cancelled() || (best.is_some() && problem.takes_any_layout()) {
                break;
            }
            let start = Some(best.as_ref().map_or(request.start, |best| &best.layout).clone());
            let settings = &Settings {
                start,
                seed: request.seed.wrapping_add(run),
                ..settings(IMPROVING_TIME, request.cancel)
            };
            let task = Task {
                problem,
                settings,
                turns,
                clock: &Clock::start(problem, settings),
                pool: &self.pool,
            };
            let mut watcher =
                |progress: &Progress, snapshot: &dyn Fn() -> Snapshot| watcher(progress, snapshot);
            let found = plan::find_one(
                &mut Annealer::new(&task, &self.models, 0, &mut watcher),
                problem,
                1.0,
                best.clone(),
            );
            best = found.filter(|found| found.beats(problem, best.as_ref())).or(best);
        }
        best.map(|best| best.layout)
    }
}
