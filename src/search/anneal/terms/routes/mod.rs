//! The routes: their price, runs too short for their bends, and what they pass through.
//!
//! What a coarse path passes through is no fault yet. It adds the price of a detour.
//!
//! | phase | a route is |
//! |---|---|
//! | hot | an estimate from its two ports: exact for a straight and for one bend, and else two arcs and their tangent |
//! | from 60% of the melt | that, plus a detour for what its way through open space would hit |
//! | hardening | a tube with corners, held relative to its ports so that it follows its parts |
//!
//! Few poses save a bend and many do not, so while hot a bend costs three times its price, and
//! counts only in part where the ports nearly allow doing without it.
//!
//! A tube is laid directly if that is clear, then by way of sampled points, and else by the
//! planner. That is A* over a grid in the distance fields, with the heading in the state so that
//! bends have their price. Nodes slide to the middle of a gap, so the grid finds holes narrower
//! than its pitch. The way is pulled taut, and a descent refines its corners and drops those that
//! it does better without.
//!
//! Taken room has a toll that grows with the pair's weight, so routes negotiate for it, as in
//! McMurchie and Ebeling's PathFinder. Only routes that still collide are planned again. Other
//! moves shift, add and remove a bend, let a route displace up to three others, and move all parts
//! until a route can lose a bend.

mod line;
mod shape;
mod touches;

use super::term::{Term, Trial};
use crate::geometry::Pose;
use crate::problem::routes::Path;
use crate::problem::{Problem, View};
use crate::search::anneal::cost::{Fault, root_cost};
use crate::search::anneal::draft::{Change, Detail, Draft, padding};
use crate::search::anneal::ids::{BodyId, Party, RouteId};
use crate::search::tuning::DETOUR;
use line::Line;
use shape::Shape;
pub(in crate::search::anneal) use shape::price_factor;
use touches::{Finder, Touch};

/// More than all margins that a route keeps, in cells.
const FAR: f64 = 4.0;
/// What running through a solid costs, for each cell across the enclosure.
const PIERCING: f64 = 4.0;

pub(super) struct Routes {
    /// The routes that have a port on each body.
    of_body: Vec<Vec<RouteId>>,
    /// The cache: each route's line and price, and all their faults.
    lines: Vec<Line>,
    prices: Vec<f64>,
    faults: Vec<Fault>,
    /// The routes that a change touches, sorted; and what was last measured of it.
    selected: Vec<RouteId>,
    tried: Vec<Line>,
    tried_prices: Vec<f64>,
    found: Vec<Fault>,
    touches: Vec<Touch>,
    scratch: Path,
}

impl Routes {
    pub fn new(problem: &Problem) -> Self {
        let (count, mut of_body) = (problem.routes.len(), vec![Vec::new(); problem.copies()]);
        for (route, spec) in problem.routes.iter().enumerate() {
            spec.bodies().for_each(|body| of_body[body].push(RouteId::new(route)));
        }
        Self {
            of_body,
            lines: vec![Line::default(); count],
            prices: vec![0.0; count],
            faults: Vec::new(),
            selected: Vec::new(),
            tried: vec![Line::default(); count],
            tried_prices: vec![0.0; count],
            found: Vec::new(),
            touches: Vec::new(),
            scratch: Path::default(),
        }
    }

    fn select(&mut self, draft: &Draft, touched: Option<&Change>) {
        self.selected.clear();
        let Some(change) = touched else { return self.selected.extend(draft.instance.route_ids()) };
        self.selected.extend(
            change.bodies.iter().flat_map(|&body| &self.of_body[body]).chain(&change.routes),
        );
        self.selected.sort_unstable();
        self.selected.dedup();
    }

    fn is_selected(&self, route: RouteId) -> bool {
        self.selected.binary_search(&route).is_ok()
    }

