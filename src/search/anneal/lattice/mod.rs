//! Packs many copies of one part as a lattice. Annealing them one by one ends in a glass, which is
//! looser than the crystal, and no small move leads from one to the other.
//!
//! Random cells are pressed down between the room's own walls, so the one that wins suits the room.
//!
//! Twelve or more copies of one part first try a **lattice**, unless the goal is `volume` or a
//! method is named. A cell has one to four copies, each repeated along the box's axes. Random
//! cells, and variations of the best, are pressed down between the box's own walls: poses, steps
//! and top together. The best one is tiled and finished, and the annealer goes on from there.

mod cell;
mod press;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::instance::{Body, Instance};
use crate::problem::Arrangement;
use crate::search::Rng;
use crate::search::budget::Clock;
use crate::search::tuning::{
    CELL_PRESSINGS, CELLS_KEPT, DEEPEST_IN_CELL, LEAST_FOR_LATTICE, MOST_CELLS_TRIED,
    MOVES_PER_CELL,
};
use cell::Cell;
pub(in crate::search) use press::Pressing;

/// The cells that are tried side by side.
const BATCH: u64 = 16;

/// Whether all bodies are alike, are enough, and have nothing but a box and each other to fit into.
pub(in crate::search) fn suits(instance: &Instance) -> bool {
    let first = &instance.bodies[0];
    let is_alike = |body: &Body| {
        Arc::ptr_eq(&body.model, &first.model)
            && body.turns.favoured == first.turns.favoured
            && body.turns.spin == first.turns.spin
    };
    instance.problem.is_bare()
        && instance.bodies.len() >= LEAST_FOR_LATTICE
        && instance.bodies.iter().all(is_alike)
}

/// The best lattices that were found, the best first, in the problem's units; and the moves that the
/// search counts as.
pub(in crate::search) fn search(
    instance: &Instance,
    clock: &Clock,
    seed: u64,
) -> (Vec<Arrangement>, u64) {
    let (mut kept, mut tried) = (Vec::<Pressed>::new(), 0);
    let is_enough =
        |best: &Pressed| best.held == instance.bodies.len() && !instance.goal.squeezes();
    let has_time = |tried: u64| {
        !clock.is_cancelled() && clock.fraction(tried * MOVES_PER_CELL, Duration::ZERO) < 1.0
    };
    while tried < MOST_CELLS_TRIED && has_time(tried) && !kept.first().is_some_and(is_enough) {
        let attempt = |number: u64| {
            attempt(instance, &kept, &mut Rng::seed_from_u64(seed.wrapping_add(number)))
        };
        let found: Vec<_> = (tried..tried + BATCH)
            .into_par_iter()
            .filter(|_| !clock.is_up())
            .filter_map(attempt)
            .collect();
        kept.extend(found);
        kept.sort_by(|a, b| b.held.cmp(&a.held).then(a.top.total_cmp(&b.top)));
        // Variations of one cell must not crowd the others out.
        let mut seen = FxHashSet::default();
        kept.retain(|own| {
            seen.insert(BTreeSet::from_iter(own.cell.members.iter().map(|member| member.counts)))
        });
        kept.truncate(CELLS_KEPT);
        tried += BATCH;
    }
    kept.retain(|own| own.held == instance.bodies.len() || instance.goal.picks_parts());
    (
        kept.iter().map(|own| instance.in_problem_units(&own.cell.tiled(instance))).collect(),
        tried * MOVES_PER_CELL,
    )
}

/// A cell that fits between the walls.
struct Pressed {
    cell: Cell,
    /// The copies that the room holds.
    held: usize,
    /// About how high the top must be for no overlap to be left.
    top: f64,
}

/// Presses a new cell, or a variation of a good one, ever more gently.
fn attempt(instance: &Instance, kept: &[Pressed], rng: &mut Rng) -> Option<Pressed> {
    let (all, mut kernel, mut depth) = (instance.bodies.len(), instance.kernel(), 0.0);
    let copies = match kept.first().map(|best| best.held) {
        _ if !instance.goal.picks_parts() => all,
        Some(held) => rng.random_range(held + 1..=held + held / 3 + 1).min(all),
        None => ((rng.random::<f64>() * instance.usable_volume / instance.bodies[0].volume)
            as usize)
            .clamp(1, all),
    };
    let mut cell = match kept.get(rng.random_range(0..3 * CELLS_KEPT)) {
        Some(good) => good.cell.varied(instance, copies, rng),
        None => Cell::random(instance, copies, rng),
    }?;
    let to_beat = kept
        .get(CELLS_KEPT - 1)
        .filter(|last| last.held == all)
        .map_or(f64::INFINITY, |last| last.top);
    for pressing in CELL_PRESSINGS {
        (cell, depth) = press::press(instance, &mut kernel, cell, pressing);
        // A gentler pressing only lets it rise.
        (cell.top < to_beat).then_some(())?;
    }
    let layers: usize =
        cell.members.iter().map(|member| member.counts[instance.dimensions.up()]).sum();
    (depth < DEEPEST_IN_CELL).then(|| Pressed {
        held: cell.tiled(instance).iter().flatten().count(),
        top: cell.top + depth * layers as f64,
        cell,
    })
}
