//! The separation of the relaxed method (Jacquenot and others, after Imamichi and Nagamochi): all
//! parts at once, by the annealer's own descent, but on the squared depths of their spheres.

use rand::{RngExt, SeedableRng};

use super::Rng;
use super::ids::BodyId;
use super::instance::Instance;
use super::moves::{Move, Mover, Settle, SwapAndSettle};
use super::state::State;
use crate::geometry::model::FINEST;
use crate::geometry::{Aabb, Pose};
use crate::problem::Arrangement;
use crate::search::tuning::{
    POLISH_EVALUATIONS, POLISH_FROM, PULL_EVALUATIONS, PULL_MOVES, REPAIR_EVALUATIONS, REPAIRS,
    ROUGH_RESOLUTION, SPHERE_EVALUATIONS, TOLERATED_DEPTH,
};

/// The resolution at which a layout's violation is measured.
const WORKING: usize = FINEST - 1;

pub(in crate::search) struct Separator<'a>(Mover<'a>);

/// In cells.
pub(in crate::search) struct Separated {
    pub poses: Arrangement,
    pub extent: Aabb,
    /// The sum of the squared depths of collisions and broken rules; zero if there are none.
    pub violation: f64,
}

impl<'a> Separator<'a> {
    /// Only [`pull`](Self::pull) is for an instance with objectives.
    pub fn new(instance: &'a Instance<'a>, seed: u64) -> Self {
        Self(Mover::new(State::empty(instance, instance.limits, WORKING), Rng::seed_from_u64(seed)))
    }

    /// The paper's penalty before and after.
    pub fn by_spheres(
        &mut self,
        poses: &[Option<Pose>],
        room: Aabb,
        evaluations: usize,
    ) -> [f64; 2] {
        self.0.state.draft.by_spheres = true;
        self.0.state.reset(poses, room, WORKING);
        [self.0.state.cached(None), self.0.separate(evaluations)]
    }

    /// Spheres leave a part's corners bare, so a layout that they nearly clear goes on with the probes.
    /// With `repairs`, parts that stay stuck are put elsewhere first.
    pub fn separate(&mut self, poses: &[Option<Pose>], room: Aabb, repairs: bool) -> Separated {
        self.by_spheres(poses, room, SPHERE_EVALUATIONS);
        let is_near = |separator: &Self| separator.violation() < POLISH_FROM * poses.len() as f64;
        if repairs && !is_near(self) {
            self.by_probes(&self.0.state.draft.poses.clone(), room, ROUGH_RESOLUTION, 0);
            for _ in 0..REPAIRS {
                self.repair();
                if is_near(self) {
                    break;
                }
            }
        }
        let evaluations = if is_near(self) { POLISH_EVALUATIONS } else { 0 };
        self.by_probes(&self.0.state.draft.poses.clone(), room, WORKING, evaluations)
    }

    /// The two parts that collide most for their size each get two of the annealer's moves.
    fn repair(&mut self) {
        let state = &self.0.state;
        let burden = |body: &BodyId| {
            state.overlap.of(&state.draft, *body) / state.instance.bodies[*body].model.radius
        };
        let mut stuck: Vec<BodyId> = state.colliding().collect();
        stuck.sort_by(|a, b| burden(b).total_cmp(&burden(a)));
        for body in stuck.into_iter().take(2) {
            _ = [Settle::AfterTurn, Settle::AfterJump]
                .map(|chosen| chosen.on_body(&mut self.0, body, 0.0));
        }
        self.0.separate(REPAIR_EVALUATIONS);
    }

    /// Slides the parts down the objectives, each with this emphasis. They end up pressed together.
    pub fn pull(&mut self, poses: &[Option<Pose>], room: Aabb, emphasis: &[f64]) -> Arrangement {
        self.0.state.draft.emphasis = emphasis.to_vec();
        self.by_probes(poses, room, ROUGH_RESOLUTION, PULL_EVALUATIONS);
        for _ in 0..PULL_MOVES {
            let body = BodyId::new(self.0.rng.random_range(0..poses.len()));
            let moves: [&dyn Move; 3] = [&SwapAndSettle, &Settle::AfterJump, &Settle::AfterTurn];
            if moves[self.0.rng.random_range(0..3)].on_body(&mut self.0, body, 0.0).is_some() {
                self.0.separate(REPAIR_EVALUATIONS);
            }
        }
        self.0.state.draft.poses.clone()
    }

    pub fn polish(&mut self, poses: &[Option<Pose>], room: Aabb) -> Separated {
        self.by_probes(poses, room, WORKING, POLISH_EVALUATIONS)
    }

    /// What the exact finish can begin from.
    pub fn refine(&mut self, poses: &[Option<Pose>], room: Aabb) -> Separated {
        self.by_probes(poses, room, FINEST, 2 * POLISH_EVALUATIONS)
    }

    pub fn colliding(&mut self, poses: &[Option<Pose>], room: Aabb) -> Vec<usize> {
        self.by_probes(poses, room, WORKING, 0);
        self.0.state.colliding().map(BodyId::index).collect()
    }

    fn by_probes(
        &mut self,
        poses: &[Option<Pose>],
        room: Aabb,
        resolution: usize,
        evaluations: usize,
    ) -> Separated {
        self.0.state.draft.by_spheres = false;
        self.0.state.reset(poses, room, resolution);
        if evaluations > 0 {
            self.0.separate(evaluations);
        }
        Separated {
            poses: self.0.state.draft.poses.clone(),
            extent: self.0.state.draft.extent(),
            violation: self.violation(),
        }
    }

    fn violation(&self) -> f64 {
        let depths = self.0.state.faults().into_iter().map(|fault| fault.depth);
        depths.filter(|depth| *depth > TOLERATED_DEPTH).map(|depth| depth * depth).sum::<f64>()
            + 0.0
    }
}
