//! Rips up a route and lays it again.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::mover::{Move, Mover};
use crate::problem::Route;
use crate::problem::routes::{Course, open_courses};
use crate::search::anneal::draft::Change;
use crate::search::anneal::ids::{BodyId, Party, RouteId};
use crate::search::anneal::state::Look;
use crate::search::anneal::{planner, sampling};
use crate::search::tuning::{FULL_BEND, ROUTE_EVALUATIONS, RUN_SPARE};

/// The courses that are drawn for a way past what is in the way.
const DETOUR_SAMPLES: usize = 40;
/// The most routes that one may displace.
const MOST_DISPLACED: usize = 3;

pub(in crate::search::anneal) enum Replan {
    /// As if nothing were in its way, and then aside.
    InTheOpen,
    /// By way of one or two points, the best of several that are drawn.
    Past,
    /// With the planner.
    Around,
}

impl Move for Replan {
    fn name(&self) -> String {
        match self {
            Self::InTheOpen => "route directly",
            Self::Past => "route past",
            Self::Around => "plan a route",
        }
        .to_owned()
    }

    fn is_for_routes(&self) -> bool {
        true
    }

    fn on_route(&self, mover: &mut Mover, route: RouteId, allowance: f64) -> Option<f64> {
        let (course, cost) = match self {
            Self::InTheOpen => open(mover, route)?
                .map(|course| settled(mover, route, course, 1))
                .into_iter()
                .min_by(|a, b| a.1.total_cmp(&b.1))?,
            Self::Past => {
                let course = best_detour(mover, route)?;
                settled(mover, route, course, 2)
            }
            Self::Around => {
                let (course, work) = planner::plan(&mover.state.draft, route, &mut mover.rng)?;
                mover.state.work += work;
                simplified(mover, route, course)?
            }
        };
        mover.decide_course(route, course, cost, allowance)
    }
}

/// A route takes a cheap way whatever routes are in it, and those are laid again.
pub(super) struct Displace;

impl Move for Displace {
    fn name(&self) -> String {
        "displace routes".to_owned()
    }

    fn is_for_routes(&self) -> bool {
        true
    }

    fn on_route(&self, mover: &mut Mover, route: RouteId, allowance: f64) -> Option<f64> {
        let course = match open(mover, route)? {
            [simple, _] if mover.rng.random_bool(0.2) => simple,
            [_, with_two_bends] if mover.rng.random() => with_two_bends,
            _ => detour(mover, route, 1)?,
        };
        mover.state.begin();
        let mut change = mover.decide_course(route, course, 0.0, f64::INFINITY).unwrap_or(0.0);
        let is_other = |party: &Party| *party != Party::Route(route);
        let mut displaced: Vec<Party> =
            colliding_with(mover, route).into_iter().filter(is_other).collect();
        displaced.shuffle(&mut mover.rng);
        if displaced.len() > MOST_DISPLACED {
            return mover.end(f64::INFINITY, allowance);
        }
        for party in displaced {
            if let Party::Route(other) = party {
                change += lay_quickly(mover, other);
            }
        }
        let (course, cost) = settled(mover, route, mover.state.draft.courses[route].clone(), 1);
        change += mover.decide_course(route, course, cost, 0.0).unwrap_or(0.0);
        mover.end(change, allowance)
    }
}

/// A route takes its simplest course, and all parts move together until that fits.
pub(super) struct Straighten;

impl Move for Straighten {
    fn name(&self) -> String {
        "straighten a route".to_owned()
    }

    fn is_for_routes(&self) -> bool {
        true
    }

    fn on_route(&self, mover: &mut Mover, route: RouteId, allowance: f64) -> Option<f64> {
        let (instance, draft) = (mover.state.instance, &mover.state.draft);
        let spec = &instance.problem.routes[route];
        let (ends, [simple, _]) = (spec.ends(&draft.view())?, open(mover, route)?);
        let is_movable = ends
            .iter()
            .filter_map(|end| end.body)
            .any(|body| !instance.is_fixed(BodyId::new(body)));
        let [now, then] = [&draft.courses[route], &simple].map(|course| course.path(spec, &ends));
        if !is_movable || then.bends_within(FULL_BEND) >= now.bends() as f64 {
            return None;
        }
        let before = mover.state.cached(None);
        mover.state.begin();
        mover.decide_course(route, simple, 0.0, f64::INFINITY);
        let after = mover.separate(2 * ROUTE_EVALUATIONS);
        mover.end(after - before, allowance)
    }
}

