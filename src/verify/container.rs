//! What is found of the parts in one container, and of several containers together.

use std::collections::BTreeSet;

use super::least_gap::Least;
use super::patience::Patience;
use super::roster::Body;
use super::{
    ContainerMeasures, Removal, RuleMargin, Violation, ViolationKind, loads, mounts, rules, spacing,
};
use crate::problem::rules::Tied;
use crate::problem::{Layout, Problem, View};

#[derive(Default)]
pub(super) struct Findings {
    pub faults: Vec<Violation>,
    pub rules: Vec<RuleMargin>,
    /// Between parts, and to the enclosure.
    pub gaps: [Least; 2],
    pub unheld: Vec<usize>,
    pub loading: Vec<usize>,
    pub removal: Option<Removal>,
}

impl Findings {
    pub fn of(
        problem: &Problem,
        layout: &Layout,
        bodies: &[Body],
        slack: f64,
        patience: &Patience,
    ) -> Self {
        let (walls, to_wall) = spacing::to_enclosure(problem, bodies, slack, patience);
        let (pairs, between) = spacing::between_parts(problem, bodies, slack, patience);
        let mut poses = vec![None; problem.copies()];
        bodies.iter().for_each(|own| poses[own.body] = Some(own.placed.pose));
        let view = View::new(problem, &poses);
        let (mut broken, mut rules, mut load) = Default::default();
        if patience.lasts() {
            (broken, rules) = rules::check(view, bodies, slack);
            let are_apart =
                pairs.iter().all(|fault| fault.is_as_drawn || fault.kind != ViolationKind::Overlap);
            load = loads::check(view, layout, bodies, slack, are_apart, &mut rules);
        }
        let loads::Findings { violations, loading, removal } = load;
        let (faults, unheld) =
            ([broken, violations, walls, pairs].concat(), mounts::unheld(&view, bodies, slack));
        Self { faults, rules, gaps: [between, to_wall], unheld, loading, removal }
    }

    pub fn merged(mut self, other: Self) -> Self {
        self.faults.extend(other.faults);
        self.unheld.extend(other.unheld);
        self.loading.extend(other.loading);
        self.removal.iter_mut().zip(other.removal).for_each(|(own, theirs)| own.append(theirs));
        for (own, theirs) in self.rules.iter_mut().zip(other.rules) {
            own.holds &= theirs.holds;
            if theirs.margin.is_some_and(|margin| own.margin.is_none_or(|least| margin < least)) {
                (own.margin, own.unit) = (theirs.margin, theirs.unit);
            }
        }
        for (own, theirs) in self.gaps.iter_mut().zip(other.gaps) {
            *own = own.take().into_iter().chain(theirs).min_by(|a, b| a.0.total_cmp(&b.0));
        }
        self
    }

    /// Adds the groups and alignments whose parts are not all in one container.
    pub fn with_split_ties(mut self, problem: &Problem, bodies: &[Body]) -> Self {
        for (index, rule) in problem.rules.all.iter().enumerate() {
            let Some(Tied { ties, twins }) = rule.as_a() else { continue };
            let aligned =
                ties.iter().filter_map(|tie| Some([tie.site.body, tie.other.as_ref()?.body]));
            let joined = BTreeSet::from_iter(
                aligned.chain(twins.iter().map(|twin| [twin.leader, twin.follower])).flatten(),
            );
            let tied = Vec::from_iter(bodies.iter().filter(|own| joined.contains(&own.body)));
            if tied.iter().any(|own| own.container != tied[0].container) {
                let labels = Vec::from_iter(tied.iter().map(|own| own.label.as_str())).join(", ");
                let message = format!(
                    "{:?} is broken: its parts are in different containers ({labels})",
                    rule.name
                );
                let fault = Violation::new(
                    ViolationKind::Rule,
                    tied.iter().map(|own| own.placement).collect(),
                    0.0,
                    message,
                );
                self.faults.push(Violation { rule: Some(rule.name.clone()), ..fault });
                self.rules.get_mut(index).into_iter().for_each(|margin| margin.holds = false);
            }
        }
        self
    }
}

pub(super) fn measures(problem: &Problem, bodies: &[Body]) -> Option<ContainerMeasures> {
    let volume: f64 = bodies.iter().map(|own| own.placed.solid.volume).sum();
    Some(ContainerMeasures {
        container: bodies.first()?.container,
        placed: bodies.len(),
        density: volume / problem.enclosure.volume,
        mass: bodies.iter().map(|own| problem.mass(own.body).kilograms).sum(),
    })
}
