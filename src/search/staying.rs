//! Changing a layout as little as possible.

use crate::geometry::turn_between;
use crate::problem::objectives::Movement;
use crate::problem::{Arrangement, Goal, Layout, Problem};

/// The scene's own objectives keep this share of their weight, to place what is new.
const OWN_WEIGHT: f64 = 0.02;
/// A part that has moved by fewer cells than this was only jostled by the search.
const JOSTLED: f64 = 1.0;

/// The problem with the parts' movement from `start` as its main objective.
pub(super) fn problem(problem: &Problem, start: &Layout, reluctant: Vec<usize>) -> Problem {
    let mut staying = problem.clone();
    if !problem.purpose().picks_parts() {
        staying.goal = Goal::Fit;
        let heaviest = problem.objectives.iter().map(|term| term.weight).fold(0.0, f64::max);
        staying.objectives.iter_mut().for_each(|term| term.weight *= OWN_WEIGHT / heaviest);
        // The weight and the goal are sound, so this cannot be refused.
        _ = staying.add_objective(
            "movement".to_owned(),
            1.0,
            std::sync::Arc::new(Movement { start: problem.arrangement(start), reluctant }),
        );
    }
    staying
}

/// The layout's poses, with each part that has hardly moved back exactly where it was.
pub(super) fn put_back(
    problem: &Problem,
    layout: &Layout,
    start: &Layout,
    cell: f64,
) -> Arrangement {
    let mut poses = problem.arrangement(layout);
    for (body, (pose, start)) in poses.iter_mut().zip(problem.arrangement(start)).enumerate() {
        let (Some(pose), Some(start)) = (pose.as_mut(), start) else { continue };
        let turned =
            problem.part_of(body).solid().radius * turn_between(&pose.rotation, &start.rotation);
        if (pose.translation - start.translation).norm() + turned < JOSTLED * cell {
            *pose = start;
        }
    }
    poses
}
