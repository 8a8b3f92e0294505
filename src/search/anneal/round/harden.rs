//! The cold stage of a round: from a layout that nearly holds to one that the exact finish can take.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Bench, Prospect, Style};
use crate::geometry::model::{FINEST, RESOLUTIONS};
use crate::problem::routes::Course;
use crate::search::Mechanism;
use crate::search::anneal::candidate::Candidate;
use crate::search::anneal::cost::Fault;
use crate::search::anneal::draft::Detail;
use crate::search::anneal::ids::{BodyId, RouteId, Target};
use crate::search::anneal::moves::{self, Move};
use crate::search::tuning::{
    FIRMEST_WITH_ROUTES, FIRST_REPLAN, HARDENING_HEAT, HARDENING_IDLE_SHARE, HARDENING_PATIENCE,
    MOST_NEAR_MISSES, NEARLY_CLEAR, OBJECTIVE_EVALUATIONS, POLISH_SHARE, SWEEPS_PER_CHECK,
};

/// The resolution at which a layout must be clear.
pub(super) const FINE: usize = FINEST - 1;

/// How near a layout is to the exact finish, the nearest first. The last two have their collisions' cost.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Standing {
    Clear,
    /// An exact fit is never quite clear on the models.
    NearlyClear,
    Colliding(f64),
    Coarse(f64),
}

#[derive(Default)]
pub(super) struct Hardening {
    /// The routes that have yet to be laid or planned anew, and what has yet to move in this sweep.
    unlaid: Vec<RouteId>,
    blocked: Vec<RouteId>,
    queue: Vec<Target>,
    choices: Vec<&'static dyn Move>,
    sweeps: u64,
    /// The sweeps since the layout was last clear, and those of them that were nearly clear.
    stuck: u64,
    near_misses: u64,
    /// It goes on improving a clear layout until this much work is done.
    until: u64,
    best: Option<(Standing, Candidate)>,
}

impl Hardening {
    /// `work` is what the round took to melt; or, where no part can move, all that it may take.
    pub fn begin(bench: &mut Bench, style: Style, lays_routes: bool, work: u64) -> Self {
        let (state, rng, balance) =
            (&mut bench.mover.state, &mut bench.mover.rng, bench.scale.balance);
        let (draft, routes) = (&mut state.draft, &state.instance.problem.routes);
        bench.temperature = HARDENING_HEAT;
        let least = if routes.is_empty() { 0.0 } else { balance / FIRMEST_WITH_ROUTES };
        draft.strength = draft.strength.min(balance / style.firmness[1]).max(least);
        (draft.detail, draft.resolution) = (Detail::Tube, draft.resolution.max(FINE - 1));
        let is_new =
            |route: RouteId| work > 0 && draft.courses[route] == Course::direct(&routes[route]);
        let mut unlaid: Vec<RouteId> =
            state.instance.route_ids().filter(|&route| lays_routes || is_new(route)).collect();
        unlaid.shuffle(rng);
        // Where no part has moved, some routes keep the way that they have found.
        if bench.movable.is_empty()
            && lays_routes
            && !unlaid.is_empty()
            && rng.random::<f64>() > style.heat
        {
            unlaid.truncate(rng.random_range(1..=unlaid.len().div_ceil(2)));
        }
        for &route in &unlaid {
            if let Some(ends) = routes[route].ends(&draft.view()) {
                draft.courses[route] = draft.open_course(route, &ends);
            }
        }
        state.refresh();
        let share = if bench.movable.is_empty() { 1.0 } else { POLISH_SHARE };
        Self { unlaid, until: state.work + (share * work as f64) as u64, ..Self::default() }
    }

