//! From a problem to a solution: the checks before the search, the method, and what follows it.

use std::time::{Duration, Instant};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::budget::Clock;
use super::judged::Judged;
use super::stack::stack;
use super::task::{Findings, Task};
use super::tuning::GIVE_UP_AT;
use super::{
    Alternative, Method, Progress, Settings, Snapshot, Solution, Watcher, blame, containers,
    encoded, evolve, plan,
};
use crate::error::Error;
use crate::problem::routes::Course;
use crate::problem::{Drawn, Layout, Problem, Turns};
use crate::verify::{drawn, removal, verify, verify_until};

/// The removal test may take this long, and this share of a time budget more.
const REMOVAL_TIME: Duration = Duration::from_millis(200);
const REMOVAL_SHARE: f64 = 0.03;
/// Its limit when there is time to spare.
const LONGEST_REMOVAL: Duration = Duration::from_secs(10);

/// The faults of an illegal layout are measured for this long, and this share of a time budget more.
const FAULTS_TIME: Duration = Duration::from_millis(300);
const FAULTS_SHARE: f64 = 0.02;

/// Also returns the method that had the last word. With no legal layout to fall back on, the
/// annealer keeps some of the budget to say why it fails, if it does.
fn search(
    task: &Task,
    method: Method,
    has_fallback: bool,
    watcher: &mut Watcher,
) -> Result<(Method, Findings), Error> {
    let findings = match method {
        _ if task.problem.purpose().spreads() => Some(containers::run(task, method, watcher)),
        Method::Anneal if has_fallback => return plan::run(task, watcher),
        Method::Anneal => {
            let (clock, mut has_legal) = (&task.clock.branch(1.0, 0), false);
            let (method, mut findings) =
                plan::run(&Task { clock, ..*task }, &mut |progress, snapshot| {
                    has_legal |= progress.best.is_some();
                    if !has_legal && progress.fraction >= GIVE_UP_AT && clock.time.is_some() {
                        clock.end();
                    }
                    watcher(progress, snapshot);
                })?;
            blame::explain(task, &mut findings);
            return Ok((method, findings));
        }
        Method::Evolve => task.models().map(|models| evolve::run(task, &models, watcher)),
        _ => Some(encoded::run(task, method, watcher)?),
    };
    Ok((method, findings.unwrap_or_default()))
}

/// Faults among what is fixed never hold up the search for the rest. They are judged at the end.
pub(super) fn run(
    problem: &Problem,
    settings: &Settings,
    method: Method,
    clock: &Clock,
    pool: &ThreadPool,
    watcher: &mut Watcher,
) -> Result<Solution, Error> {
    let mut solution = if (0..problem.copies()).any(|body| problem.is_drawn(body)) {
        let is_spoilt =
            problem.drawn == Drawn::Judged && !pool.install(|| drawn::faults(problem)).is_empty();
        let searched = Problem { drawn: Drawn::Ignored, ..problem.clone() };
        let mut solution =
            find(&searched, settings, method, clock, pool, &mut |progress, snapshot| {
                watcher(
                    &Progress { best: progress.best.filter(|_| !is_spoilt), ..progress.clone() },
                    snapshot,
                )
            })?;
        solution.is_attempt |= is_spoilt && solution.verdict.is_legal();
        let others = solution
            .alternatives
            .iter_mut()
            .chain(&mut solution.front)
            .map(|other| (&other.layout, &mut other.verdict));
        for (layout, verdict) in others.chain([(&solution.layout, &mut solution.verdict)]) {
            *verdict = pool.install(|| verify(problem, layout));
        }
        for others in [&mut solution.alternatives, &mut solution.front] {
            others.retain(|other| other.verdict.is_legal());
        }
        solution
    } else {
        find(problem, settings, method, clock, pool, watcher)?
    };
    if solution.verdict.is_legal() {
        let test =
            || removal::test(problem, &solution.layout, Instant::now() + removal_time(clock));
        solution.removal = solution.verdict.removal.clone().or_else(|| pool.install(test));
    }
    Ok(solution)
}

