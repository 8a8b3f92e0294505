//! Finds what a part overlaps: walls, neighbours, barriers, zones and volumes kept for access.

mod broad_phase;
mod collider;
mod hits;
mod measure;
mod resolutions;
mod surroundings;

#[cfg(test)]
pub(super) use broad_phase::BroadPhase;
pub(super) use collider::Collider;
pub(super) use hits::{Hit, Sink};
pub(super) use measure::OverlapMeasure;
pub(super) use resolutions::PairResolutions;
pub(super) use surroundings::Surroundings;
