//! Freight: blocks of like cartons go into the maximal empty spaces, chosen by a beam search, after
//! Araya and Riff (2014). Each choice is judged by filling the rest of the hold greedily.

mod choice;
mod footing;
mod hold;

use rand::RngExt;
use rayon::prelude::*;

use super::blocks::extent;
use super::chain::Packing;
use super::session::Session;
use crate::geometry::Vec3;
use crate::problem::Problem;
use crate::search::budget::Clock;
use crate::search::tighter;
use crate::search::tuning::{
    BEAM_GROWTH, CONTACT_POWER, COUNT_POWER, POWER_SPREAD, USABLE_POWER, WHOLE_BEAMS, WIDEST_BEAM,
};
use choice::{Taste, best_blocks};
use hold::{Block, Cargo, Hold};

/// The holds that are filled between two looks at the budget.
const BATCH: usize = 64;

/// Whether it asks for more than putting boxes in one by one can honour, or does well.
pub(super) fn is_needed(problem: &Problem) -> bool {
    let has_terms = problem.payload().is_finite()
        || problem.has_worths()
        || problem.parts.iter().any(|part| part.required > 0);
    problem.asks_rest()
        || !problem.demands.is_empty()
        || (problem.purpose().picks_parts() && (has_terms || !problem.dimensions().is_flat()))
}

pub(super) fn search(session: &mut Session) {
    let (blocks, cargo) = (session.blocks, &Cargo::of(session.blocks));
    let (problem, mut room, mut width, mut whole_beams) =
        (blocks.problem, Vec3::from(blocks.room), 1.0f64, 0);
    let mut taste =
        Taste { contact: CONTACT_POWER, usable: USABLE_POWER, count: COUNT_POWER, gain: 1.0 };
    loop {
        let record = session.record();
        let is_whole = Beam { session, cargo, taste, fullest: 0.0 }
            .run(Hold::empty(cargo, room), width as usize);
        let has_gained = session.record() < record;
        whole_beams = if has_gained || problem.purpose().reshapes() {
            0
        } else {
            whole_beams + usize::from(is_whole)
        };
        if session.is_over() || whole_beams >= WHOLE_BEAMS {
            return;
        }
        if let Some(best) = session.best.as_ref().filter(|_| problem.purpose().squeezes()) {
            let used = Vec3::from(extent(&best.spots)).add_scalar(-problem.clearance);
            let size = tighter::room(problem, used, &mut session.rng).add_scalar(problem.clearance);
            room.rows_mut(0, cargo.axes).copy_from(&size.rows(0, cargo.axes));
        }
        if !(has_gained && problem.purpose().squeezes()) {
            // Most shapes of room are hopeless, and not worth a wide beam.
            let growth =
                if problem.purpose().reshapes() { 1.0 + 0.02 / width } else { BEAM_GROWTH };
            width = (width * growth).min(WIDEST_BEAM);
        }
        let mut near =
            |power: f64| power * (1.0 + POWER_SPREAD * session.rng.random_range(-1.0..1.0));
        taste = Taste {
            contact: near(CONTACT_POWER),
            usable: near(USABLE_POWER),
            count: near(COUNT_POWER),
            gain: near(1.5).powi(3),
        };
    }
}

struct Beam<'s, 'a> {
    session: &'s mut Session<'a>,
    cargo: &'s Cargo,
    taste: Taste,
    /// The most worth of any hold so far.
    fullest: f64,
}

impl Beam<'_, '_> {
    /// Returns whether no choice was left out.
    fn run(mut self, empty: Hold, width: usize) -> bool {
        let (cargo, taste, task, record) =
            (self.cargo, self.taste, self.session.task, self.session.record());
        self.take(vec![filled(empty.clone(), cargo, &taste, task.clock)]);
        let (mut beam, mut is_whole) = (vec![empty], true);
        // Under a squeeze, the room is out of date once all are in.
        let is_met =
            |session: &Session| task.problem.purpose().squeezes() && session.record() < record;
        while !beam.is_empty() {
            let wanted = if beam[0].blocks.is_empty() { width * width } else { width };
            let choices: Vec<Vec<Block>> = task.pool.install(|| {
                beam.par_iter_mut().map(|hold| best_blocks(hold, cargo, &taste, wanted)).collect()
            });
            is_whole &= choices.iter().all(|blocks| blocks.len() < wanted);
            let choices = Vec::from_iter(
                beam.iter()
                    .zip(&choices)
                    .flat_map(|(hold, blocks)| blocks.iter().map(move |block| (hold, *block))),
            );
            let after = |&(hold, block): &(&Hold, Block)| {
                let mut next = hold.clone();
                next.add(cargo, block);
                next
            };
            let mut promises = Vec::new();
            for batch in choices.chunks(BATCH) {
                if is_met(self.session) || !self.session.goes_on_until(1.0) {
                    return false;
                }
                let full: Vec<Hold> = task.pool.install(|| {
                    batch
                        .par_iter()
                        .map(|choice| filled(after(choice), cargo, &taste, task.clock))
                        .collect()
                });
                promises.extend(full.iter().map(|hold| hold.worth).zip(batch));
                self.take(full);
            }
            // Choices that end in the same load are much the same.
            promises.sort_by(|a, b| b.0.total_cmp(&a.0));
            promises.dedup_by(|a, b| (a.0 - b.0).abs() <= 1e-12 * b.0);
            is_whole &= promises.len() <= width && choices.len() <= width * width;
            beam = promises.iter().take(width).map(|(_, choice)| after(choice)).collect();
        }
        is_whole
    }

    fn take(&mut self, holds: Vec<Hold>) {
        let (blocks, cargo) = (self.session.blocks, self.cargo);
        self.session.moves += holds.len() as u64;
        for hold in holds {
            let is_enough = (0..hold.left.len()).all(|carton| hold.owed(cargo, carton) == 0)
                && !hold.blocks.is_empty();
            let is_choice = blocks.problem.purpose().picks_parts();
            if hold.worth <= self.fullest && (is_choice || !is_enough) {
                continue;
            }
            let spots = hold.spots(cargo, blocks);
            let measure = if is_choice {
                Some(-spots.iter().map(|spot| blocks.worth(spot.body)).sum::<f64>())
            } else {
                blocks.measure(&extent(&spots))
            };
            self.fullest = self.fullest.max(hold.worth);
            match measure.filter(|_| is_enough) {
                Some(measure) => self.session.offer(Packing { measure, spots, code: None }),
                None => self.session.offer_attempt(spots),
            }
        }
    }
}

fn filled(mut hold: Hold, cargo: &Cargo, taste: &Taste, clock: &Clock) -> Hold {
    while let Some(block) = best_blocks(&mut hold, cargo, taste, 1).pop().filter(|_| {
        !hold.blocks.len().is_multiple_of(64) || hold.blocks.is_empty() || !clock.is_overdue()
    }) {
        hold.add(cargo, block);
    }
    hold
}
