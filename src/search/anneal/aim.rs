//! Turns a goal into a series of fitting problems: each time the parts are clear of each other,
//! the room shrinks or another part comes in.

use rand::RngExt;

use super::World;
use super::moves::Mover;
use super::state::State;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Arrangement, Goal};
use crate::search::tuning::*;

/// A layout that the models found clear, or nearly so.
#[derive(Clone)]
pub(in crate::search) struct Record {
    pub poses: Arrangement,
    /// The goal's measure. Lower is better.
    pub score: f64,
    pub resolution: usize,
    pub(super) room: Aabb,
}

impl Record {
    pub(super) fn of(state: &State) -> Self {
        let world = state.world;
        let (extent, mut room) = (state.extent(), *state.room());
        let score = match world.goal {
            Goal::Height => {
                room.high.z = room.high.z.min(extent.high.z);
                extent.high.z - room.low.z
            }
            Goal::Volume => {
                room = room.clipped(&extent);
                extent.grown(1e-3).volume()
            }
            Goal::Fill => -state.placed().map(|(body, _)| world.bodies[body].volume).sum::<f64>(),
            Goal::Fit => 0.0,
        };
        Self { poses: state.poses().clone(), score, resolution: state.resolution(), room }
    }

    /// A finer resolution counts first: a coarse one misses overlaps.
    pub fn beats(&self, other: &Self) -> bool {
        (other.resolution, self.score) < (self.resolution, other.score)
    }
}

/// The room to begin in: about what the parts' boxes would fill.
pub(super) fn first_room(world: &World) -> Aabb {
    let boxes = || world.bodies.iter().map(|body| body.model.bounds.grown(0.5 * world.gap + 0.5).volume());
    let crowding = world.limits.volume() / world.usable_volume.min(world.limits.volume());
    let wanted = boxes().sum::<f64>() * crowding / *START_DENSITY;
    let mut room = world.limits;
    match world.goal {
        Goal::Height => room.high.z = room.low.z + (wanted / room.size().xy().product()).max(least_size(world).z),
        Goal::Volume if world.barriers.is_empty() => {
            // A cube, stretched where a part needs more or the enclosure allows less.
            let (least, most) = (least_size(world), room.size());
            let size_at = |side: f64| Vec3::repeat(side).sup(&least).inf(&most);
            let side = std::iter::successors(Some(1.0), |side| Some(side * 1.02)).find(|&side| side > most.max() || size_at(side).product() >= wanted);
            room.high = room.low + size_at(side.unwrap_or(most.max()));
        }
        _ => {}
    }
    room.clipped(&world.limits)
}

/// A room that holds each part by itself, lying as flat as it can.
fn least_size(world: &World) -> Vec3 {
    let flattest = |body: &super::world::Body| {
        let sizes = body.turns.favoured.iter().map(|turn| body.model.bounds_turned(turn).size());
        sizes.min_by(|a, b| (a.z + 1e-3 * a.y).total_cmp(&(b.z + 1e-3 * b.y))).unwrap_or_default()
    };
    world.bodies.chunk_by(|a, b| a.part == b.part).fold(Vec3::zeros(), |size, copies| size.sup(&flattest(&copies[0])))
}

#[derive(Clone)]
pub(super) struct Aim {
    pub best: Option<Record>,
    /// Parts to put in before the next sweep, the next one last.
    pub waiting: Vec<usize>,
    /// The share of the best score that is being tried for.
    step: f64,
    stuck_sweeps: usize,
}

impl Aim {
    pub fn new(world: &World) -> Self {
        let mut waiting: Vec<usize> = (0..world.bodies.len()).filter(|&body| world.bodies[body].turns.may_fit).collect();
        waiting.sort_by(|&a, &b| world.bodies[a].model.bounds.volume().total_cmp(&world.bodies[b].model.bounds.volume()));
        if world.goal == Goal::Fill {
            waiting.drain(..waiting.len().saturating_sub(1));
        }
        Self { best: None, waiting, step: *STEP_HOT, stuck_sweeps: 0 }
    }

    /// The parts are clear of each other: keeps the layout and asks for more.
    pub fn on_clear(&mut self, mover: &mut Mover, coldness: f64) {
        let record = Record::of(&mover.state);
        if self.best.as_ref().is_none_or(|best| !best.beats(&record)) {
            self.best = Some(record);
        }
        self.step = (self.step * 1.5).min(longest_step(coldness));
        self.press_on(mover);
    }

    /// A sweep has ended with collisions left: after enough of those, asks for less.
    pub fn on_stuck(&mut self, mover: &mut Mover, coldness: f64) {
        let goal = mover.state.world.goal;
        self.stuck_sweeps += 1;
        if goal == Goal::Volume {
            reshape(&mut mover.state);
        }
        let is_proven = self.best.as_ref().is_some_and(|best| best.resolution == mover.state.resolution());
        if goal == Goal::Fit || (self.stuck_sweeps as f64) < *PATIENCE * if is_proven { 1.0 } else { 0.15 } {
            return;
        }
        self.stuck_sweeps = 0;
        let state = &mut mover.state;
        if goal == Goal::Fill {
            drop_worst(state);
        } else if is_proven {
            self.step = (self.step * 0.5).max(0.25 * longest_step(coldness));
            if let Some(best) = self.best.as_ref().filter(|_| coldness > *C) {
                state.weights.clear();
                state.reset(&best.poses, best.room, best.resolution);
            }
            self.press_on(mover);
        } else {
            let share = 1.0 + 0.5 * longest_step(coldness);
            resize(state, &scaled_room(state, state.room(), share));
        }
    }

