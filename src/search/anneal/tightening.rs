//! Turns a goal into a series of fitting problems: each time the parts are clear of each other,
//! the room shrinks or another part comes in.
//!
//! `height` and `volume` shrink the room each time the parts are clear, by a step that grows with
//! success and halves with failure. Under `height`, only the parts above a random plane are moved
//! down. A squeeze that stalls goes back to its least overlap and keeps its weights. After many
//! failures, a third of the parts are put in anew. `fill` adds a part, or takes one out. `fit` runs
//! anneals of growing length until one succeeds.
//!
//! The large parts decide a squeeze, so with no rules a pair weighs by its smaller part. Where many
//! parts are small, they are set aside from 10 to 45% of the budget, and then put into the gaps.
//! Only parts that collide, and those that they touch, are pushed apart.
//!
//! Each thread runs its own chain; twenty times a run, those that lag take over the leader's
//! layout.
//!
//! The parts' boxes are also stacked in plain rows. That is often the first legal layout, and it is
//! the result if the annealer is cut short with nothing better.

use rand::RngExt;

use super::candidate::Candidate;
use super::ids::BodyId;
use super::instance::Instance;
use super::moves::Mover;
use super::stall::Stall;
use super::state::State;
use super::{filling, room, staging};
use crate::search::tuning::{
    DARING, EASY_SQUEEZE, EASY_SWEEPS, FIRST_GROWTH, FIRST_PATIENCE, GREATEST_SQUEEZE,
    LEAST_SQUEEZE, REFINING_GROWTH, REFINING_PATIENCE, RESTART_AFTER, RESTART_GROWTH,
    RESTART_SHARE, RETURN_FROM, SET_ASIDE,
};

#[derive(Clone)]
pub(super) struct Tightening {
    /// The best since the last fresh start, and the best before that.
    candidate: Option<Candidate>,
    earlier: Option<Candidate>,
    /// Parts to put in before the next sweep, the next one last.
    pub waiting: Vec<BodyId>,
    /// The share of the candidate's score that is being tried for.
    step: f64,
    /// The share by which the room grows next, while nothing is clear at the working resolution.
    growth: f64,
    stall: Stall,
    /// Those that have ended with overlap since the room last shrank.
    sweeps: usize,
    /// The squeezes given up since the last real gain.
    failures: usize,
    /// The small parts that are yet to be set aside, and those that are. The candidate then lacks them.
    small: Vec<BodyId>,
    aside: Vec<BodyId>,
}

impl Tightening {
    pub fn new(instance: &Instance) -> Self {
        let problem = instance.problem;
        let is_wanted = |&body: &BodyId| {
            instance.bodies[body].is_wanted
                && (instance.goal.picks_parts() || !instance.is_optional(body))
        };
        let mut waiting: Vec<BodyId> = instance.body_ids().filter(is_wanted).collect();
        for set in problem.variant_sets().into_values() {
            let chosen = set.iter().find(|&&body| instance.bodies[body].is_wanted).or(set.first());
            waiting.extend(chosen.copied().map(BodyId::new));
        }
        sort_by_precedence(instance, &mut waiting);
        if instance.goal.picks_parts() {
            let largest = waiting.iter().copied().rfind(|&body| instance.is_optional(body));
            waiting.retain(|&body| !instance.is_optional(body) || Some(body) == largest);
        }
        Self {
            small: staging::small_parts(instance),
            waiting,
            step: GREATEST_SQUEEZE[0],
            growth: FIRST_GROWTH,
            ..Self::placed()
        }
    }

    /// For a state that holds its parts already, and is nearly clear.
    pub fn placed() -> Self {
        Self {
            candidate: None,
            earlier: None,
            waiting: Vec::new(),
            step: LEAST_SQUEEZE[1],
            growth: REFINING_GROWTH,
            stall: Stall::default(),
            sweeps: 0,
            failures: 0,
            small: Vec::new(),
            aside: Vec::new(),
        }
    }

    pub fn best(&self) -> Option<&Candidate> {
        self.candidate
            .iter()
            .filter(|_| self.aside.is_empty())
            .chain(&self.earlier)
            .reduce(|best, other| if other.beats(best) { other } else { best })
    }

    pub fn forget(&mut self) {
        self.earlier = None;
        self.candidate.take_if(|_| self.aside.is_empty());
    }

