//! The workbench's panel of the selected part: its pose to type over, and its pin.

use kiss3d::egui::{Key, RichText, TextEdit, Ui};

use super::{FAINT, heading};
use crate::formats::csv::angles;
use crate::report::facts;
use crate::viewer::editing::Desk;
use crate::viewer::stage::Stage;

const FIELD_WIDTH: f32 = 52.0;

pub(super) fn show(ui: &mut Ui, stage: &mut Stage, desk: &mut Desk) {
    let (problem, Some(body)) = (stage.problem, stage.choices.selected) else { return };
    heading(ui, "Selected");
    ui.label(RichText::new(problem.label(body)).size(14.0));
    let Some(pose) = stage.shot.poses[body] else {
        return drop(ui.label("It is not placed. Settle finds it a place."));
    };
    let turn = pose.rotation * problem.part_of(body).solid().to_file.rotation.transpose();
    let mut values: [[f64; 3]; 2] = [pose.apply(&problem.centre(body).point).into(), angles(&turn)];
    let (can_move, mut is_changed) = (matches!(desk.freedom, Some((_, _, Some(_)))), false);
    let rows = [
        (format!("middle, {}", problem.units), 0),
        ("turn, °".to_owned(), problem.dimensions().turn_axes().start),
    ];
    for (row, ((name, first), shown)) in
        rows.into_iter().zip(facts::pose(problem, body, &pose)).enumerate()
    {
        ui.horizontal(|ui| {
            ui.add_sized([66.0, 16.0], kiss3d::egui::Label::new(RichText::new(name).color(FAINT)));
            for (axis, shown) in (first..).zip(shown) {
                if let Some(typed) = field(ui, (body, row, axis), shown, can_move) {
                    (values[row][axis], is_changed) = (typed, true);
                }
            }
        });
    }
    if is_changed {
        desk.bench.place(body, values[0], values[1]);
    }
    let mut is_pinned = desk.bench.is_pinned(body);
    if problem.part_of(body).fixed.is_some() {
        ui.label("The scene fixes it.");
    } else if ui.checkbox(&mut is_pinned, "pinned").changed() {
        desk.bench.pin(body, is_pinned);
    }
}

/// Returns the number that was typed, once it is entered.
fn field(ui: &mut Ui, name: (usize, usize, usize), shown: String, is_enabled: bool) -> Option<f64> {
    let id = ui.id().with(name);
    let mut text =
        ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| shown.clone());
    let response = ui
        .add_enabled(is_enabled, TextEdit::singleline(&mut text).id(id).desired_width(FIELD_WIDTH));
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let is_entered =
        response.lost_focus() && text != shown && !ui.input(|input| input.key_pressed(Key::Escape));
    text.trim().replace(',', ".").parse().ok().filter(|_| is_entered)
}
