//! Settling and improving.

use std::sync::{Arc, Mutex};

use super::Workbench;
use super::jobs::News;
use crate::problem::Layout;
use crate::report::picture::Shot;
use crate::search::{Cancel, Editor, Progress, Request, Snapshot};
use crate::verify::Violation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// A legal layout, with the least movement.
    Settle,
    /// A better one, until it is stopped.
    Improve,
}

pub(super) struct Search {
    aim: Aim,
    cancel: Cancel,
    /// The search's latest state, until it is taken.
    offered: Arc<Mutex<Option<Snapshot>>>,
    shown: Option<Snapshot>,
}

impl Drop for Search {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

impl Workbench {
    /// With the goal's measure of its best legal layout so far.
    pub fn searching(&self) -> Option<(Aim, Option<f64>)> {
        let search = self.jobs.search.as_ref()?;
        Some((search.aim, search.shown.as_ref().and_then(|shown| shown.best)))
    }

    pub fn search(&mut self, aim: Aim) {
        let is_legal = self.verdict.as_ref().is_some_and(|verdict| verdict.is_legal());
        if self.is_busy() {
            return;
        }
        if is_legal && aim == Aim::Improve && self.scene.problem.takes_any_layout() {
            return self.tell(
                "The scene has no objective, so any legal layout is as good as another.",
                false,
            );
        } else if is_legal && aim == Aim::Settle && self.history.present().moved.is_empty() {
            return self.tell("The layout is legal as it is.", false);
        }
        let (scene, held, editor) =
            (Arc::clone(&self.scene), Arc::clone(&self.held), Arc::clone(&self.jobs.editor));
        let (problem, moved) = (&scene.problem, &self.history.present().moved);
        let leaders = Vec::from_iter(
            (0..problem.copies())
                .filter(|&body| moved.contains(&problem.label(body)))
                .map(|body| problem.leader(body)),
        );
        let reluctant = Vec::from_iter(
            (0..problem.copies()).filter(|&body| leaders.contains(&problem.leader(body))),
        );
        let mut start = held.adopted(problem, self.layout());
        // The routes of what was moved have only been stretched, and are laid anew.
        let stretched = problem.routes.iter().filter(|spec| {
            aim == Aim::Settle && spec.bodies().any(|body| reluctant.contains(&body))
        });
        stretched.for_each(|spec| start.routes.retain(|route| route.name != spec.name));
        let search =
            Search { aim, cancel: Cancel::default(), offered: Arc::default(), shown: None };
        let (cancel, offered, seed) =
            (search.cancel.clone(), Arc::clone(&search.offered), self.version);
        let has_begun = self.jobs.start(move || {
            let request = Request { problem: &held, start: &start, cancel: &cancel, seed };
            let mut watcher = |_: &Progress, snapshot: &dyn Fn() -> Snapshot| {
                if let Ok(mut offered) = offered.try_lock() {
                    offered.get_or_insert_with(snapshot);
                }
            };
            let found =
                editor.get_or_init(|| Editor::new(&scene.problem)).as_ref().and_then(|editor| {
                    match aim {
                        Aim::Settle => editor.settle(&request, reluctant, &mut watcher),
                        Aim::Improve => editor.improve(&request, &mut watcher),
                    }
                });
            News::Searched(found.map(|found| scene.problem.adopted(&held, &found)))
        });
        (self.jobs.search, self.notice, self.version) =
            (has_begun.then_some(search), None, self.version + 1);
    }

    /// The search hands in its best legal layout soon after.
    pub fn stop(&mut self) {
        self.jobs.search.iter().for_each(|search| search.cancel.cancel());
    }

    pub(super) fn follow_search(&mut self) {
        let Some(search) = self.jobs.search.as_mut().filter(|search| search.aim == Aim::Improve)
        else {
            return;
        };
        if let Some(snapshot) =
            search.offered.try_lock().ok().and_then(|mut offered| offered.take())
        {
            (search.shown, self.version) = (Some(snapshot), self.version + 1);
        }
    }

    pub(super) fn live_shot(&self) -> Option<Shot> {
        self.jobs.search.as_ref()?.shown.as_ref().map(Shot::of_snapshot)
    }

    pub(super) fn end_search(&mut self, found: Option<Layout>) {
        let (Some(search), problem) = (self.jobs.search.take(), &Arc::clone(&self.scene).problem)
        else {
            return;
        };
        let Some(found) = found else {
            let hint = if search.cancel.is_cancelled() { "" } else { " Unpin a part, or undo." };
            return self
                .tell(format!("No legal layout was found, so nothing has moved.{hint}"), true);
        };
        let (mut poses, courses) = (problem.arrangement(&found), problem.courses(&found));
        (0..poses.len())
            .filter(|&body| self.is_pinned(body))
            .for_each(|body| poses[body] = self.poses[body]);
        let way =
            |body: usize| Some((poses[body]?.translation - self.poses[body]?.translation).norm());
        let farthest = (0..poses.len())
            .filter_map(|body| Some((way(body)?, body)))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let mut said =
            match farthest.filter(|(way, _)| *way > crate::verify::SLACK_SHARE * problem.reach()) {
                Some((way, body)) => {
                    format!("{} moved farthest, by {}.", problem.label(body), problem.length(way))
                }
                None => "No part has shifted.".to_owned(),
            };
        let bodies = problem.bodies_of(self.layout());
        let is_stuck = |fault: &Violation| {
            let is_held =
                |&index: &usize| bodies[index].is_some_and(|body| self.held.is_drawn(body));
            fault.rule.is_none()
                && !fault.placements.is_empty()
                && fault.placements.iter().all(is_held)
        };
        let is_stuck = self.verdict.iter().flat_map(|verdict| &verdict.violations).any(is_stuck);
        if is_stuck {
            said += " Faults among pinned and fixed parts remain.";
        }
        self.commit(|draft| {
            (draft.layout, draft.moved) =
                (Layout::of(problem, &poses, &courses), Default::default())
        });
        self.tell(said, is_stuck);
    }
}
