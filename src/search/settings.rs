//! What a caller tells the search, and what the search tells the caller.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Evolution, Method};
use crate::problem::{Layout, Problem};
use crate::verify::{Removal, Verdict};

/// Each thread holds a whole layout, so their number has a limit.
const MOST_THREADS: usize = 256;

/// How to search. Start from the default, which needs no tuning, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// With a [`Budget::Moves`], the same seed and thread count give the same layout.
    pub seed: u64,
    /// When to stop.
    pub budget: Budget,
    /// Worker threads; 0 is one for each core.
    pub threads: usize,
    /// How to search. With none, the best method for the problem is chosen.
    pub method: Option<Method>,
    /// How the temperature falls.
    pub schedule: Schedule,
    /// A layout to begin from, legal or not. Parts that it lacks are added.
    pub start: Option<Layout>,
    /// Further layouts, legal or not, for the first generation of [`Method::Evolve`].
    pub population: Vec<Layout>,
    /// Moves the parts of `start` as little as possible, instead of improving on it.
    pub stay: bool,
    /// How many layouts that really differ are wanted in all, up to 100. They share the budget.
    pub alternatives: usize,
    /// Keep a clone of this to stop the search from another thread or from the progress callback.
    pub cancel: Cancel,
    pub(crate) evolution: Evolution,
    /// What an encoded method begins from.
    pub(crate) code: Option<String>,
    pub(crate) without: Option<super::Mechanism>,
    /// What a finish that is under way may take beyond a time budget. The caller then does with less.
    pub(crate) overtime: Duration,
}

impl Settings {
    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            given => given,
        }
        .min(MOST_THREADS)
    }
}

/// When the search stops. With nothing to optimise it stops at its first legal layout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// Half a second a part and a second a route, but at least 10 s and at most 5 minutes.
    #[default]
    Automatic,
    /// Wall-clock time, from the call to its return.
    Time(Duration),
    /// Annealing moves, summed over the threads; or the layouts or codes that another method evaluates.
    Moves(u64),
}

impl Budget {
    pub(crate) fn automatic_time(problem: &Problem) -> Duration {
        Duration::from_secs_f64(
            (0.5 * problem.copies() as f64 + problem.routes.len() as f64).clamp(10.0, 300.0),
        )
    }
}

/// The annealing schedule. Both adapt to the problem and are fitted to the budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// Lam and Delosme's, as Swartz and Sechen use it: follows a target acceptance rate.
    #[default]
    Lam,
    /// Huang, Romeo and Sangiovanni-Vincentelli's: cools slowly where the cost varies most.
    Huang,
}

impl Schedule {
    pub(crate) const NAMES: [(&str, Self); 2] = [("lam", Self::Lam), ("huang", Self::Huang)];
}

/// Stops a search early. It still returns its best layout.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every search that holds a clone of this to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The state of a running search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The share of the budget that is used, from 0 to 1.
    pub fraction: f64,
    /// Moves tried so far.
    pub moves: u64,
    /// As a share of the mean cost of a part.
    pub temperature: f64,
    /// The share of recent moves that were accepted.
    pub acceptance: f64,
    /// The resolution in use; 0 is the coarsest.
    pub resolution: usize,
    /// The best legal layout so far, with its verdict.
    pub best: Option<(&'a Layout, &'a Verdict)>,
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The best legal layout or, failing that, the closest attempt. If no move was made, it is only
    /// a layout to start from.
    pub layout: Layout,
    /// The exact verdict on it.
    pub verdict: Verdict,
    /// Why no legal layout can exist, if that was plain without a search.
    pub impossible: Option<String>,
    /// If the search found no legal layout: changes to the scene with which it did find one.
    pub remedies: Vec<String>,
    /// The method that was used.
    pub method: Method,
    /// Moves tried.
    pub moves: u64,
    /// Whether and how the layout comes apart. None if it is not legal or flat, or time ran out.
    pub removal: Option<Removal>,
    /// The next best layouts, in order. There may be fewer than were wanted.
    pub alternatives: Vec<Alternative>,
    /// From [`Method::Evolve`], the legal layouts that no other beats in every objective, sorted by
    /// the first. `layout` is the one at the knee.
    pub front: Vec<Alternative>,
    /// What the method has to say, by subject.
    pub(crate) notes: Vec<(&'static str, String)>,
    /// Whether the layout is an illegal one that the search made, and not one to start from.
    pub(crate) is_attempt: bool,
}

impl Solution {
    /// The same run with just this layout, and no removal test unless a rule asks for it.
    pub(crate) fn with_only(&self, layout: &Layout, verdict: &Verdict) -> Self {
        Self {
            method: self.method,
            moves: self.moves,
            is_attempt: false,
            ..Self::given(layout.clone(), verdict.clone())
        }
    }

    /// A layout that no search here has made.
    pub(crate) fn given(layout: Layout, verdict: Verdict) -> Self {
        Self {
            removal: verdict.removal.clone(),
            layout,
            verdict,
            impossible: None,
            remedies: Vec::new(),
            method: Method::Anneal,
            moves: 0,
            alternatives: Vec::new(),
            front: Vec::new(),
            notes: Vec::new(),
            is_attempt: true,
        }
    }
}

/// A legal layout that really differs from the better ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Alternative {
    /// The layout.
    pub layout: Layout,
    /// The exact verdict on it.
    pub verdict: Verdict,
}
