//! One annealing run, on one thread.
//!
//! A sweep gives each colliding part a few moves, separates all parts at once, and updates the weights.
//! The temperature is a share of the mean weighted cost of a part, so it has no unit.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::aim::Aim;
use super::hustin::Hustin;
use super::moves::{MOVES, Mover};
use super::schedule::{Cooling, Observed};
use super::state::{Hit, State};
use super::{Record, Rng, World, room};
use crate::geometry::model::{FINEST, RESOLUTIONS};
use crate::problem::{Arrangement, Goal};
use crate::search::Schedule;
use crate::search::tuning::{
    COLD, CORRIDOR, CYCLE_GROWTH, FINER_FROM, FIRST_CYCLE, FIRST_RESOLUTION, HOT, IDLE_SHARE,
    LEAST_MOVE_PROBABILITY, MOVES_PER_STEP, MOVES_PER_SWEEP, NEARLY_CLEAR, REFINING_SWEEPS,
    SEPARATE_EVALUATIONS, WORK_POWER,
};

/// What any move costs besides its look-ups, in kernel packets.
const MOVE_WORK: u64 = 20;

pub(in crate::search) struct Chain<'a> {
    mover: Mover<'a>,
    aim: Aim,
    hustin: Hustin,
    cooling: Cooling,
    /// The parts that have yet to move in this sweep.
    queue: Vec<usize>,
    mean_cost: f64,
    tally: Tally,
    /// With nothing to optimise, anneals of growing length follow each other: the first move of
    /// this one, its length, and the share of the budget at which it began.
    cycle: (u64, f64, f64),
    /// The layout with the least overlap so far, and that overlap.
    closest: Option<(Arrangement, f64)>,
    /// The nearly clear layout with the least overlap since one was last taken.
    nearly_clear: Option<(Record, f64)>,
    pub moves: u64,
    pub acceptance: f64,
    sweeps: u64,
}

#[derive(Default)]
struct Tally {
    moves: u32,
    accepted: u32,
    /// Of the cost's changes, in mean costs of a part.
    squares: f64,
}

