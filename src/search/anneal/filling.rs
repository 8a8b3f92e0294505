//! Which parts come and go under the goal `fill`.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::ids::{BodyId, Target};
use super::moves::Mover;
use crate::search::tuning::FILLING_BATCH;

/// The next parts to try, the first last: mostly large ones, and several while there is much room.
/// If no part is small enough for the volume that is left, one makes way.
pub(super) fn next_parts(mover: &mut Mover) -> Vec<BodyId> {
    let (instance, state) = (mover.state.instance, &mut mover.state);
    let volume = |body: BodyId| instance.bodies[body].volume;
    let mut left: Vec<BodyId> = instance
        .body_ids()
        .filter(|&body| state.draft.poses[body].is_none() && instance.bodies[body].turns.may_fit)
        .collect();
    left.sort_by(|&a, &b| volume(b).total_cmp(&volume(a)));
    let mut free = instance.usable_volume * (1.0 + 1e-6)
        - state.draft.placed().map(|(body, _)| volume(body)).sum::<f64>();
    while left.last().is_some_and(|&smallest| volume(smallest) > free) {
        let Some((body, _)) = state
            .draft
            .placed()
            .filter(|(body, _)| instance.is_optional(*body))
            .choose(&mut mover.rng)
        else {
            break;
        };
        state.take_out(body);
        free += volume(body);
    }
    left.retain(|&body| volume(body) <= free);
    let skipped = (mover.rng.random::<f64>().powi(2) * left.len() as f64) as usize;
    let mut batch = FILLING_BATCH * free;
    let is_in_batch = |&body: &BodyId| {
        let has_room = batch > 0.0;
        batch -= volume(body);
        has_room
    };
    let mut next: Vec<BodyId> = left.into_iter().skip(skipped).take_while(is_in_batch).collect();
    next.reverse();
    next
}

/// Takes out the part whose collisions cost most for the volume it brings or, if it `dares`,
/// any colliding one, so that a large part can make way for several small ones.
pub(super) fn drop_one(mover: &mut Mover, dares: bool) {
    let state = &mut mover.state;
    let faults = state.faults();
    let burden = |body: BodyId| {
        let own = faults.iter().filter(|fault| {
            fault.movers.contains(&Some(Target::Body(body))) || fault.movers == [None; 2]
        });
        state.draft.weights.cost_of(own) / state.instance.bodies[body].volume
    };
    let colliding = state
        .draft
        .placed()
        .map(|(body, _)| body)
        .filter(|&body| burden(body) > 0.0 && state.instance.is_optional(body));
    let dropped = if dares {
        colliding.choose(&mut mover.rng)
    } else {
        colliding.max_by(|&a, &b| burden(a).total_cmp(&burden(b)))
    };
    dropped.into_iter().for_each(|body| _ = state.take_out(body));
}
