//! Finds where a part would overlap least, by trying it at every node of a raster.
//!
//! Where overlap is the only cost, a turn, swap or jump tries every node of a *raster*, at up to
//! twelve turns. The raster holds how deep each node lies in the other parts, times their weights.
//! A position costs the sum under the part's probes, added directly for sixteen positions at a
//! time. With no-fit tables, the raster is the sum of the neighbours' tables. Parts then get moves
//! in step with their overlap.

mod shortlist;
mod turned;

use super::Rng;
use super::ids::{BodyId, Party};
use super::instance::Instance;
use super::state::State;
use super::tables::Tables;
use crate::geometry::model::kernel::Posed;
use crate::geometry::model::raster::{Patch, Raster, Span, nearest_node};
use crate::geometry::{Aabb, Mat3, Pose, Vec3};
use crate::search::Mechanism;
use crate::search::tuning::{DISTINCT_VACANCIES, MOST_BARRIER_NODES, RASTER_PITCH, STALE_PATCH};
use shortlist::Shortlist;
use turned::Turned;

/// What the lightest neighbour weighs on the raster. Any less, and the others would be rounded coarsely.
const USUAL_WEIGHT: f64 = 3.0;

pub(super) struct Vacancies {
    raster: Raster,
    /// Of each body, with the pose that it was drawn at.
    patches: Vec<(Option<Pose>, Patch)>,
    barriers: Vec<Patch>,
    /// The bodies that a part may meet, each with the weight of that.
    neighbours: Vec<(BodyId, f64)>,
    /// What those weights are shares of.
    lightest: f64,
    near: Vec<BodyId>,
}

/// Where vacancies are looked for, at how many turns, and how many of them.
pub(super) struct Wanted {
    /// The box that the part's origin may lie in, as far as the room allows.
    pub origins: Aabb,
    pub turns: usize,
    pub count: usize,
}

impl Vacancies {
    /// None where more than overlap decides a part's place, or the barriers would take too many nodes.
    pub fn new(instance: &Instance) -> Option<Self> {
        let nodes = instance.content(&instance.limits.scaled(1.0 / RASTER_PITCH));
        let has_few_nodes = nodes * instance.barriers.len() as f64 <= MOST_BARRIER_NODES;
        (instance.is_plain && has_few_nodes && !instance.lacks(Mechanism::Rasters)).then(|| Self {
            raster: Raster::new(),
            patches: vec![Default::default(); instance.bodies.len()],
            barriers: Vec::new(),
            neighbours: Vec::new(),
            lightest: 1.0,
            near: Vec::new(),
        })
    }