    /// Makes one move, and returns whether it has ended.
    pub fn advance(&mut self, bench: &mut Bench, prospect: Prospect) -> bool {
        if let Some(route) = self.unlaid.pop() {
            moves::lay(&mut bench.mover, route);
        } else if let Some(route) = self.blocked.pop() {
            moves::Replan::Around.on_route(&mut bench.mover, route, 0.0);
        } else if let Some(choice) = self.choices.pop() {
            choice.on_body(&mut bench.mover, BodyId::new(0), 0.0);
        } else if let Some(target) = self.queue.pop() {
            let is_accepted = bench.attempt(target).is_some();
            bench.acceptance += 0.01 * (f64::from(is_accepted) - bench.acceptance);
        } else {
            let collisions = self.end_sweep(bench);
            let patience = HARDENING_PATIENCE
                [usize::from(prospect.best.is_some() || prospect.has_fallback || self.is_clear())];
            let is_polished =
                self.is_clear() && (prospect.is_last || bench.mover.state.work >= self.until);
            if is_polished || self.stuck > patience || self.near_misses > MOST_NEAR_MISSES {
                return true;
            }
            self.begin_sweep(bench, &collisions);
        }
        false
    }

    pub fn is_clear(&self) -> bool {
        matches!(self.best, Some((Standing::Clear, _)))
    }

    /// Its best layout, and whether that is clear or nearly so.
    pub fn result(self, bench: &Bench) -> (Candidate, bool) {
        match self.best {
            Some((standing, best)) => (best, standing <= Standing::NearlyClear),
            None => (Candidate::of(&bench.mover.state), false),
        }
    }

    fn begin_sweep(&mut self, bench: &mut Bench, collisions: &[Fault]) {
        // Hustin's rule seldom picks the planner, which is slow; but nothing else finds another way.
        if self.stuck >= FIRST_REPLAN && self.stuck.is_power_of_two() {
            self.blocked = collisions
                .iter()
                .flat_map(|fault| fault.between)
                .filter_map(|party| party.route())
                .collect();
            self.blocked.sort_unstable();
            self.blocked.dedup();
        }
        // A part that is missing collides with nothing, so no sweep would ever ask for it.
        if self.stuck > 0 && bench.mover.state.instance.problem.has_choices() {
            self.choices = moves::OF_CHOICES.to_vec();
        }
        self.queue = bench
            .mover
            .sweep(collisions, if collisions.is_empty() { 1.0 } else { HARDENING_IDLE_SHARE });
    }

    /// Returns the collisions that are left.
    fn end_sweep(&mut self, bench: &mut Bench) -> Vec<Fault> {
        self.sweeps += 1;
        bench.learn();
        bench.mover.separate(OBJECTIVE_EVALUATIONS);
        let state = &mut bench.mover.state;
        debug_assert!(self.sweeps % SWEEPS_PER_CHECK != 2 || state.caches_are_fresh());
        let mut faults = state.faults();
        if state.draft.resolution < FINE && are_slight(&faults, state.draft.resolution) {
            state.draft.resolution += 1;
            state.refresh();
            faults = state.faults();
        }
        // Objectives press parts together, so a contact keeps the weight that holds it open.
        if !state.instance.lacks(Mechanism::Weights) {
            state.draft.weights.update(&faults);
        }
        faults.retain(Fault::is_collision);
        let standing = match faults.iter().map(|fault| fault.cost).sum() {
            cost if state.draft.resolution < FINE => Standing::Coarse(cost),
            _ if faults.is_empty() => Standing::Clear,
            _ if are_slight(&faults, state.draft.resolution) => Standing::NearlyClear,
            cost => Standing::Colliding(cost),
        };
        (self.stuck, self.near_misses) = match standing {
            Standing::Clear => (0, 0),
            _ => (self.stuck + 1, self.near_misses + u64::from(standing == Standing::NearlyClear)),
        };
        let candidate = Candidate::of(state);
        if self
            .best
            .as_ref()
            .is_none_or(|(own, best)| (standing, candidate.score) < (*own, best.score))
        {
            self.best = Some((standing, candidate));
        }
        faults
    }
}

/// Whether the exact finish could mend them. It moves no route out of anything's way.
pub(super) fn are_slight(faults: &[Fault], resolution: usize) -> bool {
    faults.iter().filter(|fault| fault.is_collision()).all(|fault| {
        fault.between.iter().all(|party| party.route().is_none())
            && fault.depth < NEARLY_CLEAR * RESOLUTIONS[resolution].pitch
    })
}
