//! The cost of the routes, and its gradient.
//!
//! Collisions push on the points of a route's centre line. How those points follow the corners is
//! found by differences, which costs only geometry and no look-ups. The gradient treats each sample
//! as pinned to its chord, though it slides a little as the route's length changes.

mod own_cost;

use std::f64::consts::PI;

use super::extras::{Context, Focus, Ledger};
use crate::geometry::model::Model;
use crate::geometry::{Aabb, Pose, Vec3, closest_on_segments};
use crate::problem::Problem;
use crate::problem::routes::{Course, Path, RouteSpec};
use crate::search::tuning::ROUTE_MARGIN;

const CHORDS: usize = 6;
/// How far those chords can be from the arc, as a share of its radius.
const CHORD_ERROR: f64 = 0.02;

#[derive(Clone)]
pub(super) struct Routing {
    pub courses: Vec<Course>,
    /// For the routes in focus, by [`Course::stepped`]'s values in cells.
    pub gradients: Vec<Vec<f64>>,
    lines: Vec<Line>,
    scratch: Path,
    touches: Vec<Touch>,
}

/// A route as it lies now, in cells. It has no corners if it is left out.
#[derive(Clone, Default)]
struct Line {
    corners: Vec<Vec3>,
    path: Path,
    /// The gradient for each point of the path.
    forces: Vec<Vec3>,
    /// The box around each chord, and around them all.
    boxes: Vec<Aabb>,
    bounds: Option<Aabb>,
    in_focus: bool,
}

/// A place on a chord that is too close to something.
#[derive(Clone, Copy)]
struct Touch {
    chord: usize,
    share: f64,
    point: Vec3,
    depth: f64,
    /// The gradient of the distance.
    away: Vec3,
    area: f64,
}

impl Routing {
    pub fn new(problem: &Problem) -> Self {
        let count = problem.routes.len();
        let courses = problem.routes.iter().map(Course::direct).collect();
        Self {
            courses,
            gradients: vec![Vec::new(); count],
            lines: vec![Line::default(); count],
            scratch: Path::default(),
            touches: Vec::new(),
        }
    }

    pub fn measure(&mut self, context: Context, focus: Focus, ledger: &mut Ledger) {
        let (world, specs) = (context.world, &context.world.problem.routes);
        for (index, (spec, line)) in specs.iter().zip(&mut self.lines).enumerate() {
            let mut corners = spec
                .ends(&context.view())
                .map(|ends| self.courses[index].corners(&ends))
                .unwrap_or_default();
            corners.iter_mut().for_each(|corner| *corner /= world.cell);
            line.lay(corners, spec.bend_radius / world.cell);
            line.forces.clear();
            line.forces.resize(line.path.points.len(), Vec3::zeros());
            line.in_focus = match focus {
                Focus::All => true,
                Focus::Bodies(bodies) => bodies.iter().any(|&body| spec.joins(body)),
                Focus::Route(route) => route == index,
            };
        }
        for route in 0..specs.len() {
            self.against_solids(context, focus, route, ledger);
            (route..specs.len())
                .for_each(|other| self.against_route(context, [route, other], ledger));
        }
        (0..specs.len()).for_each(|route| self.own_cost(context, route, ledger));
    }

    /// The distance that a route's centre line must keep, in cells.
    fn reach(context: Context, spec: &RouteSpec) -> f64 {
        (1.05 * spec.radius() + spec.clearance + CHORD_ERROR * spec.bend_radius)
            / context.world.cell
            + ROUTE_MARGIN
            + context.margin
    }

