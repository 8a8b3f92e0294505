//! Moves and turns parts that are closely joined as one rigid piece.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::mover::{Move, Mover};
use crate::geometry::{Aabb, Pose, Vec3, turn_about};
use crate::search::anneal::draft::Draft;
use crate::search::anneal::ids::BodyId;
use crate::search::anneal::joints::Joint;
use crate::search::anneal::sampling;

/// A route joins closely while its estimate is below this many times the least that a bent one costs.
const CLOSE: f64 = 1.3;
/// The most parts in a cluster, which bounds the cost of a move.
const LARGEST: usize = 40;

pub(super) enum Cluster {
    /// By up to this share of the part's radius.
    Shift(f64),
    /// By up to this many radians.
    Turn(f64),
    /// Until the part has another of its favoured orientations.
    Reorient,
}

impl Move for Cluster {
    fn name(&self) -> String {
        match self {
            Self::Shift(share) => format!("shift a cluster {:.0}%", 100.0 * share),
            Self::Turn(angle) => format!("turn a cluster {:.0}°", angle.to_degrees()),
            Self::Reorient => "reorient a cluster".to_owned(),
        }
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let members = around(mover, body, None);
        let (instance, draft, rng) = (mover.state.instance, &mover.state.draft, &mut mover.rng);
        let (own, pose) = (&instance.bodies[body], draft.poses[body]?);
        let turn = match self {
            Self::Shift(share) => {
                let shift = instance.dimensions.confined(sampling::offset(
                    share * own.model.radius * rng.random::<f64>(),
                    rng,
                ));
                return carry(mover, &members, &Pose::at(shift), allowance);
            }
            Self::Turn(angle) if own.turns.is_continuous() => {
                turn_about(&(sampling::axis(&own.turns.spin, rng) * (angle * rng.random::<f64>())))
            }
            Self::Reorient if !own.turns.is_fixed() => {
                let nearest = own.turns.favoured.iter().min_by(|a, b| {
                    (*a - pose.rotation).norm().total_cmp(&(*b - pose.rotation).norm())
                });
                (if rng.random() { nearest } else { own.turns.favoured.choose(rng) })?
                    * pose.rotation.transpose()
            }
            Self::Turn(_) | Self::Reorient => return None,
        };
        let centre = members
            .iter()
            .filter_map(|&member| draft.poses[member])
            .map(|pose| pose.translation)
            .sum::<Vec3>()
            / members.len() as f64;
        let motion = Pose::new(turn, centre - turn * centre);
        let motion = Pose::at(into_room(draft, &members, &motion)).after(&motion);
        carry(mover, &members, &motion, allowance)
    }
}

/// The shift that brings parts back into the room after a motion.
pub(super) fn into_room(draft: &Draft, members: &[BodyId], motion: &Pose) -> Vec3 {
    let moved = |&member: &BodyId| {
        Some(draft.instance.bodies[member].rough_bounds(&motion.after(&draft.poses[member]?)))
    };
    sampling::within(
        &Aabb::enclosing(members.iter().filter_map(moved)),
        &draft.room,
        &Vec3::zeros(),
    )
}

/// The body, and some or all of those that are closely joined to it, but never `but`.
pub(super) fn around(mover: &mut Mover, body: BodyId, but: Option<BodyId>) -> Vec<BodyId> {
    let (instance, draft) = (mover.state.instance, &mover.state.draft);
    let most = if mover.rng.random() {
        LARGEST
    } else {
        mover.rng.random_range(2..=LARGEST.min(instance.bodies.len()).max(2))
    };
    let (mut members, mut next) = (vec![body], 0);
    while let Some(&member) = members.get(next) {
        for joint in &instance.joints[member] {
            let is_new = |other: &BodyId| {
                Some(*other) != but && !members.contains(other) && !instance.is_fixed(*other)
            };
            let other = partner(draft, joint).filter(|other| {
                members.len() < most && is_new(other) && is_close(draft, member, *other, joint)
            });
            members.extend(other);
            mover.state.work += 2;
        }
        next += 1;
    }
    members
}

fn partner(draft: &Draft, joint: &Joint) -> Option<BodyId> {
    match *joint {
        Joint::Route(route, end) => {
            draft.instance.problem.routes[route].ends(&draft.view())?[1 - end].body.map(BodyId::new)
        }
        Joint::Link(other) => draft.poses[other].map(|_| other),
    }
}

fn is_close(draft: &Draft, body: BodyId, other: BodyId, joint: &Joint) -> bool {
    let (instance, problem) = (draft.instance, draft.instance.problem);
    match *joint {
        Joint::Route(route, _) => problem.routes[route].ends(&draft.view()).is_some_and(|ends| {
            let (spec, angle) =
                (&problem.routes[route], ends[0].direction.angle(&-ends[1].direction));
            let least =
                (problem.clearance + spec.diameter).max(spec.bend_radius * angle) + 2.0 * spec.lead;
            draft.estimate(route, &ends)
                < CLOSE * (least + draft.lure.stress * spec.bend_cost * angle.min(1.0))
        }),
        Joint::Link(_) => draft.poses[body].zip(draft.poses[other]).is_some_and(|(own, theirs)| {
            let [own, theirs] = [(body, own), (other, theirs)]
                .map(|(body, pose)| instance.bodies[body].rough_bounds(&pose));
            own.grown(instance.gap + 0.1 * instance.bodies[body].model.radius).meets(&theirs)
        }),
    }
}

/// Moves all of them by one motion, unless that turns one as its rule forbids.
pub(super) fn carry(
    mover: &mut Mover,
    members: &[BodyId],
    motion: &Pose,
    allowance: f64,
) -> Option<f64> {
    let (bodies, draft) = (&mover.state.instance.bodies, &mover.state.draft);
    let moved = |&member: &BodyId| {
        let pose = motion.after(&draft.poses[member]?);
        let allowed = bodies[member].turns.nearest(&pose.rotation);
        ((allowed - pose.rotation).amax() < 1e-6)
            .then_some((member, Pose::new(allowed, pose.translation)))
    };
    let poses = members.iter().map(moved).collect::<Option<Vec<_>>>()?;
    mover.propose(poses);
    mover.decide(allowance)
}
