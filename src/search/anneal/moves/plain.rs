//! The paper's shifts and turns.

use rand::RngExt;

use super::mover::{Move, Mover};
use crate::geometry::{Mat3, Pose, Vec3};
use crate::search::anneal::ids::BodyId;
use crate::search::anneal::sampling;

/// Along an axis, by up to this share of the part's radius.
pub(in crate::search::anneal) struct Shift(pub f64);

impl Move for Shift {
    fn name(&self) -> String {
        format!("shift {:.0}%", 100.0 * self.0)
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let (instance, pose) = (mover.state.instance, mover.state.draft.poses[body]?);
        let axes = Mat3::from_diagonal(&instance.dimensions.confined(Vec3::repeat(1.0)));
        let length = self.0 * instance.bodies[body].model.radius * mover.rng.random_range(0.3..1.0);
        let shift = sampling::axis(&axes, &mut mover.rng) * length;
        mover.propose([(body, pose.nudged(&shift, &Vec3::zeros()))]);
        mover.decide(allowance)
    }
}

/// About an axis, by up to this many radians; or to another of its listed turns.
pub(super) struct Turn(pub f64);

impl Move for Turn {
    fn name(&self) -> String {
        format!("turn {:.0}°", self.0.to_degrees())
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let (own, draft, rng) =
            (&mover.state.instance.bodies[body], &mover.state.draft, &mut mover.rng);
        let pose = draft.poses[body].filter(|_| !own.turns.is_fixed())?;
        let turned = if own.turns.is_continuous() {
            let spin = sampling::axis(&own.turns.spin, rng) * self.0 * rng.random_range(0.3..1.0);
            pose.nudged(&Vec3::zeros(), &spin)
        } else {
            sampling::near(own, &pose.translation, 0.0, &draft.room, rng)
        };
        mover.propose([(body, turned)]);
        mover.decide(allowance)
    }
}

/// To anywhere in the room, in any of its favoured orientations.
pub(in crate::search::anneal) struct Jump;

impl Jump {
    pub fn pose(mover: &mut Mover, body: BodyId) -> Pose {
        if let Some(seated) = sampling::seated(&mover.state.draft, body, &mut mover.rng) {
            return seated;
        }
        let (own, room) = (&mover.state.instance.bodies[body], &mover.state.draft.room_for(body));
        let (turn, bounds) = sampling::orientation(own, room, &mut mover.rng);
        Pose::new(turn, sampling::position(&bounds, room, &mut mover.rng))
    }
}

impl Move for Jump {
    fn name(&self) -> String {
        "jump".to_owned()
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let pose = mover.state.draft.poses[body].map(|_| Self::pose(mover, body))?;
        mover.propose([(body, pose)]);
        mover.decide(allowance)
    }
}
