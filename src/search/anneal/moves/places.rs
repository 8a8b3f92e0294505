//! Looks for a place for a part: on a raster where there is one, and else at random poses.

use rand::RngExt;

use super::mover::Mover;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::search::Rng;
use crate::search::anneal::ids::BodyId;
use crate::search::anneal::sampling;
use crate::search::anneal::state::Look;
use crate::search::anneal::vacancies::{Vacancies, Wanted};
use crate::search::tuning::{
    JUMP_NODES, JUMP_SAMPLES, JUMP_VACANCIES, KEEP_AXIS, SAMPLING_RESOLUTION, SCANNED_TURNS,
    TURN_REACH, TURN_SAMPLES, VACANCY_EVALUATIONS,
};

impl Mover<'_> {
    /// Of so many vacancies for the part's origin within a box, the one that costs least once it has roughly
    /// settled there.
    fn vacancy(&mut self, body: BodyId, origins: Aabb, count: usize) -> Option<Pose> {
        let wanted = Wanted { origins, turns: SCANNED_TURNS, count };
        let found = self.vacancies.as_mut()?.find(&mut self.state, body, &wanted, &mut self.rng);
        if let [only] = found[..] {
            return Some(only);
        }
        let settle = |pose| {
            self.descender.settle(
                &mut self.state,
                body,
                pose,
                SAMPLING_RESOLUTION,
                VACANCY_EVALUATIONS,
            )
        };
        found.into_iter().map(settle).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(pose, _)| pose)
    }

    /// In all of the room, or in a random piece of it if it is large.
    fn any_vacancy(&mut self, body: BodyId) -> Option<Pose> {
        let instance = self.vacancies.as_ref().map(|_| self.state.instance)?;
        let half =
            Vec3::repeat(0.5 * Vacancies::pitch(instance) * instance.dimensions.root(JUMP_NODES));
        let centre = sampling::position(
            &Aabb::centred(Vec3::zeros(), half),
            &self.state.draft.room,
            &mut self.rng,
        );
        // The tables give the cost itself, so there is nothing to compare.
        self.vacancy(
            body,
            Aabb::centred(centre, half),
            if Vacancies::tables(instance).is_some() { 1 } else { JUMP_VACANCIES },
        )
    }

    /// The sample that costs least at the coarsest resolution.
    pub fn best_of(
        &mut self,
        body: BodyId,
        samples: usize,
        mut sample: impl FnMut(&mut Rng) -> Pose,
    ) -> Pose {
        let mut best = (sample(&mut self.rng), f64::INFINITY);
        for _ in 0..samples {
            let pose = sample(&mut self.rng);
            self.propose([(body, pose)]);
            let look =
                Look { resolution: SAMPLING_RESOLUTION, limit: best.1, wants_gradient: false };
            let cost = self.state.measure(&mut self.change, look);
            if cost < best.1 {
                best = (pose, cost);
            }
            if cost == 0.0 && !self.state.instance.has_objectives() {
                break;
            }
        }
        best.0
    }

    pub fn turned_at(&mut self, body: BodyId, position: &Vec3) -> Pose {
        let reach = Vec3::repeat(TURN_REACH * self.state.instance.bodies[body].model.radius);
        if let Some(pose) = self.vacancy(body, Aabb::centred(*position, reach), 1) {
            return pose;
        }

        let (own, room) = (&self.state.instance.bodies[body], self.state.draft.room_for(body));
        self.best_of(body, TURN_SAMPLES, |rng| sampling::near(own, position, 0.15, &room, rng))
    }

    pub fn anywhere(&mut self, body: BodyId) -> Pose {
        if let Some(pose) = self.any_vacancy(body) {
            return pose;
        }

        let (own, room) = (&self.state.instance.bodies[body], self.state.draft.room_for(body));
        let mut seated: Vec<Pose> = (0..=JUMP_SAMPLES)
            .map_while(|_| sampling::seated(&self.state.draft, body, &mut self.rng))
            .collect();
        if let Some(&first) = seated.first() {
            return self.best_of(body, seated.len() - 1, |_| seated.pop().unwrap_or(first));
        }
        let (mut turned, mut drawn) = (sampling::orientation(own, &room, &mut self.rng), 0usize);
        let now = self.state.draft.poses[body];
        let mut kept = [(); 3].map(|()| self.rng.random_bool(KEEP_AXIS));
        kept[self.rng.random_range(0..self.state.instance.dimensions.count())] = false;
        self.best_of(body, JUMP_SAMPLES, |rng| {
            // An orientation's box is dear to find, so each serves a few positions.
            drawn += 1;
            if drawn.is_multiple_of(3) {
                turned = sampling::orientation(own, &room, rng);
            }
            let mut position = sampling::position(&turned.1, &room, rng);
            if let Some(now) = now {
                (0..3)
                    .filter(|axis| kept[*axis])
                    .for_each(|axis| position[axis] = now.translation[axis]);
            }
            Pose::new(turned.0, position)
        })
    }
}
