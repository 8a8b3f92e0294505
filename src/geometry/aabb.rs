//! Axis-aligned boxes.

use super::{Pose, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub low: Vec3,
    pub high: Vec3,
}

impl Aabb {
    /// Holds nothing; merging it with a box gives that box.
    pub const EMPTY: Self = Self {
        low: Vec3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        high: Vec3::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::enclosing(points.into_iter().map(|point| Self { low: point, high: point }))
    }

    pub fn enclosing(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::EMPTY, |all, next| all.merged(&next))
    }

    pub fn centred(centre: Vec3, half: Vec3) -> Self {
        Self { low: centre - half, high: centre + half }
    }

    pub fn centre(&self) -> Vec3 {
        (self.low + self.high) * 0.5
    }

    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }

    pub fn volume(&self) -> f64 {
        self.size().product()
    }

    pub fn merged(&self, other: &Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    pub fn clipped(&self, other: &Self) -> Self {
        Self { low: self.low.sup(&other.low), high: self.high.inf(&other.high) }
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { low: self.low * factor, high: self.high * factor }
    }

    /// The box around this one once it is moved.
    pub fn moved(&self, pose: &Pose) -> Self {
        Self::centred(pose.apply(&self.centre()), pose.rotation.abs() * self.size() * 0.5)
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    pub fn holds(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.low[axis] && other.high[axis] <= self.high[axis])
    }

    pub fn squared_distance(&self, point: &Vec3) -> f64 {
        // Comparisons, because `f64::max` spends time on NaNs, and this is in every tree walk.
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let beyond = |axis: usize| {
            greater(greater(self.low[axis] - point[axis], point[axis] - self.high[axis]), 0.0)
        };
        beyond(0).powi(2) + beyond(1).powi(2) + beyond(2).powi(2)
    }

    pub fn squared_gap(&self, other: &Self) -> f64 {
        (self.low - other.high).sup(&(other.low - self.high)).sup(&Vec3::zeros()).norm_squared()
    }

    /// The greatest `direction · point` over the box.
    pub fn reach(&self, direction: &Vec3) -> f64 {
        (0..3)
            .map(|axis| (self.low[axis] * direction[axis]).max(self.high[axis] * direction[axis]))
            .sum()
    }

    /// Sides are numbered -x, +x, -y, +y, -z, +z.
    pub fn side_normal(side: usize) -> Vec3 {
        Vec3::ith(side / 2, if side.is_multiple_of(2) { -1.0 } else { 1.0 })
    }

    /// How far along its outward normal a side lies.
    pub fn side(&self, side: usize) -> f64 {
        if side.is_multiple_of(2) { -self.low[side / 2] } else { self.high[side / 2] }
    }

    pub fn from_sides(sides: [f64; 6]) -> Self {
        Self {
            low: Vec3::from_fn(|axis, _| -sides[2 * axis]),
            high: Vec3::from_fn(|axis, _| sides[2 * axis + 1]),
        }
    }

    /// The pairs of boxes that come within `margin` of each other, lower index first.
    pub fn near_pairs(boxes: &[Self], margin: f64) -> impl Iterator<Item = (usize, usize)> {
        let axis = Self::enclosing(boxes.iter().copied()).size().imax();
        let mut order: Vec<usize> = (0..boxes.len()).collect();
        order.sort_by(|&a, &b| boxes[a].low[axis].total_cmp(&boxes[b].low[axis]));
        (0..order.len()).flat_map(move |rank| {
            let (a, reach) = (order[rank], boxes[order[rank]].grown(margin));
            let ahead =
                order[rank + 1..].iter().take_while(|&&b| boxes[b].low[axis] <= reach.high[axis]);
            ahead
                .filter(|&&b| reach.meets(&boxes[b]))
                .map(|&b| (a.min(b), a.max(b)))
                .collect::<Vec<_>>()
        })
    }
}
