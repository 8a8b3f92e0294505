//! What the run before this one left in the folder.

use std::fs;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{CAVITY, FLAT_ASSEMBLY, FRONT_TABLE, LAST_LEGAL, PARTS, file_of};
use crate::formats::files::{self, Staged};
use crate::formats::inputs::Inputs;
use crate::report::export::Export;
use crate::scene::layout_file::{
    ALTERNATIVE, FRONT, LAYOUT, LayoutFile, Written, alternative_folder, front_file,
};

pub(super) struct Earlier<'a> {
    pub folder: &'a Path,
    /// None if there is none that can be read.
    pub layout: Option<LayoutFile>,
    /// What it is known to have written, besides its layout file.
    pub record: Vec<Written>,
    has_run: bool,
}

impl<'a> Earlier<'a> {
    pub fn read(folder: &'a Path) -> Self {
        let path = folder.join(LAYOUT);
        let layout = LayoutFile::read(&path).ok();
        let listed = |file: &LayoutFile| file.written().unwrap_or_else(|| others(file, folder));
        let mut record: Vec<Written> = layout.iter().flat_map(listed).collect();
        // The list may have been edited, and must not lead out of the folder.
        record.retain(|file| {
            Path::new(&file.path).components().all(|step| matches!(step, Component::Normal(_)))
                && file.path != LAYOUT
        });
        Self { folder, layout, record, has_run: path.exists() }
    }

    pub fn is_legal(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.legal)
    }

    /// The legal result that it kept in its turn.
    pub fn last_legal(&self) -> Vec<Written> {
        let is_kept = |file: &&Written| Path::new(&file.path).starts_with(LAST_LEGAL);
        self.record.iter().filter(is_kept).cloned().collect()
    }

    /// A file that has changed since is the user's, and stays.
    pub fn remove_all_but(&self, current: &[Written], staged: &mut Staged) {
        let current: FxHashSet<&Path> = current.iter().map(|file| file.path.as_ref()).collect();
        for file in self.record.iter().filter(|file| !current.contains(Path::new(&file.path))) {
            let path = self.folder.join(&file.path);
            if files::checksum(&path) == Some(file.crc32) && staged.remove(&path) {
                let folders = path.ancestors().skip(1).take(file.path.matches('/').count());
                folders.for_each(|folder| staged.remove_if_empty(folder));
            }
        }
    }

    /// The files still there that could pass for part of the `current` run.
    pub fn strays(&self, current: &[Written], inputs: &Inputs) -> Vec<PathBuf> {
        let folder = self.folder;
        let names = Export::NAMES.iter().map(|(_, export)| file_of(*export));
        let names = names.chain([CAVITY, FRONT_TABLE].map(str::to_owned));
        let mut strays: Vec<PathBuf> = names.map(|name| folder.join(name)).collect();
        strays.extend(files::with_extension(&folder.join(PARTS), "stl"));
        strays.extend(files::with_extension(&folder.join(FRONT), "json"));
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let is_alternative = entry.file_name().to_string_lossy().starts_with(ALTERNATIVE);
            strays.extend(is_alternative.then(|| entry.path().join(LAYOUT)));
        }
        let current: FxHashSet<PathBuf> =
            current.iter().map(|file| folder.join(&file.path)).collect();
        strays.retain(|path| {
            self.has_run && !current.contains(path) && path.is_file() && !inputs.holds(path)
        });
        strays.sort();
        strays.dedup();
        strays
    }
}

/// A layout file with no list of files still names its front or its alternatives.
fn others(layout: &LayoutFile, folder: &Path) -> Vec<Written> {
    let mut names = Vec::new();
    for (number, other) in (1..).zip(layout.others(&folder.join(LAYOUT))) {
        let alternative = alternative_folder(number + 1);
        if other == folder.join(front_file(number)) {
            names.push(front_file(number));
            names.extend((number == 1).then(|| FRONT_TABLE.to_owned()));
        } else if other == folder.join(&alternative).join(LAYOUT) {
            let assembly = FLAT_ASSEMBLY.into_iter().chain([Export::Stl]).map(file_of);
            let inner = assembly.chain([LAYOUT.to_owned()]);
            names.extend(inner.map(|name| format!("{alternative}/{name}")));
        }
    }
    let as_it_is =
        |path: String| Some(Written { crc32: files::checksum(&folder.join(&path))?, path });
    names.into_iter().filter_map(as_it_is).collect()
}
