//! Runs one anneal after another for a task, and tells its watcher of them.

use std::time::Duration;

use rand::{RngExt, SeedableRng};

use super::anneal::{Instance, Models};
use super::compartments::Compartments;
use super::improving::Improving;
use super::judged::Judged;
use super::run::{Outcome, Run, Search};
use super::task::{Findings, Task};
use super::{Progress, Rng, Snapshot, Watcher};
use crate::geometry::{Aabb, Pose};
use crate::problem::{Layout, Problem};
use crate::verify::Verdict;

pub(super) struct Annealer<'a> {
    pub task: &'a Task<'a>,
    pub models: &'a Models,
    /// So far. The closest attempt is the first anneal's.
    pub findings: Findings,
    watcher: &'a mut Watcher<'a>,
    seeds: Rng,
}

impl<'a> Annealer<'a> {
    /// `codes` were tried before it. They count as moves only where that is the budget.
    pub fn new(
        task: &'a Task<'a>,
        models: &'a Models,
        codes: u64,
        watcher: &'a mut Watcher<'a>,
    ) -> Self {
        let findings =
            Findings { moves: task.clock.moves.map_or(0, |_| codes), ..Findings::default() };
        Self { task, models, findings, watcher, seeds: Rng::seed_from_u64(task.settings.seed) }
    }

    /// With a share of the budget that is left.
    pub fn in_compartments(&mut self, compartments: &Compartments, share: f64) -> Option<Judged> {
        compartments.pack(share, &mut self.findings.moves, self.watcher)
    }

    /// For a search of another kind, which has made so many moves besides and is at these poses.
    pub fn tell(
        &mut self,
        moves: u64,
        best: Option<&Judged>,
        poses: &[Option<Pose>],
        room: Option<Aabb>,
    ) {
        let (moves, best) = (
            self.findings.moves + moves,
            self.findings.found.first().or(best).map(|best| (&best.layout, &best.verdict)),
        );
        let progress = Progress {
            fraction: self.task.clock.fraction(moves, Duration::ZERO),
            moves,
            temperature: 0.0,
            acceptance: 0.0,
            resolution: 0,
            best,
        };
        (self.watcher)(&progress, &|| Snapshot {
            poses: poses.to_vec(),
            room,
            ..self.task.snapshot(moves, best)
        });
    }

    /// For a search of a looser problem. It is watched, but what it finds is not shown as legal.
    pub fn unheard<T>(&mut self, search: impl FnOnce(&mut Annealer) -> T) -> T {
        let (seed, moves) = (self.seed(), self.findings.moves);
        let watcher: &mut Watcher = &mut |progress, snapshot| {
            (self.watcher)(&Progress { best: None, ..progress.clone() }, &|| Snapshot {
                best: None,
                ..snapshot()
            })
        };
        let findings = Findings { moves, ..Findings::default() };
        let mut quiet = Annealer {
            task: self.task,
            models: self.models,
            findings,
            watcher,
            seeds: Rng::seed_from_u64(seed),
        };
        let found = search(&mut quiet);
        self.findings.moves = quiet.findings.moves;
        found
    }

    pub fn seed(&mut self) -> u64 {
        self.seeds.random()
    }

    /// With a share of the budget that is left. `known` is shown as the best layout until the anneal
    /// has a better one.
    pub fn anneal(
        &mut self,
        posed: &Problem,
        share: f64,
        start: Option<&Layout>,
        known: Option<&Judged>,
    ) -> Option<Judged> {
        let (pool, share) = (self.task.pool, self.task.clock.share(share, self.findings.moves));
        let instance = Instance::new(posed, self.task.turns, self.models);
        let (Task { turns, settings, .. }, known_layout) =
            (*self.task, known.map(|known| &known.layout));
        let seeds: Vec<u64> =
            (0..pool.current_num_threads()).map(|_| self.seeds.random()).collect();
        let mut run: Box<dyn Search> = match instance.has_objectives() {
            true => Box::new(pool.install(|| {
                Improving::new(&instance, turns, &share, settings, [start, known_layout], seeds)
            })),
            false => Box::new(Run::new(
                &instance,
                turns,
                &share,
                settings.schedule,
                start,
                seeds.into_iter(),
            )),
        };
        let mut tell = |run: &dyn Search| {
            let progress = run.progress();
            let [found, known] = [self.findings.found.first(), known]
                .map(|best| best.map(|best| (&best.layout, &best.verdict)));
            let moves = self.findings.moves + progress.moves;
            let fraction = self.task.clock.fraction(moves, Duration::ZERO);
            let measure = |verdict: &Verdict| Judged::score_of(posed, verdict);
            // A first layout found without the objectives has no score yet.
            let own = progress.best.filter(|(_, own)| {
                own.objectives.len() >= self.task.problem.objectives.len()
                    && known.is_none_or(|(_, known)| measure(own) <= measure(known))
            });
            let best = found.or(own).or(known);
            let snapshot = || run.snapshot(self.task.snapshot(moves, best));
            (self.watcher)(&Progress { fraction, moves, best, ..progress }, &snapshot);
        };
        while pool.install(|| run.epoch()) {
            tell(&*run);
        }
        let Outcome { best, closest, moves } = pool.install(|| run.outcome());
        tell(&*run);
        self.findings.moves += moves;
        self.findings.closest = self.findings.closest.take().or(closest);
        best
    }
}
