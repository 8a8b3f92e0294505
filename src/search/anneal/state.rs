//! Where the parts are, with the cost of every collision cached.

use super::World;
use super::broad_phase::BroadPhase;
use super::weights::Weights;
use crate::geometry::model::RESOLUTIONS;
use crate::geometry::model::kernel::{Kernel, Overlap, Posed};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::Arrangement;
use crate::search::tuning::{FATTENING, SMOOTHING, TOLERATED_DEPTH};

/// The work of finding a part's neighbours, in kernel packets.
const LOOKUP_WORK: u64 = 15;

/// A cost and its gradient for one part.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cost {
    pub value: f64,
    pub by_shift: Vec3,
    pub by_spin: Vec3,
}

/// A part's overlap with something. After the bodies' numbers come the room's six sides, then
/// the barriers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub other: usize,
    /// Before its weight.
    pub cost: Cost,
    /// How deep the parts themselves overlap, without their fattening. It may be negative.
    pub depth: f64,
}

/// A part as it was, to be put back without measuring it again.
pub(super) struct Saved {
    pub body: usize,
    pub pose: Pose,
    hits: Vec<Hit>,
}

#[derive(Clone)]
pub(super) struct State<'a> {
    pub world: &'a World<'a>,
    pub weights: Weights,
    pub kernel: Kernel,
    /// Kept between parts on top of their clearance. Set it before they are placed.
    pub margin: f64,
    poses: Arrangement,
    hits: Vec<Vec<Hit>>,
    /// The box that parts must stay in: the enclosure's, or less while a goal squeezes it.
    room: Aabb,
    resolution: usize,
    broad_phase: BroadPhase,
    neighbours: Vec<usize>,
}

impl<'a> State<'a> {
    pub fn empty(world: &'a World<'a>, room: Aabb, resolution: usize) -> Self {
        let count = world.bodies.len();
        let length =
            world.bodies.iter().map(|body| 1.5 * body.model.radius + world.gap).sum::<f64>()
                / count as f64;
        Self {
            world,
            weights: Weights::default(),
            kernel: Kernel::new(),
            margin: 0.0,
            poses: vec![None; count],
            hits: vec![Vec::new(); count],
            room,
            resolution,
            broad_phase: BroadPhase::new(&room, length, count),
            neighbours: Vec::new(),
        }
    }

    pub fn poses(&self) -> &Arrangement {
        &self.poses
    }

