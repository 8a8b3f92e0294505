//! Checks that a layout places the right parts, each turned as its rule allows.

use rustc_hash::FxHashSet;

use super::{SLACK_SHARE, Violation, ViolationKind};
use crate::geometry::Aabb;
use crate::geometry::exact::Placed;
use crate::problem::{Layout, Problem};

/// A placement that can be measured.
pub(super) struct Body<'a> {
    pub placement: usize,
    /// Its number among the problem's bodies.
    pub body: usize,
    pub container: usize,
    pub label: String,
    pub placed: Placed<'a>,
    pub bounds: Aabb,
}

/// The bodies of each container in use.
pub(super) fn loads<'b, 'a>(bodies: &'b [Body<'a>]) -> impl Iterator<Item = &'b [Body<'a>]> {
    bodies.chunk_by(|a, b| a.container == b.container)
}

/// The bodies are in the order of their containers.
pub(super) fn call<'a>(problem: &'a Problem, layout: &Layout) -> (Vec<Body<'a>>, Vec<Violation>) {
    let by_name = problem.parts_by_name();
    let mut counts = vec![0usize; problem.parts.len()];
    let allowed: Vec<_> =
        problem.parts.iter().map(|part| problem.rotation_of(part).test()).collect();
    let mut is_taken = vec![false; problem.copies()];
    let mut seen = FxHashSet::default();
    let (mut bodies, mut violations) = (Vec::new(), Vec::new());
    for (index, placement) in layout.placements.iter().enumerate() {
        let mut violate =
            |kind, message| violations.push(Violation::new(kind, vec![index], 0.0, message));
        let Some(&part_index) = by_name.get(placement.part.as_str()) else {
            violate(ViolationKind::Count, format!("{} is not a part of the scene", placement.part));
            continue;
        };
        let part = &problem.parts[part_index];
        let label = part.label(placement.copy);
        counts[part_index] += 1;
        if !seen.insert((part_index, placement.copy)) {
            violate(ViolationKind::Count, format!("{label} is placed twice"));
        } else if placement.copy >= part.count {
            violate(
                ViolationKind::Count,
                format!(
                    "there is no {label}: the copies of {} are numbered 0 to {}",
                    part.name,
                    part.count - 1
                ),
            );
        }
        let container = problem.container_of(placement);
        if container != placement.container {
            let why = if problem.purpose().spreads() {
                "there are not that many parts"
            } else {
                "the goal is not `containers`"
            };
            violate(
                ViolationKind::Outside,
                format!("{label} is in container {}, and {why}", placement.container),
            );
        }
        let Some(pose) = placement.pose() else {
            violate(
                ViolationKind::Rotation,
                format!(
                    "{label} has a transform that is not rigid to six decimals: it scales, shears or mirrors"
                ),
            );
            continue;
        };
        if problem.dimensions().is_flat() && pose.is_turned_over() && part.faces().count() == 1 {
            violate(
                ViolationKind::Rotation,
                format!("{label} is turned over, and has no `flip = true`"),
            );
        } else if !part.faces().any(|face| allowed[part_index](&(pose.rotation * face))) {
            violate(
                ViolationKind::Rotation,
                format!("{label} is turned in a way that rotation = {} forbids", part.rotation),
            );
        }
        let (solid, dimensions) = (part.solid(), problem.dimensions());
        let off_plane = pose.translation - dimensions.confined(pose.translation);
        if off_plane.norm() > SLACK_SHARE * solid.radius {
            violate(ViolationKind::Outside, format!("{label} is not in the plane z = 0"));
        }
        let placed = Placed { solid, pose: dimensions.confined_pose(pose.after(&solid.to_file)) };
        // A copy too many is counted below, and not measured.
        let is_wanted = counts[part_index] <= part.count;
        let Some(body) = is_wanted
            .then(|| problem.free_body(part, placement.copy, |body| !is_taken[body]))
            .flatten()
        else {
            continue;
        };
        is_taken[body] = true;
        bodies.push(Body {
            body,
            placement: index,
            container,
            label,
            placed,
            bounds: placed.solid.surface.bounds_at(&placed.pose),
        });
    }
    let mut miscount = |amount: usize, message| {
        violations.push(Violation::new(ViolationKind::Count, Vec::new(), amount as f64, message));
    };
    for (part, placed) in problem.parts.iter().zip(counts.iter().copied()) {
        if placed > part.count || placed < problem.least_copies(part) {
            miscount(
                placed.abs_diff(placed.clamp(problem.least_copies(part), part.count)),
                format!("{}: {placed} placed, {} in the scene", part.name, part.count),
            );
        }
    }
    for (name, set) in problem.variant_sets() {
        let placed: usize = set.iter().map(|&body| counts[problem.body_parts[body].0]).sum();
        if placed != 1 {
            miscount(
                placed.abs_diff(1),
                format!("{name}: {placed} variants placed, and there must be one"),
            );
        }
    }
    if problem.purpose().picks_parts() && layout.placements.is_empty() {
        miscount(1, "nothing is placed".to_owned());
    }
    bodies.sort_by_key(|body| body.container);
    (bodies, violations)
}
