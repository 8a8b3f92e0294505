//! The routes: their price, runs too short for their bends, and what they pass through.

mod line;
mod shape;
mod touches;

use super::term::{Term, Trial};
use crate::geometry::Aabb;
use crate::problem::Problem;
use crate::problem::routes::Path;
use crate::search::anneal::cost::{Fault, root_cost};
use crate::search::anneal::draft::{Change, Draft, padding};
use crate::search::anneal::ids::{BodyId, Party, RouteId};
use line::Line;
use shape::{Shape, TRACE_WORK, price_factor};
use touches::{Finder, Touch};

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
            let shape =
                Shape { draft, route, line: &self.tried[route], resolution: trial.resolution };
            let fault = shape.fault();
            self.tried_prices[route] =
                shape.line.ends.map_or(0.0, |_| shape.price(&shape.line.path));
            trial.cost +=
                price_factor(draft) * self.tried_prices[route] + draft.weights.cost_of(&fault);
            trial.work += TRACE_WORK;
            self.found.extend(fault);
            (!trial.is_past_limit()).then_some(())?;
        }
        let instance = draft.instance;
        for route in instance.route_ids() {
            if !self.is_selected(route) {
                trial
                    .touched
                    .bodies
                    .iter()
                    .try_for_each(|&body| self.collide(draft, trial, route, Party::Body(body)))?;
            } else if let Some(bounds) = self.tried[route].bounds {
                // Boxes that are sure to hold all that `collide` can find.
                let spec = &instance.problem.routes[route];
                let near = bounds.grown((spec.collar() + spec.bend_radius) / instance.cell + 4.0);
                let is_near = |body: &BodyId| {
                    draft.poses[*body].is_some_and(|pose| {
                        Aabb::around([pose.translation])
                            .grown(instance.bodies[*body].model.radius)
                            .meets(&near)
                    })
                };
                let bodies = instance.body_ids().filter(is_near).map(Party::Body);
                let barriers =
                    (0..).zip(&instance.barriers).filter(|(_, barrier)| barrier.only.is_none());
                for other in bodies
                    .chain([Party::Side(0)])
                    .chain(barriers.map(|(index, _)| Party::Barrier(index)))
                {
                    self.collide(draft, trial, route, other)?;
                }
                for other in instance.route_ids() {
                    if other >= route || !self.is_selected(other) {
                        self.collide(draft, trial, route, Party::Route(other))?;
                    }
                }
            }
        }
        let gradient = trial.gradient.as_mut()?;
        for &route in &self.selected {
            gradient.routes[route].clear();
            gradient.routes[route].resize(draft.courses[route].freedoms(), 0.0);
            let shape =
                Shape { draft, route, line: &self.tried[route], resolution: trial.resolution };
            trial.work += shape.add_gradient(gradient, &mut self.scratch);
        }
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
        match other {
            _ if finder.line.ends.is_none() => {}
            Party::Body(body) => pose.iter().for_each(|pose| {
                finder.with_solid(&instance.bodies[body].model, pose, Some(body.index()))
            }),
            Party::Barrier(index) => {
                let barrier = &instance.barriers[index as usize];
                finder.with_solid(&barrier.model, &barrier.pose, None);
            }
            Party::Route(other) if other == route => finder.with_itself(),
            Party::Route(other) => finder.with_route(line(other), &instance.problem.routes[other]),
            Party::Side(_) | Party::Rule(_) => finder.with_sides(),
        }
        let Some(deepest) = self.touches.iter().map(|touch| touch.depth).reduce(f64::max) else {
            return Some(());
        };
        let between = [Party::Route(route), other];
        let (cost, slope) =
            root_cost(self.touches.iter().map(|touch| touch.area * touch.depth.powi(2)).sum());
        let weight = draft.weights.get(between);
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
            + draft
                .weights
                .cost_of(self.faults.iter().filter(|fault| self.is_touched(fault, touched)))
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
