//! The panel that steps through a run and its results.

use kiss3d::egui::{Button, Slider, Ui, vec2};

use crate::viewer::controls::Command;
use crate::viewer::player::Position;
use crate::viewer::stage::Stage;

pub(super) fn show(ui: &mut Ui, stage: &mut Stage) {
    let (player, mut command) = (&stage.player, None);
    let (mut step, moments, layouts) =
        (player.step(), player.moments(), player.recording.layouts.len());
    ui.add_space(6.0);
    ui.spacing_mut().slider_width = ui.available_width();
    ui.visuals_mut().slider_trailing_fill = true;
    if ui.add_enabled(moments > 0, Slider::new(&mut step, 0..=moments).show_value(false)).changed()
    {
        command = Some(Command::Seek(step));
    }
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        let play = match player.position {
            _ if player.is_moving() => "Pause",
            _ if player.is_searching => "Go live",
            Position::Result(_) if player.unloading.is_none() => "Replay",
            _ => "Play",
        };
        let (is_over, unloads) = (layouts > 0 && !player.is_searching, player.unloading.is_some());
        let buttons = [
            (play, moments > 0 || unloads, Command::PlayOrPause),
            ("Back", step > 0 || unloads, Command::Step(-1)),
            ("Step", step < moments || unloads, Command::Step(1)),
            ("Load", is_over, Command::Unload(true)),
            ("Unload", is_over, Command::Unload(false)),
            ("Best", layouts > 0, Command::Result(0)),
            ("Previous", layouts > 1, Command::Result(-1)),
            ("Next", layouts > 1, Command::Result(1)),
        ];
        for (name, is_enabled, own) in buttons {
            if ui.add_enabled(is_enabled, Button::new(name).min_size(vec2(48.0, 22.0))).clicked() {
                command = Some(own);
            }
        }
        ui.add_space(8.0);
        ui.label(match player.position {
            _ if let Some(unloading) = &player.unloading => unloading.caption(),
            Position::Live => "live".to_owned(),
            Position::Moment(_) if player.is_searching => "paused; the search goes on".to_owned(),
            Position::Moment(index) => format!("moment {} of {moments}", index + 1),
            Position::Result(_) if player.is_searching => "the best legal layout so far".to_owned(),
            Position::Result(rank) if layouts > 1 => format!(
                "layout {} of {layouts}{}",
                rank + 1,
                if rank == player.recording.best { ", the result" } else { "" }
            ),
            Position::Result(_) if moments == 0 => {
                "the result; there is no trace to replay".to_owned()
            }
            Position::Result(_) => "the result".to_owned(),
        });
    });
    command.into_iter().for_each(|command| stage.obey(command));
}
