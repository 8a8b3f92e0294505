//! What is said of a layout, in the same words on the terminal, in the window and in the report.

use std::collections::BTreeSet;

use crate::formats::csv::angles;
use crate::geometry::Pose;
use crate::problem::{Layout, Problem};
use crate::search::{Method, Solution};
use crate::verify::clashes::Clashes;
use crate::verify::{
    ContainerMeasures, LinkMeasures, ObjectiveValue, Removal, RouteMeasures, RuleMargin, Verdict,
};
use crate::words::{counted, figure};

/// A clearance or part smaller than this many of the verdict's slacks gets a caution.
const COARSE_SLACKS: f64 = 10.0;
const LABELS_LISTED: usize = 8;

/// What it is about, and what is said.
pub(crate) type Fact = (&'static str, String);

pub(crate) fn placed(problem: &Problem, verdict: &Verdict) -> String {
    format!("{} of {} placed", verdict.placed, counted(problem.copies(), "part"))
}

pub(crate) fn violations(verdict: &Verdict) -> String {
    let bound = if verdict.is_cut_short { "at least " } else { "" };
    format!("{bound}{}", counted(verdict.violations.len(), "violation"))
}

/// The note for an illegal layout that is only where the search would have started.
pub(crate) fn not_searched(solution: &Solution) -> Option<&'static str> {
    (!solution.verdict.is_legal() && !solution.is_attempt).then_some(match solution.moves {
        0 => "Nothing was tried: the run ended before its first move. This is only a starting layout.",
        _ => "The search had no attempt to show, and needs a larger budget. This is only a starting layout.",
    })
}

fn gap(problem: &Problem, verdict: &Verdict, width: f64) -> String {
    problem.length(if width <= verdict.slack { 0.0 } else { width })
}

/// `2 mm to battery`
pub(crate) fn route_gap(
    problem: &Problem,
    verdict: &Verdict,
    route: &RouteMeasures,
) -> Option<String> {
    Some(format!("{} to {}", gap(problem, verdict, route.least_gap?), route.nearest.as_ref()?))
}

/// The measures of a legal layout.
pub(crate) fn measures(problem: &Problem, verdict: &Verdict) -> Vec<Fact> {
    let mut facts = Vec::from_iter(problem.purpose().fact(problem, &verdict.totals()));
    if problem.enclosure.cavity.is_some() {
        facts.push(("cavity", format!("about {}", problem.content(problem.enclosure.volume))));
    }
    facts.push(("density", format!("{:.1}%", 100.0 * verdict.density)));
    facts.extend(verdict.value.map(|value| ("value", figure(value))));
    let gap = |width: f64| gap(problem, verdict, width);
    let between = verdict.least_gap.zip(verdict.nearest_parts.as_ref());
    let between = between.map(|(least, [a, b])| format!("{} between {a} and {b}", gap(least)));
    let to_walls = verdict.least_wall_gap.zip(verdict.nearest_wall.as_ref());
    let to_walls = to_walls.map(|(least, [a, b])| format!("{} from {a} to {b}", gap(least)));
    facts.extend(to_walls.map(|to_walls| {
        ("least gap", between.into_iter().chain([to_walls]).collect::<Vec<_>>().join(", "))
    }));
    let sizes = problem.parts.iter().map(|part| part.solid().radius);
    let mut lengths = sizes.chain([problem.clearance, problem.wall_clearance]);
    if lengths.any(|length| length > 0.0 && length < COARSE_SLACKS * verdict.slack) {
        let slack = problem.length(verdict.slack);
        facts.push((
            "caution",
            format!("the verdict's slack of {slack} is coarse for the smallest clearance or part"),
        ));
    }
    let rules = telling_rules(problem, verdict).len();
    facts.extend((rules > 0).then(|| ("rules", format!("{rules} of {rules} hold"))));
    if !verdict.accepted.is_empty() {
        facts.push(("accepted", format!("{} as drawn", counted(verdict.accepted.len(), "fault"))));
    }
    if !verdict.links.is_empty() {
        let length = problem.length(verdict.links.iter().map(|link| link.length).sum());
        facts.push(("length", format!("{length} in {}", counted(verdict.links.len(), "link"))));
    }
    facts
}

/// Up to `count` links, those that add most to the objective first, and how many more there are.
pub(crate) fn costliest_links(verdict: &Verdict, count: usize) -> (Vec<&LinkMeasures>, usize) {
    let mut links = Vec::from_iter(&verdict.links);
    links.sort_by(|a, b| (b.weight * b.length).total_cmp(&(a.weight * a.length)));
    links.truncate(count);
    (links, verdict.links.len().saturating_sub(count))
}

/// None in a flat scene, whose parts lift off.
pub(crate) fn removal(
    problem: &Problem,
    layout: &Layout,
    removal: Option<&Removal>,
) -> Option<Fact> {
    let placed = problem.placed_parts(layout);
    let said = match removal.map(|removal| &removal.locked[..]) {
        None => "not tested: there was no time".to_owned(),
        Some([]) => "every part comes out by a straight pull".to_owned(),
        Some(locked) => {
            let labels = locked.iter().map(|&index| placed[index].0.label(placed[index].1));
            format!("LOCKED: no straight pull frees {}", some_of(labels.collect()))
        }
    };
    (!problem.dimensions().is_flat()).then_some(("removal", said))
}

