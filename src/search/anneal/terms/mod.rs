//! The terms that the cost is a sum of.

mod cases;
mod objectives;
mod overlap;
mod routes;
mod rules;
mod term;

pub(super) use overlap::Overlap;
pub(super) use routes::price_factor;
pub(super) use term::{Term, Trial};

use super::instance::Instance;

/// Those besides overlap that a problem has. Objectives may be negative, so they come first:
/// after them, a sum that is past its limit stays past it.
pub(super) fn besides_overlap(instance: &Instance) -> Vec<Box<dyn Term>> {
    let (problem, mut terms) = (instance.problem, Vec::<Box<dyn Term>>::new());
    if instance.has_objectives() {
        terms.push(Box::new(objectives::Objectives::new(problem)));
    }
    if problem.has_placing_rules() {
        terms.push(Box::new(rules::Rules::new(problem)));
    }
    if !problem.routes.is_empty() {
        terms.push(Box::new(routes::Routes::new(problem)));
    }
    terms
}
