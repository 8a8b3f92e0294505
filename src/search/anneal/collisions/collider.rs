//! A part against the room's sides and its neighbours.

use super::broad_phase::BroadPhase;
use super::hits::Sink;
use super::surroundings::{Subject, Surroundings};
use crate::geometry::model::kernel::{Kernel, Posed};
use crate::geometry::{Aabb, Pose};
use crate::search::anneal::ids::{BodyId, Party};
use crate::search::anneal::instance::Instance;

/// The work of finding a part's neighbours, in kernel packets.
const LOOKUP_WORK: u64 = 10;

#[derive(Clone)]
pub(in crate::search::anneal) struct Collider {
    pub kernel: Kernel,
    pub broad_phase: BroadPhase,
    /// Each placed body's stance in the tables, if it has one.
    pub stances: Vec<Option<usize>>,
    neighbours: Vec<BodyId>,
}

impl Collider {
    pub fn new(instance: &Instance, room: &Aabb) -> Self {
        let count = instance.bodies.len();
        Self {
            kernel: instance.kernel(),
            broad_phase: BroadPhase::new(room, count),
            stances: vec![None; count],
            neighbours: Vec::new(),
        }
    }

    pub fn insert(&mut self, instance: &Instance, body: BodyId, pose: &Pose) {
        let bounds;
        (self.stances[body], bounds) = instance.stance_and_bounds(body, pose);
        self.broad_phase.insert(body, bounds);
    }

    /// None if the sink stopped it.
    pub fn find(
        &mut self,
        around: &Surroundings,
        body: BodyId,
        pose: &Pose,
        sink: &mut impl Sink,
    ) -> Option<()> {
        let instance = around.instance;
        let (stance, bounds) = instance.stance_and_bounds(body, pose);
        let stance =
            instance.tables.as_deref().zip(stance).filter(|_| around.measure.reads_tables());
        let own = Subject {
            body,
            posed: Posed { model: &instance.bodies[body].model, pose },
            bounds,
            stance,
        };
        self.kernel.work += LOOKUP_WORK;
        if instance.is_plain || !instance.problem.is_drawn(body.index()) {
            self.with_walls(around, &own, sink)?;
        }
        self.with_neighbours(around, &own, sink)?;
        if instance.barriers.is_empty() && instance.sweeps.is_empty() {
            return Some(());
        }
        around.with_barriers(&mut self.kernel, &own, sink)?;
        around.with_sweeps(&mut self.kernel, &own, sink)
    }

    #[inline(always)]
    fn with_walls(
        &mut self,
        around: &Surroundings,
        own: &Subject,
        sink: &mut impl Sink,
    ) -> Option<()> {
        let padding = 0.5 * around.padding;
        let room = around.instance.room_for(own.body, around.room);
        let depths = [room.low - own.bounds.low, own.bounds.high - room.high];
        for side in around.instance.dimensions.sides() {
            let depth = depths[side % 2][side / 2] + padding;
            if depth > 0.0 {
                let outward = Aabb::side_normal(side);
                let overlap = match own.stance {
                    Some((tables, stance)) => tables.wall(stance, outward, depth),
                    None => around.measure.wall(
                        &mut self.kernel,
                        own.posed,
                        &outward,
                        room.side(side) - padding,
                    ),
                };
                around.report(sink, Party::Side(side as u32), &overlap, padding)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn with_neighbours(
        &mut self,
        around: &Surroundings,
        own: &Subject,
        sink: &mut impl Sink,
    ) -> Option<()> {
        let (instance, body, more) = (around.instance, own.body, around.margin + around.padding);
        let (region, is_alone) =
            (own.bounds.grown(instance.bodies[body].widest_gap + more), around.moved.len() <= 1);
        self.broad_phase.find(&region, &mut self.neighbours);
        if !is_alone {
            let is_near = |other: &&BodyId| {
                around.poses[**other]
                    .is_some_and(|pose| instance.bodies[**other].rough_bounds(&pose).meets(&region))
            };
            self.neighbours.retain(|other| around.moved.binary_search(other).is_err());
            self.neighbours
                .extend(around.moved.iter().take_while(|other| **other < body).filter(is_near));
        } else if own.stance.is_none() && around.measure.is_sampling() {
            self.neighbours.retain(|other| *other != body);
            self.broad_phase.deepest_first(&own.bounds, &mut self.neighbours);
        }
        for &other in self.neighbours.iter().filter(|&&other| other != body) {
            let gap = if instance.is_plain {
                Some(instance.problem.clearance)
            } else {
                instance.problem.gap(body.index(), other.index())
            };
            let (Some(pose), Some(gap)) = (&around.poses[other], gap) else { continue };
            let measure = around.measure.at_least(around.resolutions.map_or(0, |resolutions| {
                resolutions.get(instance.bodies[body].part, instance.bodies[other].part)
            }));
            let is_flush = instance.are_flush(body.index(), other.index());
            let is_tabled =
                measure.reads_tables() && gap == instance.problem.clearance && !is_flush;
            let theirs = match is_alone || around.moved.binary_search(&other).is_err() {
                true => self.stances[other],
                false => instance.stance_and_bounds(other, pose).0,
            };
            if let (Some((tables, stance)), Some(theirs), true) = (own.stance, theirs, is_tabled) {
                self.kernel.work += 1;
                if let Some(overlap) = tables.pair(
                    stance,
                    theirs,
                    &(own.posed.pose.translation - pose.translation),
                    more,
                    measure.is_sampling(),
                ) {
                    around.report(sink, Party::Body(other), &overlap, around.padding)?;
                }
            } else {
                let theirs = Posed { model: &instance.bodies[other].model, pose };
                let [gap, padding] = around.spacing(gap, around.padding, is_flush);
                let overlap = measure.pair(
                    &mut self.kernel,
                    own.posed,
                    theirs,
                    gap,
                    sink.enough(Party::Body(other)),
                );
                around.report(sink, Party::Body(other), &overlap, padding)?;
            }
        }
        Some(())
    }
}
