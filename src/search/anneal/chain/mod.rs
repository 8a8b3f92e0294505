//! One anneal of a problem with no objectives, on one thread.
//!
//! A sweep gives each colliding part a few moves, moves all parts at once, and updates the weights.
//! The temperature is a share of the mean weighted cost of a part, so it has no unit.
//!
//! Without objectives, the temperature is a share of the mean weighted cost of a part, so it has no
//! unit. The resolution rises as it falls. Coarse probes can miss a thin wall, so a layout is now
//! and then measured at the finest resolution, and a pair of parts that is caught overlapping is
//! measured more finely from then on. Under `height` and `volume` with no tables, a clear layout
//! counts only once it has been separated at the finest resolution. The first that fails raises the
//! working resolution at once.

mod sweep;

use rand::{RngExt, SeedableRng};

use super::candidate::Candidate;
use super::hustin::Hustin;
use super::ids::Target;
use super::instance::Instance;
use super::moves::{self, Move, Mover};
use super::schedule::{Cooling, Observed};
use super::state::State;
use super::tightening::Tightening;
use super::{Rng, room, snapshot};
use crate::geometry::model::FINEST;
use crate::search::tuning::{
    COLD, CORRIDOR, CYCLE_GROWTH, FILLING_MARGIN, FINER_FROM, FIRST_CYCLE, FIRST_RESOLUTION, HOT,
    LEAST_MOVE_PROBABILITY, MOVE_WORK, MOVES_PER_STEP, SQUEEZING_FINER_FROM,
};
use crate::search::{Mechanism, Schedule, Snapshot};

pub(in crate::search) struct Chain<'a> {
    mover: Mover<'a>,
    tightening: Tightening,
    move_set: Vec<&'static dyn Move>,
    hustin: Hustin,
    cooling: Cooling,
    /// What has yet to move in this sweep.
    queue: Vec<Target>,
    /// What the temperature is a share of.
    unit_cost: f64,
    tally: Tally,
    /// With nothing to optimise, anneals of growing length follow each other: the first move of
    /// this one, its length, and the share of the budget at which it began.
    cycle: (u64, f64, f64),
    /// The layout with the least overlap so far, and that overlap.
    closest: Option<(Candidate, f64)>,
    /// The nearly clear layout with the least overlap since one was last taken.
    nearly_clear: Option<(Candidate, f64)>,
    pub moves: u64,
    pub acceptance: f64,
    sweeps: u64,
}

#[derive(Default)]
struct Tally {
    moves: u32,
    accepted: u32,
    /// Of the cost's changes, in unit costs.
    squares: f64,
}

impl<'a> Chain<'a> {
    pub fn new(instance: &'a Instance<'a>, schedule: Schedule, seed: u64) -> Self {
        let move_set = moves::all_for(instance.problem);
        Self {
            mover: Mover::new(
                State::empty(instance, room::first(instance), FIRST_RESOLUTION),
                Rng::seed_from_u64(seed),
            ),
            tightening: Tightening::new(instance),
            hustin: Hustin::new(move_set.len(), LEAST_MOVE_PROBABILITY),
            move_set,
            cooling: Cooling::new(
                schedule,
                HOT,
                COLD,
                if instance.lacks(Mechanism::Schedule) { 1.0 } else { CORRIDOR },
            ),
            queue: Vec::new(),
            unit_cost: 1.0,
            tally: Tally::default(),
            cycle: (0, FIRST_CYCLE * instance.bodies.len() as f64, 0.0),
            closest: None,
            nearly_clear: None,
            moves: 0,
            acceptance: 1.0,
            sweeps: 0,
        }
    }

    /// Begins with these parts placed. Those that are missing are put in as usual.
    pub fn start_from(&mut self, start: &Candidate) {
        let state = &mut self.mover.state;
        start.restore(state, FIRST_RESOLUTION);
        let fitted = Candidate::of(state);
        state.reset(
            &fitted.poses,
            if self.tightening.keep_missing(state) { state.draft.room } else { fitted.room },
            FIRST_RESOLUTION,
        );
    }

