//! A problem as the annealer sees it: models, in cells.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ids::{BodyId, PartId, RouteId};
use super::joints::{self, Joint};
use super::models::{Models, widest_gaps};
use super::tables::Tables;
use crate::geometry::model::Model;
use crate::geometry::model::kernel::Kernel;
use crate::geometry::{Aabb, Dimensions, Pose, Solid, Vec3};
use crate::problem::linkage::Linkage;
use crate::problem::routes::Shunned;
use crate::problem::{Arrangement, Problem, Purpose, Turns};
use crate::search::Mechanism;

pub(in crate::search) struct Instance<'a> {
    pub problem: &'a Problem,
    pub goal: &'static (dyn Purpose + 'static),
    pub dimensions: Dimensions,
    pub cell: f64,
    pub bodies: Vec<Body<'a>>,
    pub barriers: Vec<Barrier<'a>>,
    /// For each route, the zones that it must keep clear of, each with its rule's number.
    pub route_zones: Vec<Vec<(u32, Barrier<'a>)>>,
    pub sweeps: Vec<Sweep>,
    pub tables: Option<Arc<Tables>>,
    without: Option<Mechanism>,
    /// The enclosure's box, less the wall clearance.
    pub limits: Aabb,
    pub usable_volume: f64,
    pub gap: f64,
    /// Whether overlap is the only cost.
    pub is_plain: bool,
    /// The cost of one spread of an objective of weight 1.
    pub objective_scale: f64,
    /// Of each body.
    pub(super) joints: Vec<Vec<Joint>>,
}

/// One copy of a part.
pub(in crate::search) struct Body<'a> {
    pub part: PartId,
    pub model: Arc<Model>,
    pub turns: &'a Turns,
    /// Its box at each favoured turn.
    pub boxes: Arc<[Aabb]>,
    pub volume: f64,
    pub linkage: Option<&'a Linkage>,
    /// The widest gap that it must keep from any other.
    pub widest_gap: f64,
    /// Whether its shape alone decides what it overlaps: no rule gives it a gap, a zone or a sweep.
    pub is_ordinary: bool,
}

/// A wall, an obstacle or a zone.
pub(in crate::search) struct Barrier<'a> {
    pub model: Arc<Model>,
    pub pose: Pose,
    pub gap: f64,
    /// The bodies that a zone applies to.
    pub only: Option<&'a [usize]>,
}

/// A volume kept clear for access.
pub(in crate::search) struct Sweep {
    pub owner: BodyId,
    pub model: Arc<Model>,
    /// In its owner's frame.
    pub pose: Pose,
}

