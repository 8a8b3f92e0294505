//! One anneal of a problem with objectives, on one thread.
//!
//! It melts first: one cost from the start, a temperature in the objectives' own scale, and overlap
//! that is cheap while hot. Then it hardens: the routes become tubes, and the weight of each
//! collision grows until none is left.
//!
//! A round *melts* as the paper does, with one cost from the start. Its temperature falls from 0.3
//! to 0.004 of the mean change in the objectives when a part jumps to a random pose, which is
//! sampled before the search. The price of overlap is set against the objectives' mean pull on a
//! part, and rises as the round cools. Feedback raises it further whenever the parts lie deeper in
//! each other, or farther past their rules, than the phase allows.
//!
//! The round then *hardens*: routes become tubes, and pair weights grow until nothing collides. A
//! round that could not beat the best is dropped before that.
//!
//! While no layout with routes is legal, the first rounds clear their parts before they lay any
//! tube. They give up early, and every third lays the routes between the parts as they were first
//! placed.
//!
//! | recipe | begins | suits |
//! |---|---|---|
//! | soft | hot, with overlap so cheap that parts pass through each other | scenes with room |
//! | firm | hot, with overlap dear throughout | scenes in which every place is taken |
//! | reheat | warm, from the best layout | the end of a run |
//!
//! Of soft and firm, the one that has done better gets 70% of the melts. Hustin's rule here shares
//! out effort, not tries, and while a round melts it counts only what a move changes besides
//! overlap. It has further moves:
//!
//! | move | what it does |
//! |---|---|
//! | mate | sets a part so that a port meets its partner by the cheapest route, or beside a linked part |
//! | cluster | shifts, turns or mates parts that are closely joined, as one rigid piece |
//! | swap | exchanges two parts of one shape without measuring overlap, which cannot change |
//! | jump | puts a part anywhere, unsettled |
//! | choice | adds or removes an optional copy, or switches a variant |

mod harden;
mod melt;
mod parting;
mod scale;

use rand::{RngExt, SeedableRng};

use super::candidate::Candidate;
use super::draft::Detail;
use super::hustin::Hustin;
use super::ids::{BodyId, Target};
use super::instance::Instance;
use super::moves::{self, Move, Mover};
use super::state::State;
use super::tightening::Tightening;
use super::{Rng, snapshot};
use crate::geometry::model::FINEST;
use crate::search::tuning::{FIRST_RESOLUTION, HARDENING_GAIN, LEAST_MOVE_EFFORT, MOVE_WORK};
use crate::search::{Mechanism, Schedule, Snapshot};
use harden::Hardening;
use melt::Melting;
use parting::Parting;
use scale::Scale;

/// How a round begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::search) struct Style {
    /// The first temperature, as a share of what a jump changes the objectives by. With none, the
    /// round only hardens.
    pub heat: f64,
    /// How many times as hard as the objectives pull an overlap pushes back: at first, and at last.
    pub firmness: [f64; 2],
}

/// What a round is told of the search around it.
#[derive(Clone, Copy)]
pub(in crate::search) struct Prospect {
    /// The share of the budget that is used.
    pub fraction: f64,
    /// The score of the best legal layout.
    pub best: Option<f64>,
    /// The least that rounds like it have melted to. One that does better is hardened, whatever the best.
    pub melted: f64,
    /// Whether there is a better way to a legal layout than to persist with this round.
    pub has_fallback: bool,
    /// Whether a clear layout must be handed in at once.
    pub is_last: bool,
}

enum Stage {
    Melting(Melting),
    Parting(Parting),
    Hardening(Hardening),
    Over,
}

/// What the stages work with.
struct Bench<'a> {
    mover: Mover<'a>,
    move_set: Vec<&'static dyn Move>,
    hustin: Hustin,
    /// The bodies that are not fixed.
    movable: Vec<BodyId>,
    scale: Scale,
    /// As a share of what a jump changes the objectives by.
    temperature: f64,
    acceptance: f64,
}