    pub fn placed(&self) -> impl Iterator<Item = (usize, Pose)> + '_ {
        self.poses.iter().enumerate().filter_map(|(body, pose)| Some((body, (*pose)?)))
    }

    pub fn hits(&self, body: usize) -> &[Hit] {
        &self.hits[body]
    }

    /// Every hit once.
    pub fn all_hits(&self) -> impl Iterator<Item = (usize, &Hit)> {
        self.hits.iter().enumerate().flat_map(|(body, hits)| {
            hits.iter().filter(move |hit| hit.other > body).map(move |hit| (body, hit))
        })
    }

    pub fn room(&self) -> &Aabb {
        &self.room
    }

    pub fn resolution(&self) -> usize {
        self.resolution
    }

    /// The box around the placed parts.
    pub fn extent(&self) -> Aabb {
        Aabb::enclosing(self.placed().map(|(body, pose)| {
            self.world.bodies[body]
                .model
                .bounds_turned(&pose.rotation)
                .moved(&Pose::at(pose.translation))
        }))
    }

    /// A placed part's weighted cost, from the cache.
    pub fn cost(&self, body: usize) -> Cost {
        let mut sum = Cost::default();
        self.hits[body]
            .iter()
            .for_each(|hit| sum.add(&hit.cost, self.weights.get(body, hit.other)));
        sum
    }

    pub fn total_cost(&self) -> f64 {
        self.all_hits().map(|(body, hit)| hit.cost.value * self.weights.get(body, hit.other)).sum()
    }

    /// The weighted cost that a part would have at `pose`. It stops adding once past `limit`.
    pub fn measure(&mut self, body: usize, pose: &Pose, resolution: usize, limit: f64) -> Cost {
        let mut sum = Cost::default();
        self.find_hits(body, pose, resolution, |weights, hit| {
            sum.add(&hit.cost, weights.get(body, hit.other));
            sum.value <= limit
        });
        sum
    }

    /// Takes a part out of the layout.
    pub fn lift(&mut self, body: usize) -> Option<Pose> {
        let pose = self.poses[body].take()?;
        self.broad_phase.remove(body);
        while let Some(hit) = self.hits[body].pop() {
            if let Some(others) = self.hits.get_mut(hit.other) {
                others.retain(|hit| hit.other != body);
            }
        }
        Some(pose)
    }

    pub fn put(&mut self, body: usize, pose: Pose) {
        self.lift(body);
        let mut hits = std::mem::take(&mut self.hits[body]);
        self.find_hits(body, &pose, self.resolution, |_, hit| {
            hits.push(hit);
            true
        });
        self.link(body, pose, hits);
    }

    pub fn save(&self, body: usize) -> Option<Saved> {
        Some(Saved { body, pose: self.poses[body]?, hits: self.hits[body].clone() })
    }

    /// No other part may have moved since these were saved.
    pub fn restore(&mut self, saved: [Saved; 2]) {
        saved.iter().for_each(|part| _ = self.lift(part.body));
        for Saved { body, pose, mut hits } in saved {
            hits.retain(|hit| self.poses.get(hit.other).is_none_or(Option::is_some));
            self.link(body, pose, hits);
        }
    }

    fn link(&mut self, body: usize, pose: Pose, hits: Vec<Hit>) {
        for hit in &hits {
            if let Some(Some(other_pose)) = self.poses.get(hit.other) {
                // What pushes one part pushes the other back, about another centre.
                let by_spin = -hit.cost.by_spin
                    - (pose.translation - other_pose.translation).cross(&hit.cost.by_shift);
                let cost = Cost { value: hit.cost.value, by_shift: -hit.cost.by_shift, by_spin };
                self.hits[hit.other].push(Hit { other: body, cost, depth: hit.depth });
            }
        }
        self.hits[body] = hits;
        self.poses[body] = Some(pose);
        self.broad_phase.insert(body, self.rough_bounds(body, &pose));
    }

    /// Replaces the layout, the room and the resolution. The weights stay.
    pub fn reset(&mut self, poses: &[Option<Pose>], room: Aabb, resolution: usize) {
        let (weights, work) = (std::mem::take(&mut self.weights), self.kernel.work);
        *self = Self { weights, margin: self.margin, ..Self::empty(self.world, room, resolution) };
        self.kernel.work = work;
        poses
            .iter()
            .enumerate()
            .filter_map(|(body, pose)| Some((body, (*pose)?)))
            .for_each(|(body, pose)| self.put(body, pose));
    }

    fn rough_bounds(&self, body: usize, pose: &Pose) -> Aabb {
        let model = &self.world.bodies[body].model;
        model
            .bounds
            .moved(pose)
            .clipped(&Aabb::centred(pose.translation, Vec3::repeat(model.radius)))
    }

    /// Goes on for as long as `found` returns true.
    fn find_hits(
        &mut self,
        body: usize,
        pose: &Pose,
        resolution: usize,
        mut found: impl FnMut(&Weights, Hit) -> bool,
    ) {
        let world = self.world;
        let own = Posed { model: &world.bodies[body].model, pose };
        let fattening = FATTENING * RESOLUTIONS[resolution].pitch;
        let mut report = |other: usize, overlap: Overlap, fattening: f64| {
            overlap.sum == 0.0
                || found(
                    &self.weights,
                    Hit { other, cost: Cost::of(&overlap), depth: overlap.depth - fattening },
                )
        };
        let bounds = self.rough_bounds(body, pose);
        self.kernel.work += LOOKUP_WORK;
        for side in 0..6 {
            let wall = self.room.side(side) - 0.5 * fattening;
            if bounds.side(side) > wall {
                let overlap = self.kernel.wall(own, &Aabb::side_normal(side), wall);
                if !report(world.bodies.len() + side, overlap, 0.5 * fattening) {
                    return;
                }
            }
        }
        self.broad_phase
            .find(&bounds.grown(world.gap + self.margin + fattening), &mut self.neighbours);
        for &other in self.neighbours.iter().filter(|&&other| other != body) {
            let Some(pose) = &self.poses[other] else { continue };
            let overlap = self.kernel.pair(
                own,
                Posed { model: &world.bodies[other].model, pose },
                resolution,
                world.gap + self.margin + fattening,
            );
            if !report(other, overlap, fattening) {
                return;
            }
        }
        for (index, (model, pose, gap)) in world.barriers.iter().enumerate() {
            let overlap = self.kernel.pair(
                own,
                Posed { model, pose },
                resolution,
                gap + self.margin + 0.5 * fattening,
            );
            if !report(world.bodies.len() + 6 + index, overlap, 0.5 * fattening) {
                return;
            }
        }
    }
}

impl Hit {
    pub fn is_collision(&self) -> bool {
        self.depth > TOLERATED_DEPTH
    }
}

impl Cost {
    /// The square root of the overlap, smoothed near zero. The root favours a few deep collisions,
    /// which one move can end, over many shallow ones.
    fn of(overlap: &Overlap) -> Self {
        let root = (overlap.sum + SMOOTHING.powi(2)).sqrt();
        Self {
            value: overlap.sum / (root + SMOOTHING),
            by_shift: overlap.by_shift * (0.5 / root),
            by_spin: overlap.by_spin * (0.5 / root),
        }
    }

    fn add(&mut self, other: &Self, weight: f64) {
        self.value += weight * other.value;
        self.by_shift += other.by_shift * weight;
        self.by_spin += other.by_spin * weight;
    }
}
