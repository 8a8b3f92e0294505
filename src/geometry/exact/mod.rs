//! Questions about two solids, answered on their triangles in double precision.

mod approach;
mod bearing;
#[cfg(any(feature = "viewer", feature = "internals"))]
pub(crate) mod colliding;
mod contacts;
mod cutting;
mod overlap;
mod pulling;
mod rays;

pub(crate) use approach::Approach;
pub(crate) use bearing::Bearing;
pub(crate) use contacts::{Contact, ContactQuery};
pub(crate) use overlap::{deepest, overlap_depth};
pub(crate) use pulling::is_blocked;
pub(crate) use rays::Hit;

use super::surface::Node;
use super::{Mat3, Pose, Solid, Triangle, Vec3};

/// A solid at a pose.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub solid: &'a Solid,
    pub pose: Pose,
}

impl Placed<'_> {
    /// The point of its surface that is nearest to another.
    pub fn nearest(&self, point: &Vec3) -> Vec3 {
        self.pose.apply(&self.solid.surface.nearest(&self.pose.inverse().apply(point), 0).point)
    }

    /// Whether a point is in its material.
    pub fn holds(&self, point: &Vec3) -> bool {
        self.solid.is_material(&self.pose.inverse().apply(point))
    }

    /// The distance from its surface to a segment, up to `limit`.
    pub fn surface_to(&self, segment: &[Vec3; 2], limit: f64) -> f64 {
        self.solid.surface.distance_to(segment.map(|end| self.pose.inverse().apply(&end)), limit)
    }

    /// The same, but zero if the segment is in its material.
    pub fn distance_to(&self, segment: &[Vec3; 2], limit: f64) -> f64 {
        if self.holds(&segment[0]) { 0.0 } else { self.surface_to(segment, limit) }
    }
}

/// A point of each surface, close to the other: each is moved to the nearest in turn. They may be
/// farther apart than the surfaces are, but are found far sooner.
pub(crate) fn near_points(a: Placed, b: Placed) -> [Vec3; 2] {
    const ROUNDS: usize = 3;
    (0..ROUNDS).fold([a.pose.translation, b.pose.translation], |[_, there], _| {
        let here = a.nearest(&there);
        [here, b.nearest(&here)]
    })
}

/// The distance between two surfaces, if it is less than `limit`. parry's is several times as slow.
pub(crate) fn gap_below(a: Placed, b: Placed, limit: f64) -> Option<f64> {
    let mut least = limit;
    near_faces(a, b, limit, |[_, _], [first, second]| {
        least = least.min(first.distance(second));
        least
    });
    (least < limit).then_some(least)
}

/// The same, with the middle of that gap.
pub(crate) fn narrowest(a: Placed, b: Placed, limit: f64) -> Option<(f64, Vec3)> {
    let (mut least, mut nearest) = (limit, None);
    near_faces(a, b, limit, |[_, _], [first, second]| {
        let distance = first.distance(second);
        if distance < least {
            (least, nearest) = (distance, Some([*first, *second]));
        }
        least
    });
    nearest.map(|[first, second]| (least, b.pose.apply(&first.meeting_point(&second))))
}

/// Visits the pairs of faces that may be closer than `reach`, with their triangles in `b`'s frame.
/// `visit` returns the reach from then on.
fn near_faces(
    a: Placed,
    b: Placed,
    mut reach: f64,
    mut visit: impl FnMut([usize; 2], [&Triangle; 2]) -> f64,
) {
    let (first, second) = (&a.solid.surface, &b.solid.surface);
    let to_b = a.pose.relative_to(&b.pose);
    let spread = to_b.rotation.abs();
    let pair = |here: usize, there: usize| {
        (here, there, box_gap(&first.nodes[here], &second.nodes[there], &to_b, &spread))
    };
    let mut stack = vec![pair(0, 0)];
    while let Some((here, there, squared_gap)) = stack.pop() {
        if squared_gap >= reach * reach {
            continue;
        }
        let (node, other) = (&first.nodes[here], &second.nodes[there]);
        let is_larger = node.bounds.size().norm_squared() > other.bounds.size().norm_squared();
        let [one, two] = match (node.second_child(), other.second_child()) {
            (Some(child), next) if is_larger || next.is_none() => {
                [pair(here + 1, there), pair(child, there)]
            }
            (_, Some(child)) => [pair(here, there + 1), pair(here, child)],
            _ => {
                for face in node.faces() {
                    let triangle = first.mesh.triangle(face).moved(&to_b);
                    let region = triangle.bounds().grown(reach);
                    for other_face in other.faces() {
                        let facing = second.mesh.triangle(other_face);
                        if region.meets(&facing.bounds()) && !triangle.planes_part(&facing, reach) {
                            reach = visit([face, other_face], [&triangle, &facing]);
                        }
                    }
                }
                continue;
            }
        };
        stack.extend(if one.2 < two.2 { [two, one] } else { [one, two] });
    }
}

/// A lower bound on the squared distance between two nodes, from each one's axes in turn.
fn box_gap(a: &Node, b: &Node, to_b: &Pose, spread: &Mat3) -> f64 {
    let offset = to_b.apply(&a.bounds.centre()) - b.bounds.centre();
    let (half_a, half_b) = (a.bounds.size() * 0.5, b.bounds.size() * 0.5);
    let along_b = offset.abs() - spread * half_a - half_b;
    let along_a = to_b.rotation.tr_mul(&offset).abs() - spread.tr_mul(&half_b) - half_a;
    along_a.sup(&Vec3::zeros()).norm_squared().max(along_b.sup(&Vec3::zeros()).norm_squared())
}
