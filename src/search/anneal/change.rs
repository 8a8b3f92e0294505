//! What a move proposes.

use super::draft::Draft;
use super::ids::{BodyId, RouteId};
use crate::geometry::Pose;
use crate::problem::routes::Course;

/// New poses for any bodies and new courses for any routes, each sorted by its number.
#[derive(Clone, Default)]
pub(super) struct Change {
    pub bodies: Vec<BodyId>,
    /// None takes a body out.
    pub poses: Vec<Option<Pose>>,
    pub routes: Vec<RouteId>,
    pub courses: Vec<Course>,
}

impl Change {
    pub fn clear(&mut self) {
        self.bodies.clear();
        self.poses.clear();
        self.routes.clear();
        self.courses.clear();
    }

    pub fn of_route(route: RouteId, course: Course) -> Self {
        Self { routes: vec![route], courses: vec![course], ..Self::default() }
    }

    /// For a pose that keeps its ties already.
    pub fn set(&mut self, body: BodyId, pose: Option<Pose>) {
        match self.bodies.binary_search(&body) {
            Ok(slot) => self.poses[slot] = pose,
            Err(slot) => {
                self.bodies.insert(slot, body);
                self.poses.insert(slot, pose);
            }
        }
    }

    pub fn set_course(&mut self, route: RouteId, course: Course) {
        match self.routes.binary_search(&route) {
            Ok(slot) => self.courses[slot] = course,
            Err(slot) => {
                self.routes.insert(slot, route);
                self.courses.insert(slot, course);
            }
        }
    }

    /// Where a body is once this is made.
    pub fn pose(&self, draft: &Draft, body: BodyId) -> Option<Pose> {
        self.bodies.binary_search(&body).map_or(draft.poses[body], |slot| self.poses[slot])
    }

    /// Puts a body as near to `pose` as its ties and mounts allow, and moves what is tied to it and
    /// what stands on it.
    pub fn put(&mut self, draft: &Draft, body: BodyId, pose: Pose) {
        let (instance, own) = (draft.instance, &draft.instance.bodies[body]);
        self.tie(draft, body, pose);
        if let Some((mounting, leader)) = own.mounting.map(|own| (own, BodyId::new(own.body))) {
            let pose_of =
                |body: usize| Some(self.pose(draft, BodyId::new(body))?.scaled(instance.cell));
            if let Some(seated) =
                pose_of(mounting.body).and_then(|pose| mounting.seated(&pose, &pose_of))
            {
                self.tie(draft, leader, seated.scaled(1.0 / instance.cell));
            }
        }
        if !instance.problem.rules.mountings.is_empty() {
            let alone = [body.index()];
            own.linkage
                .map_or(&alone[..], |linkage| &linkage.bodies)
                .iter()
                .for_each(|&moved| self.carry_riders(draft, BodyId::new(moved)));
        }
    }

    /// They keep their places on it, as far as they may turn.
    fn carry_riders(&mut self, draft: &Draft, carrier: BodyId) {
        let (instance, view) = (draft.instance, draft.view());
        let Some((before, now)) = draft.poses[carrier].zip(self.pose(draft, carrier)) else {
            return;
        };
        for &rider in &instance.bodies[carrier].riders {
            let own = &instance.bodies[rider];
            let is_left = self.bodies.binary_search(&rider).is_err() && !instance.is_fixed(rider);
            let is_on = || {
                own.mounting.and_then(|own| own.carrier(&|body| view.pose(body)))
                    == Some(carrier.index())
            };
            if let Some(pose) = draft.poses[rider].filter(|_| is_left && is_on()) {
                let carried = now.after(&pose.relative_to(&before));
                self.put(
                    draft,
                    rider,
                    Pose::new(own.turns.nearest(&carried.rotation), carried.translation),
                );
            }
        }
    }

    fn tie(&mut self, draft: &Draft, body: BodyId, pose: Pose) {
        let instance = draft.instance;
        let Some(linkage) = instance.bodies[body].linkage else {
            return self.set(body, Some(pose));
        };
        let members = linkage.bodies.iter().copied().map(BodyId::new);
        let beside =
            |member: BodyId| Pose::new(instance.bodies[member].turns.favoured[0], pose.translation);
        let start = |member| {
            if member == body {
                pose
            } else {
                self.pose(draft, member).unwrap_or_else(|| beside(member))
            }
        };
        let mut poses: Vec<Pose> = members.clone().map(start).collect();
        linkage.enforce(&mut poses, Some(body.index()), instance.cell);
        members.zip(poses).for_each(|(member, pose)| self.set(member, Some(pose)));
    }
}
