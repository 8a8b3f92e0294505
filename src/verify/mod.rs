//! The exact verdict on a layout. It works on the original triangles and shares no approximation
//! with the search.

mod roster;
mod spacing;
mod verdict;

pub use verdict::{Verdict, Violation, ViolationKind};

use crate::geometry::Aabb;
use crate::problem::{Goal, Layout, Problem};

/// The only slack, as a share of the diagonal of the box around the placed parts.
pub(crate) const SLACK_SHARE: f64 = 1e-5;

/// Judges a layout, however it was made.
///
/// It is legal if every part is placed as often as it should be, is turned as its rule allows, lies
/// inside the enclosure, overlaps no other, lies in no other's material or sealed void, and keeps
/// its clearances. The only slack is 1e-5 of the diagonal of the box around the placed parts.
pub fn verify(problem: &Problem, layout: &Layout) -> Verdict {
    let (bodies, mut violations) = roster::call(problem, layout);
    let bounds = match bodies.is_empty() {
        true => Aabb::around([Default::default()]),
        false => Aabb::enclosing(bodies.iter().map(|body| body.bounds)),
    };
    let slack = SLACK_SHARE * bounds.size().norm();
    let (walls, least_wall_gap) = spacing::to_enclosure(problem, &bodies, slack);
    let (pairs, least_gap) = spacing::between_parts(problem, &bodies, slack);
    violations.extend(walls.into_iter().chain(pairs));

    let enclosure = &problem.enclosure;
    let used = match problem.goal {
        Goal::Volume => bounds.volume(),
        Goal::Height if enclosure.is_box() => {
            enclosure.volume * bounds.high.z / enclosure.bounds.high.z
        }
        _ => enclosure.volume,
    };
    let volume: f64 = bodies.iter().map(|body| body.placed.solid.volume).sum();
    Verdict {
        violations,
        placed: bodies.len(),
        height: bounds.high.z,
        extents: bounds.size().into(),
        volume,
        density: if used > 0.0 { volume / used } else { 0.0 },
        least_gap,
        least_wall_gap,
        slack,
    }
}

#[cfg(test)]
mod tests;
