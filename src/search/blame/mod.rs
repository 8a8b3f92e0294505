//! Why a search failed: small changes to the scene with which it does find a legal layout.
//!
//! Each trial begins from the closest attempt and stops at its first legal layout. A trial that
//! fails shows nothing, so only those that succeed are told of.

mod change;

use rayon::prelude::*;

use super::Settings;
use super::anneal::Models;
use super::annealing::Annealer;
use super::budget::Clock;
use super::judged::Judged;
use super::task::{Findings, Task};
use super::tuning::{
    BISECTIONS, BLAME_MOVES, BLAME_TIME, MOST_REMEDIES, SINGLE_TRIALS, SINGLES_SHARE,
};
use crate::problem::{Layout, Turns};
use change::Change;

/// No part is tried at less than this percentage of its size.
const LEAST_SIZE: u32 = 50;

/// A trial with fewer moves than this is not worth setting up.
const LEAST_MOVES: u64 = 20;

struct Trials<'a> {
    task: &'a Task<'a>,
    models: &'a Models,
    clock: Clock,
    moves: u64,
    closest: Layout,
    /// A trial may come upon a layout that needs no change at all.
    legal: Option<Judged>,
}

/// Adds remedies to findings that have no legal layout; or, with luck, a legal layout.
pub(super) fn explain(task: &Task, findings: &mut Findings) {
    let (Some(models), Some(closest), []) =
        (findings.models.take(), findings.closest.clone(), &findings.found[..])
    else {
        return;
    };
    if task.clock.is_cancelled() {
        return;
    }
    let (problem, verdict) = (task.problem, task.judge(task.problem, closest.clone()).verdict);
    let clock =
        task.clock.share(if task.clock.time.is_some() { BLAME_TIME } else { BLAME_MOVES }, 0);
    let suspects = change::suspects(problem, &closest, &verdict);
    let mut trials = Trials { task, models: &models, clock, moves: 0, closest, legal: None };
    let remedies = trials.remedies(&suspects);
    let sentence = |changes: &Vec<Change>| {
        let said: Vec<String> = changes.iter().map(|change| change.in_words(problem)).collect();
        format!("fits {}", said.join(" and "))
    };
    findings.remedies = remedies.iter().map(sentence).collect();
    if remedies.is_empty() && trials.legal.is_none() {
        findings.notes.push((
            "remedy",
            "none was found in time; a larger budget may find one, or a legal layout".to_owned(),
        ));
    }
    findings.found.extend(trials.legal);
}

