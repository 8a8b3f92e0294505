//! Each site has one of the supports within a distance, along a direction or else in space.

use super::finding::{Finding, Limit, Range, Report};
use crate::geometry::Vec3;
use crate::problem::{Reads, Site, View};

/// Past this many pairs, listing what each case reads would take more room than it saves time.
const MOST_LISTED: usize = 1_000_000;

pub(crate) struct Support {
    pub sites: Vec<Site>,
    pub supports: Vec<Site>,
    pub direction: Option<Vec3>,
    pub within: f64,
}

impl Limit for Support {
    fn cases(&self) -> Vec<Reads> {
        let is_listed = self.sites.len() * self.supports.len() <= MOST_LISTED;
        let reads = |site| {
            if is_listed { Reads::sites(self.supports.iter().chain([site])) } else { Reads::All }
        };
        self.sites.iter().map(reads).collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let (site, range) = (&self.sites[case], Range { min: f64::NEG_INFINITY, max: self.within });
        let point = view.at(site)?;
        let offset =
            |to: &Vec3| self.direction.map_or(point - to, |way| way * way.dot(&(point - to)));
        let others = self.supports.iter().filter(|other| other.body != site.body);
        let placed = others.filter_map(|other| Some((other.body, view.at(other)?)));
        match placed.min_by(|a, b| offset(&a.1).norm().total_cmp(&offset(&b.1).norm())) {
            Some((body, to)) => {
                let away = offset(&to).try_normalize(0.0).unwrap_or_default();
                let slopes = [view.slope(site.body, &point, away), view.slope(body, &to, -away)];
                report(Finding::length(
                    offset(&to).norm(),
                    range,
                    [Some(site.body), Some(body)],
                    &slopes,
                ));
            }
            // With no support at all, it is as far from one as the enclosure allows.
            None => report(Finding::length(
                self.within + view.problem.reach(),
                range,
                [Some(site.body), None],
                &[],
            )),
        }
        Some(())
    }
}
