//! Which parts wait outside while a squeeze arranges the large ones.
//!
//! The large parts decide the height. Small ones are most of the work, stand in their way, and can
//! be put into the gaps afterwards.

use super::ids::BodyId;
use super::instance::Instance;
use crate::search::Mechanism;
use crate::search::tuning::{LEAST_SET_ASIDE, SMALL_PART, SMALL_PARTS};

/// The smallest first; none if too few are small to be worth it.
pub(super) fn small_parts(instance: &Instance) -> Vec<BodyId> {
    let is_free = instance.is_plain && instance.goal.squeezes() && !instance.problem.has_choices();
    if !is_free || instance.lacks(Mechanism::Staging) {
        return Vec::new();
    }
    let size = |body: &BodyId| {
        instance.content(&instance.bodies[*body].model.bounds.grown(0.5 * instance.gap + 0.5))
    };
    let mut bodies: Vec<BodyId> =
        instance.body_ids().filter(|&body| instance.bodies[body].is_wanted).collect();
    bodies.sort_by(|a, b| size(a).total_cmp(&size(b)));
    let all: f64 = bodies.iter().map(size).sum();
    let (usual, mut left) =
        (bodies.iter().map(|body| size(body).powi(2)).sum::<f64>() / all, SMALL_PARTS * all);
    let is_small = |body: &&BodyId| {
        left -= size(body);
        left > 0.0 && size(body) < SMALL_PART * usual
    };
    let count = bodies.iter().take_while(is_small).count();
    bodies.truncate(if count as f64 >= LEAST_SET_ASIDE * bodies.len() as f64 { count } else { 0 });
    bodies
}
