//! What a route costs by its shape alone, and the gradient of all that it costs.
//!
//! Collisions push on the points of the centre line. How those points follow the corners is found
//! by differences, which takes no look-ups. Each sample is taken as pinned to its chord, though it
//! slides a little as the route's length changes.

use super::line::{CHORDS, Line};
use crate::geometry::Vec3;
use crate::problem::objectives::Routes;
use crate::problem::routes::{Path, RouteSpec};
use crate::search::anneal::cost::{Fault, Gradient, root_cost};
use crate::search::anneal::draft::{Draft, padding};
use crate::search::anneal::ids::{BodyId, Party, RouteId, Target};
use crate::search::tuning::{FULL_BEND, ROUTE_MARGIN, RULE_AREA};

/// The step of the differences, in cells.
const STEP: f64 = 1e-4;
/// The work of tracing a path, in packets of the kernel.
pub(super) const TRACE_WORK: u64 = 12;

/// What a unit of length of the routes' price costs.
pub(super) fn price_factor(draft: &Draft) -> f64 {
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
    pub resolution: usize,
}

impl Shape<'_> {
    fn spec(&self) -> &RouteSpec {
        &self.draft.instance.problem.routes[self.route]
    }

    /// In the problem's units.
    pub fn price(&self, path: &Path) -> f64 {
        self.spec().price_of(path.length * self.draft.instance.cell, path, FULL_BEND)
    }

    /// By how much each run is too short, padding included.
    fn shortfalls(&self, path: &Path) -> impl Iterator<Item = f64> {
        let spare = ROUTE_MARGIN + self.draft.margin + padding(self.resolution);
        path.shortfalls.iter().map(move |short| (short + spare).max(0.0))
    }

    fn squeeze(&self, path: &Path) -> f64 {
        self.shortfalls(path).map(|depth| RULE_AREA * depth * depth).sum()
    }

    /// Its runs that are too short for their bends.
    pub fn fault(&self) -> Option<Fault> {
        let (path, own) = (&self.line.path, Party::Route(self.route));
        let deepest = self.shortfalls(path).reduce(f64::max).filter(|deepest| *deepest > 0.0)?;
        let movers = [own.target(), self.line.ends?[0].body.map(BodyId::new).map(Target::Body)];
        Some(Fault {
            movers,
            ..Fault::new(
                [own; 2],
                root_cost(self.squeeze(path)).0,
                deepest - padding(self.resolution),
            )
        })
    }

    /// For its course, and for the parts that its ports are on. Returns the work that took.
    pub fn add_gradient(&self, gradient: &mut Gradient, scratch: &mut Path) -> u64 {
        let (draft, line, course) = (self.draft, self.line, &self.draft.courses[self.route]);
        let (Some(ends), cell) = (line.ends, draft.instance.cell) else { return 0 };
        let per_squeeze = root_cost(self.squeeze(&line.path)).1
            * draft.weights.get([Party::Route(self.route); 2]);
        let per_price = price_factor(draft);
        let level = |path: &Path| {
            let pushed: f64 =
                path.points.iter().zip(&line.forces).map(|(point, force)| point.dot(force)).sum();
            pushed + per_price * self.price(path) + per_squeeze * self.squeeze(path)
        };
        let (here, mut corners) = (level(&line.path), line.corners.clone());
        let mut by_corner = |corner: usize| {
            Vec3::from_fn(|axis, _| {
                // A step that joins two bends, or parts one, is a jump in the price and no slope.
                let slope = |step: f64| {
                    corners[corner][axis] += step;
                    scratch.trace(&corners, self.spec().bend_radius / cell, CHORDS);
                    corners[corner] = line.corners[corner];
                    (scratch.turns.len() == line.path.turns.len())
                        .then(|| (level(scratch) - here) / step)
                };
                [STEP, -STEP]
                    .into_iter()
                    .filter(|_| axis < draft.instance.dimensions.count())
                    .find_map(slope)
                    .unwrap_or(0.0)
            })
        };
        let slopes: Vec<Vec3> = (0..line.corners.len()).map(&mut by_corner).collect();
        let last = slopes.len() - 1;
        let mut at_leads = [slopes[1], slopes[last - 1]];
        for (index, slope) in slopes[2..last - 1].iter().enumerate() {
            at_leads[0] += slope * (1.0 - course.share(index));
            at_leads[1] += slope * course.share(index);
            gradient.routes[self.route][2 + 3 * index..][..3].copy_from_slice(slope.as_slice());
        }
        for (end, [port, lead]) in [[0, 1], [last, last - 1]].into_iter().enumerate() {
            gradient.routes[self.route][end] = at_leads[end].dot(&ends[end].direction);
            if let Some(body) = ends[end].body {
                let on_body =
                    [(port, slopes[port]), (lead, at_leads[end])].map(|(corner, slope)| {
                        draft.view().slope(body, &(line.corners[corner] * cell), slope)
                    });
                gradient.add_slopes(&on_body, 1.0 / cell, cell);
            }
        }
        TRACE_WORK * 3 * slopes.len() as u64
    }
}
