//! What a route costs by itself, and the gradient of all that it costs.

use super::{CHORDS, Routing};
use crate::geometry::Vec3;
use crate::problem::objectives::Kind;
use crate::problem::routes::Path;
use crate::search::anneal::extras::{Context, Ledger};
use crate::search::tuning::{ROUTE_MARGIN, RULE_AREA};

/// A corner costs a whole bend from this angle on, in radians, and less and less below it.
const FULL_BEND: f64 = 0.25;
/// The step of the differences, in cells.
const STEP: f64 = 1e-4;
/// The work of tracing a path, in kernel packets.
const TRACE_WORK: u64 = 12;

impl Routing {
    /// Books a route's length, bends and runs that are too short, and works out its gradient.
    pub(super) fn own_cost(&mut self, context: Context, route: usize, ledger: &mut Ledger) {
        let (world, view, line) = (context.world, context.view(), &self.lines[route]);
        let (spec, course) = (&world.problem.routes[route], &self.courses[route]);
        self.gradients[route].clear();
        self.gradients[route].resize(course.freedoms(), 0.0);
        let Some(ends) = spec.ends(&view).filter(|_| line.in_focus) else { return };
        let terms =
            world.problem.objectives.iter().filter(|term| matches!(term.kind, Kind::Routes));
        let factor =
            world.objective_scale * world.cell * terms.map(|term| term.factor()).sum::<f64>();
        let price = |path: &Path| {
            factor
                * (path.length
                    + spec.bend_cost / world.cell
                        * path.angles.iter().map(|angle| (angle / FULL_BEND).min(1.0)).sum::<f64>())
        };
        let depths = |path: &Path| {
            path.shortfalls
                .iter()
                .map(|short| (short + ROUTE_MARGIN + context.margin + context.fattening).max(0.0))
                .collect::<Vec<_>>()
        };
        let squeeze =
            |path: &Path| depths(path).iter().map(|depth| RULE_AREA * depth * depth).sum::<f64>();
        ledger.objective += price(&line.path);
        let mut slope = 0.0;
        if let Some(deepest) =
            depths(&line.path).into_iter().reduce(f64::max).filter(|deepest| *deepest > 0.0)
        {
            let movers = [Some(world.bodies.len() + route), ends[0].body];
            slope = ledger.add_fault(
                context.weights,
                squeeze(&line.path),
                deepest - context.fattening,
                [world.route_key(route); 2],
                movers,
            );
        }

        let level = |path: &Path| {
            let pushed: f64 =
                path.points.iter().zip(&line.forces).map(|(point, force)| point.dot(force)).sum();
            pushed + price(path) + if slope > 0.0 { slope * squeeze(path) } else { 0.0 }
        };
        let (here, mut corners) = (level(&line.path), line.corners.clone());
        let mut by_corner = |corner: usize| {
            Vec3::from_fn(|axis, _| {
                corners[corner][axis] += STEP;
                self.scratch.trace(&corners, spec.bend_radius / world.cell, CHORDS);
                corners[corner] = line.corners[corner];
                (level(&self.scratch) - here) / STEP
            })
        };
        let slopes: Vec<Vec3> = (0..line.corners.len()).map(&mut by_corner).collect();
        ledger.work += TRACE_WORK * 3 * slopes.len() as u64;
        let last = slopes.len() - 1;
        let mut at_leads = [slopes[1], slopes[last - 1]];
        for (index, slope) in slopes[2..last - 1].iter().enumerate() {
            at_leads[0] += slope * (1.0 - course.share(index));
            at_leads[1] += slope * course.share(index);
            self.gradients[route][2 + 3 * index..][..3].copy_from_slice(slope.as_slice());
        }
        for (end, [port, lead]) in [[0, 1], [last, last - 1]].into_iter().enumerate() {
            self.gradients[route][end] = at_leads[end].dot(&ends[end].direction);
            if let Some(body) = ends[end].body {
                let pulls = [(port, slopes[port]), (lead, at_leads[end])].map(|(corner, slope)| {
                    view.pull(body, &(line.corners[corner] * world.cell), slope)
                });
                ledger.add_pulls(&pulls, 1.0 / world.cell, world.cell);
            }
        }
    }
}