fn find(
    problem: &Problem,
    settings: &Settings,
    method: Method,
    clock: &Clock,
    pool: &ThreadPool,
    watcher: &mut Watcher,
) -> Result<Solution, Error> {
    let turns: Vec<Turns> =
        pool.install(|| problem.parts.par_iter().map(|part| Turns::new(problem, part)).collect());
    let impossible = problem.impossibility(&turns);
    // A search that is bounded by moves reads no clock.
    let time = clock.time.or(impossible.is_some().then_some(Duration::ZERO));
    let judge = |layout: Layout| {
        let deadline = time.map(|time| Instant::now() + FAULTS_TIME + time.mul_f64(FAULTS_SHARE));
        Judged { verdict: pool.install(|| verify_until(problem, &layout, deadline)), layout }
    };
    let start = settings.start.clone().map(judge);
    let is_settled = settings.stay
        && settings.alternatives < 2
        && start.as_ref().is_some_and(|start| start.verdict.is_legal());
    let task = Task { problem, settings, turns: &turns, clock, pool };
    let stacked = || {
        let courses: Vec<Course> = problem.routes.iter().map(Course::direct).collect();
        judge(Layout::of(problem, &stack(problem, &turns), &courses))
    };
    let may_stack = method != Method::Alignment && !is_settled;
    // Where it may well be the first legal layout, it is judged at once.
    let first =
        (may_stack && impossible.is_none() && !problem.purpose().takes_objectives()).then(stacked);
    let legal = first
        .as_ref()
        .filter(|first| first.verdict.is_legal())
        .map(|first| (&first.layout, &first.verdict));
    let watcher: &mut Watcher = &mut |progress, snapshot| {
        let score = |verdict| Judged::score_of(problem, verdict);
        let best =
            progress.best.into_iter().chain(legal).min_by(|a, b| score(a.1).total_cmp(&score(b.1)));
        watcher(&Progress { best, ..progress.clone() }, snapshot)
    };
    if legal.is_some() {
        let begun = Progress {
            fraction: 0.0,
            moves: 0,
            temperature: 0.0,
            acceptance: 0.0,
            resolution: 0,
            best: None,
        };
        watcher(&begun, &|| Snapshot {
            poses: vec![None; problem.copies()],
            ..task.snapshot(0, None)
        });
    }
    let has_fallback =
        legal.is_some() || start.as_ref().is_some_and(|start| start.verdict.is_legal());
    let has_freedom =
        !problem.routes.is_empty() || (0..problem.copies()).any(|body| !problem.is_drawn(body));
    let searched = (impossible.is_none() && !is_settled && has_freedom)
        .then(|| search(&task, method, has_fallback, watcher))
        .transpose()?;
    let (method, Findings { mut found, front, closest, moves, mut notes, remedies, .. }) =
        searched.unwrap_or((method, Findings::default()));

    pool.install(|| {
        // A search that was cut short may have nothing better than its start, or the plain stack.
        let can_improve = found.is_empty()
            || (settings.alternatives < 2
                && !settings.stay
                && front.is_empty()
                && !problem.takes_any_layout());
        let stack = first.or_else(|| (may_stack && found.is_empty()).then(stacked));
        let mut attempt = closest.filter(|_| found.is_empty()).map(judge);
        let has_attempt = attempt.is_some() && moves > 0;
        for other in start.into_iter().chain(stack).filter(|_| can_improve) {
            if other.beats(problem, found.first()) {
                // The method's notes are about its own layout.
                notes.retain(|(name, _)| *name != "code");
                found = vec![other];
            } else {
                attempt = attempt.or(Some(other));
            }
        }
        let mut ranked = found.into_iter();
        let Judged { layout, verdict } = ranked.next().or(attempt).unwrap_or_else(stacked);
        let alternative = |Judged { layout, verdict }| Alternative { layout, verdict };
        let remedies = if verdict.is_legal() { Vec::new() } else { remedies };
        notes.retain(|(name, _)| *name != "remedy" || !verdict.is_legal());
        Ok(Solution {
            is_attempt: has_attempt && !verdict.is_legal(),
            notes,
            remedies,
            layout,
            impossible: impossible.filter(|_| !verdict.is_legal()),
            verdict,
            method,
            moves,
            removal: None,
            alternatives: ranked.map(alternative).collect(),
            front: front.into_iter().map(alternative).collect(),
        })
    })
}

fn removal_time(clock: &Clock) -> Duration {
    match clock.time {
        _ if clock.is_cancelled() => REMOVAL_TIME,
        Some(time) => (time.mul_f64(1.0 + REMOVAL_SHARE).saturating_sub(clock.elapsed())
            + REMOVAL_TIME)
            .min(LONGEST_REMOVAL),
        None => crate::verify::UNHURRIED,
    }
}