    fn is_touched(&self, fault: &Fault, touched: Option<&Change>) -> bool {
        fault.between.iter().any(|party| match party {
            Party::Route(route) => self.is_selected(*route),
            Party::Body(body) => {
                touched.is_none_or(|change| change.bodies.binary_search(body).is_ok())
            }
            _ => false,
        })
    }

    /// The cheap shapes come first, since they reject most moves. None if it is past the limit.
    fn evaluate(&mut self, draft: &Draft, trial: &mut Trial) -> Option<()> {
        self.select(draft, trial.scope());
        self.found.clear();
        for &route in &self.selected {
            self.tried[route].lay(draft, route);
            let shape = Shape { draft, route, line: &self.tried[route] };
            let fault = shape.fault();
            self.tried_prices[route] = shape.price();
            trial.cost +=
                price_factor(draft) * self.tried_prices[route] + draft.weights.cost_of(&fault);
            trial.work += shape.work();
            self.found.extend(fault);
            (!trial.is_past_limit()).then_some(())?;
        }
        for route in draft.instance.route_ids().take_while(|_| draft.detail != Detail::Estimate) {
            if self.is_selected(route) {
                self.collide_with_all(draft, trial, route)?;
            } else {
                trial
                    .touched
                    .bodies
                    .iter()
                    .try_for_each(|&body| self.collide(draft, trial, route, Party::Body(body)))?;
            }
        }
        let gradient = trial.gradient.as_mut()?;
        let wanted: Vec<usize> = trial.touched.bodies.iter().map(|body| body.index()).collect();
        let view = View { wanted: (!trial.is_whole).then_some(&wanted), ..draft.view() };
        for &route in &self.selected {
            let (shape, with_course) = (
                Shape { draft, route, line: &self.tried[route] },
                trial.is_whole || trial.touched.routes.contains(&route),
            );
            trial.work += shape.add_gradient(&view, with_course, gradient, &mut self.scratch);
        }
        Some(())
    }

    fn collide_with_all(&mut self, draft: &Draft, trial: &mut Trial, route: RouteId) -> Option<()> {
        let instance = draft.instance;
        let barriers = (0..).zip(&instance.barriers).filter(|(_, barrier)| barrier.only.is_none());
        let zones = instance.route_zones[route].iter().map(|(rule, _)| Party::Rule(*rule));
        for other in instance
            .body_ids()
            .map(Party::Body)
            .chain([Party::Side(0)])
            .chain(barriers.map(|(index, _)| Party::Barrier(index)))
            .chain(zones)
        {
            self.collide(draft, trial, route, other)?;
        }
        for other in instance.route_ids().take_while(|_| draft.detail == Detail::Tube) {
            if other >= route || !self.is_selected(other) {
                self.collide(draft, trial, route, Party::Route(other))?;
            }
        }
        trial.work +=
            (instance.bodies.len() + instance.barriers.len() + self.lines.len()) as u64 / 8;
        Some(())
    }

