//! The panels around the picture.

mod desk;
mod findings;
mod part;
mod search;
mod timeline;
mod view;

use kiss3d::egui::{self, Align2, Color32, FontId, Panel, RichText, ScrollArea, Stroke, Ui, vec2};

use super::controls::{KEYS, Viewport};
use super::editing::{self, Desk};
use super::stage::Stage;
use crate::geometry::Vec3;

const INK: Color32 = Color32::from_rgb(29, 39, 51);
const FAINT: Color32 = Color32::from_rgb(91, 104, 120);
const ACCENT: Color32 = Color32::from_rgb(53, 103, 168);
const GOOD: Color32 = Color32::from_rgb(23, 104, 59);
const BAD: Color32 = Color32::from_rgb(179, 38, 30);
const PAPER: Color32 = Color32::from_rgb(238, 241, 245);
const WIDTHS: [f32; 2] = [270.0, 262.0];

pub(super) fn style(context: &egui::Context) {
    context.set_theme(egui::Theme::Light);
    context.all_styles_mut(|style| {
        style.visuals.panel_fill = Color32::WHITE;
        style.visuals.text_edit_bg_color = Some(PAPER);
        style.visuals.widgets.noninteractive.fg_stroke.color = INK;
        style.spacing.item_spacing.y = 2.0;
        style.spacing.interact_size.y = 15.0;
        style.interaction.selectable_labels = false;
        // The window draws only a few frames after each event.
        style.animation_time = 0.0;
    });
}

/// Returns what is left for the picture.
pub(super) fn show(context: &egui::Context, title: &str, stage: &mut Stage) -> Viewport {
    // Keys are the stage's, so no button may hold on to them.
    context.memory_mut(egui::Memory::stop_text_input);
    let mut ui = whole(context);
    Panel::left("search").resizable(false).exact_size(WIDTHS[0]).show(&mut ui, |ui| {
        ScrollArea::vertical().show(ui, |ui| search::show(ui, title, stage));
    });
    Panel::right("view")
        .resizable(false)
        .exact_size(WIDTHS[1])
        .show(&mut ui, |ui| view::show(ui, stage, &KEYS, view::selection));
    Panel::bottom("timeline")
        .resizable(false)
        .exact_size(58.0)
        .show(&mut ui, |ui| timeline::show(ui, stage));
    rest(&ui, stage)
}

/// The same while a layout is edited.
pub(super) fn show_desk(
    context: &egui::Context,
    title: &str,
    stage: &mut Stage,
    desk: &mut Desk,
) -> Viewport {
    let mut ui = whole(context);
    Panel::left("findings").resizable(false).exact_size(WIDTHS[0]).show(&mut ui, |ui| {
        ScrollArea::vertical().show(ui, |ui| findings::show(ui, title, stage, desk));
    });
    Panel::right("view").resizable(false).exact_size(WIDTHS[1]).show(&mut ui, |ui| {
        view::show(ui, stage, &editing::KEYS, |ui, stage| part::show(ui, stage, desk))
    });
    Panel::bottom("desk")
        .resizable(false)
        .exact_size(58.0)
        .show(&mut ui, |ui| desk::buttons(ui, stage, desk));
    let viewport = rest(&ui, stage);
    desk::marks(&ui.painter_at(ui.available_rect_before_wrap()), &viewport, stage, desk);
    desk::ask_to_close(context, desk);
    viewport
}

fn whole(context: &egui::Context) -> Ui {
    let whole = egui::UiBuilder::new()
        .layer_id(egui::LayerId::background())
        .max_rect(context.viewport_rect());
    Ui::new(context.clone(), egui::Id::new("panels"), whole)
}

/// Draws the axes in its corner.
fn rest(ui: &Ui, stage: &Stage) -> Viewport {
    let left = ui.available_rect_before_wrap();
    let origin = left.left_bottom() + vec2(46.0, -46.0);
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let way = stage.camera.view().rotation * Vec3::ith(axis, 1.0);
        let way = vec2(way.x as f32, -way.y as f32);
        if way.length() > 0.1 {
            ui.painter().line_segment([origin, origin + 26.0 * way], Stroke::new(1.5, FAINT));
            ui.painter().text(
                origin + 26.0 * way + 8.0 * way.normalized(),
                Align2::CENTER_CENTER,
                name,
                FontId::proportional(13.0),
                INK,
            );
        }
    }
    let pixels = |points: f32| f64::from(points * ui.pixels_per_point());
    Viewport {
        middle: [left.center().x, left.center().y].map(pixels),
        size: [left.width(), left.height()].map(|points| pixels(points).max(1.0)),
    }
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(text.to_uppercase()).size(11.0).color(ACCENT));
}

/// A name at the left and its value at the right. The name gives way if both do not fit.
fn row(ui: &mut Ui, name: &str, value: &str) {
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.label(RichText::new(name).color(FAINT)),
        |ui| ui.label(value),
    );
}
