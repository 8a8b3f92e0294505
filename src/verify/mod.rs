//! The exact verdict on a layout. It works on the original triangles and shares no approximation
//! with the search.

pub(crate) mod clashes;
mod container;
mod crossings;
pub(crate) mod drawn;
pub(crate) mod gaps;
mod least_gap;
mod loads;
mod measure;
mod mounts;
mod patience;
pub(crate) mod removal;
pub(crate) mod resting;
mod roster;
mod route_gaps;
mod route_rules;
mod routes;
pub(crate) mod rules;
mod spacing;
mod tube;
mod verdict;

use std::time::Instant;

use container::Findings;
use patience::Patience;
pub use removal::Removal;
pub use verdict::{
    ContainerMeasures, LinkMeasures, ObjectiveValue, RouteMeasures, RuleMargin, Verdict, Violation,
    ViolationKind,
};

use crate::geometry::Aabb;
use crate::problem::objectives::{Link, Weighted};
use crate::problem::{Drawn, Layout, Problem, Totals, View};

/// The only slack, as a share of the diagonal of the box around the placed parts.
pub(crate) const SLACK_SHARE: f64 = 1e-5;
/// No angle may be off by more than this many radians, however short what it turns.
pub(crate) const ANGLE_SLACK: f64 = 1e-4;

/// A time limit that is as good as none.
pub(crate) const UNHURRIED: std::time::Duration = std::time::Duration::from_secs(365 * 24 * 3600);
/// The check of pairs, and that of each rule, stops once it has found this many violations.
const MOST_VIOLATIONS: usize = 5000;

/// Judges a layout, however it was made.
///
/// It is legal if every part is placed as often as it should be, is turned as its rule allows, lies
/// inside the enclosure, overlaps no other, lies in no other's material or sealed void, and keeps
/// its clearances, and the scene's rules and routes hold.
///
/// The only slack is 1e-5 of the diagonal of the box around the placed parts.
pub fn verify(problem: &Problem, layout: &Layout) -> Verdict {
    verify_until(problem, layout, None)
}

/// The same, but past the deadline it looks no further at a layout that it has found illegal.
pub(crate) fn verify_until(
    problem: &Problem,
    layout: &Layout,
    deadline: Option<Instant>,
) -> Verdict {
    let (bodies, mut violations) = roster::call(problem, layout);
    let patience = Patience::until(deadline);
    patience.note(!violations.is_empty());
    let bounds = match bodies.is_empty() {
        true => Aabb::around([Default::default()]),
        false => Aabb::enclosing(bodies.iter().map(|body| body.bounds)),
    };
    let slack = SLACK_SHARE * bounds.size().norm();
    let of_load = |load| Findings::of(problem, layout, load, slack, &patience);
    let found = roster::loads(&bodies)
        .map(of_load)
        .reduce(Findings::merged)
        .unwrap_or_else(|| of_load(&[]));
    let Findings { faults, mut rules, gaps, unheld, loading, removal } =
        found.with_split_ties(problem, &bodies);
    let [(least_gap, nearest_parts), (least_wall_gap, nearest_wall)] =
        gaps.map(|least| least.filter(|_| !patience.has_ended()).unzip());
    let poses = problem.arrangement(layout);
    let view = View::new(problem, &poses);
    let (accepted, faults): (Vec<_>, Vec<_>) =
        faults.into_iter().partition(|fault| fault.is_as_drawn && problem.drawn == Drawn::Accepted);
    violations.extend(faults);
    let (misrouted, routes) =
        routes::check(view, layout, &bodies, slack, violations.is_empty(), &mut rules);
    violations.extend(misrouted);
    violations.sort_by_key(|fault| fault.is_as_drawn);

    let route_cost = problem.paths(layout).iter().map(|(spec, path)| spec.price(path, 0.0)).sum();
    let objective = |term: &Weighted| {
        let (name, value) = (term.name.clone(), term.value(&view, route_cost) + 0.0);
        ObjectiveValue {
            name,
            value,
            unit: term.measure.unit(problem),
            weight: term.weight,
            spread: term.spread,
        }
    };
    let objectives: Vec<ObjectiveValue> = problem.objectives.iter().map(objective).collect();
    let link = |link: &Link| LinkMeasures {
        name: link.name.clone(),
        weight: link.weight,
        length: link.length(&view, &mut Vec::new()),
    };

    let volume: f64 = bodies.iter().map(|body| body.placed.solid.volume).sum();
    let (height, placed) = (bounds.high[problem.dimensions().up()], bodies.len());
    let loads = roster::loads(&bodies).filter(|_| problem.purpose().spreads());
    let containers = Vec::from_iter(loads.filter_map(|load| container::measures(problem, load)));
    let totals = Totals {
        height,
        extents: bounds.size(),
        volume,
        containers: containers.len(),
        ..Totals::default()
    };
    Verdict {
        violations,
        accepted,
        unheld,
        loading,
        containers,
        removal,
        value: bodies
            .iter()
            .filter_map(|own| problem.part_of(own.body).value)
            .reduce(|sum, next| sum + next),
        worth: bodies.iter().map(|own| problem.worth(own.body)).sum(),
        placed,
        height,
        extents: bounds.size().into(),
        volume,
        density: problem.purpose().density(problem, &totals),
        least_gap,
        least_wall_gap,
        slack,
        rules,
        score: objectives.iter().map(|term| term.weight * term.value / term.spread).sum::<f64>()
            + 0.0,
        objectives,
        routes,
        links: problem.links.iter().map(link).collect(),
        nearest_parts,
        nearest_wall,
        is_cut_short: patience.has_ended(),
    }
}

#[cfg(test)]
mod tests;