impl<'a> Instance<'a> {
    /// The problem must have the solids that the models were built for.
    pub fn new(problem: &'a Problem, turns: &'a [Turns], models: &Models) -> Self {
        let (cell, gaps) = (models.cell, widest_gaps(problem));
        let boxes_of = |(part, turns): (&crate::problem::Part, &Turns)| {
            turns.favoured.iter().map(|turn| models.of(part.solid()).bounds_turned(turn)).collect()
        };
        let boxes: Vec<Arc<[Aabb]>> = problem.parts.iter().zip(turns).map(boxes_of).collect();
        let in_zones = problem.zones().flat_map(|(bodies, _)| bodies.iter().copied());
        let ruled: FxHashSet<usize> =
            in_zones.chain(problem.sweeps().map(|(owner, _)| owner)).collect();
        let body = |(index, (part, _)): (usize, (usize, usize))| {
            let solid = problem.parts[part].solid();
            let model = models.of(solid);
            // A sheet has no volume, but placing it must still count for something.
            let volume = (solid.volume / problem.dimensions().power(cell)).max(1e-3 * model.area);
            let linkage =
                problem.rules.linkages.iter().find(|linkage| linkage.bodies.contains(&index));
            Body {
                part: PartId::new(part),
                model,
                boxes: Arc::clone(&boxes[part]),
                turns: &turns[part],
                volume,
                linkage,
                widest_gap: gaps[index] / cell,
                is_ordinary: linkage.is_none()
                    && gaps[index] <= problem.clearance
                    && !ruled.contains(&index),
            }
        };
        let barrier = |solid: &Solid, gap: f64, only| Barrier {
            model: models.of(solid),
            pose: solid.to_file.scaled(1.0 / cell),
            gap: gap / cell,
            only,
        };
        let walls = problem
            .enclosure
            .barriers
            .iter()
            .map(|wall| barrier(&wall.solid, wall.clearance(problem.wall_clearance), None));
        let zone = |keep: &crate::problem::routes::Keep| match &keep.from {
            Shunned::Zone(solid) => Some((keep.rule as u32, barrier(solid, 0.0, None))),
            Shunned::Site(_) | Shunned::Route(_) => None,
        };
        let weights = problem
            .objectives
            .iter()
            .map(|term| term.weight * term.weight)
            .sum::<f64>()
            .sqrt()
            .max(f64::MIN_POSITIVE);
        Self {
            problem,
            goal: problem.purpose(),
            dimensions: problem.dimensions(),
            cell,
            tables: models.tables.clone(),
            without: models.without,
            bodies: problem.bodies().enumerate().map(body).collect(),
            barriers: walls
                .chain(problem.zones().map(|(bodies, solid)| barrier(solid, 0.0, Some(bodies))))
                .collect(),
            route_zones: problem
                .routes
                .iter()
                .map(|spec| spec.keeps.iter().filter_map(zone).collect())
                .collect(),
            sweeps: problem
                .sweeps()
                .map(|(owner, solid)| Sweep {
                    owner: BodyId::new(owner),
                    model: models.of(solid),
                    pose: solid.to_file.scaled(1.0 / cell),
                })
                .collect(),
            limits: problem.limits().scaled(1.0 / cell),
            usable_volume: problem.enclosure.greatest_volume / problem.dimensions().power(cell),
            gap: problem.clearance / cell,
            is_plain: problem.rules.all.is_empty()
                && problem.objectives.is_empty()
                && problem.routes.is_empty(),
            objective_scale: problem.reach() / cell * (problem.copies() as f64).sqrt() / weights,
            joints: joints::of_bodies(problem),
        }
    }

    pub fn lacks(&self, mechanism: Mechanism) -> bool {
        self.without == Some(mechanism)
    }

    pub fn kernel(&self) -> Kernel {
        Kernel::new().scalar_if(self.lacks(Mechanism::Simd))
    }

    /// The box is exact if the body has a stance in the tables.
    #[inline(always)]
    pub fn stance_and_bounds(&self, body: BodyId, pose: &Pose) -> (Option<usize>, Aabb) {
        let body = &self.bodies[body];
        match self
            .tables
            .as_ref()
            .and_then(|tables| Some((tables, tables.stance(body.part.index(), &pose.rotation)?)))
        {
            Some((tables, stance)) => (Some(stance), tables.bounds(stance, &pose.translation)),
            None => (None, body.rough_bounds(pose)),
        }
    }

    pub fn content(&self, bounds: &Aabb) -> f64 {
        self.dimensions.content(bounds.size())
    }

    pub fn in_problem_units(&self, poses: &[Option<Pose>]) -> Arrangement {
        poses.iter().map(|pose| pose.map(|pose| pose.scaled(self.cell))).collect()
    }

    pub(super) fn body_ids(&self) -> impl DoubleEndedIterator<Item = BodyId> + Clone + use<> {
        (0..self.bodies.len()).map(BodyId::new)
    }

    pub(super) fn route_ids(&self) -> impl Iterator<Item = RouteId> + Clone + use<> {
        (0..self.problem.routes.len()).map(RouteId::new)
    }

    pub(super) fn is_optional(&self, body: BodyId) -> bool {
        self.problem.is_optional(body.index())
    }

    pub(super) fn is_fixed(&self, body: BodyId) -> bool {
        self.problem.parts[self.bodies[body].part].fixed.is_some()
    }

    pub fn has_objectives(&self) -> bool {
        !self.problem.objectives.is_empty()
    }
}

impl Body<'_> {
    pub fn rough_bounds(&self, pose: &Pose) -> Aabb {
        self.model
            .bounds
            .moved(pose)
            .clipped(&Aabb::centred(pose.translation, Vec3::repeat(self.model.radius)))
    }
}
