//! The plan of an annealing run.
//!
//! | phase | what it does | its share of the budget that is left |
//! |---|---|---|
//! | construct | packs box-like parts as boxes; tiles a few flat ones | [`CONSTRUCT`] each |
//! | | packs copies of one part as a lattice | [`LATTICE_SHARE`] |
//! | divide | packs very many parts in compartments, in place of all that follows | all; [`SEPARATE`] if any layout will do |
//! | stack | where parts must rest, piles them up, in place of all that follows | all |
//! | separate | finds a first legal layout, with objectives and routes left aside | up to [`SEPARATE`] |
//! | improve | anneals for the goal or the objectives | the rest |
//! | finish | presses the best layout to exact contact | [`FINISH`] with objectives, and else what improving kept back |
//!
//! Each alternative has the last three again, in an equal share, and is kept unlike those before it.

use super::annealing::Annealer;
use super::compartments::Compartments;
use super::finish::Finisher;
use super::judged::Judged;
use super::task::{Findings, Task};
use super::tuning::{CONSTRUCT, FINISH, LATTICE_SHARE, MOST_PRESSINGS, SEPARATE};
use super::{Method, Watcher, construct, stacking, staying};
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

    if let Some(compartments) = Compartments::of(task, &models) {
        constructed = Vec::from_iter(divide(&mut annealer, &compartments, constructed.pop()));
        if !constructed.is_empty() {
            return Ok((Method::Anneal, Findings { found: constructed, ..annealer.findings }));
        }
    }
    let stay_at = settings.start.as_ref().filter(|_| settings.stay);
    let mut posed = stay_at
        .map_or_else(|| problem.clone(), |start| staying::problem(problem, start, Vec::new()));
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
    let findings = annealer.findings;
    Ok((Method::Anneal, Findings { models: Some(models), ..findings }))
}

/// The compartments' layout, unless another way has a better one.
fn divide(
    annealer: &mut Annealer,
    compartments: &Compartments,
    boxes: Option<Judged>,
) -> Option<Judged> {
    let problem = annealer.task.problem;
    let known = construct::lattice(annealer, problem, LATTICE_SHARE)
        .filter(|lattice| lattice.beats(problem, boxes.as_ref()))
        .or(boxes);
    if known.is_some() && problem.takes_any_layout() {
        return known;
    }
    let share = if problem.takes_any_layout() { SEPARATE } else { 1.0 };
    let packed = annealer
        .in_compartments(compartments, share)
        .filter(|packed| packed.beats(problem, known.as_ref()));
    if packed.is_some() {
        annealer.findings.notes = vec![("compartments", compartments.note())];
    }
    packed.or(known)
}

pub(super) fn find_one(
    annealer: &mut Annealer,
    problem: &Problem,
    share: f64,
    constructed: Option<Judged>,
) -> Option<Judged> {
    if problem.asks_rest() {
        return stacking::find_one(annealer, problem, share, constructed);
    }
    let start = annealer.task.settings.start.as_ref();
    let lattice = construct::lattice(annealer, problem, share * LATTICE_SHARE);
    if problem.takes_any_layout() {
        // A run that stops at its first legal layout seldom needs its share.
        return lattice.or_else(|| annealer.anneal(problem, share.max(SEPARATE), start, None));
    }
    let tiled = |annealer: &mut Annealer| {
        construct::tiling(annealer, problem, CONSTRUCT)
            .map(|tiled| finish(annealer, problem, tiled))
    };
    let first = lattice
        .filter(|lattice| lattice.beats(problem, constructed.as_ref()))
        .map(|lattice| finish(annealer, problem, lattice))
        .or(constructed)
        .or_else(|| tiled(annealer))
        .or_else(|| separate(annealer, problem, share * SEPARATE));
    let known = first.as_ref().filter(|first| first.verdict.is_legal());
    let share = share * if problem.objectives.is_empty() { 1.0 } else { 1.0 - FINISH };
    let improved =
        annealer.anneal(problem, share, first.as_ref().map(|first| &first.layout).or(start), known);
    improved
        .map(|best| finish(annealer, problem, best))
        .filter(|finished| finished.beats(problem, known))
        .or(known.cloned())
}

/// A layout of the parts alone. With no routes it is legal, so a run with objectives ends legal
/// wherever one without them does; and where parts fit tightly, it is what they are swapped in.
fn separate(annealer: &mut Annealer, problem: &Problem, share: f64) -> Option<Judged> {
    let is_needed = !problem.objectives.is_empty() && annealer.task.settings.start.is_none();
    let plain = is_needed.then(|| Problem {
        objectives: Vec::new(),
        routes: Vec::new(),
        ..problem.clone()
    })?;
    let boxes = construct::first_boxes(annealer.task, &plain, CONSTRUCT * share);
    let first = boxes.or_else(|| annealer.anneal(&plain, share, None, None));
    annealer.findings.closest.take_if(|_| !problem.routes.is_empty());
    first.map(|first| annealer.task.judge(problem, first.layout))
}

/// One exact finish presses the layout by about a cell. This repeats it while that pays.
fn finish(annealer: &Annealer, problem: &Problem, mut best: Judged) -> Judged {
    let Task { turns, clock, pool, settings, .. } = *annealer.task;
    let mut finisher = Finisher { problem, turns, cell: annealer.models.cell, clock, work: 0 };
    let presses = problem.purpose().squeezes() || !problem.objectives.is_empty();
    for _ in (0..MOST_PRESSINGS).take_while(|_| presses && !clock.is_up()) {
        let (poses, courses) = (problem.arrangement(&best.layout), problem.courses(&best.layout));
        let pressed = pool.install(|| finisher.finish_legal(&poses, &courses));
        match pressed.filter(|pressed| pressed.beats(problem, Some(&best))) {
            Some(pressed) => best = pressed,
            None => break,
        }
    }
    let Some(start) = settings.start.as_ref().filter(|_| settings.stay) else { return best };
    let poses = staying::put_back(problem, &best.layout, start, finisher.cell);
    pool.install(|| finisher.settle_legal(&poses, &problem.courses(&best.layout))).unwrap_or(best)
}