/// The method's notes, without its long `code`, and the travel of the processing tool.
pub(crate) fn notes(problem: &Problem, solution: &Solution) -> Vec<Fact> {
    let mut facts: Vec<Fact> =
        solution.notes.iter().filter(|(name, _)| *name != "code").cloned().collect();
    let stops = problem.stops(&problem.arrangement(&solution.layout));
    if !stops.is_empty() {
        let (travel, breaches) = problem.travel_and_breaches(&stops);
        let by = if solution.method == Method::Alignment {
            ""
        } else {
            "; only the method alignment shortens it or keeps slots"
        };
        facts.push((
            "travel",
            format!("{} through {}{by}", problem.length(travel), counted(stops.len(), "area")),
        ));
        let all = problem.processing.precedences.len();
        facts
            .extend((all > 0).then(|| ("precedence", format!("{} of {all} kept", all - breaches))));
    }
    facts
}

pub(crate) fn with_unit(term: &ObjectiveValue) -> String {
    format!("{} {}", figure(term.value), term.unit).trim_end().to_owned()
}

/// Where the middle of a part is, and its turns in degrees about the fixed x, then y, then z axis.
pub(crate) fn pose(problem: &Problem, body: usize, pose: &Pose) -> [Vec<String>; 2] {
    let turn = pose.rotation * problem.part_of(body).solid().to_file.rotation.transpose();
    // A flat part is turned over first, about y.
    let turn = if problem.dimensions().is_flat() && pose.is_turned_over() {
        turn * crate::geometry::turn_by_degrees([0.0, 180.0, 0.0])
    } else {
        turn
    };
    let middle: [f64; 3] = pose.apply(&problem.centre(body).point).into();
    let decimals = (4.0 - problem.reach().log10().floor()).clamp(0.0, 14.0) as usize;
    let fixed = |value: f64, decimals: usize| {
        let power = 10f64.powi(decimals as i32);
        format!("{:.decimals$}", (value * power).round() / power + 0.0)
    };
    [
        middle.map(|value| fixed(value, decimals))[..problem.dimensions().count()].to_vec(),
        angles(&turn).map(|angle| fixed(angle, 1))[problem.dimensions().turn_axes()].to_vec(),
    ]
}

/// `4 parts: 1 clash, 2 contacts`
pub(crate) fn clashes(problem: &Problem, found: &Clashes) -> String {
    let overlaps = format!(
        "{} {}",
        found.overlaps.len(),
        if found.overlaps.len() == 1 { "clash" } else { "clashes" }
    );
    let narrow = found.must_part.then(|| {
        format!(
            "{} under {}",
            counted(found.narrow.len(), "gap"),
            problem.length(problem.clearance)
        )
    });
    let said: Vec<String> =
        [Some(overlaps), narrow, Some(counted(found.contacts.len(), "contact"))]
            .into_iter()
            .flatten()
            .collect();
    format!("{}, with {}", counted(problem.copies(), "part"), said.join(", "))
}

/// What to do about faults that no search can mend.
pub(crate) fn drawn_hint(verdict: &Verdict) -> Option<String> {
    let count = verdict.violations.iter().filter(|fault| fault.is_as_drawn).count();
    (count > 0).then(|| format!("{} among fixed parts, obstacles and walls; if that is by design, put `accept_as_drawn = true` at the top of the scene", counted(count, "fault")))
}

pub(crate) fn unheld(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Option<Fact> {
    let bodies = problem.bodies_of(layout);
    let labels = verdict.unheld.iter().filter_map(|&index| Some(problem.label(bodies[index]?)));
    (!verdict.unheld.is_empty())
        .then(|| ("not held", format!("nothing holds {}", some_of(labels.collect()))))
}

/// Of a filling.
pub(crate) fn left_out(problem: &Problem, layout: &Layout) -> Option<Fact> {
    let parts = problem.left_out(layout).into_iter().filter(|_| problem.purpose().picks_parts());
    let said = Vec::from_iter(parts.map(|(part, count)| {
        if part.count == 1 { part.name.clone() } else { format!("{count} of {}", part.name) }
    }));
    (!said.is_empty()).then(|| ("left out", some_of(said)))
}

/// `12 parts, 81.5% full, 240 kg`
pub(crate) fn load(own: &ContainerMeasures) -> String {
    format!(
        "{}, {:.1}% full, {} kg",
        counted(own.placed, "part"),
        100.0 * own.density,
        super::plot::brief(own.mass)
    )
}

/// The labels of the placements in their order of loading, if parts must rest.
pub(crate) fn loading(problem: &Problem, layout: &Layout, verdict: &Verdict) -> Option<Fact> {
    let bodies = problem.bodies_of(layout);
    let labels = verdict.loading.iter().filter_map(|&index| Some(problem.label(bodies[index]?)));
    (!verdict.loading.is_empty()).then(|| ("loading", some_of(labels.collect())))
}

/// It says so if a flat part is turned over.
pub(crate) fn marked_label(problem: &Problem, body: usize, pose: &Pose) -> String {
    problem.label(body)
        + if problem.dimensions().is_flat() && pose.is_turned_over() { ", turned over" } else { "" }
}

fn some_of(mut labels: Vec<String>) -> String {
    let more = (labels.len() > LABELS_LISTED)
        .then(|| format!(" and {} more", labels.drain(LABELS_LISTED..).count()));
    labels.join(", ") + &more.unwrap_or_default()
}

/// With their numbers, the broken ones first. That a fixed part is in its place says nothing.
pub(crate) fn telling_rules<'v>(
    problem: &Problem,
    verdict: &'v Verdict,
) -> Vec<(usize, &'v RuleMargin)> {
    let fixed = (0..problem.copies()).filter(|&body| problem.part_of(body).fixed.is_some());
    let fixings: BTreeSet<String> =
        fixed.map(|body| Problem::fixing_name(problem.part_of(body).name())).collect();
    let mut rules = Vec::from_iter(
        verdict
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| !rule.holds || !fixings.contains(&rule.name)),
    );
    rules.sort_by_key(|(_, rule)| rule.holds);
    rules
}
