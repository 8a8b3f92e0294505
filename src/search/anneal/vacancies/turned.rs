//! The turns at which a part is scanned, and its positions at each.

use rand::RngExt;

use super::Wanted;
use crate::geometry::{Aabb, Mat3, Pose, Vec3};
use crate::search::Rng;
use crate::search::anneal::ids::BodyId;
use crate::search::anneal::sampling;
use crate::search::anneal::state::State;
use crate::search::tuning::KEEP_TURN;

/// The last position may lie this share of a pitch beyond a wall. It is pushed back.
const OVERSHOOT: f64 = 0.25;

/// One turn of the part, with its box, and the box that its origin may then lie in.
pub(super) struct Turned {
    pub turn: Mat3,
    pub bounds: Aabb,
    pub origins: Aabb,
}

impl Turned {
    /// Distinct ones, often with the part's own among them.
    pub fn draw(state: &State, body: BodyId, wanted: &Wanted, rng: &mut Rng) -> Vec<Turned> {
        let (own, room) = (&state.instance.bodies[body], &state.draft.room);
        let mut turns: Vec<(Mat3, Aabb)> = Vec::new();
        if !own.turns.is_continuous() && own.boxes.len() <= wanted.turns {
            turns.extend(own.turns.favoured.iter().copied().zip(own.boxes.iter().copied()));
        } else {
            let now = state.draft.poses[body].filter(|_| rng.random_bool(KEEP_TURN));
            turns.extend(now.map(|now| (now.rotation, own.model.bounds_turned(&now.rotation))));
            for _ in turns.len()..wanted.turns {
                let drawn = sampling::orientation(own, room, rng);
                if turns.iter().all(|other| other.0 != drawn.0) {
                    turns.push(drawn);
                }
            }
        }
        let turned = |(turn, bounds): (Mat3, Aabb)| {
            let [low, high] = [wanted.origins.low, wanted.origins.high]
                .map(|corner| sampling::within(&bounds, room, &corner));
            Turned { turn, bounds, origins: Aabb { low, high } }
        };
        turns.into_iter().map(turned).collect()
    }

    /// The first of some positions a pitch apart, and how many there are along each axis. Tight layouts
    /// have many parts against the walls, so those are often met exactly.
    pub fn positions(&self, pitch: f64, rng: &mut Rng) -> (Vec3, [usize; 3]) {
        let size = self.origins.size() / pitch;
        let counts = [0, 1, 2].map(|axis| (size[axis] + OVERSHOOT) as usize + 1);
        let spare = Vec3::from_fn(|axis, _| {
            (size[axis] - (counts[axis] - 1) as f64)
                * rng.random_range(-0.5..1.5f64).clamp(0.0, 1.0)
        });
        (self.origins.low + spare * pitch, counts)
    }

    pub fn at(&self, first: &Vec3, steps: [usize; 3], pitch: f64) -> Pose {
        let position = first + Vec3::from(steps.map(|step| step as f64)) * pitch;
        Pose::new(self.turn, position.sup(&self.origins.low).inf(&self.origins.high))
    }
}
