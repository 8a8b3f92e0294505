//! The two adaptive annealing schedules, fitted to a budget.
//!
//! A phase runs from 0 to 1 over the budget. Each schedule sets the temperature from what the
//! search has just seen, within a corridor around the geometric path from hot to cold, so that
//! the run is cold when the budget ends.

use crate::search::Schedule;

/// Lam and Delosme's most efficient acceptance rate.
const BEST_ACCEPTANCE: f64 = 0.44;
/// Swartz and Sechen hold that rate between these phases.
const PLATEAU: (f64, f64) = (0.15, 0.65);
/// The logarithm of the temperature changes by this times the error in the acceptance rate.
const FEEDBACK: f64 = 0.5;
/// Huang and others never more than halve the temperature in one step.
const LEAST_RATIO: f64 = 0.5;

/// What the search saw since the last step.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Observed {
    pub acceptance: f64,
    /// The standard deviation of the cost, in the temperature's unit.
    pub deviation: f64,
}

#[derive(Clone)]
pub(in crate::search) struct Cooling {
    schedule: Schedule,
    hot: f64,
    cold: f64,
    /// The factor by which the temperature may leave the geometric path.
    corridor: f64,
    temperature: f64,
    phase: f64,
    /// The mean of temperature over deviation so far, and of how many steps.
    mean_ratio: (f64, f64),
}

impl Cooling {
    pub fn new(schedule: Schedule, hot: f64, cold: f64, corridor: f64) -> Self {
        Self { schedule, hot, cold, corridor, temperature: hot, phase: 0.0, mean_ratio: (0.0, 0.0) }
    }

    pub fn temperature(&self) -> f64 {
        self.temperature
    }

    /// 0 when hot and 1 when cold, on a logarithmic scale.
    pub fn coldness(&self) -> f64 {
        ((self.temperature / self.hot).ln() / (self.cold / self.hot).ln()).clamp(0.0, 1.0)
    }

    pub fn reheat(&mut self) {
        *self = Self::new(self.schedule, self.hot, self.cold, self.corridor);
    }

    pub fn step(&mut self, phase: f64, observed: Observed) {
        let phase = phase.clamp(self.phase, 1.0);
        self.temperature *= match self.schedule {
            Schedule::Lam => (FEEDBACK * (target_acceptance(phase) - observed.acceptance)).exp(),
            Schedule::Huang => self.huang_ratio(phase, observed.deviation),
        };
        self.phase = phase;
        // The corridor closes at both ends of the run.
        let width = self.corridor.powf(4.0 * phase * (1.0 - phase));
        let path = self.hot * (self.cold / self.hot).powf(phase);
        self.temperature = self.temperature.clamp(path / width, path * width);
    }

    /// `exp(-λ T / σ)`, with the λ that would reach the cold end in the steps that are left if
    /// `T / σ` kept its mean so far.
    fn huang_ratio(&mut self, phase: f64, deviation: f64) -> f64 {
        if phase <= self.phase || deviation <= 0.0 {
            return 1.0;
        }
        let ratio = self.temperature / deviation;
        let (mean, steps) = &mut self.mean_ratio;
        *steps += 1.0;
        *mean += (ratio - *mean) / *steps;
        let steps_left = (1.0 - self.phase) / (phase - self.phase);
        let lambda = (self.temperature / self.cold).ln().max(0.0) / (steps_left * *mean);
        (-lambda * ratio).exp().max(LEAST_RATIO)
    }
}

/// From 1 down to 0.44, level there, then down to 0.001.
fn target_acceptance(phase: f64) -> f64 {
    let (start, end) = PLATEAU;
    if phase < start {
        BEST_ACCEPTANCE + (1.0 - BEST_ACCEPTANCE) * 560f64.powf(-phase / start)
    } else {
        BEST_ACCEPTANCE * 440f64.powf(-(phase - end).max(0.0) / (1.0 - end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-5, "{found} is not {expected}");
    }

    fn seen(acceptance: f64, deviation: f64) -> Observed {
        Observed { acceptance, deviation }
    }

    #[test]
    fn lams_target_has_three_stretches() {
        // 0.44 + 0.56 / sqrt(560), and 0.44 / sqrt(440).
        for (phase, rate) in [
            (0.0, 1.0),
            (0.075, 0.463_664),
            (0.15, 0.44),
            (0.65, 0.44),
            (0.825, 0.020_976_2),
            (1.0, 0.001),
        ] {
            assert_close(target_acceptance(phase), rate);
        }
    }

    #[test]
    fn lam_cools_when_too_much_is_accepted_and_warms_when_too_little() {
        let mut cooling = Cooling::new(Schedule::Lam, 1.0, 0.01, 1e9);
        cooling.step(0.3, seen(0.84, 1.0));
        assert_close(cooling.temperature(), 0.818_731); // e^-0.2
        cooling.step(0.4, seen(0.24, 1.0));
        assert_close(cooling.temperature(), 0.904_837); // e^-0.1
    }

    #[test]
    fn huang_cools_slowly_where_the_cost_varies_most() {
        let mut cooling = Cooling::new(Schedule::Huang, 1.0, 0.01, 1e9);
        // Ten steps are left, so the first takes a tenth of the way: 100^-0.1.
        cooling.step(0.1, seen(0.5, 2.0));
        assert_close(cooling.temperature(), 0.630_957);
        // T/σ falls from 0.5 to 0.1, a third of their mean, so this step is a third as long.
        cooling.step(0.2, seen(0.5, 6.309_573));
        assert_close(cooling.temperature(), 0.541_170);
        // A frozen cost would ask for more than a halving.
        cooling.step(0.3, seen(0.5, 1e-6));
        assert_close(cooling.temperature(), 0.270_585);
    }

    #[test]
    fn both_end_cold_whatever_they_see() {
        for (schedule, acceptance) in
            [(Schedule::Lam, 0.0), (Schedule::Lam, 1.0), (Schedule::Huang, 0.5)]
        {
            let mut cooling = Cooling::new(schedule, 1.0, 0.01, 2.0);
            for step in 1..=50 {
                cooling.step(f64::from(step) / 50.0, seen(acceptance, f64::from(step % 7)));
                assert!(step != 25 || (0.049..0.201).contains(&cooling.temperature()));
            }
            assert_close(cooling.temperature(), 0.01);
        }
    }
}
