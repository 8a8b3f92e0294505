//! The box that parts are kept in while a goal squeezes them.

use rand::RngExt;

use super::ids::Party;
use super::instance::{Body, Instance};
use super::state::State;
use super::{Rng, sampling};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::Arrangement;
use crate::search::tuning::{FIRST_DENSITY, FIRST_GROWTH, RANDOM_STRETCH, YIELDING_STRETCH};

/// The room to begin in: about what the parts' boxes would fill.
pub(super) fn first(instance: &Instance) -> Aabb {
    let boxes = || {
        instance
            .bodies
            .iter()
            .map(|body| instance.content(&body.model.bounds.grown(0.5 * instance.gap + 0.5)))
    };
    let crowding = instance.content(&instance.limits)
        / instance.usable_volume.min(instance.content(&instance.limits));
    let wanted = boxes().sum::<f64>() * crowding / FIRST_DENSITY;
    let mut room = instance.limits;
    match instance.goal.squeezed_axes(instance.dimensions).collect::<Vec<_>>()[..] {
        // Rules may hold parts anywhere in the enclosure.
        _ if !instance.is_plain => {}
        [up] => {
            let floor = instance.content(&room) / room.size()[up];
            room.high[up] = room.low[up] + (wanted / floor).max(least_size(instance)[up])
        }
        [_, _, ..] if instance.barriers.is_empty() => {
            // A cube, stretched where a part needs more or the enclosure allows less.
            let (least, most) = (least_size(instance), room.size());
            let size_at = |side: f64| Vec3::repeat(side).sup(&least).inf(&most);
            let side = std::iter::successors(Some(1.0), |side| Some(side * 1.02)).find(|&side| {
                side > most.max() || instance.dimensions.content(size_at(side)) >= wanted
            });
            room.high = room.low + size_at(side.unwrap_or(most.max()));
        }
        _ => {}
    }
    room.clipped(&instance.limits)
}

/// A room that holds each part by itself, lying as flat as it can.
fn least_size(instance: &Instance) -> Vec3 {
    let flattest = |body: &Body| {
        let sizes = body.turns.favoured.iter().map(|turn| body.model.bounds_turned(turn).size());
        sizes
            .min_by(|a, b| {
                instance.dimensions.tallness(a).total_cmp(&instance.dimensions.tallness(b))
            })
            .unwrap_or_default()
    };
    instance
        .bodies
        .chunk_by(|a, b| a.part == b.part)
        .fold(Vec3::zeros(), |size, copies| size.sup(&flattest(&copies[0])))
}

/// Whether the goal squeezes the room, and the enclosure has more to give.
pub(super) fn can_grow(state: &State) -> bool {
    let (instance, room) = (state.instance, &state.draft.room);
    instance.goal.squeezes()
        && instance.content(&scaled(state, room, 1.0 + FIRST_GROWTH))
            > (1.0 + 1e-9) * instance.content(room)
}

/// A room with `share` of this one's height or volume, within the enclosure.
pub(super) fn scaled(state: &State, room: &Aabb, share: f64) -> Aabb {
    let instance = state.instance;
    let mut scaled = *room;
    if instance.goal.reshapes() {
        scaled = inside_limits(instance, room, room.size() * instance.dimensions.root(share));
    } else {
        instance
            .goal
            .squeezed_axes(instance.dimensions)
            .for_each(|axis| scaled.high[axis] += room.size()[axis] * (share - 1.0));
    }
    scaled.clipped(&instance.limits)
}

/// A room of this size where `room` is, pushed inside the enclosure's box.
fn inside_limits(instance: &Instance, room: &Aabb, size: Vec3) -> Aabb {
    let size = size.inf(&instance.limits.size());
    let low = if instance.barriers.is_empty() && instance.is_plain {
        instance.limits.low
    } else {
        (room.centre() - size * 0.5).inf(&(instance.limits.high - size)).sup(&instance.limits.low)
    };
    Aabb { low, high: low + size }
}

/// Changes the room and carries the parts along, so that no one layer takes all of the squeeze.
pub(super) fn resize(state: &mut State, room: &Aabb) {
    let from = state.draft.room;
    let stretch = room.size().component_div(&from.size().add_scalar(1e-12));
    let carried = |pose: Pose| {
        Pose::new(pose.rotation, room.low + (pose.translation - from.low).component_mul(&stretch))
    };
    let poses: Arrangement = state.draft.poses.iter().map(|pose| pose.map(carried)).collect();
    state.reset(&poses, *room, state.draft.resolution);
}

/// Changes the room's height, and moves only the parts above a random plane. The overlap is then in one
/// layer, and each try has it in another.
pub(super) fn cut(state: &mut State, room: &Aabb, rng: &mut Rng) {
    let (from, up) = (state.draft.room, state.instance.dimensions.up());
    let plane = from.low[up] + from.size()[up] * rng.random::<f64>();
    let shift = Vec3::ith(up, room.high[up] - from.high[up]);
    let carried = |pose: Pose| {
        if pose.translation[up] > plane { pose.nudged(&shift, &Vec3::zeros()) } else { pose }
    };
    let poses: Arrangement = state.draft.poses.iter().map(|pose| pose.map(carried)).collect();
    state.reset(&poses, *room, state.draft.resolution);
}

/// Keeps the room's volume, but lets the walls that parts press on hardest give way.
pub(super) fn reshape(state: &mut State) {
    let (instance, room) = (state.instance, state.draft.room);
    let mut pressure = Vec3::zeros();
    for (body, hit) in
        state.overlap.all_hits().filter(|(_, hit)| matches!(hit.other, Party::Side(_)))
    {
        pressure += hit.gradient[0].abs().component_mul(&room.size())
            * state.draft.weights.get([Party::Body(body), hit.other]);
    }
    if pressure.max() > 0.0 {
        stretch(
            state,
            pressure.add_scalar(-pressure.sum() / instance.dimensions.count() as f64)
                * (YIELDING_STRETCH / pressure.max()),
        );
    }
}

/// Keeps the room's volume, but gives it another shape, since the best one is not known.
pub(super) fn reshape_at_random(state: &mut State, rng: &mut Rng) {
    stretch(state, sampling::offset(RANDOM_STRETCH, rng));
}

fn stretch(state: &mut State, logarithms: Vec3) {
    let (instance, room) = (state.instance, state.draft.room);
    let size = room.size().component_mul(&logarithms.map(f64::exp)).inf(&instance.limits.size());
    resize(
        state,
        &inside_limits(
            instance,
            &room,
            size * instance
                .dimensions
                .root(instance.content(&room) / instance.dimensions.content(size)),
        ),
    );
}
