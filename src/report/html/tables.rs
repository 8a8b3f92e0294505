//! The report's tables.

use super::markup::{Markup, html};
use crate::geometry::Aabb;
use crate::problem::processing::Stop;
use crate::problem::{Problem, View};
use crate::report::{colours, facts, plot};
use crate::scene::layout_file::Report;
use crate::verify::gaps::Gap;
use crate::words::figure;

const VIOLATIONS_LISTED: usize = 200;
const LINKS_LISTED: usize = 50;

pub(super) fn swatch([red, green, blue, _]: [u8; 4]) -> Markup {
    html!(
        "<i class=swatch style=\"background:{}\"></i>",
        format!("#{red:02x}{green:02x}{blue:02x}")
    )
}

pub(super) fn violations(all: &[crate::verify::Violation]) -> Markup {
    let listed =
        all.iter().take(VIOLATIONS_LISTED).map(|violation| html!("<li>{}", violation.to_string()));
    let more = (all.len() > VIOLATIONS_LISTED)
        .then(|| html!("<li>and {} more, in layout.json", all.len() - VIOLATIONS_LISTED));
    if all.is_empty() {
        Markup::default()
    } else {
        html!("<ul>{}</ul>", listed.chain(more).collect::<Markup>())
    }
}

pub(super) fn objectives(report: &Report) -> Markup {
    let rows = report.solution.verdict.objectives.iter().map(|term| {
        let share = term.weight * term.value / term.spread;
        [term.name.clone(), facts::with_unit(term), figure(term.weight), plot::brief(share)]
            .map(Markup::from)
            .to_vec()
    });
    Markup::table(&["minimised", ">value", ">weight", ">adds to the score"], rows)
}

pub(super) fn rules(report: &Report) -> Markup {
    let verdict = &report.solution.verdict;
    let rows = verdict.rules.iter().map(|rule| {
        let margin = rule
            .margin
            .map(|margin| if rule.holds && margin.abs() <= verdict.slack { 0.0 } else { margin });
        vec![
            rule.name.as_str().into(),
            margin
                .map_or("does not apply".to_owned(), |margin| {
                    format!("{} {}", plot::brief(margin), rule.unit)
                })
                .into(),
            if rule.holds {
                html!("<b class=good>holds</b>")
            } else {
                html!("<b class=bad>broken</b>")
            },
        ]
    });
    Markup::table(&["rule", ">margin to its limit", ">verdict"], rows)
}

pub(super) fn routes(report: &Report) -> Markup {
    let verdict = &report.solution.verdict;
    let rows = verdict.routes.iter().map(|route| {
        vec![
            route.name.as_str().into(),
            report.problem.length(route.length).into(),
            route.bends.into(),
            facts::route_gap(report.problem, verdict, route).unwrap_or_default().into(),
        ]
    });
    Markup::table(&["route", ">length", ">bends", ">least gap"], rows)
}

pub(super) fn links(report: &Report) -> Markup {
    let (links, more) = facts::costliest_links(&report.solution.verdict, LINKS_LISTED);
    let rows = links.iter().map(|link| {
        let [length, cost] = [1.0, link.weight].map(|by| report.problem.length(by * link.length));
        [link.name.clone(), length, figure(link.weight), cost].map(Markup::from).to_vec()
    });
    let table = Markup::table(&["link", ">length", ">weight", ">adds to the objective"], rows);
    let more = (more > 0).then(|| html!("<p class=note>And {} more, in layout.json.</p>", more));
    [table].into_iter().chain(more).collect()
}

pub(super) fn gaps(problem: &Problem, gaps: Option<Vec<Gap>>) -> Markup {
    let Some(gaps) = gaps else {
        return html!(
            "<p class=note>There was no time to measure them one by one. The least are at the top of this page.</p>"
        );
    };
    let rows = gaps.into_iter().map(|gap| {
        [problem.label(gap.body), gap.other, problem.length(gap.width), problem.length(gap.needed)]
            .map(Markup::from)
            .to_vec()
    });
    Markup::table(&["between", "and", ">gap", ">needed"], rows)
}

pub(super) fn parts(report: &Report) -> Markup {
    let problem = report.problem;
    let poses = problem.arrangement(&report.solution.layout);
    let view = View::new(problem, &poses);
    let is_guessed = |body: usize| view.part(body).weight.is_none();
    let rows = view.placed().map(|(body, pose)| {
        let mass = format!(
            "{}{}",
            plot::brief(problem.mass(body).kilograms),
            if is_guessed(body) { "*" } else { "" }
        );
        let numbers = facts::pose(problem, body, &pose).into_iter().flatten().chain([mass]);
        [
            (body + 1).into(),
            html!(
                "<span class=name>{}{}</span>",
                swatch(colours::of_part(body)),
                problem.label(body)
            ),
        ]
        .into_iter()
        .chain(numbers.map(Markup::from))
        .collect()
    });
    let (pose, turns, usual): (&[&str], _, _) = match problem.dimensions().is_flat() {
        true => (&[">x", ">y", ">turn"], "counter-clockwise", "1 kg/m²"),
        false => (
            &[">x", ">y", ">z", ">about x", ">about y", ">about z"],
            "about the fixed x, then y, then z axis",
            "that of water",
        ),
    };
    let table = Markup::table(&[&[">no.", "part"], pose, &[">mass, kg"]].concat(), rows);
    let (centre, mass) = view.centre_of_gravity();
    let guessed = view.placed().any(|(body, _)| is_guessed(body));
    html!(
        "{}<p>{} kg in all, with the centre of gravity at {} {}.</p>\
         <p class=note>Positions are those of the middle of each part's box as it is modelled, in {3}. \
         Turns are in degrees, {}.{}</p>",
        table,
        figure(mass),
        problem.dimensions().point_in_words(centre),
        problem.units.to_string(),
        turns,
        if guessed {
            format!(" * The scene gives no mass or density, so {usual} is taken.")
        } else {
            String::new()
        },
    )
}

pub(super) fn sequence(report: &Report) -> Markup {
    let problem = report.problem;
    let row = |(step, stop): (usize, &(Stop, Aabb))| {
        let visit = problem.visit(stop);
        [
            step.to_string(),
            problem.label(stop.0.0),
            visit.area.to_owned(),
            figure(visit.at[0]),
            figure(visit.at[1]),
        ]
        .map(Markup::from)
        .to_vec()
    };
    Markup::table(
        &[">step", "part", "area", ">x", ">y"],
        (1..).zip(&problem.stops(&problem.arrangement(&report.solution.layout))).map(row),
    )
}
