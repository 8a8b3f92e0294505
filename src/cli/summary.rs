//! The few lines that say how a layout came out.

use std::time::Duration;

use crate::problem::{Goal, Problem};
use crate::scene::layout_file::Report;
use crate::verify::Verdict;
use crate::words::{counted, dimensions};

/// `pack` lists this many violations; the layout file and `check` have them all.
const VIOLATIONS_LISTED: usize = 8;

pub(super) fn of_run(report: &Report, time: Duration) -> Vec<String> {
    let solution = report.solution;
    if let Some(reason) = &solution.impossible {
        return vec![format!("NO LEGAL LAYOUT. {reason}")];
    }
    let mut lines = of_verdict(report.problem, &solution.verdict, VIOLATIONS_LISTED);
    let moves = counted(solution.moves as usize, "move");
    lines.push(row(
        "time",
        format!("{:.2} s, {moves}, seed {}", time.as_secs_f64(), report.settings.seed),
    ));
    lines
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
            format!("{} {}³", crate::words::figure(problem.enclosure.volume), problem.units),
        ));
    }
    lines.push(row("density", format!("{:.1}%", 100.0 * verdict.density)));
    let gap = |gap: f64| problem.length(if gap <= verdict.slack { 0.0 } else { gap });
    let between = verdict.least_gap.map(|least| format!("{} between parts", gap(least)));
    let to_walls = verdict.least_wall_gap.map(|least| format!("{} to the enclosure", gap(least)));
    lines
        .push(row("least gap", between.into_iter().chain(to_walls).collect::<Vec<_>>().join(", ")));
    lines
}

/// The goal's own measure of a legal layout.
pub(super) fn measure(problem: &Problem, verdict: &Verdict) -> String {
    match problem.goal {
        Goal::Height => format!("height {}", problem.length(verdict.height)),
        Goal::Fill => format!("{} placed", verdict.placed),
        _ => format!("density {:.1}%", 100.0 * verdict.density),
    }
}

pub(super) fn row(name: &str, value: String) -> String {
    format!("  {name:<10} {value}")
}
