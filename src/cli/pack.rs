//! `packbay pack`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::arguments::{LooseParts, Pack};
use super::progress::Reporter;
use super::{Failure, Outcome, loose_parts, say, summary, tell, timing, warn, window};
use crate::error::Error;
use crate::formats::files;
use crate::problem::{Drawn, Layout, Placement, Problem};
use crate::report::Recording;
use crate::report::folder::{Deadlines, Folder, SCENE, Saved};
use crate::report::html::Views;
use crate::scene::Scene;
use crate::scene::layout_file::{LayoutFile, layout_path};
use crate::search::{Alternative, Budget, Cancel, Method, Settings, Solution, Watcher};
use crate::verify::drawn;
use crate::words::counted;

/// The time kept back to write each triangle of the assembly.
const WRITING_SECONDS_PER_TRIANGLE: f64 = 2e-7;
/// About how many layouts a front has.
const USUAL_FRONT: usize = 12;
/// The most of a budget that is kept back for the pictures.
const DRAWING_SHARE: f64 = 0.25;
/// The pictures get this long even if `--time` is up.
const LEAST_DRAWING: Duration = Duration::from_millis(700);
/// The report's gaps may take this long, and this share of a `--time` more; without one, the longest.
const MEASURING_TIME: Duration = Duration::from_millis(400);
const MEASURING_SHARE: f64 = 0.03;
/// By the shell's convention, for a process ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// A run that is ready to start.
pub(super) struct Job<'a> {
    pub arguments: &'a Pack,
    pub problem: &'a Problem,
    pub settings: Settings,
    scene: &'a Scene,
    method: Method,
    pub output: Folder<'a>,
    started: Instant,
}

pub(super) fn run(arguments: &Pack, started: Instant) -> Outcome {
    let cancel = cancel_on_interrupt();
    let threads = usize::from(arguments.threads.unwrap_or(0));
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(|failure| Error::Threads(failure.to_string()))?;

    let scene = &load(arguments)?;
    let problem = &scene.problem;
    warn(&scene.warnings);
    let method = arguments.method.or(scene.settings.method);
    let mut starts =
        load_starts(&arguments.from, problem, method == Some(Method::Evolve))?.into_iter();
    let time = arguments.time.unwrap_or_else(|| Budget::automatic_time(problem));
    let settings = Settings {
        method,
        seed: arguments.seed,
        budget: arguments.moves.map_or(Budget::Time(time), Budget::Moves),
        threads,
        schedule: arguments.schedule.unwrap_or(scene.settings.schedule),
        start: starts.next(),
        population: starts.collect(),
        stay: arguments.stay,
        alternatives: arguments.alternatives.into(),
        cancel,
        ..scene.settings.clone()
    };
    let output =
        Folder::prepare(&arguments.out, scene, &settings, &arguments.export, arguments.enclosure)?;
    let method = Method::choose(problem, &settings)?;
    let job = Job { arguments, scene, problem, settings, method, output, started };
    if arguments.watch { window::watch(&job) } else { Ok(job.run(&mut |_, _| {})?.0) }
}