    /// Starts again from another chain's record.
    pub fn adopt(&mut self, mover: &mut Mover, record: &Record) {
        mover.state.weights.clear();
        mover.state.reset(&record.poses, record.room, mover.state.resolution().max(record.resolution));
        self.waiting.clear();
        self.best = Some(record.clone());
        if record.resolution == mover.state.resolution() {
            self.press_on(mover);
        }
    }

    fn press_on(&mut self, mover: &mut Mover) {
        self.stuck_sweeps = 0;
        let (state, Some(best)) = (&mut mover.state, &self.best) else { return };
        match state.world.goal {
            Goal::Height => resize(state, &scaled_room(state, &best.room, 1.0 - self.step)),
            Goal::Volume => resize(state, &scaled_room(state, state.room(), best.score * (1.0 - self.step) / state.room().volume())),
            Goal::Fill => self.waiting = next_parts(mover),
            Goal::Fit => {}
        }
    }
}

fn longest_step(coldness: f64) -> f64 {
    *STEP_HOT * (*STEP_COLD / *STEP_HOT).powf(coldness)
}

/// A room with `share` of this one's height or volume, within the enclosure.
fn scaled_room(state: &State, room: &Aabb, share: f64) -> Aabb {
    let world = state.world;
    let scaled = match world.goal {
        Goal::Height => Aabb { high: room.high + Vec3::z() * room.size().z * (share - 1.0), ..*room },
        _ => inside_limits(world, room, room.size() * share.cbrt()),
    };
    scaled.clipped(&world.limits)
}

/// A room of this size where `room` is, pushed inside the enclosure's box.
fn inside_limits(world: &World, room: &Aabb, size: Vec3) -> Aabb {
    let size = size.inf(&world.limits.size());
    let low = if world.barriers.is_empty() { world.limits.low } else { (room.centre() - size * 0.5).inf(&(world.limits.high - size)).sup(&world.limits.low) };
    Aabb { low, high: low + size }
}

/// Changes the room and carries the parts along, so that no one layer takes all of the squeeze.
fn resize(state: &mut State, room: &Aabb) {
    let from = *state.room();
    let stretch = room.size().component_div(&from.size().add_scalar(1e-12));
    let carried = |pose: Pose| Pose::new(pose.rotation, room.low + (pose.translation - from.low).component_mul(&stretch));
    let poses: Arrangement = state.poses().iter().map(|pose| pose.map(carried)).collect();
    state.reset(&poses, *room, state.resolution());
}

/// Keeps the room's volume, but lets the walls that parts press on hardest give way.
fn reshape(state: &mut State) {
    const GREATEST_STRETCH: f64 = 0.01;
    let (world, room) = (state.world, *state.room());
    let mut pressure = Vec3::zeros();
    for (body, hit) in state.all_hits().filter(|(_, hit)| (world.bodies.len()..world.bodies.len() + 6).contains(&hit.other)) {
        pressure += hit.cost.by_shift.abs().component_mul(&room.size()) * state.weights.get(body, hit.other);
    }
    if pressure.max() > 0.0 {
        let stretch = pressure.add_scalar(-pressure.mean()).map(|excess| (GREATEST_STRETCH * excess / pressure.max()).exp());
        let size = room.size().component_mul(&stretch).inf(&world.limits.size());
        resize(state, &inside_limits(world, &room, size * (room.volume() / size.product()).cbrt()));
    }
}

/// The next parts to try in a filling: mostly large ones, and several while there is much room.
fn next_parts(mover: &mut Mover) -> Vec<usize> {
    let (state, world) = (&mover.state, mover.state.world);
    let volume = |body: usize| world.bodies[body].volume;
    let free = world.usable_volume * (1.0 + 1e-6) - state.placed().map(|(body, _)| volume(body)).sum::<f64>();
    let mut left: Vec<usize> = (0..world.bodies.len())
        .filter(|&body| state.poses()[body].is_none() && world.bodies[body].turns.may_fit && volume(body) <= free)
        .collect();
    left.sort_by(|&a, &b| volume(a).total_cmp(&volume(b)));
    let skipped = (mover.rng.random::<f64>().powi(2) * left.len() as f64) as usize;
    let mut batch = 0.02 * free;
    let mut next: Vec<usize> = left.into_iter().rev().skip(skipped).take_while(|&body| {
        let fits = batch > 0.0;
        batch -= volume(body);
        fits
    }).collect();
    next.reverse();
    next
}

/// Takes out the part whose collisions cost most for the volume it brings.
fn drop_worst(state: &mut State) {
    let burden = |body: usize| state.cost(body).value / state.world.bodies[body].volume;
    if let Some(body) = state.placed().map(|(body, _)| body).max_by(|&a, &b| burden(a).total_cmp(&burden(b))) {
        state.lift(body);
    }
}
