//! `packbay rank`

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::Rank;
use super::{Failure, Outcome, check, say, summary, warn};
use crate::error::Error;
use crate::formats::files::Staged;
use crate::formats::inputs::Inputs;
use crate::report::html;
use crate::report::ranking::{Design, Entry, Ranking};
use crate::scene::Scene;
use crate::scene::layout_file::{LAYOUT, LayoutFile, layout_path};
use crate::verify::verify;
use crate::words::{counted, figure};

/// The files have them all.
const ROWS_LISTED: usize = 20;
/// What a run that could not end may leave in its folder, with the cause on its last line.
const LOG: &str = "log.txt";

/// Each scene file with its overrides is loaded once.
#[derive(Default)]
struct Designs {
    loaded: BTreeMap<(PathBuf, Vec<String>), Arc<Design>>,
    /// The scene files, and what they read.
    files: Vec<PathBuf>,
}

pub(super) fn run(arguments: &Rank) -> Outcome {
    let (mut designs, mut entries, mut failures) =
        (Designs::default(), Vec::<Entry>::new(), Vec::new());
    if arguments.out.join(LAYOUT).exists() {
        return Err(Failure::Usage(format!(
            "{} holds a run, whose report would be replaced; choose another --out",
            arguments.out.display()
        )));
    }
    if !arguments.runs.iter().any(|run| run.exists()) {
        return Err(Failure::Usage(format!(
            "{}: there is no such folder",
            arguments.runs[0].display()
        )));
    }
    let out = arguments.out.canonicalize().ok();
    for run in arguments
        .runs
        .iter()
        .flat_map(|given| runs_in(given))
        .filter(|run| out.is_none() || run.canonicalize().ok() != out)
    {
        match designs.layouts_of(&run) {
            Ok(layouts) => entries.extend(layouts),
            Err(cause) => failures.push((run, cause)),
        }
    }
    if let Some(other) =
        entries.iter().find(|entry| !entry.design.is_comparable(&entries[0].design))
    {
        return Err(Failure::Usage(format!(
            "{} and {} differ in their goal, objectives or units; rank them apart",
            entries[0].file.display(),
            other.file.display()
        )));
    }
    let ranking = Ranking::new(entries, failures);
    let [report, table, front] =
        ["report.html", "ranking.csv", "pareto.csv"].map(|name| arguments.out.join(name));
    let mut staged = Staged::sparing(&Inputs::of(&designs.files));
    staged.add(&report, |out| html::ranking::write(out, &ranking))?;
    staged.add(&table, |out| ranking.write_csv(out, false))?;
    staged.add(&front, |out| ranking.write_csv(out, true))?;
    staged.commit()?;
    tell_of(&ranking);
    say(&format!("wrote {}, {}, {}", report.display(), table.display(), front.display()));
    Ok(!ranking.rows.is_empty())
}

fn tell_of(ranking: &Ranking) {
    let Ranking { rows, duplicates, failures, .. } = ranking;
    say(&format!(
        "{}, {} on the front; {} dropped; {}",
        counted(rows.len(), "legal layout"),
        rows.iter().filter(|row| row.is_on_front).count(),
        counted(duplicates.len(), "duplicate"),
        counted(failures.len(), "failed run")
    ));
    if !rows.is_empty() {
        summary::columns(&ranking.table(figure)[..=rows.len().min(ROWS_LISTED)])
            .for_each(|line| say(&line));
    }
    if rows.len() > ROWS_LISTED {
        say(&format!("  and {} more", rows.len() - ROWS_LISTED));
    }
    failures.iter().for_each(|(run, cause)| say(&format!("FAILED {}: {cause}", run.display())));
}

/// A folder that is no run stands for the folders in it, if any of them is one.
fn runs_in(given: &Path) -> Vec<PathBuf> {
    let is_run = |folder: &Path| [LAYOUT, LOG].iter().any(|name| folder.join(name).is_file());
    let inner = fs::read_dir(given).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let mut inner: Vec<PathBuf> = inner.filter(|path| path.is_dir() && !is_hidden(path)).collect();
    inner.sort();
    if !is_run(given) && inner.iter().any(|folder| is_run(folder)) {
        inner
    } else {
        vec![given.to_owned()]
    }
}

impl Designs {
    /// A run's legal layouts, with its alternatives or its front; or why it has none.
    fn layouts_of(&mut self, run: &Path) -> Result<Vec<Entry>, String> {
        let path = layout_path(run);
        if !path.exists() {
            let log = fs::read_to_string(run.join(LOG)).unwrap_or_default();
            let plain = if run.exists() {
                "it has no layout.json, so it did not finish"
            } else {
                "there is no such folder"
            };
            return Err(log.lines().last().unwrap_or(plain).to_owned());
        }
        let file = LayoutFile::read(&path).map_err(|error| error.to_string())?;
        let design = self.of(&file, &path).map_err(|failure| failure.to_string())?;
        let entry = |path: PathBuf, file: &LayoutFile| {
            let layout = file.layout();
            Entry {
                file: path,
                seed: file.seed(),
                verdict: verify(&design.problem, &layout),
                layout,
                design: Arc::clone(&design),
            }
        };
        let mut entries = vec![entry(path.clone(), &file)];
        if let Some(violation) = entries[0].verdict.violations.first() {
            return Err(format!(
                "not legal: {}",
                file.impossible().map_or_else(|| violation.to_string(), str::to_owned)
            ));
        }
        for other in file.others(&path) {
            match LayoutFile::read(&other).map(|file| entry(other, &file)) {
                Ok(entry) if !entry.verdict.is_legal() => {
                    warn(&[format!("{} is not legal, and is left out", entry.file.display())])
                }
                // A front's knee is the run's own layout.
                Ok(entry) => {
                    entries.extend(Some(entry).filter(|entry| entry.layout != entries[0].layout))
                }
                Err(error) => warn(&[error.to_string()]),
            }
        }
        Ok(entries)
    }

    fn of(&mut self, file: &LayoutFile, path: &Path) -> Result<Arc<Design>, Failure> {
        let scene = check::scene_of(file, path)?;
        let key = (
            scene.canonicalize().map_err(|source| Error::Read { path: scene.clone(), source })?,
            file.overrides.clone(),
        );
        if let Some(known) = self.loaded.get(&key) {
            return Ok(Arc::clone(known));
        }
        let name = [scene.file_stem().unwrap_or_default().to_string_lossy().into_owned()]
            .into_iter()
            .chain(file.overrides.clone());
        let name = name.collect::<Vec<_>>().join(" ");
        self.files.push(scene.clone());
        let Scene { problem, files, .. } = Scene::load_with(&scene, &file.overrides)?;
        self.files.extend(files);
        let design = Design { name, problem };
        Ok(Arc::clone(self.loaded.entry(key).or_insert(Arc::new(design))))
    }
}