    /// Books what a route touches of one thing as one fault. None if that is past the limit.
    fn collide(
        &mut self,
        draft: &Draft,
        trial: &mut Trial,
        route: RouteId,
        other: Party,
    ) -> Option<()> {
        let (instance, is_selected) =
            (draft.instance, |route| self.selected.binary_search(&route).is_ok());
        let line = |route: RouteId| {
            if is_selected(route) { &self.tried[route] } else { &self.lines[route] }
        };
        let (spec, resolution) = (&instance.problem.routes[route], trial.resolution);
        let mut finder = Finder {
            draft,
            spec,
            line: line(route),
            resolution,
            touches: &mut self.touches,
            work: &mut trial.work,
        };
        let pose = other.body().and_then(|body| draft.poses[body]);
        let Some(bounds) = finder.line.bounds else { return Some(()) };
        // Most bodies are far off, and this is quicker than their boxes.
        let is_far = |body: BodyId, pose: Pose| {
            let reach = instance.bodies[body].model.radius
                + (spec.collar() + spec.bend_radius) / instance.cell
                + FAR;
            spec.keeps.is_empty() && bounds.squared_distance(&pose.translation) > reach * reach
        };
        match other {
            Party::Body(body) if pose.is_none_or(|pose| is_far(body, pose)) => return Some(()),
            Party::Body(body) => finder.with_body(body),
            Party::Side(_) => finder.with_sides(),
            Party::Barrier(index) => finder.with_barrier(index as usize),
            Party::Rule(rule) => {
                let zones = instance.route_zones[route].iter().filter(|(own, _)| *own == rule);
                zones.for_each(|(_, zone)| finder.with_solid(&zone.model, &zone.pose, None, 0.0));
            }
            Party::Route(other) if other == route => finder.with_itself(),
            Party::Route(other) => {
                let theirs = &instance.problem.routes[other];
                finder.with_route(line(other), theirs, spec.gap_to_route(other.index(), theirs));
            }
        }
        let Some(deepest) = self.touches.iter().map(|touch| touch.depth).reduce(f64::max) else {
            return Some(());
        };
        let between = [Party::Route(route), other];
        let sum = self.touches.iter().map(|touch| touch.area * touch.depth.powi(2)).sum();
        let (cost, slope) = root_cost(sum);
        // A detour is about as long as the path lies deep, whatever the tube's size.
        let (cost, slope) = match draft.detail {
            // No descent gets a route out of a thin wall that it runs through, so that costs any detour.
            Detail::Tube if self.touches.iter().any(|touch| touch.pierces) => {
                (cost + PIERCING * instance.limits.size().norm(), slope)
            }
            Detail::Tube => (cost, slope),
            Detail::Estimate | Detail::Path => (deepest, 0.5 * deepest / sum),
        };
        let weight = weight(draft, between);
        self.found.push(Fault::new(between, cost, deepest - padding(resolution)));
        trial.cost += weight * cost;
        for touch in self.touches.drain(..) {
            let Some(gradient) = &mut trial.gradient else { break };
            let force = touch.away * (-2.0 * weight * slope * touch.area * touch.depth);
            if is_selected(route) {
                self.tried[route].push(touch.at, force);
            }
            match (other, pose) {
                (Party::Route(other), _) if is_selected(other) => {
                    self.tried[other].push(touch.other_at, -force)
                }
                (Party::Body(body), Some(pose)) => gradient.add(
                    body,
                    [-force, force.cross(&(touch.point - pose.translation))],
                    1.0,
                ),
                _ => {}
            }
        }
        (!trial.is_past_limit()).then_some(())
    }
}

impl Term for Routes {
    fn cached(&mut self, draft: &Draft, touched: Option<&Change>) -> f64 {
        self.select(draft, touched);
        price_factor(draft) * self.selected.iter().map(|&route| self.prices[route]).sum::<f64>()
            + self
                .faults
                .iter()
                .filter(|fault| self.is_touched(fault, touched))
                .map(|fault| fault.cost * weight(draft, fault.between))
                .sum::<f64>()
    }

    fn measure(&mut self, draft: &Draft, trial: &mut Trial) {
        self.evaluate(draft, trial);
    }

    fn update(&mut self, draft: &Draft, trial: &mut Trial) {
        self.evaluate(draft, trial);
        for &route in &self.selected {
            std::mem::swap(&mut self.lines[route], &mut self.tried[route]);
            self.prices[route] = self.tried_prices[route];
        }
        let mut faults = std::mem::take(&mut self.faults);
        faults.retain(|fault| !self.is_touched(fault, trial.scope()));
        faults.append(&mut self.found);
        self.faults = faults;
    }

    fn faults(&self, found: &mut Vec<Fault>) {
        found.extend(&self.faults);
    }
}

fn weight(draft: &Draft, between: [Party; 2]) -> f64 {
    match draft.detail {
        Detail::Tube => draft.weights.get(between),
        Detail::Estimate | Detail::Path => DETOUR * draft.instance.cell * price_factor(draft),
    }
}
