//! Rigid motions.

use nalgebra::Rotation3;

use super::{Mat3, Vec3};

/// A rotation followed by a translation. The rotation is a matrix so that right angles stay exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub rotation: Mat3,
    pub translation: Vec3,
}

impl Pose {
    pub fn new(rotation: Mat3, translation: Vec3) -> Self {
        Self { rotation, translation }
    }

    pub fn at(translation: Vec3) -> Self {
        Self::new(Mat3::identity(), translation)
    }

    pub fn apply(&self, point: &Vec3) -> Vec3 {
        self.rotation * point + self.translation
    }

    pub fn inverse(&self) -> Self {
        let rotation = self.rotation.transpose();
        Self::new(rotation, -(rotation * self.translation))
    }

    /// `first`, then this motion.
    pub fn after(&self, first: &Self) -> Self {
        Self::new(self.rotation * first.rotation, self.apply(&first.translation))
    }

    /// This pose as seen from the frame that `other` places.
    pub fn relative_to(&self, other: &Self) -> Self {
        let back = other.rotation.transpose();
        Self::new(back * self.rotation, back * (self.translation - other.translation))
    }

    /// Shifted, and turned about its own origin by the rotation vector `spin`.
    pub fn nudged(&self, shift: &Vec3, spin: &Vec3) -> Self {
        let rotation =
            if *spin == Vec3::zeros() { self.rotation } else { turn_about(spin) * self.rotation };
        Self::new(rotation, self.translation + shift)
    }

    /// With right angles made exact, so that they read as such.
    pub fn tidied(&self) -> Self {
        let tidy = |entry: f64| {
            if (entry - entry.round()).abs() < 1e-13 { entry.round() + 0.0 } else { entry }
        };
        Self::new(self.rotation.map(tidy), self.translation)
    }

    /// The nearest pose that keeps the plane z = 0, with the same side up.
    pub fn flattened(&self) -> Self {
        let along =
            self.rotation.column(0).xy().try_normalize(0.0).map_or(Vec3::x(), |way| way.push(0.0));
        let face = if self.is_turned_over() { -Vec3::z() } else { Vec3::z() };
        Self::new(
            Mat3::from_columns(&[along, face.cross(&along), face]),
            self.translation.xy().push(0.0),
        )
    }

    /// Whether a flat part at this pose shows its back.
    pub fn is_turned_over(&self) -> bool {
        self.rotation[(2, 2)] < 0.0
    }

    /// The same pose in another unit of length.
    pub fn scaled(&self, factor: f64) -> Self {
        Self::new(self.rotation, self.translation * factor)
    }
}

/// The rotation about `spin` by its length in radians.
pub(crate) fn turn_about(spin: &Vec3) -> Mat3 {
    Rotation3::new(*spin).into_inner()
}

/// The turn about an axis that brings one vector nearest to the direction of another, in radians.
pub(crate) fn angle_about(axis: &Vec3, from: &Vec3, to: &Vec3) -> f64 {
    let (sin, cos) = (axis.dot(&from.cross(to)), from.dot(to) - from.dot(axis) * to.dot(axis));
    if sin.hypot(cos) > 1e-9 * from.norm() * to.norm() { sin.atan2(cos) } else { 0.0 }
}

/// Degrees about the fixed x, then y, then z axis.
pub(crate) fn turn_by_degrees(angles: [f64; 3]) -> Mat3 {
    let about = |axis: usize| turn_about(&Vec3::ith(axis, (angles[axis] % 360.0).to_radians()));
    Pose::new(about(2) * about(1) * about(0), Vec3::zeros()).tidied().rotation
}

/// The angle between two rotations, in radians.
pub(crate) fn turn_between(a: &Mat3, b: &Mat3) -> f64 {
    // The chord keeps its precision at small angles, where the trace does not.
    2.0 * ((a - b).norm() / 8f64.sqrt()).min(1.0).asin()
}

/// The 24 rotations that map axes to axes, the identity first.
pub(crate) fn right_angle_turns() -> Vec<Mat3> {
    let axes = [Vec3::x(), Vec3::y(), Vec3::z(), -Vec3::x(), -Vec3::y(), -Vec3::z()];
    axes.iter()
        .flat_map(|x| {
            axes.iter()
                .filter(|y| x.dot(y) == 0.0)
                .map(|y| Mat3::from_columns(&[*x, *y, x.cross(y)]))
        })
        .collect()
}

/// Two directions that are square to one, and to each other.
pub(crate) fn across(way: &Vec3) -> [Vec3; 2] {
    let first = way.cross(&Vec3::ith(way.iamin(), 1.0)).normalize();
    [first, way.cross(&first)]
}
