//! Checks that each route joins its ports, can be bent, and passes through nothing.

use super::roster::Body;
use super::{RouteMeasures, Violation, ViolationKind};
use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Vec3, closest_on_segments};
use crate::problem::routes::{End, Path, RouteSpec};
use crate::problem::{Layout, Role, View};

/// How far a route may leave from its port's direction, in radians.
const DIRECTION_SLACK: f64 = 1e-4;

pub(super) fn check(
    view: View,
    layout: &Layout,
    bodies: &[Body],
    slack: f64,
) -> (Vec<Violation>, Vec<RouteMeasures>) {
    let problem = view.problem;
    let (paths, mut violations) = (problem.paths(layout), Vec::new());
    let mut violate = |name: &str, placement: Option<usize>, amount: f64, fault: String| {
        let violation = Violation::new(
            ViolationKind::Route,
            placement.into_iter().collect(),
            amount,
            format!("the route {name:?} {fault}"),
        );
        violations.push(Violation { rule: Some(name.to_owned()), ..violation });
    };
    for (index, route) in layout.routes.iter().enumerate() {
        let is_wanted =
            problem.routes.iter().any(|spec| spec.name == route.name && spec.ends(&view).is_some());
        if !is_wanted || layout.routes[..index].iter().any(|other| other.name == route.name) {
            violate(
                &route.name,
                None,
                0.0,
                "is in the layout, but the scene has no use for it".to_owned(),
            );
        }
    }
    for (spec, ends) in problem.routes.iter().filter_map(|spec| Some((spec, spec.ends(&view)?))) {
        let Some(index) = paths.iter().position(|(own, _)| own.name == spec.name) else {
            violate(&spec.name, None, 0.0, "is missing, or its corners make no path".to_owned());
            continue;
        };
        let path = &paths[index].1;
        let corners: Vec<Vec3> = layout
            .routes
            .iter()
            .filter(|route| route.name == spec.name)
            .take(1)
            .flat_map(|route| &route.corners)
            .map(|&corner| corner.into())
            .collect();
        let mut by = |placement: Option<usize>, amount: f64, fault: &str| {
            if amount > slack {
                violate(
                    &spec.name,
                    placement,
                    amount,
                    format!("{fault} by {}", problem.length(amount)),
                );
            }
        };
        let last = corners.len() - 1;
        for (End { point, direction }, [end, next]) in ends.iter().zip([[0, 1], [last, last - 1]]) {
            let (run, length) =
                (corners[next] - corners[end], (corners[next] - corners[end]).norm());
            by(None, (corners[end] - point).norm(), "misses its port");
            by(
                None,
                (run - direction * length).norm() - DIRECTION_SLACK * length,
                "strays from its port's direction",
            );
        }
        by(
            None,
            path.shortfalls.iter().copied().fold(0.0, f64::max),
            "has a run too short for its bend radius",
        );

        let needed = spec.radius() + spec.clearance;
        // The stretch next to a port may touch what the port is on: a part, or else the enclosure.
        let chords = |owner: Option<usize>| {
            path.chords(
                [0, 1].map(|end| if spec.ports[end].body() == owner { spec.collar() } else { 0.0 }),
            )
        };
        let intrusion = |placed: Placed, owner: Option<usize>, needed: f64| {
            chords(owner)
                .iter()
                .map(|chord| needed - placed.distance_to(chord, needed))
                .fold(0.0, f64::max)
        };
        for body in bodies {
            by(
                Some(body.placement),
                intrusion(body.placed, body.body.or(Some(usize::MAX)), needed),
                &format!("is too close to {}", body.label),
            );
        }
        let room = problem.enclosure.bounds.grown(-needed);
        let extent = Aabb::around(chords(None).into_iter().flatten());
        let mut to_walls =
            (0..6).map(|side| extent.side(side) - room.side(side)).fold(0.0, f64::max);
        for barrier in &problem.enclosure.barriers {
            let depth = intrusion(
                barrier.placed(),
                None,
                spec.radius() + barrier.clearance(spec.clearance),
            );
            match &barrier.role {
                Role::Obstacle(name) => by(None, depth, &format!("is too close to {name}")),
                _ => to_walls = to_walls.max(depth),
            }
        }
        by(None, to_walls, "is too close to the enclosure");
        for (other, other_path) in &paths[index + 1..] {
            by(
                None,
                spec.gap_to(other) - distance(path, other_path),
                &format!("is too close to the route {:?}", other.name),
            );
        }
    }
    let measures = |(spec, path): &(&RouteSpec, Path)| RouteMeasures {
        name: spec.name.clone(),
        length: path.length,
        bends: path.bends,
    };
    (violations, paths.iter().map(measures).collect())
}

fn distance(a: &Path, b: &Path) -> f64 {
    let (own, others) = (a.chords([0.0; 2]), b.chords([0.0; 2]));
    let pairs =
        own.iter().flat_map(|chord| others.iter().map(|other| closest_on_segments(chord, other)));
    pairs.map(|[here, there]| (here - there).norm()).fold(f64::INFINITY, f64::min)
}
