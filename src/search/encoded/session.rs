//! What all encoded searches share: the budget, the best packing, its verdict, and progress.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::blocks::{Blocks, Spot};
use super::chain::{Chain, Packing, Scheme};
use crate::problem::Layout;
use crate::search::judged::Judged;
use crate::search::{Findings, Progress, Rng, Snapshot, Task, Watcher};

const EPOCH_TIME: Duration = Duration::from_millis(20);
/// With a budget of moves, an epoch decodes about this many blocks on each thread.
const EPOCH_BLOCKS: usize = 500_000;
/// The clock is read after about this many.
const BLOCKS_PER_LOOK: usize = 2000;
/// The search goes on this many times as long as a verdict took before it asks for another.
const VERDICT_SPACING: u32 = 20;

pub(super) struct Session<'a> {
    pub task: &'a Task<'a>,
    pub blocks: &'a Blocks<'a>,
    watcher: &'a mut Watcher<'a>,
    pub best: Option<Packing>,
    /// The search ends once the best measure is this low.
    pub bound: f64,
    /// The last packing that was judged, with its measure.
    judged: Option<(f64, Judged)>,
    /// Where the search was last.
    latest: Vec<Spot>,
    attempt: Vec<Spot>,
    next_verdict: Instant,
    next_report: Instant,
    verdict_time: Duration,
    pub moves: u64,
    pub rng: Rng,
    pub notes: Vec<(&'static str, String)>,
    /// Whether every code was tried, or ruled out.
    pub is_exhausted: bool,
}

impl<'a> Session<'a> {
    pub fn new(task: &'a Task<'a>, blocks: &'a Blocks<'a>, watcher: &'a mut Watcher<'a>) -> Self {
        Self {
            task,
            blocks,
            watcher,
            best: None,
            bound: blocks.bound(),
            judged: None,
            latest: Vec::new(),
            attempt: Vec::new(),
            next_verdict: Instant::now(),
            next_report: Instant::now(),
            verdict_time: Duration::ZERO,
            moves: 0,
            rng: Rng::seed_from_u64(task.settings.seed),
            notes: Vec::new(),
            is_exhausted: false,
        }
    }

