//! Layouts for the annealer to begin from, where a better way than annealing is known.

use std::time::Duration;

use super::anneal::{Instance, lattice};
use super::annealing::Annealer;
use super::finish::Finisher;
use super::judged::Judged;
use super::task::{Findings, Task};
use super::tuning::{MOST_PARTS_TO_TILE, TILING_SPARE};
use super::{Method, Progress, Watcher, encoded};
use crate::error::Error;
use crate::geometry::{Pose, Vec3};
use crate::problem::{Goal, Part, Problem, Turns};

/// A packing of the parts' boxes, if they are nearly boxes.
pub(super) fn boxes(
    task: &Task,
    share: f64,
    watcher: &mut Watcher,
) -> Result<Option<Findings>, Error> {
    let watcher: &mut Watcher = &mut |progress, snapshot| {
        watcher(
            &Progress {
                fraction: task.clock.fraction(progress.moves, Duration::ZERO),
                ..progress.clone()
            },
            snapshot,
        )
    };
    let pack = || {
        encoded::run(
            &Task { clock: &task.clock.share(share, 0), ..*task },
            Method::EmptyRectangles,
            watcher,
        )
    };
    Method::begins_with_boxes(task.problem, task.settings).then(pack).transpose()
}

/// The same for a problem with nothing to optimise, if it is found soon.
pub(super) fn first_boxes(task: &Task, problem: &Problem, share: f64) -> Option<Judged> {
    boxes(&Task { problem, ..*task }, share, &mut |_, _| {}).ok()??.found.pop()
}

/// Whether the parts' true shapes could do no better than that packing.
pub(super) fn is_final(problem: &Problem, boxes: &Findings) -> bool {
    let is_full =
        |best: &Judged| !problem.purpose().squeezes() || best.verdict.density > 1.0 - 1e-4;
    boxes.is_unbeatable && boxes.found.first().is_some_and(is_full)
}

/// Pieces that tile the floor exactly are never found by squeezing: no looser layout is like
/// theirs. They are found by annealing in a room that has hardly more than their area.
pub(super) fn tiling(annealer: &mut Annealer, posed: &Problem, share: f64) -> Option<Judged> {
    let Task { settings, turns, .. } = *annealer.task;
    let may_tile = posed.goal == Goal::Height
        && posed.dimensions().is_flat()
        && posed.copies() <= MOST_PARTS_TO_TILE;
    let is_plain = posed.enclosure.barriers.is_empty()
        && !posed.has_placing_rules()
        && posed.demands.is_empty()
        && posed.clearance == 0.0
        && settings.start.is_none();
    let (area, limits) = (
        posed.parts.iter().map(|part| part.solid().volume * part.count as f64).sum::<f64>(),
        posed.limits(),
    );
    let height = area / limits.size().x * (1.0 + TILING_SPARE);
    let is_low = |(part, turns): (&Part, &Turns)| {
        turns.favoured.iter().any(|turn| {
            part.solid().surface.bounds_at(&Pose::new(*turn, Vec3::zeros())).size().y <= height
        })
    };
    if !(may_tile
        && is_plain
        && height < limits.size().y
        && posed.parts.iter().zip(turns).all(is_low))
    {
        return None;
    }
    let mut tight = Problem { goal: Goal::Fit, ..posed.clone() };
    tight.enclosure.bounds.high.y = limits.low.y + height + posed.wall_clearance;
    let tiled = annealer.anneal(&tight, share, None, None);
    annealer.findings.closest = None;
    tiled.map(|tiled| annealer.task.judge(posed, tiled.layout))
}

/// The lowest lattice that can be made legal, where all parts are copies of one.
pub(super) fn lattice(annealer: &mut Annealer, posed: &Problem, share: f64) -> Option<Judged> {
    let Task { settings, turns, clock, pool, .. } = *annealer.task;
    (posed.is_bare()
        && !posed.purpose().reshapes()
        && settings.start.is_none()
        && settings.method.is_none())
    .then_some(())?;
    let instance = Some(Instance::new(posed, turns, annealer.models)).filter(lattice::suits)?;
    let (share, seed) = (clock.share(share, annealer.findings.moves), annealer.seed());
    let (lattices, moves) = pool.install(|| lattice::search(&instance, &share, seed));
    annealer.findings.moves += moves;
    let mut finisher = Finisher { problem: posed, turns, cell: instance.cell, clock, work: 0 };
    lattices
        .iter()
        .take_while(|_| !clock.is_up())
        .find_map(|poses| pool.install(|| finisher.finish_legal(poses, &[])))
}
