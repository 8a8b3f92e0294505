//! A layout with its verdict.

use crate::geometry::Pose;
use crate::problem::routes::Course;
use crate::problem::{Layout, Problem};
use crate::verify::{Verdict, verify};

#[derive(Clone)]
pub(super) struct Judged {
    pub layout: Layout,
    pub verdict: Verdict,
}

impl Judged {
    pub fn of(problem: &Problem, arrangement: &[Option<Pose>], courses: &[Course]) -> Self {
        Self::of_layout(problem, Layout::of(problem, arrangement, courses))
    }

    pub fn of_layout(problem: &Problem, layout: Layout) -> Self {
        Self { verdict: verify(problem, &layout), layout }
    }

    /// Lower is better.
    pub fn score(&self, problem: &Problem) -> f64 {
        Self::score_of(problem, &self.verdict)
    }

    pub fn score_of(problem: &Problem, verdict: &Verdict) -> f64 {
        let purpose = problem.purpose();
        // Sheets have no volume, so their number counts a little too.
        let sheets = 1e-12
            * problem.enclosure.volume
            * verdict.placed as f64
            * f64::from(purpose.picks_parts() && !problem.has_worths());
        purpose.measure(problem.dimensions(), &verdict.totals()) - sheets
    }

    /// Whether it is legal, and better than the other if there is one.
    pub fn beats(&self, problem: &Problem, other: Option<&Self>) -> bool {
        self.verdict.is_legal()
            && other.is_none_or(|other| self.score(problem) < other.score(problem))
    }
}
