//! Checks that each route joins its ports, can be bent, and passes through nothing.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::roster::Body;
use super::tube::Tube;
use super::{ANGLE_SLACK, RouteMeasures, Violation, ViolationKind, route_gaps};
use crate::geometry::{Aabb, Vec3, closest_on_segments};
use crate::problem::routes::{Path, RouteSpec};
use crate::problem::{Layout, Problem, Role, View};
use crate::words::figure;

/// The share of the slack by which the chords of a bend may leave its arc.
const SAG: f64 = 0.25;
/// Centre lines are compared in pieces of this many chords.
const PIECE: usize = 16;

struct Faults<'a> {
    problem: &'a Problem,
    slack: f64,
    violations: Vec<Violation>,
}

impl Faults<'_> {
    fn add(&mut self, route: &str, placement: Option<usize>, amount: f64, fault: &str) {
        let (placements, message) =
            (placement.into_iter().collect(), format!("the route {route:?} {fault}"));
        let violation = Violation::new(ViolationKind::Route, placements, amount, message);
        self.violations.push(Violation { rule: Some(route.to_owned()), ..violation });
    }

    /// Adds a fault of that length, unless it is within the slack.
    fn by(&mut self, spec: &RouteSpec, placement: Option<usize>, length: f64, fault: &str) {
        if length > self.slack {
            self.add(
                &spec.name,
                placement,
                length,
                &format!("{fault} by {}", self.problem.length(length)),
            );
        }
    }

    fn of_shape(&mut self, tube: &Tube, corners: &[Vec3]) {
        let last = corners.len() - 1;
        for (port, [end, next]) in tube.ends.iter().zip([[0, 1], [last, last - 1]]) {
            self.by(tube.spec, None, (corners[end] - port.point).norm(), "misses its port");
            let run = corners[next] - corners[end];
            let angle = run.cross(&port.direction).norm().atan2(run.dot(&port.direction));
            if angle > ANGLE_SLACK {
                let fault = format!(
                    "strays from its port's direction by {} degrees",
                    figure(angle.to_degrees())
                );
                self.add(&tube.spec.name, None, angle.to_degrees(), &fault);
            }
        }
        let shortfall = tube.path.shortfalls.iter().copied().fold(0.0, f64::max);
        self.by(tube.spec, None, shortfall, "has a run too short for its bend radius");
    }

    fn with_solids(&mut self, tube: &Tube, bodies: &[Body]) {
        let (spec, enclosure) = (tube.spec, &self.problem.enclosure);
        for body in bodies.iter().filter(|body| body.bounds.meets(&tube.bounds)) {
            let depth = tube.intrusion(body.placed, tube.on_body(body.body));
            self.by(spec, Some(body.placement), depth, &format!("is too close to {}", body.label));
        }
        let mut to_walls = tube.overreach(enclosure);
        for (barrier, role) in
            enclosure.barriers.iter().map(|barrier| (barrier.placed(), &barrier.role))
        {
            let depth = match role {
                Role::Opening => tube.depth_in(barrier, [spec.collar(); 2], spec.radius()),
                Role::Wall | Role::Obstacle(_) => tube.intrusion(barrier, tube.on_barrier(barrier)),
            };
            match role {
                Role::Obstacle(name) => {
                    self.by(spec, None, depth, &format!("is too close to {name}"))
                }
                Role::Wall | Role::Opening => to_walls = to_walls.max(depth),
            }
        }
        self.by(spec, None, to_walls, "is too close to the enclosure");
    }
}

