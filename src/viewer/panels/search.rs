//! The panel of the verdict and of the search's figures.

use kiss3d::egui::{Align2, FontId, Rect, RichText, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::{ACCENT, BAD, FAINT, GOOD, INK, PAPER, heading, row};
use crate::problem::Problem;
use crate::report::facts;
use crate::report::plot::{Curve, brief, curves};
use crate::search::{Reading, Snapshot};
use crate::verify::Verdict;
use crate::viewer::stage::Stage;
use crate::words::counted;

const CURVES_SHOWN: usize = 3;
const CURVE_HEIGHT: f32 = 34.0;
const VIOLATIONS_LISTED: usize = 5;

pub(super) fn show(ui: &mut Ui, title: &str, stage: &Stage) {
    let (problem, player) = (stage.problem, &stage.player);
    ui.add_space(6.0);
    ui.label(RichText::new(title).size(18.0));
    match (player.result(), player.snapshot()) {
        (Some(result), _) => verdict(ui, problem, &result.verdict),
        (None, Some(snapshot)) if snapshot.colliding.is_empty() => {
            _ = ui.label("Searching: no part collides")
        }
        (None, Some(snapshot)) => {
            _ = ui.label(format!(
                "Searching: {} colliding, in red",
                counted(snapshot.colliding.len(), "part")
            ))
        }
        (None, None) => _ = ui.label("Building the models…"),
    }
    let Some(snapshot) = player.snapshot() else { return };
    heading(
        ui,
        if player.result().is_some() && !player.is_searching {
            "At the end of the search"
        } else {
            "Search"
        },
    );
    figures(ui, problem, snapshot);
    let snapshots = &player.recording.trace.snapshots;
    let now = snapshot.seconds / snapshots.last().map_or(1.0, |last| last.seconds).max(1e-9);
    curves(problem, snapshots)
        .iter()
        .take(CURVES_SHOWN)
        .for_each(|curve| plot(ui, curve, now.min(1.0) as f32));
    if player.result().is_none() {
        heading(ui, "Cost terms");
        snapshot.penalties.iter().for_each(|(name, value)| row(ui, name, &brief(*value)));
        for (name, value) in &snapshot.objectives {
            let unit = problem
                .objectives
                .iter()
                .find(|term| term.name == *name)
                .map(|term| term.measure.unit(problem));
            row(ui, name, format!("{} {}", brief(*value), unit.unwrap_or_default()).trim_end());
        }
    }
    chances(ui, &snapshot.chances);
}

fn verdict(ui: &mut Ui, problem: &Problem, verdict: &Verdict) {
    let (word, colour) = if verdict.is_legal() { ("Legal", GOOD) } else { ("Not legal", BAD) };
    ui.label(
        RichText::new(format!("{word}: {}", facts::placed(problem, verdict)))
            .color(colour)
            .size(14.0),
    );
    verdict
        .violations
        .iter()
        .take(VIOLATIONS_LISTED)
        .for_each(|violation| _ = ui.label(violation.to_string()));
    if verdict.violations.len() > VIOLATIONS_LISTED {
        ui.label(format!("and {} more", verdict.violations.len() - VIOLATIONS_LISTED));
    }
    for (name, said) in facts::measures(problem, verdict).into_iter().filter(|_| verdict.is_legal())
    {
        match name {
            "caution" => _ = ui.label(RichText::new(said).color(BAD)),
            _ => said.split(", ").for_each(|said| row(ui, name, said)),
        }
    }
    verdict.objectives.iter().for_each(|term| row(ui, &term.name, &facts::with_unit(term)));
}

fn figures(ui: &mut Ui, problem: &Problem, snapshot: &Snapshot) {
    row(
        ui,
        "best legal",
        &snapshot.best.map_or("none yet".to_owned(), |best| problem.measure_in_words(best)),
    );
    row(
        ui,
        "time",
        &format!("{:.1} s, {}", snapshot.seconds, counted(snapshot.moves as usize, "move")),
    );
    let level = |(level, cell): (usize, f64)| {
        format!("{level}, cells of {} {}", brief(cell * (1 << level) as f64), problem.units)
    };
    let readings = [
        ("temperature", snapshot.temperature.map(brief)),
        ("acceptance", snapshot.acceptance.map(|share| format!("{:.0}%", 100.0 * share))),
        ("octree level", snapshot.octree.map(level)),
    ];
    readings
        .iter()
        .filter_map(|(name, value)| Some((name, value.as_ref()?)))
        .for_each(|(name, value)| row(ui, name, value));
}

fn plot(ui: &mut Ui, curve: &Curve, now: f32) {
    ui.add_space(3.0);
    let (area, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), CURVE_HEIGHT + 14.0), Sense::hover());
    let (painter, font) = (ui.painter(), FontId::proportional(11.0));
    let frame = Rect::from_min_max(area.min + vec2(0.0, 14.0), area.max - vec2(44.0, 0.0));
    painter.rect_filled(frame, 2.0, PAPER);
    painter.text(area.left_top(), Align2::LEFT_TOP, &curve.name, font.clone(), FAINT);
    painter.text(
        frame.right_bottom() + vec2(4.0, 0.0),
        Align2::LEFT_BOTTOM,
        &curve.ends[0],
        font.clone(),
        FAINT,
    );
    painter.text(frame.right_top() + vec2(4.0, 0.0), Align2::LEFT_TOP, &curve.ends[1], font, FAINT);
    let place = |[x, y]: &[f64; 2]| frame.shrink(2.0).lerp_inside(vec2(*x as f32, 1.0 - *y as f32));
    painter.add(Shape::line(curve.points.iter().map(place).collect(), Stroke::new(1.2, ACCENT)));
    painter.vline(frame.left() + now * frame.width(), frame.y_range(), Stroke::new(1.0, INK));
}

fn chances(ui: &mut Ui, chances: &[Reading]) {
    let Some(greatest) = chances.iter().map(|(_, chance)| *chance).reduce(f64::max) else { return };
    heading(ui, "Move probabilities (Hustin)");
    for (name, chance) in chances {
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 11.0), Sense::hover());
        let (painter, font) = (ui.painter(), FontId::proportional(11.0));
        let length = (area.width() - 150.0) * (chance / greatest) as f32;
        painter.text(area.left_center(), Align2::LEFT_CENTER, name, font.clone(), FAINT);
        painter.rect_filled(
            Rect::from_min_size(pos2(area.left() + 118.0, area.top() + 1.0), vec2(length, 9.0)),
            1.0,
            ACCENT,
        );
        painter.text(
            area.right_center(),
            Align2::RIGHT_CENTER,
            format!("{:.0}%", 100.0 * chance),
            font,
            INK,
        );
    }
}
