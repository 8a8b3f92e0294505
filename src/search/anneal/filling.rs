//! Which parts come and go under the goal `fill`.

use nalgebra::Vector2;
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::ids::{BodyId, Target};
use super::moves::Mover;
use crate::search::tuning::FILLING_BATCH;

/// The next parts to try, the first last: mostly those of most appeal, and several while there is much room.
/// If no part is small enough for the volume that is left, one makes way.
pub(super) fn next_parts(mover: &mut Mover) -> Vec<BodyId> {
    let (instance, state) = (mover.state.instance, &mut mover.state);
    let volume = |body: BodyId| instance.bodies[body].volume;
    let mut left: Vec<BodyId> = instance
        .body_ids()
        .filter(|&body| state.draft.poses[body].is_none() && instance.bodies[body].is_wanted)
        .collect();
    left.sort_by(|&a, &b| instance.bodies[b].appeal.total_cmp(&instance.bodies[a].appeal));
    // The shares of the room and of the payload.
    let needs = |body: BodyId| {
        Vector2::new(
            volume(body) / instance.usable_volume / (1.0 + 1e-6),
            instance.bodies[body].burden,
        )
    };
    let mut free = Vector2::repeat(1.0)
        - state.draft.placed().map(|(body, _)| needs(body)).sum::<Vector2<f64>>();
    while !left.is_empty() && !left.iter().any(|&body| needs(body) <= free) {
        let Some((body, _)) = state
            .draft
            .placed()
            .filter(|(body, _)| instance.is_optional(*body))
            .choose(&mut mover.rng)
        else {
            break;
        };
        state.take_out(body);
        free += needs(body);
    }
    left.retain(|&body| needs(body) <= free);

    let fickleness =
        if instance.problem.has_worths() && instance.problem.demands.is_empty() { 6 } else { 2 };
    let skipped = (mover.rng.random::<f64>().powi(fickleness) * left.len() as f64) as usize;
    let mut batch = FILLING_BATCH * free.x;
    let is_in_batch = |&body: &BodyId| {
        let has_room = batch > 0.0 && needs(body) <= free;
        (batch, free) = (batch - needs(body).x, free - needs(body));
        has_room
    };
    let mut next: Vec<BodyId> = left.into_iter().skip(skipped).take_while(is_in_batch).collect();
    next.reverse();
    next
}

/// Takes out the part whose collisions cost most for what it is worth or, if it `dares`,
/// any colliding one, so that a large part can make way for several small ones.
pub(super) fn drop_one(mover: &mut Mover, dares: bool) {
    let state = &mut mover.state;
    let faults = state.faults();
    let burden = |body: BodyId| {
        let own = faults.iter().filter(|fault| {
            fault.movers.contains(&Some(Target::Body(body))) || fault.movers == [None; 2]
        });
        state.draft.weights.cost_of(own) / state.instance.bodies[body].worth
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

/// Takes out the parts that are worth least for their mass, until the rest are light enough. Returns whether it did.
pub(super) fn lighten(mover: &mut Mover) -> bool {
    let (instance, state) = (mover.state.instance, &mut mover.state);
    let mut excess =
        state.draft.placed().map(|(body, _)| instance.bodies[body].burden).sum::<f64>() - 1.0;
    let mut spare = Vec::from_iter(
        state
            .draft
            .placed()
            .map(|(body, _)| body)
            .filter(|&body| excess > 0.0 && instance.is_optional(body)),
    );
    let dearness = |body: &BodyId| instance.bodies[*body].burden / instance.bodies[*body].worth;
    spare.sort_by(|a, b| dearness(a).total_cmp(&dearness(b)));
    let is_heavy = !spare.is_empty();
    while let Some(body) = spare.pop().filter(|_| excess > 0.0) {
        state.take_out(body);
        excess -= instance.bodies[body].burden;
    }
    is_heavy
}
