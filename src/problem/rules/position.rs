//! Each site lies in a range along an axis, from the origin of the axis's frame.

use super::axis::Axis;
use super::finding::{Finding, Limit, Range, Report};
use crate::problem::{Reads, Site, View};

pub(crate) struct Position {
    pub sites: Vec<Site>,
    pub axis: Axis,
    pub range: Range,
}

impl Limit for Position {
    fn cases(&self) -> Vec<Reads> {
        self.sites.chunks(1).map(|site| self.axis.reads(site)).collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let (site, (direction, origin, frame)) = (&self.sites[case], self.axis.placed(view)?);
        let sides = [
            (-1.0, Range { max: f64::INFINITY, ..self.range }),
            (1.0, Range { min: f64::NEG_INFINITY, ..self.range }),
        ];
        for (sign, range) in
            sides.into_iter().filter(|(_, range)| range.min.is_finite() || range.max.is_finite())
        {
            let point = self.axis.end_of(view, site, &(direction * sign))?;
            let slopes = [
                view.slope(site.body, &point, direction),
                view.slope(
                    frame.unwrap_or(site.body),
                    &point,
                    -direction * f64::from(frame.is_some()),
                ),
            ];
            report(Finding::length(
                (point - origin).dot(&direction),
                range,
                [Some(site.body), None],
                &slopes,
            ));
        }
        Some(())
    }
}
