//! A layout, or a moment of a search, as far as a picture shows it.

use crate::geometry::{Aabb, Pose};
use crate::problem::{Arrangement, Layout, Problem, Route};
use crate::search::Snapshot;
use crate::verify::{Verdict, Violation, ViolationKind};

/// Where the parts are.
#[derive(Clone, Default)]
pub(crate) struct Shot {
    pub poses: Arrangement,
    pub routes: Vec<Route>,
    /// What is drawn red: bodies, obstacles and the walls by their numbers, and routes by name.
    pub faulty: Vec<usize>,
    pub faulty_routes: Vec<String>,
    /// The box that a goal squeezes the parts into.
    pub room: Option<Aabb>,
    /// Besides the first. The poses are then side by side.
    pub further_containers: usize,
}

impl Shot {
    pub fn of_layout(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Self {
        Self::of_faults(problem, layout, &verdict.violations)
    }

    pub fn of_faults(problem: &Problem, layout: &Layout, faults: &[Violation]) -> Self {
        let of_routes = faults.iter().filter(|fault| fault.kind == ViolationKind::Route);
        let at_fault = faults.iter().flat_map(|violation| &violation.placements);
        let bodies = problem.bodies_of(layout);
        let mut shot = Self {
            poses: problem.side_by_side(layout),
            further_containers: layout
                .placements
                .iter()
                .map(|own| problem.container_of(own))
                .max()
                .unwrap_or(0),
            routes: layout.routes.clone(),
            faulty: at_fault.filter_map(|&placement| bodies[placement]).collect(),
            faulty_routes: of_routes.filter_map(|fault| fault.rule.clone()).collect(),
            room: None,
        };
        let (dimensions, room) = (problem.dimensions(), &problem.enclosure.bounds);
        shot.room = problem
            .purpose()
            .room_around(dimensions, room, &shot.extent(problem))
            .filter(|_| shot.poses.iter().any(Option::is_some));
        shot
    }

    pub fn of_snapshot(snapshot: &Snapshot) -> Self {
        let Snapshot { poses, routes, colliding, room, .. } = snapshot;
        Self {
            poses: poses.clone(),
            routes: routes.clone(),
            faulty: colliding.clone(),
            faulty_routes: Vec::new(),
            room: *room,
            further_containers: snapshot.further_containers,
        }
    }

    pub(super) fn extent(&self, problem: &Problem) -> Aabb {
        let bounds = |(body, pose): (usize, &Option<Pose>)| {
            Some(problem.part_of(body).solid().surface.bounds_at(pose.as_ref()?))
        };
        Aabb::enclosing(self.poses.iter().enumerate().filter_map(bounds))
    }
}
