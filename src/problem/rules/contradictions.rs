//! Rules that plainly cannot all hold, found without a search.

use super::{Axis, CentreOfGravity, Distance, Kind, Order, Position, Range, Rule, Tied};
use crate::geometry::{Aabb, Material, Pose, Vec3};
use crate::problem::linkage::Tie;
use crate::problem::{Problem, Reads, Site, Turns, View};

/// Limits are compared with this slack, as a share of the enclosure's diagonal.
const SLACK: f64 = 2e-5;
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
    /// A sentence that names the rules at odds. `turns` has an entry for each part.
    pub(crate) fn contradiction(&self, turns: &[Turns]) -> Option<String> {
        let rules = self
            .clashing_distances()
            .or_else(|| self.unreachable_zone())
            .or_else(|| self.broken_by_fixed_parts(turns));
        let rules = rules.or_else(|| (0..3).find_map(|axis| self.clash_along(axis, turns)))?;
        let mut names: Vec<String> = rules.iter().map(|rule| format!("{:?}", rule.name)).collect();
        names.sort();
        names.dedup();
        Some(match &names[..] {
            [only] => format!("The rule {only} cannot hold for these parts in this enclosure."),
            _ => format!(
                "The rules {} cannot all hold for these parts in this enclosure.",
                names.join(", ")
            ),
        })
    }

    fn is_certain(&self, body: usize) -> bool {
        !self.is_optional(body)
    }

    fn clashing_distances(&self) -> Option<Vec<&Rule>> {
        let mut limits: std::collections::BTreeMap<_, [(f64, Option<&Rule>); 2]> =
            Default::default();
        for rule in &self.rules.all {
            let Some(Distance { pairs, range }) = rule.as_a() else { continue };
            for pair in
                pairs.iter().filter(|pair| pair.iter().all(|site| self.is_certain(site.body)))
            {
                let mut key = pair.each_ref().map(|site| (site.body, &site.point_name));
                key.sort();
                let (floor, ceiling) = if key.iter().all(|(_, point)| point.is_none()) {
                    (self.gap(key[0].0, key[1].0).map_or(0.0, |_| self.clearance), self.reach())
                } else {
                    (0.0, f64::INFINITY)
                };
                let [least, most] = limits.entry(key).or_insert([(floor, None), (ceiling, None)]);
                *least = if range.min > least.0 { (range.min, Some(rule)) } else { *least };
                *most = if range.max < most.0 { (range.max, Some(rule)) } else { *most };
                if least.0 > most.0 + SLACK * self.reach() {
                    return Some(least.1.into_iter().chain(most.1).chain([rule]).collect());
                }
            }
        }
        None
    }

    fn unreachable_zone(&self) -> Option<Vec<&Rule>> {
        let room = self.enclosure.bounds;
        let is_unreachable = |rule: &&Rule| match &rule.kind {
            Kind::Zone { bodies, solid } if solid.material == Material::Outside => {
                let needed = self.certain_volume(bodies.iter().copied());
                let shared = solid.surface.bounds_at(&solid.to_file).clipped(&room).size();
                let shared = self.dimensions().content(shared.sup(&Vec3::zeros()));
                needed
                    > shared.min(if solid.closed { solid.volume } else { shared })
                        * (1.0 + 10.0 * SLACK)
            }
            _ => rule.as_a().is_some_and(|CentreOfGravity(region)| !region.meets(&room)),
        };
        self.rules.all.iter().find(is_unreachable).map(|rule| vec![rule])
    }

    /// Rules on parts that cannot move or turn are simply measured.
    fn broken_by_fixed_parts(&self, turns: &[Turns]) -> Option<Vec<&Rule>> {
        let mut poses = vec![None; self.copies()];
        let cannot_turn = |body: usize| {
            Some(&turns[self.body_parts[body].0])
                .filter(|turns| turns.is_fixed() && self.is_certain(body))
        };
        for linkage in &self.rules.linkages {
            let Some(turns) =
                linkage.bodies.iter().map(|&body| cannot_turn(body)).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let [here, there] = [0.0, 1.0].map(|start| {
                let scattered = |(slot, turns): (usize, &&Turns)| {
                    Pose::new(
                        turns.favoured[0],
                        Vec3::new(1.0, 1.7, 2.9) * start * (1 + slot) as f64 * self.reach(),
                    )
                };
                let mut poses: Vec<Pose> = turns.iter().enumerate().map(scattered).collect();
                linkage.enforce(&mut poses, None, 1.0);
                poses
            });
            let pose = |body: usize| Some(here[linkage.bodies.binary_search(&body).ok()?]);
            let is_broken =
                |tie: &Tie| tie.error(pose).is_some_and(|error| error.abs() > SLACK * self.reach());
            if linkage.ties.iter().any(is_broken) {
                let has_one = |rule: &&Rule| {
                    rule.as_a().is_some_and(|Tied { ties, .. }| ties.iter().any(is_broken))
                };
                return Some(self.rules.all.iter().filter(has_one).collect());
            }
            for ((&body, here), there) in linkage.bodies.iter().zip(&here).zip(there) {
                poses[body] = Some(*here).filter(|here| {
                    (here.translation - there.translation).norm() < 1e-9 * self.reach()
                });
            }
        }
        let is_broken = |rule: &&Rule| {
            let mut worst = 0.0f64;
            let is_known = |reads: &Reads| matches!(reads, Reads::Bodies(bodies) if bodies.iter().all(|&body| poses[body].is_some()));
            if rule.limit().is_some_and(|limit| limit.cases().iter().all(is_known)) {
                rule.measure(&View::new(self, &poses), &mut |finding| {
                    let is_exact = !matches!(finding.quantity, super::Quantity::Gap);
                    worst = finding
                        .excesses()
                        .filter(|_| is_exact)
                        .fold(worst, |worst, (excess, _)| worst.max(excess));
                });
            }
            worst > SLACK * self.reach()
        };
        self.rules.all.iter().find(is_broken).map(|rule| vec![rule])
    }

    /// Along one axis, positions and orders are bounds on differences, which clash if they form a
    /// cycle of negative length (Bellman and Ford).
    fn clash_along(&self, axis: usize, turns: &[Turns]) -> Option<Vec<&Rule>> {
        let mut bounds = self.bounds_by_rules(axis);
        let mut bodies: Vec<usize> = bounds
            .iter()
            .flat_map(|bound| [bound.from, bound.to])
            .filter(|&node| node > 0)
            .map(|node| (node - 1) / 3)
            .collect();
        bodies.sort_unstable();
        bodies.dedup();
        let room = self.limits();
        for body in bodies {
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
            (site.point_name.is_none() && self.is_certain(site.body)).then_some(if !by_extents {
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
