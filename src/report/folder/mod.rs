//! The folder that a run's results go to. It holds one run, and never harms what the scene reads.

mod earlier;
mod keeping;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::export::{Export, assemblies, left_over};
use super::front;
use super::html::{self, Views};
use super::run::Run;
use crate::error::Error;
use crate::formats::files::{self, Staged};
use crate::formats::inputs::Inputs;
use crate::formats::stl;
use crate::problem::{Layout, Problem};
use crate::scene::layout_file::{FRONT, LAYOUT, Report, TRACE, Written, alternative_folder};
use crate::scene::{Scene, Source, trace_file};
use crate::search::{Budget, Method, Settings, Trace};
use crate::verify::UNHURRIED;
use earlier::Earlier;

pub(crate) const SCENE: &str = "scene.toml";
/// The first line of a scene that a run writes. A file without it is the user's own.
const SCENE_MARK: &str =
    "# Written by `packbay pack`, which replaces it on the next run. Edit a copy.";
const FRONT_TABLE: &str = "pareto.csv";
pub(crate) const PREVIEW: &str = "preview.png";
pub(crate) const REPORT: &str = "report.html";
const CAVITY: &str = "cavity.stl";
const PARTS: &str = "parts";
/// Where a legal result goes when an illegal one takes its place.
const LAST_LEGAL: &str = "last-legal";
/// Where any result goes when an edited one takes its place.
pub(crate) const PREVIOUS: &str = "previous";
const FLAT_ASSEMBLY: [Export; 2] = [Export::Dxf, Export::Svg];
const MOST_ALTERNATIVES: usize = 100;
const PROBE_BYTES: usize = 1 << 16;
/// The longest that the report's gaps are measured for, unless a deadline is given.
const LONGEST_MEASURING: Duration = Duration::from_secs(3);

/// What a run may write, besides what every run does.
struct Contents {
    /// The scene, if it has no file yet.
    scene_text: Option<String>,
    exports: Vec<Export>,
    /// Whether the exports show the enclosure.
    with_enclosure: bool,
    /// The best layout counts as one.
    alternatives: usize,
    has_front: bool,
    keeps_previous: bool,
}

/// The folder that `packbay pack --out` writes: the layout, the assembly, the report, a picture and
/// the trace. A scene that has no file is written there too, so that every command can open it.
pub struct Folder<'a> {
    scene: &'a Scene,
    /// As the user named it.
    path: PathBuf,
    absolute: PathBuf,
    pub(crate) scene_path: PathBuf,
    contents: Contents,
    inputs: Inputs,
}

/// The report leaves out the gaps and the views that are not reached by then.
#[derive(Clone, Copy)]
pub(crate) struct Deadlines {
    pub measuring: Instant,
    pub drawing: Option<Instant>,
}

impl Deadlines {
    /// A run that is bounded by moves leaves nothing out.
    pub fn usual(budget: Budget) -> Self {
        let time = if matches!(budget, Budget::Moves(_)) { UNHURRIED } else { LONGEST_MEASURING };
        Self { measuring: Instant::now() + time, drawing: None }
    }
}

/// What was done to the folder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Saved {
    /// The files and folders that are worth a look, the layout first.
    pub written: Vec<PathBuf>,
    /// Where the earlier, legal result went.
    pub last_legal: Option<PathBuf>,
    /// What an export left out, and what lies in the folder and is not of this run.
    pub warnings: Vec<String>,
}

impl<'a> Folder<'a> {
    /// Makes the folder and tries it. Do so before the search, which is then never lost for want of
    /// it. The assembly will also be written as `exports`, with or without the enclosure.
    ///
    /// # Errors
    /// If it cannot be written, an export does not suit the scene, or a result would replace a file
    /// that the scene reads.
    pub fn prepare(
        path: impl AsRef<Path>,
        scene: &'a Scene,
        settings: &Settings,
        exports: &[Export],
        with_enclosure: bool,
    ) -> Result<Self, Error> {
        let (path, problem) = (path.as_ref(), &scene.problem);
        let unwritable = |source| Error::Write { path: path.to_owned(), source };
        let text = scene.unsaved_text().map_err(|error| unwritable(io::Error::other(error)))?;
        let contents = Contents {
            scene_text: text.map(|text| format!("{SCENE_MARK}\n{text}")),
            exports: exports.to_vec(),
            with_enclosure,
            alternatives: settings.alternatives.min(MOST_ALTERNATIVES),
            has_front: settings.method == Some(Method::Evolve),
            keeps_previous: false,
        };
        let (absolute, scene_path, inputs) = (PathBuf::new(), PathBuf::new(), scene.inputs());
        let mut folder =
            Self { scene, path: path.to_owned(), absolute, scene_path, contents, inputs };
        folder.exports().try_for_each(|(export, path)| export.check(problem, &path))?;
        if path.is_file() {
            return Err(unwritable(io::Error::other("a folder is needed, and this is a file")));
        }
        let probe = fs::create_dir_all(path)
            .and_then(|()| tempfile::tempfile_in(path))
            // An empty file fits on a full disk.
            .and_then(|mut file| io::Write::write_all(&mut file, &[0; PROBE_BYTES]));
        folder.absolute = probe.and_then(|()| path.canonicalize()).map_err(unwritable)?;
        folder.scene_path = match &scene.source {
            Source::File(path) => files::in_real_folder(path.clone()),
            Source::Text(_) | Source::Described(..) => folder.absolute.join(SCENE),
        };
        folder.targets(problem).iter().try_for_each(|target| folder.inputs.spare(target))?;
        let scene = path.join(SCENE);
        if folder.contents.scene_text.is_some() && scene.is_file() && !is_marked(&scene) {
            let cause = "it is not from packbay and would be replaced; choose another folder";
            return Err(Error::Write { path: scene, source: io::Error::other(cause) });
        }
        files::remove_abandoned_drafts(path);
        Ok(folder)
    }

