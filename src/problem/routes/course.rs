//! The shape of a route, held relative to its ports so that it follows when they move.

use super::path::Path;
use super::spec::{End, RouteSpec};
use crate::geometry::Vec3;

/// In the unit of a step.
const SHORTEST_LEAD: f64 = 0.02;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Course {
    /// From each port straight to the first corner.
    pub leads: [f64; 2],
    /// Each further corner, from its even place on the line between those two.
    pub offsets: Vec<Vec3>,
}

impl Course {
    /// With no further corners, and room for a right angle at each end.
    pub fn direct(spec: &RouteSpec) -> Self {
        Self { leads: [spec.bend_radius + spec.collar().max(spec.lead); 2], offsets: Vec::new() }
    }

    /// The course with these corners, ports included. With fewer than four it is the direct one.
    pub fn through(spec: &RouteSpec, corners: &[Vec3]) -> Self {
        let [start, first, inner @ .., last, end] = corners else { return Self::direct(spec) };
        let mut course =
            Self { leads: [(first - start).norm(), (last - end).norm()], offsets: inner.to_vec() };
        (0..inner.len()).for_each(|index| {
            course.offsets[index] = inner[index] - first.lerp(last, course.share(index))
        });
        course
    }

    /// How far from the first corner to the last a further one belongs.
    pub fn share(&self, index: usize) -> f64 {
        (index + 1) as f64 / (self.offsets.len() + 1) as f64
    }

    pub fn corners(&self, [from, to]: &[End; 2]) -> Vec<Vec3> {
        let (first, last) =
            (from.point + from.direction * self.leads[0], to.point + to.direction * self.leads[1]);
        let inner = self
            .offsets
            .iter()
            .enumerate()
            .map(|(index, offset)| first.lerp(&last, self.share(index)) + offset);
        [from.point, first].into_iter().chain(inner).chain([last, to.point]).collect()
    }

    pub fn path(&self, spec: &RouteSpec, ends: &[End; 2]) -> Path {
        Path::through(&self.corners(ends), spec.bend_radius)
    }

    /// The number of values that [`stepped`](Self::stepped) takes.
    pub fn freedoms(&self) -> usize {
        2 + 3 * self.offsets.len()
    }

    /// With `step` times `unit` added to the leads, then to the offsets. A lead never vanishes.
    pub fn stepped(&self, step: &[f64], unit: f64) -> Self {
        let offsets = self
            .offsets
            .iter()
            .zip(step[2..].chunks(3))
            .map(|(offset, step)| offset + Vec3::from_column_slice(step) * unit);
        Self {
            leads: [0, 1].map(|end| (self.leads[end] + step[end] * unit).max(SHORTEST_LEAD * unit)),
            offsets: offsets.collect(),
        }
    }
}
