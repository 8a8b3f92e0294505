//! What every move is, and what moves are made with.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::geometry::{Pose, Vec3};
use crate::problem::routes::Course;
use crate::search::Rng;
use crate::search::anneal::cost::Fault;
use crate::search::anneal::descent::Descender;
use crate::search::anneal::draft::Change;
use crate::search::anneal::hooks::Hooks;
use crate::search::anneal::ids::{BodyId, RouteId, Target};
use crate::search::anneal::state::{Look, State};
use crate::search::anneal::vacancies::Vacancies;
use crate::search::tuning::{
    COARSE_EVALUATIONS, COARSER_BY, FINEST_TABLED, FOCUS, FOCUSED_MOVES, HOPELESS, MOVES_PER_SWEEP,
    SCANNED_EVALUATIONS, SETTLE_EVALUATIONS, UNHOOKED_TRIES,
};

/// A move is made unless it raises the cost by more than `allowance`, and then returns the change.
pub(in crate::search::anneal) trait Move: Sync {
    /// As the window and the report show it.
    fn name(&self) -> String;

    fn is_for_routes(&self) -> bool {
        false
    }

    fn on_body(&self, _: &mut Mover, _: BodyId, _allowance: f64) -> Option<f64> {
        None
    }

    fn on_route(&self, _: &mut Mover, _: RouteId, _allowance: f64) -> Option<f64> {
        None
    }

    fn attempt(&self, mover: &mut Mover, target: Target, allowance: f64) -> Option<f64> {
        match target {
            Target::Body(body) => self.on_body(mover, body, allowance),
            Target::Route(route) => self.on_route(mover, route, allowance),
        }
    }
}

/// A state, and the means to change it.
pub(in crate::search::anneal) struct Mover<'a> {
    pub state: State<'a>,
    pub rng: Rng,
    pub descender: Descender,
    /// What is being proposed.
    pub change: Change,
    pub(super) vacancies: Option<Vacancies>,
    pub hooks: Option<Hooks>,
}

impl<'a> Mover<'a> {
    pub fn new(state: State<'a>, rng: Rng) -> Self {
        Self {
            vacancies: Vacancies::new(state.instance),
            hooks: Hooks::new(state.instance),
            state,
            rng,
            descender: Descender::default(),
            change: Change::default(),
        }
    }

    /// Proposes these poses, and whatever their ties then ask.
    pub fn propose(&mut self, poses: impl IntoIterator<Item = (BodyId, Pose)>) {
        self.change.clear();
        poses.into_iter().for_each(|(body, pose)| self.change.put(&self.state.draft, body, pose));
    }

    /// Makes the proposed change, unless it raises the cost by more than `allowance`.
    pub fn decide(&mut self, allowance: f64) -> Option<f64> {
        let before = self.state.cached(Some(&self.change));
        let look = Look {
            resolution: self.state.draft.resolution,
            limit: before + allowance,
            wants_gradient: false,
        };
        let cost = self.state.measure(&mut self.change, look);
        (cost <= look.limit).then(|| self.state.apply(&mut self.change) - before)
    }

    /// The same for a course that has been found to cost so much.
    pub fn decide_course(
        &mut self,
        route: RouteId,
        course: Course,
        cost: f64,
        allowance: f64,
    ) -> Option<f64> {
        self.change = Change::of_route(route, course);
        let before = self.state.cached(Some(&self.change));
        (cost <= before + allowance).then(|| self.state.apply(&mut self.change) - before)
    }

    /// All of the cost that moving a part can change.
    pub fn cost_of(&mut self, body: BodyId, pose: Pose) -> f64 {
        self.propose([(body, pose)]);
        self.state.cached(Some(&self.change))
    }

    /// Ends a move of several steps, which has changed the cost by so much.
    pub fn end(&mut self, change: f64, allowance: f64) -> Option<f64> {
        if change <= allowance {
            self.state.commit()
        } else {
            self.state.roll_back()
        }
        (change <= allowance).then_some(change)
    }

