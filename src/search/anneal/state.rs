//! A draft with its terms, and moves as transactions on them.
//!
//! A move proposes a [`Change`], and [`State::measure`] sums what the terms would make of it.
//! [`State::apply`] then makes it. A move of several steps applies each after [`State::begin`], and
//! ends with [`State::commit`] or [`State::roll_back`].

use super::cost::{Fault, Gradient};
use super::draft::{Change, Draft};
use super::ids::{BodyId, Party};
use super::instance::Instance;
use super::terms::{self, Overlap, Term, Trial};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::Moment;

pub(super) struct State<'a> {
    pub instance: &'a Instance<'a>,
    /// Its weights and emphasis may be changed at any time; all else through this state, or else
    /// with a [`refresh`](Self::refresh) after.
    pub draft: Draft<'a>,
    pub overlap: Overlap,
    others: Vec<Box<dyn Term>>,
    /// From the last measurement that asked for one.
    pub gradient: Gradient,
    /// What undoes each step of the open transaction, if there is one.
    journal: Option<Vec<Change>>,
    /// In packets of the kernel: a measure of time that repeats from run to run.
    pub work: u64,
}

/// How a change is measured.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub resolution: usize,
    /// Past this cost, any such value will do.
    pub limit: f64,
    pub wants_gradient: bool,
}

impl<'a> State<'a> {
    pub fn empty(instance: &'a Instance<'a>, room: Aabb, resolution: usize) -> Self {
        let draft = Draft::empty(instance, room, resolution);
        let gradient = Gradient {
            bodies: vec![[Vec3::zeros(); 2]; draft.poses.len()],
            routes: vec![Vec::new(); draft.courses.len()],
        };
        let (overlap, others) = (Overlap::new(&draft), terms::besides_overlap(instance));
        let mut state = Self { instance, draft, overlap, others, gradient, journal: None, work: 0 };
        state.update(&Change::default(), true, false);
        state
    }

    /// The weighted cost of all that a change touches, as things stand; with none, the whole cost.
    pub fn cached(&mut self, touched: Option<&Change>) -> f64 {
        let others: f64 =
            self.others.iter_mut().map(|term| term.cached(&self.draft, touched)).sum();
        others + self.overlap.cached(&self.draft, touched)
    }

    /// What that would be after the change. Nothing is changed.
    pub fn measure(&mut self, change: &mut Change, look: Look) -> f64 {
        self.measure_terms(change, look, true)
    }

    /// What a change adds to all terms but overlap; past `allowance`, any such value.
    pub fn rise_besides_overlap(&mut self, change: &mut Change, allowance: f64) -> f64 {
        let before: f64 =
            self.others.iter_mut().map(|term| term.cached(&self.draft, Some(change))).sum();
        let look = Look {
            resolution: self.draft.resolution,
            limit: before + allowance,
            wants_gradient: false,
        };
        self.measure_terms(change, look, false) - before
    }

    fn measure_terms(&mut self, change: &mut Change, look: Look, with_overlap: bool) -> f64 {
        let moment = self.draft.moment;
        self.draft.exchange(change);
        if look.wants_gradient {
            change.bodies.iter().for_each(|&body| self.gradient.bodies[body] = [Vec3::zeros(); 2]);
        }
        let gradient = look.wants_gradient.then_some(&mut self.gradient);
        let mut trial =
            Trial { limit: look.limit, gradient, ..Trial::new(change, look.resolution) };
        let is_within = self.others.iter_mut().all(|term| {
            term.measure(&self.draft, &mut trial);
            !trial.is_past_limit()
        });
        if is_within && with_overlap {
            self.overlap.measure(&self.draft, &mut trial);
        }
        let cost = trial.cost;
        self.work += trial.work + self.overlap.take_work();
        self.draft.moment = None;
        self.draft.exchange(change);
        self.draft.moment = moment;
        cost
    }

    /// Makes a change, and leaves in it the one that would undo it. Returns what it touches then costs.
    pub fn apply(&mut self, change: &mut Change) -> f64 {
        self.exchange(change);
        self.update(change, false, false)
    }

    /// The same, but returns the whole cost, and leaves the whole gradient.
    pub fn apply_to_whole(&mut self, change: &mut Change) -> f64 {
        self.exchange(change);
        self.gradient.bodies.fill([Vec3::zeros(); 2]);
        self.update(change, true, true)
    }

