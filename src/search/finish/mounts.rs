//! Mounts as constraints of one round of the finish: a foot may only slide, and not off its face.

use super::rules::Constraint;
use crate::geometry::across;
use crate::problem::{Slope, View};

/// The parts are seated. An edge counts if it is within `reach` of a foot.
pub(super) fn constraints(view: &View, reach: f64) -> Vec<Constraint> {
    let (mut constraints, pose_of) = (Vec::new(), |body| view.pose(body));
    for mounting in &view.problem.rules.mountings {
        let Some(pose) = view.pose(mounting.body) else { continue };
        for foot in &mounting.feet {
            let Some(seat) = mounting.seat_of(foot, &pose, &pose_of) else { continue };
            let (tip, way, sides) =
                (pose.apply(&foot.tip), pose.rotation * foot.direction, across(&seat.normal));
            let lifting = seat.slopes(view.slope(mounting.body, &tip, seat.normal), view);
            constraints
                .extend(Constraint::equation((tip - seat.point).dot(&seat.normal), &lifting));

            for axis in across(&way) {
                let tilting =
                    seat.slopes(Slope::turning(mounting.body, axis * mounting.radius), view);
                constraints.extend(Constraint::equation(0.0, &tilting));
            }
            for side in sides.into_iter().flat_map(|side| [side, -side]) {
                let probe = tip + view.problem.dimensions().confined(side) * reach;
                let Some(edge) = foot.seat(&probe, &way, mounting.lever(), &pose_of) else {
                    continue;
                };
                let back = edge.point - probe;
                if let Some(inward) =
                    (back - seat.normal * seat.normal.dot(&back)).try_normalize(0.05 * reach)
                {
                    let slopes = seat.slopes(view.slope(mounting.body, &tip, inward), view);
                    constraints.push(Constraint {
                        gap: (tip - edge.point).dot(&inward).max(0.0),
                        slopes,
                        is_tie: true,
                    });
                }
            }
        }
    }
    constraints
}
