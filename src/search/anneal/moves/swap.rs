//! Two parts change places.

use std::sync::Arc;

use rand::RngExt;

use super::mover::{Move, Mover};
use crate::geometry::Pose;
use crate::search::anneal::ids::BodyId;

/// How many parts are drawn for a swap that settles.
const SETTLING_DRAWS: usize = 4;

/// With the part nearest in size out of this many drawn.
pub(super) struct Swap(pub usize);

impl Move for Swap {
    fn name(&self) -> String {
        format!("swap, 1 of {}", self.0)
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let [(body, own), (other, theirs)] = pair(mover, body, self.0)?;
        // Parts of one shape fill each other's places exactly, if their rules let them.
        let bodies = &mover.state.instance.bodies;
        let is_alike = Arc::ptr_eq(&bodies[body].model, &bodies[other].model);
        let taking = |body: BodyId, own: Pose, theirs: Pose| {
            let turn = if is_alike && own.rotation != theirs.rotation {
                bodies[body].turns.nearest(&theirs.rotation)
            } else {
                own.rotation
            };
            (body, Pose::new(turn, theirs.translation))
        };
        let taken = [taking(body, own, theirs), taking(other, theirs, own)];
        let keeps_places = is_alike
            && bodies[body].is_ordinary
            && bodies[other].is_ordinary
            && (taken[0].1.rotation - theirs.rotation)
                .amax()
                .max((taken[1].1.rotation - own.rotation).amax())
                < 1e-9;
        mover.propose(taken);
        if !(keeps_places && mover.state.instance.has_objectives()) {
            return mover.decide(allowance);
        }
        // The overlap is the same, and in a tight layout its rounding would drown the objectives.
        let rise = mover.state.rise_besides_overlap(&mut mover.change, allowance);
        (rise <= allowance).then(|| {
            mover.state.apply(&mut mover.change);
            rise
        })
    }
}

pub(in crate::search::anneal) struct SwapAndSettle;

impl Move for SwapAndSettle {
    fn name(&self) -> String {
        "swap and settle".to_owned()
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let [(body, own), (other, theirs)] = pair(mover, body, SETTLING_DRAWS)?;
        mover.state.begin();
        mover.change.clear();
        [body, other].into_iter().for_each(|body| mover.change.set(body, None));
        let mut change =
            -mover.state.cached(Some(&mover.change)) + mover.state.apply(&mut mover.change);
        for (body, position) in [(body, theirs.translation), (other, own.translation)] {
            let start = mover.turned_at(body, &position);
            let before = mover.cost_of(body, start);
            // Overlap adds up part by part, so a swap can be given up half way. The rest does not.
            let limit =
                if mover.state.instance.is_plain { allowance - change } else { f64::INFINITY };
            let (pose, cost) = mover.settled(body, start, limit);
            if cost > limit || mover.would_catch(body, &pose) {
                return mover.end(f64::INFINITY, allowance);
            }
            mover.propose([(body, pose)]);
            change += mover.state.apply(&mut mover.change) - before;
        }
        mover.end(change, allowance)
    }
}

/// The body and a partner for it, each with its pose.
fn pair(mover: &mut Mover, body: BodyId, draws: usize) -> Option<[(BodyId, Pose); 2]> {
    let (bodies, poses) = (&mover.state.instance.bodies, &mover.state.draft.poses);
    let mismatch =
        |other: &BodyId| (bodies[*other].model.radius / bodies[body].model.radius).ln().abs();
    let is_loose = |body: BodyId| {
        !mover.state.instance.is_fixed(body)
            && bodies[body].linkage.is_none_or(|linkage| linkage.bodies.len() == 1)
    };
    let other = (0..draws)
        .map(|_| BodyId::new(mover.rng.random_range(0..bodies.len())))
        .filter(|&other| {
            other != body
                && (bodies[other].part != bodies[body].part || !mover.state.instance.is_plain)
                && poses[other].is_some()
                && is_loose(other)
                && is_loose(body)
        })
        .min_by(|a, b| mismatch(a).total_cmp(&mismatch(b)))?;
    Some([(body, poses[body]?), (other, poses[other]?)])
}
