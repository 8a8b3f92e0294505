//! Packs the distinct loads, side by side on the threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Compartments;
use crate::geometry::Pose;
use crate::problem::{Layout, Problem};
use crate::search::annealing::Annealer;
use crate::search::budget::Clock;
use crate::search::judged::Judged;
use crate::search::stack::stack;
use crate::search::task::Task;
use crate::search::{Progress, Settings, Snapshot, Watcher, plan};
use crate::verify::Verdict;

/// The watcher is told this often.
const TICK: Duration = Duration::from_millis(50);

/// A load in its compartment.
pub(super) struct Packed {
    /// Each with its part's number.
    pub poses: Vec<(usize, Pose)>,
    pub height: f64,
    pub is_legal: bool,
}

impl Packed {
    fn of(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Self {
        let poses = problem
            .bodies()
            .zip(problem.arrangement(layout))
            .filter_map(|((part, _), pose)| Some((part, pose?)));
        Self { poses: poses.collect(), height: verdict.height, is_legal: verdict.is_legal() }
    }
}

impl Compartments<'_> {
    /// A plain stack if the search finds nothing. Also returns the moves.
    pub(super) fn pack_one(
        &self,
        problem: &Problem,
        clock: &Clock,
        pool: &ThreadPool,
        number: usize,
        watcher: &mut Watcher,
    ) -> (Judged, u64) {
        let settings = Settings {
            seed: self.task.settings.seed.wrapping_mul(1 << 20).wrapping_add(number as u64),
            ..self.task.settings.clone()
        };
        let task = Task { problem, settings: &settings, clock, pool, ..*self.task };
        let watcher: &mut Watcher = &mut |progress, snapshot| watcher(progress, snapshot);
        let mut annealer = Annealer::new(&task, self.models, 0, watcher);

        let found =
            (!clock.is_up()).then(|| plan::find_one(&mut annealer, problem, 1.0, None)).flatten();
        let stacked = || task.judge(problem, Layout::of(problem, &stack(problem, task.turns), &[]));
        (found.unwrap_or_else(stacked), annealer.findings.moves)
    }

    /// One for each load.
    pub(super) fn pack_all(
        &self,
        clock: &Clock,
        moves: &mut u64,
        watcher: &mut Watcher,
    ) -> Vec<Packed> {
        let (count, threads) = (self.loads().count(), self.task.pool.current_num_threads());
        let pool = |_| ThreadPoolBuilder::new().num_threads((threads / count).max(1)).build().ok();
        let own_pools: Vec<ThreadPool> = (0..threads.min(count)).map_while(pool).collect();
        let pools =
            if own_pools.is_empty() { vec![self.task.pool] } else { own_pools.iter().collect() };
        let (next, made, (sender, receiver)) =
            (AtomicUsize::new(0), AtomicU64::new(*moves), mpsc::channel());
        let work = |pool: &ThreadPool, sender: mpsc::Sender<(usize, Packed)>| {
            for number in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|number| *number < count)
            {
                let share = if clock.time.is_some() {
                    (count - number).div_ceil(pools.len())
                } else {
                    count
                };
                let (problem, mut told) = (self.problem(number), (0, f64::INFINITY));
                let watcher: &mut Watcher = &mut |progress, _| {
                    made.fetch_add(progress.moves.saturating_sub(told.0), Ordering::Relaxed);
                    told.0 = told.0.max(progress.moves);
                    if let Some((layout, verdict)) =
                        progress.best.filter(|(_, verdict)| verdict.height < told.1)
                    {
                        told.1 = verdict.height;
                        _ = sender.send((number, Packed::of(&problem, layout, verdict)));
                    }
                };
                let (best, moves) = self.pack_one(
                    &problem,
                    &clock.share(1.0 / share as f64, 0),
                    pool,
                    number,
                    watcher,
                );
                made.fetch_add(moves.saturating_sub(told.0), Ordering::Relaxed);
                _ = sender.send((number, Packed::of(&problem, &best.layout, &best.verdict)));
            }
        };
        let mut packed: Vec<Option<Packed>> = (0..count).map(|_| None).collect();
        std::thread::scope(|scope| {
            for (pool, sender) in pools.iter().zip(std::iter::repeat_n(sender, pools.len())) {
                scope.spawn(|| work(pool, sender));
            }
            loop {
                match receiver.recv_timeout(TICK) {
                    Ok((number, newer)) => packed[number] = Some(newer),
                    Err(mpsc::RecvTimeoutError::Timeout) => {}
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                }
                let moves = made.load(Ordering::Relaxed);
                let fraction = self.task.clock.fraction(moves, Duration::ZERO);
                let poses =
                    || self.assembled(&packed.iter().map(Option::as_ref).collect::<Vec<_>>());
                watcher(
                    &Progress {
                        fraction,
                        moves,
                        temperature: 0.0,
                        acceptance: 0.0,
                        resolution: 0,
                        best: None,
                    },
                    &|| Snapshot { poses: poses(), ..self.task.snapshot(moves, None) },
                );
            }
        });
        *moves = made.into_inner();
        packed.into_iter().flatten().collect()
    }
}
