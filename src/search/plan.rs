//! The plan of an annealing run.
//!
//! | phase | what it does | its share of the budget that is left |
//! |---|---|---|
//! | construct | packs box-like parts as boxes; tiles a few flat ones | [`CONSTRUCT`] each |
//! | separate | finds a first legal layout, with the objectives left aside | up to [`SEPARATE`] |
//! | improve | anneals for the goal or the objectives | the rest |
//! | finish | presses the best layout to exact contact | what improving kept back for it |
//!
//! Each alternative has the last three again, in an equal share, and is kept unlike those before it.

use super::annealing::Annealer;
use super::finish::Finisher;
use super::judged::Judged;
use super::task::{Findings, Task};
use super::tuning::{CONSTRUCT, MOST_PRESSINGS, SEPARATE};
use super::{Method, Watcher, construct, staying};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::rules::{Kind, Rule, Unlike};

const MOST_ALTERNATIVES: usize = 100;

/// Also returns the method that had the last word.
pub(super) fn run(task: &Task, watcher: &mut Watcher) -> Result<(Method, Findings), Error> {
    let Task { problem, settings, clock, .. } = *task;
    let boxes = construct::boxes(task, CONSTRUCT, watcher)?;
    let is_done = boxes.as_ref().is_some_and(|boxes| construct::is_final(problem, boxes));
    let Some(models) = (!is_done).then(|| task.models()).flatten() else {
        return Ok(boxes.map_or((Method::Anneal, Findings::default()), |boxes| {
            (Method::EmptyRectangles, boxes)
        }));
    };
    let Findings { found: mut constructed, moves, .. } = boxes.unwrap_or_default();
    let mut annealer = Annealer::new(task, &models, moves, watcher);
    if !constructed.is_empty() {
        annealer
            .findings
            .notes
            .push(("start", "a packing of the parts' boxes by empty-rectangles".to_owned()));
    }

    let stay_at = settings.start.as_ref().filter(|_| settings.stay);
    let mut posed =
        stay_at.map_or_else(|| problem.clone(), |start| staying::problem(problem, start));
    let wanted = settings.alternatives.clamp(1, MOST_ALTERNATIVES);
    for left in (1..=wanted).rev().take_while(|left| *left == wanted || !clock.is_cancelled()) {
        let Some(best) = find_one(&mut annealer, &posed, 1.0 / left as f64, constructed.pop())
        else {
            continue;
        };
        let found = &mut annealer.findings.found;
        let unlike = Kind::limit(Unlike(problem.arrangement(&best.layout)));
        posed
            .rules
            .all
            .push(Rule { name: format!("unlike layout {}", found.len() + 1), kind: unlike });
        found.push(if stay_at.is_none() && found.is_empty() {
            best
        } else {
            task.judge(problem, best.layout)
        });
        if stay_at.is_none() {
            found.sort_by(|a, b| a.score(problem).total_cmp(&b.score(problem)));
        }
    }
    Ok((Method::Anneal, annealer.findings))
}

fn find_one(
    annealer: &mut Annealer,
    problem: &Problem,
    share: f64,
    constructed: Option<Judged>,
) -> Option<Judged> {
    let (task, start) = (annealer.task, annealer.task.settings.start.as_ref());
    if problem.takes_any_layout() {
        // A run that stops at its first legal layout seldom needs its share.
        return annealer.anneal(problem, share.max(SEPARATE), start, None);
    }
    let first = constructed
        .or_else(|| {
            construct::tiling(annealer, problem, CONSTRUCT)
                .map(|tiled| finish(annealer, problem, tiled))
        })
        .or_else(|| separate(annealer, problem, share * SEPARATE));
    let improved = annealer.anneal(
        problem,
        share,
        first.as_ref().map(|first| &first.layout).or(start),
        first.as_ref(),
    );
    let finished = improved
        .map(|best| if task.settings.stay { best } else { finish(annealer, problem, best) });
    finished.filter(|finished| finished.beats(problem, first.as_ref())).or(first)
}

/// Objectives press parts into each other, so a first legal layout is sought without them.
fn separate(annealer: &mut Annealer, problem: &Problem, share: f64) -> Option<Judged> {
    let is_needed = !problem.objectives.is_empty() && annealer.task.settings.start.is_none();
    let plain = is_needed.then(|| Problem { objectives: Vec::new(), ..problem.clone() })?;
    annealer
        .anneal(&plain, share, None, None)
        .map(|first| annealer.task.judge(problem, first.layout))
}

/// One exact finish presses the goal's walls in by about a cell. This repeats it while that pays.
fn finish(annealer: &Annealer, problem: &Problem, mut best: Judged) -> Judged {
    let Task { turns, clock, pool, .. } = *annealer.task;
    let mut finisher = Finisher { problem, turns, cell: annealer.models.cell, clock, work: 0 };
    for _ in (0..MOST_PRESSINGS).take_while(|_| problem.purpose().squeezes() && !clock.is_up()) {
        let pressed = pool.install(|| {
            Some(Judged::of(problem, &finisher.finish(&problem.arrangement(&best.layout))?, &[]))
        });
        match pressed.filter(|pressed| pressed.beats(problem, Some(&best))) {
            Some(pressed) => best = pressed,
            None => break,
        }
    }
    best
}