pub(in crate::search) struct Round<'a> {
    bench: Bench<'a>,
    stage: Stage,
    schedule: Schedule,
    style: Style,
    /// The score at which its melting ended; infinite until it has.
    pub melted: f64,
    pub moves: u64,
}

impl Bench<'_> {
    /// The change in cost as a share of the temperature, if the move is made.
    fn attempt(&mut self, target: Target) -> Option<f64> {
        let (mover, is_route) = (&mut self.mover, matches!(target, Target::Route(_)));
        let chosen = self
            .hustin
            .choose(&mut mover.rng, |index| self.move_set[index].is_for_routes() == is_route);
        let (work, temperature) =
            (mover.state.work, self.temperature * self.scale.jump * mover.state.draft.strength);
        // Metropolis: a rise passes with probability exp(-rise / temperature).
        let allowance = -temperature * (1.0 - mover.rng.random::<f64>()).ln();
        let allowance =
            if mover.state.instance.lacks(Mechanism::Temperature) { 0.0 } else { allowance };
        let overlap = mover.state.overlap.total;
        let change = self.move_set[chosen]
            .attempt(mover, target, allowance)
            .map(|change| change / temperature);
        mover.state.work += MOVE_WORK;
        // While it melts, parts that only rattle against each other have explored nothing.
        let is_melting = mover.state.draft.detail != Detail::Tube;
        let rattle =
            if is_melting { (mover.state.overlap.total - overlap) / temperature } else { 0.0 };
        self.hustin.record_effort(
            chosen,
            change.map_or(0.0, |change| change - rattle),
            (mover.state.work - work) as f64,
        );
        change
    }

    fn learn(&mut self) {
        if !self.mover.state.instance.lacks(Mechanism::Hustin) {
            self.hustin.update();
        }
    }
}

impl<'a> Round<'a> {
    /// `start` gives the scale, and `emphasis` multiplies each objective's weight.
    pub fn new(
        instance: &'a Instance<'a>,
        schedule: Schedule,
        seed: u64,
        start: &Candidate,
        emphasis: Option<&[f64]>,
    ) -> Self {
        let mut mover = Mover::new(
            State::empty(instance, instance.limits, FIRST_RESOLUTION),
            Rng::seed_from_u64(seed),
        );
        emphasis.into_iter().for_each(|emphasis| mover.state.draft.emphasis = emphasis.to_vec());
        let movable: Vec<BodyId> = instance
            .body_ids()
            .filter(|&body| !instance.is_fixed(body) && instance.handle(body) == body)
            .collect();
        restore(&mut mover, start);
        let (scale, move_set) =
            (Scale::measure(&mut mover, &movable), moves::all_for(instance.problem));
        let hustin = Hustin::new(move_set.len(), LEAST_MOVE_EFFORT);
        let bench =
            Bench { mover, move_set, hustin, movable, scale, temperature: 0.0, acceptance: 1.0 };
        Self {
            bench,
            stage: Stage::Over,
            schedule,
            style: Style { heat: 0.0, firmness: [1.0; 2] },
            melted: f64::INFINITY,
            moves: 0,
        }
    }

    /// It melts for so much work, or until the share of the budget that is used has passed from the
    /// first of `span` to the second.
    pub fn begin(&mut self, start: &Candidate, style: Style, work: u64, span: [f64; 2]) {
        let bench = &mut self.bench;
        bench.mover.state.draft.weights.clear();
        bench.mover.state.draft.margin = 0.0;
        restore(&mut bench.mover, start);
        bench.mover.state.draft.strength = bench.scale.balance;
        (self.style, self.melted) = (style, f64::INFINITY);
        self.stage = if style.heat > 0.0 && !bench.movable.is_empty() {
            Stage::Melting(Melting::begin(bench, self.schedule, style, work, span))
        } else {
            Stage::Hardening(Hardening::begin(bench, style, style.heat > 0.0, work))
        };
    }

