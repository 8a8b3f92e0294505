//! What the parts that are being dragged run into. It is quick; the verdict has the last word.

use crate::geometry::exact::Placed;
use crate::geometry::exact::colliding::collide;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::routes::Course;
use crate::problem::{Arrangement, Layout, Problem, Role, View};
use crate::report::picture::Shot;
use crate::verify::SLACK_SHARE;

/// In slacks.
const LIFT: f64 = 2.0;

/// Of the poses after a move, with all that the move makes collide at fault.
pub(super) fn shot(
    problem: &Problem,
    before: &[Option<Pose>],
    poses: Arrangement,
    courses: &[Course],
) -> Shot {
    let layout = Layout {
        pulls: Default::default(),
        placements: Vec::new(),
        routes: Layout::routes_of(problem, &poses, courses),
    };
    let (view, slack, paths) =
        (View::new(problem, &poses), SLACK_SHARE * problem.reach(), problem.paths(&layout));
    let is_moved = |body: usize| poses[body] != before[body];
    let around = |own: &Placed| own.solid.surface.bounds().moved(&own.pose);
    let (mut faulty, mut faulty_routes) = (Vec::new(), Vec::new());
    for (body, own) in (0..poses.len())
        .filter(|&body| is_moved(body))
        .filter_map(|body| Some((body, view.solid(body)?)))
    {
        let bounds = own.solid.surface.bounds_at(&own.pose);
        // Off its seat, a mounted part has no faces that only touch, which are slow to tell.
        let lifted = |other: usize| Placed {
            pose: own.pose.nudged(
                &(view.parting(body, other).unwrap_or_default() * LIFT * slack),
                &Vec3::zeros(),
            ),
            ..own
        };
        for other in (0..poses.len()).filter(|&other| {
            !is_moved(other)
                || (other < body && !are_as_before(before, &poses, [body, other], slack))
        }) {
            let (Some(gap), Some(theirs)) = (problem.gap(body, other), view.solid(other)) else {
                continue;
            };
            if bounds.grown(gap).meets(&around(&theirs))
                && collide(lifted(other), theirs, gap, slack)
            {
                faulty.extend([body, other]);
            }
        }
        for (index, barrier) in problem.enclosure.barriers.iter().enumerate() {
            let gap = problem.gap_to_barrier(body, index).unwrap_or(0.0);
            let is_near = !matches!(barrier.role, Role::Obstacle(_))
                || bounds.grown(gap).meets(&around(&barrier.placed()));
            if is_near
                && collide(lifted(problem.barrier_number(index)), barrier.placed(), gap, slack)
            {
                faulty.extend([body, problem.barrier_number(index)]);
            }
        }
        if !problem.limits_of(body).grown(slack).holds(&bounds) {
            faulty.extend([body, problem.walls()]);
        }
        for (spec, path) in paths.iter().filter(|(spec, _)| !spec.bodies().any(is_moved)) {
            let gap = spec.radius() + spec.gap_to_body(body) - slack;
            let is_near = |chord: &&[_; 2]| Aabb::around(**chord).grown(gap).meets(&bounds);
            if path
                .chords([0.0; 2])
                .iter()
                .filter(is_near)
                .any(|chord| own.distance_to(chord, gap) < gap)
            {
                faulty.push(body);
                faulty_routes.push(spec.name.clone());
            }
        }
    }
    Shot { further_containers: 0, poses, routes: layout.routes, faulty, faulty_routes, room: None }
}

/// Whether two bodies have moved as one.
fn are_as_before(
    before: &[Option<Pose>],
    after: &[Option<Pose>],
    [a, b]: [usize; 2],
    slack: f64,
) -> bool {
    let [before, after] = [before, after].map(|poses| Some(poses[a]?.relative_to(&poses[b]?)));
    before.zip(after).is_some_and(|(before, after)| {
        (before.translation - after.translation).amax() < slack
            && (before.rotation - after.rotation).amax() < 1e-9
    })
}
