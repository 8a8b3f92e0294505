//! `report.html`: one file with nothing to fetch, which reads whole without its script.

mod charts;
pub(crate) mod clashes;
mod close_ups;
mod loads;
mod markup;
mod model;
pub(crate) mod ranking;
mod tables;
mod viewer;
mod views;

use std::io::{self, Write};
use std::time::Instant;

use markup::{Markup, html};
pub(crate) use views::Views;

use super::facts;
use crate::problem::{Goal, Layout};
use crate::scene::layout_file::Report;
use crate::search::Trace;
use crate::verify::Violation;
use crate::verify::gaps::{self, Among, Gap};
use crate::words::{counted, figure, name_of};

/// The report lists this many gaps between parts, and as many to the enclosure.
const GAPS_LISTED: usize = 6;

/// A layout as the pictures and the 3D view take it.
struct Shown<'a> {
    name: String,
    layout: &'a Layout,
    faults: &'a [Violation],
}

/// None if they are not measured by `deadline`. An illegal layout has its violations instead.
pub(crate) fn narrowest_gaps(report: &Report, deadline: Instant) -> Option<Vec<Gap>> {
    let Report { problem, solution, .. } = report;
    if !solution.verdict.is_legal() {
        return Some(Vec::new());
    }
    let loads = Vec::from_iter(
        problem.loads(&solution.layout).iter().map(|(_, load)| problem.arrangement(load)),
    );
    let narrowest = |among| {
        let mut all = loads
            .iter()
            .map(|poses| gaps::narrowest(problem, poses, among, GAPS_LISTED, deadline))
            .collect::<Option<Vec<_>>>()?
            .concat();
        all.sort_by(|a, b| a.width.total_cmp(&b.width));
        all.truncate(GAPS_LISTED);
        Some(all)
    };
    Some([narrowest(Among::Parts)?, narrowest(Among::Walls)?].concat())
}

pub(crate) fn write(
    out: &mut dyn Write,
    report: &Report,
    trace: &Trace,
    views: &Views,
    gaps: Option<Vec<Gap>>,
) -> io::Result<()> {
    let name = report.scene.file_stem().unwrap_or_default().to_string_lossy();
    let (places, judged) =
        (&viewer::Places::new(report.problem, &report.solution.layout), &report.solution.verdict);
    let sections = [
        viewer::section(),
        Markup::section(
            "Violations",
            html!("{}{}", tables::violations(places, &judged.violations), views.close_ups()),
        ),
        Markup::section("Views", views.sides(report.problem)),
        Markup::section(
            if report.solution.front.is_empty() { "Alternatives" } else { "Pareto front" },
            html!("{}{}", charts::front(report), views.alternatives(report)),
        ),
        Markup::section("Containers", loads::containers(places, judged, &views.containers)),
        Markup::section("Left out", loads::left_out(places)),
        Markup::section("Accepted as drawn", tables::violations(places, &judged.accepted)),
        Markup::section("Objectives", tables::objectives(report)),
        Markup::section("Rules", tables::rules(places, judged)),
        Markup::section("Routes", tables::routes(places, judged)),
        Markup::section("Links", tables::links(report)),
        Markup::section("Processing sequence", tables::sequence(report)),
        Markup::section("Order of loading", loads::loading(places, judged)),
        Markup::section("Order of removal", loads::removal(places, judged)),
        Markup::section("Narrowest gaps", tables::gaps(places, gaps)),
        Markup::section("Parts", tables::parts(places)),
        Markup::section(
            "Convergence",
            if report.solution.moves > 0 {
                charts::convergence(report.problem, trace)
            } else {
                Markup::default()
            },
        ),
        viewer::scripts(&views.model),
    ];
    let content = html!("{}{}", verdict(report), sections.into_iter().collect::<Markup>());
    write_page(out, &name, content, &provenance(report))
}

fn write_page(
    out: &mut dyn Write,
    name: &str,
    content: Markup,
    provenance: &str,
) -> io::Result<()> {
    let page = html!(
        "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8>\n\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src {5}\">\n\
         <title>{0}: packbay report</title>\n<style>\n{1}</style>\n<main><h1>{0}</h1>\n{2}<footer>packbay {3}. {4}</footer></main></html>\n",
        name,
        Markup::trusted(include_str!("report.css").to_owned()),
        content,
        env!("CARGO_PKG_VERSION"),
        provenance,
        Markup::trusted(viewer::permit()),
    );
    write!(out, "{page}")
}

fn verdict(report: &Report) -> Markup {
    let Report { problem, solution, .. } = report;
    let verdict = &solution.verdict;
    let placed = facts::placed(problem, verdict);
    if !verdict.is_legal() {
        let reason = solution.impossible.clone().unwrap_or_else(|| {
            format!(
                "{}; {placed}. {}",
                facts::violations(verdict),
                facts::not_searched(solution)
                    .or((solution.moves > 0 && !report.is_recalled)
                        .then_some("This is the closest attempt."))
                    .unwrap_or_default()
            )
        });
        let advice = solution
            .remedies
            .iter()
            .map(|said| format!("It {said}."))
            .chain(facts::drawn_hint(verdict).map(|said| format!("As drawn: {said}.")));
        let advice: Markup = advice.map(|said| html!("<p>{}</p>", said)).collect();
        return html!("<p class=\"verdict bad\"><b>Not legal</b> {}</p>\n{}", reason, advice);
    }
    let mut facts = facts::measures(problem, verdict);
    facts.extend(facts::removal(problem, &solution.layout, solution.removal.as_ref()));
    facts.extend(facts::left_out(problem, &solution.layout));
    facts.extend(facts::unheld(problem, &solution.layout, verdict));
    facts.extend(facts::notes(problem, solution));
    let facts = facts.into_iter().map(|(name, said)| html!("<div><dt>{}<dd>{}</div>", name, said));
    html!(
        "<p class=\"verdict good\"><b>Legal</b> {}, checked on the original {} to {}.</p>\n<dl class=facts>{}</dl>\n",
        placed,
        problem.dimensions().boundary_name(),
        format!("{} {}", super::plot::brief(verdict.slack), problem.units),
        facts.collect::<Markup>(),
    )
}

fn provenance(report: &Report) -> String {
    let Report { problem, settings, solution, .. } = report;
    let set: String = report.overrides.iter().map(|setting| format!(" Set {setting}.")).collect();
    if report.seconds == 0.0 {
        return format!("Judged as the layout file has it.{set}");
    }
    format!(
        "Goal {}, method {}, seed {}, {}, {} in {} s{}.{}",
        name_of(problem.goal, &Goal::NAMES),
        solution.method,
        settings.seed,
        counted(settings.thread_count(), "thread"),
        counted(solution.moves as usize, solution.method.step_name()),
        figure((report.seconds * 100.0).round() / 100.0),
        if settings.cancel.is_cancelled() { ", interrupted" } else { "" },
        set,
    )
}
