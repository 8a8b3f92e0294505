//! What the command does, for the Python package: data as JSON, and errors as the command's messages.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::Value;

use super::arguments::Check;
use super::{check, printable, summary};
use crate::problem::{Layout, Placement};
use crate::report::folder::{Deadlines, Folder, SCENE};
use crate::report::html::{self, Views};
use crate::report::run::Run;
use crate::scene::description::Description;
use crate::scene::layout_file::{LayoutFile, Report, layout_path};
use crate::scene::{Scene, Source};
use crate::search::{Alternative, Budget, Method, Schedule, Settings, Solution, Trace};
use crate::verify::{removal, verify};

/// A layout with its scene, and the search that made it if one did.
pub struct Outcome {
    /// What it is a layout of.
    pub scene: Arc<Scene>,
    run: Run,
}

#[derive(Deserialize)]
struct Request {
    time: Option<f64>,
    moves: Option<u64>,
    seed: u64,
    threads: usize,
    method: Option<Method>,
    schedule: Option<Schedule>,
    /// Each the path of a layout, or what its file would hold.
    starts: Vec<Value>,
    stay: bool,
    alternatives: usize,
}

fn message(error: impl ToString) -> String {
    printable(&error.to_string())
}

/// A scene from its description.
pub fn describe(json: &str, folder: &Path) -> Result<Scene, String> {
    let description = Description::from_data(&mut serde_json::Deserializer::from_str(json));
    description.and_then(|description| Scene::new(description, folder)).map_err(message)
}

/// A scene from its file. Its paths still hold once the process is in another folder.
pub fn load(path: &Path, overrides: &[String]) -> Result<Scene, String> {
    let mut scene = Scene::load_with(path, overrides).map_err(message)?;
    let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    scene.files = scene.files.iter().map(|file| absolute(file)).collect();
    scene.source = Source::File(absolute(path));
    Ok(scene)
}

fn layout(given: &Value) -> Result<Layout, String> {
    match given.as_str() {
        Some(path) => Layout::load(layout_path(Path::new(path))).map_err(message),
        None => LayoutFile::deserialize(given)
            .map(|file| file.layout())
            .map_err(|error| format!("the layout cannot be read: {error}")),
    }
}

impl Request {
    fn settings(self, scene: &Scene) -> Result<Settings, String> {
        let time = self.time.map(Duration::try_from_secs_f64).transpose().map_err(message)?;
        let mut starts = self.starts.iter().map(layout).collect::<Result<Vec<_>, _>>()?;
        starts.iter_mut().flat_map(|own| &mut own.placements).for_each(Placement::square_up);
        let mut starts = starts.into_iter();
        Ok(Settings {
            budget: self.moves.map(Budget::Moves).or(time.map(Budget::Time)).unwrap_or_default(),
            seed: self.seed,
            threads: self.threads,
            stay: self.stay,
            alternatives: self.alternatives,
            method: self.method.or(scene.settings.method),
            schedule: self.schedule.unwrap_or(scene.settings.schedule),
            start: starts.next(),
            population: starts.collect(),
            cancel: Default::default(),
            ..scene.settings.clone()
        })
    }
}

impl Outcome {
    /// `goes_on` hears the share of the budget that is used, the moves, and the best legal measure.
    pub fn search(
        scene: &Arc<Scene>,
        request: &str,
        goes_on: &mut dyn FnMut(f64, u64, Option<f64>) -> bool,
    ) -> Result<Self, String> {
        let request = serde_json::from_str::<Value>(request)
            .and_then(Request::deserialize)
            .map_err(message)?;
        let settings = request.settings(scene)?;
        let run = scene.pack(&settings, |progress| {
            let best = progress.best.map(|(_, verdict)| scene.problem.measure(verdict));
            if !settings.cancel.is_cancelled() && !goes_on(progress.fraction, progress.moves, best)
            {
                settings.cancel.cancel();
            }
        });
        Ok(Self { scene: scene.clone(), run: run.map_err(message)? })
    }

