//! Measures pairs of solids, and keeps the narrowest gap among them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::drawn;
use crate::geometry::exact::{Placed, deepest, gap_below, narrowest};
use crate::problem::{Drawn, Meeting, Problem};

/// Gaps are looked for up to this many slacks past the narrowest so far, so that ties are seen.
const TIE: f64 = 1e-6;

/// A gap, and the names of what it lies between.
pub(super) type Least = Option<(f64, [String; 2])>;

/// The narrowest gap seen so far and its pair, shared between threads so that each can skip wider
/// ones. Of equal gaps the first pair counts, whichever thread comes first.
pub(super) struct LeastGap {
    least: Mutex<(f64, [usize; 2])>,
    slack: f64,
}

impl LeastGap {
    pub fn new(problem: &Problem, slack: f64) -> Self {
        let widest = if problem.drawn == Drawn::Ignored { 0.0 } else { f64::INFINITY };
        Self { least: Mutex::new((widest, [0; 2])), slack }
    }

    fn lock(&self) -> MutexGuard<'_, (f64, [usize; 2])> {
        self.least.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self) -> f64 {
        self.lock().0
    }

    /// What this pair's gap must be under to count.
    pub fn limit(&self, pair: [usize; 2]) -> f64 {
        let (gap, first) = *self.lock();
        if pair < first { gap + TIE * self.slack } else { gap }
    }

    pub fn note(&self, gap: f64, pair: [usize; 2]) {
        let (found, mut least) = ((if gap > 0.0 { gap } else { 0.0 }, pair), self.lock());
        if found < *least {
            *least = found;
        }
    }

    pub fn found(&self, problem: &Problem, names: impl FnOnce([usize; 2]) -> [String; 2]) -> Least {
        let (gap, pair) = *self.lock();
        (gap.is_finite() && problem.drawn != Drawn::Ignored).then(|| (gap, names(pair)))
    }

    /// How two solids meet, if they overlap or fall short of `clearance`.
    pub fn shortfall(
        &self,
        pair: [usize; 2],
        [a, b]: [Placed; 2],
        may_overlap: bool,
        clearance: f64,
    ) -> Option<Meeting> {
        let overlap = may_overlap
            .then(|| deepest(a, b, self.slack))
            .flatten()
            .map(|(depth, at)| (-depth, at));
        let (gap, at) =
            overlap.or_else(|| narrowest(a, b, self.limit(pair).max(clearance - self.slack)))?;
        self.note(gap, pair);
        (gap < clearance - self.slack).then_some(Meeting { gap, at })
    }

    /// The same for a pair that is as it was drawn. `numbers` tell it from all others.
    pub fn as_drawn(
        &self,
        problem: &Problem,
        (pair, numbers): ([usize; 2], [usize; 2]),
        [a, b]: [Placed; 2],
        clearance: f64,
    ) -> Option<Meeting> {
        let found = drawn::meeting(problem, numbers, [a, b], clearance, self.slack);
        if problem.drawn == Drawn::Judged {
            let gap =
                found.map(|meeting| meeting.gap).or_else(|| gap_below(a, b, self.limit(pair)));
            gap.into_iter().for_each(|gap| self.note(gap, pair));
        }
        found
    }
}