/// Lays a route whatever it cost before, as simply as leaves it clear.
pub(in crate::search::anneal) fn lay(mover: &mut Mover, route: RouteId) {
    lay_quickly(mover, route);
    if !colliding_with(mover, route).is_empty() {
        Replan::Around.on_route(mover, route, 0.0);
    }
}

/// The same without the planner. Returns the change in cost.
fn lay_quickly(mover: &mut Mover, route: RouteId) -> f64 {
    let mut change = Replan::InTheOpen.on_route(mover, route, f64::INFINITY).unwrap_or(0.0);
    for _ in 0..2 {
        if !colliding_with(mover, route).is_empty() {
            change += Replan::Past.on_route(mover, route, 0.0).unwrap_or(0.0);
        }
    }
    change
}

fn colliding_with(mover: &Mover, route: RouteId) -> Vec<Party> {
    let other = |between: [Party; 2]| {
        Some(between[1 - between.iter().position(|party| *party == Party::Route(route))?])
    };
    mover
        .state
        .faults()
        .iter()
        .filter(|fault| fault.is_collision())
        .filter_map(|fault| other(fault.between))
        .collect()
}

fn open(mover: &Mover, route: RouteId) -> Option<[Course; 2]> {
    let (instance, draft) = (mover.state.instance, &mover.state.draft);
    let spec = &instance.problem.routes[route];
    Some(open_courses(spec, &spec.ends(&draft.view())?, (RUN_SPARE + draft.margin) * instance.cell))
}

/// A course by way of so many points near the line between its ports.
fn detour(mover: &mut Mover, route: RouteId, points: usize) -> Option<Course> {
    let (instance, rng) = (mover.state.instance, &mut mover.rng);
    let spec = &instance.problem.routes[route];
    let [from, to] = spec.ends(&mover.state.draft.view())?;
    let span = ((to.point - from.point).norm() + 4.0 * spec.bend_radius).max(spec.lengths[0]);
    let leads = [(); 2].map(|()| {
        spec.lead
            + spec.bend_radius * rng.random_range(0.3..1.2)
            + 0.4 * span * rng.random::<f64>().powi(4)
    });
    let mut course = Course { leads, offsets: Vec::new() };
    let way = to.point + to.direction * leads[1] - from.point - from.direction * leads[0];
    let aside =
        sampling::offset(2.0 * spec.collar() + 0.5 * span * rng.random::<f64>().powi(2), rng);
    let offset = |_| {
        instance.dimensions.confined(aside + way * (rng.random_range(-0.4..0.4) / points as f64))
    };
    course.offsets = (0..points).map(offset).collect();
    Some(course)
}

fn best_detour(mover: &mut Mover, route: RouteId) -> Option<Course> {
    let mut best = (None, f64::INFINITY);
    for sample in 0..DETOUR_SAMPLES {
        let mut change =
            Change::of_route(route, detour(mover, route, 1 + usize::from(sample % 4 == 3))?);
        let look =
            Look { resolution: mover.state.draft.resolution, limit: best.1, wants_gradient: false };
        let cost = mover.state.measure(&mut change, look);
        if cost < best.1 {
            best = (change.courses.pop(), cost);
        }
    }
    best.0
}

fn settled(mover: &mut Mover, route: RouteId, course: Course, effort: usize) -> (Course, f64) {
    mover.descender.settle_route(&mut mover.state, route, course, effort * ROUTE_EVALUATIONS)
}

/// Refines its corners, and takes out those that it does better without.
fn simplified(mover: &mut Mover, route: RouteId, course: Course) -> Option<(Course, f64)> {
    let spec = &mover.state.instance.problem.routes[route];
    let ends = spec
        .ends(&mover.state.draft.view())
        .filter(|_| course.offsets.len() + 4 <= Route::MOST_CORNERS)?;
    let (mut best, mut cost) = settled(mover, route, course, 3);
    for corner in (2..best.offsets.len() + 2).rev() {
        let mut corners = best.corners(&ends);
        corners.remove(corner);
        // A corner that goes round a wall cannot be spared, and is not worth a descent.
        let mut change = Change::of_route(route, Course::through(spec, &corners));
        let look = Look {
            resolution: mover.state.draft.resolution,
            limit: f64::INFINITY,
            wants_gradient: false,
        };
        if best.offsets.len() <= 4 || mover.state.measure(&mut change, look) < 2.0 * cost {
            let (fewer, fewer_cost) = settled(mover, route, change.courses.pop()?, 1);
            if fewer_cost < cost {
                (best, cost) = (fewer, fewer_cost);
            }
        }
    }
    Some(settled(mover, route, best, 2))
}
