//! Anneals a code of any kind, on one thread.

use rand::{RngExt, SeedableRng};

use super::blocks::Spot;
use crate::search::anneal::{Cooling, Hustin, Observed};
use crate::search::tuning::{CORRIDOR, LEAST_CODE_MOVE_PROBABILITY, MOVES_PER_STEP};
use crate::search::{Rng, Schedule};

/// A kind of code, with the room that decoding needs.
pub(super) trait Scheme: Clone + Send {
    type Code: Clone + Send;
    const MOVES: &'static [&'static str];

    /// The first and the last temperature, in the unit of the cost.
    fn heat(&self) -> [f64; 2];
    /// The moves that one anneal is worth. A longer budget goes to further ones.
    fn patience(&self) -> f64;
    /// For the anneal of this number.
    fn first(&mut self, round: usize, rng: &mut Rng) -> Self::Code;
    fn vary(&self, code: &mut Self::Code, chosen: usize, rng: &mut Rng);
    /// The cost and, if the code is feasible, the goal's measure. Lower is better for both.
    fn decode(&mut self, code: &Self::Code) -> (f64, Option<f64>);
    /// Of the code last decoded.
    fn spots(&self) -> &[Spot];
    fn spell(&self, code: &Self::Code) -> Option<String>;
    /// Hears of a new best measure. Costs may change with it.
    fn hear_best(&mut self, _best: f64) {}
}

/// A feasible packing.
#[derive(Clone)]
pub(super) struct Packing {
    pub measure: f64,
    pub spots: Vec<Spot>,
    pub code: Option<String>,
}

pub(super) struct Chain<S: Scheme> {
    pub scheme: S,
    pub code: S::Code,
    trial: S::Code,
    pub cost: f64,
    rng: Rng,
    pub hustin: Hustin,
    pub cooling: Cooling,
    /// The measure to beat, and the code that did since it was last taken.
    record: f64,
    better: Option<(S::Code, Vec<Spot>)>,
    pub moves: u64,
    pub acceptance: f64,
    /// Since the last step of the schedule: the moves accepted, and the squares of their changes.
    tally: (u32, f64),
    /// The number of this anneal, its first move, and the share of the budget at which it began.
    round: (usize, u64, f64),
}

impl<S: Scheme> Chain<S> {
    pub fn new(mut scheme: S, schedule: Schedule, seed: u64, fraction: f64) -> Self {
        let (mut rng, [hot, cold]) = (Rng::seed_from_u64(seed), scheme.heat());
        let code = scheme.first(0, &mut rng);
        Self {
            scheme,
            trial: code.clone(),
            code,
            cost: f64::INFINITY,
            rng,
            hustin: Hustin::new(S::MOVES.len(), LEAST_CODE_MOVE_PROBABILITY),
            cooling: Cooling::new(schedule, hot, cold, CORRIDOR),
            record: f64::INFINITY,
            better: None,
            moves: 0,
            acceptance: 1.0,
            tally: (0, 0.0),
            round: (0, 0, fraction.min(0.99)),
        }
    }

    pub fn hear(&mut self, best: f64) {
        if best < self.record {
            (self.record, self.cost) = (best, f64::INFINITY);
            self.scheme.hear_best(best);
        }
    }

    pub fn take_better(&mut self) -> Option<Packing> {
        let (code, spots) = self.better.take()?;
        Some(Packing { measure: self.record, spots, code: self.scheme.spell(&code) })
    }

    /// Decodes one code: a variation, or the present one if its cost is not known.
    pub fn advance(&mut self, fraction: f64) {
        self.moves += 1;
        self.trial.clone_from(&self.code);
        let chosen = self.cost.is_finite().then(|| self.hustin.choose(&mut self.rng, |_| true));
        chosen
            .into_iter()
            .for_each(|chosen| self.scheme.vary(&mut self.trial, chosen, &mut self.rng));
        let (cost, measure) = self.scheme.decode(&self.trial);
        let better = measure.filter(|measure| *measure < self.record - 1e-12 * measure.abs());
        if better.is_some() {
            self.better = Some((self.trial.clone(), self.scheme.spots().to_vec()));
        }
        let change = if chosen.is_some() { cost - self.cost } else { 0.0 };
        let is_accepted =
            change <= 0.0 || change < -self.cooling.temperature() * self.rng.random::<f64>().ln();
        chosen
            .into_iter()
            .for_each(|chosen| self.hustin.record(chosen, if is_accepted { change } else { 0.0 }));
        if is_accepted {
            std::mem::swap(&mut self.code, &mut self.trial);
            (self.cost, self.tally) = (cost, (self.tally.0 + 1, self.tally.1 + change * change));
        }
        better.into_iter().for_each(|measure| self.hear(measure));
        if self.moves.is_multiple_of(MOVES_PER_STEP.into()) {
            self.cool(fraction);
        }
    }

    fn cool(&mut self, fraction: f64) {
        let ((accepted, squares), (number, first_move, began)) =
            (std::mem::take(&mut self.tally), self.round);
        self.acceptance = f64::from(accepted) / f64::from(MOVES_PER_STEP);
        self.hustin.update();
        let phase = ((self.moves - first_move) as f64 / self.scheme.patience())
            .max((fraction - began) / (1.0 - began));
        self.cooling.step(
            phase,
            Observed {
                acceptance: self.acceptance,
                deviation: (squares / f64::from(MOVES_PER_STEP)).sqrt(),
            },
        );
        if phase >= 1.0 {
            self.cooling.reheat();
            self.round = (number + 1, self.moves, fraction.min(0.99));
            (self.code, self.cost) = (self.scheme.first(number + 1, &mut self.rng), f64::INFINITY);
        }
    }
}