    #[cfg(any(feature = "viewer", feature = "internals"))]
    pub(crate) fn keeping_previous(mut self) -> Self {
        self.contents.keeps_previous = true;
        self
    }

    /// Every file that the run may write, whatever the search finds.
    fn targets(&self, problem: &Problem) -> Vec<PathBuf> {
        let Self { path, contents, .. } = self;
        let optional = [
            (contents.scene_text.is_some(), SCENE),
            (problem.enclosure.cavity.is_some(), CAVITY),
            (contents.has_front, FRONT_TABLE),
        ];
        let optional = optional.into_iter().filter_map(|(wanted, name)| wanted.then_some(name));
        let mut targets: Vec<PathBuf> =
            optional.chain([TRACE, PREVIEW, REPORT]).map(|name| path.join(name)).collect();
        let others = (2..=contents.alternatives).map(|rank| path.join(alternative_folder(rank)));
        for folder in others.chain([path.clone()]) {
            targets.push(folder.join(LAYOUT));
            targets.extend(
                assembly_of(problem)
                    .iter()
                    .flat_map(|&kind| kind.targets(problem, false, &folder.join(file_of(kind)))),
            );
        }
        if contents.has_front {
            targets.extend(files::with_extension(&path.join(FRONT), "json"));
        }
        for (export, path) in self.exports() {
            targets.extend(export.targets(problem, contents.with_enclosure, &path));
        }
        let earlier = Earlier::read(path);
        let kept = keeping::names(&earlier);
        targets.extend(
            kept.iter().filter(|_| earlier.is_legal()).map(|name| path.join(LAST_LEGAL).join(name)),
        );
        targets
    }

    fn exports(&self) -> impl Iterator<Item = (Export, PathBuf)> {
        self.contents.exports.iter().map(|&export| (export, self.path.join(file_of(export))))
    }

    /// Writes a run of the scene, in place of the one that was there.
    ///
    /// # Errors
    /// If a file cannot be written. An export that fails leaves the rest in place.
    pub fn save(&self, run: &Run) -> Result<Saved, Error> {
        self.save_by(run, Deadlines::usual(run.settings.budget))
    }

    pub(crate) fn report<'r>(&'r self, run: &'r Run) -> Report<'r> {
        Report {
            problem: &self.scene.problem,
            settings: &run.settings,
            solution: &run.solution,
            scene: &self.scene_path,
            folder: &self.absolute,
            overrides: &self.scene.overrides,
            seconds: run.time.as_secs_f64(),
            has_trace: true,
            is_recalled: false,
        }
    }

    pub(crate) fn save_by(&self, run: &Run, deadlines: Deadlines) -> Result<Saved, Error> {
        let (report, trace) = (&self.report(run), &run.trace);
        let (earlier, mut saved) = (Earlier::read(&self.path), Saved::default());
        let (mut staged, mut record) = (Staged::sparing(&self.inputs), Vec::new());
        if !report.solution.verdict.is_legal() {
            if earlier.is_legal() {
                keeping::stage(&earlier, &self.absolute, LAST_LEGAL, &mut staged)?;
                saved.last_legal = Some(self.path.join(LAST_LEGAL));
            } else {
                record = earlier.last_legal();
            }
        }
        if self.contents.keeps_previous {
            keeping::stage(&earlier, &self.absolute, PREVIOUS, &mut staged)?;
        }
        saved.written = self.stage_results(report, trace, deadlines, &mut staged)?;
        record.extend(self.record_of(&staged));
        earlier.remove_all_but(&record, &mut staged);
        self.commit(report, &record, staged)?;

        // The layout is safe by now, so an export that fails can be tried again from it.
        let (layout, with_enclosure) = (&report.solution.layout, self.contents.with_enclosure);
        let of_export = |(export, path): (Export, PathBuf)| {
            assemblies(report.problem, layout, with_enclosure, &path)
                .into_iter()
                .map(move |(path, assembly)| (export, path, assembly))
        };
        let exports: Vec<_> = self
            .exports()
            .flat_map(of_export)
            .filter(|(.., assembly)| !assembly.instances.is_empty())
            .collect();
        for (export, path, assembly) in &exports {
            let mut staged = Staged::sparing(&self.inputs);
            saved.warnings.extend(export.stage(assembly, path, &mut staged)?);
            let added = self.record_of(&staged);
            record.retain(|file| !added.contains(file));
            record.extend(added);
            self.commit(report, &record, staged)?;
            saved.written.push(path.clone());
        }
        // That export has told of its own folder.
        let has_parts = exports.iter().any(|(export, ..)| *export == Export::Parts);
        let mut strays = earlier.strays(&record, &self.inputs);
        strays.retain(|path| !(has_parts && path.starts_with(self.path.join(PARTS))));
        saved.warnings.extend(left_over(&strays));
        Ok(saved)
    }

