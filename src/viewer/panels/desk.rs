//! The workbench's buttons, what it draws over the picture, and its question on closing.

use kiss3d::egui::{
    self, Align2, Button, Color32, DragValue, FontId, Modal, Painter, RichText, Stroke, Ui, vec2,
};

use super::{FAINT, INK};
use crate::geometry::Vec3;
use crate::viewer::controls::Viewport;
use crate::viewer::editing::{Closing, Desk, Tool};
use crate::viewer::handles::{on_screen, seen};
use crate::viewer::stage::Stage;
use crate::workbench::Aim;

const MARK: Color32 = Color32::from_rgb(72, 0, 96);
/// A picked direction's arrow, as a share of the picture's height.
const ARROW: f64 = 0.08;

pub(super) fn buttons(ui: &mut Ui, stage: &Stage, desk: &mut Desk) {
    let button = |ui: &mut Ui, name: &str, is_enabled: bool| {
        ui.add_enabled(is_enabled, Button::new(name).min_size(vec2(56.0, 22.0))).clicked()
    };
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        let (bench, is_idle) = (&mut desk.bench, desk.closing == Closing::No);
        let is_idle = is_idle && !bench.is_busy();
        for (name, aim) in [("Settle", Aim::Settle), ("Improve", Aim::Improve)] {
            if button(ui, name, is_idle) {
                bench.search(aim);
            }
        }
        if button(ui, "Stop", bench.searching().is_some()) {
            bench.stop();
        }
        for (name, onward) in [("Undo", false), ("Redo", true)] {
            if button(ui, name, bench.can_step(onward)) {
                bench.step(onward);
            }
        }
        if button(ui, "Save", is_idle && bench.is_unsaved()) {
            bench.save();
        }
        ui.add_space(8.0);
        ui.label("snap");
        let (snap, unit) = (&mut desk.snap, format!(" {}", stage.problem.units));
        let speed = (0.02 * snap.length).max(1e-5 * stage.problem.reach());
        ui.add(
            DragValue::new(&mut snap.length)
                .range(0.0..=stage.problem.reach())
                .speed(speed)
                .suffix(unit),
        );
        ui.add(DragValue::new(&mut snap.degrees).range(0.0..=180.0).suffix("°"));
    });
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        for (name, tool) in
            [("Move", Tool::Move), ("Point", Tool::Point), ("Measure", Tool::Measure)]
        {
            if ui
                .add(Button::new(name).selected(desk.tool == tool).min_size(vec2(56.0, 22.0)))
                .clicked()
            {
                desk.take(tool);
            }
        }
        let hint = match (desk.tool, desk.measured_from) {
            (Tool::Move, _) => "Click a part, then drag it or its handles.".to_owned(),
            (Tool::Point, _) => "Click a face, or the wall of a hole.".to_owned(),
            (Tool::Measure, None) => "Click one part, then another.".to_owned(),
            (Tool::Measure, Some(first)) => format!("From {} to…", stage.problem.label(first)),
        };
        ui.label(RichText::new(hint).color(FAINT));
    });
}

pub(super) fn marks(painter: &Painter, viewport: &Viewport, stage: &Stage, desk: &Desk) {
    let at = |point: &Vec3| on_screen(viewport, painter, &seen(&stage.camera, point));
    for (body, pose) in stage
        .shot
        .poses
        .iter()
        .enumerate()
        .filter(|(body, _)| desk.bench.is_pinned(*body) && !stage.choices.is_hidden[*body])
    {
        let Some(middle) = pose.map(|pose| at(&pose.apply(&stage.problem.centre(body).point)))
        else {
            continue;
        };
        painter.circle(middle, 9.0, Color32::WHITE, Stroke::new(1.5, INK));
        painter.text(middle, Align2::CENTER_CENTER, "P", FontId::proportional(12.0), INK);
    }
    let probed = desk.bench.probed.as_ref().map(|own| (own.at, own.direction));
    for (point, way) in probed
        .into_iter()
        .chain(desk.spot.iter().filter_map(|spot| Some((spot.at?, Vec3::zeros()))))
    {
        painter.circle_stroke(at(&point), 9.0, Stroke::new(5.0, Color32::WHITE));
        painter.circle_stroke(at(&point), 9.0, Stroke::new(2.5, MARK));
        if way != Vec3::zeros() {
            painter.arrow(
                at(&point),
                at(&(point + way * ARROW * stage.camera.span)) - at(&point),
                Stroke::new(2.5, MARK),
            );
        }
    }
    let handles = desk.handles(stage);
    handles.paint(
        painter,
        viewport,
        if desk.bench.is_dragging() { desk.held } else { handles.under(desk.mouse.place) },
    );
}

pub(super) fn ask_to_close(context: &egui::Context, desk: &mut Desk) {
    if desk.closing != Closing::Asking {
        return;
    }
    Modal::new(egui::Id::new("closing")).show(context, |ui| {
        ui.label(RichText::new("The layout has changes that are not saved.").size(15.0));
        ui.add_space(10.0);
        ui.horizontal(|ui| {
            let saves = ui
                .add_enabled(!desk.bench.is_busy(), Button::new("Save and close (Enter)"))
                .clicked();
            if (saves || ui.input(|input| input.key_pressed(egui::Key::Enter)))
                && !desk.bench.is_busy()
            {
                desk.bench.save();
                desk.closing = Closing::OnceSaved;
            }
            for (name, closing) in
                [("Close without saving", Closing::Now), ("Go on (Escape)", Closing::No)]
            {
                if ui.button(name).clicked() {
                    desk.closing = closing;
                }
            }
        });
    });
}
