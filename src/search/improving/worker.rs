//! One thread's rounds, each with its exact finish.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};

use super::recipe::{Recipe, Scores};
use crate::problem::Layout;
use crate::search::Rng;
use crate::search::anneal::{Candidate, Instance, Prospect, Round, Style};
use crate::search::finish::Finisher;
use crate::search::judged::Judged;
use crate::search::run::{EPOCH_WORK, MARGINS};
use crate::search::tuning::{
    FINISH_GAIN, FIRST_ROUND_SHARE, FIRST_ROUND_WORK, MOST_ROUND_SHARE, ROUND_GROWTH,
};

/// The budget kept for a last round to get clear and be finished, in times of what recent ones
/// needed, and as a share of all at most.
const RESERVE: f64 = 1.3;
const MOST_RESERVED: f64 = 0.35;
/// The share of the reserve that outlasts a round that needed less.
const RESERVE_MEMORY: f64 = 0.7;

/// To get clear, a round may go on to twice a budget of moves and this many more.
const GRACE_MOVES: u64 = 300;

/// While routes keep a layout from being legal, so many rounds give up early: weights that have
/// grown for long only churn, and a new round is more likely to succeed.
const HASTY_ROUNDS: usize = 8;

/// What the threads share.
pub(super) struct Shared {
    pub best: Option<Judged>,
    /// What rounds begin from: the best layout, or else the start.
    pub start: Candidate,
    pub scores: Scores,
    /// Whether the first round takes the start as it is.
    pub keeps_start: bool,
    /// Whether the start has its parts legally placed, and lacks only its routes.
    pub lacks_only_routes: bool,
    pub threads: usize,
}

pub(super) struct Worker<'a> {
    pub round: Round<'a>,
    /// What it has found since the threads last met.
    pub found: Option<(Recipe, Judged)>,
    /// The last layout that the exact finish could not make legal.
    pub closest: Option<Layout>,
    index: usize,
    instance: &'a Instance<'a>,
    finisher: Finisher<'a>,
    rng: Rng,
    rounds: usize,
    /// Of its present round: the recipe, and how often its layout has been loosened.
    recipe: Recipe,
    loosened: usize,
    /// What each recipe has melted to.
    melted: Scores,
    /// The share of the budget that its round has needed to get clear and be finished.
    needed: f64,
    reserve: f64,
}

impl<'a> Worker<'a> {
    pub fn new(
        index: usize,
        instance: &'a Instance<'a>,
        round: Round<'a>,
        finisher: Finisher<'a>,
        seed: u64,
    ) -> Self {
        Self {
            round,
            found: None,
            closest: None,
            index,
            instance,
            finisher,
            rng: Rng::seed_from_u64(seed),
            rounds: 0,
            recipe: Recipe::Soft,
            loosened: 0,
            melted: Scores::default(),
            needed: 0.0,
            reserve: 0.0,
        }
    }

    /// All threads had made `moves` before it. Returns whether to go on.
    pub fn epoch(&mut self, shared: &Shared, moves: u64, end: Instant) -> bool {
        let (clock, first_move, first_work) =
            (self.finisher.clock, self.round.moves, self.round.work());
        // Each thread assumes that the others move as fast as it does.
        let made = |round: &Round| moves + (round.moves - first_move) * shared.threads as u64;
        let used = |round: &Round| clock.fraction(made(round), Duration::ZERO);
        let best = shared.best.as_ref().map(|best| best.verdict.score);
        loop {
            let (fraction, is_needed) = (used(&self.round), !self.round.is_at_leisure());
            let is_late = clock.is_cancelled()
                || (clock.is_up() && best.is_some())
                || clock.is_overdue()
                || clock.moves.is_some_and(|all| {
                    made(&self.round) > all.saturating_mul(2).saturating_add(GRACE_MOVES)
                });
            let prospect = Prospect {
                fraction,
                best,
                melted: self.melted.of(self.recipe),
                has_fallback: shared.lacks_only_routes && self.rounds <= HASTY_ROUNDS,
                is_last: fraction >= 1.0 - 0.4 * self.reserve,
            };
            let result = if is_late { self.round.abandon() } else { self.round.advance(prospect) };
            if let Some((candidate, came_near)) = &result {
                self.finish(candidate, *came_near, best);
            }
            if is_needed || result.is_some() {
                self.needed += used(&self.round) - fraction;
            }
            if self.found.is_some() {
                self.reserve =
                    (RESERVE * self.needed).min(MOST_RESERVED).max(RESERVE_MEMORY * self.reserve);
                // The next round begins from what the threads have found.
                return !is_late;
            } else if self.round.is_over() && (is_late || !self.begin(shared, fraction)) {
                return false;
            } else if clock.moves.map_or_else(
                || Instant::now() >= end,
                |_| self.round.work() - first_work >= EPOCH_WORK,
            ) {
                return true;
            }
        }
    }

    /// Returns whether there is time for a round.
    fn begin(&mut self, shared: &Shared, fraction: f64) -> bool {
        let (left, problem) = (1.0 - fraction - self.reserve, self.instance.problem);
        if self.rounds > 0 && left <= 0.0 {
            return false;
        }
        self.melted.note(self.recipe, self.round.melted);
        let number = self.rounds * shared.threads + self.index;
        self.recipe = match Recipe::choose(number, fraction, &shared.scores, &mut self.rng) {
            Recipe::Firm if problem.parts.iter().all(|part| part.fixed.is_some()) => Recipe::Reheat,
            recipe => recipe,
        };
        let mut style = self.recipe.style(&shared.scores);
        if shared.keeps_start && self.rounds == 0 {
            style.heat = 0.0;
        } else if shared.lacks_only_routes
            && shared.best.is_none()
            && self.rounds % 3 == 2 - self.index % 2
        {
            // The objectives have drawn the parts where they cannot stay, so this leaves them where they can.
            style = Style { heat: 0.0, ..Recipe::Firm.style(&shared.scores) };
        }
        // Small scenes gain most from many short rounds, and large ones from a few long ones.
        let size = (problem.copies() + problem.routes.len()) as f64;
        let work = FIRST_ROUND_WORK
            * size
            * ROUND_GROWTH.powf(self.rounds as f64 * self.rng.random::<f64>());
        let share = if self.rounds == 0 { FIRST_ROUND_SHARE } else { left.min(MOST_ROUND_SHARE) };
        self.round.begin(&shared.start, style, work.min(1e15) as u64, [fraction, fraction + share]);
        (self.rounds, self.loosened, self.needed) = (self.rounds + 1, 0, 0.0);
        true
    }

    /// `came_near` says whether the models found the layout clear, or nearly so.
    fn finish(&mut self, candidate: &Candidate, came_near: bool, best: Option<f64>) {
        if best.is_some_and(|best| !came_near || candidate.score > best + FINISH_GAIN * best.abs())
        {
            return;
        }
        let poses = self.instance.in_problem_units(&candidate.poses);
        self.found = self
            .finisher
            .finish_legal(&poses, &candidate.courses)
            .map(|judged| (self.recipe, judged));
        if self.found.is_none() {
            // A layout that was loosened or cut short shows less of what is in the way.
            let closest = Layout::of(self.instance.problem, &poses, &candidate.courses);
            self.closest = self
                .closest
                .take()
                .filter(|_| self.loosened > 0 || self.finisher.clock.is_up())
                .or(Some(closest));
            self.loosened += 1;
            if let Some(margin) =
                MARGINS.get(self.loosened).filter(|_| !self.finisher.clock.is_up())
            {
                self.round.loosen(candidate, *margin);
            }
        }
    }
}
