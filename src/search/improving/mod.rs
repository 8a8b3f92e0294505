//! Improves the objectives in rounds: each thread anneals, finishes what it gets exactly, and begins
//! again.
//!
//! The threads run side by side for an epoch, then meet. With a move budget an epoch is a fixed
//! amount of work, so nothing depends on the clock and a run repeats.

mod recipe;
mod worker;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::anneal::{Candidate, Instance, Round};
use super::budget::Clock;
use super::finish::Finisher;
use super::judged::Judged;
use super::run::{Outcome, Search, epoch_time};
use super::{Progress, Settings, Snapshot};
use crate::problem::{Layout, Turns};
use recipe::Scores;
use worker::{Shared, Worker};

pub(super) struct Improving<'a> {
    instance: &'a Instance<'a>,
    clock: &'a Clock,
    workers: Vec<Worker<'a>>,
    shared: Shared,
}

impl<'a> Improving<'a> {
    /// There is a thread for each seed. `known` is a legal layout to beat.
    pub fn new(
        instance: &'a Instance<'a>,
        turns: &'a [Turns],
        clock: &'a Clock,
        settings: &Settings,
        [start, known]: [Option<&Layout>; 2],
        seeds: Vec<u64>,
    ) -> Self {
        let can_move = instance.problem.parts.iter().any(|part| part.fixed.is_none());
        let lacks_only_routes =
            can_move && start.is_some() && settings.start.is_none() && known.is_none();
        let (problem, start) = (
            instance.problem,
            Candidate::from_layout(instance, start.unwrap_or(&Layout::default())),
        );
        let worker = |(index, seed): (usize, u64)| {
            let finisher = Finisher { problem, turns, cell: instance.cell, clock, work: 0 };
            Worker::new(
                index,
                instance,
                Round::new(instance, settings.schedule, seed, &start, None),
                finisher,
                !seed,
            )
        };
        let workers: Vec<Worker> = seeds.into_par_iter().enumerate().map(worker).collect();
        let best = known.map(|known| Judged::of_layout(problem, known.clone()));
        let shared = Shared {
            best,
            start,
            scores: Scores::default(),
            keeps_start: settings.start.is_some(),
            lacks_only_routes,
            threads: workers.len(),
        };
        Self { instance, clock, workers, shared }
    }

    fn made(&self) -> u64 {
        self.workers.iter().map(|worker| worker.round.moves).sum()
    }

    fn moves(&self) -> u64 {
        self.made().min(self.clock.moves.unwrap_or(u64::MAX))
    }

    fn meet(&mut self) {
        let (problem, shared) = (self.instance.problem, &mut self.shared);
        for (recipe, judged) in self.workers.iter_mut().filter_map(|worker| worker.found.take()) {
            shared.scores.note(recipe, judged.verdict.score);
            if judged.beats(problem, shared.best.as_ref()) {
                (shared.start, shared.best) =
                    (Candidate::from_layout(self.instance, &judged.layout), Some(judged));
            }
        }
    }
}

impl Search for Improving<'_> {
    fn epoch(&mut self) -> bool {
        let (moves, end) = (self.made(), Instant::now() + epoch_time(self.clock));
        let goes_on: Vec<bool> = self
            .workers
            .par_iter_mut()
            .map(|worker| worker.epoch(&self.shared, moves, end))
            .collect();
        self.meet();
        goes_on.contains(&true)
    }

    fn progress(&self) -> Progress<'_> {
        let ((temperature, acceptance, resolution), moves) =
            (self.workers[0].round.readings(), self.moves());
        let best = self.shared.best.as_ref().map(|best| (&best.layout, &best.verdict));
        Progress {
            fraction: self.clock.fraction(moves, Duration::ZERO),
            moves,
            temperature,
            acceptance,
            resolution,
            best,
        }
    }

    fn snapshot(&self, shared: Snapshot) -> Snapshot {
        self.workers[0].round.snapshot(shared)
    }

    fn outcome(&mut self) -> Outcome {
        let closest = self.workers.iter_mut().find_map(|worker| worker.closest.take());
        Outcome { best: self.shared.best.clone(), closest, moves: self.moves() }
    }
}
