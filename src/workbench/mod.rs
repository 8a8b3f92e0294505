//! Editing a layout: moving, pinning, settling and saving. It draws nothing, and whatever takes
//! long runs on another thread until [`Workbench::poll`] hears of it.

mod drag;
mod freedom;
mod history;
mod hits;
mod jobs;
mod probe;
mod saving;
mod searching;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::geometry::{Pose, Vec3, turn_by_degrees};
use crate::problem::routes::Course;
use crate::problem::{Arrangement, Layout, Problem};
use crate::report::picture::Shot;
use crate::scene::Scene;
use crate::verify::Verdict;
use drag::Drag;
pub(crate) use drag::{Handle, Sight, Snap};
pub(crate) use freedom::Freedom;
use history::History;
use jobs::Jobs;
pub(crate) use probe::Probed;
pub(crate) use searching::Aim;

/// What undoing takes back.
#[derive(Clone, PartialEq)]
struct Draft {
    layout: Layout,
    /// By their labels, which outlast a change of the scene.
    pinned: BTreeSet<String>,
    /// Those that the user has moved since the last search.
    moved: BTreeSet<String>,
}

/// What the user is told, and whether it is bad news.
pub(crate) type Notice = (String, bool);

pub(crate) struct Workbench {
    pub scene: Arc<Scene>,
    pub scene_path: PathBuf,
    /// Where it saves.
    pub folder: PathBuf,
    /// Of the present layout; none while that is being judged.
    pub verdict: Option<Verdict>,
    pub notice: Option<Notice>,
    /// Why the scene file, as it is now, cannot be loaded.
    pub scene_error: Option<String>,
    /// The last point that was picked, or gap that was measured.
    pub probed: Option<Probed>,
    /// Counts the changes of what there is to show.
    pub version: u64,
    history: History<Draft>,
    saved: Layout,
    /// The problem with the pinned bodies fixed.
    held: Arc<Problem>,
    poses: Arrangement,
    courses: Vec<Course>,
    drag: Option<Drag>,
    jobs: Jobs,
}

impl Workbench {
    pub fn new(scene: Scene, scene_path: PathBuf, folder: PathBuf, layout: Layout) -> Self {
        let scene = Arc::new(scene);
        let mut bench = Self {
            jobs: Jobs::new(&scene, &scene_path),
            held: Arc::new(scene.problem.clone()),
            scene,
            scene_path,
            folder,
            verdict: None,
            notice: None,
            scene_error: None,
            probed: None,
            version: 0,
            saved: layout.clone(),
            history: History::new(Draft {
                layout,
                pinned: BTreeSet::new(),
                moved: BTreeSet::new(),
            }),
            poses: Vec::new(),
            courses: Vec::new(),
            drag: None,
        };
        bench.take_up();
        bench
    }

    pub fn layout(&self) -> &Layout {
        &self.history.present().layout
    }

    pub fn is_unsaved(&self) -> bool {
        *self.layout() != self.saved
    }

    pub fn is_pinned(&self, body: usize) -> bool {
        self.history.present().pinned.contains(&self.scene.problem.label(body))
    }

    /// Nothing is edited in the middle of a drag or a search.
    pub fn is_busy(&self) -> bool {
        self.drag.is_some() || self.searching().is_some()
    }

    /// Makes all else agree with the present draft.
    fn take_up(&mut self) {
        let problem = &self.scene.problem;
        (self.poses, self.courses) =
            (problem.arrangement(self.layout()), problem.courses(self.layout()));
        let pins: Arrangement = (0..problem.copies())
            .map(|body| self.poses[body].filter(|_| self.is_pinned(body)))
            .collect();
        self.held = Arc::new(if pins.iter().any(Option::is_some) {
            problem.pinned(&pins)
        } else {
            problem.clone()
        });
        (self.verdict, self.probed, self.version) = (None, None, self.version + 1);
    }

    fn commit(&mut self, change: impl FnOnce(&mut Draft)) {
        let mut draft = self.history.present().clone();
        change(&mut draft);
        if draft != *self.history.present() {
            self.history.push(draft);
            self.take_up();
        }
    }

