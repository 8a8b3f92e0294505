//! The hot stage of a round: the paper's anneal.

use rand::seq::IndexedRandom;

use super::{Bench, Style};
use crate::geometry::model::FINEST;
use crate::problem::routes::Lure;
use crate::search::anneal::draft::Detail;
use crate::search::anneal::ids::Target;
use crate::search::anneal::schedule::{Cooling, Observed};
use crate::search::tuning::{
    BEND_STRESS, CORRIDOR, FINER_PARTS_FROM, FIRST_RESOLUTION, FUNNEL, MELTED_HEAT, MOVES_PER_STEP,
    PATHS_FROM, QUENCH_EVALUATIONS, SAMPLING_RESOLUTION, SINKING, SWEEPS_PER_CHECK,
};
use crate::search::{Mechanism, Schedule};

/// The models and the routes' estimates change each time the round has gone on by this share.
const SHARPENING_STEP: f64 = 0.1;
/// At each step, the stiffening follows this power of how much too deep the parts lie, within these bounds.
const STIFFENING_GAIN: f64 = 0.3;
const STIFFENING_STEP: [f64; 2] = [0.7, 4.0];
const MOST_STIFFENING: f64 = 1e3;

pub(super) struct Melting {
    cooling: Cooling,
    firmness: [f64; 2],
    /// What the firmness is multiplied by, where parts would sink too deep into each other.
    stiffening: f64,
    /// The work at which it began, and how much it may take.
    work: [u64; 2],
    span: [f64; 2],
    /// Since the last step of the schedule: the moves made and accepted, and their squared changes.
    tally: (u32, u32, f64),
    steps: u64,
    /// How far the round had come when the routes' estimates were last changed.
    sharpened_at: f64,
}

impl Melting {
    pub fn begin(
        bench: &mut Bench,
        schedule: Schedule,
        style: Style,
        work: u64,
        span: [f64; 2],
    ) -> Self {
        let state = &bench.mover.state;
        let corridor = if state.instance.lacks(Mechanism::Schedule) { 1.0 } else { CORRIDOR };
        let cooling = Cooling::new(schedule, style.heat, MELTED_HEAT, corridor);
        let mut melting = Self {
            cooling,
            firmness: style.firmness,
            stiffening: 1.0,

            work: [state.work, work],
            span,
            tally: (0, 0, 0.0),
            steps: 0,
            sharpened_at: -1.0,
        };
        melting.adjust(bench, 0.0);
        melting
    }

    /// Makes one move. When it is cold, it returns the work that it took.
    pub fn advance(&mut self, bench: &mut Bench, fraction: f64) -> Option<u64> {
        let body = *bench.movable.choose(&mut bench.mover.rng)?;
        let change = bench.attempt(Target::Body(body));
        self.tally = (
            self.tally.0 + 1,
            self.tally.1 + u32::from(change.is_some()),
            self.tally.2 + change.unwrap_or(0.0).powi(2),
        );
        let worked = bench.mover.state.work - self.work[0];
        let phase = (worked as f64 / self.work[1] as f64)
            .max((fraction - self.span[0]) / (self.span[1] - self.span[0]));
        if self.tally.0 < MOVES_PER_STEP
            && phase < self.sharpened_at + SHARPENING_STEP
            && phase < 1.0
        {
            return None;
        }
        let (moves, accepted, squares) = std::mem::take(&mut self.tally);
        bench.acceptance = f64::from(accepted) / f64::from(moves);
        let deviation = (squares / f64::from(moves)).sqrt() * bench.temperature;
        self.cooling.step(phase, Observed { acceptance: bench.acceptance, deviation });
        self.steps += 1;
        bench.learn();
        debug_assert!(self.steps % SWEEPS_PER_CHECK != 2 || bench.mover.state.caches_are_fresh());
        self.adjust(bench, phase.min(1.0));
        (phase >= 1.0).then(|| {
            bench.mover.separate(QUENCH_EVALUATIONS);
            worked
        })
    }

    /// Overlap grows dearer, and parts and routes are looked at more finely, as the round goes on.
    fn adjust(&mut self, bench: &mut Bench, phase: f64) {
        let (state, along) =
            (&mut bench.mover.state, |[first, last]: [f64; 2]| first * (last / first).powf(phase));
        bench.temperature = self.cooling.temperature();
        let radii: f64 =
            bench.movable.iter().map(|&body| state.instance.bodies[body].model.radius).sum();
        let depths: f64 = state.overlap.all_hits().map(|(_, hit)| hit.depth.max(0.0)).sum();
        let depths = depths + state.depth_in_rules();
        let excess =
            (depths / (radii * along(SINKING))).clamp(STIFFENING_STEP[0], STIFFENING_STEP[1]);
        self.stiffening =
            (self.stiffening * excess.powf(STIFFENING_GAIN)).clamp(1.0, MOST_STIFFENING);
        state.draft.strength = bench.scale.balance / (self.stiffening * along(self.firmness));
        if phase >= self.sharpened_at + SHARPENING_STEP || phase >= 1.0 {
            self.sharpened_at = phase;
            let is_fine = state.instance.lacks(Mechanism::Resolution);
            state.draft.resolution = match phase {
                _ if is_fine => FINEST,
                _ if phase < FINER_PARTS_FROM => SAMPLING_RESOLUTION,
                _ => FIRST_RESOLUTION,
            };
            state.draft.detail =
                if is_fine || phase >= PATHS_FROM { Detail::Path } else { Detail::Estimate };
            let radius = radii * state.instance.cell / bench.movable.len() as f64;
            state.draft.lure = Lure {
                funnel: radius * along(FUNNEL),
                stress: BEND_STRESS.powf(1.0 - phase.powi(3)),
            };
            state.refresh();
        }
    }
}
