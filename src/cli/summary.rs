//! The few lines that say how a layout came out.

use std::time::Duration;

use crate::problem::{Layout, Problem};
use crate::report::facts::{self, with_unit};
use crate::scene::layout_file::Report;
use crate::verify::{Removal, Verdict, Violation};
use crate::words::{counted, figure};

/// `pack` lists this many violations; the layout file and `check` have them all.
pub(super) const VIOLATIONS_LISTED: usize = 8;
const LINKS_LISTED: usize = 8;

pub(super) fn of_run(report: &Report, time: Duration) -> Vec<String> {
    let solution = report.solution;
    if let Some(reason) = &solution.impossible {
        return vec![format!("NO LEGAL LAYOUT. {reason}")];
    }
    let mut lines =
        of_verdict(report.problem, &solution.layout, &solution.verdict, VIOLATIONS_LISTED);
    if solution.verdict.is_legal() {
        lines.extend(of_removal(report.problem, &solution.layout, solution.removal.as_ref()));
    }
    lines.extend(solution.remedies.iter().map(|said| row("remedy", said.clone())));
    lines.extend(facts::not_searched(solution).map(|said| row("search", said.to_owned())));
    lines.extend(
        facts::notes(report.problem, solution).into_iter().map(|(name, said)| row(name, said)),
    );
    let moves = counted(solution.moves as usize, solution.method.step_name());
    lines.push(row(
        "time",
        format!(
            "{:.2} s, {moves} of {}, seed {}",
            time.as_secs_f64(),
            solution.method,
            report.settings.seed
        ),
    ));
    if !solution.front.is_empty() {
        lines.push(row(
            "front",
            format!("{}; the one above is its knee", counted(solution.front.len(), "legal layout")),
        ));
    }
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
    [format!("{} of {wanted} layouts that really differ:", rows.len() - 1)]
        .into_iter()
        .chain(columns(&rows))
        .collect()
}

/// Rows of equal length, lined up.
pub(super) fn columns(rows: &[Vec<String>]) -> impl Iterator<Item = String> {
    let width =
        move |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    rows.iter().map(move |row| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("  {cell:<0$}", width(column)));
        cells.collect::<String>().trim_end().to_owned()
    })
}

pub(super) fn of_removal(
    problem: &Problem,
    layout: &Layout,
    removal: Option<&Removal>,
) -> Option<String> {
    facts::removal(problem, layout, removal).map(|(name, said)| row(name, said))
}

pub(super) fn of_verdict(
    problem: &Problem,
    layout: &Layout,
    verdict: &Verdict,
    most_violations: usize,
) -> Vec<String> {
    let placed = facts::placed(problem, verdict);
    if !verdict.is_legal() {
        let mut lines = vec![format!("NOT LEGAL: {}; {placed}", facts::violations(verdict))];
        lines.extend(listed(&verdict.violations, most_violations, "  "));
        lines.extend(facts::drawn_hint(verdict).map(|said| row("as drawn", said)));
        return lines;
    }
    let mut lines = vec![format!("legal: {placed}")];
    lines.extend(facts::measures(problem, verdict).into_iter().map(|(name, said)| row(name, said)));
    lines.extend(listed(&verdict.accepted, most_violations, &row("accepted", String::new())));
    let loads = verdict.containers.iter().take(most_violations.max(VIOLATIONS_LISTED));
    lines.extend(
        loads.map(|own| row("container", format!("{}: {}", own.container, facts::load(own)))),
    );
    let further = [
        facts::left_out(problem, layout),
        facts::loading(problem, layout, verdict),
        facts::unheld(problem, layout, verdict),
    ];
    lines.extend(further.into_iter().flatten().map(|(name, said)| row(name, said)));
    let (links, more) = facts::costliest_links(verdict, LINKS_LISTED);
    lines.extend(links.iter().map(|link| {
        let (length, weight) = (problem.length(link.length), figure(link.weight));
        row("link", format!("{}: {length}, weight {weight}", link.name))
    }));
    lines.extend((more > 0).then(|| row("link", format!("and {more} more"))));
    lines.extend(verdict.routes.iter().map(|route| {
        let (length, bends) = (problem.length(route.length), counted(route.bends, "bend"));
        let gap = facts::route_gap(problem, verdict, route).map(|gap| format!(", least gap {gap}"));
        row("route", format!("{}: {length}, {bends}{}", route.name, gap.unwrap_or_default()))
    }));
    lines.extend(
        verdict
            .objectives
            .iter()
            .map(|term| row("objective", format!("{}: {}", term.name, with_unit(term)))),
    );
    lines
}

pub(super) fn measure(problem: &Problem, verdict: &Verdict) -> String {
    problem.measure_in_words(problem.measure(verdict))
}

pub(super) fn row(name: &str, value: String) -> String {
    format!("  {name:<10} {value}")
}

fn listed(faults: &[Violation], most: usize, lead: &str) -> Vec<String> {
    let more = (faults.len() > most).then(|| format!("{lead}and {} more", faults.len() - most));
    faults.iter().take(most).map(|fault| format!("{lead}{fault}")).chain(more).collect()
}
