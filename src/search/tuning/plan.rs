//! The phases of a run, and those that come before the annealer.

use crate::search::anneal::lattice::Pressing;

// The plan: shares of the budget that is left.

pub(in crate::search) const CONSTRUCT: f64 = 1.0 / 3.0;
pub(in crate::search) const SEPARATE: f64 = 0.5;
pub(in crate::search) const FINISH: f64 = 0.04;

// Finding out why nothing is legal.
/// The search gives up for it at this share of a time budget. It gets this share of the time that
/// is then left, or of the moves again.
pub(in crate::search) const GIVE_UP_AT: f64 = 0.8;
pub(in crate::search) const BLAME_TIME: f64 = 0.85;
pub(in crate::search) const BLAME_MOVES: f64 = 0.25;
/// So many changes are tried one by one, in this share of its budget, until so many have helped.
pub(in crate::search) const SINGLE_TRIALS: usize = 6;
pub(in crate::search) const SINGLES_SHARE: f64 = 0.6;
pub(in crate::search) const MOST_REMEDIES: usize = 3;
/// The halvings that find how far a size or a clearance must give way.
pub(in crate::search) const BISECTIONS: usize = 5;

// Lattices.

/// They are tried for this many copies of one part or more, in this share of the budget.
pub(in crate::search) const LEAST_FOR_LATTICE: usize = 12;
pub(in crate::search) const LATTICE_SHARE: f64 = 0.15;
pub(in crate::search) const MOST_IN_CELL: usize = 4;
/// The least and the greatest step of a random cell, in sizes of its part, and its greatest density.
pub(in crate::search) const CELL_STEPS: [f64; 2] = [0.5, 2.2];
pub(in crate::search) const CELL_DENSITY: f64 = 0.65;
/// The chance that a row has as many copies as its boxes allow.
pub(in crate::search) const TOUCHING_ROWS: f64 = 0.3;
pub(in crate::search) const CELL_PRESSINGS: [Pressing; 3] = [
    Pressing { force: 1500.0, resolution: 1, evaluations: 30 },
    Pressing { force: 150.0, resolution: 2, evaluations: 30 },
    Pressing { force: 10.0, resolution: 3, evaluations: 40 },
];
/// A cell that is left with a deeper overlap does not fit.
pub(in crate::search) const DEEPEST_IN_CELL: f64 = 0.35;
pub(in crate::search) const CELLS_KEPT: usize = 4;
pub(in crate::search) const MOST_CELLS_TRIED: u64 = 20_000;
/// What trying one counts as, where moves are the budget.
pub(in crate::search) const MOVES_PER_CELL: u64 = 10;

// Compartments.

/// So many parts or more may be divided among them, and each gets at least so many.
pub(in crate::search) const LEAST_TO_DIVIDE: usize = 200;
pub(in crate::search) const LEAST_IN_COMPARTMENT: usize = 16;
/// Two opposite walls lose this share of a part's size.
pub(in crate::search) const WALL_LOSS: f64 = 0.15;
/// With a second for each part, a layout is this share higher than it could be; with less, by this power of that.
pub(in crate::search) const HASTE_LOSS: [f64; 2] = [0.08, -0.6];
/// And it is this share higher each time that there are e times as many parts.
pub(in crate::search) const CROWD_LOSS: f64 = 0.03;
/// The highest of many compartments is this share above their mean.
pub(in crate::search) const UNEVENNESS: f64 = 0.06;
/// The share of their time for a first look, which tells how long the whole verdict will take; and what
/// is kept back, in times of that.
pub(in crate::search) const FIRST_LOOK: f64 = 0.03;
pub(in crate::search) const VERDICT_RESERVE: f64 = 1.5;
