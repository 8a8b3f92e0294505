//! What a route costs by its shape alone, and the gradient of all that it costs.
//!
//! Collisions push on the points of the centre line. How those points follow the course and the
//! ports is found by differences, which takes no look-ups. Each sample is taken as pinned to its
//! chord, though it slides a little as the route's length changes.

use super::line::{CHORDS, Line};
use crate::geometry::Vec3;
use crate::problem::View;
use crate::problem::objectives::Routes;
use crate::problem::routes::{Course, End, Path, RouteSpec, slopes_at_ends};
use crate::search::anneal::cost::{Fault, Gradient, root_cost};
use crate::search::anneal::draft::{Detail, Draft};
use crate::search::anneal::ids::{BodyId, Party, RouteId, Target};
use crate::search::tuning::{FULL_BEND, RULE_AREA, RUN_SPARE};

/// The step of the differences, in cells.
const STEP: f64 = 1e-5;
/// The work of an estimate, and of tracing one corner of a path, in packets of the kernel.
const ESTIMATE_WORK: u64 = 3;
const CORNER_WORK: u64 = 3;

/// What a unit of length of the routes' price costs.
pub(in crate::search::anneal) fn price_factor(draft: &Draft) -> f64 {
    let objectives = draft.instance.problem.objectives.iter().enumerate();
    objectives
        .filter(|(_, objective)| objective.is::<Routes>())
        .map(|(index, _)| draft.factor(index))
        .sum()
}

pub(super) struct Shape<'s> {
    pub draft: &'s Draft<'s>,
    pub route: RouteId,
    pub line: &'s Line,
}

impl Shape<'_> {
    fn spec(&self) -> &RouteSpec {
        &self.draft.instance.problem.routes[self.route]
    }

    pub fn work(&self) -> u64 {
        ESTIMATE_WORK + self.line.bounds.map_or(0, |_| CORNER_WORK * self.line.corners.len() as u64)
    }

    /// In the problem's units.
    pub fn price(&self) -> f64 {
        self.line.ends.map_or(0.0, |ends| match self.draft.detail {
            Detail::Tube => self.price_of(&self.line.path),
            Detail::Estimate | Detail::Path => self.draft.estimate(self.route, &ends),
        })
    }

    fn price_of(&self, path: &Path) -> f64 {
        self.spec().price_of(path.length * self.draft.instance.cell, path, FULL_BEND)
    }

    fn shortfalls(&self, path: &Path) -> impl Iterator<Item = f64> {
        self.spec()
            .shortfalls(path, self.draft.instance.cell)
            .map(|short| (short + RUN_SPARE + self.draft.margin).max(0.0))
    }

    fn squeeze(&self, path: &Path) -> f64 {
        self.shortfalls(path).map(|depth| RULE_AREA * depth * depth).sum()
    }

    /// A tube's runs that are too short for their bends, and its length if that is out of range.
    pub fn fault(&self) -> Option<Fault> {
        let (path, own) = (&self.line.path, Party::Route(self.route));
        let ends = self.line.ends.filter(|_| self.draft.detail == Detail::Tube)?;
        let deepest = self.shortfalls(path).reduce(f64::max).filter(|deepest| *deepest > 0.0)?;
        let movers =
            [own.target(), ends[0].body.or(ends[1].body).map(BodyId::new).map(Target::Body)];
        Some(Fault {
            movers,
            ..Fault::new([own; 2], root_cost(self.squeeze(path)).0, deepest - 0.5 * RUN_SPARE)
        })
    }

    /// For the parts that its ports are on, as far as the view wants them, and perhaps for its
    /// course. Returns the work that took.
    pub fn add_gradient(
        &self,
        view: &View,
        with_course: bool,
        gradient: &mut Gradient,
        scratch: &mut Path,
    ) -> u64 {
        let (draft, line, course) = (self.draft, self.line, &self.draft.courses[self.route]);
        gradient.routes[self.route].clear();
        gradient.routes[self.route].resize(course.freedoms(), 0.0);
        let (Some(ends), cell, per_price) = (line.ends, draft.instance.cell, price_factor(draft))
        else {
            return 0;
        };
        let (mut evaluations, is_tube) = (0, draft.detail == Detail::Tube);
        let per_squeeze = if is_tube {
            root_cost(self.squeeze(&line.path)).1 * draft.weights.get([Party::Route(self.route); 2])
        } else {
            0.0
        };
        let mut level = |course: &Course, ends: &[End; 2]| {
            evaluations += 1;
            if !is_tube {
                return per_price * draft.estimate(self.route, ends) + self.pushed_along(ends);
            }
            let corners: Vec<Vec3> =
                course.corners(ends).iter().map(|corner| corner / cell).collect();
            scratch.trace(&corners, self.spec().bend_radius / cell, CHORDS);
            let moved =
                scratch.points.iter().zip(&line.path.points).map(|(now, before)| now - before);
            let pushed: f64 = moved.zip(&line.forces).map(|(way, force)| way.dot(force)).sum();
            // A step that joins two bends, or parts one, is a jump in the price and no slope.
            let jump = if scratch.turns.len() == line.path.turns.len() { 0.0 } else { f64::NAN };
            pushed + per_price * self.price_of(scratch) + per_squeeze * self.squeeze(scratch) + jump
        };
        for slope in
            slopes_at_ends(view, &ends, STEP * cell, |ends| level(course, ends)).iter().flatten()
        {
            gradient.add_slopes(&[*slope], 1.0, cell);
        }
        if is_tube && with_course {
            let (here, mut step) = (level(course, &ends), vec![0.0; course.freedoms()]);
            let is_free =
                |value: &usize| *value < 2 || (value - 2) % 3 < draft.instance.dimensions.count();
            for value in (0..step.len()).filter(is_free) {
                step[value] = STEP;
                let rise = level(&course.stepped(&step, cell), &ends) - here;
                (step[value], gradient.routes[self.route][value]) =
                    (0.0, if rise.is_finite() { rise / STEP } else { 0.0 });
            }
        }
        evaluations * self.work()
    }

    /// What a coarse path's detours gain as its ends move, if each half goes with the nearer end.
    fn pushed_along(&self, moved: &[End; 2]) -> f64 {
        let (Some(ends), Some(_), cell) =
            (self.line.ends, self.line.bounds, self.draft.instance.cell)
        else {
            return 0.0;
        };
        let halves = self.line.forces.chunks(self.line.forces.len().div_ceil(2));
        let push = |(end, forces): (usize, &[Vec3])| {
            forces.iter().sum::<Vec3>().dot(&(moved[end].point - ends[end].point)) / cell
        };
        halves.enumerate().map(push).sum()
    }
}
