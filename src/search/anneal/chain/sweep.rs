//! What happens between two sweeps: all parts move at once, the weights change, and the goal asks
//! for more or less.

use super::Chain;
use crate::geometry::model::{FINEST, RESOLUTIONS};
use crate::search::Mechanism;
use crate::search::anneal::cost::Fault;
use crate::search::anneal::moves::Mover;
use crate::search::anneal::state::State;
use crate::search::anneal::{Candidate, filling, room};
use crate::search::tuning::{
    CONFIRMED_DEPTH, CONFIRMING_EVALUATIONS, IDLE_SHARE, NEARLY_CLEAR, SEPARATE_EVALUATIONS,
    SQUEEZED_EVALUATIONS, SWEEPS_PER_AUDIT, SWEEPS_PER_CHECK, TABLED_SWEEPS_PER_AUDIT,
    TRUSTED_RESOLUTION,
};

impl Chain<'_> {
    /// Returns the collisions that are left.
    pub(super) fn end_sweep(&mut self) -> Vec<Fault> {
        self.sweeps += 1;
        debug_assert!(self.sweeps % SWEEPS_PER_CHECK != 2 || self.mover.state.caches_are_fresh());
        let problem = self.mover.state.instance.problem;
        let stays_as_it_is = problem.purpose().takes_objectives();
        if self.mover.state.faults().iter().any(Fault::is_collision) {
            self.mover.separate(if self.confirms() {
                SQUEEZED_EVALUATIONS
            } else {
                SEPARATE_EVALUATIONS
            });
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
        let interval = if self.mover.state.instance.tables.is_some() {
            TABLED_SWEEPS_PER_AUDIT
        } else {
            SWEEPS_PER_AUDIT
        };
        let is_clear = !stays_as_it_is && !faults.iter().any(Fault::is_collision);
        if is_clear && self.confirms() {
            if let Some(candidate) = self.confirmed().filter(|_| !self.evicts()) {
                self.mover.state.draft.weights.update(&[]);
                self.tightening.on_clear(&mut self.mover, candidate, self.cooling.coldness());
            }
            return self.mover.state.faults();
        }
        let is_due = is_clear || self.sweeps.is_multiple_of(interval);
        let state = &mut self.mover.state;
        if is_due && state.draft.resolution < FINEST && state.overlap.audit(&state.draft) {
            state.refresh();
            faults = self.mover.state.faults();
        }
        let (coldness, state) = (self.cooling.coldness(), &mut self.mover.state);
        faults.retain(Fault::is_collision);
        if !state.instance.lacks(Mechanism::Weights) {
            state.draft.weights.update(&faults);
        }
        if faults.is_empty() {
            let candidate = Candidate::of(state);
            if !self.evicts() {
                self.tightening.on_clear(&mut self.mover, candidate, coldness);
            }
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

    /// Takes out of a clear layout what makes it too heavy, or locks it. Returns whether there was any.
    fn evicts(&mut self) -> bool {
        let Mover { hooks, state, .. } = &mut self.mover;
        let culprits = hooks.as_mut().map(|hooks| hooks.culprits(state)).unwrap_or_default();
        if culprits.is_empty() {
            return filling::lighten(&mut self.mover);
        }
        self.tightening.on_locked(&mut self.mover, culprits);
        true
    }

    /// A squeeze has many clear layouts, and only the last is finished. Were that one false, it would be too late.
    pub(super) fn confirms(&self) -> bool {
        let instance = self.mover.state.instance;
        instance.goal.squeezes() && instance.tables.is_none() && self.resolution() < FINEST
    }

    /// A layout that seems clear, as it is once it is clear at the finest resolution. None if thin walls
    /// cross in it, or it is jammed; those parts are then looked at more closely.
    fn confirmed(&mut self) -> Option<Candidate> {
        let (instance, room, mut working) =
            (self.mover.state.instance, self.mover.state.draft.room, self.resolution());
        self.mover.state.reset(&self.mover.state.draft.poses.clone(), room, FINEST);
        let deep = |state: &State| {
            state.faults().into_iter().filter(|fault| fault.depth > CONFIRMED_DEPTH)
        };
        for _ in 0..2 {
            if deep(&self.mover.state).next().is_some() {
                self.mover.separate(CONFIRMING_EVALUATIONS);
            }
        }
        let (state, mut candidate) = (&mut self.mover.state, None);
        let faults: Vec<Fault> = deep(state).collect();
        if faults.is_empty() {
            candidate = Some(Candidate::of(state));
        } else {
            working = working.max(TRUSTED_RESOLUTION);
            state.draft.weights.update(&faults);
        }
        for [a, b] in faults
            .iter()
            .filter_map(|fault| Some([fault.between[0].body()?, fault.between[1].body()?]))
        {
            state.overlap.look_closely(instance.bodies[a].part, instance.bodies[b].part);
        }
        state.reset(&state.draft.poses.clone(), room, working);
        candidate
    }

    pub(super) fn begin_sweep(&mut self, faults: &[Fault]) {
        self.queue = self.mover.sweep(faults, IDLE_SHARE);
        let state = &self.mover.state;
        self.unit_cost = (state.draft.weights.cost_of(&state.faults())
            / state.draft.placed().count().max(1) as f64)
            .max(1e-9);
    }
}