    fn exchange(&mut self, change: &mut Change) {
        self.draft.exchange(change);
        self.journal.iter_mut().for_each(|journal| journal.push(change.clone()));
    }

    fn update(&mut self, touched: &Change, is_whole: bool, wants_gradient: bool) -> f64 {
        let gradient = wants_gradient.then_some(&mut self.gradient);
        let mut trial = Trial { is_whole, gradient, ..Trial::new(touched, self.draft.resolution) };
        self.others.iter_mut().for_each(|term| term.update(&self.draft, &mut trial));
        self.overlap.update(&self.draft, &mut trial);
        self.work += trial.work + self.overlap.take_work();
        trial.cost
    }

    pub fn begin(&mut self) {
        self.journal = Some(Vec::new());
    }

    pub fn commit(&mut self) {
        self.journal = None;
    }

    pub fn roll_back(&mut self) {
        let mut all = Change::default();
        for undo in self.journal.take().into_iter().flatten().rev() {
            undo.bodies.into_iter().zip(undo.poses).for_each(|(body, pose)| all.set(body, pose));
            undo.routes
                .into_iter()
                .zip(undo.courses)
                .for_each(|(route, course)| all.set_course(route, course));
        }
        self.apply(&mut all);
    }

    /// Takes a part out of the layout, and returns where it was.
    pub fn take_out(&mut self, body: BodyId) -> Option<Pose> {
        let mut change = Change::default();
        change.set(body, None);
        self.apply(&mut change);
        change.poses[0]
    }

    /// Puts a part as near to `pose` as its ties allow, and moves what is tied to it.
    pub fn put(&mut self, body: BodyId, pose: Pose) {
        let mut change = Change::default();
        change.put(&self.draft, body, pose);
        self.apply(&mut change);
    }

    /// Replaces the poses, the room and the resolution. The weights and the routes stay.
    pub fn reset(&mut self, poses: &[Option<Pose>], room: Aabb, resolution: usize) {
        self.draft.poses.copy_from_slice(poses);
        (self.draft.room, self.draft.resolution) = (room, resolution);
        self.refresh();
    }

    /// Restores the draft's ties and mounts, and measures all of it anew.
    pub fn refresh(&mut self) {
        let (instance, mut all) = (self.instance, Change::default());
        instance.problem.restore(&mut self.draft.poses, instance.cell);
        instance.body_ids().for_each(|body| all.set(body, self.draft.poses[body].take()));
        self.draft.moment = self.draft.moment.map(|_| Moment::default());
        self.draft.exchange(&mut all);
        self.overlap.clear(&self.draft);
        self.update(&all, true, false);
    }

    /// Every overlap, and every rule or route that is broken or nearly so.
    pub fn faults(&self) -> Vec<Fault> {
        let mut found = Vec::new();
        self.overlap.faults(&mut found);
        if !self.instance.problem.rules.mountings.is_empty() {
            found.retain(|fault| !self.draft.is_phantom(fault));
        }
        self.others.iter().for_each(|term| term.faults(&mut found));
        found
    }

    /// How far all rules together are broken.
    pub fn depth_in_rules(&self) -> f64 {
        let mut found = Vec::new();
        self.others.iter().for_each(|term| term.faults(&mut found));
        let of_rules = found
            .iter()
            .filter(|fault| fault.between.iter().any(|party| matches!(party, Party::Rule(_))));
        of_rules.map(|fault| fault.depth.max(0.0)).sum()
    }

    /// The bodies that overlap something by more than is tolerated, in order.
    pub fn colliding(&self) -> impl Iterator<Item = BodyId> {
        self.instance.body_ids().filter(|&body| self.overlap.collides(body))
    }

    /// Whether every term's cache holds what measuring from scratch gives. It is for assertions.
    pub fn caches_are_fresh(&mut self) -> bool {
        let (draft, nothing) = (Draft { moment: None, ..self.draft.clone() }, Change::default());
        let agree = |cached: f64, fresh: f64| (cached - fresh).abs() <= 1e-4 * (1.0 + cached.abs());
        let mut others = self.others.iter_mut().zip(terms::besides_overlap(self.instance));
        agree(self.overlap.cached(&draft, None), self.overlap.rebuilt(&draft).cached(&draft, None))
            && others.all(|(term, mut fresh)| {
                let mut trial = Trial { is_whole: true, ..Trial::new(&nothing, draft.resolution) };
                fresh.update(&draft, &mut trial);
                agree(term.cached(&draft, None), trial.cost)
            })
    }
}
