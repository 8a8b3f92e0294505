//! The quick test for a part that is being dragged.

use rustc_hash::FxHashSet;

use super::{Placed, near_faces};
use crate::geometry::{Triangle, Vec3};

/// Whether they overlap or are closer than `gap`, without finding out by how much. It may miss an
/// overlap in which no triangles cross, such as one between flush boxes that is not deep.
pub(crate) fn collide(a: Placed, b: Placed, gap: f64, slack: f64) -> bool {
    let (reach, mut is_hit) = ((gap - slack).max(slack), false);
    let mut tried = FxHashSet::default();
    near_faces(a, b, reach, |[face, _], [first, second]| {
        // A face that only touches another is inside it once it has sunk past the slack.
        let sinks = |own: &Triangle| {
            own.0
                .iter()
                .any(|corner| is_sunk(b, &b.pose.apply(&corner.lerp(&own.centre(), 0.01)), slack))
        };
        is_hit = is_hit
            || if gap > 2.0 * slack {
                first.distance(second) < reach
            } else {
                first.crossing_depth(second) > slack || (tried.insert(face) && sinks(first))
            };
        if is_hit { 0.0 } else { reach }
    });
    let holds = |(host, guest): (Placed, Placed)| {
        guest.solid.cores.iter().any(|(core, _)| host.holds(&guest.pose.apply(core)))
    };
    is_hit || [(a, b), (b, a)].into_iter().any(holds)
}

fn is_sunk(host: Placed, point: &Vec3, slack: f64) -> bool {
    (host.nearest(point) - point).norm() > slack && host.holds(point)
}
