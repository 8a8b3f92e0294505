//! Simulated annealing over the parts' poses, after Cagan, Degentesh and Yin (1998).
//!
//! Parts may overlap while they move. The cost is a sum of terms: overlap, broken rules, objectives
//! and routes. A layout with no overlap left is offered to the exact finish.
//!
//! All lengths here are in finest octree cells.

// Each module uses only those above it.
mod ids;

mod cost;

mod tables;

pub(super) mod models;

mod joints;

mod instance;

mod weights;

mod collisions;

mod change;
mod draft;

mod terms;

mod state;

mod descent;

mod sampling;

mod vacancies;

mod phantoms;

mod hooks;
mod planner;

mod moves;

mod candidate;

mod room;

mod filling;

mod staging;

mod stall;

mod tightening;

mod hustin;

mod schedule;

mod snapshot;

mod chain;

mod round;

mod separator;

pub(super) mod lattice;

#[cfg(feature = "internals")]
mod timing;

pub(super) use candidate::Candidate;
pub(super) use chain::Chain;
pub(super) use hustin::Hustin;
pub(super) use instance::Instance;
pub(super) use models::Models;
pub(super) use round::{Prospect, Round, Style};
pub(super) use schedule::{Cooling, Observed};
pub(super) use separator::Separator;
#[cfg(feature = "internals")]
pub use timing::{MoveTimes, time_moves};

use super::Rng;

#[cfg(test)]
mod tests;
