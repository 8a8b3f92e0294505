//! Rules that plainly cannot all hold, found without a search.

use super::{CentreOfGravity, Distance, Kind, Rule, Tied};
use crate::geometry::{Material, Pose, Vec3};
use crate::problem::linkage::Tie;
use crate::problem::{Problem, Reads, Turns, View};

/// Limits are compared with this slack, as a share of the enclosure's diagonal.
pub(super) const SLACK: f64 = 2e-5;
impl Problem {
    /// A sentence that names the rules at odds. `turns` has an entry for each part.
    pub(crate) fn contradiction(&self, turns: &[Turns]) -> Option<String> {
        let Some(rules) = self.rules_at_odds(turns) else { return self.stranded_foot() };
        let mut names: Vec<String> = rules.iter().map(|rule| format!("{:?}", rule.name)).collect();
        names.sort();
        names.dedup();
        let cause = self
            .clearance_at_fault(turns)
            .unwrap_or("for these parts in this enclosure".to_owned());
        Some(match &names[..] {
            [only] => format!("The rule {only} cannot hold {cause}."),
            _ => format!("The rules {} cannot all hold {cause}.", names.join(", ")),
        })
    }

    fn rules_at_odds(&self, turns: &[Turns]) -> Option<Vec<&Rule>> {
        let rules = self
            .clashing_distances()
            .or_else(|| self.unreachable_zone())
            .or_else(|| self.broken_by_fixed_parts(turns));
        rules.or_else(|| (0..3).find_map(|axis| self.clash_along(axis, turns)))
    }

    /// The clearances without which the rules would not be at odds.
    fn clearance_at_fault(&self, turns: &[Turns]) -> Option<String> {
        let [parts, walls] =
            [("clearance", self.clearance), ("wall_clearance", self.wall_clearance)]
                .map(|(key, gap)| format!("the `{key}` of {}", self.length(gap)));
        let without = [
            (Self { clearance: 0.0, ..self.clone() }, parts.clone()),
            (Self { wall_clearance: 0.0, ..self.clone() }, walls.clone()),
            (
                Self { clearance: 0.0, wall_clearance: 0.0, ..self.clone() },
                format!("{parts} and {walls}"),
            ),
        ];
        without
            .into_iter()
            .find(|(problem, _)| problem.rules_at_odds(turns).is_none())
            .map(|(_, cause)| format!("with {cause}"))
    }

    fn stranded_foot(&self) -> Option<String> {
        let certain = self.rules.mountings.iter().filter(|mounting| self.is_certain(mounting.body));
        let foot = certain.flat_map(|mounting| &mounting.feet).find(|foot| foot.is_stranded())?;
        let rule = self
            .rules
            .all
            .iter()
            .find(|rule| rule.as_a().is_some_and(|own| std::ptr::eq(own, &*foot.rule)))?;
        let (site, _) = &foot.rule.feet[foot.case];
        let part = self.part_of(site.body);
        Some(format!(
            "The rule {:?} cannot hold: with rotation = {}, {}.{} can face nothing that `on` names, within the enclosure.",
            rule.name,
            part.rotation,
            part.name,
            site.point_name.as_deref().unwrap_or_default()
        ))
    }

    pub(super) fn is_certain(&self, body: usize) -> bool {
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
                    let [(a, _), (b, _)] = key;
                    // An obstacle may lie outside the enclosure, and what is drawn may break its clearance.
                    let farthest = if self.is_drawn(a) || self.is_drawn(b) {
                        f64::INFINITY
                    } else {
                        self.reach()
                    };
                    (self.gap(a, b).and(self.clearance_of(a, b)).unwrap_or(0.0), farthest)
                } else {
                    (0.0, f64::INFINITY)
                };
                let [least, most] = limits.entry(key).or_insert([(floor, None), (ceiling, None)]);
                *least = if range.min > least.0 { (range.min, Some(rule)) } else { *least };
                *most = if range.max < most.0 { (range.max, Some(rule)) } else { *most };
                if least.0 > most.0 + SLACK * self.reach() {
                    let is_own = |other: &&Rule| matches!(&other.kind, Kind::Clearance { pairs, .. } if pairs.iter().any(|pair| key.iter().all(|(body, _)| pair.contains(body))));
                    let cause = least.1.or_else(|| self.rules.all.iter().rfind(is_own));
                    return Some(cause.into_iter().chain(most.1).chain([rule]).collect());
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
                    rule.as_a().is_some_and(|Tied { ties, twins }| {
                        ties.iter().any(is_broken)
                            || twins.iter().any(|twin| pose(twin.leader).is_some())
                    })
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
            let is_known = |reads: &Reads| matches!(reads, Reads::Bodies(bodies) if bodies.iter().all(|&body| poses.get(body).is_none_or(Option::is_some)));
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
}
