//! Positions and orders along one axis that cannot all hold.

use super::contradictions::SLACK;
use super::{Axis, Order, Position, Range, Rule, Tied};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Problem, Site, Turns};

/// Past this many steps of relaxation, chains of rules are left to the search.
const MOST_STEPS: usize = 20_000_000;

/// `value(to) - value(from) <= most`, by a rule or else by the shapes.
struct Bound<'a> {
    from: usize,
    to: usize,
    most: f64,
    rule: Option<&'a Rule>,
}

impl Problem {
    /// Along one axis, positions and orders are bounds on differences, which clash if they form a
    /// cycle of negative length (Bellman and Ford).
    pub(super) fn clash_along(&self, axis: usize, turns: &[Turns]) -> Option<Vec<&Rule>> {
        let mut bounds = self.bounds_by_rules(axis);
        let mut bodies: Vec<usize> = bounds
            .iter()
            .flat_map(|bound| [bound.from, bound.to])
            .filter(|&node| node > 0)
            .map(|node| (node - 1) / 3)
            .collect();
        bodies.sort_unstable();
        bodies.dedup();
        for body in bodies {
            let room = self.limits_of(body);
            let ([low, centre, high], [least_width, reach]) =
                (nodes(body), self.widths(body, axis, turns));
            let shape = [
                (low, 0, -room.low[axis]),
                (0, high, room.high[axis]),
                (high, low, -least_width),
                (high, centre, reach),
                (centre, low, reach),
            ];
            bounds.extend(shape.map(|(from, to, most)| Bound { from, to, most, rule: None }));
        }
        let count = 1 + 3 * self.copies();
        let (mut values, mut set_by, mut last) = (vec![0.0; count], vec![0; count], None);
        let rounds = count.min(bounds.len()) + 1;
        for _ in 0..if rounds * bounds.len() <= MOST_STEPS { rounds } else { 0 } {
            last = None;
            for (index, bound) in bounds.iter().enumerate() {
                let most = values[bound.from] + bound.most + SLACK * self.reach();
                if most < values[bound.to] {
                    (values[bound.to], set_by[bound.to], last) = (most, index, Some(bound.to));
                }
            }
            last?;
        }
        // Walking back far enough ends up on the cycle.
        let back = std::iter::successors(last, |&node| Some(bounds[set_by[node]].from));
        let rules: Vec<&Rule> =
            back.skip(rounds).take(rounds).filter_map(|node| bounds[set_by[node]].rule).collect();
        Some(rules).filter(|rules| !rules.is_empty())
    }

    /// The least that a body can be wide along an axis, and the farthest that its centre can lie
    /// outside that width (which is negative if it always lies within).
    fn widths(&self, body: usize, axis: usize, turns: &[Turns]) -> [f64; 2] {
        let (turns, solid, centre) =
            (&turns[self.body_parts[body].0], self.part_of(body).solid(), self.centre(body).point);
        if (turns.spin * Vec3::ith(axis, 1.0) - turns.spin.trace() * Vec3::ith(axis, 1.0)).norm()
            > 1e-9
        {
            let deepest = solid.cores.iter().map(|(_, depth)| *depth).fold(0.0, f64::max);
            let nearest = solid.surface.nearest(&centre, 0).distance;
            return [2.0 * deepest, if solid.is_material(&centre) { -nearest } else { nearest }];
        }
        let boxes = turns
            .favoured
            .iter()
            .map(|turn| solid.surface.bounds_at(&Pose::new(*turn, -(turn * centre))));
        boxes.fold([f64::INFINITY, f64::NEG_INFINITY], |[width, reach], Aabb { low, high }| {
            [width.min(high[axis] - low[axis]), reach.max(low[axis]).max(-high[axis])]
        })
    }

    fn bounds_by_rules(&self, axis: usize) -> Vec<Bound<'_>> {
        let mut bounds = Vec::new();
        let along = |direction: &Vec3| Some(direction[axis]).filter(|part| part.abs() == 1.0);
        let in_enclosure =
            |Axis { direction, frames, .. }: &Axis| along(direction).filter(|_| frames.is_empty());
        // The node of a site's centre, or of its end towards `sign`.
        let node = |site: &Site, by_extents: bool, sign: f64| {
            let [low, centre, high] = nodes(site.body);
            (site.point_name.is_none() && site.body < self.copies() && self.is_certain(site.body))
                .then_some(if !by_extents {
                    centre
                } else if sign > 0.0 {
                    high
                } else {
                    low
                })
        };
        for rule in &self.rules.all {
            // `sign * (to - from)` lies in the range.
            let mut add =
                |from: Option<usize>, to: Option<usize>, sign: Option<f64>, range: Range| {
                    let (Some(from), Some(to), Some(sign)) = (from, to, sign) else { return };
                    let (from, to) = if sign > 0.0 { (from, to) } else { (to, from) };
                    let both = [
                        Bound { from, to, most: range.max, rule: Some(rule) },
                        Bound { from: to, to: from, most: -range.min, rule: Some(rule) },
                    ];
                    bounds.extend(both.into_iter().filter(|bound| bound.most.is_finite()));
                };
            if let Some(Position { sites, axis, range }) = rule.as_a() {
                for (site, end) in sites.iter().flat_map(|site| [(site, -1.0), (site, 1.0)]) {
                    add(Some(0), node(site, axis.by_extents, end), in_enclosure(axis), *range);
                }
            } else if let Some(Order { pairs, axis, range }) = rule.as_a() {
                let (sign, way) = (in_enclosure(axis), in_enclosure(axis).unwrap_or(1.0));
                for [a, b] in pairs {
                    add(
                        node(a, axis.by_extents, way),
                        node(b, axis.by_extents, -way),
                        sign,
                        *range,
                    );
                }
            } else if let Some(Tied { ties, .. }) = rule.as_a() {
                for tie in ties {
                    let from = tie.other.as_ref().map_or(Some(0), |other| node(other, false, 0.0));
                    let range = Range { min: tie.offset, max: tie.offset };
                    add(from, node(&tie.site, false, 0.0), along(&tie.direction), range);
                }
            }
        }
        bounds
    }
}

/// A body's low end, centre and high end. Node 0 is the enclosure's origin.
fn nodes(body: usize) -> [usize; 3] {
    [1, 2, 3].map(|end| 3 * body + end)
}
