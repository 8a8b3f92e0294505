//! Checks the rules about a load as a whole.

use std::collections::BTreeSet;

use super::resting::{self, Stand};
use super::roster::Body;
use super::{MOST_VIOLATIONS, Removal, RuleMargin, Violation, ViolationKind, removal};
use crate::problem::rules::LoadRule;
use crate::problem::{Layout, Problem, View};
use crate::words::figure;

#[derive(Default)]
pub(super) struct Findings {
    pub violations: Vec<Violation>,
    pub loading: Vec<usize>,
    /// Where a rule asks for it.
    pub removal: Option<Removal>,
}

/// Sets the `margins` of those rules. Parts are pulled only if they `are_apart`.
pub(super) fn check(
    view: View,
    layout: &Layout,
    bodies: &[Body],
    slack: f64,
    are_apart: bool,
    margins: &mut [RuleMargin],
) -> Findings {
    let (problem, mut found) = (view.problem, Findings::default());
    let stands = problem.asks_rest().then(|| resting::stands(problem, bodies, slack));
    found.loading = stands
        .iter()
        .flat_map(|stands| resting::loading_order(problem, bodies, stands, view.poses))
        .collect();
    found.removal = (problem.asks_removal() && are_apart)
        .then(|| removal::of_load(problem, layout, bodies, slack, None))
        .flatten();
    let locked = BTreeSet::from_iter(
        found.removal.iter().flat_map(|removal| removal.locked.iter().copied()),
    );
    for (rule, margin) in problem.rules.all.iter().zip(margins) {
        let Some(own) = rule.of_load() else { continue };
        let leaders = BTreeSet::from_iter(own.bodies().iter().map(|&body| problem.leader(body)));
        let named = bodies.iter().filter(|body| leaders.contains(&body.body));
        let fault = |placements: Vec<usize>, amount: f64, words: String| Violation {
            rule: Some(rule.name.clone()),
            ..Violation::new(
                ViolationKind::Rule,
                placements,
                amount,
                format!("{:?} is broken{words}", rule.name),
            )
        };
        let (excesses, faults): (Vec<f64>, Vec<Option<Violation>>) = match own {
            LoadRule::Rest(_) => named
                .filter_map(|body| {
                    let stand = stands.as_ref()?.get(&body.body)?;
                    let (excess, words) = tipping(problem, body, stand, slack);
                    Some((
                        excess,
                        words.map(|words| Violation {
                            at: Some(stand.centre.into()),
                            ..fault(vec![body.placement], excess, words)
                        }),
                    ))
                })
                .unzip(),
            LoadRule::Removable { .. } => {
                let held = |body: &Body| {
                    fault(
                        vec![body.placement],
                        0.0,
                        format!(": no straight pull frees {}", body.label),
                    )
                };
                named
                    .map(|body| (0.0, locked.contains(&body.placement).then(|| held(body))))
                    .unzip()
            }
            LoadRule::Payload(most) => {
                let mass: f64 = bodies.iter().map(|own| problem.mass(own.body).kilograms).sum();
                let place = bodies
                    .first()
                    .filter(|_| problem.purpose().spreads())
                    .map(|own| format!(" in container {}", own.container));
                let words = format!(
                    " by {} kg: the parts{} weigh {} kg",
                    figure(mass - most),
                    place.unwrap_or_default(),
                    figure(mass)
                );
                margin.unit = "kg".to_owned();
                (
                    vec![mass - most],
                    vec![(mass > problem.payload()).then(|| fault(Vec::new(), mass - most, words))],
                )
            }
        };
        margin.margin = excesses.into_iter().reduce(f64::max).map(|excess| 0.0 - excess);
        margin.holds = faults.iter().all(Option::is_none);
        found.violations.extend(faults.into_iter().flatten().take(MOST_VIOLATIONS));
    }
    found
}

/// By how much it overhangs, and what is wrong if anything is.
fn tipping(problem: &Problem, body: &Body, stand: &Stand, slack: f64) -> (f64, Option<String>) {
    let label = &body.label;
    match stand.overhang {
        None => (body.placed.solid.radius, Some(format!(": {label} bears on nothing"))),
        Some(beyond) if beyond > slack => (
            beyond,
            Some(format!(
                ": {label} tips, since its centre of mass overhangs by {}",
                problem.length(beyond)
            )),
        ),
        Some(_) if !stand.reaches_ground => {
            (body.placed.solid.radius, Some(format!(": {label} bears only on parts that float")))
        }
        Some(beyond) => (beyond, None),
    }
}
