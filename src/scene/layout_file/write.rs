//! A finished run, written as a layout file.

use std::io::{self, Write};
use std::path::{Component, Path};

use serde::Serialize;
use serde_json::{Value, json};

use super::{ALTERNATIVE, Entry, FORMATS, FRONT, LAYOUT, TRACE, Written};
use crate::problem::{Goal, Layout, Placement, Problem, Route, Visit};
use crate::search::{Budget, Schedule, Settings, Solution};
use crate::verify::{RouteMeasures, Verdict, Violation};
use crate::words::name_of;

/// A finished run, as its layout file tells it.
#[derive(Clone, Copy)]
pub(crate) struct Report<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub solution: &'a Solution,
    /// Absolute paths, without links, of the scene and of the layout file's folder.
    pub scene: &'a Path,
    pub folder: &'a Path,
    pub overrides: &'a [String],
    pub seconds: f64,
    /// False for an alternative, whose folder has no trace.
    pub has_trace: bool,
    /// Whether it was read from a file, which may have been edited since the run.
    pub is_recalled: bool,
}

/// For a layout of a front, counted from 1.
pub(crate) fn front_file(number: usize) -> String {
    format!("{FRONT}/{number:02}.json")
}

/// The best layout has the rank 1, and no such folder.
pub(crate) fn alternative_folder(rank: usize) -> String {
    format!("{ALTERNATIVE}{rank}")
}

pub(crate) struct Listed<'a> {
    /// From the result's folder.
    pub file: String,
    pub layout: &'a Layout,
    pub verdict: &'a Verdict,
    /// Whether it is the one in `layout.json`.
    pub is_main: bool,
}

impl Report<'_> {
    /// The layouts that there are to choose from: a front, or the best and its alternatives. None if
    /// there is no choice.
    pub fn listed(&self) -> Vec<Listed<'_>> {
        let Solution { layout, verdict, front, alternatives, .. } = self.solution;
        let listed = |file: String, layout, verdict| Listed {
            file,
            is_main: layout == &self.solution.layout,
            layout,
            verdict,
        };
        let on_front = (1..)
            .zip(front)
            .map(|(number, own)| listed(front_file(number), &own.layout, &own.verdict));
        let best = (!alternatives.is_empty()).then(|| listed(LAYOUT.to_owned(), layout, verdict));
        let others = (2..).zip(alternatives).map(|(rank, own)| {
            listed(format!("{}/{LAYOUT}", alternative_folder(rank)), &own.layout, &own.verdict)
        });
        on_front.chain(best).chain(others).collect()
    }

    /// One field, violation or placement a line, so that the file can be read and edited.
    pub fn write(&self, out: &mut dyn Write, files: &[Written]) -> io::Result<()> {
        let Self { problem, settings, solution, .. } = self;
        let (time, moves) = match settings.budget {
            Budget::Moves(moves) => (None, Some(moves)),
            Budget::Time(time) => (Some(time.as_secs_f64()), None),
            Budget::Automatic => (None, None),
        };
        let head = [
            (
                "format",
                json!(
                    FORMATS[usize::from(
                        solution.layout.placements.iter().any(|own| own.container > 0)
                    )]
                ),
            ),
            ("legal", json!(solution.verdict.is_legal())),
            ("version", json!(env!("CARGO_PKG_VERSION"))),
            ("scene", json!(relative_path(self.scene, self.folder))),
            ("scene_absolute", json!(self.scene.to_string_lossy())),
            ("set", json!(self.overrides)),
            ("trace", json!(self.has_trace.then_some(TRACE))),
            (
                "others",
                self.listed()
                    .into_iter()
                    .map(|listed| listed.file)
                    .filter(|file| file != LAYOUT)
                    .collect(),
            ),
            ("units", json!(problem.units.to_string())),
            ("goal", json!(name_of(problem.goal, &Goal::NAMES))),
            ("seed", json!(settings.seed)),
            (
                "settings",
                json!({"method": solution.method.to_string(), "schedule": name_of(settings.schedule, &Schedule::NAMES), "time": time, "moves": moves, "threads": settings.thread_count(), "from_earlier": settings.start.is_some(), "stay": settings.stay, "alternatives": settings.alternatives.max(1)}),
            ),
            (
                "run",
                json!({"moves": solution.moves, "seconds": (self.seconds * 1e3).round() / 1e3, "interrupted": settings.cancel.is_cancelled()}),
            ),
            ("measures", measures(&solution.verdict)),
            ("enclosure_volume", json!(problem.enclosure.volume)),
            (
                "least_containers",
                json!(
                    problem
                        .purpose()
                        .spreads()
                        .then(|| problem.least_containers().into_iter().max())
                ),
            ),
            ("value", json!(solution.verdict.value)),
            ("score", json!(solution.verdict.score)),
            ("removal", removal(solution)),
            ("notes", solution.notes.iter().map(|(name, said)| (*name, said.as_str())).collect()),
            ("impossible", json!(solution.impossible)),
            ("remedies", json!(solution.remedies)),
        ];
        writeln!(out, "{{")?;
        head.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))?;
        write_list(out, "files", files.iter(), ",")?;
        write_list(
            out,
            "violations",
            violations(&solution.layout, &solution.verdict.violations),
            ",",
        )?;
        write_list(out, "accepted", violations(&solution.layout, &solution.verdict.accepted), ",")?;
        let named = |&index: &usize| json!({"part": solution.layout.placements[index].part, "copy": solution.layout.placements[index].copy});
        write_list(out, "unheld", solution.verdict.unheld.iter().map(named), ",")?;
        write_list(out, "loading", solution.verdict.loading.iter().map(named), ",")?;
        let left_out = problem
            .left_out(&solution.layout)
            .into_iter()
            .map(|(part, count)| json!({"part": part.name, "count": count}));
        write_list(out, "left_out", left_out, ",")?;
        write_list(out, "containers", solution.verdict.containers.iter(), ",")?;
        write_list(out, "rules", solution.verdict.rules.iter(), ",")?;
        write_list(out, "objectives", solution.verdict.objectives.iter(), ",")?;
        let visit = |visit: Visit| json!({"part": visit.part, "copy": visit.copy, "area": visit.area, "at": visit.at});
        write_list(
            out,
            "sequence",
            problem.sequence(&solution.layout).into_iter().map(visit),
            ",",
        )?;
        let route = |route: &Route| {
            let spec = problem.routes.iter().find(|spec| spec.name == route.name)?;
            let measures =
                solution.verdict.routes.iter().find(|measures| measures.name == route.name)?;
            let (diameter, bend_radius, RouteMeasures { length, bends, least_gap, nearest, .. }) =
                (spec.diameter, spec.bend_radius, measures);
            Some(
                json!({"name": route.name, "diameter": diameter, "bend_radius": bend_radius, "length": length, "bends": bends, "least_gap": least_gap, "nearest": nearest, "corners": route.corners}),
            )
        };
        write_list(out, "routes", solution.layout.routes.iter().filter_map(route), ",")?;
        write_list(out, "links", solution.verdict.links.iter(), ",")?;
        let entry = |placement: &Placement| Entry {
            part: placement.part.clone(),
            copy: placement.copy,
            container: (problem.purpose().spreads() || placement.container > 0)
                .then_some(placement.container),
            flipped: problem.dimensions().is_flat()
                && placement.pose().is_some_and(|pose| pose.is_turned_over()),
            transform: placement.transform,
        };
        write_list(out, "placements", solution.layout.placements.iter().map(entry), "")?;
        writeln!(out, "}}")
    }
}

