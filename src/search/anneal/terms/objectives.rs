//! The objectives, but for the routes' price.

use super::cases::Cases;
use super::term::{Term, Trial};
use crate::problem::{Problem, Slope};
use crate::search::anneal::draft::{Change, Draft};

pub(super) struct Objectives {
    summands: Cases,
    /// Of each summand, in its objective's own units.
    values: Vec<f64>,
    slopes: Vec<Slope>,
}

impl Objectives {
    pub fn new(problem: &Problem) -> Self {
        let lists = problem.objectives.iter().map(|objective| objective.measure.summands(problem));
        let summands = Cases::new(problem.copies(), lists);
        Self { values: vec![0.0; summands.all.len()], summands, slopes: Vec::new() }
    }

    fn evaluate(&mut self, draft: &Draft, trial: &mut Trial, keeps: bool) {
        self.summands.prepare(trial);
        let view = self.summands.view(draft, trial);
        for &summand in &self.summands.selected {
            let [objective, number] = self.summands.all[summand];
            self.slopes.clear();
            let value =
                view.problem.objectives[objective].measure.measure(number, &view, &mut self.slopes);
            trial.cost += draft.factor(objective) * value;
            if let Some(gradient) = &mut trial.gradient {
                gradient.add_slopes(&self.slopes, draft.factor(objective), view.unit);
            }
            if keeps {
                self.values[summand] = value;
            }
        }
    }
}

impl Term for Objectives {
    fn cached(&mut self, draft: &Draft, touched: Option<&Change>) -> f64 {
        self.summands.select(touched);
        let cost =
            |&summand: &usize| draft.factor(self.summands.all[summand][0]) * self.values[summand];
        self.summands.selected.iter().map(cost).sum()
    }

    fn measure(&mut self, draft: &Draft, trial: &mut Trial) {
        self.evaluate(draft, trial, false);
    }

    fn update(&mut self, draft: &Draft, trial: &mut Trial) {
        self.evaluate(draft, trial, true);
    }
}