impl Trials<'_> {
    fn remedies(&mut self, suspects: &[Change]) -> Vec<Vec<Change>> {
        let mut singles = suspects[..suspects.len().min(SINGLE_TRIALS)].to_vec();
        // The likeliest of each kind has its turn.
        for kind in [
            |own: &&Change| matches!(own, Change::Fewer(..)),
            |own: &&Change| matches!(own, Change::Clearance(_)),
        ] {
            singles.extend(suspects.iter().find(kind).filter(|own| !singles.contains(own)));
        }
        let mut helps = Vec::new();
        for (rank, &change) in singles.iter().enumerate() {
            let share = SINGLES_SHARE / (singles.len() as f64 - SINGLES_SHARE * rank as f64);
            helps.extend(
                (helps.len() < MOST_REMEDIES && self.fits(&[change], share)).then_some(change),
            );
        }
        if helps.is_empty() {
            return self.several(suspects).into_iter().collect();
        }
        let mut remedies = Vec::new();
        for (rank, &change) in helps.iter().enumerate() {
            let share = 1.0 / (helps.len() - rank) as f64;
            match change {
                Change::Clearance(_) => {
                    remedies.push(self.most(Change::Clearance, 0, share).unwrap_or(change))
                }
                Change::Fewer(part, _) => {
                    remedies.extend(self.most(
                        |percent| Change::Size(part, percent),
                        LEAST_SIZE,
                        share,
                    ));
                    remedies.push(change);
                }
                _ => remedies.push(change),
            }
        }
        remedies.into_iter().map(|change| vec![change]).collect()
    }

    /// The change at the greatest percentage that is seen to fit.
    fn most(&mut self, change: impl Fn(u32) -> Change, least: u32, share: f64) -> Option<Change> {
        let ([mut low, mut high], mut best) = ([least, 100], None);
        for step in 0..BISECTIONS {
            // Most misses are narrow ones.
            let middle = if step == 0 { (low + 3 * high) / 4 } else { (low + high) / 2 };
            if middle > low
                && self.fits(&[change(middle)], share / (BISECTIONS as f64 - share * step as f64))
            {
                (low, best) = (middle, Some(change(middle)));
            } else {
                high = middle;
            }
        }
        best
    }

    /// Twice as many changes each time until they are enough, and then as few of those as will do.
    fn several(&mut self, suspects: &[Change]) -> Option<Vec<Change>> {
        let problem = self.task.problem;
        let wanted = |count: usize| -> Vec<Change> {
            let spare = count.div_ceil(suspects.len());
            let deepened = |change: &Change| match *change {
                Change::Fewer(part, _) => {
                    Change::Fewer(part, spare.min(problem.parts[part].least_count()))
                }
                other => other,
            };
            suspects.iter().take(count).map(deepened).collect()
        };
        let most = suspects.len() * problem.parts.iter().map(|part| part.count).max()?;
        let counts = std::iter::successors(Some(2), |count| Some(2 * count))
            .take_while(|count| *count < 2 * most);
        let mut changes = counts.map(wanted).find(|changes| self.fits(changes, 0.25))?;
        for index in (0..changes.len()).rev() {
            let rest = [&changes[..index], &changes[index + 1..]].concat();
            if rest.len() > 1 && self.fits(&rest, 1.0 / (index + 1) as f64) {
                changes = rest;
            }
        }
        Some(changes)
    }

    /// With a share of the budget that is left.
    fn fits(&mut self, changes: &[Change], share: f64) -> bool {
        let (real, clock) = (self.task.problem, &self.clock.branch(share, self.moves));
        let is_wanted = !self.clock.is_up()
            && self.legal.is_none()
            && clock.moves.is_none_or(|moves| moves >= LEAST_MOVES);
        let Some(problem) = &is_wanted.then(|| change::apply(real, changes)).flatten() else {
            return false;
        };
        let mut start = self.closest.clone();
        start.placements.retain(|own| {
            let is_out = |change: &Change| matches!(*change, Change::Fewer(part, _) if real.parts[part].name == own.part && own.copy >= problem.parts[part].least_count());
            !changes.iter().any(is_out)
        });
        let pool = self.task.pool;
        let turns: &Vec<Turns> = &pool
            .install(|| problem.parts.par_iter().map(|part| Turns::new(problem, part)).collect());
        if problem.impossibility(turns).is_some() {
            return false;
        }
        let settings = &Settings {
            seed: self.task.settings.seed ^ self.moves,
            start: Some(start),
            ..Settings::default()
        };
        let (task, models) = (
            Task { problem, settings, turns, clock, pool },
            pool.install(|| self.models.with_those_of(problem)),
        );
        let mut watcher = |progress: &super::Progress, _: &dyn Fn() -> super::Snapshot| {
            if progress.best.is_some() {
                clock.end();
            }
        };
        let mut annealer = Annealer::new(&task, &models, 0, &mut watcher);
        let found = annealer
            .anneal(problem, 1.0, settings.start.as_ref(), None)
            .filter(|found| found.verdict.is_legal());
        self.moves += annealer.findings.moves;
        let Some(found) = found else { return false };
        self.legal =
            Some(self.task.judge(real, found.layout)).filter(|judged| judged.verdict.is_legal());
        true
    }
}
