//! A route as it lies, in cells.

use crate::geometry::{Aabb, Vec3};
use crate::problem::routes::{End, Path};
use crate::search::anneal::draft::{Detail, Draft};
use crate::search::anneal::ids::RouteId;

pub(super) const CHORDS: usize = 6;
/// How far those chords can be from the arc, as a share of its radius.
pub(super) const CHORD_ERROR: f64 = 0.02;

#[derive(Clone, Default)]
pub(super) struct Line {
    /// In the problem's units. None if the route is left out, and the rest is then out of date.
    pub ends: Option<[End; 2]>,
    pub corners: Vec<Vec3>,
    pub path: Path,
    /// The gradient of its collisions' cost, for each point of the path.
    pub forces: Vec<Vec3>,
    /// The box around each chord, and around them all.
    pub boxes: Vec<Aabb>,
    pub bounds: Option<Aabb>,
}

impl Line {
    /// An estimate has its ends, and no line.
    pub fn lay(&mut self, draft: &Draft, route: RouteId) {
        let (spec, cell) = (&draft.instance.problem.routes[route], draft.instance.cell);
        (self.ends, self.bounds) = (spec.ends(&draft.view()), None);
        let Some(ends) = self.ends.as_ref().filter(|_| draft.detail != Detail::Estimate) else {
            return;
        };
        self.corners = draft.course(route, ends).corners(ends);
        self.corners.iter_mut().for_each(|corner| *corner /= cell);
        self.path.trace(
            &self.corners,
            spec.bend_radius / cell,
            if draft.detail == Detail::Tube { CHORDS } else { 2 },
        );
        self.boxes.clear();
        self.boxes.extend(self.path.points.windows(2).map(|ends| Aabb::around([ends[0], ends[1]])));
        self.bounds = Some(Aabb::enclosing(self.boxes.iter().copied()));
        self.forces.clear();
        self.forces.resize(self.path.points.len(), Vec3::zeros());
    }

    pub fn chord(&self, index: usize) -> [Vec3; 2] {
        [self.path.points[index], self.path.points[index + 1]]
    }

    /// At a share of the way along a chord.
    pub fn push(&mut self, (chord, share): (usize, f64), force: Vec3) {
        self.forces[chord] += force * (1.0 - share);
        self.forces[chord + 1] += force * share;
    }
}