impl Job<'_> {
    /// Searches, writes the results and tells of them. Returns whether the layout is legal.
    pub fn run(&self, watcher: &mut Watcher) -> Result<(bool, Recording), Failure> {
        let Self { arguments, problem, settings, started, .. } = self;
        // The report needs the masses, and what they take is better known before the search.
        (0..problem.copies()).into_par_iter().for_each(|body| _ = problem.mass(body));
        let faults = drawn::faults(problem).len();
        if faults > 0 && problem.drawn == Drawn::Judged {
            warn(&[format!(
                "the fixed parts have {} as drawn, so no layout is legal without `accept_as_drawn = true`; placing the rest all the same",
                counted(faults, "fault")
            )]);
        }
        let budget = match settings.budget {
            Budget::Time(time) => {
                let (search, warning) = timing::for_search(
                    time,
                    started.elapsed(),
                    self.writing_time() + self.drawing_time(time),
                );
                warn(warning.as_slice());
                Budget::Time(search)
            }
            other => other,
        };
        let mut reporter = Reporter::start(problem, settings, self.method, *started);
        // A dense layout with fewer pictures is worth more than a plain stack with all of them.
        let overtime = arguments
            .time
            .map_or(Duration::ZERO, |time| (self.drawing_time(time) / 2).min(LEAST_DRAWING / 2));
        let searching = Settings { budget, overtime, ..settings.clone() };
        let mut run = self.scene.pack_watched(&searching, &mut |progress, snapshot| {
            reporter.show(progress);
            watcher(progress, snapshot);
        })?;
        reporter.end();
        if settings.cancel.is_cancelled() {
            tell("interrupted: keeping the best layout so far");
        }
        // The result tells of the whole command, not just of the search.
        (run.settings.budget, run.time) = (settings.budget, started.elapsed());
        let bounded =
            |time: Duration| Instant::now() + MEASURING_TIME + time.mul_f64(MEASURING_SHARE);
        let measuring = arguments.time.map_or(Deadlines::usual(settings.budget).measuring, bounded);
        let left = |time: Duration| time.saturating_sub(started.elapsed()).max(LEAST_DRAWING);
        let drawing = arguments.time.and_then(|time| Instant::now().checked_add(left(time)));
        let saved = self.output.save_by(&run, Deadlines { measuring, drawing })?;
        warn(&saved.warnings);
        summary::of_run(&self.output.report(&run), started.elapsed())
            .iter()
            .for_each(|line| say(line));
        tell_of(&saved);
        let Solution { layout, verdict, alternatives, front, .. } = run.solution;
        Ok((
            verdict.is_legal(),
            Recording::new(
                run.trace,
                Alternative { layout, verdict },
                [alternatives, front].concat(),
            ),
        ))
    }

    fn triangles(&self) -> f64 {
        self.problem
            .parts
            .iter()
            .map(|part| part.count as f64 * part.shape.mesh().faces.len() as f64)
            .sum()
    }

    fn writing_time(&self) -> Duration {
        let (triangles, files) = (self.triangles(), self.settings.alternatives as f64);
        let exports = self.arguments.export.iter();
        let exports =
            exports.map(|export| export.time(self.problem, self.arguments.enclosure, triangles));
        Duration::from_secs_f64(triangles * files * WRITING_SECONDS_PER_TRIANGLE)
            + exports.sum::<Duration>()
    }

    fn drawing_time(&self, budget: Duration) -> Duration {
        let layouts =
            if self.method == Method::Evolve { USUAL_FRONT } else { self.settings.alternatives };
        let drawing =
            Views::time(self.triangles(), layouts) / self.settings.thread_count().min(2) as u32;
        drawing.min(budget.mul_f64(DRAWING_SHARE))
    }
}

fn tell_of(saved: &Saved) {
    if let Some(kept) = &saved.last_legal {
        say(&format!("kept the earlier legal result in {}", kept.display()));
    }
    let written: Vec<_> = saved.written.iter().map(|path| path.display().to_string()).collect();
    say(&format!("wrote {}", written.join(", ")));
}

fn load(arguments: &Pack) -> Result<Scene, Failure> {
    let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
    let is_scene = |path: &PathBuf| files::extension(path) == "toml";
    match &arguments.inputs[..] {
        [path] if is_scene(path) && arguments.loose == LooseParts::default() => {
            Ok(Scene::load_with(path, &arguments.set)?)
        }
        [path] if is_scene(path) => usage(
            "--box, --clearance and the like are for mesh files; a scene file sets them itself",
        ),
        inputs if inputs.iter().any(is_scene) => usage("give either one scene file, or mesh files"),
        [folder] if folder.is_dir() => {
            usage(&format!("{0} is a folder; name its files, as in {0}/*.stl", folder.display()))
        }
        meshes => {
            let text = loose_parts::scene_text(meshes, &arguments.loose)?;
            Scene::parse(&text, &arguments.out.join(SCENE), &arguments.set)
                .map_err(loose_parts::without_scene)
        }
    }
}

/// With `whole_runs`, a result's folder also stands for its front or its alternatives.
fn load_starts(
    given: &[PathBuf],
    problem: &Problem,
    whole_runs: bool,
) -> Result<Vec<Layout>, Error> {
    let mut paths = given.to_vec();
    for path in
        given.iter().filter(|path| whole_runs && path.is_dir()).map(|folder| layout_path(folder))
    {
        paths.extend(LayoutFile::read(&path)?.others(&path).filter(|other| other.is_file()));
    }
    paths.iter().map(|path| load_start(path, problem)).collect()
}

/// The layout to begin from, without what the scene no longer has.
fn load_start(path: &Path, problem: &Problem) -> Result<Layout, Error> {
    let mut layout = Layout::load(layout_path(path))?;
    layout.placements.iter_mut().for_each(Placement::square_up);
    let by_name = problem.parts_by_name();
    layout.placements.retain(|placement| {
        let is_known = by_name.contains_key(placement.part.as_str());
        let fault = if is_known {
            placement.pose().is_none().then_some("its transform is not rigid")
        } else {
            Some("the scene has no such part")
        };
        fault
            .inspect(|fault| {
                warn(&[format!(
                    "{}: {}#{} is not taken over: {fault}",
                    path.display(),
                    placement.part,
                    placement.copy
                )])
            })
            .is_none()
    });
    Ok(layout)
}

/// The first Ctrl-C ends the search; a second ends the process.
fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::default();
    let handle = cancel.clone();
    let installed = ctrlc::set_handler(move || {
        if handle.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        handle.cancel();
    });
    if let Err(failure) = installed {
        tell(&format!("warning: Ctrl-C will end the run without a result: {failure}"));
    }
    cancel
}
