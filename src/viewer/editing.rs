//! The window around a workbench: it turns keys and the mouse into edits.

use std::sync::Arc;

use kiss3d::event::{Action, Key, Modifiers, MouseButton, WindowEvent};

use super::controls::{Command, Mouse, Viewport};
use super::handles::Handles;
use super::panels;
use super::player::Player;
use super::stage::Stage;
use super::window::Screen;
use crate::report::spots::Spot;
use crate::workbench::{Aim, Freedom, Handle, Sight, Snap, Workbench};

/// Snapping begins at the power of ten that is nearest to this share of the enclosure's diagonal.
const FIRST_SNAP_SHARE: f64 = 0.004;
const FIRST_SNAP_DEGREES: f64 = 15.0;

pub(super) const KEYS: [(&str, &str); 11] = [
    ("drag, right drag", "orbit, pan"),
    ("drag a handle", "move; Shift: no snapping"),
    ("P", "pin, unpin"),
    ("T, R", "settle; improve, stop"),
    ("G, D", "pick a point; measure"),
    ("Ctrl Z, Y, S", "undo, redo, save"),
    ("1 to 5, F", "standard views, frame"),
    ("C, Up, Down", "section, move it"),
    ("H, I, A", "hide, isolate, show all"),
    ("E", "enclosure and zones"),
    ("Q", "close"),
];

/// What a click does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tool {
    Move,
    Point,
    Measure,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Closing {
    No,
    Asking,
    OnceSaved,
    Now,
}

pub(super) struct Desk<'a> {
    pub bench: Workbench,
    pub tool: Tool,
    pub snap: Snap,
    pub closing: Closing,
    /// The place of the row that was clicked last.
    pub spot: Option<Spot>,
    /// The first of two things to measure between.
    pub measured_from: Option<usize>,
    /// The selected body's, and the version of the workbench that they hold for.
    pub freedom: Option<(usize, u64, Option<Freedom>)>,
    pub mouse: Mouse,
    pub held: Option<Handle>,
    has_control: bool,
    clipboard: Option<arboard::Clipboard>,
    say: &'a dyn Fn(&str),
}

pub(super) fn run(title: &str, bench: Workbench, say: &dyn Fn(&str)) {
    let (mut screen, mut camera) = (Screen::open(title), None);
    let length = 10f64.powf((FIRST_SNAP_SHARE * bench.scene.problem.reach()).log10().round());
    let mut desk = Desk {
        bench,
        tool: Tool::Move,
        snap: Snap { length, degrees: FIRST_SNAP_DEGREES },
        closing: Closing::No,
        spot: None,
        measured_from: None,
        freedom: None,
        mouse: Mouse::default(),
        held: None,
        has_control: false,
        clipboard: None,
        say,
    };
    // A stage lasts as long as its scene.
    loop {
        let (scene, mut shown) = (Arc::clone(&desk.bench.scene), desk.bench.version);
        let mut stage = Stage::new(&scene.problem, Player::holding(desk.bench.shot()));
        if let Some(earlier) = camera {
            (stage.camera, stage.is_framed, stage.section) = earlier;
        }
        (desk.spot, desk.measured_from, desk.freedom) = (None, None, None);
        while {
            desk.bench.poll();
            Arc::ptr_eq(&scene, &desk.bench.scene)
        } {
            desk.hear(&mut screen, &mut stage);
            let is_live = matches!(desk.bench.searching(), Some((Aim::Improve, _)));
            let has_news = shown != desk.bench.version && (!is_live || screen.is_rested());
            if has_news {
                shown = desk.bench.version;
                stage.player.hold(desk.bench.shot());
                if !is_live {
                    screen.wake();
                }
            }
            desk.keep_up(&stage);
            let panels = |context: &_, stage: &mut Stage| {
                panels::show_desk(context, title, stage, &mut desk)
            };
            if !screen.show(&mut stage, has_news, panels) || desk.is_closed() {
                return;
            }
        }
        camera = Some((stage.camera, stage.is_framed, stage.section));
    }
}

