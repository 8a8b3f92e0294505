//! The steps between neighbours along a direction.

use super::finding::{Finding, Limit, Range, Report};
use crate::geometry::Vec3;
use crate::problem::{Reads, Site, Slope, View};

/// Sites in a row, in whatever order they lie.
pub(crate) struct Row {
    pub sites: Vec<Site>,
    pub direction: Vec3,
    /// The steps from and to these count too.
    pub ends: Option<[f64; 2]>,
}

pub(crate) struct Spacing {
    pub row: Row,
    pub range: Range,
}

impl Limit for Spacing {
    fn cases(&self) -> Vec<Reads> {
        vec![Reads::sites(&self.row.sites)]
    }

    fn measure(&self, _: usize, view: &View, report: Report) -> Option<()> {
        self.row.steps(view, |step, bodies, slopes| {
            report(Finding::length(step, self.range, bodies, slopes))
        });
        Some(())
    }
}

impl Row {
    /// Visits each step, with the bodies at its ends and its gradient.
    pub fn steps(&self, view: &View, mut visit: impl FnMut(f64, [Option<usize>; 2], &[Slope])) {
        let Self { sites, direction, ends } = self;
        let stop = |site: &Site| {
            view.at(site).map(|point| {
                (point.dot(direction), Some(view.slope(site.body, &point, *direction)))
            })
        };
        let mut stops: Vec<(f64, Option<Slope>)> = sites.iter().filter_map(stop).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some([start, end]) = *ends {
            stops.insert(0, (start, None));
            stops.push((end, None));
        }
        for pair in stops.windows(2) {
            let ((from, back), (to, ahead)) = (pair[0], pair[1]);
            let slopes: Vec<Slope> =
                back.map(|slope| slope.times(-1.0)).into_iter().chain(ahead).collect();
            visit(to - from, [back, ahead].map(|slope| slope.map(|slope| slope.body)), &slopes);
        }
    }
}
