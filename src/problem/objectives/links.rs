//! Wires and belts, whose length counts but which take no room.
//!
//! The points of a part that is left out are skipped, so a link with one point left has no length.

use super::measure::Measure;
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Problem, Reads, Site, Slope, View};

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub name: String,
    pub sites: Vec<Site>,
    /// The points of the enclosure that it joins too.
    pub anchors: Vec<Vec3>,
    pub weight: f64,
    pub metric: Metric,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Metric {
    /// The minimum spanning tree of its points.
    Straight,
    /// The sum of the extents of their box.
    Manhattan,
}

/// A point of a link, with the body that it is on.
type Stop = (Vec3, Option<usize>);

impl Link {
    /// The spanning tree takes time as the square of its points, at every move of one of them.
    pub const MOST_POINTS: usize = 1000;

    /// Those of parts that are left out are skipped.
    fn stops(&self, view: &View) -> impl Iterator<Item = Stop> {
        let on_parts = self.sites.iter().filter_map(|site| Some((view.at(site)?, Some(site.body))));
        on_parts.chain(self.anchors.iter().map(|point| (*point, None)))
    }

    /// Before its weight. The gradient of its weighted length is added to `slopes`.
    pub fn length(&self, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let mut length = 0.0;
        let mut stretch = |from: &Stop, to: &Stop, along: Vec3| {
            length += (to.0 - from.0).dot(&along);
            for ((point, body), sign) in [(from, -self.weight), (to, self.weight)] {
                let wanted =
                    body.filter(|body| view.wanted.is_none_or(|wanted| wanted.contains(body)));
                slopes.extend(wanted.map(|body| view.slope(body, point, along * sign)));
            }
        };
        match self.metric {
            Metric::Straight => spanning_tree(self.stops(view).collect(), |from, to| {
                stretch(from, to, (to.0 - from.0).try_normalize(0.0).unwrap_or_default())
            }),
            Metric::Manhattan => {
                for (axis, [low, high]) in outermost(self.stops(view)).iter().flatten().enumerate()
                {
                    stretch(low, high, Vec3::ith(axis, 1.0));
                }
            }
        }
        length
    }

    /// The straight lines that show it: its tree, whose edges go along the axes under `Manhattan`.
    pub fn lines(&self, view: &View) -> Vec<[Vec3; 2]> {
        let mut lines = Vec::new();
        spanning_tree(self.stops(view).collect(), |(from, _), (to, _)| match self.metric {
            Metric::Straight => lines.push([*from, *to]),
            Metric::Manhattan => {
                let corner = |done: usize| {
                    Vec3::from_fn(|axis, _| if axis < done { to[axis] } else { from[axis] })
                };
                lines.extend((0..3).map(|axis| [corner(axis), corner(axis + 1)]));
            }
        });
        lines.retain(|line| Aabb::around(*line).size().max() > 0.0);
        lines
    }
}

/// Visits its edges, by Prim's algorithm.
fn spanning_tree(mut outside: Vec<Stop>, mut visit: impl FnMut(&Stop, &Stop)) {
    if let [from, to] = &outside[..] {
        return visit(from, to);
    }
    let Some(mut newest) = outside.pop() else { return };
    let mut nearest = vec![(f64::INFINITY, newest); outside.len()];
    while !outside.is_empty() {
        for (stop, nearest) in outside.iter().zip(&mut nearest) {
            let distance = (stop.0 - newest.0).norm_squared();
            if distance < nearest.0 {
                *nearest = (distance, newest);
            }
        }
        let next =
            (0..outside.len()).min_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0)).unwrap_or(0);
        newest = outside.swap_remove(next);
        visit(&nearest.swap_remove(next).1, &newest);
    }
}

/// The lowest and the highest along each axis.
fn outermost(mut stops: impl Iterator<Item = Stop>) -> Option<[[Stop; 2]; 3]> {
    let mut ends = [[stops.next()?; 2]; 3];
    for stop in stops {
        for (axis, [low, high]) in ends.iter_mut().enumerate() {
            *low = if stop.0[axis] < low.0[axis] { stop } else { *low };
            *high = if stop.0[axis] > high.0[axis] { stop } else { *high };
        }
    }
    Some(ends)
}

/// The sum of weight times length over the problem's links.
pub(crate) struct Links;

impl Measure for Links {
    fn summands(&self, problem: &Problem) -> Vec<Reads> {
        problem.links.iter().map(|link| Reads::sites(&link.sites)).collect()
    }

    fn measure(&self, summand: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let link = &view.problem.links[summand];
        link.weight * link.length(view, slopes)
    }
}
