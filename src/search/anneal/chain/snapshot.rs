//! A look at a chain that leaves it as it is, so that watching a run never changes its result.

use super::Chain;
use crate::geometry::model::RESOLUTIONS;
use crate::problem::{Arrangement, Layout, View};
use crate::search::Snapshot;
use crate::search::anneal::ids::{BodyId, Party};

impl Chain<'_> {
    pub fn snapshot(&self, shared: Snapshot) -> Snapshot {
        let state = &self.mover.state;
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
        let (view, courses) = (View::new(problem, &poses), &state.draft.courses);
        let routes = state.draft.route_price();
        let objectives = problem.objectives.iter();
        let chances = self.move_set.iter().zip(self.hustin.probabilities());
        Snapshot {
            temperature: Some(self.temperature()),
            acceptance: Some(self.acceptance),
            octree: Some((RESOLUTIONS[self.resolution()].field_level, instance.cell)),
            penalties,
            objectives: objectives
                .map(|term| (term.name.clone(), term.value(&view, routes)))
                .collect(),
            chances: chances.map(|(chosen, chance)| (chosen.name(), *chance)).collect(),
            routes: Layout::routes_of(problem, &poses, courses),
            colliding: state.colliding().map(BodyId::index).collect(),
            room: instance.goal.squeezes().then(|| state.draft.room.scaled(instance.cell)),
            poses,
            ..shared
        }
    }
}
