//! Checks the scene's own rules, and says by how much each holds or fails.

use std::collections::BTreeMap;

use super::roster::Body;
use super::{ANGLE_SLACK, MOST_VIOLATIONS, RuleMargin, Violation, ViolationKind, mounts};
use crate::geometry::exact::{Placed, gap_below, overlap_depth};
use crate::geometry::{Aabb, Material, Pose, Solid, turn_between};
use crate::problem::linkage::Twin;
use crate::problem::rules::{Finding, Kind, Quantity, Rule, Tied};
use crate::problem::{Drawn, Problem, View};
use crate::words::figure;

struct Check<'a> {
    view: View<'a>,
    /// By body; none for an obstacle.
    bodies: &'a [Option<&'a Body<'a>>],
    slack: f64,
    rule: &'a Rule,
    /// The least so far, and whether it is an angle.
    margin: Option<(f64, bool)>,
    /// Several equations may tie the same parts; the worst speaks for them.
    violations: BTreeMap<Vec<usize>, Violation>,
}

pub(super) fn check(view: View, bodies: &[Body], slack: f64) -> (Vec<Violation>, Vec<RuleMargin>) {
    let problem: &Problem = view.problem;
    let mut by_body = vec![None; problem.walls() + 1];
    bodies.iter().for_each(|body| by_body[body.body] = Some(body));
    let (mut violations, mut margins) = (Vec::new(), Vec::new());
    for rule in &problem.rules.all {
        let mut check = Check {
            view,
            bodies: &by_body,
            slack,
            rule,
            margin: (problem.drawn == Drawn::Ignored).then_some((0.0, false)),
            violations: BTreeMap::new(),
        };
        check.run();
        let unit = if check.margin.is_some_and(|(_, is_angle)| is_angle) {
            "degrees".to_owned()
        } else {
            problem.units.to_string()
        };
        margins.push(RuleMargin {
            name: rule.name.clone(),
            holds: check.violations.is_empty(),
            margin: check.margin.map(|(margin, _)| margin + 0.0),
            unit,
        });
        violations.extend(check.violations.into_values());
    }
    (violations, margins)
}

/// The verdict on the rules alone, which is far quicker where the parts overlap.
#[cfg(feature = "internals")]
pub fn rule_margins(problem: &Problem, layout: &crate::Layout) -> Vec<RuleMargin> {
    let (bodies, poses) = (super::roster::call(problem, layout).0, problem.arrangement(layout));
    let slack =
        super::SLACK_SHARE * Aabb::enclosing(bodies.iter().map(|body| body.bounds)).size().norm();
    check(View::new(problem, &poses), &bodies, slack).1
}

impl<'a> Check<'a> {
    fn run(&mut self) {
        let (view, rule) = (self.view, self.rule);
        match &rule.kind {
            Kind::Limit(_) => {
                rule.measure(&view, &mut |finding| self.finding(finding));
                rule.least_gaps().for_each(|(pair, least)| self.least_gap(pair, least));
            }
            Kind::Tied(tied) => {
                let Tied { ties, twins } = &**tied;
                for (tie, error) in
                    ties.iter().filter_map(|tie| Some((tie, tie.error(|body| view.pose(body))?)))
                {
                    self.note(
                        error.abs(),
                        [Some(tie.site.body), tie.other.as_ref().map(|other| other.body)],
                        || "out of place".to_owned(),
                    );
                }
                twins.iter().for_each(|twin| _ = self.twin(twin));
            }
            Kind::Mount(mount) => {
                for (foot, (site, _)) in mount.feet.iter().enumerate() {
                    let bodies = [Some(site.body), None];
                    match mounts::stand(&view, mount, foot, self.slack) {
                        Some(Err(fault)) => {
                            self.record(true, fault.amount, fault.is_angle, bodies, || fault.words)
                        }
                        Some(Ok(_)) => self.record(false, 0.0, false, bodies, String::new),
                        None => {}
                    }
                }
            }
            // They are checked with the whole load.
            Kind::Load(_) => {}
            // They are checked with all other clearances.
            Kind::Clearance { .. } => {}
            Kind::Zone { bodies, solid } => {
                bodies.iter().for_each(|&body| {
                    self.keep_clear(
                        body,
                        Placed { solid, pose: solid.to_file },
                        None,
                        "across the zone's border",
                    )
                });
            }
            Kind::Access { sweeps, .. } => {
                sweeps.iter().for_each(|(owner, solid)| self.access(*owner, solid))
            }
        }
    }

    fn least_gap(&mut self, [a, b]: [usize; 2], least: f64) {
        let problem = self.view.problem;
        let bounds = |body: usize| {
            self.view.solid(body).map(|own| own.solid.surface.bounds().moved(&own.pose))
        };
        let matters = bounds(a).zip(bounds(b)).is_some_and(|(a, b)| self.matters(&a, &b, least));
        if let Some(gap) = matters.then(|| self.gap(a, b)).flatten() {
            self.note(least - gap, [Some(a), Some(b)], || format!("{} apart", problem.length(gap)));
        }
    }