impl<'a> Chain<'a> {
    pub fn new(world: &'a World<'a>, schedule: Schedule, seed: u64) -> Self {
        Self {
            mover: Mover::new(
                State::empty(world, room::first(world), FIRST_RESOLUTION),
                Rng::seed_from_u64(seed),
            ),
            aim: Aim::new(world),
            hustin: Hustin::new(MOVES.len(), LEAST_MOVE_PROBABILITY),
            cooling: Cooling::new(schedule, HOT, COLD, CORRIDOR),
            queue: Vec::new(),
            mean_cost: 0.0,
            tally: Tally::default(),
            cycle: (0, FIRST_CYCLE * world.bodies.len() as f64, 0.0),
            closest: None,
            nearly_clear: None,
            moves: 0,
            acceptance: 1.0,
            sweeps: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.mover.state.kernel.work
    }

    pub fn temperature(&self) -> f64 {
        self.cooling.temperature()
    }

    pub fn resolution(&self) -> usize {
        self.mover.state.resolution()
    }

    pub fn best(&self) -> Option<&Record> {
        self.aim.best.as_ref()
    }

    /// The layout with the least overlap, and that overlap.
    pub fn closest(&self) -> Option<&(Arrangement, f64)> {
        self.closest.as_ref()
    }

    /// An exact fit is never quite clear on the models, but the exact finish can complete it.
    pub fn take_nearly_clear(&mut self) -> Option<(Record, f64)> {
        self.nearly_clear.take()
    }

    pub fn adopt(&mut self, record: &Record) {
        self.aim.adopt(&mut self.mover, record);
        self.queue.clear();
    }

    /// A record from a coarse resolution hides overlaps too deep for the exact finish. This runs
    /// a cold chain from it, at the finest resolution, to its first layout that is
    /// clear by `margin`. It also returns
    /// the work that took.
    pub fn refine(
        &self,
        record: &Record,
        margin: f64,
        must_stop: impl Fn() -> bool,
    ) -> (Option<Record>, u64) {
        let world = self.mover.state.world;
        let mut chain = Self::new(world, Schedule::default(), self.moves);
        chain.cooling.step(1.0, Observed { acceptance: 0.0, deviation: 0.0 });
        chain.aim = Aim::placed();
        chain.mover.state.margin = margin;
        chain.mover.state.reset(&record.poses, record.room, FINEST);
        while chain.best().is_none() && chain.sweeps < REFINING_SWEEPS && !must_stop() {
            chain.advance(1.0);
        }
        (chain.best().cloned(), chain.work())
    }

    /// Forgets the best layout, which the exact finish could not make legal.
    pub fn disown_best(&mut self) {
        self.aim.best = None;
    }

    /// Whether there is a clear layout that nothing could improve.
    pub fn is_done(&self) -> bool {
        let state = &self.mover.state;
        self.best().is_some_and(|best| match state.world.goal {
            Goal::Fit => true,
            Goal::Fill => best
                .poses
                .iter()
                .zip(&state.world.bodies)
                .all(|(pose, body)| pose.is_some() || !body.turns.may_fit),
            _ => false,
        })
    }

    /// Makes one move. `fraction` is the share of the budget that is used.
    pub fn advance(&mut self, fraction: f64) {
        self.moves += 1;
        if let Some(body) = self.aim.waiting.pop() {
            self.mover.insert(body);
            return;
        }
        if let Some(body) = self.queue.pop() {
            self.attempt(body);
        }
        if self.tally.moves >= MOVES_PER_STEP {
            self.cool(fraction);
        }
        if self.queue.is_empty() {
            self.end_sweep();
            self.begin_sweep();
        }
    }

    fn attempt(&mut self, body: usize) {
        let chosen = self.hustin.choose(&mut self.mover.rng);
        // Metropolis: a rise passes with probability exp(-rise / temperature).
        let allowance = -self.cooling.temperature()
            * self.mean_cost
            * (1.0 - self.mover.rng.random::<f64>()).ln();
        let work = self.work();
        let change = self
            .mover
            .attempt(MOVES[chosen], body, allowance)
            .map(|change| change / self.mean_cost);
        let work = (self.work() - work + MOVE_WORK) as f64;
        self.hustin.record(chosen, change.unwrap_or(0.0), work.powf(WORK_POWER));
        self.tally.moves += 1;
        self.tally.accepted += u32::from(change.is_some());
        self.tally.squares += change.unwrap_or(0.0).powi(2);
    }

    fn cool(&mut self, fraction: f64) {
        let tally = std::mem::take(&mut self.tally);
        self.acceptance = f64::from(tally.accepted) / f64::from(tally.moves);
        self.hustin.update();
        let state = &mut self.mover.state;
        let mut phase = fraction;
        let mut least_resolution = state.resolution();
        if state.world.goal == Goal::Fit {
            let (first_move, length, began) = self.cycle;
            phase =
                ((self.moves - first_move) as f64 / length).max((fraction - began) / (1.0 - began));
            if phase >= 1.0 {
                self.cycle = (self.moves, CYCLE_GROWTH * length, fraction.min(0.99));
                self.cooling.reheat();
                state.weights.clear();
                (phase, least_resolution) = (0.0, FIRST_RESOLUTION);
            }
        }
        self.cooling.step(
            phase,
            Observed {
                acceptance: self.acceptance,
                deviation: (tally.squares / f64::from(tally.moves)).sqrt(),
            },
        );
        let coldness = self.cooling.coldness();
        let resolution = (FIRST_RESOLUTION
            + FINER_FROM.iter().filter(|&&from| coldness >= from).count())
        .max(least_resolution);
        if resolution != state.resolution() {
            match self.aim.best.clone() {
                Some(best) => state.reset(&best.poses, best.room, resolution),
                None => self.set_resolution(resolution),
            }
        }
    }

    fn set_resolution(&mut self, resolution: usize) {
        let state = &mut self.mover.state;
        state.reset(&state.poses().clone(), *state.room(), resolution);
    }

    fn is_clear(&self) -> bool {
        !self.mover.state.all_hits().any(|(_, hit)| hit.is_collision())
    }

    fn end_sweep(&mut self) {
        self.sweeps += 1;
        if !self.is_clear() {
            self.mover.separate(SEPARATE_EVALUATIONS);
        }
        // A fit ends at its first clear layout, so that one is looked at closely at once.
        while self.mover.state.world.goal == Goal::Fit
            && self.resolution() < FINEST
            && self.is_clear()
        {
            self.set_resolution(self.resolution() + 1);
        }
        let coldness = self.cooling.coldness();
        let state = &mut self.mover.state;
        let collisions: Vec<_> = state
            .all_hits()
            .filter(|(_, hit)| hit.is_collision())
            .map(|(body, hit)| (body, hit.other, hit.cost.value))
            .collect();
        state.weights.update(&collisions);
        if collisions.is_empty() {
            self.aim.on_clear(&mut self.mover, coldness);
            return;
        }
        if self.aim.best.is_none() {
            let overlap: f64 = collisions.iter().map(|&(_, _, cost)| cost).sum();
            if self.closest.as_ref().is_none_or(|(_, least)| overlap < *least) {
                self.closest = Some((state.poses().clone(), overlap));
            }
            let is_shallow = state
                .all_hits()
                .all(|(_, hit)| hit.depth < NEARLY_CLEAR * RESOLUTIONS[state.resolution()].pitch);
            if is_shallow && self.nearly_clear.as_ref().is_none_or(|(_, least)| overlap < *least) {
                self.nearly_clear = Some((Record::of(state), overlap));
            }
        }
        self.aim.on_stuck(&mut self.mover, coldness);
    }

    fn begin_sweep(&mut self) {
        let (state, rng) = (&self.mover.state, &mut self.mover.rng);
        for (body, _) in state.placed() {
            let collides = state.hits(body).iter().any(Hit::is_collision);
            let moves =
                if collides { MOVES_PER_SWEEP } else { usize::from(rng.random_bool(IDLE_SHARE)) };
            self.queue.extend(std::iter::repeat_n(body, moves));
        }
        self.queue.shuffle(&mut self.mover.rng);
        self.mean_cost = (state.total_cost() / state.placed().count().max(1) as f64).max(1e-9);
    }
}
