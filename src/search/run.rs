//! Runs a chain on each thread, finishes their best layouts exactly, and keeps the best legal one.
//!
//! The chains run side by side for an epoch, then meet. With a move budget an epoch is a fixed
//! amount of work, so nothing depends on the clock and a run repeats.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::anneal::{Candidate, Chain, Instance};
use super::budget::Clock;
use super::finish::Finisher;
use super::judged::Judged;
use super::tuning::{EXCHANGES, PASSING_SWEEPS, REFINING_SWEEPS};
use super::{Progress, Schedule, Snapshot};
use crate::geometry::model::FINEST;
use crate::problem::{Layout, Part, Turns};

const EPOCH_TIME: Duration = Duration::from_millis(20);
/// The first epochs are shorter, so that even a brief run can be watched.
const FIRST_EPOCH_TIME: Duration = Duration::from_millis(2);
pub(super) const EPOCH_WORK: u64 = 1_000_000;
/// The annealer works this many times as long as each exact finish took before the next one.
const FINISH_SPACING: u64 = 12;
/// The same while there is no legal layout yet.
const FIRST_FINISH_SPACING: u64 = 2;
/// Under a squeeze with a time budget, the first waits for this many times what it is expected to take.
const FIRST_FINISH_WAIT: u32 = 4;
/// What one thread is expected to take over a finish, in seconds for each part and each triangle.
const FINISH_SECONDS: [f64; 2] = [1e-3, 1.5e-6];
/// If a layout jams in the finish, it is loosened by these margins in turn, in cells.
pub(super) const MARGINS: [f64; 3] = [0.0, 0.3, 1.0];
/// It is loosened too if the finish made it higher by this share.
const MOST_LOST: f64 = 0.03;
/// The time kept for the last finish, in times of the one before, and as a share of all at most.
const RESERVE: f64 = 2.0;
const MOST_RESERVED: f64 = 0.45;

/// What a run found.
pub(super) struct Outcome {
    pub best: Option<Judged>,
    /// The attempt with the least overlap.
    pub closest: Option<Layout>,
    pub moves: u64,
}

/// A search that runs on the pool's threads an epoch at a time, so that it can be watched.
pub(super) trait Search: Send {
    /// Returns whether to go on.
    fn epoch(&mut self) -> bool;
    fn progress(&self) -> Progress<'_>;
    fn snapshot(&self, shared: Snapshot) -> Snapshot;
    /// After the last epoch.
    fn outcome(&mut self) -> Outcome;
}

pub(super) fn epoch_time(clock: &Clock) -> Duration {
    (clock.elapsed() / 20).clamp(FIRST_EPOCH_TIME, EPOCH_TIME)
}

pub(super) struct Run<'a> {
    instance: &'a Instance<'a>,
    chains: Vec<Chain<'a>>,
    finisher: Finisher<'a>,
    best: Option<Judged>,
    /// The last candidate that the finish made legal.
    finished: Option<Candidate>,
    /// The work of the first chain at which the next finish is due; with a time budget, the time.
    next_finish: (u64, Duration),
    /// For refining a candidate in passing. They double whenever they were too few.
    passing_sweeps: u64,
    exchanges: u32,
    reserve: Duration,
}

impl<'a> Run<'a> {
    /// There is a chain for each seed.
    pub fn new(
        instance: &'a Instance<'a>,
        turns: &'a [Turns],
        clock: &'a Clock,
        schedule: Schedule,
        start: Option<&Layout>,
        seeds: impl Iterator<Item = u64>,
    ) -> Self {
        let mut chains: Vec<Chain> =
            seeds.map(|seed| Chain::new(instance, schedule, seed)).collect();
        if let Some(start) = start.map(|layout| Candidate::from_layout(instance, layout)) {
            chains.iter_mut().for_each(|chain| chain.start_from(&start));
        }
        let finisher =
            Finisher { problem: instance.problem, turns, cell: instance.cell, clock, work: 0 };
        // The first layouts of a squeeze are soon beaten, and not worth a finish.
        let seconds = |part: &Part| {
            part.count as f64
                * (FINISH_SECONDS[0]
                    + FINISH_SECONDS[1] * part.solid().surface.mesh.faces.len() as f64)
        };
        let seconds: f64 = instance
            .problem
            .parts
            .iter()
            .filter(|part| instance.goal.squeezes() && part.fixed.is_none())
            .map(seconds)
            .sum();
        let expected = Duration::from_secs_f64(seconds / chains.len() as f64);
        Self {
            instance,
            chains,
            finisher,
            best: None,
            finished: None,
            next_finish: (0, expected * FIRST_FINISH_WAIT),
            passing_sweeps: PASSING_SWEEPS,
            exchanges: 0,
            reserve: expected,
        }
    }

