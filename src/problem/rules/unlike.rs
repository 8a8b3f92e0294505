//! The layout is unlike another one. It is the search's own rule, for alternatives.

use super::finding::{Finding, Limit, Range, Report};
use crate::problem::likeness::{LEAST_DIFFERENCE, difference};
use crate::problem::{Arrangement, Reads, View};

pub(crate) struct Unlike(pub Arrangement);

impl Limit for Unlike {
    fn cases(&self) -> Vec<Reads> {
        vec![Reads::All]
    }

    fn measure(&self, _: usize, view: &View, report: Report) -> Option<()> {
        let mut slopes = Vec::new();
        let range = Range { min: LEAST_DIFFERENCE * view.problem.reach(), max: f64::INFINITY };
        report(Finding::length(difference(view, &self.0, &mut slopes), range, [None; 2], &slopes));
        Some(())
    }
}
