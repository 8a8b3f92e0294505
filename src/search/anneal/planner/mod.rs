//! Plans the way of one route among the parts as they lie.
//!
//! A search over a grid finds the way round walls and through holes, and the way is pulled taut.
//! Room that is taken has a toll, which is the weight of that pair. The weights rise while routes
//! collide, so routes that want the same room negotiate for it, as in McMurchie and Ebeling's
//! PathFinder.

mod grid;
mod surroundings;

use rand::RngExt;

use super::Rng;
use super::draft::Draft;
use super::ids::RouteId;
use crate::geometry::Vec3;
use crate::problem::routes::Course;
use crate::search::tuning::PLANNING_NODES;
use surroundings::Surroundings;

/// A course to be refined, and the work that it took. None if the route is left out.
pub(super) fn plan(draft: &Draft, route: RouteId, rng: &mut Rng) -> Option<(Course, u64)> {
    let (instance, spec) = (draft.instance, &draft.instance.problem.routes[route]);
    let (ends, cell) = (spec.ends(&draft.view())?, instance.cell);
    let around = Surroundings::new(draft, route);
    // Each plan has another grid, so that a hole which one misses is found by the next.
    let usual = instance.dimensions.root(instance.content(&around.room) / PLANNING_NODES);
    let pitch = usual.max(around.reach) * rng.random_range(0.55..1.3);
    let lead = (spec.lead + spec.bend_radius.max(spec.collar())) / cell;
    let stops = ends
        .map(|end| (around.end_of_lead(&(end.point / cell), &end.direction, lead), end.direction));
    let way = grid::search(&around, stops, pitch, spec.bend_cost.max(spec.bend_radius) / cell)?;
    let inner = taut(&around, &way).into_iter().map(|corner| corner * cell);
    let corners: Vec<Vec3> =
        [ends[0].point].into_iter().chain(inner).chain([ends[1].point]).collect();
    Some((Course::through(spec, &corners), around.work.get()))
}

/// Leaves out every point that a straight line passes at no higher cost.
fn taut(around: &Surroundings, way: &[Vec3]) -> Vec<Vec3> {
    let cost = |from: usize, to: usize| {
        around.cost_between(&around.spot(&way[from]), &around.spot(&way[to]))
    };
    let mut costs = vec![0.0];
    (1..way.len()).for_each(|next| costs.push(costs[next - 1] + cost(next - 1, next)));
    let (mut from, mut kept) = (0, vec![way[0]]);
    while from + 1 < way.len() {
        let is_shortcut = |&to: &usize| cost(from, to) <= 1.001 * (costs[to] - costs[from]);
        from = (from + 2..way.len()).rev().find(is_shortcut).unwrap_or(from + 1);
        kept.push(way[from]);
    }
    kept
}