fn measures(verdict: &Verdict) -> Value {
    let Verdict {
        placed, height, extents, volume, density, least_gap, least_wall_gap, slack, ..
    } = verdict;
    json!({
        "placed": placed, "height": height, "extents": extents, "volume": volume, "density": density,
        "least_gap": least_gap, "least_wall_gap": least_wall_gap, "slack": slack,
    })
}

fn removal(solution: &Solution) -> Value {
    let Some(removal) = &solution.removal else { return Value::Null };
    let placement = |index: usize| &solution.layout.placements[index];
    let order = removal.order.iter().map(|&(index, way)| json!({"part": placement(index).part, "copy": placement(index).copy, "direction": way}));
    let locked = removal
        .locked
        .iter()
        .map(|&index| json!({"part": placement(index).part, "copy": placement(index).copy}));
    json!({"order": order.collect::<Value>(), "locked": locked.collect::<Value>()})
}

fn violations<'a>(layout: &'a Layout, all: &'a [Violation]) -> impl Iterator<Item = Value> + 'a {
    all.iter().map(|violation| {
        let placements = violation.placements.iter().map(|&index| &layout.placements[index]);
        let parts: Vec<Value> = placements.map(|placement| json!({"part": placement.part, "copy": placement.copy})).collect();
        json!({"kind": violation.kind, "rule": violation.rule, "parts": parts, "amount": violation.amount, "at": violation.at, "as_drawn": violation.is_as_drawn, "message": violation.to_string()})
    })
}

pub(super) fn write_list(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = impl Serialize>,
    end: &str,
) -> io::Result<()> {
    write!(out, "  {}: [", json!(key))?;
    let mut is_empty = true;
    for item in items {
        write!(out, "{}\n    {}", if is_empty { "" } else { "," }, serde_json::to_string(&item)?)?;
        is_empty = false;
    }
    writeln!(out, "{}]{end}", if is_empty { "" } else { "\n  " })
}

/// The way from a folder to a path, with forward slashes. Both are absolute.
pub(super) fn relative_path(path: &Path, folder: &Path) -> String {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_string_lossy().into_owned();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared))
        .map(|step| step.as_os_str().to_string_lossy())
        .collect::<Vec<_>>()
        .join("/")
}
