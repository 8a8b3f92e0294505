//! The faults among fixed parts, obstacles and walls, which are the same in every layout.

use std::sync::PoisonError;

use super::roster::Body;
use super::{Violation, verify};
use crate::geometry::exact::{Placed, deepest, narrowest};
use crate::problem::{Drawn, Layout, Meeting, Problem};

/// A fixed part is in place within this share of the enclosure's diagonal. One that a layout has
/// moved by more is measured, and judged, like any other.
const IN_PLACE: f64 = 1e-9;

pub(super) fn is_in_place(problem: &Problem, body: &Body) -> bool {
    problem.drawn_pose(body.body).is_some_and(|due| {
        let Placed { solid, pose } = body.placed;
        (due.translation - pose.translation).norm()
            + solid.radius * (due.rotation - pose.rotation).norm()
            <= IN_PLACE * problem.reach()
    })
}

/// How two of them meet, if they overlap or fall short of `clearance`.
pub(super) fn meeting(
    problem: &Problem,
    numbers: [usize; 2],
    [a, b]: [Placed; 2],
    clearance: f64,
    slack: f64,
) -> Option<Meeting> {
    if problem.drawn == Drawn::Ignored {
        return None;
    }
    let (known, key) = (
        || problem.meetings.lock().unwrap_or_else(PoisonError::into_inner),
        [numbers[0].min(numbers[1]), numbers[0].max(numbers[1])],
    );
    // What a finer slack found still holds, but for an overlap that is within this one.
    let is_valid = |(used, found): &(f64, Option<Meeting>)| {
        *used <= slack && found.is_none_or(|own| !(-slack..0.0).contains(&own.gap))
    };
    let earlier = known().get(&key).copied().filter(is_valid);
    let (_, found) = earlier.unwrap_or_else(|| {
        let overlap = deepest(a, b, slack).map(|(depth, at)| (-depth, at));
        let found =
            overlap.or_else(|| (clearance > slack).then(|| narrowest(a, b, clearance - slack))?);
        let measured = (slack, found.map(|(gap, at)| Meeting { gap, at }));
        known().insert(key, measured);
        measured
    });
    found.filter(|own| own.gap < clearance - slack)
}

/// All of them, whether the scene accepts them or not. Later verdicts are the quicker for it.
pub(crate) fn faults(problem: &Problem) -> Vec<Violation> {
    let layout = Layout::of(problem, &problem.as_drawn(), &[]);
    let verdict = (!layout.placements.is_empty()).then(|| verify(problem, &layout));
    let all =
        verdict.into_iter().flat_map(|verdict| [verdict.violations, verdict.accepted].concat());
    all.filter(|fault| fault.is_as_drawn).collect()
}