    pub fn record(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.measure)
    }

    pub fn offer(&mut self, packing: Packing) {
        if packing.measure < self.record() {
            self.best = Some(packing);
        }
    }

    /// For a packing that lacks parts. The fullest stands for the search until it has a whole one.
    pub fn offer_attempt(&mut self, spots: Vec<Spot>) {
        if spots.len() > self.attempt.len() {
            self.attempt = spots;
        }
    }

    /// Decodes a code, and keeps it if it is the best.
    pub fn try_code<S: Scheme>(&mut self, scheme: &mut S, code: &S::Code) {
        self.moves += 1;
        if let Some(measure) = scheme.decode(code).1.filter(|measure| *measure < self.record()) {
            self.offer(Packing {
                measure,
                spots: scheme.spots().to_vec(),
                code: scheme.spell(code),
            });
        }
    }

    pub fn is_over(&self) -> bool {
        self.is_exhausted
            || self.is_at_bound()
            || self.task.clock.is_cancelled()
            || self.fraction() >= 1.0
    }

    fn is_at_bound(&self) -> bool {
        self.record() <= self.bound + 1e-9 * self.bound.abs()
    }

    pub fn fraction(&self) -> f64 {
        self.task.clock.fraction(self.moves, self.verdict_time)
    }

    /// About how many codes the budget is worth, at this rate a second.
    pub fn affords(&self, rate: f64) -> f64 {
        let clock = self.task.clock;
        clock
            .moves
            .map_or(clock.time.unwrap_or_default().as_secs_f64() * rate, |moves| moves as f64)
    }

    /// For a search on this thread to call now and then. Returns whether to go on.
    pub fn goes_on_until(&mut self, fraction: f64) -> bool {
        if Instant::now() >= self.next_report {
            let spots = self.best.as_ref().map(|best| best.spots.clone());
            self.tell(spots.unwrap_or_else(|| self.attempt.clone()), Snapshot::default());
        }
        !self.is_over() && self.fraction() < fraction
    }

    /// Runs a chain on each thread for the rest of the budget.
    pub fn anneal<S: Scheme>(&mut self, scheme: &S) {
        let Task { clock, pool, settings, .. } = *self.task;
        let (threads, fraction) = (pool.current_num_threads(), self.fraction());
        let mut chains: Vec<_> = (0..threads)
            .map(|_| Chain::new(scheme.clone(), settings.schedule, self.rng.random(), fraction))
            .collect();
        let (epoch, batch) = (
            EPOCH_BLOCKS.div_ceil(self.blocks.count()) as u64,
            (BLOCKS_PER_LOOK / self.blocks.count()).max(1),
        );
        while !self.is_over() {
            let (before, record, fraction, started) =
                (self.moves, self.record(), self.fraction(), Instant::now());
            let run = |(index, chain): (usize, &mut Chain<S>)| {
                let first = chain.moves;
                chain.hear(record);
                match clock.moves {
                    Some(all) => (before + index as u64..all)
                        .step_by(threads)
                        .take(epoch as usize)
                        .for_each(|made| chain.advance(made as f64 / all as f64)),
                    None => {
                        while started.elapsed() < EPOCH_TIME {
                            (0..batch).for_each(|_| chain.advance(fraction));
                        }
                    }
                }
                chain.moves - first
            };
            self.moves += pool.install(|| chains.par_iter_mut().enumerate().map(run).sum::<u64>());
            chains
                .iter_mut()
                .filter_map(Chain::take_better)
                .for_each(|packing| self.offer(packing));
            let chain = &mut chains[0];
            let snapshot = Snapshot {
                temperature: Some(chain.cooling.temperature()),
                acceptance: Some(chain.acceptance),
                objectives: vec![(
                    "cost of the code".to_owned(),
                    chain.scheme.decode(&chain.code).0,
                )],
                chances: S::MOVES
                    .iter()
                    .zip(chain.hustin.probabilities())
                    .map(|(name, chance)| ((*name).to_owned(), *chance))
                    .collect(),
                ..Snapshot::default()
            };
            self.tell(chain.scheme.spots().to_vec(), snapshot);
        }
    }

    fn judge(&mut self) {
        let (Task { problem, pool, .. }, started) = (*self.task, Instant::now());
        if let Some(best) = self
            .best
            .as_ref()
            .filter(|best| self.judged.as_ref().is_none_or(|(measure, _)| best.measure < *measure))
        {
            let poses = self.blocks.poses(&best.spots);
            self.judged = Some((best.measure, pool.install(|| Judged::of(problem, &poses, &[]))));
            self.verdict_time = started.elapsed();
            self.next_verdict = started + VERDICT_SPACING * self.verdict_time;
        }
    }

    fn tell(&mut self, spots: Vec<Spot>, own: Snapshot) {
        if Instant::now() >= self.next_verdict {
            self.judge();
        }
        (self.latest, self.next_report) = (spots, Instant::now() + EPOCH_TIME);
        let best = self
            .judged
            .as_ref()
            .map(|(_, judged)| (&judged.layout, &judged.verdict))
            .filter(|(_, verdict)| verdict.is_legal());
        let snapshot = || {
            let (Snapshot { seconds, moves, best, .. }, blocks) =
                (self.task.snapshot(self.moves, best), self.blocks);
            let outside = self.latest.iter().filter(|spot| blocks.measure(&spot.high).is_none());
            let mut room = blocks.problem.limits();
            let used = room.low + crate::geometry::Vec3::from(super::blocks::extent(&self.latest));
            let goal = blocks.problem.purpose();
            goal.squeezed_axes(blocks.problem.dimensions())
                .for_each(|axis| room.high[axis] = room.high[axis].min(used[axis]));
            let room = (goal.squeezes() && !self.latest.is_empty()).then_some(room);
            Snapshot {
                seconds,
                moves,
                best,
                room,
                poses: blocks.poses(&self.latest),
                colliding: outside.map(|spot| spot.body).collect(),
                ..own.clone()
            }
        };
        let (temperature, acceptance) =
            (own.temperature.unwrap_or(0.0), own.acceptance.unwrap_or(0.0));
        let progress = Progress {
            fraction: self.task.clock.fraction(self.moves, self.verdict_time),
            moves: self.moves,
            temperature,
            acceptance,
            resolution: 0,
            best,
        };
        (self.watcher)(&progress, &snapshot);
    }

    pub fn findings(mut self) -> Findings {
        self.judge();
        let (problem, latest) =
            (self.task.problem, self.best.as_ref().map(|best| best.spots.clone()));
        let last = if self.attempt.is_empty() { &self.latest } else { &self.attempt };
        self.tell(latest.unwrap_or(last.clone()), Snapshot::default());
        let (flat, is_at_bound) = (problem.dimensions().is_flat(), self.is_at_bound());
        let boxes = if flat { "rectangles" } else { "boxes" };
        if !self.blocks.are_exact() {
            self.notes.push(("shapes", format!("the parts entered by their bounding {boxes}")));
        }
        if (self.is_exhausted || is_at_bound)
            && !self.notes.iter().any(|(name, _)| *name == "search")
            && (!problem.purpose().takes_objectives() || self.best.is_none())
        {
            let claim = if self.best.is_some() { "is better" } else { "fits" };
            self.notes.push((
                "proven",
                format!("no packing of these {boxes}, square to the enclosure, {claim}"),
            ));
        }
        self.notes.extend(self.best.and_then(|best| best.code).map(|code| ("code", code)));
        let (legal, illegal) = self
            .judged
            .map(|(_, judged)| judged)
            .into_iter()
            .partition::<Vec<_>, _>(|judged| judged.verdict.is_legal());
        let attempt = || {
            Some(Layout::of(problem, &self.blocks.poses(&self.latest), &[]))
                .filter(|layout| !layout.placements.is_empty())
        };
        Findings {
            found: legal,
            closest: illegal.into_iter().next().map(|judged| judged.layout).or_else(attempt),
            moves: self.moves,
            notes: self.notes,
            is_unbeatable: is_at_bound,
            ..Findings::default()
        }
    }
}
