//! The ways in which a scene may give way, and which of them a failed layout points to.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::geometry::Vec3;
use crate::problem::routes::{Port, Shunned};
use crate::problem::rules::{Kind, Mount, Rule};
use crate::problem::{Goal, Layout, Problem, Site};
use crate::verify::{Verdict, ViolationKind};

/// What is at fault itself counts for 1. A rule or a route that only holds such a part counts this.
const HOLDS_IT: f64 = 0.8;
/// A part is the last thing that one would do without.
const PART: f64 = 0.7;
const CLEARANCE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    WithoutRule(usize),
    WithoutRoute(usize),
    /// So many copies of a part may be left out.
    Fewer(usize, usize),
    /// The scene's two clearances, in percent.
    Clearance(u32),
    /// A part's size, in percent.
    Size(usize, u32),
}

/// The likeliest first.
pub(super) fn suspects(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Vec<Change> {
    let (bodies, mut guilt) = (problem.bodies_of(layout), vec![0.0; problem.walls() + 1]);
    let mut scores = BTreeMap::<Change, f64>::new();
    let worst =
        verdict.violations.iter().map(|fault| fault.amount).fold(f64::MIN_POSITIVE, f64::max);
    for fault in &verdict.violations {
        let weight = 0.1 + fault.amount / worst;
        fault
            .placements
            .iter()
            .filter_map(|&index| bodies[index])
            .for_each(|body| guilt[body] += weight);
        let is_named = |name: &str| fault.rule.as_deref() == Some(name);
        let rule =
            problem.rules.all.iter().position(|rule| is_named(&rule.name)).map(Change::WithoutRule);
        let route = problem
            .routes
            .iter()
            .position(|spec| is_named(&spec.name) && fault.kind == ViolationKind::Route);
        route
            .map(Change::WithoutRoute)
            .or(rule)
            .into_iter()
            .for_each(|change| *scores.entry(change).or_default() += weight);
    }
    (0..guilt.len()).filter(|&body| problem.is_drawn(body)).for_each(|body| guilt[body] = 0.0);
    let mut raise = |change: Change, share: f64, bodies: &mut dyn Iterator<Item = usize>| {
        let score = scores.entry(change).or_default();
        *score = bodies.map(|body| share * guilt[body]).fold(*score, f64::max);
    };
    for (index, rule) in problem.rules.all.iter().enumerate() {
        raise(Change::WithoutRule(index), HOLDS_IT, &mut rule.bodies(problem).into_iter());
    }
    for (index, part) in problem.parts.iter().enumerate() {
        let may_go = part.fixed.is_none() && problem.least_copies(part) > 0 && problem.copies() > 1;
        raise(Change::Fewer(index, 1), PART, &mut problem.copies_of(part).filter(|_| may_go));
    }
    if problem.clearance > 0.0 || problem.wall_clearance > 0.0 {
        raise(Change::Clearance(0), CLEARANCE, &mut (0..problem.copies()));
    }
    let mut ranked: Vec<(Change, f64)> =
        scores.into_iter().filter(|(_, score)| *score > 0.0).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked.into_iter().map(|(change, _)| change).collect()
}

/// The problem with the changes made, in which any legal layout will do. None if one cannot be made.
pub(super) fn apply(problem: &Problem, changes: &[Change]) -> Option<Problem> {
    let (mut changed, mut rules) = (problem.clone(), problem.rules.all.clone());
    for &change in changes {
        match change {
            // It stays in its place, since routes know rules by their numbers.
            Change::WithoutRule(index) => {
                rules[index].kind = Kind::Clearance { pairs: Vec::new(), gap: 0.0 };
                changed
                    .routes
                    .iter_mut()
                    .for_each(|spec| spec.keeps.retain(|keep| keep.rule != index));
            }
            Change::WithoutRoute(_) => {}
            Change::Fewer(part, count) => {
                changed.parts[part].min_count =
                    Some(problem.parts[part].least_count().checked_sub(count)?);
            }
            Change::Clearance(percent) => {
                changed.clearance *= f64::from(percent) / 100.0;
                changed.wall_clearance *= f64::from(percent) / 100.0;
            }
            Change::Size(part, percent) => {
                resize(&mut changed, &mut rules, part, f64::from(percent) / 100.0)?
            }
        }
    }
    for index in (0..problem.routes.len())
        .rev()
        .filter(|&index| changes.contains(&Change::WithoutRoute(index)))
    {
        changed.routes.remove(index);
        for spec in &mut changed.routes {
            spec.keeps.retain_mut(|keep| match &mut keep.from {
                Shunned::Route(other) if *other > index => {
                    *other -= 1;
                    true
                }
                Shunned::Route(other) => *other != index,
                _ => true,
            });
        }
    }
    if changed.routes.is_empty() {
        changed.objectives.clear();
    }
    changed.goal = Goal::Fit;
    changed.set_rules(rules).ok()?;
    Some(changed)
}

/// Its feet and ports go with it. None if it is tied to anything else.
fn resize(problem: &mut Problem, rules: &mut [Rule], part: usize, factor: f64) -> Option<()> {
    let (bodies, old) =
        (problem.copies_of(&problem.parts[part]), problem.parts[part].shape.clone());
    let new = old.resized(factor).ok()?;
    let to_new = new.solid().to_file.inverse().after(&old.solid().to_file);
    let carry = |(site, way): &mut (Site, Vec3)| {
        if bodies.contains(&site.body) {
            (site.point, *way) = (to_new.apply(&(site.point * factor)), to_new.rotation * *way);
        }
    };
    for rule in rules
        .iter_mut()
        .filter(|rule| rule.bodies(problem).iter().any(|body| bodies.contains(body)))
    {
        match &mut rule.kind {
            Kind::Mount(mount) => Arc::<Mount>::make_mut(mount).feet.iter_mut().for_each(carry),
            Kind::Zone { .. } | Kind::Clearance { .. } => {}
            _ => return None,
        }
    }
    for port in problem.routes.iter_mut().flat_map(|spec| &mut spec.ports) {
        if let Port::OnPart(points) = port {
            points.iter_mut().for_each(carry);
        }
    }
    problem.parts[part].shape = new;
    Some(())
}

impl Change {
    /// What follows "fits".
    pub fn in_words(self, problem: &Problem) -> String {
        match self {
            Self::WithoutRule(index) => {
                format!("without the rule {:?}", problem.rules.all[index].name)
            }
            Self::WithoutRoute(index) => {
                format!("without the route {:?}", problem.routes[index].name)
            }
            Self::Fewer(part, count) => match &problem.parts[part] {
                part if part.least_count() == count => format!("without {}", part.name),
                part => format!(
                    "with {} of {}, not {}",
                    part.least_count() - count,
                    part.name,
                    part.least_count()
                ),
            },
            Self::Clearance(percent) => {
                let both =
                    [("clearance", problem.clearance), ("wall_clearance", problem.wall_clearance)];
                let given = both.into_iter().filter(|(_, gap)| *gap > 0.0);
                let said: Vec<_> = given
                    .map(|(key, gap)| {
                        format!(
                            "{key} = {}",
                            crate::words::figure(gap * f64::from(percent) / 100.0)
                        )
                    })
                    .collect();
                format!("with {}", said.join(" and "))
            }
            Self::Size(part, percent) => {
                format!("with {} at {percent}% of its size", problem.parts[part].name)
            }
        }
    }
}
