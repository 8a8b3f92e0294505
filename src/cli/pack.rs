//! `packbay pack`

use std::path::Path;
use std::time::{Duration, Instant};

use super::arguments::{LooseParts, Pack};
use super::output::{self, Output};
use super::progress::Reporter;
use super::{Failure, Outcome, loose_parts, say, summary, tell, warn};
use crate::error::Error;
use crate::formats::files;
use crate::problem::{Layout, Placement, Problem};
use crate::scene::Scene;
use crate::scene::layout_file::Report;
use crate::search::{Budget, Cancel, Settings, solve};

/// The time kept back to write each triangle of the assembly.
const WRITING_SECONDS_PER_TRIANGLE: f64 = 2e-7;
/// By the shell's convention, for a process ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

pub(super) fn run(arguments: &Pack, started: Instant) -> Outcome {
    let cancel = cancel_on_interrupt();
    let threads = usize::from(arguments.threads.unwrap_or(0));
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(|failure| Error::Threads(failure.to_string()))?;

    let (scene, scene_text) = load(arguments)?;
    let problem = &scene.problem;
    warn(&scene.warnings);
    let start = arguments.from.as_deref().map(|path| load_start(path, problem)).transpose()?;
    let output = Output::prepare(arguments, problem, scene_text.is_some())?;
    let scene_path = match scene_text {
        Some(_) => output.absolute.join(output::SCENE),
        None => absolute_scene(&arguments.inputs[0])?,
    };

    let time = arguments.time.unwrap_or_else(|| Budget::automatic_time(problem));
    let settings = Settings {
        seed: arguments.seed,
        budget: arguments.moves.map_or(Budget::Time(time), Budget::Moves),
        threads,
        schedule: arguments.schedule.unwrap_or(scene.settings.schedule),
        start,
        stay: arguments.stay,
        alternatives: arguments.alternatives.into(),
        cancel,
    };
    let left = Budget::Time(time.saturating_sub(
        started.elapsed() + writing_time(problem) * (1 + 4 * arguments.export.len() as u32),
    ));
    let mut reporter = Reporter::start(problem, &settings, started);
    let solution = solve(
        problem,
        &Settings { budget: arguments.moves.map_or(left, Budget::Moves), ..settings.clone() },
        |progress| reporter.show(progress),
    )?;
    reporter.end();
    if settings.cancel.is_cancelled() {
        tell("interrupted: keeping the best layout so far");
    }

    let seconds = started.elapsed().as_secs_f64();
    let report = Report {
        problem,
        settings: &settings,
        solution: &solution,
        scene: &scene_path,
        folder: &output.absolute,
        seconds,
    };
    let written = output.write(&report, scene_text.as_deref())?;
    summary::of_run(&report, started.elapsed()).iter().chain(&written).for_each(|line| say(line));
    Ok(solution.verdict.is_legal())
}

/// The scene, and its text if it was made from the command line.
fn load(arguments: &Pack) -> Result<(Scene, Option<String>), Failure> {
    let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
    let is_scene = |path: &std::path::PathBuf| files::extension(path) == "toml";
    match &arguments.inputs[..] {
        [path] if is_scene(path) && arguments.loose == LooseParts::default() => {
            Ok((Scene::load(path)?, None))
        }
        [path] if is_scene(path) => usage(
            "--box, --clearance and the like are for mesh files; a scene file sets them itself",
        ),
        inputs if inputs.iter().any(is_scene) => usage("give either one scene file, or mesh files"),
        meshes => {
            let text = loose_parts::scene_text(meshes, &arguments.loose)?;
            let scene = Scene::parse(&text, &arguments.out.join(output::SCENE))
                .map_err(loose_parts::without_scene)?;
            Ok((scene, Some(text)))
        }
    }
}

/// The layout to begin from, without what the scene no longer has.
fn load_start(path: &Path, problem: &Problem) -> Result<Layout, Error> {
    let mut layout = Layout::load(output::layout_path(path))?;
    layout.placements.iter_mut().for_each(Placement::square_up);
    layout.placements.retain(|placement| {
        let is_known = problem.parts.iter().any(|part| part.name == placement.part);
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

/// A scene that is a link keeps its own name and folder, since its meshes are found from there.
fn absolute_scene(path: &Path) -> Result<std::path::PathBuf, Error> {
    let folder = files::folder_of(path)
        .canonicalize()
        .map_err(|source| Error::Read { path: path.to_owned(), source })?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}

fn writing_time(problem: &Problem) -> Duration {
    let triangles: f64 = problem
        .parts
        .iter()
        .map(|part| part.count as f64 * part.shape.mesh().faces.len() as f64)
        .sum();
    Duration::from_secs_f64(triangles * WRITING_SECONDS_PER_TRIANGLE)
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
