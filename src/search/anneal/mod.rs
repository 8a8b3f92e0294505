//! Simulated annealing over the parts' poses, after Cagan, Degentesh and Yin (1998).
//!
//! Parts may overlap while they move. The cost is the weighted overlap, and a layout whose cost
//! is gone is offered to the exact finish. All lengths here are in finest octree cells.

mod aim;
mod broad_phase;
mod chain;
mod descent;
mod filling;
mod hustin;
mod moves;
mod room;
mod sampling;
mod schedule;
mod state;
mod weights;
pub(super) mod world;

pub(super) use aim::Record;
pub(super) use chain::Chain;
pub(super) use world::World;

type Rng = rand::rngs::Xoshiro256PlusPlus;

#[cfg(test)]
mod tests;
