//! The panel of what is drawn, of the parts and of the keys.

use kiss3d::egui::{Button, Color32, Grid, Panel, RichText, ScrollArea, Sense, Slider, Ui, vec2};

use super::{FAINT, heading, row};
use crate::report::picture::Side;
use crate::report::plot::brief;
use crate::report::{colours, facts};
use crate::viewer::controls::Command;
use crate::viewer::stage::{Mode, Stage};

const PART_ROW_HEIGHT: f32 = 17.0;

pub(super) fn show(
    ui: &mut Ui,
    stage: &mut Stage,
    keys: &[(&str, &str)],
    selection: impl FnOnce(&mut Ui, &mut Stage),
) {
    Panel::bottom("keys").resizable(false).frame(Default::default()).show(ui, |ui| {
        heading(ui, "Keys");
        ui.spacing_mut().interact_size.y = 12.0;
        Grid::new("keys").spacing(vec2(12.0, 1.0)).show(ui, |ui| {
            for &(keys, effect) in keys {
                ui.label(RichText::new(keys).size(11.5));
                ui.label(RichText::new(effect).size(11.5).color(FAINT));
                ui.end_row();
            }
        });
        ui.add_space(4.0);
    });
    ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
    drawing(ui, stage);
    selection(ui, stage);
    parts(ui, stage);
}

/// Buttons in a row, each with whether it is on.
fn buttons<'n>(
    ui: &mut Ui,
    stage: &mut Stage,
    all: impl IntoIterator<Item = (&'n str, bool, Command)>,
) {
    ui.horizontal(|ui| {
        for (name, is_on, command) in all {
            if ui.add(Button::new(name).selected(is_on).min_size(vec2(30.0, 20.0))).clicked() {
                stage.obey(command);
            }
        }
    });
}

fn drawing(ui: &mut Ui, stage: &mut Stage) {
    heading(ui, "View");
    buttons(ui, stage, Side::NAMES.map(|(name, side)| (name, false, Command::Look(side))));
    let (modes, mode) = (
        [("meshes", Mode::Meshes), ("octree", Mode::Cells), ("spheres", Mode::Spheres)],
        stage.choices.mode,
    );
    buttons(ui, stage, modes.map(|(name, own)| (name, own == mode, Command::Show(own))));
    if stage.is_building() {
        ui.label("Building the models…");
    }
    let mut level = stage.level();
    if let Some(insides) = stage.insides.as_ref().filter(|_| mode == Mode::Cells) {
        let length = brief(insides.cell * (1u64 << level) as f64);
        let slider = Slider::new(&mut level, 0..=insides.level_count() - 1).show_value(false);
        if ui
            .add(slider.text(format!("level {}: {length} {}", stage.level(), stage.problem.units)))
            .changed()
        {
            stage.choices.level = Some(level);
        }
        let mut follows = stage.choices.level.is_none();
        if ui.checkbox(&mut follows, "the level that the search reads").changed() {
            stage.choices.level = (!follows).then_some(level);
        }
    }
    let (axes, axis) =
        ([("no section", None), ("x", Some(0)), ("y", Some(1)), ("z", Some(2))], stage.section.0);
    buttons(ui, stage, axes.map(|(name, own)| (name, own == axis, Command::Section(own))));
    if let Some((normal, offset)) = stage.cut() {
        let at = format!("at {} {}", brief(offset * normal.sum()), stage.problem.units);
        ui.add(Slider::new(&mut stage.section.1, 0.0..=1.0).show_value(false).text(at));
    }
    ui.checkbox(&mut stage.choices.shows_enclosure, "enclosure and zones");
}

pub(super) fn selection(ui: &mut Ui, stage: &mut Stage) {
    let (problem, Some(body)) = (stage.problem, stage.choices.selected) else { return };
    heading(ui, "Selected");
    ui.label(RichText::new(problem.label(body)).size(14.0));
    match &stage.shot.poses[body] {
        None => _ = ui.label("It is not placed."),
        Some(pose) => {
            // It is told within its own container.
            let shift = stage
                .player
                .result()
                .map(|result| problem.shifts(&result.layout)[body])
                .unwrap_or_default();
            let pose = &crate::geometry::Pose::at(-shift).after(pose);
            let [middle, turn] = facts::pose(problem, body, pose).map(|numbers| numbers.join(", "));
            row(ui, &format!("middle, {}", problem.units), &middle);
            row(ui, "turn, °", &turn);
            ui.label(match &stage.nearest {
                None => "Pause to measure its nearest gap.".to_owned(),
                Some(None) => "Its nearest gap took too long to measure.".to_owned(),
                Some(Some(gap)) if gap.width > 0.0 => {
                    format!("Nearest gap: {} to {}", problem.length(gap.width), gap.other)
                }
                Some(Some(gap))
                    if stage.player.result().is_some_and(|result| result.verdict.is_legal()) =>
                {
                    format!("It touches {}.", gap.other)
                }
                Some(Some(gap)) => format!("It touches or overlaps {}.", gap.other),
            });
        }
    }
    buttons(ui, stage, [("hide", false, Command::Hide), ("isolate", false, Command::Isolate)]);
}

fn parts(ui: &mut Ui, stage: &mut Stage) {
    heading(ui, "Parts");
    if stage.choices.is_hidden.contains(&true) {
        buttons(ui, stage, [("show all", false, Command::ShowAll)]);
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let list = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
    list.show_rows(ui, PART_ROW_HEIGHT, stage.problem.copies(), |ui, bodies| {
        for body in bodies {
            ui.horizontal(|ui| {
                ui.set_height(PART_ROW_HEIGHT);
                let mut shows = !stage.choices.is_hidden[body];
                ui.checkbox(&mut shows, ());
                stage.choices.is_hidden[body] = !shows;
                let [red, green, blue, _] = colours::of_part(body);
                let (swatch, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
                ui.painter().rect_filled(swatch, 2.0, Color32::from_rgb(red, green, blue));
                let label = RichText::new(stage.problem.label(body));
                let label =
                    if stage.shot.poses[body].is_some() { label } else { label.strikethrough() };
                if ui
                    .add(
                        Button::selectable(stage.choices.selected == Some(body), label)
                            .small()
                            .truncate(),
                    )
                    .clicked()
                {
                    stage.obey(Command::Select(Some(body)));
                }
            });
        }
    });
}
