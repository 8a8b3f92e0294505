//! What happens between two sweeps: all parts move at once, the weights change, and the goal asks
//! for more or less.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Chain;
use crate::geometry::model::{FINEST, RESOLUTIONS};
use crate::search::Mechanism;
use crate::search::anneal::cost::Fault;
use crate::search::anneal::ids::{BodyId, Target};
use crate::search::anneal::{Candidate, room};
use crate::search::tuning::{
    IDLE_SHARE, MOVES_PER_SWEEP, NEARLY_CLEAR, OBJECTIVE_COLD, OBJECTIVE_EVALUATIONS,
    OBJECTIVE_HOT, SEPARATE_EVALUATIONS, SWEEPS_PER_AUDIT,
};

/// How often a debug build measures every cached cost from scratch.
const SWEEPS_PER_CHECK: u64 = 50;

impl Chain<'_> {
    /// Returns the collisions that are left.
    pub(super) fn end_sweep(&mut self) -> Vec<Fault> {
        self.sweeps += 1;
        debug_assert!(self.sweeps % SWEEPS_PER_CHECK != 2 || self.mover.state.caches_are_fresh());
        let problem = self.mover.state.instance.problem;
        let stays_as_it_is = problem.purpose().takes_objectives();
        if !problem.objectives.is_empty() {
            self.mover.separate(OBJECTIVE_EVALUATIONS);
        } else if self.mover.state.faults().iter().any(Fault::is_collision) {
            self.mover.separate(SEPARATE_EVALUATIONS);
        }
        let mut faults = self.mover.state.faults();
        // A fit ends at its first clear layout, so that one is looked at closely at once.
        while problem.takes_any_layout()
            && self.resolution() < FINEST
            && !faults.iter().any(Fault::is_collision)
        {
            let state = &mut self.mover.state;
            state.reset(&state.draft.poses.clone(), state.draft.room, state.draft.resolution + 1);
            faults = self.mover.state.faults();
        }
        let is_due = self.sweeps.is_multiple_of(SWEEPS_PER_AUDIT)
            || (!stays_as_it_is && !faults.iter().any(Fault::is_collision));
        let state = &mut self.mover.state;
        if is_due && state.draft.resolution < FINEST && state.overlap.audit(&state.draft) {
            state.refresh();
            faults = self.mover.state.faults();
        }
        let (coldness, state) = (self.cooling.coldness(), &mut self.mover.state);
        // An objective presses parts together, so a contact needs the weight that holds it open.
        faults.retain(|fault| fault.is_collision() || !problem.objectives.is_empty());
        if !state.instance.lacks(Mechanism::Weights) {
            state.draft.weights.update(&faults);
        }
        faults.retain(Fault::is_collision);
        if faults.is_empty() {
            self.tightening.on_clear(&mut self.mover, coldness);
            return self.mover.state.faults();
        }
        if self.tightening.best().is_none() {
            let overlap: f64 = faults.iter().map(|fault| fault.cost).sum();
            // The exact finish is slow to fail, and a little more room is the cheaper cure.
            let may_be_exact = !room::can_grow(state)
                && faults.iter().all(|fault| {
                    fault.depth < NEARLY_CLEAR * RESOLUTIONS[state.draft.resolution].pitch
                });
            for (kept, applies) in
                [(&mut self.closest, true), (&mut self.nearly_clear, may_be_exact)]
            {
                if applies && kept.as_ref().is_none_or(|(_, least)| overlap < *least) {
                    *kept = Some((Candidate::of(state), overlap));
                }
            }
        }
        self.tightening.on_stuck(
            &mut self.mover,
            coldness,
            faults.iter().map(|fault| fault.cost).sum(),
        );
        if stays_as_it_is { faults } else { self.mover.state.faults() }
    }

    pub(super) fn begin_sweep(&mut self, faults: &[Fault]) {
        let (state, rng) = (&mut self.mover.state, &mut self.mover.rng);
        let (instance, problem) = (state.instance, state.instance.problem);
        let (mut bodies, mut routes) =
            (vec![false; instance.bodies.len()], vec![false; problem.routes.len()]);
        for fault in faults.iter().filter(|fault| fault.is_collision()) {
            for mover in fault.movers {
                match mover {
                    Some(Target::Body(body)) => bodies[body] = true,
                    Some(Target::Route(route)) => routes[route] = true,
                    None if fault.movers == [None; 2] => bodies.fill(true),
                    None => {}
                }
            }
        }
        let idle_share = if problem.objectives.is_empty() { IDLE_SHARE } else { 1.0 };
        let movable = state.draft.placed().filter(|(body, _)| !instance.is_fixed(*body));
        let targets = movable.map(|(body, _)| (Target::Body(body), bodies[body]));
        for (target, is_at_fault) in
            targets.chain(instance.route_ids().map(Target::Route).zip(routes))
        {
            let moves = if is_at_fault {
                MOVES_PER_SWEEP
            } else {
                usize::from(rng.random_bool(idle_share))
            };
            self.queue.extend(std::iter::repeat_n(target, moves));
        }
        // Even with no part to move, there may be one to add.
        self.queue.extend(problem.has_choices().then_some(Target::Body(BodyId::new(0))));
        self.queue.shuffle(rng);

        let mean_penalty = state.draft.weights.cost_of(&state.faults())
            / state.draft.placed().count().max(1) as f64;
        let share = OBJECTIVE_HOT * (OBJECTIVE_COLD / OBJECTIVE_HOT).powf(self.cooling.coldness());
        self.unit_cost =
            (mean_penalty + share * instance.objective_heat / self.cooling.temperature()).max(1e-9);
    }
}
