//! For the benchmark of moves.

use std::time::Instant;

use super::moves::{Move, Mover, Shift};
use super::state::Look;
use super::{Candidate, Chain, Instance, Models, Prospect, Round, Style};
use crate::problem::{Layout, Problem, Turns};
use crate::search::budget::Clock;
use crate::search::tuning::{FIRST_RESOLUTION, MELTING_HEAT, SOFT};
use crate::search::{Budget, Schedule, Settings};

/// Moves for each part before anything is timed, and how many moves and evaluations then are.
const WARMING: usize = 100;
const TIMED: usize = 20_000;

/// In seconds, in a hot anneal; with objectives, half-way through a round's melting.
pub struct MoveTimes {
    /// Of the moves as they are chosen, with their share of what happens between sweeps.
    pub any: f64,
    /// Of a shift that is judged and, if it gains, made.
    pub plain: f64,
    /// Of all that one part touches, where it lies, with the gradient: at the first resolution, and at the
    /// one that the search has come to.
    pub evaluations: [f64; 2],
}

/// None if the models cannot be built.
pub fn time_moves(problem: &Problem, seed: u64) -> Option<MoveTimes> {
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(problem, part)).collect();
    let clock =
        Clock::start(problem, &Settings { budget: Budget::Moves(u64::MAX), ..Settings::default() });
    let instance = Instance::new(problem, &turns, &Models::build(problem, &turns, &clock, None)?);
    let warming = 0..WARMING * problem.copies();
    if !instance.has_objectives() {
        let mut chain = Chain::new(&instance, Schedule::default(), seed);
        warming.for_each(|_| chain.advance(0.0));
        return Some(with_plain(time(|_| chain.advance(0.0)), chain.mover()));
    }
    let start = Candidate::from_layout(&instance, &Layout::default());
    let mut round = Round::new(&instance, Schedule::default(), seed, &start, None);
    round.begin(&start, Style { heat: MELTING_HEAT, firmness: SOFT }, u64::MAX, [0.0, 1.0]);
    let half_way = Prospect {
        fraction: 0.5,
        best: None,
        melted: f64::INFINITY,
        has_fallback: false,
        is_last: false,
    };
    warming.for_each(|_| _ = round.advance(half_way));
    Some(with_plain(time(|_| _ = round.advance(half_way)), round.mover()))
}

fn time(step: impl FnMut(usize)) -> f64 {
    let started = Instant::now();
    (0..TIMED).for_each(step);
    started.elapsed().as_secs_f64() / TIMED as f64
}

fn with_plain(any: f64, mover: &mut Mover) -> MoveTimes {
    let placed: Vec<_> = mover.state.draft.placed().collect();
    let evaluations = [FIRST_RESOLUTION, mover.state.draft.resolution].map(|resolution| {
        let look = Look { resolution, limit: f64::INFINITY, wants_gradient: true };
        time(|turn| {
            mover.propose([placed[turn % placed.len()]]);
            std::hint::black_box(mover.state.measure(&mut mover.change, look));
        })
    });
    let plain = time(|turn| _ = Shift(0.06).on_body(mover, placed[turn % placed.len()].0, 0.0));
    MoveTimes { any, plain, evaluations }
}
