//! Finds the cases of rules, or the summands of objectives, that a change touches.

use super::term::Trial;
use crate::problem::{Reads, View};
use crate::search::anneal::draft::{Change, Draft};

/// The work of measuring one, in packets of the kernel.
pub(super) const CASE_WORK: u64 = 4;

pub(super) struct Cases {
    /// The rule or objective that each is of, and its number there.
    pub all: Vec<[usize; 2]>,
    of_body: Vec<Vec<usize>>,
    /// Those that read every body.
    of_any: Vec<usize>,
    /// What was last selected.
    pub selected: Vec<usize>,
    wanted: Vec<usize>,
}

impl Cases {
    /// From the list of each rule or objective.
    pub fn new(bodies: usize, lists: impl Iterator<Item = Vec<Reads>>) -> Self {
        let (mut all, mut of_body, mut of_any) = (Vec::new(), vec![Vec::new(); bodies], Vec::new());
        for (owner, list) in lists.enumerate() {
            for (number, reads) in list.into_iter().enumerate() {
                match reads {
                    Reads::Bodies(read) if read.is_empty() => continue,
                    Reads::Bodies(read) => {
                        // Obstacles never move.
                        read.into_iter()
                            .filter(|body| *body < bodies)
                            .for_each(|body| of_body[body].push(all.len()))
                    }
                    Reads::All => of_any.push(all.len()),
                }
                all.push([owner, number]);
            }
        }
        of_body.iter_mut().for_each(Vec::dedup);
        Self { all, of_body, of_any, selected: Vec::new(), wanted: Vec::new() }
    }

    /// With no change, all.
    pub fn select(&mut self, touched: Option<&Change>) {
        self.selected.clear();
        let Some(Change { bodies, .. }) = touched else {
            return self.selected.extend(0..self.all.len());
        };
        bodies.iter().for_each(|&body| self.selected.extend(&self.of_body[body]));
        if bodies.len() > 1 {
            self.selected.sort_unstable();
            self.selected.dedup();
        }
        self.selected.extend(self.of_any.iter().filter(|_| !bodies.is_empty()));
    }

    /// Selects what a trial touches.
    pub fn prepare(&mut self, trial: &mut Trial) {
        self.select(trial.scope());
        self.wanted.clear();
        self.wanted.extend(
            trial
                .touched
                .bodies
                .iter()
                .filter(|_| trial.gradient.is_some())
                .map(|body| body.index()),
        );
        trial.work += CASE_WORK * self.selected.len() as u64;
    }

    /// The view that asks for the slopes that a prepared trial wants.
    pub fn view<'v>(&'v self, draft: &'v Draft, trial: &Trial) -> View<'v> {
        View {
            wanted: (!trial.is_whole || trial.gradient.is_none()).then_some(&self.wanted),
            ..draft.view()
        }
    }
}
