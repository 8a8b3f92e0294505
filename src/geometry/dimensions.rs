//! All that differs between a scene in space and a flat one, which lies in z = 0 with y up.

use std::ops::Range;

use super::{Aabb, Pose, Vec3};
use crate::words::figure;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dimensions {
    Two,
    #[default]
    Three,
}

impl Dimensions {
    pub fn is_flat(self) -> bool {
        self == Self::Two
    }

    pub fn count(self) -> usize {
        if self.is_flat() { 2 } else { 3 }
    }

    /// The axis that points up.
    pub fn up(self) -> usize {
        self.count() - 1
    }

    pub fn upward(self) -> Vec3 {
        Vec3::ith(self.up(), 1.0)
    }

    /// The height of a box, with a little of its depth to break ties.
    pub fn tallness(self, size: &Vec3) -> f64 {
        size[self.up()] + 1e-3 * size[self.up() - 1]
    }

    /// The sides of a box that are walls, numbered as in [`Aabb::side_normal`].
    pub fn sides(self) -> Range<usize> {
        0..2 * self.count()
    }

    /// The vector without its z, in a flat scene.
    pub fn confined(self, vector: Vec3) -> Vec3 {
        if self.is_flat() { Vec3::new(vector.x, vector.y, 0.0) } else { vector }
    }

    /// The nearest pose that keeps a flat part in its plane.
    pub fn confined_pose(self, pose: Pose) -> Pose {
        if self.is_flat() { pose.flattened() } else { pose }
    }

    /// The axes that a part can turn about.
    pub fn turn_axes(self) -> Range<usize> {
        if self.is_flat() { 2..3 } else { 0..3 }
    }

    pub fn grown(self, bounds: &Aabb, margin: f64) -> Aabb {
        let margin = self.confined(Vec3::repeat(margin));
        Aabb { low: bounds.low - margin, high: bounds.high + margin }
    }

    /// The volume, or the area, of a box of this size.
    pub fn content(self, size: Vec3) -> f64 {
        size.as_slice()[..self.count()].iter().product()
    }

    /// The content of a cube, or a square, with this side.
    pub fn power(self, length: f64) -> f64 {
        self.content(Vec3::repeat(length))
    }

    /// The side of the cube, or the square, with this content.
    pub fn root(self, content: f64) -> f64 {
        if self.is_flat() { content.sqrt() } else { content.cbrt() }
    }

    /// The radius of the ball, or the disc, with this content.
    pub fn ball_radius(self, content: f64) -> f64 {
        self.root(if self.is_flat() { 1.0 } else { 0.75 } / std::f64::consts::PI * content)
    }

    /// What follows a unit of length to make one of content.
    pub fn exponent(self) -> char {
        if self.is_flat() { '²' } else { '³' }
    }

    /// What the exact queries work on.
    pub fn boundary_name(self) -> &'static str {
        if self.is_flat() { "outlines" } else { "triangles" }
    }

    /// `10 x 20 x 30`
    pub fn size_in_words(self, size: impl Into<[f64; 3]>) -> String {
        size.into().map(figure)[..self.count()].join(" x ")
    }

    /// `[10, 20, 30]`
    pub fn point_in_words(self, point: impl Into<[f64; 3]>) -> String {
        format!("[{}]", point.into().map(figure)[..self.count()].join(", "))
    }
}