    /// Whether it has left its best layout to build another, which is not whole yet.
    pub fn is_rebuilding(&self) -> bool {
        !self.aside.is_empty() || (self.candidate.is_none() && self.earlier.is_some())
    }

    /// Sets the small parts aside, or takes them back, once that is due. Returns whether it did.
    pub fn stage(&mut self, state: &mut State, fraction: f64) -> bool {
        if !self.small.is_empty()
            && (SET_ASIDE[0]..SET_ASIDE[1]).contains(&fraction)
            && self.candidate.is_some()
            && self.waiting.is_empty()
        {
            self.small.iter().for_each(|&body| _ = state.take_out(body));
            *self = Self {
                earlier: self.best().cloned(),
                aside: std::mem::take(&mut self.small),
                step: GREATEST_SQUEEZE[0],
                ..Self::placed()
            };
        } else if !self.aside.is_empty() && fraction >= SET_ASIDE[1] {
            self.candidate
                .take()
                .iter()
                .for_each(|best| best.restore(state, state.draft.resolution));
            self.waiting = std::mem::take(&mut self.aside);
        } else {
            return false;
        }
        state.draft.weights.clear();
        true
    }

    /// Waits only for what a state lacks, and returns whether it lacks anything.
    pub fn keep_missing(&mut self, state: &State) -> bool {
        let (problem, poses) = (state.instance.problem, &state.draft.poses);
        let sets = problem.variant_sets();
        let has_variant = |body: BodyId| {
            problem
                .part_of(body.index())
                .variant_of
                .as_deref()
                .is_some_and(|name| sets[name].iter().any(|&other| poses[other].is_some()))
        };
        self.waiting.retain(|&body| poses[body].is_none() && !has_variant(body));
        !self.waiting.is_empty()
    }

    /// The parts are clear of each other, as they are in the candidate: keeps it and asks for more.
    pub fn on_clear(&mut self, mover: &mut Mover, candidate: Candidate, coldness: f64) {
        if self.candidate.as_ref().is_none_or(|best| !best.beats(&candidate)) {
            self.candidate = Some(candidate);
        }
        // However late it is, a layout that clears at once is still loose.
        let greatest = if self.sweeps < EASY_SWEEPS {
            EASY_SQUEEZE
        } else {
            between(GREATEST_SQUEEZE, coldness)
        };
        (self.step, self.growth, self.failures) =
            ((self.step * 1.5).min(greatest), REFINING_GROWTH, self.failures / 2);
        self.tighten(mover);
    }

    /// A sweep has ended with this much overlap left: after enough of those, asks for less.
    pub fn on_stuck(&mut self, mover: &mut Mover, coldness: f64, overlap: f64) {
        self.sweeps += 1;
        let state = &mut mover.state;
        let is_proven =
            self.candidate.as_ref().is_some_and(|best| best.resolution >= state.draft.resolution);
        let goal = state.instance.goal;
        if goal.reshapes() {
            room::reshape(state);
        } else if !goal.squeezes() && !goal.picks_parts() {
            return;
        }
        if is_proven {
            if self.stall.is_lost(state, overlap) {
                self.give_up(mover, coldness);
            }
        } else if self.stall.has_lasted(if self.growth < FIRST_GROWTH {
            REFINING_PATIENCE
        } else {
            FIRST_PATIENCE
        }) {
            if goal.picks_parts() {
                return filling::drop_one(mover, false);
            }
            room::resize(state, &room::scaled(state, &state.draft.room, 1.0 + self.growth));
            self.growth = (self.growth * 1.3).min(FIRST_GROWTH);
        }
    }

    /// The parts are clear, but these lock the others. They are put in anew or, in a filling, give way.
    pub fn on_locked(&mut self, mover: &mut Mover, mut culprits: Vec<BodyId>) {
        let state = &mut mover.state;
        culprits.iter().for_each(|&body| _ = state.take_out(body));
        culprits.retain(|&body| {
            !(state.instance.goal.picks_parts() && state.instance.is_optional(body))
        });
        self.waiting.extend(culprits);
        if self.candidate.is_none() && room::can_grow(state) {
            room::resize(state, &room::scaled(state, &state.draft.room, 1.0 + self.growth));
        }
    }

