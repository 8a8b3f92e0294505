//! Checks that each route joins its ports, can be bent, and passes through nothing.
//!
//! Two ports on one part, or on the enclosure, may be closer than their routes' clearance allows,
//! as the pins of a connector are. Near those ports the two routes need only not overlap. That
//! holds for each one's `lead`, plus two bend radii, plus the distance that their centre lines must
//! keep.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::crossings::crossings;
use super::roster::Body;
use super::tube::Tube;
use super::{
    ANGLE_SLACK, RouteMeasures, RuleMargin, Violation, ViolationKind, route_gaps, route_rules,
};
use crate::geometry::Vec3;
use crate::geometry::exact::Placed;
use crate::problem::routes::{Path, RouteSpec};
use crate::problem::{Drawn, Layout, Problem, Role, View};
use crate::words::figure;

/// The share of the slack by which the chords of a bend may leave its arc.
const SAG: f64 = 0.25;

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

    /// Gives the last fault its place.
    fn locate(&mut self, at: Vec3) {
        self.violations.last_mut().into_iter().for_each(|fault| fault.at = Some(at.into()));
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
        let (spec, [first, last]) =
            (tube.spec, tube.path.straight_leads(corners, tube.spec.bend_radius));
        let length = tube.path.length;
        if spec.lead > 0.0 {
            let shortest = first.min(last).min(0.5 * length);
            self.by(
                spec,
                None,
                spec.lead - shortest,
                "runs straight from a port for less than its `lead`",
            );
        }
        let long = format!("is {} long, which misses its", self.problem.length(length));
        self.by(spec, None, spec.lengths[0] - length, &format!("{long} `min_length`"));
        self.by(spec, None, length - spec.lengths[1], &format!("{long} `max_length`"));
    }

    /// Says where, too: a route that a search could not lay shows what blocks it by this.
    fn with_solid(
        &mut self,
        tube: &Tube,
        (solid, is_on): (Placed, [bool; 2]),
        name: &str,
        placement: Option<usize>,
    ) {
        let depth = tube.intrusion(solid, is_on);
        if depth > self.slack {
            let (along, point) = tube.nearest_to(solid, is_on);
            let port_room = tube.spec.lead + tube.spec.collar() + tube.spec.bend_radius;
            let place = match [along, tube.path.length - along] {
                [from, to] if from <= to && from < port_room => {
                    ", which blocks its port `from`".to_owned()
                }
                [_, to] if to < port_room => ", which blocks its port `to`".to_owned(),
                _ => self.place(&point),
            };
            let fault = match depth < tube.spec.radius() + tube.spec.clearance - self.slack {
                true => format!("is too close to {name} by {}{place}", self.problem.length(depth)),
                false => format!("passes through {name}{place}"),
            };
            self.add(&tube.spec.name, placement, depth, &fault);
            self.locate(point);
        }
    }

    fn place(&self, point: &Vec3) -> String {
        let values: Vec<String> = point
            .iter()
            .take(self.problem.dimensions().count())
            .map(|value| figure(*value))
            .collect();
        format!(" at [{}]", values.join(", "))
    }

    fn with_solids(&mut self, tube: &Tube, bodies: &[Body]) {
        let (spec, enclosure) = (tube.spec, &self.problem.enclosure);
        for body in bodies.iter().filter(|body| body.bounds.meets(&tube.bounds)) {
            self.with_solid(
                tube,
                (body.placed, tube.on_body(body.body)),
                &body.label,
                Some(body.placement),
            );
        }
        let mut to_walls = tube.overreach(enclosure);
        for (barrier, role) in
            enclosure.barriers.iter().map(|barrier| (barrier.placed(), &barrier.role))
        {
            match role {
                Role::Obstacle(name) => {
                    self.with_solid(tube, (barrier, tube.on_barrier(barrier)), name, None)
                }
                Role::Wall => self.with_solid(
                    tube,
                    (barrier, tube.on_barrier(barrier)),
                    "the enclosure",
                    None,
                ),
                Role::Opening => {
                    to_walls =
                        to_walls.max(tube.depth_in(barrier, [spec.collar(); 2], spec.radius()))
                }
            }
        }
        self.by(spec, None, to_walls, "is too close to the enclosure");
    }
}

/// Gaps are measured only if the routes are legal, and the rest `is_legal` too. The
/// `margins` of the rules take in what those ask of routes.
pub(super) fn check(
    view: View,
    layout: &Layout,
    bodies: &[Body],
    slack: f64,
    is_legal: bool,
    margins: &mut [RuleMargin],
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
    for ([a, b], (depth, point)) in
        crossings(&tubes, slack).into_iter().filter(|(_, (depth, _))| *depth > slack)
    {
        let other = format!("is too close to the route {:?}", tubes[b].spec.name);
        let fault = format!(
            "{} by {}{}",
            if a == b { "passes through itself" } else { &other },
            problem.length(depth),
            faults.place(&point)
        );
        faults.add(&tubes[a].spec.name, None, depth, &fault);
        faults.locate(point);
    }
    faults.violations.extend(route_rules::check(view, &tubes, bodies, slack, margins));
    let is_legal = is_legal && faults.violations.is_empty() && problem.drawn != Drawn::Ignored;
    let measures = |(spec, path): &(&RouteSpec, Path)| {
        let tube = tubes.iter().find(|tube| is_legal && std::ptr::eq(tube.spec, *spec));
        let (least_gap, nearest) = tube
            .and_then(|tube| route_gaps::least(tube, &tubes, bodies, &problem.enclosure, slack))
            .unzip();
        let (name, length, bends) = (spec.name.clone(), path.length, path.bends());
        RouteMeasures { name, length, bends, least_gap, nearest }
    };
    (faults.violations, paths.par_iter().map(measures).collect())
}
