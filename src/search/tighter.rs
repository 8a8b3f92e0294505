//! The room to try next, for searches that fill a room and do not squeeze one.

use rand::RngExt;

use super::Rng;
use super::tuning::{LEAST_GAIN, RANDOM_STRETCH};
use crate::geometry::Vec3;
use crate::problem::Problem;

/// The size of a room in which any layout beats one of this size. Both reach from the enclosure's low corner.
pub(super) fn room(problem: &Problem, best: Vec3, rng: &mut Rng) -> Vec3 {
    let (dimensions, most) = (problem.dimensions(), problem.limits().size());
    if !problem.purpose().reshapes() {
        let mut size = most;
        size[dimensions.up()] = best[dimensions.up()] * (1.0 - LEAST_GAIN);
        return size;
    }
    let (wanted, daring) = (
        dimensions.content(best) * (1.0 - 10.0 * LEAST_GAIN),
        2.0 * RANDOM_STRETCH * rng.random::<f64>().powi(2),
    );
    let stretched = best.map(|side| side * (daring * rng.random_range(-1.0..1.0)).exp());
    // What the enclosure takes off one side goes to the others.
    (0..3).fold(stretched, |size, _| {
        (size * dimensions.root(wanted / dimensions.content(size))).inf(&most)
    })
}
