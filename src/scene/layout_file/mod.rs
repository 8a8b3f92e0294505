//! `layout.json`: the placements, the verdict on them, and what made them.

mod moved;
mod write;

use std::path::{Path, PathBuf};

pub(crate) use moved::MovedLayout;
use serde::{Deserialize, Serialize};
use serde_json::Value;
pub(crate) use write::{Listed, Report, alternative_folder, front_file};

use crate::error::{Error, Flaw, Place};
use crate::formats::{files, limits, text};
use crate::geometry::Vec3;
use crate::problem::{Layout, Placement, Pulls, Route};
use crate::search::{Method, Settings, Solution};

/// For a layout in one container, and in several. A reader of the first alone must not take the second for it.
const FORMATS: [usize; 2] = [1, 2];
pub(crate) const LAYOUT: &str = "layout.json";
/// The folder of a front's layouts.
pub(crate) const FRONT: &str = "pareto";
/// How the name of an alternative's folder begins.
pub(crate) const ALTERNATIVE: &str = "alternative-";
pub(crate) const TRACE: &str = "trace.json.gz";

/// What is read back from a layout file. Other fields are skipped: the verdict is made anew.
#[derive(Deserialize)]
pub(crate) struct LayoutFile {
    /// What the file claims.
    #[serde(default)]
    pub legal: bool,
    /// Relative to the layout file.
    scene: Option<PathBuf>,
    /// For a layout file that has been moved away from its scene.
    scene_absolute: Option<PathBuf>,
    /// What `--set` changed in that scene.
    #[serde(default, rename = "set")]
    pub overrides: Vec<String>,
    /// These only inform, so an edited file may have anything there.
    #[serde(default)]
    seed: Value,
    #[serde(default)]
    impossible: Value,
    #[serde(default)]
    files: Value,
    #[serde(default)]
    settings: Value,
    #[serde(default)]
    run: Value,
    #[serde(default)]
    remedies: Value,
    #[serde(default)]
    removal: Value,
    trace: Option<PathBuf>,
    #[serde(default)]
    others: Vec<PathBuf>,
    placements: Vec<Entry>,
    #[serde(default)]
    routes: Vec<RouteEntry>,
}

/// A file that a run wrote. The next run in that folder removes it, if it is unchanged.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Written {
    /// From the layout file, with forward slashes.
    pub path: String,
    pub crc32: u32,
}

#[derive(Deserialize)]
struct RouteEntry {
    name: String,
    corners: Vec<[f64; 3]>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    part: String,
    #[serde(default, deserialize_with = "whole")]
    copy: usize,
    #[serde(default, deserialize_with = "some_whole", skip_serializing_if = "Option::is_none")]
    container: Option<usize>,
    /// It only informs.
    #[serde(skip_deserializing, skip_serializing_if = "std::ops::Not::not")]
    flipped: bool,
    transform: [[f64; 4]; 4],
}

#[derive(Deserialize)]
struct Pull {
    part: String,
    #[serde(default, deserialize_with = "whole")]
    copy: usize,
    direction: [f64; 3],
}

fn some_whole<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<usize>, D::Error> {
    whole(deserializer).map(Some)
}

/// Some programs write every number with a point.
fn whole<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    let number = Some(f64::deserialize(deserializer)?)
        .filter(|number| (0.0..1e9).contains(number) && number.fract() == 0.0);
    number
        .map(|number| number as usize)
        .ok_or_else(|| serde::de::Error::custom("expected a whole number"))
}

/// A layout file, or the one in a folder.
pub(crate) fn layout_path(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(LAYOUT) } else { path.to_owned() }
}

impl Layout {
    /// Reads the placements and routes of a `layout.json`.
    ///
    /// # Errors
    /// [`Error::Read`] or [`Error::Malformed`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(LayoutFile::read(path.as_ref())?.layout())
    }
}

