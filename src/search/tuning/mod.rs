//! The values that steer the search. None has a unit: lengths are in finest cells or probe
//! pitches, and temperatures are shares of the mean cost of a part.

mod annealing;
mod loads;
mod methods;
mod plan;
mod rounds;

pub(super) use annealing::*;
pub(super) use loads::*;
pub(super) use methods::*;
pub(super) use plan::*;
pub(super) use rounds::*;