    #[cfg(feature = "internals")]
    pub(super) fn mover(&mut self) -> &mut Mover<'a> {
        &mut self.mover
    }

    pub fn work(&self) -> u64 {
        self.mover.state.work
    }

    pub fn temperature(&self) -> f64 {
        self.cooling.temperature()
    }

    pub fn resolution(&self) -> usize {
        self.mover.state.draft.resolution
    }

    pub fn snapshot(&self, shared: Snapshot) -> Snapshot {
        let shared = Snapshot {
            temperature: Some(self.temperature()),
            acceptance: Some(self.acceptance),
            ..shared
        };
        snapshot::of(&self.mover.state, &self.move_set, &self.hustin, shared)
    }

    pub fn best(&self) -> Option<&Candidate> {
        self.tightening.best()
    }

    /// The layout with the least overlap, and that overlap.
    pub fn closest(&self) -> Option<&(Candidate, f64)> {
        self.closest.as_ref()
    }

    /// An exact fit is never quite clear on the models, but the exact finish can complete it.
    pub fn take_nearly_clear(&mut self) -> Option<(Candidate, f64)> {
        self.nearly_clear.take()
    }

    pub fn adopt(&mut self, candidate: &Candidate) {
        if self.tightening.is_rebuilding() {
            return;
        }
        let resolution = if self.confirms() {
            self.resolution()
        } else {
            self.resolution().max(candidate.resolution)
        };
        self.tightening.adopt(&mut self.mover, candidate, resolution);
        self.queue.clear();
    }

    /// A candidate from a coarse resolution hides overlaps too deep for the exact finish. This runs a
    /// cold chain from it, at the finest resolution, to its first layout that is clear by `margin`.
    /// It also returns the work that took.
    pub fn refine(
        &self,
        candidate: &Candidate,
        margin: f64,
        most_sweeps: u64,
        must_stop: impl Fn() -> bool,
    ) -> (Option<Candidate>, u64) {
        let mut chain = Self::new(self.mover.state.instance, Schedule::default(), self.moves);
        chain.cooling.step(1.0, Observed { acceptance: 0.0, deviation: 0.0 });
        chain.tightening = Tightening::placed();
        chain.mover.state.draft.margin = margin;
        candidate.restore(&mut chain.mover.state, FINEST);
        while chain.best().is_none() && chain.sweeps < most_sweeps && !must_stop() {
            chain.advance(1.0);
        }
        (chain.best().cloned(), chain.work())
    }

    /// Forgets the best layout, which the exact finish could not make legal.
    pub fn disown_best(&mut self) {
        self.tightening.forget();
        // A filling would come straight back to it, unless the parts need a little more room.
        let state = &mut self.mover.state;
        if state.instance.goal.picks_parts() {
            state.draft.margin = (state.draft.margin + FILLING_MARGIN).min(4.0 * FILLING_MARGIN);
            state.refresh();
        }
    }

    /// Whether there is a clear layout that nothing could improve.
    pub fn is_done(&self) -> bool {
        let instance = self.mover.state.instance;
        let has_all = |best: &Candidate| {
            best.poses
                .iter()
                .zip(&instance.bodies)
                .all(|(pose, body)| pose.is_some() || !body.is_wanted)
        };
        self.best().is_some_and(|best| {
            instance.problem.takes_any_layout() || (instance.goal.picks_parts() && has_all(best))
        })
    }

    /// Makes one move. `fraction` is the share of the budget that is used.
    pub fn advance(&mut self, fraction: f64) {
        self.moves += 1;
        if self.tightening.stage(&mut self.mover.state, fraction) {
            self.queue.clear();
        }
        if let Some(body) = self.tightening.waiting.pop() {
            return self.mover.insert(body, None);
        }
        if let Some(target) = self.queue.pop() {
            self.attempt(target);
        }
        if self.tally.moves >= MOVES_PER_STEP {
            self.cool(fraction);
        }
        if self.queue.is_empty() {
            let faults = self.end_sweep();
            self.begin_sweep(&faults);
        }
    }

    fn attempt(&mut self, target: Target) {
        let chosen = self.hustin.choose(&mut self.mover.rng, |_| true);
        // Metropolis: a rise passes with probability exp(-rise / temperature).
        let allowance = -self.cooling.temperature()
            * f64::from(!self.mover.state.instance.lacks(Mechanism::Temperature))
            * self.unit_cost
            * (1.0 - self.mover.rng.random::<f64>()).ln();
        let change = self.move_set[chosen]
            .attempt(&mut self.mover, target, allowance)
            .map(|change| change / self.unit_cost);
        self.hustin.record(chosen, change.unwrap_or(0.0));
        self.mover.state.work += MOVE_WORK;
        self.tally.moves += 1;
        self.tally.accepted += u32::from(change.is_some());
        self.tally.squares += change.unwrap_or(0.0).powi(2);
    }

    fn cool(&mut self, fraction: f64) {
        let tally = std::mem::take(&mut self.tally);
        self.acceptance = f64::from(tally.accepted) / f64::from(tally.moves);
        let state = &mut self.mover.state;
        if !state.instance.lacks(Mechanism::Hustin) {
            self.hustin.update();
        }
        let (mut phase, mut least_resolution) = (fraction, state.draft.resolution);
        if state.instance.problem.takes_any_layout() {
            let (first_move, length, began) = self.cycle;
            phase =
                ((self.moves - first_move) as f64 / length).max((fraction - began) / (1.0 - began));
            if phase >= 1.0 {
                self.cycle = (self.moves, CYCLE_GROWTH * length, fraction.min(0.99));
                self.cooling.reheat();
                state.draft.weights.clear();
                (phase, least_resolution) = (0.0, FIRST_RESOLUTION);
            }
        }
        let deviation = (tally.squares / f64::from(tally.moves)).sqrt();
        self.cooling.step(phase, Observed { acceptance: self.acceptance, deviation });
        let steps =
            if state.instance.goal.squeezes() { &SQUEEZING_FINER_FROM[..] } else { &FINER_FROM };
        let finer =
            steps.iter().filter(|&&from| self.cooling.coldness().min(phase) >= from).count();
        let resolution = if state.instance.lacks(Mechanism::Resolution) {
            FINEST
        } else {
            (FIRST_RESOLUTION + finer).max(least_resolution)
        };
        if resolution != state.draft.resolution {
            // The tables are nearly exact, so what they call clear is taken to be so.
            let is_trusted = state.instance.tables.is_some() && state.instance.goal.squeezes();
            match self.tightening.best().cloned().filter(|_| !self.tightening.is_rebuilding()) {
                Some(best) if is_trusted => self.tightening.adopt(
                    &mut self.mover,
                    &Candidate { resolution, ..best },
                    resolution,
                ),
                Some(best) => self.tightening.adopt(&mut self.mover, &best, resolution),
                None => state.reset(&state.draft.poses.clone(), state.draft.room, resolution),
            }
        }
    }
}
