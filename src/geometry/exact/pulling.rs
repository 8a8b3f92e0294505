//! Whether one solid can be pulled straight away from another.
//!
//! parry's shape cast is ten times as slow, and has no slack for surfaces that slide on each other.

use super::Placed;
use super::cutting::behind_edges;
use crate::geometry::surface::Node;
use crate::geometry::{Triangle, Vec3};

/// Whether `moving` runs into `fixed` on its way along `direction` for ever. Surfaces may slide on
/// each other, and graze by up to `slack`.
pub(crate) fn is_blocked(moving: Placed, fixed: Placed, direction: &Vec3, slack: f64) -> bool {
    let (own, other) = (&moving.solid.surface, &fixed.solid.surface);
    let (to_fixed, way) =
        (moving.pose.relative_to(&fixed.pose), fixed.pose.rotation.tr_mul(direction));
    let across = way.cross(&Vec3::ith(way.iamin(), 1.0)).normalize();
    let axes = [way, across, way.cross(&across)];
    let own_axes = axes.map(|axis| to_fixed.rotation.tr_mul(&axis));
    let may_meet = |here: &Node, there: &Node| {
        let offset = there.bounds.centre() - to_fixed.apply(&here.bounds.centre());
        let reach = |axis: usize| {
            0.5 * (here.bounds.size().dot(&own_axes[axis].abs())
                + there.bounds.size().dot(&axes[axis].abs()))
        };
        offset.dot(&way) > -reach(0) - slack
            && (1..3).all(|axis| offset.dot(&axes[axis]).abs() < reach(axis) - slack)
    };
    let mut stack = vec![(0, 0)];
    while let Some((here, there)) = stack.pop() {
        let (node, facing) = (&own.nodes[here], &other.nodes[there]);
        if !may_meet(node, facing) {
            continue;
        }
        let is_larger = node.bounds.size().norm_squared() > facing.bounds.size().norm_squared();
        match (node.second_child(), facing.second_child()) {
            (Some(child), next) if is_larger || next.is_none() => {
                stack.extend([(here + 1, there), (child, there)])
            }
            (_, Some(child)) => stack.extend([(here, there + 1), (here, child)]),
            _ => {
                let fronts = node.faces().map(|face| own.mesh.triangle(face).moved(&to_fixed));
                let mut fronts = fronts
                    .filter(|front| !moving.solid.closed || front.area_vector().dot(&way) > 0.0);
                let backs = || {
                    facing
                        .faces()
                        .map(|face| other.mesh.triangle(face))
                        .filter(|back| !fixed.solid.closed || back.area_vector().dot(&way) < 0.0)
                };
                if fronts.any(|front| backs().any(|back| runs_into(&front, &back, &way, slack))) {
                    return true;
                }
            }
        }
    }
    false
}

fn runs_into(front: &Triangle, back: &Triangle, way: &Vec3, slack: f64) -> bool {
    let shared = behind_edges(front, back, way, slack);
    let (Some(normal), true) = (back.normal(), shared.len() > 2) else { return false };
    let centre = shared.iter().sum::<Vec3>() / shared.len() as f64;
    (back.0[0] - centre).dot(&normal) * normal.dot(way).signum() > -2.0 * slack
}
