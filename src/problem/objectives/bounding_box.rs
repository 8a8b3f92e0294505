//! The volume of the axis-aligned box around the parts.

use super::measure::Measure;
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Problem, Slope, View};

/// Random layouts all fill about the same box, so its spread is taken as this share of their mean.
const SPREAD: f64 = 0.15;

pub(crate) struct BoundingBox;

impl Measure for BoundingBox {
    fn unit(&self, problem: &Problem) -> String {
        problem.content_unit()
    }

    fn measure(&self, _: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let dimensions = view.problem.dimensions();
        let outermost: Vec<_> =
            dimensions.sides().filter_map(|side| outermost(view, side)).collect();
        let size =
            Aabb::around(outermost.iter().map(|(_, point)| *point)).size().sup(&Vec3::zeros());
        for (side, (body, point)) in outermost.iter().enumerate() {
            let mut face = size;
            face[side / 2] = 1.0;
            slopes.push(view.slope(
                *body,
                point,
                Aabb::side_normal(side) * dimensions.content(face),
            ));
        }
        dimensions.content(size)
    }

    fn least_spread(&self, _: &Problem, mean: f64) -> f64 {
        SPREAD * mean
    }
}

/// The body that reaches farthest to a side, and its point there.
fn outermost(view: &View, side: usize) -> Option<(usize, Vec3)> {
    let (normal, mut found, mut reached) = (Aabb::side_normal(side), None, f64::NEG_INFINITY);
    for (body, pose) in view.placed() {
        let own_box = view.part(body).solid().surface.bounds();
        if pose.translation.dot(&normal) + own_box.reach(&pose.rotation.tr_mul(&normal)) > reached {
            let point = view.farthest(body, &normal)?;
            if point.dot(&normal) > reached {
                (found, reached) = (Some((body, point)), point.dot(&normal));
            }
        }
    }
    found
}