    /// Hardens its result again, with the parts this many cells farther apart.
    pub fn loosen(&mut self, candidate: &Candidate, margin: f64) {
        self.bench.mover.state.draft.margin = margin;
        candidate.restore(&mut self.bench.mover.state, FINEST);
        self.stage = Stage::Hardening(Hardening::begin(&mut self.bench, self.style, false, 0));
    }

    /// Makes one move. When the round ends, it returns its layout if that is worth finishing, and
    /// whether the models found it clear or nearly so.
    pub fn advance(&mut self, prospect: Prospect) -> Option<(Candidate, bool)> {
        self.moves += u64::from(!self.is_over());
        let bench = &mut self.bench;
        match &mut self.stage {
            Stage::Melting(melting) => {
                let work = melting.advance(bench, prospect.fraction)?;
                let state = &bench.mover.state;
                let gain = HARDENING_GAIN * bench.scale.jump * bench.movable.len() as f64
                    / state.instance.objective_scale;
                self.melted = state.draft.score();
                self.stage = match prospect
                    .best
                    .is_some_and(|best| self.melted > prospect.melted.max(best + gain))
                {
                    true => Stage::Over,
                    false if prospect.has_fallback && prospect.best.is_none() => {
                        Stage::Parting(Parting::begin(bench, work))
                    }
                    false => Stage::Hardening(Hardening::begin(bench, self.style, true, work)),
                };
                None
            }
            Stage::Parting(parting) => {
                self.stage = match parting.advance(bench)? {
                    true => {
                        bench.mover.state.draft.weights.clear();
                        Stage::Hardening(Hardening::begin(bench, self.style, true, parting.work))
                    }
                    false => Stage::Over,
                };
                None
            }
            Stage::Hardening(hardening) => {
                hardening.advance(bench, prospect).then(|| self.abandon())?
            }
            Stage::Over => None,
        }
    }

    /// Ends the round now, with the best that it has.
    pub fn abandon(&mut self) -> Option<(Candidate, bool)> {
        match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Hardening(hardening) => Some(hardening.result(&self.bench)),
            Stage::Melting(_) | Stage::Parting(_) | Stage::Over => None,
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.stage, Stage::Over)
    }

    /// Whether it is doing what takes as long as it is given: melting, or improving a clear layout.
    pub fn is_at_leisure(&self) -> bool {
        match &self.stage {
            Stage::Melting(_) => true,
            Stage::Hardening(hardening) => hardening.is_clear(),
            Stage::Parting(_) | Stage::Over => false,
        }
    }

    #[cfg(feature = "internals")]
    pub(super) fn mover(&mut self) -> &mut Mover<'a> {
        &mut self.bench.mover
    }

    pub fn work(&self) -> u64 {
        self.bench.mover.state.work
    }

    /// Its temperature, the share of recent moves that were accepted, and its resolution.
    pub fn readings(&self) -> (f64, f64, usize) {
        (self.bench.temperature, self.bench.acceptance, self.bench.mover.state.draft.resolution)
    }

    pub fn snapshot(&self, shared: Snapshot) -> Snapshot {
        let Bench { mover, move_set, hustin, temperature, acceptance, .. } = &self.bench;
        snapshot::of(
            &mover.state,
            move_set,
            hustin,
            Snapshot { temperature: Some(*temperature), acceptance: Some(*acceptance), ..shared },
        )
    }
}

/// Parts that the start lacks are put in.
fn restore(mover: &mut Mover, start: &Candidate) {
    let instance = mover.state.instance;
    (mover.state.draft.detail, mover.state.draft.strength) = (Detail::Estimate, 1.0);
    mover.state.draft.courses.clone_from(&start.courses);
    mover.state.reset(&start.poses, instance.limits, FIRST_RESOLUTION);
    let mut all = Tightening::new(instance);
    all.keep_missing(&mover.state);
    all.waiting.into_iter().rev().for_each(|body| mover.insert(body, None));
}
