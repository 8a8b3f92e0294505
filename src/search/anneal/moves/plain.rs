//! The paper's shifts and turns.

use rand::RngExt;

use super::mover::{Move, Mover};
use crate::geometry::{Mat3, Vec3};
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
