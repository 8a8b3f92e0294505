//! Runs a chain on each thread, finishes their best layouts exactly, and keeps the best legal one.
//!
//! The chains run side by side for an epoch, then meet. With a move budget an epoch is a fixed
//! amount of work, so nothing depends on the clock and a run repeats.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;
use rayon::prelude::*;

use super::anneal::{Chain, Record, World};
use super::budget::Clock;
use super::finish::Finisher;
use super::stack::stack;
use super::tuning::EXCHANGES;
use super::{Progress, Settings, Solution};
use crate::geometry::Pose;
use crate::geometry::model::FINEST;
use crate::problem::{Arrangement, Goal, Layout, Problem, Turns};
use crate::verify::{Verdict, verify};

const EPOCH_TIME: Duration = Duration::from_millis(20);
const EPOCH_WORK: u64 = 1_000_000;
/// The annealer works this many times as long as each exact finish took before the next one.
const FINISH_SPACING: u64 = 12;
/// The same while there is no legal layout yet.
const FIRST_FINISH_SPACING: u64 = 2;
/// If a layout jams in the finish, it is loosened by these margins in turn, in cells.
const MARGINS: [f64; 3] = [0.0, 0.3, 1.0];
/// The time kept for the last finish, in times of the one before.
const RESERVE: f64 = 1.3;

pub(super) fn run(
    problem: &Problem,
    settings: &Settings,
    clock: Clock,
    pool: &ThreadPool,
    on_progress: &mut dyn FnMut(&Progress),
) -> Solution {
    let turns: Vec<Turns> =
        pool.install(|| problem.parts.par_iter().map(|part| Turns::new(problem, part)).collect());
    let impossible = problem.impossibility(&turns);
    let world = if impossible.is_none() {
        pool.install(|| World::build(problem, &turns, &clock))
    } else {
        None
    };
    let (mut best, mut closest, mut moves) = (None, None, 0);
    if let Some(world) = &world {
        let mut seeds = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(settings.seed);
        let mut run = Run {
            world,
            chains: (0..pool.current_num_threads())
                .map(|_| Chain::new(world, settings.schedule, seeds.random()))
                .collect(),
            finisher: Finisher { problem, turns: &turns, cell: world.cell, clock: &clock, work: 0 },
            best: None,
            finished: None,
            next_finish: 0,
            exchanges: 0,
            begun: clock.elapsed(),
            reserve: Duration::ZERO,
        };
        while pool.install(|| run.epoch()) {
            on_progress(&run.progress());
        }
        pool.install(|| run.finish_best());
        on_progress(&run.progress());
        (closest, moves, best) = (run.closest(), run.moves(), run.best);
    }
    let Judged { layout, verdict } = pool.install(|| match best {
        Some(best) if problem.goal == Goal::Fit => best,
        _ => {
            // A search that was cut short may have nothing better than the plain stack.
            let stacked = Judged::of(problem, &stack(problem, &turns));
            match (best, closest) {
                (Some(best), _) if !stacked.beats(problem.goal, Some(&best)) => best,
                (None, Some(closest)) if !stacked.verdict.is_legal() => {
                    Judged::of(problem, &closest)
                }
                _ => stacked,
            }
        }
    });
    Solution { layout, impossible: impossible.filter(|_| !verdict.is_legal()), verdict, moves }
}

struct Judged {
    layout: Layout,
    verdict: Verdict,
}

impl Judged {
    fn of(problem: &Problem, arrangement: &[Option<Pose>]) -> Self {
        let layout = Layout::of(problem, arrangement);
        Self { verdict: verify(problem, &layout), layout }
    }

    fn beats(&self, goal: Goal, other: Option<&Self>) -> bool {
        let score = |verdict: &Verdict| match goal {
            Goal::Fit => (0.0, 0),
            Goal::Height => (verdict.height, 0),
            Goal::Volume => (verdict.extents.iter().product(), 0),
            Goal::Fill => (-verdict.volume, usize::MAX - verdict.placed),
        };
        self.verdict.is_legal()
            && other.is_none_or(|other| score(&self.verdict) < score(&other.verdict))
    }
}

struct Run<'a> {
    world: &'a World<'a>,
    chains: Vec<Chain<'a>>,
    finisher: Finisher<'a>,
    best: Option<Judged>,
    /// The last record that the finish made legal.
    finished: Option<Record>,
    /// The work of the first chain at which the next finish is due.
    next_finish: u64,
    exchanges: u32,
    begun: Duration,
    reserve: Duration,
}

