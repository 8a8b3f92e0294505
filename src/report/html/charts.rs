//! Plots, as inline SVG.

use super::markup::{Markup, html};
use crate::problem::Problem;
use crate::report::plot::{Curve, brief, curves};
use crate::scene::layout_file::{Listed, Report};
use crate::search::Trace;
use crate::words::figure;

/// The left, top, width and height of a plot within its 340 by 150.
const FRAME: [f64; 4] = [54.0, 6.0, 280.0, 124.0];
/// A curve keeps this far from the frame's top and bottom.
const INSET: f64 = 4.0;

pub(super) fn convergence(problem: &Problem, trace: &Trace) -> Markup {
    let Some(last) = trace.snapshots.last().filter(|_| trace.snapshots.len() > 1) else {
        return html!("<p class=note>The run was too short to plot.</p>");
    };
    let chart = |Curve { name, points, ends: [low, high] }: Curve| {
        let [left, top, width, height] = FRAME;
        let place = |[x, y]: &[f64; 2]| {
            [left + width * x, top + INSET + (height - 2.0 * INSET) * (1.0 - y)]
                .map(|at| format!("{at:.1}"))
        };
        let [last_x, last_y] = points.last().map(place).unwrap_or_default();
        html!(
            "<figure class=chart><figcaption>{0}</figcaption><svg viewBox=\"0 0 340 150\" role=img aria-label=\"{0}\">\
             <rect x=54 y=6 width=280 height=124 /><polyline points=\"{1}\"/><circle cx={2} cy={3} r=2.5 />\
             <text x=49 y=14 text-anchor=end>{4}</text><text x=49 y=130 text-anchor=end>{5}</text>\
             <text x=54 y=144>0</text><text x=334 y=144 text-anchor=end>{6} s</text></svg></figure>\n",
            name,
            points.iter().map(|point| place(point).join(",")).collect::<Vec<_>>().join(" "),
            last_x,
            last_y,
            high,
            low,
            brief(last.seconds),
        )
    };
    html!(
        "<p class=note>All but the best legal result are the search's working figures, which need not be legal.</p><div class=grid>{}</div>",
        curves(problem, &trace.snapshots).into_iter().map(chart).collect::<Markup>(),
    )
}

/// A layout in a plot.
pub(super) struct Mark {
    pub number: usize,
    pub values: Vec<f64>,
    pub stands_out: bool,
}

pub(super) fn front(report: &Report) -> Markup {
    let name = |term: &crate::verify::ObjectiveValue| {
        format!("{} ({})", term.name, term.unit).replace(" ()", "")
    };
    let mark = |(number, listed): (usize, Listed)| Mark {
        number,
        values: listed.verdict.objectives.iter().map(|term| term.value).collect(),
        stands_out: listed.is_main,
    };
    let marks: Vec<Mark> =
        (1..).zip(report.listed()).take(report.solution.front.len()).map(mark).collect();
    let names: Vec<String> = report.solution.verdict.objectives.iter().map(name).collect();
    scatter(
        &names,
        &marks,
        "No layout here beats another in every objective. The orange one is the knee.",
    )
}

/// The first value against each other one. Each mark leads to the picture of its layout.
pub(super) fn scatter(names: &[String], marks: &[Mark], note: &str) -> Markup {
    let chart = |second: usize| {
        let [across, upward] = [0, second].map(|term| {
            [f64::min, f64::max]
                .map(|pick| marks.iter().map(|mark| mark.values[term]).reduce(pick).unwrap_or(0.0))
        });
        let share = |value: f64, [low, high]: [f64; 2]| {
            if high > low { (value - low) / (high - low) } else { 0.5 }
        };
        let point = |mark: &Mark| {
            html!(
                "<a href=#layout-{0}><circle class={1} cx={2} cy={3} r=5><title>layout {0}: {4}</title></circle></a>",
                mark.number,
                if mark.stands_out { "chosen" } else { "other" },
                format!("{:.1}", 82.0 + 436.0 * share(mark.values[0], across)),
                format!("{:.1}", 264.0 - 246.0 * share(mark.values[second], upward)),
                [0, second].map(|term| figure(mark.values[term])).join(", "),
            )
        };
        let (chosen, others): (Vec<&Mark>, Vec<&Mark>) =
            marks.iter().partition(|mark| mark.stands_out);
        html!(
            "<figure class=chart><figcaption>{}</figcaption><svg viewBox=\"0 0 540 296\"><rect x=70 y=6 width=460 height=270 />{}\
             <text x=64 y=22 text-anchor=end>{}</text><text x=64 y=268 text-anchor=end>{}</text>\
             <text x=78 y=290>{}</text><text x=522 y=290 text-anchor=end>{}</text><text x=300 y=290 text-anchor=middle>{}</text></svg></figure>\n",
            names[second].as_str(),
            others.into_iter().chain(chosen).map(point).collect::<Markup>(),
            figure(upward[1]),
            figure(upward[0]),
            figure(across[0]),
            figure(across[1]),
            names[0].as_str(),
        )
    };
    match marks.is_empty() || names.len() < 2 {
        true => Markup::default(),
        false => html!(
            "<p class=note>{} Click a point for its picture.</p><div class=\"grid wide\">{}</div>",
            note,
            (1..names.len()).map(chart).collect::<Markup>(),
        ),
    }
}
