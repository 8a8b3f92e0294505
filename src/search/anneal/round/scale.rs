//! Finds the objectives' own scale, from moves that are tried and not made.

use rand::seq::IndexedRandom;

use crate::search::anneal::ids::BodyId;
use crate::search::anneal::moves::{Jump, Mover};
use crate::search::anneal::state::Look;
use crate::search::anneal::terms::price_factor;
use crate::search::tuning::SAMPLING_RESOLUTION;

const SAMPLES: usize = 200;
/// An overlap costs about this share of the root of a part's area for each cell of its depth.
const STIFFNESS: f64 = 0.3;

/// At a strength of 1.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The mean change of the objectives when a part jumps to anywhere.
    pub jump: f64,
    /// The strength at which they pull a part as hard as an overlap pushes it back.
    pub balance: f64,
}

impl Scale {
    pub fn measure(mover: &mut Mover, movable: &[BodyId]) -> Self {
        let (instance, count) = (mover.state.instance, mover.state.instance.bodies.len() as f64);
        let look =
            Look { resolution: SAMPLING_RESOLUTION, limit: f64::INFINITY, wants_gradient: false };
        let (mut changes, mut ways, mut jumps) = (0.0, 0.0, 0.0);
        for _ in 0..SAMPLES {
            let Some((body, pose)) = movable
                .choose(&mut mover.rng)
                .and_then(|&body| Some((body, mover.state.draft.poses[body]?)))
            else {
                continue;
            };
            let jumped = Jump::pose(mover, body);
            mover.propose([(body, jumped)]);
            // What does not grow with the strength is overlap, or a rule.
            let [without, with] = [0.0, 1.0].map(|strength| {
                mover.state.draft.strength = strength;
                mover.state.measure(&mut mover.change, look)
                    - mover.state.cached(Some(&mover.change))
            });
            let moved = mover.change.pose(&mover.state.draft, body).unwrap_or(pose);
            let turned =
                0.25 * instance.bodies[body].model.radius * (moved.rotation - pose.rotation).norm();
            (changes, ways, jumps) = (
                changes + (with - without).abs(),
                ways + (moved.translation - pose.translation).norm() + turned,
                jumps + 1.0,
            );
        }
        mover.state.draft.strength = 1.0;
        // Where no jump counts, as with only routes between fixed ports, or only a choice of parts.
        let across = instance.limits.size().norm();
        let usual = Some(price_factor(&mover.state.draft) * instance.cell)
            .filter(|pull| *pull > 0.0)
            .unwrap_or(instance.objective_scale / across / count.sqrt());
        let (jump, pull) = if changes > 1e-6 * usual * ways {
            (changes / jumps, changes / ways)
        } else {
            (usual * across, usual)
        };
        let area = movable.iter().map(|&body| instance.bodies[body].model.area).sum::<f64>()
            / movable.len().max(1) as f64;
        Self { jump, balance: STIFFNESS * area.max(900.0).sqrt() / pull }
    }
}