    fn tell(&mut self, said: impl Into<String>, is_bad: bool) {
        (self.notice, self.version) = (Some((said.into(), is_bad)), self.version + 1);
    }

    /// Back by one step if `onward` is false.
    pub fn step(&mut self, onward: bool) {
        if !self.is_busy() && self.history.step(onward) {
            self.notice = None;
            self.take_up();
        }
    }

    pub fn can_step(&self, onward: bool) -> bool {
        !self.is_busy() && self.history.can_step(onward)
    }

    /// A rigid group is pinned as one.
    pub fn pin(&mut self, body: usize, is_pinned: bool) {
        let problem = &Arc::clone(&self.scene).problem;
        let group =
            (0..problem.copies()).filter(|&other| problem.leader(other) == problem.leader(body));
        if !self.is_busy() && problem.part_of(body).fixed.is_none() {
            self.commit(|draft| {
                group.map(|own| problem.label(own)).for_each(|label| {
                    _ = if is_pinned {
                        draft.pinned.insert(label)
                    } else {
                        draft.pinned.remove(&label)
                    };
                })
            });
        }
    }

    /// None if it cannot be moved.
    pub fn freedom(&self, body: usize) -> Option<Freedom> {
        Freedom::of(&self.held, &self.poses, body)
    }

    /// As near as its freedoms allow: its middle to a point, with these degrees about x, y and z.
    pub fn place(&mut self, body: usize, middle: [f64; 3], degrees: [f64; 3]) {
        let Some(freedom) = self.freedom(body).filter(|_| !self.is_busy()) else { return };
        if !middle.iter().chain(&degrees).all(|value| value.abs() <= crate::formats::limits::LENGTH)
        {
            return self.tell("A position or an angle is past the limit of a coordinate.", true);
        }
        let problem = &self.held;
        let turn = freedom
            .turns
            .nearest(&(turn_by_degrees(degrees) * problem.part_of(body).solid().to_file.rotation));
        let wanted = Pose::new(turn, Vec3::from(middle) - turn * problem.centre(body).point);
        self.put(body, &freedom::moved(problem, &self.poses, body, wanted));
    }

    fn put(&mut self, body: usize, poses: &[Option<Pose>]) {
        let problem = &Arc::clone(&self.scene).problem;
        if poses != self.poses {
            let (layout, label) = (Layout::of(problem, poses, &self.courses), problem.label(body));
            self.notice = None;
            self.commit(|draft| {
                draft.layout = layout;
                draft.moved.insert(label);
            });
        }
    }

    pub fn grab(&mut self, body: usize, handle: Handle, sight: Sight, at: [f64; 2]) {
        if let Some(freedom) = self.freedom(body).filter(|_| !self.is_busy()) {
            self.drag = Drag::begin(&self.held, &self.poses, (body, freedom), handle, (sight, at));
        }
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    pub fn drag_to(&mut self, at: [f64; 2], snap: Snap) {
        let Some(drag) = &mut self.drag else { return };
        let poses = freedom::moved(&self.held, &self.poses, drag.body, drag.wanted(at, snap));
        if poses != drag.shot.poses {
            drag.shot = hits::shot(&self.scene.problem, &self.poses, poses, &self.courses);
            self.version += 1;
        }
    }

    /// The part goes back unless the move is kept.
    pub fn let_go(&mut self, keeps: bool) {
        if let Some(drag) = self.drag.take() {
            self.version += 1;
            if keeps {
                self.put(drag.body, &drag.shot.poses);
            }
        }
    }

    pub fn shot(&self) -> Shot {
        let problem = &self.scene.problem;
        let faults = self.verdict.as_ref().map_or(&[][..], |verdict| &verdict.violations);
        let dragged = self
            .drag
            .as_ref()
            .filter(|drag| drag.shot.poses != self.poses)
            .map(|drag| drag.shot.clone());
        dragged
            .or_else(|| self.live_shot())
            .unwrap_or_else(|| Shot::of_faults(problem, self.layout(), faults))
    }
}

#[cfg(test)]
mod tests;
