//! The workbench's panel of the verdict, with each violation and rule as a row that frames its place.

use kiss3d::egui::{Button, Color32, RichText, Ui};

use super::{BAD, FAINT, GOOD, INK, heading, row};
use crate::report::facts;
use crate::report::spots::Spot;
use crate::verify::Verdict;
use crate::viewer::controls::Command;
use crate::viewer::editing::Desk;
use crate::viewer::stage::Stage;
use crate::workbench::Aim;

const ROWS_LISTED: usize = 100;

pub(super) fn show(ui: &mut Ui, title: &str, stage: &mut Stage, desk: &mut Desk) {
    let (problem, bench) = (stage.problem, &desk.bench);
    ui.add_space(6.0);
    ui.label(
        RichText::new(format!("{title}{}", if bench.is_unsaved() { ", not saved" } else { "" }))
            .size(18.0),
    );
    let (state, colour) = match (bench.searching(), &bench.verdict) {
        (Some((Aim::Settle, _)), _) => ("Settling…".to_owned(), INK),
        (Some((_, None)), _) => ("Improving…".to_owned(), INK),
        (Some((_, Some(best))), _) => {
            (format!("Improving: {}", problem.measure_in_words(best)), INK)
        }
        _ if bench.is_dragging() => ("Moving: what it hits is red".to_owned(), INK),
        (_, None) => ("Judging…".to_owned(), INK),
        (_, Some(verdict)) if verdict.is_legal() => {
            (format!("Legal: {}", facts::placed(problem, verdict)), GOOD)
        }
        (_, Some(verdict)) => (format!("Not legal: {}", facts::violations(verdict)), BAD),
    };
    ui.label(RichText::new(state).color(colour).size(14.0));
    let error = bench.scene_error.iter().map(|error| {
        (format!("The scene cannot be loaded, so the one before stays.\n{error}"), true)
    });
    for (said, is_bad) in error.chain(bench.notice.clone()) {
        ui.label(RichText::new(said).color(if is_bad { BAD } else { FAINT }));
    }
    probed(ui, desk);
    let verdict = desk.bench.verdict.as_ref().filter(|_| !desk.bench.is_busy());
    let Some(spot) = verdict.and_then(|verdict| rows(ui, stage, desk, verdict)) else { return };
    if let Some(bounds) = spot.bounds(problem, &stage.shot.poses, desk.bench.layout()) {
        stage.camera.frame(&bounds, 1.0);
        stage.is_framed = false;
    }
    let parts = || spot.things.iter().copied().filter(|&body| body < problem.copies());
    parts().for_each(|body| stage.choices.is_hidden[body] = false);
    stage.obey(Command::Select(parts().rfind(|&body| !problem.is_drawn(body))));
    desk.spot = Some(spot);
}

fn probed(ui: &mut Ui, desk: &mut Desk) {
    let Some(probed) = &desk.bench.probed else { return };
    heading(ui, if probed.lines.is_empty() { "Measured" } else { "Picked" });
    ui.label(&probed.said);
    let mut wanted = None;
    for (kind, line) in &probed.lines {
        ui.label(RichText::new(line).monospace().size(11.0));
        if ui.button(format!("Copy the {kind}")).clicked() {
            wanted = Some(line.clone());
        }
    }
    wanted.into_iter().for_each(|line| desk.copy(&line));
}

/// Returns the place of the row that is clicked.
fn rows(ui: &mut Ui, stage: &Stage, desk: &Desk, verdict: &Verdict) -> Option<Spot> {
    let (problem, mut spot) = (stage.problem, None);
    let is_clicked = |ui: &mut Ui, said: String, colour: Color32| {
        ui.add(Button::selectable(false, RichText::new(said).color(colour)).wrap()).clicked()
    };
    let more = |ui: &mut Ui, count: usize| {
        (count > ROWS_LISTED).then(|| ui.label(format!("and {} more", count - ROWS_LISTED)))
    };
    if !verdict.objectives.is_empty() {
        heading(ui, "Objectives");
    }
    verdict.objectives.iter().for_each(|term| row(ui, &term.name, &facts::with_unit(term)));
    problem
        .purpose()
        .fact(problem, &verdict.totals())
        .into_iter()
        .for_each(|(name, said)| row(ui, name, &said));
    for (name, faults, colour) in
        [("Violations", &verdict.violations, BAD), ("Accepted as drawn", &verdict.accepted, FAINT)]
    {
        if !faults.is_empty() {
            heading(ui, name);
        }
        for fault in faults.iter().take(ROWS_LISTED) {
            if is_clicked(ui, fault.to_string(), colour) {
                spot = Some(Spot::of_violation(
                    problem,
                    &problem.bodies_of(desk.bench.layout()),
                    fault,
                ));
            }
        }
        more(ui, faults.len());
    }
    let rules = facts::telling_rules(problem, verdict);
    if !rules.is_empty() {
        heading(ui, "Rules");
    }
    for (index, rule) in rules.iter().take(ROWS_LISTED) {
        let (state, colour) = if rule.holds { ("holds", INK) } else { ("BROKEN", BAD) };
        if is_clicked(ui, format!("{}: {state}", rule.name), colour) {
            spot = Some(Spot::of_rule(problem, *index));
        }
    }
    more(ui, rules.len());
    spot
}
