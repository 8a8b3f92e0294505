//! From the pointer's way across the picture to the pose that it asks for.

use nalgebra::{Matrix2, Vector2};

use super::Freedom;
use crate::geometry::{Mat3, Pose, Vec3, turn_about};
use crate::problem::Problem;
use crate::report::picture::Shot;

/// A direction that shows less than this share of its length is seen end on, and cannot be dragged along.
const END_ON: f64 = 0.15;

/// What is pulled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Handle {
    /// The part itself, in all its free directions.
    Part,
    Shift(Vec3),
    Turn(Vec3),
}

/// A parallel projection. Places in the picture are in the problem's units, with y up.
#[derive(Clone, Copy)]
pub(crate) struct Sight(pub Pose);

/// The steps that a drag goes in: a length, and degrees. Zero is none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Snap {
    pub length: f64,
    pub degrees: f64,
}

pub(super) struct Drag {
    pub body: usize,
    /// Where everything is now, and what is hit.
    pub shot: Shot,
    freedom: Freedom,
    handle: Handle,
    sight: Sight,
    from: Vector2<f64>,
    pose: Pose,
    middle: Vec3,
}

impl Sight {
    fn way(&self, way: &Vec3) -> Vector2<f64> {
        (self.0.rotation * way).xy()
    }

    /// Whether a handle is far enough from end on, or edge on, to be used.
    pub fn shows(&self, handle: Handle) -> bool {
        match handle {
            Handle::Part => true,
            Handle::Shift(way) => self.way(&way).norm() > END_ON,
            Handle::Turn(axis) => (self.0.rotation * axis).z.abs() > END_ON,
        }
    }
}

fn snapped(value: f64, step: f64) -> f64 {
    if step > 0.0 { (value / step).round() * step } else { value }
}

impl Drag {
    pub fn begin(
        problem: &Problem,
        poses: &[Option<Pose>],
        (body, freedom): (usize, Freedom),
        handle: Handle,
        (sight, from): (Sight, [f64; 2]),
    ) -> Option<Self> {
        let pose = poses[body].filter(|_| sight.shows(handle))?;
        let (middle, shot) = (
            pose.apply(&problem.centre(body).point),
            Shot { poses: poses.to_vec(), ..Shot::default() },
        );
        Some(Self { body, shot, freedom, handle, sight, from: from.into(), pose, middle })
    }

    pub fn wanted(&self, at: [f64; 2], snap: Snap) -> Pose {
        let way = Vector2::from(at) - self.from;
        match self.handle {
            Handle::Part => self.shifted(&self.freedom.shifts, &way, snap.length),
            Handle::Shift(along) => self.shifted(&[along], &way, snap.length),
            Handle::Turn(axis) => {
                let [first, second] =
                    crate::geometry::across(&axis).map(|side| self.sight.way(&side));
                let to_plane =
                    Matrix2::from_columns(&[first, second]).try_inverse().unwrap_or_default();
                let [from, to] = [self.from, at.into()]
                    .map(|place| to_plane * (place - self.sight.0.apply(&self.middle).xy()));
                let angle = snapped(from.perp(&to).atan2(from.dot(&to)), snap.degrees.to_radians());
                let turn: Mat3 =
                    self.freedom.turns.nearest(&(turn_about(&(axis * angle)) * self.pose.rotation));
                let turned =
                    Pose::new(turn, self.middle - turn * self.pose.inverse().apply(&self.middle));
                if (turn - self.pose.rotation).amax() < 1e-12 { self.pose } else { turned }
            }
        }
    }

    /// The least shift along these directions that follows the pointer as well as any.
    fn shifted(&self, along: &[Vec3], way: &Vector2<f64>, step: f64) -> Pose {
        let seen: Vec<Vector2<f64>> = along.iter().map(|own| self.sight.way(own)).collect();
        let spread: Matrix2<f64> = seen.iter().map(|own| own * own.transpose()).sum();
        let pull = spread.pseudo_inverse(0.5 * END_ON * END_ON).unwrap_or_default() * way;
        let shift =
            along.iter().zip(&seen).map(|(own, seen)| own * snapped(seen.dot(&pull), step)).sum();
        self.pose.nudged(&shift, &Vec3::zeros())
    }
}
