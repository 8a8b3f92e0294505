//! Builds layouts that stand, where parts must rest.
//!
//! No cost tells an annealer how to balance a part. So each is put down on those before it: a height
//! map proposes places for its stable poses, and the triangles say where it lands and whether it stands.
//! Piles improve by taking some parts off and putting them back. Where rules or objectives place parts,
//! an annealed layout is the guide for the first pile.
//!
//! The search puts parts down one by one, on the faces of their hulls that they can stand on. A
//! height map proposes places. The part slides to its neighbours, drops, and tips until it stands,
//! all on the triangles. A few parts at a time are then taken off and put back. With other rules or
//! objectives, an annealed layout guides the first pile, and routes are laid last.

mod dropping;
mod piece;
mod pile;
mod places;
mod relief;
mod site;
mod stacker;
mod stances;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::annealing::Annealer;
use super::judged::Judged;
use super::run::epoch_time;
use super::task::Task;
use super::tuning::{GUIDE_SHARE, MOVES_PER_PLACING, ROUTING_SHARE};
use super::{Settings, Watcher, plan};
use crate::problem::{Layout, Problem, Turns};
use pile::Pile;
use site::Site;
use stacker::Stacker;

/// With a share of the budget that is left. `known` is a layout to beat.
pub(super) fn find_one(
    annealer: &mut Annealer,
    problem: &Problem,
    share: f64,
    known: Option<Judged>,
) -> Option<Judged> {
    let Task { settings, .. } = *annealer.task;
    let known = known.filter(|known| known.verdict.is_legal());
    if known.is_some() && problem.takes_any_layout() {
        return known;
    }
    let start = known.as_ref().map(|known| known.layout.clone()).or_else(|| settings.start.clone());
    let needs_guide =
        start.is_none() && (problem.has_placing_rules() || !problem.objectives.is_empty());
    let guide = needs_guide
        .then(|| {
            annealer.unheard(|quiet| {
                plan::find_one(quiet, &problem.without_rest(), share * GUIDE_SHARE, None)
            })
        })
        .flatten();
    let guide = guide.map(|guide| guide.layout).or(start);
    let found = match problem.routes.is_empty() {
        true => stack(annealer, problem, share, guide.as_ref(), known.as_ref()),
        false => stack(annealer, problem, share * (1.0 - ROUTING_SHARE), guide.as_ref(), None)
            .and_then(|parts| routed(annealer, problem, share, &parts.layout)),
    };
    found.filter(|found| found.beats(problem, known.as_ref())).or(known)
}

