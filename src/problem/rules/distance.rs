//! The distance between points, between the surfaces of parts, or from a point to a part.

use super::finding::{Finding, Limit, Quantity, Range, Report};
use crate::geometry::Vec3;
use crate::geometry::exact::near_points;
use crate::problem::{Reads, Site, View};

pub(crate) struct Distance {
    pub pairs: Vec<[Site; 2]>,
    pub range: Range,
}

impl Distance {
    /// The pairs of whole parts that it keeps apart, and by how much. These are held as clearances.
    pub(super) fn least_gaps(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        let is_gap = |pair: &&[Site; 2]| {
            self.range.min > 0.0 && pair.iter().all(|site| site.point_name.is_none())
        };
        self.pairs.iter().filter(is_gap).map(|[a, b]| ([a.body, b.body], self.range.min))
    }
}

impl Limit for Distance {
    fn cases(&self) -> Vec<Reads> {
        let is_measured = |pair: &[Site; 2]| {
            self.range.max.is_finite() || pair.iter().any(|site| site.point_name.is_some())
        };
        self.pairs
            .iter()
            .map(|pair| Reads::sites(pair.iter().filter(|_| is_measured(pair))))
            .collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let ([first, second], mut range) = (&self.pairs[case], self.range);
        let placed = |site: &Site| view.solid(site.body);
        let (mut from, mut to, mut quantity) =
            (view.at(first)?, view.at(second)?, Quantity::Length);
        let mut is_inside = false;
        match (&first.point_name, &second.point_name) {
            (None, None) if range.max.is_infinite() => return None,
            (None, None) => {
                // The least gap is held as a clearance.
                (range.min, quantity) = (f64::NEG_INFINITY, Quantity::Gap);
                [from, to] = near_points(placed(first)?, placed(second)?);
            }
            (None, Some(_)) => {
                (from, is_inside) = (placed(first)?.nearest(&to), placed(first)?.holds(&to))
            }
            (Some(_), None) => {
                (to, is_inside) = (placed(second)?.nearest(&from), placed(second)?.holds(&from))
            }
            (Some(_), Some(_)) => {}
        }
        if is_inside {
            quantity = Quantity::ToSurface;
            range.min = if range.min > 0.0 { range.min } else { f64::NEG_INFINITY };
        }
        let sign = if is_inside { -1.0 } else { 1.0 };
        let direction = (to - from).try_normalize(0.0).unwrap_or_else(Vec3::z) * sign;
        let slopes =
            [view.slope(first.body, &from, -direction), view.slope(second.body, &to, direction)];
        report(Finding {
            value: (to - from).norm() * sign,
            range,
            quantity,
            bodies: [Some(first.body), Some(second.body)],
            slopes: &slopes,
        });
        Some(())
    }
}
