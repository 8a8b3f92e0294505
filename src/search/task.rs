//! What every method is given, and what it gives back.

use rayon::ThreadPool;

use super::anneal::Models;
use super::budget::Clock;
use super::judged::Judged;
use super::{Settings, Snapshot};
use crate::problem::{Layout, Problem, Turns};
use crate::verify::Verdict;

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    /// One for each part.
    pub turns: &'a [Turns],
    pub clock: &'a Clock,
    pub pool: &'a ThreadPool,
}

#[derive(Default)]
pub(super) struct Findings {
    /// Legal layouts that really differ, the best first.
    pub found: Vec<Judged>,
    pub front: Vec<Judged>,
    /// The attempt that came closest to being legal.
    pub closest: Option<Layout>,
    pub moves: u64,
    /// If none is legal: changes to the scene with which one was.
    pub remedies: Vec<String>,
    /// What the method has to say of its result.
    pub notes: Vec<(&'static str, String)>,
    /// Whether no packing of the parts' boxes can be better.
    pub is_unbeatable: bool,
    /// The annealer's, for finding out why it failed.
    pub models: Option<Models>,
}

impl Task<'_> {
    /// The figures that all methods share.
    pub fn snapshot(&self, moves: u64, best: Option<(&Layout, &Verdict)>) -> Snapshot {
        let best = best.map(|(_, verdict)| self.problem.measure(verdict));
        Snapshot { seconds: self.clock.elapsed().as_secs_f64(), moves, best, ..Snapshot::default() }
    }

    pub fn judge(&self, problem: &Problem, layout: Layout) -> Judged {
        self.pool.install(|| Judged::of_layout(problem, layout))
    }

    pub fn models(&self) -> Option<Models> {
        self.pool
            .install(|| Models::build(self.problem, self.turns, self.clock, self.settings.without))
    }
}