    fn moves(&self) -> u64 {
        self.chains.iter().map(|chain| chain.moves).sum()
    }

    fn fraction(&self) -> f64 {
        let clock = self.finisher.clock;
        clock.fraction(
            self.moves(),
            self.reserve.min(clock.time.unwrap_or_default().mul_f64(MOST_RESERVED)),
        )
    }

    fn is_finish_due(&self) -> bool {
        match self.finisher.clock.time {
            Some(_) => self.finisher.clock.elapsed() >= self.next_finish.1,
            None => self.chains[0].work() >= self.next_finish.0,
        }
    }

    fn is_unbeatable(&self) -> bool {
        let (Some(Judged { verdict, .. }), problem) = (&self.best, self.finisher.problem) else {
            return false;
        };
        let is_exact =
            problem.parts.iter().all(|part| part.solid().least_volume == part.solid().volume);
        let is_full = is_exact && !problem.has_worths() && verdict.density >= 1.0 - 1e-4;
        let has_all =
            verdict.placed == self.instance.bodies.iter().filter(|body| body.is_wanted).count();
        match problem.purpose() {
            goal if goal.takes_objectives() => problem.takes_any_layout(),
            goal => is_full || (goal.picks_parts() && has_all),
        }
    }

    fn leader(&self) -> Option<(usize, Candidate)> {
        let candidates = self
            .chains
            .iter()
            .enumerate()
            .filter_map(|(index, chain)| Some((index, chain.best()?)));
        candidates
            .reduce(|best, next| if next.1.beats(best.1) { next } else { best })
            .map(|(index, candidate)| (index, candidate.clone()))
    }

    /// Chains that have fallen behind start again from the leader's best layout.
    fn exchange(&mut self) {
        let Some((_, leading)) = self.leader() else { return };
        self.chains
            .par_iter_mut()
            .filter(|chain| chain.best().is_none_or(|own| leading.beats(own)))
            .for_each(|chain| chain.adopt(&leading));
    }