impl Desk<'_> {
    fn is_closed(&mut self) -> bool {
        if self.closing == Closing::OnceSaved && !self.bench.is_saving() {
            self.closing = if self.bench.is_unsaved() { Closing::No } else { Closing::Now };
        }
        self.closing == Closing::Now
    }

    fn keep_up(&mut self, stage: &Stage) {
        let wanted = stage.choices.selected.map(|body| (body, self.bench.version));
        if !self.bench.is_dragging()
            && wanted != self.freedom.as_ref().map(|(body, version, _)| (*body, *version))
        {
            let freedom = |body| self.bench.freedom(body).filter(|_| !self.bench.is_busy());
            self.freedom = wanted.map(|(body, version)| (body, version, freedom(body)));
        }
    }

    pub fn handles(&self, stage: &Stage) -> Handles {
        let Some((body, _, Some(freedom))) =
            self.freedom.as_ref().filter(|_| self.tool == Tool::Move)
        else {
            return Handles::default();
        };
        let middle =
            stage.shot.poses[*body].map(|pose| pose.apply(&stage.problem.centre(*body).point));
        middle.map_or_else(Handles::default, |middle| {
            Handles::around(&middle, freedom, &stage.camera)
        })
    }

    pub fn copy(&mut self, line: &str) {
        (self.say)(line);
        // On X11 the text lasts only as long as the handle.
        self.clipboard = self.clipboard.take().or_else(|| arboard::Clipboard::new().ok());
        let is_copied = self.clipboard.as_mut().is_some_and(|own| own.set_text(line).is_ok());
        self.bench.notice = Some((
            if is_copied {
                "Copied."
            } else {
                "There is no clipboard; the line is on the terminal."
            }
            .to_owned(),
            !is_copied,
        ));
    }

    pub fn take(&mut self, tool: Tool) {
        (self.tool, self.measured_from, self.bench.probed) = (tool, None, None);
    }

    fn hear(&mut self, screen: &mut Screen, stage: &mut Stage) {
        let (is_typing, mut dragged) = (screen.window.is_egui_capturing_keyboard(), None);
        for mut event in screen.window.events().iter() {
            screen.wake();
            if let WindowEvent::Key(key, action, _) = event.value
                && matches!(key, Key::LControl | Key::RControl | Key::LWin | Key::RWin)
            {
                self.has_control = action == Action::Press;
            }
            match event.value {
                WindowEvent::Close => {
                    event.inhibited = true;
                    self.close();
                }
                WindowEvent::Focus(false) => self.has_control = false,
                WindowEvent::Key(Key::Escape, Action::Press, _)
                    if self.closing == Closing::Asking =>
                {
                    self.closing = Closing::No
                }
                _ if self.closing != Closing::No => {}
                WindowEvent::Key(..) | WindowEvent::Char(_) if is_typing => {}
                WindowEvent::Key(..) | WindowEvent::Char(_) => self.key(&event.value, stage),
                // Only the last of the pointer's steps since the frame before is worked out.
                WindowEvent::CursorPos(.., modifiers) if self.bench.is_dragging() => {
                    self.mouse.follow(&event.value, &screen.viewport, stage);
                    dragged = Some(modifiers);
                }
                _ => {
                    self.drag(dragged.take(), stage);
                    self.point(&event.value, &screen.viewport, stage);
                }
            }
        }
        self.drag(dragged, stage);
    }

    fn close(&mut self) {
        self.bench.let_go(false);
        let has_work = self.bench.is_unsaved() || self.bench.is_busy();
        self.bench.stop();
        self.closing = match has_work {
            _ if self.bench.is_saving() => Closing::OnceSaved,
            true => Closing::Asking,
            false => Closing::Now,
        };
    }

    fn key(&mut self, event: &WindowEvent, stage: &mut Stage) {
        let (bench, selected) = (&mut self.bench, stage.choices.selected);
        match *event {
            WindowEvent::Key(Key::Escape, Action::Press, _) if bench.is_dragging() => {
                bench.let_go(false)
            }
            WindowEvent::Key(Key::Escape, Action::Press, _) if self.tool != Tool::Move => {
                self.take(Tool::Move)
            }
            WindowEvent::Key(key @ (Key::Z | Key::Y | Key::S), Action::Press, modifiers)
                if self.has_control =>
            {
                match key {
                    Key::S => bench.save(),
                    _ => bench.step(key == Key::Y || modifiers.contains(Modifiers::Shift)),
                }
            }
            _ if self.has_control => {}
            WindowEvent::Char('q' | 'Q') => self.close(),
            WindowEvent::Char('p' | 'P') => {
                selected.into_iter().for_each(|body| bench.pin(body, !bench.is_pinned(body)))
            }
            WindowEvent::Char('t' | 'T') => bench.search(Aim::Settle),
            WindowEvent::Char('r' | 'R') if bench.searching().is_some() => bench.stop(),
            WindowEvent::Char('r' | 'R') => bench.search(Aim::Improve),
            WindowEvent::Char('g' | 'G') => self.take(Tool::Point),
            WindowEvent::Char('d' | 'D') => self.take(Tool::Measure),
            _ => Command::of_event(event).into_iter().for_each(|command| stage.obey(command)),
        }
    }

    fn pointer(&self, stage: &Stage) -> [f64; 2] {
        self.mouse.place.map(|share| share * stage.camera.span)
    }

    fn drag(&mut self, modifiers: Option<Modifiers>, stage: &Stage) {
        let Some(modifiers) = modifiers else { return };
        let snap = if modifiers.contains(Modifiers::Shift) { Snap::default() } else { self.snap };
        self.bench.drag_to(self.pointer(stage), snap);
    }

    fn point(&mut self, event: &WindowEvent, viewport: &Viewport, stage: &mut Stage) {
        let (place, selected) = (self.mouse.place, stage.choices.selected);
        let picked = |desk: &Self, stage: &Stage| {
            desk.bench.pick(stage.ray(place), |number| stage.is_opaque(number))
        };
        match event {
            WindowEvent::MouseButton(_, Action::Release, _) if self.bench.is_dragging() => {
                return self.bench.let_go(true);
            }
            _ if self.bench.is_dragging() => return,
            WindowEvent::MouseButton(MouseButton::Button1, Action::Press, _)
                if self.tool == Tool::Move && self.mouse.is_inside(viewport) =>
            {
                self.keep_up(stage);
                let on_part = || {
                    (picked(self, stage).map(|(number, _)| number) == selected)
                        .then_some(Handle::Part)
                };
                self.held = self.handles(stage).under(place).or_else(on_part);
                if let Some((body, handle)) = selected.zip(self.held) {
                    self.bench.grab(body, handle, Sight(stage.camera.view()), self.pointer(stage));
                }
                if self.bench.is_dragging() {
                    return stage.is_framed = false;
                }
            }
            _ => {}
        }
        if !self.mouse.follow(event, viewport, stage) {
            return;
        }
        let found = picked(self, stage);
        self.spot = None;
        match (self.tool, found) {
            (Tool::Point, Some((number, at))) => self.bench.probe(number, at),
            (Tool::Measure, Some((number, _))) => {
                match self.measured_from.take().filter(|first| *first != number) {
                    Some(first) => self.bench.measure(first, number),
                    None => (self.measured_from, self.bench.probed) = (Some(number), None),
                }
            }
            _ => {}
        }
        stage.obey(Command::Select(
            found.map(|(number, _)| number).filter(|&number| number < stage.problem.copies()),
        ));
    }
}
