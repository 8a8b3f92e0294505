//! What keys, buttons and the mouse do.

use kiss3d::event::{Action, Key, MouseButton, WindowEvent};

use super::stage::{Mode, Stage};
use crate::geometry::Vec3;
use crate::report::picture::{Camera, Side};

/// The turn for dragging across the picture's height, in radians.
const ORBIT_SPEED: f64 = 4.0;
/// The logarithm of the zoom for each unit of the wheel, ten of which are a notch.
const ZOOM_SPEED: f64 = 0.015;
/// The picture's height stays within these shares of the scene's diagonal.
const ZOOM_LIMITS: [f64; 2] = [1e-3, 20.0];
/// A press that moves less than this share of the picture's height is a click.
const CLICK_TRAVEL: f64 = 0.005;
const SECTION_STEP: f64 = 0.02;

/// As they are listed on screen.
pub(super) const KEYS: [(&str, &str); 15] = [
    ("drag", "orbit"),
    ("right drag", "pan"),
    ("wheel", "zoom"),
    ("click", "select a part"),
    ("Space", "play, pause"),
    ("Left, Right", "step"),
    ("B, N, P", "best, next, previous"),
    ("L, U", "load, unload in order"),
    ("1 to 5, F", "standard views, frame"),
    ("M, O, S", "meshes, octree, spheres"),
    ("+, -", "octree level"),
    ("C, Up, Down", "section, move it"),
    ("H, I, A", "hide, isolate, show all"),
    ("E", "enclosure and zones"),
    ("Q", "close"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    PlayOrPause,
    Step(isize),
    Seek(usize),
    /// This many ranks on; 0 is the best.
    Result(isize),
    /// Whether the parts go in.
    Unload(bool),
    Look(Side),
    Frame,
    Show(Mode),
    Level(isize),
    Section(Option<usize>),
    NextSection,
    MoveSection(f64),
    Select(Option<usize>),
    Hide,
    Isolate,
    ShowAll,
    Enclosure,
}

impl Command {
    /// Letters go by what they type, so that they work on any keyboard.
    pub fn of_event(event: &WindowEvent) -> Option<Self> {
        Some(match *event {
            WindowEvent::Key(key, Action::Press, _) => match key {
                Key::Space => Self::PlayOrPause,
                Key::Left => Self::Step(-1),
                Key::Right => Self::Step(1),
                Key::Home => Self::Seek(0),
                Key::End => Self::Seek(usize::MAX),
                Key::Up => Self::MoveSection(SECTION_STEP),
                Key::Down => Self::MoveSection(-SECTION_STEP),
                Key::Escape => Self::Select(None),
                _ => return None,
            },
            WindowEvent::Char(letter) => match letter.to_ascii_lowercase() {
                digit @ '1'..='5' => Self::Look(Side::NAMES[digit as usize - '1' as usize].1),
                'b' => Self::Result(0),
                'n' => Self::Result(1),
                'p' => Self::Result(-1),
                'f' => Self::Frame,
                'l' => Self::Unload(true),
                'u' => Self::Unload(false),
                'm' => Self::Show(Mode::Meshes),
                'o' => Self::Show(Mode::Cells),
                's' => Self::Show(Mode::Spheres),
                '+' | '=' => Self::Level(1),
                '-' => Self::Level(-1),
                'c' => Self::NextSection,
                'h' => Self::Hide,
                'i' => Self::Isolate,
                'a' => Self::ShowAll,
                'e' => Self::Enclosure,
                _ => return None,
            },
            _ => return None,
        })
    }
}

impl Stage<'_> {
    pub fn obey(&mut self, command: Command) {
        let (level, choices) = (self.level(), &mut self.choices);
        match command {
            Command::PlayOrPause => self.player.play_or_pause(),
            Command::Step(onward) => self.player.step_by(onward),
            Command::Seek(step) => self.player.seek(step),
            Command::Result(onward) => self.player.show_result(onward),
            Command::Look(side) => {
                (self.camera, self.is_framed) = (Camera::framing(&self.bounds, side, 1.0), true)
            }
            Command::Unload(goes_in) => self.player.unload(self.problem, goes_in),
            Command::Frame => self.is_framed = true,
            Command::Show(mode) => choices.mode = mode,
            Command::Level(onward) => {
                let coarsest =
                    self.insides.as_ref().map_or(level + 1, |insides| insides.level_count() - 1);
                (choices.mode, choices.level) =
                    (Mode::Cells, Some(level.saturating_add_signed(onward).min(coarsest)));
            }
            Command::Section(axis) => self.section.0 = axis,
            Command::NextSection => {
                self.section.0 =
                    self.section.0.map_or(Some(0), |axis| (axis < 2).then_some(axis + 1))
            }
            Command::MoveSection(share) => {
                self.section.1 = (self.section.1 + share).clamp(0.0, 1.0)
            }
            Command::Select(body) => choices.selected = body,
            Command::Hide => {
                choices.selected.take().into_iter().for_each(|body| choices.is_hidden[body] = true)
            }
            Command::Isolate => {
                if let Some(body) = choices.selected {
                    choices.is_hidden.fill(true);
                    choices.is_hidden[body] = false;
                }
            }
            Command::ShowAll => choices.is_hidden.fill(false),
            Command::Enclosure => choices.shows_enclosure = !choices.shows_enclosure,
        }
    }
}

