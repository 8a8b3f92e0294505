//! Which parts come and go under the goal `fill`.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::moves::Mover;
use crate::search::tuning::FILLING_BATCH;

/// The next parts to try, the first last: mostly large ones, and several while there is much room.
/// If no part is small enough for the volume that is left, one makes way.
pub(super) fn next_parts(mover: &mut Mover) -> Vec<usize> {
    let (world, state) = (mover.state.world, &mut mover.state);
    let volume = |body: usize| world.bodies[body].volume;
    let mut left: Vec<usize> = (0..world.bodies.len())
        .filter(|&body| state.poses()[body].is_none() && world.bodies[body].turns.may_fit)
        .collect();
    left.sort_by(|&a, &b| volume(b).total_cmp(&volume(a)));
    let mut free = world.usable_volume * (1.0 + 1e-6)
        - state.placed().map(|(body, _)| volume(body)).sum::<f64>();
    while left.last().is_some_and(|&smallest| volume(smallest) > free) {
        let Some((body, _)) = state
            .placed()
            .filter(|(body, _)| world.problem.is_optional(*body))
            .choose(&mut mover.rng)
        else {
            break;
        };
        state.lift(body);
        free += volume(body);
    }
    left.retain(|&body| volume(body) <= free);
    let skipped = (mover.rng.random::<f64>().powi(2) * left.len() as f64) as usize;
    let mut batch = FILLING_BATCH * free;
    let is_in_batch = |&body: &usize| {
        let has_room = batch > 0.0;
        batch -= volume(body);
        has_room
    };
    let mut next: Vec<usize> = left.into_iter().skip(skipped).take_while(is_in_batch).collect();
    next.reverse();
    next
}

/// Takes out the part whose collisions cost most for the volume it brings or, if it `dares`,
/// any colliding one, so that a large part can make way for several small ones.
pub(super) fn drop_one(mover: &mut Mover, dares: bool) {
    let state = &mut mover.state;
    let faults = &state.extras.ledger.faults;
    let broken = |body: usize| {
        faults
            .iter()
            .filter(|fault| fault.movers.contains(&Some(body)) || fault.movers == [None; 2])
            .map(|fault| fault.cost)
            .sum::<f64>()
    };
    let burden =
        |body: usize| (state.overlap(body).value + broken(body)) / state.world.bodies[body].volume;
    let colliding = state
        .placed()
        .map(|(body, _)| body)
        .filter(|&body| burden(body) > 0.0 && state.world.problem.is_optional(body));
    let dropped = if dares {
        colliding.choose(&mut mover.rng)
    } else {
        colliding.max_by(|&a, &b| burden(a).total_cmp(&burden(b)))
    };
    dropped.into_iter().for_each(|body| _ = state.lift(body));
}
