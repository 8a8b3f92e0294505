//! The rules that moves restore. Shifts cannot always do that: two points of a part on one line
//! also fix its turn. What is then left over is a limit like any other.

use super::finding::{Finding, Limit, Range, Report};
use crate::problem::linkage::{Tie, Twin};
use crate::problem::{Reads, View};

/// A tie that is off by less than this share of the enclosure's diagonal is only rounding.
const RESTORED: f64 = 1e-9;

pub(crate) struct Tied {
    pub ties: Vec<Tie>,
    pub twins: Vec<Twin>,
}

impl Limit for Tied {
    fn cases(&self) -> Vec<Reads> {
        self.ties.iter().map(|tie| Reads::sites(tie.ends().map(|(site, _)| site))).collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let tie = &self.ties[case];
        let error = tie
            .error(|body| view.pose(body))
            .filter(|error| error.abs() > RESTORED * view.problem.reach())?;
        let bodies = [Some(tie.site.body), tie.other.as_ref().map(|other| other.body)];
        report(Finding::length(error, Range { min: 0.0, max: 0.0 }, bodies, &tie.slopes(view)?));
        Some(())
    }
}
