//! Each pair's second site lies a range beyond its first along an axis.

use super::axis::Axis;
use super::finding::{Finding, Limit, Range, Report};
use crate::problem::{Reads, Site, Slope, View};

pub(crate) struct Order {
    pub pairs: Vec<[Site; 2]>,
    pub axis: Axis,
    pub range: Range,
}

impl Limit for Order {
    fn cases(&self) -> Vec<Reads> {
        self.pairs.iter().map(|pair| self.axis.reads(pair)).collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let ([first, second], (direction, _, frame)) = (&self.pairs[case], self.axis.placed(view)?);
        let from = self.axis.end_of(view, first, &direction)?;
        let to = self.axis.end_of(view, second, &-direction)?;
        let turning = direction.cross(&(to - from)) * f64::from(frame.is_some());
        let slopes = [
            view.slope(first.body, &from, -direction),
            view.slope(second.body, &to, direction),
            Slope::turning(frame.unwrap_or(first.body), turning),
        ];
        let bodies = [Some(first.body), Some(second.body)];
        report(Finding::length((to - from).dot(&direction), self.range, bodies, &slopes));
        Some(())
    }
}
