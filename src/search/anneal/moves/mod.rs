//! The moves that Hustin's rule chooses among, a file for each kind.

mod bends;
mod choice;
mod cluster;
mod mate;
mod mover;
mod places;
mod plain;
mod replan;
mod settling;
mod swap;

use bends::Bend;
use choice::Choice;
use cluster::Cluster;
use mate::Mate;
pub(super) use mover::{Move, Mover};
use plain::Turn;
pub(super) use plain::{Jump, Shift};
use replan::{Displace, Straighten};
pub(super) use replan::{Replan, lay};
pub(super) use settling::Settle;
use swap::Swap;
pub(super) use swap::SwapAndSettle;

use crate::problem::Problem;

const OF_PARTS: [&dyn Move; 13] = [
    &Shift(0.01),
    &Shift(0.06),
    &Shift(0.4),
    &Turn(0.015),
    &Turn(0.1),
    &Turn(0.8),
    &Swap(2),
    &Swap(8),
    &Settle::InPlace,
    &Settle::AfterShift,
    &Settle::AfterTurn,
    &SwapAndSettle,
    &Settle::AfterJump,
];
const OF_JOINTS: [&dyn Move; 6] = [
    &Mate::Part,
    &Mate::Cluster,
    &Cluster::Shift(0.1),
    &Cluster::Shift(1.0),
    &Cluster::Turn(0.3),
    &Cluster::Reorient,
];
const OF_ROUTES: [&dyn Move; 9] = [
    &Bend::Shift(0.02),
    &Bend::Shift(0.3),
    &Bend::Add,
    &Bend::Remove,
    &Replan::InTheOpen,
    &Replan::Past,
    &Replan::Around,
    &Displace,
    &Straighten,
];
pub(super) const OF_CHOICES: [&dyn Move; 3] =
    [&Choice::AddCopy, &Choice::RemoveCopy, &Choice::SwitchVariant];

pub(super) fn all_for(problem: &Problem) -> Vec<&'static dyn Move> {
    let sets = [
        (&OF_PARTS[..], true),
        (&[&Jump as &dyn Move], !problem.objectives.is_empty()),
        (&OF_JOINTS, !problem.routes.is_empty() || !problem.links.is_empty()),
        (&OF_ROUTES, !problem.routes.is_empty()),
        (&OF_CHOICES, problem.has_choices()),
    ];
    sets.into_iter().filter(|(_, applies)| *applies).flat_map(|(moves, _)| moves).copied().collect()
}
