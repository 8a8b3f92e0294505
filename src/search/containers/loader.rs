//! Finds the load of one container, and keeps the best layout of all of them.

use std::time::Duration;

use rand::{RngExt, SeedableRng};

use crate::geometry::Pose;
use crate::problem::{Arrangement, Demand, Goal, Layout, Placement, Problem};
use crate::search::anneal::Models;
use crate::search::annealing::Annealer;
use crate::search::judged::Judged;
use crate::search::stack::stack;
use crate::search::task::{Findings, Task};
use crate::search::tuning::CONSTRUCT;
use crate::search::{
    Method, Progress, Rng, Settings, Snapshot, Watcher, construct, encoded, plan, staying,
};

#[derive(Clone)]
pub(super) struct Load {
    /// By body, in order.
    pub poses: Vec<(usize, Pose)>,
    pub volume: f64,
}

impl Load {
    pub fn new(problem: &Problem, mut poses: Vec<(usize, Pose)>) -> Self {
        poses.sort_by_key(|(body, _)| *body);
        Self { volume: poses.iter().map(|(body, _)| problem.part_of(*body).bulk()).sum(), poses }
    }

    pub fn bodies(&self) -> impl Iterator<Item = usize> {
        self.poses.iter().map(|(body, _)| *body)
    }

    pub fn has(&self, body: usize) -> bool {
        self.poses.binary_search_by_key(&body, |(body, _)| *body).is_ok()
    }

    /// The same of other copies, if there are enough among these, which are in order.
    pub fn repeated(&self, problem: &Problem, left: &[usize]) -> Option<Self> {
        let (mut left, part) = (left.iter(), |body: usize| problem.body_parts[body].0);
        let poses = self
            .poses
            .iter()
            .map(|&(body, pose)| Some((*left.find(|&&other| part(other) == part(body))?, pose)));
        Some(Self::new(problem, poses.collect::<Option<_>>()?))
    }

    fn arrangement(&self, problem: &Problem) -> Arrangement {
        let mut poses = vec![None; problem.copies()];
        self.poses.iter().for_each(|&(body, pose)| poses[body] = Some(pose));
        poses
    }

    /// The problem of placing just its parts.
    fn alone(&self, problem: &Problem, goal: Goal) -> Problem {
        problem.one_container(
            goal,
            (0..problem.copies())
                .map(|body| if self.has(body) { Demand::Required } else { Demand::Barred })
                .collect(),
        )
    }
}

pub(super) struct Loader<'a> {
    pub task: &'a Task<'a>,
    pub method: Method,
    pub rng: Rng,
    /// What a watcher sees beside the container that is being loaded.
    pub shown: Vec<Load>,
    models: Option<Models>,
    watcher: &'a mut Watcher<'a>,
    best: Option<Judged>,
    moves: u64,
}

impl<'a> Loader<'a> {
    pub fn new(task: &'a Task<'a>, method: Method, watcher: &'a mut Watcher<'a>) -> Self {
        let needs_models = method == Method::Anneal || task.settings.start.is_some();
        let (models, rng) =
            (needs_models.then(|| task.models()).flatten(), Rng::seed_from_u64(task.settings.seed));
        Self { task, method, rng, shown: Vec::new(), models, watcher, best: None, moves: 0 }
    }

    pub fn fraction(&self) -> f64 {
        self.task.clock.fraction(self.moves, Duration::ZERO)
    }

    /// The best that is found for a problem of one container, with this share of the whole budget.
    pub fn load(&mut self, posed: &Problem, start: Option<&Load>, effort: f64) -> Option<Load> {
        self.load_by(self.method, posed, start, effort)
    }

