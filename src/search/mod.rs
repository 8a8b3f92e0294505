//! Finding layouts. The search reports progress as events and never prints.

mod anneal;
mod annealing;
mod blame;
mod budget;
mod compartments;
mod construct;
mod containers;
mod driver;
#[cfg(any(feature = "viewer", feature = "internals"))]
mod editing;
mod encoded;
mod evolve;
mod finish;
mod improving;
mod judged;
mod lbfgs;
mod mechanism;
mod method;
mod plan;
mod run;
mod settings;
mod snapshot;
mod stack;
mod stacking;
mod staying;
mod task;
mod tighter;
mod tuning;

pub use method::Method;
pub use settings::{Alternative, Budget, Cancel, Progress, Schedule, Settings, Solution};

pub(crate) use anneal::models::part_models;
#[cfg(any(feature = "viewer", feature = "internals"))]
pub(crate) use editing::{Editor, Request};
pub(crate) use mechanism::Mechanism;
pub(crate) use snapshot::{Reading, Snapshot, Trace, Watcher};

pub(crate) use evolve::{Evolution, dominates};
#[cfg(feature = "internals")]
pub use {
    anneal::{MoveTimes, time_moves},
    encoded::timing::{decoding, every_tree},
};

use task::{Findings, Task};

type Rng = rand::rngs::Xoshiro256PlusPlus;

use crate::error::Error;
use crate::problem::Problem;

/// Searches for the best layout within the settings' budget.
///
/// `on_progress` is called on this thread, some tens of times a second. The result is the best
/// legal layout found or, failing that, the closest attempt: ask its verdict which.
///
/// # Errors
/// [`Error::Invalid`] if the method that is asked for cannot honour all of the problem, and
/// [`Error::Threads`] if the system refuses to start the workers.
pub fn solve(
    problem: &Problem,
    settings: &Settings,
    mut on_progress: impl FnMut(&Progress),
) -> Result<Solution, Error> {
    solve_watched(problem, settings, &mut |progress, _| on_progress(progress))
}

pub(crate) fn solve_watched(
    problem: &Problem,
    settings: &Settings,
    watcher: &mut Watcher,
) -> Result<Solution, Error> {
    let method = Method::choose(problem, settings)?;
    let clock = budget::Clock::start(problem, settings);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.thread_count()).build();
    let pool = pool.map_err(|failure| Error::Threads(failure.to_string()))?;
    driver::run(problem, settings, method, &clock, &pool, watcher)
}

#[cfg(test)]
mod density_tests;
#[cfg(test)]
mod tests;