    fn give_up(&mut self, mover: &mut Mover, coldness: f64) {
        let goal = mover.state.instance.goal;
        self.failures += 1;
        if self.failures > RESTART_AFTER
            && !goal.picks_parts()
            && coldness < RETURN_FROM
            && self.aside.is_empty()
        {
            return self.start_afresh(mover);
        }
        let dares = coldness < RETURN_FROM && mover.rng.random_bool(DARING);
        // While warm, the parts stay as they are and go on loosening what holds them.
        let goes_back =
            coldness > RETURN_FROM || (goal.reshapes() && mover.rng.random_bool(DARING));
        if let Some(best) = self.candidate.as_ref().filter(|_| goes_back) {
            mover.state.draft.weights.clear();
            let resolution = mover.state.draft.resolution;
            best.restore(&mut mover.state, resolution);
        } else if goal.picks_parts() {
            return filling::drop_one(mover, dares);
        }
        self.step = (self.step * 0.5).max(between(LEAST_SQUEEZE, coldness));
        if dares && goal.reshapes() {
            room::reshape_at_random(&mut mover.state, &mut mover.rng);
        }
        self.tighten(mover);
    }

    /// How the large parts lie is settled early, and decides much. This gives them another chance.
    fn start_afresh(&mut self, mover: &mut Mover) {
        let (state, rng) = (&mut mover.state, &mut mover.rng);
        let is_loose = |body: &BodyId| {
            state.instance.bodies[*body].linkage.is_none() && rng.random_bool(RESTART_SHARE)
        };
        let mut waiting: Vec<BodyId> =
            state.draft.placed().map(|(body, _)| body).filter(is_loose).collect();
        sort_by_precedence(state.instance, &mut waiting);
        waiting.iter().for_each(|&body| _ = state.take_out(body));
        state.draft.weights.clear();
        room::resize(state, &room::scaled(state, &state.draft.room, 1.0 + RESTART_GROWTH));
        *self = Self {
            earlier: self.best().cloned(),
            waiting,
            step: 0.5 * RESTART_GROWTH,
            growth: FIRST_GROWTH,
            ..Self::placed()
        };
    }

    /// Goes on from a candidate, which may be another chain's, at a resolution that is no coarser.
    pub fn adopt(&mut self, mover: &mut Mover, candidate: &Candidate, resolution: usize) {
        mover.state.draft.weights.clear();
        candidate.restore(&mut mover.state, resolution);
        *self = Self {
            candidate: Some(candidate.clone()),
            step: self.step,
            small: std::mem::take(&mut self.small),
            ..Self::placed()
        };
        if candidate.resolution >= resolution {
            self.tighten(mover);
        }
    }

    fn tighten(&mut self, mover: &mut Mover) {
        (self.stall, self.sweeps) = (Stall::default(), 0);
        let (state, Some(best)) = (&mut mover.state, &self.candidate) else { return };
        let (goal, room) = (state.instance.goal, state.draft.room);
        if goal.reshapes() {
            let share = best.score * (1.0 - self.step) / state.instance.content(&room);
            room::resize(state, &room::scaled(state, &room, share));
        } else if goal.squeezes() {
            room::cut(state, &room::scaled(state, &best.room, 1.0 - self.step), &mut mover.rng);
        } else if goal.picks_parts() {
            self.waiting = filling::next_parts(mover);
        }
    }
}

/// The last goes in first: fixed parts, then those that others may stand on, then the largest.
fn sort_by_precedence(instance: &Instance, bodies: &mut [BodyId]) {
    let precedence = |&body: &BodyId| match instance.is_fixed(body) {
        true => f64::INFINITY,
        false => instance.content(&instance.bodies[body].model.bounds),
    };
    let depth = |&body: &BodyId| {
        instance.bodies[body]
            .mounting
            .filter(|_| !instance.is_fixed(body))
            .map_or(0, |own| own.depth)
    };
    let follows = |body: &BodyId| instance.problem.leader(body.index()) != body.index();
    let rank = |body: &BodyId| (follows(body), depth(body));
    bodies.sort_by(|a, b| rank(b).cmp(&rank(a)).then(precedence(a).total_cmp(&precedence(b))));
}

fn between([hot, cold]: [f64; 2], coldness: f64) -> f64 {
    hot * (cold / hot).powf(coldness)
}
