//! Turns a goal into a series of fitting problems: each time the parts are clear of each other,
//! the room shrinks or another part comes in.

use rand::RngExt;

use super::moves::Mover;
use super::state::State;
use super::{World, filling, room};
use crate::geometry::Aabb;
use crate::problem::{Arrangement, Goal};
use crate::search::tuning::{
    COLD_SQUEEZE, DARING, FIRST_PATIENCE, HOT_SQUEEZE, PATIENCE, RETURN_FROM,
};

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
        let mut waiting: Vec<usize> =
            (0..world.bodies.len()).filter(|&body| world.bodies[body].turns.may_fit).collect();
        waiting.sort_by(|&a, &b| {
            world.bodies[a].model.bounds.volume().total_cmp(&world.bodies[b].model.bounds.volume())
        });
        if world.goal == Goal::Fill {
            waiting.drain(..waiting.len().saturating_sub(1));
        }
        Self { waiting, step: HOT_SQUEEZE, ..Self::placed() }
    }

    /// For a state that holds its parts already.
    pub fn placed() -> Self {
        Self { best: None, waiting: Vec::new(), step: COLD_SQUEEZE, stuck_sweeps: 0 }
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
            room::reshape(&mut mover.state);
        }
        let is_proven =
            self.best.as_ref().is_some_and(|best| best.resolution == mover.state.resolution());
        if goal == Goal::Fit
            || self.stuck_sweeps < if is_proven { PATIENCE } else { FIRST_PATIENCE }
        {
            return;
        }
        self.stuck_sweeps = 0;
        let dares = is_proven && coldness < RETURN_FROM && mover.rng.random_bool(DARING);
        // While warm, the parts stay as they are and go on loosening what holds them.
        let goes_back =
            coldness > RETURN_FROM || (goal == Goal::Volume && mover.rng.random_bool(DARING));
        if let Some(best) = self.best.as_ref().filter(|_| is_proven && goes_back) {
            mover.state.weights.clear();
            mover.state.reset(&best.poses, best.room, best.resolution);
        } else if goal == Goal::Fill {
            return filling::drop_one(mover, dares);
        }
        let state = &mut mover.state;
        if is_proven {
            self.step = (self.step * 0.5).max(0.25 * longest_step(coldness));
            if dares && goal == Goal::Volume {
                room::reshape_at_random(state, &mut mover.rng);
            }
            self.press_on(mover);
        } else {
            self.step = (self.step * 1.3).min(HOT_SQUEEZE);
            room::resize(state, &room::scaled(state, state.room(), 1.0 + 0.5 * self.step));
        }
    }

    /// Starts again from another chain's record.
    pub fn adopt(&mut self, mover: &mut Mover, record: &Record) {
        mover.state.weights.clear();
        mover.state.reset(
            &record.poses,
            record.room,
            mover.state.resolution().max(record.resolution),
        );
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
            Goal::Height => room::resize(state, &room::scaled(state, &best.room, 1.0 - self.step)),
            Goal::Volume => room::resize(
                state,
                &room::scaled(
                    state,
                    state.room(),
                    best.score * (1.0 - self.step) / state.room().volume(),
                ),
            ),
            Goal::Fill => self.waiting = filling::next_parts(mover),
            Goal::Fit => {}
        }
    }
}

fn longest_step(coldness: f64) -> f64 {
    HOT_SQUEEZE * (COLD_SQUEEZE / HOT_SQUEEZE).powf(coldness)
}
