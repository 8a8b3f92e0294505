//! The rules that are limits. A broken one costs what an overlap of the same depth would.
//!
//! Lines, planes, alignments, fixed poses and groups are linear equations on the translations once
//! the rotations are known. After any move, the least shifts that restore them are applied, so they
//! never break. The other rules cost what an overlap of the same depth would, each with its own
//! weight. Zones and access volumes are models like the parts. Before the search, rules along an
//! axis are checked for a contradiction by Bellman and Ford's algorithm. For alternatives, each run
//! has one more rule: to be unlike the layouts before it.
//!
//! A mounted part is seated after every move: its first foot goes to the nearest face that it can
//! be turned square to, and Gauss-Newton steps bring the others down. A jump draws its place from
//! those faces by area, and descents keep only the motions that slide. The models let it sink a
//! little into what it lies flush on, since their error would else read as a collision that no move
//! can end. What they still see between the two is put to the triangles.

use super::cases::Cases;
use super::term::{Term, Trial};
use crate::problem::Problem;
use crate::problem::rules::{Finding, Limit};
use crate::search::anneal::cost::{Fault, root_cost};
use crate::search::anneal::draft::{Change, Draft, padding};
use crate::search::anneal::ids::{BodyId, Party, Target};
use crate::search::tuning::RULE_AREA;

pub(super) struct Rules {
    cases: Cases,
    /// Of each case.
    faults: Vec<Vec<Fault>>,
    found: Vec<Fault>,
}

impl Rules {
    pub fn new(problem: &Problem) -> Self {
        let lists =
            problem.rules.all.iter().map(|rule| rule.limit().map(Limit::cases).unwrap_or_default());
        let cases = Cases::new(problem.copies(), lists);
        Self { faults: vec![Vec::new(); cases.all.len()], cases, found: Vec::new() }
    }

    fn evaluate(&mut self, draft: &Draft, trial: &mut Trial, keeps: bool) {
        self.cases.prepare(trial);
        let (view, cell) = (self.cases.view(draft, trial), draft.instance.cell);
        for &case in &self.cases.selected {
            let [rule, number] = self.cases.all[case];
            let between = [Party::Rule(rule as u32); 2];
            self.found.clear();
            let mut book = |finding: Finding| {
                for (excess, factor) in finding.excesses() {
                    let depth = excess / cell + 0.5 * padding(trial.resolution);
                    if depth > 0.0 {
                        let ((cost, slope), weight) =
                            (root_cost(RULE_AREA * depth * depth), draft.weights.get(between));
                        let movers = finding.bodies.map(|body| {
                            body.filter(|body| *body < view.poses.len())
                                .map(BodyId::new)
                                .map(Target::Body)
                        });
                        self.found.push(Fault { between, cost, depth: excess / cell, movers });
                        trial.cost += weight * cost;
                        if let Some(gradient) = &mut trial.gradient {
                            let factor = weight * slope * 2.0 * RULE_AREA * depth * factor / cell;
                            gradient.add_slopes(finding.slopes, factor, cell);
                        }
                    }
                }
            };
            view.problem.rules.all[rule]
                .limit()
                .and_then(|limit| limit.measure(number, &view, &mut book));
            if keeps {
                self.faults[case].clone_from(&self.found);
            } else if trial.is_past_limit() {
                return;
            }
        }
    }
}

impl Term for Rules {
    fn cached(&mut self, draft: &Draft, touched: Option<&Change>) -> f64 {
        self.cases.select(touched);
        draft.weights.cost_of(self.cases.selected.iter().flat_map(|&case| &self.faults[case]))
    }

    fn measure(&mut self, draft: &Draft, trial: &mut Trial) {
        self.evaluate(draft, trial, false);
    }

    fn update(&mut self, draft: &Draft, trial: &mut Trial) {
        self.evaluate(draft, trial, true);
    }

    fn faults(&self, found: &mut Vec<Fault>) {
        found.extend(self.faults.iter().flatten());
    }
}
