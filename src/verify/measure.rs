//! The one number by which a goal is told to users.

use super::Verdict;
use crate::problem::{Problem, Totals};

impl Verdict {
    pub(crate) fn totals(&self) -> Totals {
        let Self { height, extents, volume, placed, score, worth, .. } = *self;
        let last_share = self.containers.last().map_or(0.0, |last| last.density);
        Totals {
            height,
            extents: extents.into(),
            volume,
            worth,
            placed,
            containers: self.containers.len(),
            last_share,
            score,
        }
    }
}

impl Problem {
    pub(crate) fn measure_name(&self) -> &'static str {
        self.purpose().headline(self, &Totals::default()).0
    }

    pub(crate) fn measure(&self, verdict: &Verdict) -> f64 {
        self.purpose().headline(self, &verdict.totals()).1
    }

    pub(crate) fn measure_in_words(&self, measure: f64) -> String {
        self.purpose().headline_in_words(self, measure)
    }
}
