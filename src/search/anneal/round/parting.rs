//! Between melting and hardening: gets the parts clear while the routes are still estimates.
//!
//! A move with tubes costs tens of times as much, and their weights drive parts into each other.

use super::Bench;
use super::harden::{FINE, are_slight};
use crate::search::anneal::cost::Fault;
use crate::search::anneal::draft::Detail;
use crate::search::anneal::ids::Target;
use crate::search::tuning::{
    FIRM, HARDENING_HEAT, HARDENING_IDLE_SHARE, OBJECTIVE_EVALUATIONS, PARTING_PATIENCE,
};

pub(super) struct Parting {
    /// What the round took to melt.
    pub work: u64,
    queue: Vec<Target>,
    sweeps: u64,
}

impl Parting {
    pub fn begin(bench: &mut Bench, work: u64) -> Self {
        let draft = &mut bench.mover.state.draft;
        bench.temperature = HARDENING_HEAT;
        draft.strength = draft.strength.min(bench.scale.balance / FIRM);
        (draft.detail, draft.resolution) = (Detail::Estimate, FINE - 1);
        bench.mover.state.refresh();
        Self { work, queue: Vec::new(), sweeps: 0 }
    }

    /// Makes one move. When it ends, it returns whether the parts are clear.
    pub fn advance(&mut self, bench: &mut Bench) -> Option<bool> {
        if let Some(target) = self.queue.pop() {
            bench.attempt(target);
            return None;
        }
        self.sweeps += 1;
        bench.learn();
        bench.mover.separate(OBJECTIVE_EVALUATIONS);
        let state = &mut bench.mover.state;
        let mut faults = state.faults();
        state.draft.weights.update(&faults);
        faults.retain(Fault::is_collision);
        let is_clear = faults.is_empty()
            || (self.sweeps > PARTING_PATIENCE / 2 && are_slight(&faults, FINE - 1));
        self.queue = bench.mover.sweep(&faults, HARDENING_IDLE_SHARE);
        self.queue.retain(|target| matches!(target, Target::Body(_)));
        (is_clear || self.sweeps > PARTING_PATIENCE).then_some(is_clear)
    }
}
