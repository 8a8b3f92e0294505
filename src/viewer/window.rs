//! The window's loop. It draws only when something changes, to leave the cores to the search.

use std::time::{Duration, Instant};

use kiss3d::color::Color;
use kiss3d::egui::Context;
use kiss3d::event::WindowEvent;
use kiss3d::pollster::block_on;
use kiss3d::post_processing::Tonemap;
use kiss3d::window::Window;

use super::controls::{Command, Mouse, Viewport};
use super::gpu::{self, Painter};
use super::player::Player;
use super::stage::Stage;
use super::{Feed, panels};
use crate::problem::Problem;
use crate::report::colours::BACKGROUND;

const SIZE: [u32; 2] = [1280, 800];
const IDLE_NAP: Duration = Duration::from_millis(10);
/// The panels hear of an event a frame late, and lay themselves out in the next.
const FRAMES_AFTER_EVENT: u32 = 3;
/// Where the CPU does the drawing, news of a search waits this many times as long as a frame took.
const SOFTWARE_REST: u32 = 3;

pub(super) struct Screen {
    pub window: Window,
    pub viewport: Viewport,
    painter: Painter,
    frames_owed: u32,
    rested: Instant,
}

impl Screen {
    pub fn open(title: &str) -> Self {
        let mut window =
            block_on(Window::new_with_size(&format!("{title} - packbay"), SIZE[0], SIZE[1]));
        let [red, green, blue] = BACKGROUND.map(gpu::linear);
        window.set_background_color(Color::new(red, green, blue, 1.0));
        window.set_tonemap(Tonemap::None);
        window.set_bloom_enabled(false);
        window.rebind_close_key(None);
        panels::style(window.egui_context());
        let viewport =
            Viewport { middle: SIZE.map(|size| 0.5 * f64::from(size)), size: SIZE.map(f64::from) };
        Self {
            painter: Painter::new(window.samples()),
            window,
            viewport,
            frames_owed: FRAMES_AFTER_EVENT,
            rested: Instant::now(),
        }
    }

    pub fn wake(&mut self) {
        self.frames_owed = FRAMES_AFTER_EVENT;
    }

    /// Whether it is time to take in news of a search.
    pub fn is_rested(&self) -> bool {
        Instant::now() >= self.rested
    }

    /// Draws a frame if one is due, and else naps. Returns whether the window is still open.
    pub fn show(
        &mut self,
        stage: &mut Stage,
        has_news: bool,
        mut panels: impl FnMut(&Context, &mut Stage) -> Viewport,
    ) -> bool {
        let (window, viewport, painter, began) =
            (&mut self.window, &mut self.viewport, &mut self.painter, Instant::now());
        if !stage.refresh(viewport.aspect()) && !has_news && self.frames_owed == 0 {
            std::thread::sleep(IDLE_NAP);
            window.canvas_mut().poll_events();
            return true;
        }
        self.frames_owed = self.frames_owed.saturating_sub(1);
        window.draw_ui(|context| *viewport = panels(context, stage));
        stage.refresh(viewport.aspect());
        painter.prepare(stage, viewport, [window.width(), window.height()]);
        if !block_on(window.render(None, None, None, None, Some(painter), None)) {
            return false;
        }
        // Frames that queue up would make every key seem slow.
        _ = kiss3d::context::Context::get().device.poll(wgpu::PollType::wait_indefinitely());
        window.canvas_mut().poll_events();
        if painter.is_software && has_news {
            self.rested = Instant::now() + SOFTWARE_REST * began.elapsed();
        }
        true
    }
}

pub(super) fn play(title: &str, problem: &Problem, player: Player, feed: Option<&Feed>) {
    let (mut screen, mut stage, mut mouse) =
        (Screen::open(title), Stage::new(problem, player), Mouse::default());
    let mut last_turn = Instant::now();
    while !feed.is_some_and(Feed::is_dismissed) {
        for event in screen.window.events().iter() {
            if matches!(event.value, WindowEvent::Close | WindowEvent::Char('q' | 'Q')) {
                return;
            }
            Command::of_event(&event.value).into_iter().for_each(|command| stage.obey(command));
            if mouse.follow(&event.value, &screen.viewport, &mut stage) {
                stage.obey(Command::Select(stage.pick(mouse.place)));
            }
            screen.wake();
        }
        let has_news =
            feed.is_some_and(|feed| screen.is_rested() && stage.player.hear(feed.take()));
        stage
            .player
            .advance(std::mem::replace(&mut last_turn, Instant::now()).elapsed().as_secs_f64());
        if !screen.show(&mut stage, has_news, |context, stage| panels::show(context, title, stage))
        {
            return;
        }
    }
}
