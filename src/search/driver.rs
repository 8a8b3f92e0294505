//! From a problem to a solution: the checks before the search, one run or several for
//! alternatives, and the removal test after.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;
use rayon::prelude::*;

use super::anneal::{Models, World};
use super::budget::Clock;
use super::judged::Judged;
use super::run::{Outcome, Run};
use super::stack::stack;
use super::{Alternative, Progress, Settings, Solution, staying};
use crate::problem::routes::Course;
use crate::problem::rules::{Kind, Rule};
use crate::problem::{Goal, Problem, Turns};
use crate::verify::{removal, verify};

const MOST_ALTERNATIVES: usize = 100;
/// The removal test may take this long, and this share of a time budget more.
const REMOVAL_TIME: Duration = Duration::from_millis(200);
const REMOVAL_SHARE: f64 = 0.03;
/// Its limit when moves are counted instead.
const UNTIMED_REMOVAL: Duration = Duration::from_secs(10);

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
    let start = settings
        .start
        .as_ref()
        .map(|layout| pool.install(|| Judged::of_layout(problem, layout.clone())));
    let stay_at = settings.start.as_ref().filter(|_| settings.stay);
    let is_settled = stay_at.is_some()
        && start.as_ref().is_some_and(|start| start.verdict.is_legal())
        && settings.alternatives < 2;
    let models = if impossible.is_none() && !is_settled {
        pool.install(|| Models::build(problem, &clock))
    } else {
        None
    };

    let mut searched =
        stay_at.map_or_else(|| problem.clone(), |start| staying::problem(problem, start));
    let (mut found, mut closest, mut moves) = (Vec::<Judged>::new(), None, 0);
    let mut seeds = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(settings.seed);
    let wanted = settings.alternatives.clamp(1, MOST_ALTERNATIVES);
    for (done, models) in (0..wanted).filter_map(|done| Some((done, models.as_ref()?))) {
        // A run that stops at its first legal layout seldom needs its share.
        let share = clock.share(
            if searched.takes_any_layout() { (wanted - done).min(2) } else { wanted - done },
            moves,
        );
        let world = World::new(&searched, &turns, models);
        let mut run = Run::new(
            &world,
            &turns,
            &share,
            settings,
            (0..pool.current_num_threads()).map(|_| seeds.random()),
        );
        let mut tell = |run: &Run| {
            let progress = run.progress();
            let best = found.first().map(|first| (&first.layout, &first.verdict)).or(progress.best);
            on_progress(&Progress {
                fraction: (done as f64 + progress.fraction) / wanted as f64,
                moves: moves + progress.moves,
                best,
                ..progress
            });
        };
        while pool.install(|| run.epoch()) {
            tell(&run);
        }
        pool.install(|| run.finish_best());
        if let Some(start) = stay_at {
            pool.install(|| {
                run.try_instead(|best, cell| staying::put_back(&searched, best, start, cell))
            });
        }
        tell(&run);
        let Outcome { best, closest: attempt, moves: made } = run.outcome();
        (moves, closest) = (moves + made, closest.or(attempt));
        let Some(best) = best else { continue };
        // Each further run is kept away from the layouts so far.
        let unlike = Rule {
            name: format!("unlike layout {}", found.len() + 1),
            kind: Kind::Unlike(problem.arrangement(&best.layout)),
        };
        let is_as_posed = stay_at.is_none() && found.is_empty();
        found.push(if is_as_posed {
            best
        } else {
            pool.install(|| Judged::of_layout(problem, best.layout))
        });
        searched.rules.all.push(unlike);
    }

    pool.install(|| {
        if stay_at.is_none() {
            found.sort_by(|a, b| a.score(problem).total_cmp(&b.score(problem)));
        }
        // A search that was cut short may have nothing better than its start, or the plain stack.
        let can_improve =
            found.is_empty() || (wanted == 1 && stay_at.is_none() && !problem.takes_any_layout());
        let direct: Vec<Course> = problem.routes.iter().map(Course::direct).collect();
        let wants_stack =
            can_improve && !is_settled && (found.is_empty() || problem.goal != Goal::Fit);
        let stacked = wants_stack.then(|| Judged::of(problem, &stack(problem, &turns), &direct));
        let mut attempt = closest
            .filter(|_| found.is_empty())
            .map(|layout| Judged { verdict: verify(problem, &layout), layout });
        for other in start.into_iter().filter(|_| can_improve).chain(stacked) {
            if other.beats(problem, found.first()) {
                found = vec![other];
            } else {
                attempt = attempt.or(Some(other));
            }
        }
        found.extend(attempt.filter(|_| found.is_empty()));
        let mut ranked =
            found.into_iter().map(|Judged { layout, verdict }| Alternative { layout, verdict });
        let Alternative { layout, verdict } = ranked.next().unwrap_or_else(|| Alternative {
            verdict: verify(problem, &Default::default()),
            layout: Default::default(),
        });
        let allowed = clock.time.map_or(UNTIMED_REMOVAL, |time| {
            REMOVAL_TIME
                + time.mul_f64(REMOVAL_SHARE)
                + time.saturating_sub(clock.elapsed()).min(UNTIMED_REMOVAL)
        });
        let deadline = Instant::now() + if clock.is_cancelled() { REMOVAL_TIME } else { allowed };
        let removal =
            verdict.is_legal().then(|| removal::test(problem, &layout, deadline)).flatten();
        Solution {
            layout,
            impossible: impossible.filter(|_| !verdict.is_legal()),
            verdict,
            moves,
            removal,
            alternatives: ranked.collect(),
        }
    })
}
