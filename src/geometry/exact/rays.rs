//! Where a line meets a solid's surface.

use super::Placed;
use crate::geometry::{Aabb, Vec3};

/// Below this cosine, a face is seen edge on.
const PARALLEL: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    /// From the line's start; negative behind it.
    pub length: f64,
    /// Of the angle from square: positive from outside, which is either side of a sheet.
    pub cosine: f64,
}

impl Placed<'_> {
    /// Every face that the line meets within a span of lengths, or misses by no more than `slack`.
    pub fn hits(&self, start: &Vec3, way: &Vec3, [from, to]: [f64; 2], slack: f64) -> Vec<Hit> {
        let (start, way) = (self.pose.inverse().apply(start), self.pose.rotation.tr_mul(way));
        let is_crossed = |bounds: &Aabb| {
            let Aabb { low, high } = bounds.grown(slack);
            let (enters, leaves) = (0..3).fold((from, to), |(enters, leaves), axis| {
                let [a, b] = [low, high].map(|side| (side[axis] - start[axis]) / way[axis]);
                (enters.max(a.min(b)), leaves.min(a.max(b)))
            });
            enters <= leaves
        };
        let (surface, mut hits) = (&self.solid.surface, Vec::new());
        surface.faces_in(is_crossed, |face| {
            let Some(normal) =
                self.solid.face_normal(face).filter(|normal| normal.dot(&way).abs() > PARALLEL)
            else {
                return;
            };
            let (triangle, cosine) = (surface.mesh.triangle(face), -normal.dot(&way));
            let length = (start - triangle.0[0]).dot(&normal) / cosine;
            let point = start + way * length;
            if (from..=to).contains(&length)
                && (triangle.closest_point(&point) - point).norm() <= slack
            {
                hits.push(Hit {
                    length,
                    cosine: if self.solid.closed { cosine } else { cosine.abs() },
                });
            }
        });
        hits
    }
}
