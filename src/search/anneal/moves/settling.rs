//! Moves that take the best of some coarse samples, and go downhill from it before they are judged.

use super::mover::{Move, Mover};
use crate::geometry::Pose;
use crate::search::anneal::ids::BodyId;
use crate::search::anneal::sampling;
use crate::search::tuning::{SHIFT_REACH, SHIFT_SAMPLES};

#[derive(PartialEq)]
pub(in crate::search::anneal) enum Settle {
    InPlace,
    AfterShift,
    AfterTurn,
    /// To anywhere in the room.
    AfterJump,
}

impl Move for Settle {
    fn name(&self) -> String {
        let name = match self {
            Self::InPlace => "settle",
            Self::AfterShift => "shift and settle",
            Self::AfterTurn => "turn and settle",
            Self::AfterJump => "jump and settle",
        };
        name.to_owned()
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let (own, room) = (&mover.state.instance.bodies[body], mover.state.draft.room_for(body));
        let pose = mover.state.draft.poses[body]?;
        let start = match self {
            Self::InPlace => pose,
            Self::AfterShift => {
                let bounds = own.model.bounds_turned(&pose.rotation);
                mover.best_of(body, SHIFT_SAMPLES, |rng| {
                    let position =
                        pose.translation + sampling::offset(SHIFT_REACH * own.model.radius, rng);
                    Pose::new(pose.rotation, sampling::within(&bounds, &room, &position))
                })
            }
            Self::AfterTurn if own.turns.is_fixed() => return None,
            Self::AfterTurn => mover.turned_at(body, &pose.translation),
            Self::AfterJump => mover.anywhere(body),
        };
        let before = mover.cost_of(body, pose);
        let (pose, cost) = mover.settled(
            body,
            start,
            if *self == Self::InPlace { f64::INFINITY } else { before + allowance },
        );
        (cost <= before + allowance && (*self == Self::InPlace || !mover.would_catch(body, &pose)))
            .then(|| {
                mover.propose([(body, pose)]);
                mover.state.apply(&mut mover.change) - before
            })
    }
}