/// Gaps are measured only if the routes are legal, and the rest `is_legal` too.
pub(super) fn check(
    view: View,
    layout: &Layout,
    bodies: &[Body],
    slack: f64,
    is_legal: bool,
) -> (Vec<Violation>, Vec<RouteMeasures>) {
    let problem = view.problem;
    let (paths, mut faults) =
        (problem.paths(layout), Faults { problem, slack, violations: Vec::new() });
    let wanted: Vec<_> =
        problem.routes.iter().filter_map(|spec| Some((spec, spec.ends(&view)?))).collect();
    let names: FxHashSet<&str> = wanted.iter().map(|(spec, _)| spec.name.as_str()).collect();
    let mut given = FxHashMap::default();
    for route in &layout.routes {
        if !names.contains(route.name.as_str()) || given.contains_key(&route.name) {
            faults.add(&route.name, None, 0.0, "is in the layout, but the scene has no use for it");
        }
        given.entry(&route.name).or_insert(&route.corners);
    }
    let mut tubes = Vec::new();
    for (spec, ends) in wanted {
        let is_sound = paths.iter().any(|(own, _)| std::ptr::eq(*own, spec));
        let Some(corners) = given.get(&spec.name).filter(|_| is_sound) else {
            faults.add(&spec.name, None, 0.0, "is missing, or its corners make no path");
            continue;
        };
        let corners: Vec<Vec3> = corners.iter().map(|&corner| corner.into()).collect();
        let path = Path::within(&corners, spec.bend_radius, SAG * slack);
        let tube = Tube::new(spec, path, ends, slack, problem.dimensions());
        faults.of_shape(&tube, &corners);
        faults.with_solids(&tube, bodies);
        tubes.push(tube);
    }
    for ([a, b], depth) in crossings(&tubes) {
        let other = format!("is too close to the route {:?}", tubes[b].spec.name);
        faults.by(
            tubes[a].spec,
            None,
            depth,
            if a == b { "passes through itself" } else { &other },
        );
    }
    let is_legal = is_legal && faults.violations.is_empty();
    let measures = |(spec, path): &(&RouteSpec, Path)| {
        let tube = tubes.iter().find(|tube| is_legal && std::ptr::eq(tube.spec, *spec));
        let (least_gap, nearest) = tube
            .and_then(|tube| route_gaps::least(tube, &tubes, bodies, &problem.enclosure))
            .unzip();
        let (name, length, bends) = (spec.name.clone(), path.length, path.bends());
        RouteMeasures { name, length, bends, least_gap, nearest }
    };
    (faults.violations, paths.par_iter().map(measures).collect())
}

/// By how much each two routes are too close, and each route to itself. Only neighbours are tested.
fn crossings(tubes: &[Tube]) -> BTreeMap<[usize; 2], f64> {
    let marks: Vec<Vec<f64>> = tubes.iter().map(|tube| tube.path.marks()).collect();
    let (mut pieces, mut boxes) = (Vec::new(), Vec::new());
    for (route, Tube { spec, path, .. }) in tubes.iter().enumerate() {
        for first in (0..path.points.len() - 1).step_by(PIECE) {
            let end = (first + PIECE).min(path.points.len() - 1);
            pieces.push((route, first..end));
            boxes.push(
                Aabb::around(path.points[first..=end].iter().copied())
                    .grown(spec.radius() + spec.clearance),
            );
        }
    }
    let mut depths = BTreeMap::new();
    for (first, second) in
        Aabb::near_pairs(&boxes, 0.0).chain((0..pieces.len()).map(|own| (own, own)))
    {
        let ((a, own), (b, others)) = (pieces[first].clone(), pieces[second].clone());
        let spec = tubes[a].spec;
        // No bend is tighter than the tube, so it cannot meet itself within half its girth.
        let (needed, nearby) = match a == b {
            true => (spec.diameter, PI * spec.radius()),
            false => (spec.gap_to(tubes[b].spec), f64::NEG_INFINITY),
        };
        let chord = |route: usize, index: usize| {
            [index, index + 1].map(|point| tubes[route].path.points[point])
        };
        for index in own {
            let (here, region) = (chord(a, index), Aabb::around(chord(a, index)).grown(needed));
            for other in
                others.clone().filter(|&other| marks[b][other + 1] - marks[a][index] > nearby)
            {
                let there = chord(b, other);
                if region.meets(&Aabb::around(there)) {
                    let [from, to] = closest_on_segments(&here, &there);
                    let between = marks[b][other] + (to - there[0]).norm()
                        - marks[a][index]
                        - (from - here[0]).norm();
                    if between > nearby {
                        let depth = depths.entry([a, b]).or_insert(0.0);
                        *depth = (needed - (to - from).norm()).max(*depth);
                    }
                }
            }
        }
    }
    depths
}
