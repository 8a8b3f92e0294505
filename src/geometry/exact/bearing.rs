//! Where one solid bears on another.

use super::cutting::{Piece, behind_edges, below};
use super::{Placed, near_faces};
use crate::geometry::{Dimensions, Triangle, Vec3};

/// Below this cosine to the vertical, a face looks neither up nor down.
const UPRIGHT: f64 = 1e-9;

/// A face that looks down bears on one that looks up, where that is within the clearance below it.
#[derive(Clone, Copy)]
pub(crate) struct Bearing {
    pub dimensions: Dimensions,
    /// How much farther apart than the clearance they may be.
    pub slack: f64,
    /// Faces that share no more than this width, seen from above, are only flush.
    pub least_width: f64,
}

impl Bearing {
    /// The corners of those places, on the upper solid.
    pub fn places(&self, upper: Placed, lower: Placed, clearance: f64) -> Vec<Vec3> {
        let (up, reach, mut places) =
            (self.dimensions.upward(), clearance + self.slack, Vec::new());
        let facing = |own: Placed, face: usize, way: Vec3| {
            let normal = own.pose.rotation * own.solid.face_normal(face)?;
            let normal = if own.solid.closed { normal } else { normal * normal.dot(&way).signum() };
            (normal.dot(&way) > UPRIGHT).then_some(normal)
        };
        near_faces(upper, lower, reach, |[face, other], triangles| {
            if let Some(normals) = facing(upper, face, -up).zip(facing(lower, other, up)) {
                let faces = triangles.map(|own| own.moved(&lower.pose));
                places.extend(self.place(faces, normals, reach).unwrap_or_default());
            }
            reach
        });
        places
    }

    fn place(
        &self,
        [front, back]: [Triangle; 2],
        (looks, normal): (Vec3, Vec3),
        reach: f64,
    ) -> Option<Piece> {
        let up = self.dimensions.upward();
        let (shared, rise) = (self.shared(&front, &back)?, normal / normal.dot(&up));
        let least = shared.iter().map(|corner| (corner - back.0[0]).dot(&rise)).reduce(f64::min)?;
        let is_above = least * normal.dot(&up).min(-looks.dot(&up)) >= -2.0 * self.slack;
        // On a slope, the way down is longer than the gap.
        (is_above && front.distance(&back) <= reach)
            .then(|| below(&shared, rise, back.0[0].dot(&rise) + reach.max(least + self.slack)))
    }

    /// What of `front` is straight above `back`, if that is wide enough.
    fn shared(&self, front: &Triangle, back: &Triangle) -> Option<Piece> {
        if self.dimensions.is_flat() {
            let span = back.bounds();
            let piece = below(&below(&front.0, Vec3::x(), span.high.x), -Vec3::x(), -span.low.x);
            let width = crate::geometry::Aabb::around(piece.iter().copied()).size().x;
            return (width > 2.0 * self.least_width).then_some(piece);
        }
        let piece = behind_edges(front, back, &Vec3::z(), 0.0);
        let (mut doubled_area, mut perimeter) = (0.0, 0.0);
        for [from, to] in crate::geometry::outline::edges(&piece) {
            doubled_area += (from - piece[0]).cross(&(to - piece[0])).z;
            perimeter += (to - from).xy().norm();
        }
        (doubled_area.abs() > self.least_width * perimeter).then_some(piece)
    }
}
