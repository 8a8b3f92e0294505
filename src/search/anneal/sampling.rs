//! Random poses that a part's rules allow.

use rand::RngExt;

use super::Rng;
use super::draft::Draft;
use super::ids::BodyId;
use super::instance::Body;
use crate::geometry::{Aabb, Mat3, Pose, Vec3, turn_about};
use crate::search::tuning::BEYOND_WALLS;

/// Orientations tried before one that is too large for the room is kept.
const FIT_TRIES: usize = 6;

/// An allowed orientation, one that fits the room if that is soon found, and the part's box in it.
pub(super) fn orientation(body: &Body, room: &Aabb, rng: &mut Rng) -> (Mat3, Aabb) {
    let mut best = (Mat3::identity(), Aabb::EMPTY, f64::INFINITY);
    for _ in 0..FIT_TRIES {
        let index = rng.random_range(0..body.boxes.len());
        let (mut turn, mut bounds) = (body.turns.favoured[index], body.boxes[index]);
        if body.turns.is_continuous() && !rng.random_bool(body.square_share) {
            turn = any_turn(&body.turns.spin, rng) * turn;
            bounds = body.model.bounds_turned(&turn);
        }
        let excess = (bounds.size() - room.size()).max();
        if excess < best.2 {
            best = (turn, bounds, excess);
        }
        if excess <= 1e-6 {
            break;
        }
    }
    (best.0, best.1)
}

/// Uniform over the rotations about the free axes.
fn any_turn(spin: &Mat3, rng: &mut Rng) -> Mat3 {
    if spin.trace() < 2.0 {
        return turn_about(&(axis(spin, rng) * rng.random_range(0.0..std::f64::consts::PI)));
    }
    loop {
        let quaternion = nalgebra::Quaternion::from(nalgebra::Vector4::from_fn(|_, _| {
            rng.random_range(-1.0..1.0)
        }));
        if (0.01..=1.0).contains(&quaternion.norm_squared()) {
            return nalgebra::UnitQuaternion::from_quaternion(quaternion)
                .to_rotation_matrix()
                .into_inner();
        }
    }
}

/// A position anywhere in the room for a part with these bounds. It is drawn from a little beyond
/// the walls and pushed back, since tight layouts have many parts against them.
pub(super) fn position(bounds: &Aabb, room: &Aabb, rng: &mut Rng) -> Vec3 {
    let (low, high) = (room.low - bounds.low, room.high - bounds.high);
    let beyond = bounds.size() * BEYOND_WALLS;
    within(
        bounds,
        room,
        &Vec3::from_fn(|axis, _| {
            let span = (high[axis] - low[axis]).max(0.0) + 2.0 * beyond[axis];
            low[axis] - beyond[axis] + span * rng.random::<f64>()
        }),
    )
}

/// The nearest position that keeps a part in the room; the middle along an axis where none does.
pub(super) fn within(bounds: &Aabb, room: &Aabb, position: &Vec3) -> Vec3 {
    let (low, high) = (room.low - bounds.low, room.high - bounds.high);
    Vec3::from_fn(|axis, _| {
        if low[axis] < high[axis] {
            position[axis].clamp(low[axis], high[axis])
        } else {
            0.5 * (low[axis] + high[axis])
        }
    })
}

/// A vector with each component within `length` of zero.
pub(super) fn offset(length: f64, rng: &mut Rng) -> Vec3 {
    Vec3::from_fn(|_, _| length * rng.random_range(-1.0..1.0))
}

/// Either way along an axis that the projection `allowed` keeps; zero if it keeps none.
pub(super) fn axis(allowed: &Mat3, rng: &mut Rng) -> Vec3 {
    let first = rng.random_range(0..3);
    let axis = (first..first + 3).find_map(|axis| allowed.column(axis % 3).try_normalize(1e-3));
    axis.unwrap_or_default() * if rng.random() { 1.0 } else { -1.0 }
}

/// A new orientation about where the part is.
pub(super) fn near(body: &Body, position: &Vec3, spread: f64, room: &Aabb, rng: &mut Rng) -> Pose {
    let (turn, bounds) = orientation(body, room, rng);
    Pose::new(turn, within(&bounds, room, &(position + offset(spread * body.model.radius, rng))))
}

/// Anywhere on a surface that it may be mounted on. None if it is not mounted, or there is none.
pub(super) fn seated(draft: &Draft, body: BodyId, rng: &mut Rng) -> Option<Pose> {
    let (instance, view) = (draft.instance, draft.view());
    let mounting = instance.bodies[body].mounting?;
    let (leader, room) =
        (&instance.bodies[mounting.body], draft.room_for(BodyId::new(mounting.body)));
    let pose = mounting
        .anywhere(&orientation(leader, &room, rng).0, &|body| view.pose(body), rng)?
        .scaled(1.0 / instance.cell);
    let pose = Pose::new(
        pose.rotation,
        within(&leader.model.bounds_turned(&pose.rotation), &room, &pose.translation),
    );
    let is_leader = mounting.body == body.index();
    Some(if is_leader {
        pose
    } else {
        pose.after(&instance.problem.within_group(body.index()).scaled(1.0 / instance.cell))
    })
}
