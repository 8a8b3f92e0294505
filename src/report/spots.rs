//! The places that violations, gaps, rules and routes are about.

use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Layout, Problem, View};
use crate::verify::{Violation, ViolationKind};

/// A place is shown with this share of its smallest part's size around it, at least.
const CONTEXT: f64 = 0.7;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Spot {
    /// The numbers of bodies and obstacles.
    pub things: Vec<usize>,
    pub routes: Vec<usize>,
    pub at: Option<Vec3>,
}

impl Spot {
    /// `bodies` has the body of each placement.
    pub fn of_violation(problem: &Problem, bodies: &[Option<usize>], fault: &Violation) -> Self {
        let named = fault.rule.as_deref().unwrap_or_default();
        let mut spot = if fault.kind == ViolationKind::Route {
            Self::of_route(problem, named)
        } else {
            Self::default()
        };
        spot.things = fault
            .placements
            .iter()
            .filter_map(|&index| bodies[index])
            .chain(fault.barrier)
            .filter(|&own| own < problem.walls())
            .collect();
        Self { at: fault.at.map(Vec3::from), ..spot }
    }

    pub fn of_rule(problem: &Problem, index: usize) -> Self {
        let mut things = problem.rules.all[index].bodies(problem);
        things.retain(|&own| own < problem.walls());
        things.sort_unstable();
        things.dedup();
        let is_kept =
            |route: &usize| problem.routes[*route].keeps.iter().any(|keep| keep.rule == index);
        Self { things, routes: (0..problem.routes.len()).filter(is_kept).collect(), at: None }
    }

    pub fn of_route(problem: &Problem, name: &str) -> Self {
        Self {
            routes: Vec::from_iter(problem.routes.iter().position(|spec| spec.name == name)),
            ..Self::default()
        }
    }

    /// With its place where pictures show the container of its first body. `shifts` has one for each body.
    pub fn shifted(&self, shifts: &[Vec3]) -> Self {
        let shift =
            self.things.iter().find_map(|&body| shifts.get(body)).copied().unwrap_or_default();
        Self { at: self.at.map(|at| at + shift), ..self.clone() }
    }

    /// What a camera should frame; none if nothing of it is placed.
    pub fn bounds(
        &self,
        problem: &Problem,
        poses: &[Option<Pose>],
        layout: &Layout,
    ) -> Option<Aabb> {
        let view = View::new(problem, poses);
        let solids = self
            .things
            .iter()
            .filter_map(|&own| view.solid(own))
            .map(|own| own.solid.surface.bounds_at(&own.pose));
        let routes = self.routes.iter().map(|&route| &problem.routes[route]).filter_map(|spec| {
            let corners = &layout.routes.iter().find(|route| route.name == spec.name)?.corners;
            Some(Aabb::around(corners.iter().map(|&corner| corner.into())).grown(spec.diameter))
        });
        let boxes: Vec<Aabb> =
            solids.chain(routes).filter(|own| own.size().norm().is_finite()).collect();
        let smallest = boxes.iter().min_by(|a, b| a.size().norm().total_cmp(&b.size().norm()))?;
        Some(match self.at {
            Some(at) => Aabb::centred(at, Vec3::repeat(0.5 * CONTEXT * smallest.size().norm())),
            None => Aabb::enclosing(boxes.iter().copied()),
        })
    }
}