    fn twin(&mut self, twin: &Twin) -> Option<()> {
        let (leader, follower) = (self.view.pose(twin.leader)?, self.view.pose(twin.follower)?);
        let due = leader.after(&twin.relative);
        let angle = turn_between(&due.rotation, &follower.rotation);
        let way = angle * self.view.part(twin.follower).solid().radius;
        let (is_broken, bodies) =
            (angle > ANGLE_SLACK || way > self.slack, [twin.leader, twin.follower].map(Some));
        self.note((due.translation - follower.translation).amax(), bodies, || {
            "out of place".to_owned()
        });
        self.record(is_broken, way, false, bodies, || {
            format!("{} degrees: turned against each other", figure(angle.to_degrees()))
        });
        Some(())
    }

    fn finding(&mut self, mut finding: Finding) {
        match (finding.quantity, finding.bodies) {
            (Quantity::Gap, [Some(a), Some(b)]) => {
                finding.value = self.gap(a, b).unwrap_or(finding.value)
            }
            (Quantity::ToSurface, _) => finding.value = finding.value.max(0.0),
            _ => {}
        }
        let Some((excess, _)) = finding.excesses().max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return;
        };
        let problem = self.view.problem;
        match finding.quantity {
            Quantity::Angle(lever) => {
                let (degrees, is_broken) =
                    ((excess / lever).to_degrees(), excess > self.slack.min(ANGLE_SLACK * lever));
                self.record(is_broken, degrees, true, finding.bodies, || {
                    format!(
                        "{} degrees: tilted by {}",
                        figure(degrees),
                        figure(finding.value.to_degrees())
                    )
                });
            }
            Quantity::Length | Quantity::Gap | Quantity::ToSurface => {
                self.note(excess, finding.bodies, || {
                    format!("at {}", problem.length(finding.value))
                })
            }
        }
    }

    fn gap(&self, a: usize, b: usize) -> Option<f64> {
        let (a, b) = (self.view.solid(a)?, self.view.solid(b)?);
        overlap_depth(a, b, self.slack).map(|_| 0.0).or_else(|| gap_below(a, b, f64::INFINITY))
    }

    fn access(&mut self, owner: usize, solid: &'a Solid) {
        let (problem, Some(pose)) = (self.view.problem, self.view.pose(owner)) else { return };
        let pose = if owner < problem.copies() { pose } else { Pose::at(Default::default()) };
        for other in
            (0..problem.copies()).filter(|&other| problem.leader(other) != problem.leader(owner))
        {
            self.keep_clear(
                other,
                Placed { solid, pose: pose.after(&solid.to_file) },
                Some(owner),
                "the first is in the second's way",
            );
        }
    }

    fn keep_clear(&mut self, body: usize, region: Placed, owner: Option<usize>, fault: &str) {
        let bounds = region.solid.surface.bounds().moved(&region.pose);
        let matters = |body: &&Body| {
            region.solid.material == Material::Outside || self.matters(&body.bounds, &bounds, 0.0)
        };
        let Some(placed) = self.bodies[body].filter(matters).map(|body| body.placed) else {
            return;
        };
        let least = self.margin.map_or(f64::INFINITY, |(margin, _)| margin.max(0.0));
        if let Some(depth) = overlap_depth(placed, region, self.slack)
            .or_else(|| gap_below(placed, region, least).map(|gap| -gap))
        {
            self.note(depth, [Some(body), owner], || fault.to_owned());
        }
    }

    fn note(&mut self, excess: f64, bodies: [Option<usize>; 2], state: impl FnOnce() -> String) {
        let problem = self.view.problem;
        self.record(excess > self.slack, excess, false, bodies, || {
            format!("{}: {}", problem.length(excess), state())
        });
    }

    /// `amount` is how far past its limit the rule is, in its own unit.
    fn record(
        &mut self,
        is_broken: bool,
        amount: f64,
        is_angle: bool,
        bodies: [Option<usize>; 2],
        detail: impl FnOnce() -> String,
    ) {
        self.margin =
            Some((self.margin.map_or(-amount, |(margin, _)| margin.min(-amount)), is_angle));
        if !is_broken || self.violations.len() >= MOST_VIOLATIONS {
            return;
        }
        let mut named: Vec<usize> = bodies.into_iter().flatten().collect();
        named.dedup();
        let labels: Vec<String> = named
            .iter()
            .map(|&body| {
                self.bodies[body]
                    .map_or_else(|| self.view.problem.label(body), |own| own.label.clone())
            })
            .collect();
        let bodies: Vec<&Body> = named.iter().filter_map(|&body| self.bodies[body]).collect();
        let parts =
            if labels.is_empty() { String::new() } else { format!(" ({})", labels.join(", ")) };
        let message = format!("{:?} is broken by {}{parts}", self.rule.name, detail());
        let placements: Vec<usize> = bodies.iter().map(|body| body.placement).collect();
        if self.violations.get(&placements).is_none_or(|other| other.amount < amount) {
            let violation =
                Violation::new(ViolationKind::Rule, placements.clone(), amount, message);
            self.violations
                .insert(placements, Violation { rule: Some(self.rule.name.clone()), ..violation });
        }
    }

    /// Whether parts in these boxes can break a least gap, or come closer to it than any so far.
    fn matters(&self, a: &Aabb, b: &Aabb, least: f64) -> bool {
        let margin = self.margin.map_or(f64::INFINITY, |(margin, _)| margin.max(0.0));
        self.violations.len() < MOST_VIOLATIONS && a.grown(least + margin).meets(b)
    }
}
