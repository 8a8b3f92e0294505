//! Sets a part so that one of its ports meets its partner by the cheapest route there can be, or
//! beside a part that it is linked to.

use std::f64::consts::PI;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::cluster;
use super::mover::{Move, Mover};
use crate::geometry::{Pose, Vec3, angle_about, turn_about};
use crate::problem::routes::{End, OneBend};
use crate::search::Rng;
use crate::search::anneal::draft::{Draft, padding};
use crate::search::anneal::ids::{BodyId, RouteId};
use crate::search::anneal::joints::Joint;
use crate::search::anneal::sampling;
use crate::search::tuning::SHORTEST_ROUTE;

/// The chance that the route gets no more than its least length.
const TIGHT: f64 = 0.65;
/// The chance that the part first takes another orientation, and that it then stays in it.
const REORIENTS: f64 = 0.5;
const KEEPS_ANGLE: f64 = 0.2;

pub(super) enum Mate {
    Part,
    /// With the parts that are closely joined to it.
    Cluster,
}

impl Move for Mate {
    fn name(&self) -> String {
        match self {
            Self::Part => "mate".to_owned(),
            Self::Cluster => "mate a cluster".to_owned(),
        }
    }

    fn on_body(&self, mover: &mut Mover, body: BodyId, allowance: f64) -> Option<f64> {
        let (instance, pose) = (mover.state.instance, mover.state.draft.poses[body]?);
        let joint = *instance.joints[body].choose(&mut mover.rng)?;
        let (partner, ends) = match joint {
            Joint::Link(other) => (Some(other), None),
            Joint::Route(route, end) => {
                let ends = instance.problem.routes[route].ends(&mover.state.draft.view())?;
                (ends[1 - end].body.map(BodyId::new), Some((route, [ends[end], ends[1 - end]])))
            }
        };
        let members = match self {
            _ if partner == Some(body) => return None,
            Self::Part => vec![body],
            Self::Cluster => {
                Some(cluster::around(mover, body, partner)).filter(|members| members.len() > 1)?
            }
        };
        let (draft, rng) = (&mover.state.draft, &mut mover.rng);
        let motion = match ends {
            Some((route, ends)) => to_port(draft, &members, route, ends, rng)?,
            None => Pose::at(beside(draft, body, partner?, rng)? - pose.translation),
        };
        cluster::carry(mover, &members, &motion, allowance)
    }
}

/// The position at which a body's box touches a side of another's.
fn beside(draft: &Draft, body: BodyId, other: BodyId, rng: &mut Rng) -> Option<Vec3> {
    let (instance, pose) = (draft.instance, draft.poses[body]?);
    let [own, theirs] = [(body, pose), (other, draft.poses[other]?)]
        .map(|(body, pose)| instance.bodies[body].rough_bounds(&pose));
    let side = rng.random_range(instance.dimensions.sides());
    let apart =
        0.5 * (own.size() + theirs.size())[side / 2] + instance.gap + padding(draft.resolution);
    Some(
        theirs.centre() + crate::geometry::Aabb::side_normal(side) * apart + pose.translation
            - own.centre(),
    )
}

/// The motion, in cells, that mates the first of the ends, which is on the first of the members.
fn to_port(
    draft: &Draft,
    members: &[BodyId],
    route: RouteId,
    [own, theirs]: [End; 2],
    rng: &mut Rng,
) -> Option<Pose> {
    let (instance, spec) = (draft.instance, &draft.instance.problem.routes[route]);
    let (body, pose, cell) =
        (&instance.bodies[members[0]], draft.poses[members[0]]?, instance.cell);
    let from =
        if rng.random_bool(REORIENTS) { *body.turns.favoured.choose(rng)? } else { pose.rotation };
    let (in_own_frame, into) = (pose.rotation.tr_mul(&own.direction), -theirs.direction);
    let turn = if rng.random_bool(KEEPS_ANGLE) {
        from
    } else {
        body.turns.facing(&from, &in_own_frame, &into)
    };
    let out = turn * in_own_frame;

    // Half a turn goes to where the port is now, or to any side.
    let aside = if rng.random() {
        theirs.point - own.point
    } else {
        instance.dimensions.confined(sampling::offset(1.0, rng))
    };
    let bend =
        OneBend::new(&out, &into, &aside, spec.bend_radius + padding(draft.resolution) * cell);
    let apart = instance.problem.clearance + (padding(draft.resolution) + draft.margin) * cell;
    let least =
        apart.max(SHORTEST_ROUTE * cell).max(spec.lengths[0]) - bend.chord.norm() - 2.0 * spec.lead;
    let mut straights = [0.5 * least.max(0.0) * f64::from(bend.angle < 0.75 * PI) + spec.lead; 2];
    if !rng.random_bool(TIGHT) {
        straights[rng.random_range(0..2)] += rng.random::<f64>().powi(2) * body.model.radius * cell;
    }
    let port = (theirs.point - bend.chord - out * straights[0] - into * straights[1]) / cell;
    let rotation = turn * pose.rotation.transpose();
    let motion = Pose::new(rotation, port - rotation * own.point / cell);

    // What is left free is a twist about the port, which may bring a second route into line too.
    let is_free = (body.turns.spin * out - out).norm() < 1e-6;
    let angle = if is_free {
        twist(draft, members, route, &motion, (port, out), rng).unwrap_or(0.0)
    } else {
        0.0
    };
    let rotation = turn_about(&(out * angle));
    Some(Pose::new(rotation, port - rotation * port).after(&motion))
}

/// The angle about an axis that brings another route of the members nearest to its partner.
fn twist(
    draft: &Draft,
    members: &[BodyId],
    mated: RouteId,
    motion: &Pose,
    (origin, axis): (Vec3, Vec3),
    rng: &mut Rng,
) -> Option<f64> {
    let (instance, view) = (draft.instance, draft.view());
    let leaves = |joint: &Joint| {
        let Joint::Route(route, end) = *joint else { return None };
        let ends = instance.problem.routes[route].ends(&view).filter(|_| route != mated)?;
        let is_within = ends[1 - end].body.is_some_and(|body| members.contains(&BodyId::new(body)));
        (!is_within).then_some([ends[end], ends[1 - end]])
    };
    let others: Vec<[End; 2]> =
        members.iter().flat_map(|&member| &instance.joints[member]).filter_map(leaves).collect();
    let ahead = |end: &End| {
        (end.point + end.direction * (0.5 * instance.problem.clearance)) / instance.cell
    };
    let [own, theirs] = others.choose(rng).filter(|_| rng.random_bool(TIGHT))?;
    Some(angle_about(&axis, &(motion.apply(&ahead(own)) - origin), &(ahead(theirs) - origin)))
}