    /// Judges a layout, given as a start is.
    pub fn check(scene: &Arc<Scene>, given: &str) -> Result<Self, String> {
        Ok(Self::judged(scene.clone(), layout(&serde_json::from_str(given).map_err(message)?)?))
    }

    /// A saved result, judged anew against the scene that it names.
    pub fn open(path: &Path) -> Result<Self, String> {
        let (scene, file) =
            check::locate(&Check { layout: path.to_owned(), scene: None }).map_err(message)?;
        Ok(Self::judged(Arc::new(load(&scene, &file.overrides)?), file.layout()))
    }

    fn judged(scene: Arc<Scene>, layout: Layout) -> Self {
        let verdict = verify(&scene.problem, &layout);
        let mut solution = Solution::given(layout, verdict);
        if solution.verdict.is_legal() && solution.removal.is_none() {
            solution.removal = removal::test(
                &scene.problem,
                &solution.layout,
                Instant::now() + check::REMOVAL_TIME,
            );
        }
        Self {
            scene,
            run: Run {
                solution,
                settings: Settings::default(),
                trace: Trace::default(),
                time: Duration::ZERO,
            },
        }
    }

    /// Its alternatives, and its front.
    pub fn others(&self) -> [Vec<Self>; 2] {
        let Run { solution, settings, time, .. } = &self.run;
        let other = |own: &Alternative| {
            let (solution, settings) = (
                solution.with_only(&own.layout, &own.verdict),
                Settings { alternatives: 1, ..settings.clone() },
            );
            Self {
                scene: self.scene.clone(),
                run: Run { solution, settings, trace: Trace::default(), time: *time },
            }
        };
        [&solution.alternatives, &solution.front].map(|all| all.iter().map(other).collect())
    }

    fn report(&self) -> Report<'_> {
        let (Run { solution, settings, time, .. }, scene) = (&self.run, &self.scene);
        let path = if let Source::File(path) = &scene.source { path } else { Path::new(SCENE) };
        Report {
            problem: &scene.problem,
            settings,
            solution,
            scene: path,
            folder: Path::new(""),
            overrides: &scene.overrides,
            seconds: time.as_secs_f64(),
            has_trace: false,
            is_recalled: time.is_zero(),
        }
    }

    /// What `pack` or `check` would say.
    pub fn summary(&self) -> String {
        let Run { solution, time, .. } = &self.run;
        let lines = match time.is_zero() {
            true => summary::of_verdict(
                &self.scene.problem,
                &solution.layout,
                &solution.verdict,
                summary::VIOLATIONS_LISTED,
            ),
            false => summary::of_run(&self.report(), *time),
        };
        message(lines.join("\n"))
    }

    /// What `layout.json` would hold.
    pub fn json(&self) -> Result<String, String> {
        text(|out| self.report().write(out, &[]))
    }

    /// What `report.html` would hold.
    pub fn html(&self) -> Result<String, String> {
        let (report, deadlines) = (&self.report(), Deadlines::usual(self.run.settings.budget));
        let (views, gaps) = rayon::join(
            || Views::draw(report, None),
            || html::narrowest_gaps(report, deadlines.measuring),
        );
        text(|out| html::write(out, report, &self.run.trace, &views, gaps))
    }

    /// Returns warnings.
    pub fn save(&self, folder: &Path) -> Result<Vec<String>, String> {
        let folder = Folder::prepare(folder, &self.scene, &self.run.settings, &[], false);
        folder
            .and_then(|folder| folder.save(&self.run))
            .map(|saved| saved.warnings)
            .map_err(message)
    }

    /// Returns a warning if anything is left out.
    pub fn export(&self, path: &Path, with_enclosure: bool) -> Result<Option<String>, String> {
        self.scene.export(&self.run.solution.layout, path, with_enclosure).map_err(message)
    }
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<String, String> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(message)?;
    String::from_utf8(bytes).map_err(message)
}
