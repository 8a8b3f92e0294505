//! Packs very many parts by dividing the box into compartments, each a small problem of its own.
//!
//! Time then grows in step with the count, and threads share nothing. Compartments with the same load
//! are packed once, so copies cost no time at all.
//!
//! From 200 parts on, the box may be divided into **compartments** of 16 parts or more, unless the
//! goal is `fill` or alternatives are wanted. The division is the one that an estimate finds
//! lowest: walls waste room, and so do haste and crowds. Each compartment gets its share of each
//! part. Like loads are packed once, and unlike ones on different threads, so time grows at most in
//! step with the count. Parts that are too wide lie underneath. The result's `notes` give the
//! division, and the verdict is on the whole.

mod division;
mod packing;

use std::time::Instant;

use super::Watcher;
use super::anneal::Models;
use super::judged::Judged;
use super::task::Task;
use super::tuning::{FIRST_LOOK, LEAST_TO_DIVIDE, VERDICT_RESERVE};
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Arrangement, Layout, Problem};
use division::{Division, Load};
use packing::Packed;

pub(super) struct Compartments<'a> {
    task: &'a Task<'a>,
    models: &'a Models,
    room: Aabb,
    division: Division,
}

impl<'a> Compartments<'a> {
    /// None if the parts are better packed all at once, or must be.
    pub fn of(task: &'a Task<'a>, models: &'a Models) -> Option<Self> {
        let Task { problem, settings, clock, turns, pool } = *task;
        let is_free = problem.is_bare()
            && !problem.purpose().picks_parts()
            && settings.start.is_none()
            && settings.alternatives < 2;
        (is_free && problem.copies() >= LEAST_TO_DIVIDE).then_some(())?;
        let (mut room, dimensions) = (problem.limits(), problem.dimensions());
        if problem.purpose().reshapes() {
            let longest =
                problem.parts.iter().map(|part| 2.0 * part.solid().radius).fold(0.0, f64::max);
            let side = dimensions.root(division::bulk(problem)).max(longest);
            // Only where the enclosure has height to spare can its floor be narrowed.
            if room.size()[dimensions.up()] > 1.5 * side
                && room.size().as_slice()[..dimensions.up()].iter().all(|own| *own >= side)
            {
                (0..dimensions.up()).for_each(|axis| room.high[axis] = room.low[axis] + side);
            }
        }
        let division = Division::best(
            problem,
            turns,
            &room,
            clock.thread_seconds(pool.current_num_threads()),
        )?;
        Some(Self { task, models, room, division })
    }

    /// With a share of the budget that is left after `moves`, which it adds to. The layout may be illegal
    /// if some load did not fit.
    pub fn pack(&self, share: f64, moves: &mut u64, watcher: &mut Watcher) -> Option<Judged> {
        let Task { problem, clock, .. } = *self.task;
        let mut own = clock.share(share, *moves);
        if let Some(time) = clock.time.filter(|_| problem.purpose().squeezes()) {
            let first = self.problem(0);
            let look = self
                .pack_one(&first, &own.share(FIRST_LOOK, 0), self.task.pool, 0, &mut |_, _| {})
                .0;
            let started = Instant::now();
            self.task.judge(&first, look.layout);
            let verdict = started
                .elapsed()
                .mul_f64(VERDICT_RESERVE * problem.copies() as f64 / first.copies() as f64);
            own = clock.share(share, *moves);
            own.time = own.time.map(|left| left.saturating_sub(verdict.min(time / 2)));
        }
        let packed = self.pack_all(&own, moves, watcher);
        let is_whole = packed.iter().all(|packed| packed.is_legal);
        let poses = self.assembled(&packed.iter().map(Some).collect::<Vec<_>>());
        is_whole.then(|| self.task.judge(problem, Layout::of(problem, &poses, &[])))
    }

    /// What the result is told of them.
    pub fn note(&self) -> String {
        let counts = self.division.counts.map(|count| count as f64);
        let loads = crate::words::counted(self.division.loads.len(), "distinct load");
        format!("{}, with {loads}", self.task.problem.dimensions().size_in_words(counts))
    }

    /// The distinct ones, and last the parts that are too wide, if there are any.
    fn loads(&self) -> impl Iterator<Item = &Load> {
        let Division { loads, wide, .. } = &self.division;
        loads.iter().map(|(load, _)| load).chain(Some(wide).filter(|wide| !wide.is_empty()))
    }

    /// One of the loads, in a box at the origin.
    fn problem(&self, number: usize) -> Problem {
        let (whole, Division { loads, wide, size, .. }) = (self.task.problem, &self.division);
        let (load, mut size) =
            loads.get(number).map_or((wide, self.room.size()), |(load, _)| (load, *size));
        let up = whole.dimensions().up();
        if whole.purpose().squeezes() {
            size[up] = self.room.size()[up];
        }
        whole.part_in(load, size)
    }

    /// Stacks the compartments, the highest first, each on the column that is lowest so far.
    fn assembled(&self, packed: &[Option<&Packed>]) -> Arrangement {
        let (problem, Division { counts, size, loads, .. }) = (self.task.problem, &self.division);
        let (up, mut poses) = (problem.dimensions().up(), vec![None; problem.copies()]);
        let mut next: Vec<usize> = problem
            .parts
            .iter()
            .scan(0, |first, part| Some(std::mem::replace(first, *first + part.count)))
            .collect();
        let mut put = |packed: &Packed, corner: Vec3| {
            for (part, pose) in &packed.poses {
                poses[next[*part]] = Some(pose.nudged(&(self.room.low + corner), &Vec3::zeros()));
                next[*part] += 1;
            }
            corner[up] + packed.height + problem.clearance
        };
        let base =
            packed.get(loads.len()).copied().flatten().map_or(0.0, |wide| put(wide, Vec3::zeros()));
        let mut columns = vec![base; counts[..up].iter().product()];
        let mut tiers: Vec<(&Packed, usize)> = packed
            .iter()
            .zip(loads)
            .filter_map(|(packed, (_, count))| Some(((*packed)?, *count)))
            .collect();
        tiers.sort_by(|a, b| b.0.height.total_cmp(&a.0.height));
        for packed in
            tiers.into_iter().flat_map(|(packed, count)| std::iter::repeat_n(packed, count))
        {
            let column =
                (0..columns.len()).min_by(|&a, &b| columns[a].total_cmp(&columns[b])).unwrap_or(0);
            let place = Vec3::new((column % counts[0]) as f64, (column / counts[0]) as f64, 0.0);
            let mut corner = place.component_mul(&size.add_scalar(problem.clearance));
            corner[up] = columns[column];
            columns[column] = put(packed, corner);
        }
        poses
    }
}
