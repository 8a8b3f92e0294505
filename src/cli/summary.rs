//! The few lines that say how a layout came out.

use std::time::Duration;

use crate::problem::{Goal, Layout, Problem};
use crate::scene::layout_file::Report;
use crate::verify::{ObjectiveValue, Removal, Verdict};
use crate::words::{counted, dimensions, figure};

/// `pack` lists this many violations; the layout file and `check` have them all.
const VIOLATIONS_LISTED: usize = 8;
/// A length under this many of the verdict's slacks is not held well.
const COARSE_SLACKS: f64 = 10.0;

pub(super) fn of_run(report: &Report, time: Duration) -> Vec<String> {
    let solution = report.solution;
    if let Some(reason) = &solution.impossible {
        return vec![format!("NO LEGAL LAYOUT. {reason}")];
    }
    let mut lines = of_verdict(report.problem, &solution.verdict, VIOLATIONS_LISTED);
    if solution.verdict.is_legal() {
        lines.push(of_removal(report.problem, &solution.layout, solution.removal.as_ref()));
    }
    let moves = counted(solution.moves as usize, "move");
    lines.push(row(
        "time",
        format!("{:.2} s, {moves}, seed {}", time.as_secs_f64(), report.settings.seed),
    ));
    if report.settings.alternatives > 1 && solution.verdict.is_legal() {
        lines.extend(ranking(report));
    }
    lines
}

/// A table of the layouts' terms, the best first.
fn ranking(report: &Report) -> Vec<String> {
    let (solution, wanted) = (report.solution, report.settings.alternatives);
    let verdicts = [&solution.verdict]
        .into_iter()
        .chain(solution.alternatives.iter().map(|other| &other.verdict));
    let terms = solution.verdict.objectives.iter().map(|term| term.name.clone());
    let mut rows =
        vec![["rank", "result"].map(str::to_owned).into_iter().chain(terms).collect::<Vec<_>>()];
    for (rank, verdict) in (1..).zip(verdicts) {
        let terms = verdict.objectives.iter().map(with_unit);
        rows.push(
            [format!("{rank}"), measure(report.problem, verdict)]
                .into_iter()
                .chain(terms)
                .collect(),
        );
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(|(column, cell)| format!("  {cell:<0$}", width(column)))
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    [format!("{} of {wanted} layouts that really differ:", rows.len() - 1)]
        .into_iter()
        .chain(rows.iter().map(line))
        .collect()
}

fn with_unit(term: &ObjectiveValue) -> String {
    format!("{} {}", figure(term.value), term.unit).trim_end().to_owned()
}

pub(super) fn of_removal(problem: &Problem, layout: &Layout, removal: Option<&Removal>) -> String {
    let placed = problem.placed_parts(layout);
    let labels = |indices: &[usize]| {
        indices
            .iter()
            .take(VIOLATIONS_LISTED)
            .map(|&index| placed[index].0.label(placed[index].1))
            .collect::<Vec<_>>()
            .join(", ")
    };
    row(
        "removal",
        match removal.map(|removal| &removal.locked[..]) {
            None => "not tested: there was no time".to_owned(),
            Some([]) => "every part comes out by a straight pull".to_owned(),
            Some(locked) if locked.len() > VIOLATIONS_LISTED => format!(
                "LOCKED: no straight pull frees {} and {} more",
                labels(locked),
                locked.len() - VIOLATIONS_LISTED
            ),
            Some(locked) => format!("LOCKED: no straight pull frees {}", labels(locked)),
        },
    )
}

pub(super) fn of_verdict(
    problem: &Problem,
    verdict: &Verdict,
    most_violations: usize,
) -> Vec<String> {
    let placed = format!("{} of {} placed", verdict.placed, counted(problem.copies(), "part"));
    if !verdict.is_legal() {
        let mut lines = vec![format!(
            "NOT LEGAL: {}; {placed}",
            counted(verdict.violations.len(), "violation")
        )];
        lines.extend(
            verdict
                .violations
                .iter()
                .take(most_violations)
                .map(|violation| format!("  {violation}")),
        );
        if verdict.violations.len() > most_violations {
            lines.push(format!("  and {} more", verdict.violations.len() - most_violations));
        }
        return lines;
    }
    let mut lines = vec![format!("legal: {placed}")];
    match problem.goal {
        Goal::Height => lines.push(row("height", problem.length(verdict.height))),
        Goal::Volume => {
            lines.push(row("box", format!("{} {}", dimensions(verdict.extents), problem.units)))
        }
        _ => {}
    }
    if problem.enclosure.cavity.is_some() {
        lines.push(row(
            "cavity",
            format!("about {} {}³", figure(problem.enclosure.volume), problem.units),
        ));
    }
    lines.push(row("density", format!("{:.1}%", 100.0 * verdict.density)));
    let gap = |gap: f64| problem.length(if gap <= verdict.slack { 0.0 } else { gap });
    let between = verdict.least_gap.map(|least| format!("{} between parts", gap(least)));
    let to_walls = verdict.least_wall_gap.map(|least| format!("{} to the enclosure", gap(least)));
    lines.extend(to_walls.map(|to_walls| {
        row("least gap", between.into_iter().chain([to_walls]).collect::<Vec<_>>().join(", "))
    }));
    let sizes = problem.parts.iter().map(|part| part.solid().radius);
    if sizes
        .chain([problem.clearance, problem.wall_clearance])
        .any(|length| length > 0.0 && length < COARSE_SLACKS * verdict.slack)
    {
        lines.push(row(
            "caution",
            format!(
                "the verdict's slack of {} is coarse for the smallest clearance or part",
                problem.length(verdict.slack)
            ),
        ));
    }
    if !verdict.rules.is_empty() {
        lines.push(row("rules", format!("{0} of {0} hold", verdict.rules.len())));
    }
    lines.extend(verdict.routes.iter().map(|route| {
        row(
            "route",
            format!(
                "{}: {}, {}",
                route.name,
                problem.length(route.length),
                counted(route.bends, "bend")
            ),
        )
    }));
    lines.extend(
        verdict
            .objectives
            .iter()
            .map(|term| row("objective", format!("{}: {}", term.name, with_unit(term)))),
    );
    lines
}

/// The goal's own measure of a legal layout.
pub(super) fn measure(problem: &Problem, verdict: &Verdict) -> String {
    match problem.goal {
        Goal::Height => format!("height {}", problem.length(verdict.height)),
        Goal::Fit if !problem.objectives.is_empty() => format!("score {}", figure(verdict.score)),
        Goal::Fill => format!("{} placed", verdict.placed),
        _ => format!("density {:.1}%", 100.0 * verdict.density),
    }
}

pub(super) fn row(name: &str, value: String) -> String {
    format!("  {name:<10} {value}")
}
