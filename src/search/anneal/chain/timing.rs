//! For the benchmark of moves.

use std::time::Instant;

use super::Chain;
use crate::problem::{Problem, Turns};
use crate::search::anneal::moves::{Move, Shift};
use crate::search::anneal::state::Look;
use crate::search::anneal::{Instance, Models};
use crate::search::budget::Clock;
use crate::search::{Budget, Schedule, Settings};

/// Moves for each part before anything is timed, and how many moves and evaluations then are.
const WARMING: usize = 100;
const TIMED: usize = 20_000;

/// In seconds, in a hot anneal.
pub struct MoveTimes {
    /// Of the moves as they are chosen, with their share of what happens between sweeps.
    pub any: f64,
    /// Of a shift that is judged and, if it gains, made.
    pub plain: f64,
    /// Of all that one part touches, where it lies, with the gradient.
    pub evaluation: f64,
}

/// None if the models cannot be built.
pub fn time_moves(problem: &Problem, seed: u64) -> Option<MoveTimes> {
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(problem, part)).collect();
    let clock =
        Clock::start(problem, &Settings { budget: Budget::Moves(u64::MAX), ..Settings::default() });
    let instance = Instance::new(problem, &turns, &Models::build(problem, &turns, &clock, None)?);
    let mut chain = Chain::new(&instance, Schedule::default(), seed);
    (0..WARMING * problem.copies()).for_each(|_| chain.advance(0.0));
    let time = |step: &mut dyn FnMut(usize)| {
        let started = Instant::now();
        (0..TIMED).for_each(step);
        started.elapsed().as_secs_f64() / TIMED as f64
    };
    let any = time(&mut |_| chain.advance(0.0));
    let mover = &mut chain.mover;
    let placed: Vec<_> = mover.state.draft.placed().collect();
    let look = Look {
        resolution: mover.state.draft.resolution,
        limit: f64::INFINITY,
        wants_gradient: true,
    };
    let evaluation = time(&mut |turn| {
        mover.propose([placed[turn % placed.len()]]);
        std::hint::black_box(mover.state.measure(&mut mover.change, look));
    });
    let plain =
        time(&mut |turn| _ = Shift(0.06).on_body(mover, placed[turn % placed.len()].0, 0.0));
    Some(MoveTimes { any, plain, evaluation })
}