/// JSON whose `format` is checked before the rest is read.
pub(super) fn parse_versioned<T: serde::de::DeserializeOwned>(
    text: &str,
    path: &Path,
    newest: usize,
) -> Result<T, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object with a `format`, as packbay writes")]
    struct Versioned {
        #[serde(deserialize_with = "whole")]
        format: usize,
    }
    let malformed = |error: serde_json::Error| {
        let message = error.to_string();
        Flaw::new(Place::Line(error.line()), message.split(" at line ").next().unwrap_or_default())
            .in_file(path)
    };
    let Versioned { format } = serde_json::from_str(text).map_err(malformed)?;
    if !(1..=newest).contains(&format) {
        let known =
            if newest == 1 { "format 1".to_owned() } else { format!("formats 1 to {newest}") };
        let cause = format!("has format {format}, and this packbay reads {known}");
        return Err(Flaw::new(Place::File, cause).in_file(path));
    }
    serde_json::from_str(text).map_err(malformed)
}

impl LayoutFile {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let bytes = files::read(path, limits::TEXT_FILE_BYTES)?;
        parse_versioned(&text::decode(&bytes).content, path, FORMATS[1])
    }

    /// None if the file has no such list.
    pub fn written(&self) -> Option<Vec<Written>> {
        Deserialize::deserialize(&self.files).ok()
    }

    pub fn seed(&self) -> Option<u64> {
        self.seed.as_u64()
    }

    /// Fills in what it says of the run that made it, and returns that run's seconds.
    pub fn recall(&self, settings: &mut Settings, solution: &mut Solution) -> f64 {
        let method = Method::NAMES.into_iter().find(|(name, _)| self.settings["method"] == *name);
        (settings.seed, solution.method) =
            (self.seed().unwrap_or(0), method.map_or(solution.method, |(_, method)| method));
        settings.threads = self.settings["threads"].as_u64().unwrap_or(0) as usize;
        solution.moves = self.run["moves"].as_u64().unwrap_or(0);
        if self.run["interrupted"] == true {
            settings.cancel.cancel();
        }
        if !self.legal && !solution.verdict.is_legal() {
            solution.impossible = self.impossible().map(str::to_owned);
            solution.remedies = Deserialize::deserialize(&self.remedies).unwrap_or_default();
        }
        self.run["seconds"].as_f64().unwrap_or(0.0)
    }

    pub fn impossible(&self) -> Option<&str> {
        self.impossible.as_str()
    }

    /// The trace of the run that wrote the file at `path`, if it is still there.
    pub fn trace(&self, path: &Path) -> Option<PathBuf> {
        Some(files::folder_of(path).join(self.trace.as_ref()?)).filter(|trace| trace.is_file())
    }

    /// The layout files of that run's alternatives.
    pub fn others(&self, path: &Path) -> impl Iterator<Item = PathBuf> {
        self.others.iter().map(move |other| files::folder_of(path).join(other))
    }

    pub fn layout(&self) -> Layout {
        let pulls: Vec<Pull> = Deserialize::deserialize(&self.removal["order"]).unwrap_or_default();
        let pull = |own: Pull| {
            Some((
                (own.part, own.copy),
                Vec3::from(own.direction).try_normalize(1e-100).filter(|way| way.norm() > 0.5)?,
            ))
        };
        Layout {
            pulls: Pulls(pulls.into_iter().filter_map(pull).collect()),
            placements: self
                .placements
                .iter()
                .map(|entry| {
                    Placement::new(&entry.part, entry.copy, entry.transform)
                        .in_container(entry.container.unwrap_or(0))
                })
                .collect(),
            routes: self
                .routes
                .iter()
                .map(|entry| Route::new(&entry.name, entry.corners.clone()))
                .collect(),
        }
    }

    /// The scene that the file at `path` names, if it names one; it may no longer exist.
    pub fn scene(&self, path: &Path) -> Option<PathBuf> {
        let beside = self.scene.as_ref().map(|scene| files::folder_of(path).join(scene));
        [beside.clone(), self.scene_absolute.clone()]
            .into_iter()
            .flatten()
            .find(|scene| scene.is_file())
            .or(beside)
    }
}
