//! Work on other threads, and what comes back from it.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant, SystemTime};

use super::searching::Search;
use super::{Probed, Workbench};
use crate::error::Error;
use crate::problem::Layout;
use crate::scene::Scene;
use crate::search::Editor;
use crate::verify::{Verdict, verify};

const WATCHING_INTERVAL: Duration = Duration::from_millis(300);

pub(super) enum News {
    Judged(Arc<Scene>, Layout, Box<Verdict>),
    Searched(Option<Layout>),
    Loaded(Box<Result<Scene, Error>>),
    Saved(Layout, Result<(), Error>),
    Probed(Probed),
}

/// Each file's time and size.
type Stamps = Vec<Option<(SystemTime, u64)>>;

pub(super) struct Jobs {
    sender: Sender<News>,
    receiver: Receiver<News>,
    /// It is built at once, so that the first search need not wait.
    pub editor: Arc<OnceLock<Option<Editor>>>,
    pub search: Option<Search>,
    pub is_saving: bool,
    is_judging: bool,
    is_loading: bool,
    watched: Vec<PathBuf>,
    stamps: Stamps,
    looked: Instant,
}

fn stamps(files: &[PathBuf]) -> Stamps {
    let stamp = |file: &PathBuf| {
        file.metadata().ok().and_then(|own| Some((own.modified().ok()?, own.len())))
    };
    files.iter().map(stamp).collect()
}

impl Jobs {
    pub fn new(scene: &Arc<Scene>, path: &Path) -> Self {
        let (sender, receiver) = channel();
        let mut jobs = Self {
            sender,
            receiver,
            editor: Arc::default(),
            search: None,
            is_saving: false,
            is_judging: false,
            is_loading: false,
            watched: vec![path.to_owned()],
            stamps: Vec::new(),
            looked: Instant::now(),
        };
        jobs.stamps = stamps(&jobs.watched);
        jobs.turn_to(scene);
        jobs
    }

    fn turn_to(&mut self, scene: &Arc<Scene>) {
        // The scene file keeps the stamp from before it was read, in case it has changed again.
        self.watched.splice(1.., scene.files.iter().cloned());
        self.stamps.splice(1.., stamps(&scene.files));
        self.editor = Arc::default();
        let (editor, scene) = (Arc::clone(&self.editor), Arc::clone(scene));
        _ = std::thread::Builder::new()
            .spawn(move || _ = editor.get_or_init(|| Editor::new(&scene.problem)));
    }

    /// Returns whether the system gave it a thread.
    pub fn start(&self, job: impl FnOnce() -> News + Send + 'static) -> bool {
        let sender = self.sender.clone();
        std::thread::Builder::new().spawn(move || _ = sender.send(job())).is_ok()
    }
}

impl Workbench {
    /// Takes in what other threads have done, and starts what is due. It never waits.
    pub fn poll(&mut self) {
        while let Ok(news) = self.jobs.receiver.try_recv() {
            self.hear(news);
            self.version += 1;
        }
        self.follow_search();
        if self.verdict.is_none() && !self.jobs.is_judging {
            let (scene, layout) = (Arc::clone(&self.scene), self.layout().clone());
            self.jobs.is_judging = self.jobs.start(move || {
                let verdict = Box::new(verify(&scene.problem, &layout));
                News::Judged(scene, layout, verdict)
            });
        }
        if !self.jobs.is_loading
            && !self.is_busy()
            && self.jobs.looked.elapsed() >= WATCHING_INTERVAL
        {
            let (now, path, overrides) =
                (stamps(&self.jobs.watched), self.scene_path.clone(), self.scene.overrides.clone());
            self.jobs.looked = Instant::now();
            if now != self.jobs.stamps {
                self.jobs.stamps = now;
                self.jobs.is_loading = self
                    .jobs
                    .start(move || News::Loaded(Box::new(Scene::load_with(path, &overrides))));
            }
        }
    }

    #[cfg(feature = "internals")]
    pub fn wait_for_models(&self) {
        self.jobs.editor.get_or_init(|| Editor::new(&self.scene.problem));
    }

    fn hear(&mut self, news: News) {
        match news {
            News::Judged(scene, layout, verdict) => {
                self.jobs.is_judging = false;
                if Arc::ptr_eq(&scene, &self.scene) && layout == *self.layout() {
                    self.verdict = Some(*verdict);
                }
            }
            News::Searched(found) => self.end_search(found),
            News::Loaded(loaded) => {
                self.jobs.is_loading = false;
                match *loaded {
                    // What is under way belongs to the old scene, so this one is read again later.
                    Ok(_) if self.is_busy() => self.jobs.stamps[0] = None,
                    Ok(scene) => self.take_scene(scene),
                    Err(error) => self.scene_error = Some(error.to_string()),
                }
            }
            News::Saved(layout, outcome) => self.end_saving(layout, outcome),
            News::Probed(probed) => self.probed = Some(probed),
        }
    }

    /// Parts that are new wait to be settled in, unless they are fixed.
    fn take_scene(&mut self, scene: Scene) {
        let was_fixed = |label: &str| {
            let old = &self.scene.problem;
            (0..old.copies())
                .find(|&body| old.label(body) == label)
                .and_then(|body| old.part_of(body).fixed)
        };
        let (problem, mut poses) = (&scene.problem, scene.problem.arrangement(self.layout()));
        let mut is_changed = poses.iter().flatten().count() != self.layout().placements.len();
        for body in (0..poses.len()).filter(|&body| {
            problem.is_drawn(body) && problem.part_of(body).fixed != was_fixed(&problem.label(body))
        }) {
            (poses[body], is_changed) = (problem.drawn_pose(body), true);
        }
        is_changed |= self
            .layout()
            .routes
            .iter()
            .any(|route| problem.routes.iter().all(|spec| spec.name != route.name));
        let layout =
            is_changed.then(|| Layout::of(problem, &poses, &problem.courses(self.layout())));
        let said = ["The scene was loaded again.".to_owned()]
            .into_iter()
            .chain(scene.warnings.iter().take(3).cloned());
        self.tell(said.collect::<Vec<_>>().join("\n"), false);
        (self.scene, self.scene_error) = (Arc::new(scene), None);
        self.jobs.turn_to(&self.scene);
        self.take_up();
        layout.into_iter().for_each(|layout| self.commit(|draft| draft.layout = layout));
    }
}