    fn against_solids(
        &mut self,
        context: Context,
        focus: Focus,
        route: usize,
        ledger: &mut Ledger,
    ) {
        let (world, spec) = (context.world, &context.world.problem.routes[route]);
        let (in_focus, reach) =
            (self.lines[route].in_focus, Self::reach(context, spec) + context.fattening);
        let Some(region) = self.lines[route].bounds.map(|bounds| bounds.grown(reach)) else {
            return;
        };
        let field = |model: &Model, pose: &Pose, point: &Vec3| {
            let (distance, slope) = model
                .distance(&pose.rotation.tr_mul(&(point - pose.translation)), context.resolution);
            (distance, pose.rotation * slope)
        };
        for (body, pose) in
            context.poses.iter().enumerate().filter_map(|(body, pose)| Some((body, pose.as_ref()?)))
        {
            let model = &world.bodies[body].model;
            if (in_focus || matches!(focus, Focus::Bodies(bodies) if bodies.contains(&body)))
                && model.bounds.moved(pose).meets(&region)
            {
                self.walk(context, route, Some(body), ledger, |point| field(model, pose, point));
                self.book(context, route, body, ledger);
            }
        }
        if in_focus {
            let room = world.problem.enclosure.bounds.scaled(1.0 / world.cell);
            let to_side = |point: &Vec3, side: usize| {
                (room.side(side) - point.dot(&Aabb::side_normal(side)), -Aabb::side_normal(side))
            };
            self.walk(context, route, None, ledger, |point| {
                world
                    .dimensions
                    .sides()
                    .skip(1)
                    .map(|side| to_side(point, side))
                    .fold(to_side(point, 0), |a, b| if b.0 < a.0 { b } else { a })
            });
            for barrier in world.barriers.iter().filter(|barrier| barrier.only.is_none()) {
                self.walk(context, route, None, ledger, |point| {
                    field(&barrier.model, &barrier.pose, point)
                });
            }
            self.book(context, route, world.bodies.len(), ledger);
        }
    }

    /// Collects the touches of a route with something that has these distances and gradients.
    fn walk(
        &mut self,
        context: Context,
        route: usize,
        owner: Option<usize>,
        ledger: &mut Ledger,
        distance: impl Fn(&Vec3) -> (f64, Vec3),
    ) {
        let (cell, spec, points) = (
            context.world.cell,
            &context.world.problem.routes[route],
            &self.lines[route].path.points,
        );
        let (reach, spacing) =
            (Self::reach(context, spec) + context.fattening, (0.6 * spec.radius() / cell).max(0.7));
        let collar = |end: usize| {
            if spec.ports[end].is_on(owner) {
                (spec.collar() / cell).max(reach + 0.5)
            } else if owner.is_none() {
                // A route ends flat, so a wall may lie just behind its port.
                reach
            } else {
                0.0
            }
        };
        let end =
            points.windows(2).map(|chord| (chord[1] - chord[0]).norm()).sum::<f64>() - collar(1);
        let (mut next, mut start) = (collar(0), 0.0);
        for (chord, ends) in points.windows(2).enumerate() {
            let length = (ends[1] - ends[0]).norm();
            while next < (start + length).min(end) {
                let share = (next - start) / length;
                let point = ends[0].lerp(&ends[1], share);
                let (found, away) = distance(&point);
                if found < reach {
                    self.touches.push(Touch {
                        chord,
                        share,
                        point,
                        depth: reach - found,
                        away,
                        area: 4.0 * spacing * reach,
                    });
                }
                // Whole spacings are skipped, so that the samples stay where they were.
                next += spacing * (0.7 * (found - reach) / spacing).floor().max(1.0);
                ledger.work += 1;
            }
            start += length;
        }
    }

    /// Turns the collected touches into one fault against a body, or else against the enclosure.
    fn book(&mut self, context: Context, route: usize, other: usize, ledger: &mut Ledger) {
        let (world, Some(deepest)) =
            (context.world, self.touches.iter().map(|touch| touch.depth).reduce(f64::max))
        else {
            return;
        };
        let (sum, pose) = (
            self.touches.iter().map(|touch| touch.area * touch.depth.powi(2)).sum(),
            context.poses.get(other).copied().flatten(),
        );
        let movers = [Some(world.bodies.len() + route), pose.map(|_| other)];
        let slope = ledger.add_fault(
            context.weights,
            sum,
            deepest - context.fattening,
            [world.route_key(route), other],
            movers,
        );
        for touch in self.touches.drain(..) {
            let force = touch.away * (-2.0 * slope * touch.area * touch.depth);
            self.lines[route].push(touch.chord, touch.share, force);
            ledger.pulls.extend(pose.map(|pose| crate::problem::Pull {
                body: other,
                by_shift: -force,
                by_spin: force.cross(&(touch.point - pose.translation)),
            }));
        }
    }