    /// Puts a part that is not placed where it costs least: about a position, or else anywhere.
    pub fn insert(&mut self, body: BodyId, near: Option<Vec3>) {
        let instance = self.state.instance;
        if instance.is_fixed(body) {
            return self
                .state
                .put(body, Pose::new(instance.bodies[body].turns.favoured[0], Vec3::zeros()));
        } else if instance.problem.leader(body.index()) != body.index()
            && self.state.draft.poses[body].is_some()
        {
            return;
        }
        for tries in 1.. {
            let start = match near {
                Some(position) if tries == 1 => self.turned_at(body, &position),
                _ => self.anywhere(body),
            };
            let (pose, _) = self.settled(body, start, f64::INFINITY);
            if tries == UNHOOKED_TRIES || !self.would_catch(body, &pose) {
                return self.state.put(body, pose);
            }
        }
    }

    /// Whether a part at this pose would hook another, where they must come apart.
    pub fn would_catch(&mut self, body: BodyId, pose: &Pose) -> bool {
        self.hooks.as_ref().is_some_and(|hooks| hooks.would_catch(&mut self.state, body, pose))
    }

    /// The moves of a sweep, in a random order: several for whatever is at fault, and with a chance
    /// of `idle_share` one for each other part and route.
    pub fn sweep(&mut self, faults: &[Fault], idle_share: f64) -> Vec<Target> {
        let (state, rng, mut queue) = (&self.state, &mut self.rng, Vec::new());
        let (instance, problem) = (state.instance, state.instance.problem);
        let (mut bodies, mut routes) =
            (vec![false; instance.bodies.len()], vec![false; problem.routes.len()]);
        for fault in faults.iter().filter(|fault| fault.is_collision()) {
            for mover in fault.movers {
                match mover {
                    Some(Target::Body(body)) => bodies[instance.handle(body)] = true,
                    Some(Target::Route(route)) => routes[route] = true,
                    None if fault.movers == [None; 2] => bodies.fill(true),
                    None => {}
                }
            }
        }
        let movable = state
            .draft
            .placed()
            .filter(|(body, _)| !instance.is_fixed(*body) && instance.handle(*body) == *body);
        // Pressure spreads until every part overlaps a little. Those that bear most of it are the ones to move.
        let burden = |body: BodyId| {
            if instance.is_plain { state.overlap.of(&state.draft, body).powf(FOCUS) } else { 1.0 }
        };
        let heaviest = instance.body_ids().map(burden).fold(f64::MIN_POSITIVE, f64::max);
        let targets = movable
            .map(|(body, _)| (Target::Body(body), bodies[body].then(|| burden(body) / heaviest)));
        let routes = routes.into_iter().map(|is_at_fault| is_at_fault.then_some(1.0));
        for (target, share) in targets.chain(instance.route_ids().map(Target::Route).zip(routes)) {
            let moves = match share {
                Some(share) if instance.is_plain => {
                    (share * FOCUSED_MOVES + rng.random::<f64>()) as usize
                }
                Some(_) => MOVES_PER_SWEEP,
                None => usize::from(rng.random_bool(idle_share)),
            };
            queue.extend(std::iter::repeat_n(target, moves));
        }
        // Even with no part to move, there may be one to add.
        queue.extend(problem.has_choices().then_some(Target::Body(BodyId::new(0))));
        queue.shuffle(rng);

        queue
    }

    /// Moves everything at once, and returns the cost.
    pub fn separate(&mut self, evaluations: usize) -> f64 {
        self.descender.separate(&mut self.state, evaluations)
    }

    /// Settles coarsely first, and gives up if that ends far above `limit`.
    pub fn settled(&mut self, body: BodyId, mut pose: Pose, limit: f64) -> (Pose, f64) {
        let resolution = self.state.draft.resolution;
        let is_tabled = self.vacancies.is_some()
            && Vacancies::tables(self.state.instance).is_some()
            && resolution <= FINEST_TABLED;
        let [coarse_evaluations, evaluations] = if self.vacancies.is_some() && !is_tabled {
            SCANNED_EVALUATIONS
        } else {
            [COARSE_EVALUATIONS, SETTLE_EVALUATIONS]
        };
        if limit.is_finite() && !is_tabled {
            let coarse = resolution.saturating_sub(COARSER_BY);
            let cost;
            (pose, cost) =
                self.descender.settle(&mut self.state, body, pose, coarse, coarse_evaluations);
            if !self.state.instance.has_objectives() && cost > HOPELESS * limit + 1.0 {
                return (pose, f64::INFINITY);
            }
        }
        self.descender.settle(&mut self.state, body, pose, resolution, evaluations)
    }
}
