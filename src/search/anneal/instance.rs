//! A problem as the annealer sees it: models, in cells.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ids::{BodyId, PartId, RouteId};
use super::joints::{self, Joint};
use super::models::{Models, widest_gaps};
use super::tables::Tables;
use crate::geometry::model::Model;
use crate::geometry::model::kernel::Kernel;
use crate::geometry::{Aabb, Dimensions, Material, Pose, Solid, Vec3};
use crate::problem::linkage::Linkage;
use crate::problem::mounting::Mounting;
use crate::problem::routes::Shunned;
use crate::problem::{Arrangement, Part, Problem, Purpose, Turns};
use crate::search::Mechanism;
use crate::search::tuning::{FLUSH_WITHIN, MOST_SQUARE_SHARE, SQUARE_SHARE, SQUARE_SHARES};
use crate::search::tuning::{LEAST_YIELD, YIELD_POWER};

pub(in crate::search) struct Instance<'a> {
    pub problem: &'a Problem,
    pub goal: &'static (dyn Purpose + 'static),
    pub dimensions: Dimensions,
    pub cell: f64,
    pub bodies: Vec<Body<'a>>,
    pub barriers: Vec<Barrier<'a>>,
    /// The pairs that stand on each other with next to no gap, the lower number first.
    flush: FxHashSet<[usize; 2]>,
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
    /// The share of its sampled turns that are favoured ones, where it may take others.
    pub square_share: f64,
    pub volume: f64,
    /// Whether it may be placed at all.
    pub is_wanted: bool,
    /// In a filling: what it adds, how much it is preferred, and its share of the payload.
    pub worth: f64,
    pub appeal: f64,
    pub burden: f64,
    pub linkage: Option<&'a Linkage>,
    /// Its own, or its rigid group's.
    pub mounting: Option<&'a Mounting>,
    /// The mounted bodies that may stand on it.
    pub riders: Vec<BodyId>,
    /// The box that it must stay in, if that is not the instance's.
    limits: Option<Aabb>,
    /// The widest gap that it must keep from any other.
    pub widest_gap: f64,
    /// Whether its shape alone decides what it overlaps: no rule gives it a gap, a zone or a sweep.
    pub is_ordinary: bool,
}

/// A wall, an obstacle or a zone.
pub(in crate::search) struct Barrier<'a> {
    pub model: Arc<Model>,
    pub pose: Pose,
    /// None if its material is all around it.
    pub bounds: Option<Aabb>,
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
        let boxes_of = |(part, turns): (&Part, &Turns)| {
            turns
                .favoured
                .iter()
                .filter(|_| part.count > 0)
                .map(|turn| models.of(part.solid()).bounds_turned(turn))
                .collect()
        };
        let boxes: Vec<Arc<[Aabb]>> = problem.parts.iter().zip(turns).map(boxes_of).collect();
        let (burdens, yields) = (problem.burdens(), problem.yields());
        let is_plain = !problem.has_placing_rules()
            && problem.objectives.is_empty()
            && problem.routes.is_empty();
        let square_share = |part: &Part| match is_plain {
            true => (SQUARE_SHARES[0]
                + (SQUARE_SHARES[1] - SQUARE_SHARES[0]) * models.of(part.solid()).squareness)
                .min(MOST_SQUARE_SHARE),
            false => SQUARE_SHARE,
        };
        let square_shares: Vec<f64> = problem.parts.iter().map(square_share).collect();
        let in_zones = problem.zones().flat_map(|(bodies, _)| bodies.iter().copied());
        let clearances = &problem.rules.clearances;
        let in_pairs = clearances.kept.keys().flatten().copied();
        let ruled: FxHashSet<usize> =
            in_zones.chain(problem.sweeps().map(|(owner, _)| owner)).chain(in_pairs).collect();
        let mut riders = vec![Vec::new(); problem.copies()];
        for mounting in &problem.rules.mountings {
            mounting
                .carriers()
                .for_each(|carrier| riders[carrier].push(BodyId::new(mounting.body)));
        }
        riders.iter_mut().for_each(Vec::dedup);
        let body = |(index, (part, _)): (usize, (usize, usize))| {
            let solid = problem.parts[part].solid();
            let model = models.of(solid);
            // A sheet has no volume, but placing it must still count for something.
            let volume = (solid.volume / problem.dimensions().power(cell)).max(1e-3 * model.area);
            let worth = problem.parts[part].worth.unwrap_or(volume);
            let (linkage, mounting) = (problem.linkage_of(index), problem.mounting_of(index));
            Body {
                part: PartId::new(part),
                model,
                boxes: Arc::clone(&boxes[part]),
                turns: &turns[part],
                square_share: square_shares[part],
                volume,
                is_wanted: turns[part].may_fit
                    && !problem.is_barred(index)
                    && burdens[index] <= 1.0,
                worth,
                appeal: worth * yields[index].max(LEAST_YIELD).powi(YIELD_POWER),
                burden: burdens[index],
                linkage,
                mounting,
                riders: std::mem::take(&mut riders[index]),
                limits: Some(problem.limits_of(index))
                    .filter(|own| *own != problem.limits())
                    .map(|own| own.scaled(1.0 / cell)),
                widest_gap: gaps[index] / cell,
                is_ordinary: linkage.is_none() && !ruled.contains(&index),
            }
        };
        let barrier = |solid: &Solid, only| {
            let (model, pose) = (models.of(solid), solid.to_file.scaled(1.0 / cell));
            Barrier {
                bounds: (solid.material != Material::Outside).then(|| model.bounds.moved(&pose)),
                model,
                pose,
                only,
            }
        };
        let walls = problem.enclosure.barriers.iter().map(|wall| barrier(&wall.solid, None));
        let zone = |keep: &crate::problem::routes::Keep| match &keep.from {
            Shunned::Zone(solid) => Some((keep.rule as u32, barrier(solid, None))),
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
                .chain(problem.zones().map(|(bodies, solid)| barrier(solid, Some(bodies))))
                .collect(),
            flush: clearances
                .stand_offs
                .iter()
                .filter(|(_, gap)| **gap < FLUSH_WITHIN * cell)
                .map(|(pair, _)| *pair)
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
            is_plain,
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

    /// Of a body and another, an obstacle or the walls.
    pub fn are_flush(&self, a: usize, b: usize) -> bool {
        !self.flush.is_empty() && self.flush.contains(&[a.min(b), a.max(b)])
    }

    /// The room for one body: its own clearance counts at each side that no goal has moved in.
    #[inline(always)]
    pub fn room_for(&self, body: BodyId, room: &Aabb) -> Aabb {
        let Some(own) = &self.bodies[body].limits else { return *room };
        Aabb::from_sides(std::array::from_fn(|side| {
            let is_squeezed =
                room.side(side) < self.limits.side(side) - 1e-9 && own.side(side).is_finite();
            if is_squeezed { room.side(side).min(own.side(side)) } else { own.side(side) }
        }))
    }

    /// The body that moves are made on for this one: a group moves by its leader and by its ports.
    pub(super) fn handle(&self, body: BodyId) -> BodyId {
        if self.joints[body].is_empty() {
            BodyId::new(self.problem.leader(body.index()))
        } else {
            body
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
