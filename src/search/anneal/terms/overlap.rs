//! The overlap of parts with each other, with the room's sides, and with barriers.

use super::term::{Term, Trial};
use crate::geometry::Aabb;
use crate::geometry::model::FINEST;
use crate::search::anneal::collisions::{
    Collider, Hit, OverlapMeasure, PairResolutions, Sink, Surroundings,
};
use crate::search::anneal::cost::Fault;
use crate::search::anneal::draft::{Change, Draft, padding};
use crate::search::anneal::ids::{BodyId, PartId, Party};
use crate::search::tuning::{AUDIT_DEPTH, FINEST_TABLED, TABLE_AUDIT_DEPTH, TOLERATED_DEPTH};

pub(in crate::search::anneal) struct Overlap {
    collider: Collider,
    resolutions: PairResolutions,
    hits: Vec<Vec<Hit>>,
    /// When each body was put in, counted from 1; zero while it is out.
    arrivals: Vec<u64>,
    arrived: u64,
    /// The cost of all hits, before their weights.
    pub total: f64,
}

fn surroundings<'a>(
    draft: &'a Draft,
    resolution: usize,
    resolutions: Option<&'a PairResolutions>,
) -> Surroundings<'a> {
    Surroundings {
        instance: draft.instance,
        poses: &draft.poses,
        moved: &[],
        room: &draft.room,
        measure: if draft.by_spheres {
            OverlapMeasure::Spheres
        } else {
            OverlapMeasure::Probes(resolution)
        },
        resolutions,
        padding: if draft.by_spheres { 0.0 } else { padding(resolution) },
        margin: draft.margin,
    }
}

impl Overlap {
    /// With no body in it.
    pub fn new(draft: &Draft) -> Self {
        let (instance, count) = (draft.instance, draft.poses.len());
        Self {
            collider: Collider::new(instance, &draft.room),
            resolutions: PairResolutions::new(instance.problem.parts.len()),
            hits: vec![Vec::new(); count],
            arrivals: vec![0; count],
            arrived: 0,
            total: 0.0,
        }
    }

    /// Takes every body out, for a draft that may have another room.
    pub fn clear(&mut self, draft: &Draft) {
        self.collider = Collider::new(draft.instance, &draft.room);
        self.hits.iter_mut().for_each(Vec::clear);
        self.arrivals.fill(0);
        self.total = 0.0;
    }

    /// The same cache made anew. The kernel is not quite symmetric, so the order is kept.
    pub fn rebuilt(&self, draft: &Draft) -> Self {
        let mut fresh = Self { resolutions: self.resolutions.clone(), ..Self::new(draft) };
        let mut bodies: Vec<BodyId> = draft.instance.body_ids().collect();
        bodies.sort_by_key(|&body| self.arrivals[body]);
        bodies.into_iter().for_each(|body| fresh.put_in(draft, body));
        fresh
    }

    /// Every hit once.
    pub fn all_hits(&self) -> impl Iterator<Item = (BodyId, &Hit)> {
        self.hits.iter().enumerate().flat_map(|(body, hits)| {
            let body = BodyId::new(body);
            hits.iter().filter(move |hit| hit.other > Party::Body(body)).map(move |hit| (body, hit))
        })
    }

    /// Whether it overlaps something by more than is tolerated.
    pub fn collides(&self, body: BodyId) -> bool {
        self.hits[body].iter().any(|hit| hit.depth > TOLERATED_DEPTH)
    }

    /// A body's weighted overlap.
    pub fn of(&self, draft: &Draft, body: BodyId) -> f64 {
        self.hits[body]
            .iter()
            .map(|hit| hit.cost * draft.weights.get([Party::Body(body), hit.other]))
            .sum()
    }

    /// Replaces `found` with the bodies whose boxes meet a region.
    pub fn near(&self, region: &Aabb, found: &mut Vec<BodyId>) {
        self.collider.broad_phase.find(region, found);
    }

    /// A placed body's, if it has one in the tables.
    pub fn stance(&self, body: BodyId) -> Option<usize> {
        self.collider.stances[body]
    }

    fn take_out(&mut self, body: BodyId) {
        self.collider.broad_phase.remove(body);
        self.arrivals[body] = 0;
        while let Some(hit) = self.hits[body].pop() {
            self.total -= hit.cost;
            if let Some(other) = hit.other.body() {
                self.hits[other].retain(|hit| hit.other != Party::Body(body));
            }
        }
    }

    fn put_in(&mut self, draft: &Draft, body: BodyId) {
        let Some(pose) = &draft.poses[body] else { return };
        let around = surroundings(draft, draft.resolution, Some(&self.resolutions));
        self.collider.find(&around, body, pose, &mut |hit: Hit| {
            if let Some((other, theirs)) =
                hit.other.body().and_then(|other| Some((other, draft.poses[other]?)))
            {
                // One that is yet to come in will find this hit itself.
                if self.arrivals[other] == 0 {
                    return true;
                }
                let gradient = hit.reaction(&(pose.translation - theirs.translation));
                self.hits[other].push(Hit { other: Party::Body(body), gradient, ..hit });
            }
            self.hits[body].push(hit);
            self.total += hit.cost;
            true
        });
        self.arrived += 1;
        self.arrivals[body] = self.arrived;
        self.collider.insert(draft.instance, body, pose);
    }

