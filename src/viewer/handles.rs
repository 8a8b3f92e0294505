//! The arrows and rings on the selected part: where they are, and which is under the pointer.

use kiss3d::egui::{Color32, Painter, Pos2, Shape, Stroke, pos2};

use super::controls::Viewport;
use crate::geometry::{Vec3, across, closest_on_segments};
use crate::report::picture::Camera;
use crate::workbench::{Freedom, Handle, Sight};

/// In shares of the picture's height.
const ARROW: [f64; 2] = [0.03, 0.17];
const RING: f64 = 0.115;
const GRIP: f64 = 0.012;
const RING_SIDES: u32 = 48;
/// For a direction nearest to x, y and z. None is red, which marks a fault.
const COLOURS: [Color32; 3] = [
    Color32::from_rgb(215, 120, 0),
    Color32::from_rgb(0, 130, 120),
    Color32::from_rgb(90, 60, 200),
];

/// From the picture's middle, in shares of its height, y up.
pub(super) fn seen(camera: &Camera, point: &Vec3) -> Vec3 {
    (camera.view().apply(point) / camera.span).xy().push(0.0)
}

pub(super) fn on_screen(viewport: &Viewport, painter: &Painter, place: &Vec3) -> Pos2 {
    let [x, y] = [
        viewport.middle[0] + place.x * viewport.size[1],
        viewport.middle[1] - place.y * viewport.size[1],
    ];
    pos2(x as f32, y as f32) / painter.pixels_per_point()
}

#[derive(Default)]
pub(super) struct Handles(Vec<(Handle, Vec<Vec3>)>);

impl Handles {
    pub fn around(middle: &Vec3, freedom: &Freedom, camera: &Camera) -> Self {
        let at = |offset: Vec3| seen(camera, &(middle + offset * camera.span));
        let arrows = freedom
            .shifts
            .iter()
            .map(|way| (Handle::Shift(*way), ARROW.map(|length| at(way * length)).to_vec()));
        let rings = freedom.axes.iter().map(|axis| {
            let [first, second] = across(axis);
            let turns = (0..=RING_SIDES).map(|step| {
                (std::f64::consts::TAU * f64::from(step) / f64::from(RING_SIDES)).sin_cos()
            });
            (
                Handle::Turn(*axis),
                turns.map(|(sin, cos)| at((first * cos + second * sin) * RING)).collect(),
            )
        });
        Self(
            arrows.chain(rings).filter(|(handle, _)| Sight(camera.view()).shows(*handle)).collect(),
        )
    }

    /// An arrow comes before a ring that it crosses.
    pub fn under(&self, [x, y]: [f64; 2]) -> Option<Handle> {
        let place = Vec3::new(x, y, 0.0);
        let is_near = |side: &[Vec3]| {
            (closest_on_segments(&[side[0], side[1]], &[place; 2])[0] - place).norm() < GRIP
        };
        self.0.iter().find(|(_, line)| line.windows(2).any(is_near)).map(|(handle, _)| *handle)
    }

    pub fn paint(&self, painter: &Painter, viewport: &Viewport, active: Option<Handle>) {
        for (handle, line) in &self.0 {
            let (Handle::Shift(way) | Handle::Turn(way)) = handle else { continue };
            let (colour, width) =
                (COLOURS[way.iamax()], if active == Some(*handle) { 4.5 } else { 2.5 });
            let points =
                Vec::from_iter(line.iter().map(|place| on_screen(viewport, painter, place)));
            painter.add(Shape::line(points.clone(), Stroke::new(width + 2.5, Color32::WHITE)));
            if let [from, to] = points[..] {
                let ahead = (to - from).normalized() * 7.0;
                let head =
                    vec![to + 1.6 * ahead, to - ahead + ahead.rot90(), to - ahead - ahead.rot90()];
                painter.add(Shape::convex_polygon(head, colour, Stroke::new(1.0, Color32::WHITE)));
            }
            painter.add(Shape::line(points, Stroke::new(width, colour)));
        }
    }
}
