//! Squares parts that are nearly square to the enclosure, as an exact fit needs them to be.

use super::Member;
use crate::geometry::turn_between;

/// In radians.
const SNAP_ANGLE: f64 = 0.04;

/// The parts snapped and held, if most are nearly square. Where few are, that is chance, and
/// snapping them would only push them into their neighbours.
pub(super) fn squared<'a>(members: &[Member<'a>]) -> Option<Vec<Member<'a>>> {
    let snap = |member: &Member<'a>| {
        let mut snapped = *member;
        let is_near = |turn: &&_| turn_between(turn, &member.placed.pose.rotation) < SNAP_ANGLE;
        if let Some(turn) =
            member.turns.favoured.iter().find(is_near).filter(|_| member.turns.is_continuous())
        {
            (snapped.placed.pose.rotation, snapped.is_held) = (*turn, true);
        }
        snapped
    };
    let snapped: Vec<Member> = members.iter().map(snap).collect();
    let turning = members.iter().filter(|member| member.turns.is_continuous()).count();
    (4 * snapped.iter().filter(|member| member.is_held).count() > 3 * turning).then_some(snapped)
}
