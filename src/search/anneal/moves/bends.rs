//! The moves that add, remove and move the bends of a route.

use rand::RngExt;

use super::mover::{Move, Mover};
use crate::geometry::Vec3;
use crate::problem::Route;
use crate::problem::routes::Course;
use crate::search::anneal::ids::RouteId;
use crate::search::anneal::sampling;
use crate::search::tuning::ROUTE_EVALUATIONS;

pub(super) enum Bend {
    /// One corner, by up to this share of the way between the ports.
    Shift(f64),
    Add,
    Remove,
}

impl Move for Bend {
    fn name(&self) -> String {
        match self {
            Self::Shift(share) => format!("shift a bend {:.0}%", 100.0 * share),
            Self::Add => "add a bend".to_owned(),
            Self::Remove => "remove a bend".to_owned(),
        }
    }

    fn is_for_routes(&self) -> bool {
        true
    }

    /// Each settles before it is judged.
    fn on_route(&self, mover: &mut Mover, route: RouteId, allowance: f64) -> Option<f64> {
        let (instance, draft) = (mover.state.instance, &mover.state.draft);
        let (spec, old) = (&instance.problem.routes[route], &draft.courses[route]);
        let ends = spec.ends(&draft.view())?;
        let (span, mut corners) = (
            (ends[1].point - ends[0].point).norm() + 4.0 * spec.bend_radius + spec.diameter,
            old.corners(&ends),
        );
        let further = old.offsets.len();
        let mut new = match *self {
            Self::Shift(share) => {
                let (mut step, corner) =
                    (vec![0.0; old.freedoms()], mover.rng.random_range(0..further + 2));
                let values =
                    if corner < 2 { corner..corner + 1 } else { 3 * corner - 4..3 * corner - 1 };
                step[values].iter_mut().for_each(|value| {
                    *value = mover.rng.random_range(-share..share) * span / instance.cell
                });
                old.stepped(&step, instance.cell)
            }
            Self::Add if further + 4 < Route::MOST_CORNERS => {
                let after = mover.rng.random_range(1..further + 2);
                let middle: Vec3 =
                    corners[after].lerp(&corners[after + 1], mover.rng.random_range(0.2..0.8));
                corners.insert(
                    after + 1,
                    middle
                        + sampling::offset(0.6 * span * mover.rng.random::<f64>(), &mut mover.rng),
                );
                Course::through(spec, &corners)
            }
            Self::Remove if further > 0 => {
                corners.remove(mover.rng.random_range(2..further + 2));
                Course::through(spec, &corners)
            }
            _ => return None,
        };
        new.offsets.iter_mut().for_each(|offset| *offset = instance.dimensions.confined(*offset));
        let (course, cost) =
            mover.descender.settle_route(&mut mover.state, route, new, ROUTE_EVALUATIONS);
        mover.decide_course(route, course, cost, allowance)
    }
}
