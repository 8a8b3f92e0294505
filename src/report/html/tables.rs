//! The report's tables.

use super::markup::{Markup, html};
use super::viewer::Places;
use crate::geometry::{Aabb, Pose};
use crate::problem::View;
use crate::problem::processing::Stop;
use crate::report::spots::Spot;
use crate::report::{colours, facts, plot};
use crate::scene::layout_file::Report;
use crate::verify::gaps::Gap;
use crate::verify::{RuleMargin, Verdict, Violation};
use crate::words::figure;

const VIOLATIONS_LISTED: usize = 200;
/// Of rows that say much the same, those past this many are folded away.
const UNFOLDED: usize = 25;
const LINKS_LISTED: usize = 50;

pub(super) fn swatch([red, green, blue, _]: [u8; 4]) -> Markup {
    html!(
        "<i class=swatch style=\"background:{}\"></i>",
        format!("#{red:02x}{green:02x}{blue:02x}")
    )
}

pub(super) fn violations(places: &Places, all: &[Violation]) -> Markup {
    let item = |fault: &Violation| {
        html!(
            "<li{}>{}",
            places.of(&Spot::of_violation(places.problem, &places.bodies, fault)),
            fault.to_string()
        )
    };
    let list = |items: Markup| html!("<ul>{}</ul>", items);
    let (first, rest) = all[..all.len().min(VIOLATIONS_LISTED)].split_at(all.len().min(UNFOLDED));
    let more = (all.len() > VIOLATIONS_LISTED).then(|| {
        html!("<li>and {} more, which `packbay check` lists", all.len() - VIOLATIONS_LISTED)
    });
    let rest = (!rest.is_empty()).then(|| {
        Markup::folded(
            format!("{} more", all.len() - UNFOLDED),
            list(rest.iter().map(item).chain(more).collect()),
        )
    });
    (!all.is_empty())
        .then(|| list(first.iter().map(item).collect()))
        .into_iter()
        .chain(rest)
        .collect()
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

pub(super) fn rules(places: &Places, verdict: &Verdict) -> Markup {
    let row = |(index, rule): (usize, &RuleMargin)| {
        let margin = rule
            .margin
            .map(|margin| if rule.holds && margin.abs() <= verdict.slack { 0.0 } else { margin });
        (
            places.of(&Spot::of_rule(places.problem, index)),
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
            ],
        )
    };
    let mut rules = facts::telling_rules(places.problem, verdict);
    let broken = rules.iter().filter(|(_, rule)| !rule.holds).count();
    let rest = rules.split_off(rules.len().min(UNFOLDED.max(broken)));
    let table = |rules: Vec<_>| {
        Markup::table_with(
            &["rule", ">margin to its limit", ">verdict"],
            rules.into_iter().map(row),
        )
    };
    html!(
        "{}{}",
        table(rules),
        Markup::folded(format!("{} more that hold", rest.len()), table(rest))
    )
}

pub(super) fn routes(places: &Places, verdict: &Verdict) -> Markup {
    let problem = places.problem;
    let rows = verdict.routes.iter().map(|route| {
        (
            places.of(&Spot::of_route(problem, &route.name)),
            vec![
                route.name.as_str().into(),
                problem.length(route.length).into(),
                route.bends.into(),
                facts::route_gap(problem, verdict, route).unwrap_or_default().into(),
            ],
        )
    });
    Markup::table_with(&["route", ">length", ">bends", ">least gap"], rows)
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

pub(super) fn gaps(places: &Places, gaps: Option<Vec<Gap>>) -> Markup {
    let Some(gaps) = gaps else {
        return html!(
            "<p class=note>There was no time to measure them one by one. The least are at the top of this page, and <code>packbay report</code> measures the rest.</p>"
        );
    };
    let problem = places.problem;
    let rows = gaps.into_iter().map(|gap| {
        let things =
            [gap.body, gap.place.0].into_iter().filter(|&own| own < problem.walls()).collect();
        let cells = [
            problem.label(gap.body),
            gap.other,
            problem.length(gap.width),
            problem.length(gap.needed),
        ];
        (
            places.of(&Spot { things, routes: Vec::new(), at: Some(gap.place.1) }),
            cells.map(Markup::from).to_vec(),
        )
    });
    Markup::table_with(&["between", "and", ">gap", ">needed"], rows)
}

pub(super) fn parts(places: &Places) -> Markup {
    let problem = places.problem;
    let poses = problem.arrangement(places.layout);
    let view = View::new(problem, &poses);
    let mut containers = vec![None; problem.copies()];
    for (placement, body) in
        places.layout.placements.iter().zip(&places.bodies).filter(|_| problem.purpose().spreads())
    {
        body.iter().for_each(|&body| containers[body] = Some(placement.container));
    }
    let is_guessed = |body: usize| view.part(body).weight.is_none();
    let row = |(body, pose): (usize, Pose)| {
        let mass = format!(
            "{}{}",
            plot::brief(problem.mass(body).kilograms),
            if is_guessed(body) { "*" } else { "" }
        );
        let numbers = facts::pose(problem, body, &pose).into_iter().flatten().chain([mass]);
        let cells = [
            (body + 1).into(),
            html!(
                "<span class=name>{}{}</span>",
                swatch(colours::of_part(body)),
                facts::marked_label(problem, body, &pose)
            ),
        ]
        .into_iter()
        .chain(containers[body].map(Markup::from))
        .chain(numbers.map(Markup::from));
        (places.of(&Spot { things: vec![body], ..Spot::default() }), cells.collect())
    };
    let (pose, turns, usual): (&[&str], _, _) = match problem.dimensions().is_flat() {
        true => (&[">x", ">y", ">turn"], "counter-clockwise", "1 kg/m²"),
        false => (
            &[">x", ">y", ">z", ">about x", ">about y", ">about z"],
            "about the fixed x, then y, then z axis",
            "that of water",
        ),
    };
    let headings = [
        &[">no.", "part", ">container"][..2 + usize::from(problem.purpose().spreads())],
        pose,
        &[">mass, kg"],
    ]
    .concat();
    let folds = view.placed().filter(|(body, _)| problem.is_drawn(*body)).count() > UNFOLDED / 5;
    let (fixed, free): (Vec<_>, Vec<_>) =
        view.placed().partition(|(body, _)| folds && problem.is_drawn(*body));
    let table = |bodies: Vec<_>| Markup::table_with(&headings, bodies.into_iter().map(row));
    let table = html!(
        "{}{}",
        table(free),
        Markup::folded(format!("{} fixed parts", fixed.len()), table(fixed))
    );
    let (centre, mass) = view.centre_of_gravity();
    let guessed = view.placed().any(|(body, _)| is_guessed(body));
    html!(
        "{0}<p>{1} kg in all{2}.</p>\
         <p class=note>Positions are those of the middle of each part's box as it is modelled, in {3}. \
         Turns are in degrees, {4}.{5}</p>",
        table,
        figure(mass),
        if problem.purpose().spreads() {
            String::new()
        } else {
            format!(
                ", with the centre of gravity at {} {}",
                problem.dimensions().point_in_words(centre),
                problem.units
            )
        },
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