    /// With them, a raster holds what each position costs, and no probes need to be added up.
    pub fn tables<'a>(instance: &'a Instance) -> Option<&'a Tables> {
        instance.tables.as_deref().filter(|_| instance.barriers.is_empty())
    }

    pub fn pitch(instance: &Instance) -> f64 {
        Self::tables(instance).map_or(RASTER_PITCH, |tables| tables.pitch)
    }

    /// The cheapest poses that differ from each other and from where the part is, the cheapest first.
    pub fn find(
        &mut self,
        state: &mut State,
        body: BodyId,
        wanted: &Wanted,
        rng: &mut Rng,
    ) -> Vec<Pose> {
        let (instance, pitch) = (state.instance, Self::pitch(state.instance));
        let turns = Turned::draw(state, body, wanted, rng);
        let region = Aabb::enclosing(turns.iter().map(|turned| Aabb {
            low: turned.origins.low + turned.bounds.low,
            high: turned.origins.high + turned.bounds.high,
        }));
        let region = instance.dimensions.grown(&region, pitch);
        self.weigh_neighbours(state, body, &region.grown(instance.gap));
        let mut shortlist = Shortlist {
            poses: Vec::new(),
            count: wanted.count,
            now: state.draft.poses[body],
            spacing: DISTINCT_VACANCIES * pitch,
        };
        if Self::tables(instance).is_none() {
            self.draw_neighbours(state, &region, pitch);
            self.draw_barriers(state, body, pitch);
        }
        for turned in &turns {
            let ((first, counts), bound) = (turned.positions(pitch, rng), shortlist.bound());
            let offer = |steps, cost| shortlist.offer(turned.at(&first, steps, pitch), cost);
            if let Some(tables) = Self::tables(instance) {
                self.raster
                    .clear(Span { first: [0; 3], last: counts.map(|count| count as i32 - 1) });
                self.add_tables(state, tables, (body, &turned.turn), &first);
                self.raster.scan([[0; 3]].into_iter(), counts, bound, offer);
            } else {
                let to_nodes = Pose::new(turned.turn / pitch, first / pitch);
                let probes = instance.bodies[body]
                    .model
                    .scattered
                    .iter()
                    .map(|probe| nearest_node(&to_nodes.apply(probe)));
                self.raster.scan(probes, counts, bound, offer);
            }
        }
        state.work += self.raster.take_work();
        shortlist.poses.into_iter().map(|(_, pose)| pose).collect()
    }

    /// The lightest weighs 1.
    fn weigh_neighbours(&mut self, state: &State, body: BodyId, region: &Aabb) {
        state.overlap.near(region, &mut self.near);
        let weighed = |&other: &BodyId| {
            (other != body)
                .then(|| (other, state.draft.weights.get([Party::Body(body), Party::Body(other)])))
        };
        self.neighbours.clear();
        self.neighbours.extend(self.near.iter().filter_map(weighed));
        let lightest =
            self.neighbours.iter().map(|(_, weight)| *weight).fold(f64::INFINITY, f64::min);
        self.neighbours.iter_mut().for_each(|(_, weight)| *weight /= lightest);
        self.lightest = lightest;
    }

    /// Makes the raster how deep each node lies in the neighbours.
    fn draw_neighbours(&mut self, state: &mut State, region: &Aabb, pitch: f64) {
        let (instance, draft) = (state.instance, &state.draft);
        let gap = instance.gap + draft.margin;
        self.raster.clear(Span::of(region, pitch));
        for &(other, weight) in &self.neighbours {
            let Some(pose) = &draft.poses[other] else { continue };
            let (model, (drawn_at, patch)) =
                (&*instance.bodies[other].model, &mut self.patches[other]);
            let moved = |from: Pose| {
                (from.translation - pose.translation).norm()
                    + (from.rotation - pose.rotation).amax() * model.radius
            };
            if drawn_at.is_none_or(|from| moved(from) > STALE_PATCH * pitch) {
                let bounds = model.bounds_turned(&pose.rotation).moved(&Pose::at(pose.translation));
                state.work += patch.draw(
                    Posed { model, pose },
                    Span::of(&instance.dimensions.grown(&bounds, gap), pitch),
                    pitch,
                    gap,
                );
                *drawn_at = Some(*pose);
            }
            self.raster.add(patch, [0; 3], (USUAL_WEIGHT * weight + 0.5) as u8);
        }
    }

    /// Adds the walls and obstacles, which are drawn once.
    fn draw_barriers(&mut self, state: &mut State, body: BodyId, pitch: f64) {
        let instance = state.instance;
        let (gap, limits) = (
            instance.problem.wall_clearance / instance.cell,
            instance.dimensions.grown(&instance.limits, pitch),
        );
        for barrier in &instance.barriers[self.barriers.len()..] {
            let (bounds, mut patch) = (
                barrier.bounds.map_or(limits, |bounds| bounds.grown(gap).clipped(&limits)),
                Patch::default(),
            );
            state.work += patch.draw(
                Posed { model: &barrier.model, pose: &barrier.pose },
                Span::of(&bounds, pitch),
                pitch,
                gap,
            );
            self.barriers.push(patch);
        }
        for (number, patch) in (0..).zip(&self.barriers) {
            let weight = state.draft.weights.get([Party::Body(body), Party::Barrier(number)])
                / self.lightest;
            self.raster.add(patch, [0; 3], (USUAL_WEIGHT * weight.max(1.0) + 0.5) as u8);
        }
    }

    /// Adds to the raster what the part would cost at each position, from `first` on.
    fn add_tables(
        &mut self,
        state: &State,
        tables: &Tables,
        (body, turn): (BodyId, &Mat3),
        first: &Vec3,
    ) {
        let Some(own) = tables.stance(state.instance.bodies[body].part.index(), turn) else {
            return;
        };
        let usual = tables.steepness(own, own);
        for &(other, weight) in &self.neighbours {
            if let Some((theirs, pose)) =
                state.overlap.stance(other).zip(state.draft.poses[other].as_ref())
            {
                let (patch, origin) = tables.patch(own, theirs, &(pose.translation - first));
                self.raster.add(
                    patch,
                    origin,
                    (USUAL_WEIGHT * weight * tables.steepness(own, theirs) / usual + 0.5).max(1.0)
                        as u8,
                );
            }
        }
    }
}
