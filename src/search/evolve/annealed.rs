//! Layouts that the annealer gives the population.

use std::time::Duration;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::problem::{Arrangement, Layout, Problem};
use crate::search::anneal::{Candidate, Chain, Instance, Prospect, Round, Style};
use crate::search::tuning::{
    FOUNDER_MOVES, FOUNDER_SHARE, FOUNDERS, FRONT_FIRMNESS, FRONT_ROUND_WORK, LEAST_EMPHASIS,
    MELTING_HEAT, ROUNDS_AT_ONCE, WARMING_HEAT,
};
use crate::search::{Rng, Schedule, Task};

/// The most of a time budget that one round may melt for.
const MOST_TIME: f64 = 0.04;

/// In a tight scene, chance and separation alone take many generations to their first feasible layout.
pub(super) fn founders(task: &Task, instance: &Instance, rng: &mut Rng) -> Vec<Candidate> {
    let (clock, most) = (task.clock, FOUNDER_MOVES * instance.bodies.len() as u64);
    let founder = |seed: u64| {
        let mut chain = Chain::new(instance, Schedule::default(), seed);
        while chain.best().is_none()
            && chain.moves < most
            && !clock.is_cancelled()
            && clock.fraction(0, Duration::ZERO) < FOUNDER_SHARE
        {
            chain.advance(0.0);
        }
        chain.best().cloned()
    };
    let seeds: Vec<u64> = (0..FOUNDERS).map(|_| rng.random()).collect();
    seeds.into_par_iter().filter_map(founder).collect()
}

/// What each objective's weight is multiplied by. Each layout gets its own, which spreads the front.
pub(super) fn emphasis(problem: &Problem, rng: &mut Rng) -> Vec<f64> {
    problem.objectives.iter().map(|_| LEAST_EMPHASIS.powf(rng.random())).collect()
}

/// Some of the `leaders` after a round of the annealer. Early in the run most are melted, and late
/// in it most are only warmed.
pub(super) fn from_front(
    task: &Task,
    instance: &Instance,
    leaders: &[Arrangement],
    phase: f64,
    rng: &mut Rng,
) -> Vec<Candidate> {
    let plan = |_| {
        let heat = if rng.random::<f64>() > phase { MELTING_HEAT } else { WARMING_HEAT };
        Some((leaders.choose(rng)?, heat, emphasis(task.problem, rng), rng.random()))
    };
    let plans: Vec<(&Arrangement, f64, Vec<f64>, u64)> =
        (0..ROUNDS_AT_ONCE).filter_map(plan).collect();
    let anneal = |(poses, heat, emphasis, seed): (&Arrangement, f64, Vec<f64>, u64)| {
        let start = Candidate::from_layout(
            instance,
            &Layout::of(task.problem, &instance.in_problem_units(poses), &[]),
        );
        let mut round = Round::new(instance, task.settings.schedule, seed, &start, Some(&emphasis));
        // Where that work would take long, the round gets a share of the time.
        let used = || task.clock.fraction(0, Duration::ZERO);
        let (style, work) =
            (Style { heat, firmness: [FRONT_FIRMNESS; 2] }, FRONT_ROUND_WORK * poses.len() as u64);
        round.begin(&start, style, work, [used(), used() + MOST_TIME]);
        while !round.is_over() && !task.clock.is_up() {
            let prospect = Prospect {
                fraction: used(),
                best: Some(f64::INFINITY),
                melted: f64::INFINITY,
                has_fallback: false,
                is_last: false,
            };
            if let Some((candidate, came_near)) = round.advance(prospect) {
                return came_near.then_some(candidate);
            }
        }
        None
    };
    plans.into_par_iter().filter_map(anneal).collect()
}