/// The part of the window that the panels leave, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub middle: [f64; 2],
    pub size: [f64; 2],
}

#[derive(Default)]
pub(super) struct Mouse {
    /// From the picture's middle, in shares of its height, y up.
    pub place: [f64; 2],
    /// The button that went down in the picture, and how far the mouse has gone since.
    drag: Option<(MouseButton, f64)>,
}

impl Viewport {
    pub fn aspect(&self) -> f64 {
        self.size[0] / self.size[1]
    }
}

impl Mouse {
    pub fn is_inside(&self, viewport: &Viewport) -> bool {
        self.place[0].abs() < 0.5 * viewport.aspect() && self.place[1].abs() < 0.5
    }

    /// Moves the camera, and returns whether the event ends a click.
    pub fn follow(&mut self, event: &WindowEvent, viewport: &Viewport, stage: &mut Stage) -> bool {
        let is_inside = self.is_inside(viewport);
        let across = |camera: &Camera, [x, y]: [f64; 2]| {
            camera.view().rotation.tr_mul(&Vec3::new(x, y, 0.0))
        };
        let camera = &mut stage.camera;
        match *event {
            WindowEvent::CursorPos(x, y, _) => {
                let place = [x - viewport.middle[0], viewport.middle[1] - y]
                    .map(|pixels| pixels / viewport.size[1]);
                let way = [place[0] - self.place[0], place[1] - self.place[1]];
                self.place = place;
                let Some((button, travel)) = &mut self.drag else { return false };
                *travel += way[0].hypot(way[1]);
                if *travel < CLICK_TRAVEL {
                    return false;
                }
                stage.is_framed = false;
                if *button == MouseButton::Button1 {
                    let upright = std::f64::consts::FRAC_PI_2;
                    camera.heading -= ORBIT_SPEED * way[0];
                    camera.pitch = (camera.pitch - ORBIT_SPEED * way[1]).clamp(-upright, upright);
                } else {
                    camera.target -= across(camera, way) * camera.span;
                }
            }
            WindowEvent::MouseButton(button, Action::Press, _) if is_inside => {
                self.drag = Some((button, 0.0))
            }
            WindowEvent::MouseButton(_, Action::Release, _) => {
                return matches!(self.drag.take(), Some((MouseButton::Button1, ..CLICK_TRAVEL)));
            }
            WindowEvent::Scroll(_, turn, _) if is_inside => {
                let [least, most] = ZOOM_LIMITS.map(|share| share * stage.bounds.size().norm());
                let span = (camera.span * (-ZOOM_SPEED * turn).exp()).clamp(least, most);
                // What is under the mouse stays there.
                camera.target += across(camera, self.place) * (camera.span - span);
                (camera.span, stage.is_framed) = (span, false);
            }
            _ => {}
        }
        false
    }
}