impl Run<'_> {
    fn moves(&self) -> u64 {
        self.chains.iter().map(|chain| chain.moves).sum()
    }

    fn fraction(&self) -> f64 {
        self.finisher.clock.fraction(self.moves(), self.begun, self.reserve)
    }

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

    /// Returns whether to go on.
    fn epoch(&mut self) -> bool {
        let (clock, fraction, started) = (self.finisher.clock, self.fraction(), Instant::now());
        let (moves, threads) = (self.moves(), self.chains.len() as u64);
        self.chains.par_iter_mut().enumerate().for_each(|(index, chain)| {
            let (first_move, first_work) = (chain.moves, chain.work());
            while !chain.is_done() && !clock.is_cancelled() {
                // Each chain assumes that the others move as fast as it does.
                let made = moves + (chain.moves - first_move) * threads + index as u64;
                match clock.moves {
                    Some(all) if made < all && chain.work() - first_work < EPOCH_WORK => {
                        chain.advance(made as f64 / all as f64)
                    }
                    None if started.elapsed() < EPOCH_TIME => chain.advance(fraction),
                    _ => break,
                }
            }
        });
        if clock.is_cancelled() || self.fraction() >= 1.0 {
            return false;
        }
        let is_done = self.chains.iter().any(Chain::is_done);
        if is_done || self.chains[0].work() >= self.next_finish {
            self.finish_best();
        }
        if self.fraction() * EXCHANGES >= f64::from(self.exchanges + 1) {
            self.exchanges += 1;
            self.exchange();
        }
        !self.is_unbeatable()
    }

    fn is_unbeatable(&self) -> bool {
        let (Some(Judged { verdict, .. }), problem) = (&self.best, self.finisher.problem) else {
            return false;
        };
        let is_exact =
            problem.parts.iter().all(|part| part.solid().least_volume == part.solid().volume);
        let is_full = is_exact && verdict.density >= 1.0 - 1e-4;
        match problem.goal {
            Goal::Fit => true,
            Goal::Fill => {
                is_full
                    || verdict.placed
                        == self.world.bodies.iter().filter(|body| body.turns.may_fit).count()
            }
            Goal::Height | Goal::Volume => is_full,
        }
    }

    fn leader(&self) -> Option<(usize, Record)> {
        let records = self
            .chains
            .iter()
            .enumerate()
            .filter_map(|(index, chain)| Some((index, chain.best()?)));
        records
            .reduce(|best, next| if next.1.beats(best.1) { next } else { best })
            .map(|(index, record)| (index, record.clone()))
    }

    /// Chains that have fallen behind start again from the leader's best layout.
    fn exchange(&mut self) {
        let Some((_, leading)) = self.leader() else { return };
        self.chains
            .par_iter_mut()
            .filter(|chain| chain.best().is_none_or(|own| leading.beats(own)))
            .for_each(|chain| chain.adopt(&leading));
    }

    fn finish_best(&mut self) {
        if self.is_unbeatable() {
            return;
        }
        let (started, work) = (Instant::now(), self.finisher.work);
        if let Some((_, record)) = self.leader() {
            if self.finished.as_ref().is_some_and(|finished| !record.beats(finished)) {
                return;
            }
            if MARGINS.iter().any(|&margin| {
                self.refined(&record, margin).is_some_and(|refined| self.finish(&refined))
            }) {
                self.finished = Some(record);
            } else {
                self.chains
                    .iter_mut()
                    .filter(|chain| chain.best().is_some_and(|own| !record.beats(own)))
                    .for_each(Chain::disown_best);
            }
        } else if self.best.is_none() {
            let candidates = self.chains.iter_mut().filter_map(Chain::take_nearly_clear);
            let Some((record, _)) = candidates.min_by(|a, b| a.1.total_cmp(&b.1)) else { return };
            self.finish(&record);
        }
        let spacing = if self.best.is_some() { FINISH_SPACING } else { FIRST_FINISH_SPACING };
        self.next_finish = self.chains[0].work()
            + spacing * (self.finisher.work - work) / self.chains.len() as u64;
        self.reserve = started.elapsed().mul_f64(RESERVE).max(self.reserve.mul_f64(0.8));
    }

    fn refined(&mut self, record: &Record, margin: f64) -> Option<Record> {
        if record.resolution == FINEST && margin == 0.0 {
            return Some(record.clone());
        }
        let (refined, work) =
            self.chains[0].refine(record, margin, || self.finisher.clock.is_overdue());
        self.finisher.work += work * self.chains.len() as u64;
        refined
    }

    /// Returns whether the record became a legal layout.
    fn finish(&mut self, record: &Record) -> bool {
        let problem = self.finisher.problem;
        let Some(finished) = self.finisher.finish(&self.in_problem_units(&record.poses)) else {
            return false;
        };
        let judged = Judged::of(problem, &finished);
        let is_legal = judged.verdict.is_legal();
        if judged.beats(problem.goal, self.best.as_ref()) {
            self.best = Some(judged);
        }
        is_legal
    }

    fn closest(&self) -> Option<Arrangement> {
        let closest =
            self.chains.iter().filter_map(Chain::closest).min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.in_problem_units(&closest.0))
    }

    fn in_problem_units(&self, poses: &[Option<Pose>]) -> Arrangement {
        poses.iter().map(|pose| pose.map(|pose| pose.scaled(self.world.cell))).collect()
    }
}