    /// The two may be one route, which must not pass through itself.
    fn against_route(&mut self, context: Context, routes: [usize; 2], ledger: &mut Ledger) {
        let (world, specs) =
            (context.world, routes.map(|route| &context.world.problem.routes[route]));
        let ([a, b], is_itself) = (routes.map(|route| &self.lines[route]), routes[0] == routes[1]);
        let gap = if is_itself { specs[0].diameter } else { specs[0].gap_to(specs[1]) };
        let exact = (gap + CHORD_ERROR * (specs[0].bend_radius + specs[1].bend_radius))
            / world.cell
            + ROUTE_MARGIN
            + context.margin;
        let reach = exact + context.fattening;
        // A route comes back to itself only after half a turn.
        let may_meet = !is_itself || a.path.angles.iter().sum::<f64>() > PI;
        let Some(whole) = b.bounds.filter(|_| may_meet && (a.in_focus || b.in_focus)) else {
            return;
        };
        let marks = if is_itself { a.path.marks() } else { Vec::new() };
        let mut touches = Vec::new();
        for (chord, ends) in a.path.points.windows(2).enumerate() {
            let region = a.boxes[chord].grown(reach);
            let others = b.path.points.windows(2).enumerate().take_while(|_| region.meets(&whole));
            for (other_chord, other) in others.filter(|(index, _)| region.meets(&b.boxes[*index])) {
                let [here, there] = closest_on_segments(&[ends[0], ends[1]], &[other[0], other[1]]);
                let share = |point: Vec3, ends: &[Vec3]| {
                    (point - ends[0]).norm() / (ends[1] - ends[0]).norm().max(1e-12)
                };
                let (depth, away) = (
                    reach - (here - there).norm(),
                    (here - there).try_normalize(0.0).unwrap_or_else(Vec3::z),
                );
                let between = || {
                    marks[other_chord] + (there - other[0]).norm()
                        - marks[chord]
                        - (here - ends[0]).norm()
                };
                touches.extend((depth > 0.0 && (!is_itself || between() > 0.5 * PI * reach)).then(
                    || {
                        (
                            [(chord, share(here, ends)), (other_chord, share(there, other))],
                            depth,
                            away,
                        )
                    },
                ));
                ledger.work += 1;
            }
        }
        let Some(deepest) = touches.iter().map(|touch| touch.1).reduce(f64::max) else { return };
        let (area, movers) =
            (4.0 * reach * reach, routes.map(|route| Some(world.bodies.len() + route)));
        let sum = touches.iter().map(|touch| area * touch.1.powi(2)).sum();
        let slope = ledger.add_fault(
            context.weights,
            sum,
            deepest - context.fattening,
            routes.map(|route| world.route_key(route)),
            movers,
        );
        for ([here, there], depth, away) in touches {
            self.lines[routes[0]].push(here.0, here.1, away * (-2.0 * slope * area * depth));
            self.lines[routes[1]].push(there.0, there.1, away * (2.0 * slope * area * depth));
        }
    }
}

impl Line {
    fn lay(&mut self, corners: Vec<Vec3>, bend_radius: f64) {
        if corners == self.corners {
            return;
        }
        self.corners = corners;
        self.path.points.clear();
        if !self.corners.is_empty() {
            self.path.trace(&self.corners, bend_radius, CHORDS);
        }
        self.boxes =
            self.path.points.windows(2).map(|ends| Aabb::around([ends[0], ends[1]])).collect();
        self.bounds = self.boxes.iter().copied().reduce(|all, next| all.merged(&next));
    }

    fn push(&mut self, chord: usize, share: f64, force: Vec3) {
        self.forces[chord] += force * (1.0 - share);
        self.forces[chord + 1] += force * share;
    }
}