/// The best pile that is legal but for routes, which it lacks.
fn stack(
    annealer: &mut Annealer,
    problem: &Problem,
    share: f64,
    guide: Option<&Layout>,
    known: Option<&Judged>,
) -> Option<Judged> {
    let Task { turns, pool, .. } = *annealer.task;
    let (clock, floor) =
        (&annealer.task.clock.share(share, annealer.findings.moves), problem.floor());
    let (guide, unrouted) = (
        guide.map(|guide| problem.arrangement(guide)),
        Problem { routes: Vec::new(), ..problem.clone() },
    );
    let site = &pool.install(|| Site::new(problem, turns, floor.as_ref(), guide.as_deref()));
    let seeds = Vec::from_iter((0..pool.current_num_threads()).map(|_| annealer.seed()));
    let mut stackers: Vec<Stacker> = pool.install(|| {
        seeds
            .into_par_iter()
            .map(|seed| Stacker::new(site, guide.as_deref(), seed, clock))
            .collect()
    });
    let (mut best, mut judged_at) = (None::<(f64, Pile, Judged)>, vec![f64::NAN; stackers.len()]);
    let squeezes = problem.purpose().squeezes();
    loop {
        let mut has_gained = false;
        for (stacker, judged_at) in
            stackers.iter().zip(&mut judged_at).filter(|(own, _)| own.pile.is_whole(site))
        {
            if !squeezes
                && best.as_ref().is_some_and(|(cost, ..)| {
                    stacker.cost >= *cost - 1e-9 || stacker.cost == *judged_at
                })
            {
                continue;
            }
            *judged_at = stacker.cost;
            let judged = pool.install(|| Judged::of(&unrouted, &stacker.pile.poses, &[]));
            if judged.beats(problem, best.as_ref().map(|(.., best)| best).filter(|_| squeezes)) {
                (best, has_gained) = (Some((stacker.cost, stacker.pile.clone(), judged)), true);
            }
        }
        let moves = stackers.iter().map(|stacker| stacker.moves).sum();
        let shown = best
            .as_ref()
            .map(|(.., best)| best)
            .filter(|best| problem.routes.is_empty() && best.beats(problem, known))
            .or(known);
        annealer.tell(
            moves,
            shown,
            &stackers[0].pile.poses,
            squeezes.then_some(stackers[0].pile.room),
        );
        let has_all = |(_, pile, _): &(f64, Pile, Judged)| {
            !squeezes && problem.objectives.is_empty() && pile.missing(site).next().is_none()
        };
        if best.as_ref().is_some_and(has_all)
            || site.pieces.is_empty()
            || clock.is_cancelled()
            || clock.fraction(moves, Duration::ZERO) >= 1.0
        {
            let closest = stackers
                .iter()
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
                .map(|own| Layout::of(problem, &own.pile.poses, &[]));
            annealer.findings.closest =
                closest.filter(|own| best.is_none() && !own.placements.is_empty());
            annealer.findings.moves += moves;
            return best.map(|(.., best)| best);
        }
        let (pile, end) =
            (best.as_ref().map(|(_, pile, _)| pile), Instant::now() + epoch_time(clock));
        let work = |stacker: &mut Stacker| {
            pile.filter(|_| squeezes && (has_gained || stacker.pile.is_whole(site)))
                .into_iter()
                .for_each(|pile| stacker.beat(pile));
            let (until, record) = (
                stacker.moves + 10 * MOVES_PER_PLACING,
                best.as_ref().map_or(f64::INFINITY, |(cost, ..)| *cost),
            );
            loop {
                stacker.step(pile, clock);
                let is_news =
                    stacker.pile.is_whole(site) && (squeezes || stacker.cost < record - 1e-9);
                if is_news
                    || if clock.moves.is_some() {
                        stacker.moves >= until
                    } else {
                        Instant::now() >= end
                    }
                {
                    break;
                }
            }
        };
        pool.install(|| stackers.par_iter_mut().for_each(work));
    }
}

/// Lays the routes among parts that stay where they are.
fn routed(
    annealer: &mut Annealer,
    problem: &Problem,
    share: f64,
    parts: &Layout,
) -> Option<Judged> {
    let pinned = &problem.without_rest().pinned(&problem.arrangement(parts));
    let turns = &Vec::from_iter(pinned.parts.iter().map(|part| Turns::new(pinned, part)));
    let (start, outer) = (pinned.adopted(problem, parts), annealer.task);
    let settings = &Settings { start: Some(start.clone()), ..outer.settings.clone() };
    let (task, models) = (
        Task { problem: pinned, turns, settings, ..*outer },
        outer.pool.install(|| annealer.models.with_those_of(pinned)),
    );
    let watcher: &mut Watcher = &mut |_, _| {};
    let mut router = Annealer::new(&task, &models, annealer.findings.moves, watcher);
    let laid = router.anneal(pinned, share, Some(&start), None);
    annealer.findings.moves = annealer.findings.moves.max(router.findings.moves);
    let adopted = |layout: &Layout| problem.adopted(pinned, layout);
    annealer.findings.closest =
        router.findings.closest.as_ref().map(adopted).or(Some(parts.clone()));
    laid.map(|laid| outer.judge(problem, adopted(&laid.layout)))
}
