//! Stacks the parts' boxes in rows and layers. It takes no time, so there is always something to
//! write when the search is cut short or has no chance.

use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Arrangement, Problem, Turns};

/// What does not fit sticks out of the top, or is left out if the goal is to fill.
pub(super) fn stack(problem: &Problem, turns: &[Turns]) -> Arrangement {
    let (room, up) = (problem.limits(), problem.dimensions().up());
    let flattest = |(part, turns): (&crate::problem::Part, &Turns)| {
        let poses = turns.favoured.iter().map(|turn| Pose::new(*turn, Vec3::zeros()));
        let boxes = poses.map(|pose| (pose, part.solid().surface.bounds_at(&pose)));
        let bulk = |bounds: &Aabb| problem.dimensions().tallness(&bounds.size());
        boxes
            .min_by(|a, b| bulk(&a.1).total_cmp(&bulk(&b.1)))
            .unwrap_or((Pose::at(Vec3::zeros()), Aabb::EMPTY))
    };
    let lying: Vec<(Pose, Aabb)> = problem.parts.iter().zip(turns).map(flattest).collect();
    let mut order: Vec<(usize, usize)> =
        problem.bodies().map(|(part, _)| part).enumerate().collect();
    let first_variants: Vec<usize> =
        problem.variant_sets().into_values().map(|set| set[0]).collect();
    order.retain(|(body, _)| {
        (problem.purpose().picks_parts() && !problem.is_barred(*body))
            || !problem.is_optional(*body)
            || first_variants.contains(body)
    });
    order.sort_by(|a, b| lying[b.1].1.size()[up].total_cmp(&lying[a.1].1.size()[up]));

    order.sort_by_key(|(body, _)| problem.purpose().picks_parts() && problem.is_optional(*body));
    let (burdens, mut spare) = (problem.burdens(), 1.0);

    let mut arrangement = vec![None; problem.copies()];
    // Where the next box goes, and where the next row and the next layer would begin.
    let (mut cursor, mut next) = (room.low, room.low);
    let room = room.grown(1e-9 * room.size().norm());
    for (body, part) in order {
        let (pose, bounds) = &lying[part];
        let (mut corner, mut onward) = (cursor, next);
        for axis in 0..up {
            if corner[axis] + bounds.size()[axis] > room.high[axis] {
                (0..=axis).for_each(|done| {
                    (corner[done], onward[done]) = (room.low[done], room.low[done])
                });
                corner[axis + 1] = onward[axis + 1];
            }
        }
        let filled = Aabb { low: corner, high: corner + bounds.size() };
        if !problem.purpose().picks_parts() || (room.holds(&filled) && burdens[body] <= spare) {
            spare -= burdens[body];
            arrangement[body] = Some(Pose::new(pose.rotation, corner - bounds.low));
            next = onward.sup(&filled.high.add_scalar(problem.clearance));
            cursor = Vec3::new(filled.high.x + problem.clearance, corner.y, corner.z);
        }
    }
    for (pose, drawn) in arrangement.iter_mut().zip(problem.as_drawn()) {
        *pose = drawn.or(*pose);
    }
    problem.restore(&mut arrangement, 1.0);
    arrangement
}
