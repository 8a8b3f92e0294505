//! A look at a state that leaves it as it is, so that watching a run never changes its result.

use std::collections::BTreeSet;

use super::hustin::Hustin;
use super::ids::{BodyId, Party};
use super::moves::Move;
use super::state::State;
use crate::geometry::model::RESOLUTIONS;
use crate::problem::{Arrangement, Layout, View};
use crate::search::Snapshot;

pub(super) fn of(
    state: &State,
    moves: &[&dyn Move],
    hustin: &Hustin,
    shared: Snapshot,
) -> Snapshot {
    let (instance, problem) = (state.instance, state.instance.problem);
    let mut costs = [0.0; 3];
    for fault in state.faults() {
        costs[match fault.between {
            [Party::Body(_), Party::Body(_)] => 0,
            [Party::Body(_), _] => 1,
            _ => 2,
        }] += fault.cost;
    }
    let names = ["overlap of parts", "walls and zones", "rules and routes"].map(str::to_owned);
    let penalties =
        names.into_iter().zip(costs).take(if instance.is_plain { 2 } else { 3 }).collect();

    let poses: Arrangement = instance.in_problem_units(&state.draft.poses);
    let view = View::new(problem, &poses);
    let course = |route| Some(state.draft.course(route, &problem.routes[route].ends(&view)?));
    let courses: Vec<_> = instance
        .route_ids()
        .map(|route| course(route).unwrap_or_else(|| state.draft.courses[route].clone()))
        .collect();
    let routes = state.draft.route_price();
    let objectives = problem.objectives.iter();
    let chances = moves.iter().zip(hustin.probabilities());
    let mut overlaps = state.faults();
    overlaps.retain(|fault| fault.is_collision() && fault.between[0].body().is_some());
    let colliding = BTreeSet::from_iter(
        overlaps.iter().flat_map(|fault| fault.between).filter_map(|party| party.body()),
    );
    Snapshot {
        octree: Some((RESOLUTIONS[state.draft.resolution].field_level, instance.cell)),
        penalties,
        objectives: objectives.map(|term| (term.name.clone(), term.value(&view, routes))).collect(),
        chances: chances.map(|(chosen, chance)| (chosen.name(), *chance)).collect(),
        routes: Layout::routes_of(problem, &poses, &courses),
        colliding: colliding.into_iter().map(BodyId::index).collect(),
        room: instance.goal.squeezes().then(|| state.draft.room.scaled(instance.cell)),
        poses,
        ..shared
    }
}