    /// With `may_wait`, a candidate that is slow to refine is left for the chains to work on.
    fn finish_in_turn(&mut self, may_wait: bool) {
        if self.is_unbeatable() {
            return;
        }
        let (work, started) = (self.finisher.work, Instant::now());
        if let Some((_, candidate)) = self.leader() {
            if self.finished.as_ref().is_some_and(|finished| !candidate.beats(finished)) {
                return;
            }
            self.finish_or_disown(candidate, may_wait);
        } else if self.best.is_none() {
            let candidates = self.chains.iter_mut().filter_map(Chain::take_nearly_clear);
            let Some((candidate, _)) = candidates.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                return;
            };
            self.finish(&candidate);
        }
        let spacing = if self.best.is_some() { FINISH_SPACING } else { FIRST_FINISH_SPACING };
        self.next_finish = (
            self.chains[0].work()
                + spacing * (self.finisher.work - work) / self.chains.len() as u64,
            self.finisher.clock.elapsed() + started.elapsed() * spacing as u32,
        );
    }

    fn finish_or_disown(&mut self, candidate: Candidate, may_wait: bool) {
        let sweeps = if may_wait { self.passing_sweeps } else { REFINING_SWEEPS };
        for margin in MARGINS {
            match self.refined(&candidate, margin, sweeps) {
                Some(refined) if self.finish(&refined) => return self.finished = Some(candidate),
                None if sweeps < REFINING_SWEEPS => {
                    return self.passing_sweeps = (2 * sweeps).min(REFINING_SWEEPS);
                }
                _ => {}
            }
        }
        self.chains
            .iter_mut()
            .filter(|chain| chain.best().is_some_and(|own| !candidate.beats(own)))
            .for_each(Chain::disown_best);
    }

    fn refined(&mut self, candidate: &Candidate, margin: f64, sweeps: u64) -> Option<Candidate> {
        if candidate.resolution == FINEST && margin == 0.0 {
            return Some(candidate.clone());
        }
        let (refined, work) =
            self.chains[0].refine(candidate, margin, sweeps, || self.finisher.clock.is_overdue());
        self.finisher.work += work * self.chains.len() as u64;
        refined
    }

    /// Returns whether the candidate became a legal layout that is about as good.
    fn finish(&mut self, candidate: &Candidate) -> bool {
        let (started, poses) = (Instant::now(), self.instance.in_problem_units(&candidate.poses));
        let judged = self.finisher.finish_legal(&poses, &[]);
        self.reserve = started.elapsed().mul_f64(RESERVE).max(self.reserve.mul_f64(0.8));
        let Instance { problem, cell, goal, .. } = *self.instance;
        let is_kept = |judged: &Judged| {
            let (up, room) = (problem.dimensions().up(), candidate.room.scaled(cell));
            !goal.squeezes()
                || judged.verdict.height <= room.high[up] + (MOST_LOST * room.size()[up]).max(cell)
                || goal.reshapes()
        };
        let is_legal = judged.as_ref().is_some_and(is_kept);

        self.best = judged
            .filter(|judged| judged.beats(self.instance.problem, self.best.as_ref()))
            .or(self.best.take());
        is_legal
    }
}

impl Search for Run<'_> {
    fn progress(&self) -> Progress<'_> {
        let chain = &self.chains[0];
        Progress {
            fraction: self.fraction(),
            moves: self.moves(),
            temperature: chain.temperature(),
            acceptance: chain.acceptance,
            resolution: chain.resolution(),
            best: self.best.as_ref().map(|best| (&best.layout, &best.verdict)),
        }
    }

    fn snapshot(&self, shared: Snapshot) -> Snapshot {
        self.chains[0].snapshot(shared)
    }

    fn epoch(&mut self) -> bool {
        let (clock, fraction, started) = (self.finisher.clock, self.fraction(), Instant::now());
        let (moves, threads) = (self.moves(), self.chains.len() as u64);
        let time = epoch_time(clock);
        self.chains.par_iter_mut().enumerate().for_each(|(index, chain)| {
            let (first_move, first_work) = (chain.moves, chain.work());
            while !chain.is_done() && !clock.is_cancelled() {
                // Each chain assumes that the others move as fast as it does.
                let made = moves + (chain.moves - first_move) * threads + index as u64;
                match clock.moves {
                    Some(all) if made < all && chain.work() - first_work < EPOCH_WORK => {
                        chain.advance(made as f64 / all as f64)
                    }
                    None if started.elapsed() < time => chain.advance(fraction),
                    _ => break,
                }
            }
        });
        if clock.is_cancelled() || self.fraction() >= 1.0 {
            return false;
        }
        let is_done = self.chains.iter().any(Chain::is_done);
        if is_done || self.is_finish_due() {
            self.finish_in_turn(!is_done && self.best.is_some());
        }
        if self.fraction() * EXCHANGES >= f64::from(self.exchanges + 1) {
            self.exchanges += 1;
            self.exchange();
        }
        let goes_on = !self.is_unbeatable();
        // A chain that thinks it is done makes no moves, so it must not be left so.
        self.chains
            .iter_mut()
            .filter(|chain| goes_on && chain.is_done())
            .for_each(Chain::disown_best);
        goes_on
    }

    fn outcome(&mut self) -> Outcome {
        self.finish_in_turn(false);
        let closest =
            self.chains.iter().filter_map(Chain::closest).min_by(|a, b| a.1.total_cmp(&b.1));
        let closest = closest.map(|(candidate, _)| {
            Layout::of(
                self.instance.problem,
                &self.instance.in_problem_units(&candidate.poses),
                &candidate.courses,
            )
        });
        Outcome { closest, moves: self.moves(), best: self.best.clone() }
    }
}