    /// All but the layout file and the exports. Returns what is worth a look.
    fn stage_results(
        &self,
        report: &Report,
        trace: &Trace,
        deadlines: Deadlines,
        staged: &mut Staged,
    ) -> Result<Vec<PathBuf>, Error> {
        let mut written = Vec::new();
        let mut path = |name: &str| {
            written.insert(0, self.path.join(name));
            self.path.join(name)
        };
        if let Some(text) = &self.contents.scene_text {
            staged.add(&path(SCENE), |out| out.write_all(text.as_bytes()))?;
        }
        let problem = report.problem;
        if let Some(cavity) = &problem.enclosure.cavity {
            staged.add(&path(CAVITY), |out| stl::write(out, cavity.mesh.triangles()))?;
        }
        for file in stage_assembly(problem, &report.solution.layout, &self.path, staged)? {
            path(&file.file_name().unwrap_or_default().to_string_lossy());
        }
        let has_front = !report.solution.front.is_empty();
        for other in report.listed().iter().filter(|other| other.file != LAYOUT) {
            let folder = files::folder_of(other.file.as_ref());
            if !has_front {
                stage_assembly(problem, other.layout, &path(&folder.to_string_lossy()), staged)?;
            }
            let solution = &report.solution.with_only(other.layout, other.verdict);
            let folder = &self.absolute.join(folder);
            staged.add(&self.path.join(&other.file), |out| {
                Report { solution, folder, has_trace: false, ..*report }.write(out, &[])
            })?;
        }
        if has_front {
            path(FRONT);
            staged.add(&path(FRONT_TABLE), |out| front::write(out, report))?;
        }
        staged.add(&self.path.join(TRACE), |out| trace_file::write(out, problem, trace))?;
        let (views, gaps) = rayon::join(
            || Views::draw(report, deadlines.drawing),
            || html::narrowest_gaps(report, deadlines.measuring),
        );
        staged.add(&path(PREVIEW), |out| out.write_all(&views.preview))?;
        staged.add(&path(REPORT), |out| html::write(out, report, trace, &views, gaps))?;
        path(LAYOUT);
        Ok(written)
    }

    fn record_of(&self, staged: &Staged) -> Vec<Written> {
        let written = |(path, crc32): (&Path, u32)| {
            let steps = path.strip_prefix(&self.path).ok()?.iter();
            let steps: Vec<_> = steps.map(|step| step.to_string_lossy()).collect();
            Some(Written { path: steps.join("/"), crc32 })
        };
        staged.checksums().filter_map(written).collect()
    }

    /// The layout file goes with them, and lists what the run has written so far.
    fn commit(&self, report: &Report, record: &[Written], mut staged: Staged) -> Result<(), Error> {
        staged.add(&self.path.join(LAYOUT), |out| report.write(out, record))?;
        staged.commit()
    }
}

/// The formats of the assembly that every run writes.
fn assembly_of(problem: &Problem) -> &'static [Export] {
    if problem.dimensions().is_flat() { &FLAT_ASSEMBLY } else { &[Export::Stl] }
}

fn file_of(export: Export) -> String {
    match export {
        Export::Parts => PARTS.to_owned(),
        _ => format!("assembly.{}", crate::words::name_of(export, &Export::NAMES)),
    }
}

/// A drawing shows the enclosure too: it hides nothing there. Returns the files, the last first.
fn stage_assembly(
    problem: &Problem,
    layout: &Layout,
    folder: &Path,
    staged: &mut Staged,
) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for &kind in assembly_of(problem) {
        for (path, assembly) in
            assemblies(problem, layout, problem.dimensions().is_flat(), &folder.join(file_of(kind)))
                .into_iter()
                .rev()
        {
            kind.stage(&assembly, &path, staged)?;
            files.push(path);
        }
    }
    Ok(files)
}

fn is_marked(scene: &Path) -> bool {
    fs::read(scene).is_ok_and(|text| text.starts_with(SCENE_MARK.as_bytes()))
}