    /// Looks at the finest resolution for pairs that seem clear but are not, and measures those more
    /// finely from then on. Returns whether there was one; the cache is then out of date.
    pub fn audit(&mut self, draft: &Draft) -> bool {
        let (instance, mut caught) = (draft.instance, Vec::new());
        let missed = if instance.tables.is_some() { TABLE_AUDIT_DEPTH } else { AUDIT_DEPTH };
        for (body, pose) in draft.placed() {
            let seems_clear = |other: Party| {
                self.hits[body].iter().all(|hit| hit.other != other || hit.depth <= TOLERATED_DEPTH)
            };
            self.collider.find(&surroundings(draft, FINEST, None), body, &pose, &mut |hit: Hit| {
                let other = hit
                    .other
                    .body()
                    .filter(|other| *other < body && hit.depth > missed && seems_clear(hit.other));
                caught.extend(
                    other.map(|other| [body, other].map(|body| instance.bodies[body].part)),
                );
                true
            });
        }
        caught.retain(|[a, b]| self.resolutions.get(*a, *b) < FINEST);
        caught.iter_mut().for_each(|pair| pair.sort_unstable());
        caught.sort_unstable();
        caught.dedup();
        let working =
            draft.resolution.max(if instance.tables.is_some() { FINEST_TABLED } else { 0 });
        caught.iter().for_each(|[a, b]| self.resolutions.raise(*a, *b, working));
        !caught.is_empty()
    }

    /// Measures a pair at the finest resolution from now on.
    pub fn look_closely(&mut self, a: PartId, b: PartId) {
        self.resolutions.raise(a, b, FINEST);
    }

    /// The kernel's work since it was last taken.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.collider.kernel.work)
    }
}

impl Term for Overlap {
    fn cached(&mut self, draft: &Draft, touched: Option<&Change>) -> f64 {
        let cost = |(body, hit): (BodyId, &Hit)| {
            hit.cost * draft.weights.get([Party::Body(body), hit.other])
        };
        let Some(Change { bodies, .. }) = touched else { return self.all_hits().map(cost).sum() };
        let hits =
            bodies.iter().flat_map(|&body| self.hits[body].iter().map(move |hit| (body, hit)));
        let is_counted =
            |body: BodyId, other: BodyId| other < body && bodies.binary_search(&other).is_ok();
        hits.filter(|(body, hit)| !hit.other.body().is_some_and(|other| is_counted(*body, other)))
            .map(cost)
            .sum()
    }

    fn measure(&mut self, draft: &Draft, trial: &mut Trial) {
        let (moved, resolution) = (&trial.touched.bodies[..], trial.resolution);
        let resolutions = (resolution >= draft.resolution).then_some(&self.resolutions);
        let around = Surroundings { moved, ..surroundings(draft, resolution, resolutions) };
        for &body in moved {
            let Some(pose) = &draft.poses[body] else { continue };
            if self
                .collider
                .find(&around, body, pose, &mut Summing { draft, body, trial })
                .is_none()
            {
                return;
            }
        }
    }

    /// Taking all out first means that each pair is measured once, and only if one of the two moved.
    fn update(&mut self, draft: &Draft, trial: &mut Trial) {
        trial.touched.bodies.iter().for_each(|&body| self.take_out(body));
        trial.touched.bodies.iter().for_each(|&body| self.put_in(draft, body));
        trial.cost += self.cached(draft, trial.scope());
        let Some(gradient) = &mut trial.gradient else { return };
        for body in draft.instance.body_ids() {
            for hit in &self.hits[body] {
                gradient.add(body, hit.gradient, draft.weights.get([Party::Body(body), hit.other]));
            }
        }
    }

    fn faults(&self, found: &mut Vec<Fault>) {
        found
            .extend(self.all_hits().map(|(body, hit)| {
                Fault::new([Party::Body(body), hit.other], hit.cost, hit.depth)
            }));
    }
}

/// Adds a body's hits to a trial until that is past its limit.
struct Summing<'s, 't> {
    draft: &'s Draft<'s>,
    body: BodyId,
    trial: &'s mut Trial<'t>,
}

impl Sink for Summing<'_, '_> {
    #[inline(always)]
    fn take(&mut self, hit: Hit) -> bool {
        let (draft, weight) =
            (self.draft, self.draft.weights.get([Party::Body(self.body), hit.other]));
        self.trial.cost += weight * hit.cost;
        if let Some(gradient) = &mut self.trial.gradient {
            gradient.add(self.body, hit.gradient, weight);
            let other = hit.other.body().filter(|_| self.trial.touched.bodies.len() > 1);
            if let Some((other, (own, theirs))) = other
                .and_then(|other| Some((other, draft.poses[self.body].zip(draft.poses[other])?)))
            {
                gradient.add(other, hit.reaction(&(own.translation - theirs.translation)), weight);
            }
        }
        !self.trial.is_past_limit()
    }

    fn enough(&self, other: Party) -> f64 {
        (self.trial.limit - self.trial.cost)
            / self.draft.weights.get([Party::Body(self.body), other])
    }
}