    fn load_by(
        &mut self,
        method: Method,
        posed: &Problem,
        start: Option<&Load>,
        effort: f64,
    ) -> Option<Load> {
        let (whole, before, plan) = (*self.task, self.moves, self.task.problem.floor_plan());
        let clock = &whole.clock.share((effort / (1.0 - self.fraction())).clamp(0.0, 1.0), before);
        let start = start
            .filter(|start| start.volume > 0.0)
            .map(|start| whole.judge(posed, Layout::of(posed, &start.arrangement(posed), &[])));
        let fresh = Settings {
            seed: self.rng.random(),
            start: None,
            stay: false,
            method: whole.settings.method.filter(|own| *own == method),
            ..whole.settings.clone()
        };
        let settings =
            &Settings { start: start.as_ref().map(|start| start.layout.clone()), ..fresh.clone() };
        let (task, best) = (
            Task { problem: posed, settings, clock, ..whole },
            self.best.as_ref().map(|best| (&best.layout, &best.verdict)),
        );
        let watcher: &mut Watcher = &mut |progress, snapshot| {
            let moves = before + progress.moves;
            let beside = || {
                let (mut own, Snapshot { seconds, best, .. }) =
                    (snapshot(), whole.snapshot(moves, best));
                own.poses
                    .iter_mut()
                    .flatten()
                    .for_each(|pose| pose.translation += plan(self.shown.len()));
                for (number, load) in self.shown.iter().enumerate() {
                    load.poses.iter().for_each(|&(body, pose)| {
                        own.poses[body] = Some(Pose::at(plan(number)).after(&pose))
                    });
                }
                Snapshot {
                    seconds,
                    moves,
                    best,
                    room: None,
                    further_containers: self.shown.len(),
                    ..own
                }
            };
            (self.watcher)(
                &Progress {
                    fraction: whole.clock.fraction(moves, Duration::ZERO),
                    moves,
                    best,
                    ..progress.clone()
                },
                &beside,
            );
        };
        let boxes = |share: f64, watcher: &mut Watcher| {
            let task = Task { settings: &fresh, clock: &clock.share(share, 0), ..task };
            let suits = Method::EmptyRectangles.obstacle(posed, &fresh).is_none();
            suits
                .then(|| encoded::run(&task, Method::EmptyRectangles, watcher).ok())
                .flatten()
                .unwrap_or_default()
        };
        let (mut found, mut moves) = (Vec::from_iter(start.clone()), 1);
        let mut take = |findings: Findings| {
            moves += findings.moves;
            found.extend(findings.found);
        };
        match self.models.as_ref().filter(|_| method == Method::Anneal && !whole.clock.is_up()) {
            Some(models) => {
                let mut first =
                    construct::boxes(&task, CONSTRUCT, watcher).ok().flatten().unwrap_or_default();
                let watcher: &mut Watcher = &mut |progress, snapshot| watcher(progress, snapshot);
                let mut annealer = Annealer::new(&task, models, first.moves, watcher);
                let annealed = plan::find_one(
                    &mut annealer,
                    posed,
                    1.0,
                    first.found.pop().or(start.filter(|start| start.verdict.is_legal())),
                );
                take(Findings { found: Vec::from_iter(annealed), ..annealer.findings });
                // With little time for each of many containers, the parts' boxes may do better.
                take(boxes(0.0, &mut |_, _| {}));
            }
            None => take(boxes(1.0, watcher)),
        }
        self.moves += moves;
        found.retain(|own| own.verdict.is_legal());
        let stacked = || {
            Some(whole.judge(posed, Layout::of(posed, &stack(posed, whole.turns), &[])))
                .filter(|own| own.verdict.is_legal())
        };
        let best = found
            .into_iter()
            .min_by(|a, b| a.score(posed).total_cmp(&b.score(posed)))
            .or_else(stacked)?;
        Some(Load::new(
            posed,
            (0..)
                .zip(posed.arrangement(&best.layout))
                .filter_map(|(body, pose)| Some((body, pose?)))
                .collect(),
        ))
    }

    /// The load itself if it is legal, or else one that is much like it.
    pub fn mended(&mut self, load: Load, effort: f64) -> Option<Load> {
        let posed = load.alone(self.task.problem, Goal::Fit);
        let layout = Layout::of(&posed, &load.arrangement(&posed), &[]);
        if self.task.judge(&posed, layout.clone()).verdict.is_legal() {
            return Some(load);
        }
        self.load_by(
            Method::Anneal,
            &staying::problem(&posed, &layout, Vec::new()),
            Some(&load),
            effort,
        )
    }

    /// As low as the rest of the budget gets it.
    pub fn pressed(&mut self, load: Load) -> Load {
        let posed = load.alone(self.task.problem, Goal::Height);
        (!self.task.clock.is_up())
            .then(|| self.load(&posed, Some(&load), 1.0))
            .flatten()
            .unwrap_or(load)
    }

    fn layout(&self, loads: &[Load]) -> Layout {
        let problem = &self
            .task
            .problem
            .one_container(Goal::Fill, vec![Demand::Optional; self.task.problem.copies()]);
        let placements = |(number, load): (usize, &Load)| {
            Layout::of(problem, &load.arrangement(problem), &[])
                .placements
                .into_iter()
                .map(move |own: Placement| own.in_container(number))
        };
        Layout::new(loads.iter().enumerate().flat_map(placements).collect())
    }

    /// Sorts the loads, the fullest first, and keeps them if they are legal together. Returns whether they are.
    pub fn offer(&mut self, loads: &mut [Load]) -> bool {
        if !self.task.settings.stay {
            loads.sort_by(|a, b| b.volume.total_cmp(&a.volume));
        }
        let judged = Some(self.task.judge(self.task.problem, self.layout(loads)))
            .filter(|judged| judged.verdict.is_legal());
        judged.map(|judged| self.best = Some(judged)).is_some()
    }

    pub fn findings(self, loads: &[Load]) -> Findings {
        let (problem, closest) = (
            self.task.problem,
            Some(self.layout(loads)).filter(|layout| !layout.placements.is_empty()),
        );
        let best = self.best.as_ref().map(|best| (&best.layout, &best.verdict));
        let last = || Snapshot {
            poses: problem.side_by_side(&closest.clone().unwrap_or_default()),
            further_containers: loads.len().saturating_sub(1),
            ..self.task.snapshot(self.moves, best)
        };
        let fraction = self.task.clock.fraction(self.moves, Duration::ZERO);
        (self.watcher)(
            &Progress {
                fraction,
                moves: self.moves,
                temperature: 0.0,
                acceptance: 0.0,
                resolution: 0,
                best,
            },
            &last,
        );
        Findings {
            found: Vec::from_iter(self.best),
            closest,
            moves: self.moves,
            ..Findings::default()
        }
    }
}
