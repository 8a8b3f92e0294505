//! The no-fit tables of a scene whose parts have only listed turns. A stance is a part at one of them.
//!
//! Where all parts have listed turns, a pair's overlap depends only on the shift between them, so
//! it is tabulated before the search. Each probe of one part stamps the other's distances into a
//! lattice, and a distance transform turns the result into the way out of the overlap. One look-up
//! then replaces a pass of the kernel, at all but the two finest resolutions. The lattice is 1.5 to
//! 4 cells wide, as 12% of the budget allows. With more than 150 turned parts, mostly fixed ones,
//! or too little time, there are no tables.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::geometry::model::Model;
use crate::geometry::model::kernel::Overlap;
use crate::geometry::model::no_fit::{NoFit, Stamp};
use crate::geometry::model::raster::{Node, Patch, Span, nearest_node};
use crate::geometry::{Aabb, Mat3, Pose, Vec3};
use crate::problem::Turns;
use crate::search::tuning::{TABLE_BREADTH, TABLE_PITCH, TABLE_SPACINGS, TABLE_WALL};

/// In all tables together, which bounds their memory.
const MOST_NODES: f64 = 1e8;
const MOST_STANCES: usize = 150;
/// What one thread takes to look up a node of a stamp, to press a run, and to finish a table's node.
const SECONDS_PER_LOOK_UP: f64 = 2e-8;
const SECONDS_PER_RUN: f64 = 1.4e-9;
const SECONDS_PER_NODE: f64 = 1e-8;

/// On a raster, a neighbour is rounded to this share of the pitch, and a cell of depth counts this much.
const PHASES: i32 = 2;
const PER_CELL: f64 = 4.0;

struct Stance {
    turn: Mat3,
    bounds: Aabb,
    /// The root of the area that its overlaps count for.
    breadth: f64,
}

pub(in crate::search) struct Tables {
    stances: Vec<Stance>,
    /// The stances of each part.
    of_parts: Vec<std::ops::Range<usize>>,
    /// For each stance, against itself and each one before it.
    tables: Vec<NoFit>,
    /// Of a raster of positions.
    pub pitch: f64,
    gap: f64,
    /// For each stance against each, the table on that raster at each phase. They are made when first needed.
    patches: Vec<OnceLock<Vec<Patch>>>,
}

impl Tables {
    /// With the finest spacing that takes one thread no more than `seconds`, if there is one.
    pub fn build(models: &[Arc<Model>], turns: &[Turns], gap: f64, seconds: f64) -> Option<Self> {
        if turns.iter().any(Turns::is_continuous) {
            return None;
        }
        let (mut turned, mut of_parts): (Vec<(&Model, Mat3)>, Vec<_>) = Default::default();
        for (model, turns) in models.iter().zip(turns) {
            // Parts of one shape share their stances.
            let is_same = |stances: &[(&Model, Mat3)]| {
                stances
                    .iter()
                    .zip(&turns.favoured)
                    .all(|((other, turn), own)| std::ptr::eq(*other, &**model) && turn == own)
            };
            let first =
                turned.windows(turns.favoured.len()).position(is_same).unwrap_or(turned.len());
            if first == turned.len() {
                turned.extend(turns.favoured.iter().map(|turn| (&**model, *turn)));
            }
            of_parts.push(first..first + turns.favoured.len());
            (turned.len() <= MOST_STANCES).then_some(())?;
        }
        let pairs: Vec<[usize; 2]> =
            (0..turned.len()).flat_map(|own| (0..=own).map(move |other| [own, other])).collect();
        let sizes: Vec<Vec3> = turned
            .iter()
            .map(|(model, turn)| {
                model
                    .bounds_turned(turn)
                    .size()
                    .map(|size| if size > 0.0 { size + 2.0 * gap } else { 0.0 })
            })
            .collect();
        let is_affordable = |spacing: &f64| {
            let efforts: Vec<[f64; 3]> = turned
                .iter()
                .zip(&sizes)
                .map(|((model, _), size)| Stamp::effort(model, size, *spacing))
                .collect();
            let [look_ups, runs, probes] =
                [0, 1, 2].map(|kind| efforts.iter().map(|effort| effort[kind]).sum::<f64>());
            let nodes: f64 = pairs
                .iter()
                .map(|[own, other]| NoFit::nodes(&(sizes[*own] + sizes[*other]), *spacing))
                .sum();
            nodes <= MOST_NODES
                && look_ups * SECONDS_PER_LOOK_UP
                    + runs * probes * SECONDS_PER_RUN
                    + nodes * SECONDS_PER_NODE
                    <= seconds
        };
        let spacing = TABLE_SPACINGS.into_iter().find(is_affordable)?;
        let stamps: Vec<Stamp> =
            turned.par_iter().map(|(model, turn)| Stamp::new(model, turn, spacing, gap)).collect();
        let mean_area = models.iter().map(|model| model.area).sum::<f64>() / models.len() as f64;
        let stance = |((model, turn), stamp): (&(&Model, Mat3), &Stamp)| Stance {
            turn: *turn,
            bounds: stamp.bounds,
            breadth: TABLE_BREADTH * model.area / mean_area,
        };
        Some(Self {
            stances: turned.iter().zip(&stamps).map(stance).collect(),
            of_parts,
            gap,
            pitch: TABLE_PITCH.max(f64::from(PHASES) * spacing),
            patches: vec![OnceLock::new(); turned.len().pow(2)],
            tables: pairs
                .par_iter()
                .map(|[own, other]| NoFit::new(&stamps[*own], &stamps[*other]))
                .collect(),
        })
    }

    /// None if a rule has turned the part some other way.
    pub fn stance(&self, part: usize, turn: &Mat3) -> Option<usize> {
        self.of_parts[part]
            .clone()
            .find(|&stance| self.stances[stance].turn.as_slice() == turn.as_slice())
    }

    pub fn bounds(&self, stance: usize, position: &Vec3) -> Aabb {
        let Aabb { low, high } = &self.stances[stance].bounds;
        Aabb { low: low + position, high: high + position }
    }

    /// Of two stances that must keep `gap` more than the scene's clearance. `shift` leads to the first.
    #[inline(always)]
    pub fn pair(
        &self,
        own: usize,
        other: usize,
        shift: &Vec3,
        gap: f64,
        is_rough: bool,
    ) -> Option<Overlap> {
        let (later, earlier, sign) =
            if own >= other { (own, other, 1.0) } else { (other, own, -1.0) };
        let (depth, slope) = self.tables[later * (later + 1) / 2 + earlier].depth(
            &(shift * sign),
            -gap,
            is_rough,
        )?;
        Some(overlap(
            self.stances[own].breadth * self.stances[other].breadth,
            depth + gap,
            slope * sign,
        ))
    }

    /// What a unit of depth between two stances costs.
    pub fn steepness(&self, own: usize, other: usize) -> f64 {
        (self.stances[own].breadth * self.stances[other].breadth).sqrt()
    }

    /// How deep one stance would lie in another that is at `position`, at each node of a raster: a patch, and
    /// the node of its origin.
    pub fn patch(&self, own: usize, other: usize, position: &Vec3) -> (&Patch, Node) {
        let patches = self.patches[own * self.stances.len() + other].get_or_init(|| {
            let (own_box, other_box) = (self.stances[own].bounds, self.stances[other].bounds);
            let is_flat = own_box.size().z == 0.0 && other_box.size().z == 0.0;
            let gap = Vec3::new(self.gap, self.gap, if is_flat { 0.0 } else { self.gap });
            let shifts = Aabb {
                low: other_box.low - own_box.high - gap,
                high: other_box.high - own_box.low + gap,
            };
            let patch = |phase: i32| {
                let offset = Vec3::from(
                    [phase % PHASES, phase / PHASES % PHASES, phase / PHASES / PHASES]
                        .map(f64::from),
                ) * (self.pitch / f64::from(PHASES));
                Patch::of(Span::of(&shifts.moved(&Pose::at(offset)), self.pitch), |node| {
                    let depth = self
                        .pair(own, other, &(node * self.pitch - offset), 0.0, false)
                        .map_or(0.0, |overlap| overlap.depth);
                    (PER_CELL * depth + 0.5) as u8
                })
            };
            (0..PHASES.pow(if is_flat { 2 } else { 3 })).map(patch).collect()
        });
        let fine = nearest_node(&(position * (f64::from(PHASES) / self.pitch)));
        let phase = fine.iter().rev().fold(0, |phase, at| phase * PHASES + at.rem_euclid(PHASES));
        (&patches[phase as usize], fine.map(|at| at.div_euclid(PHASES)))
    }

    pub fn wall(&self, stance: usize, outward: Vec3, depth: f64) -> Overlap {
        overlap(TABLE_WALL * self.stances[stance].breadth.powi(2), depth, outward)
    }
}

#[inline(always)]
fn overlap(area: f64, depth: f64, slope: Vec3) -> Overlap {
    Overlap {
        sum: area * depth * depth,
        depth,
        by_shift: slope * (2.0 * area * depth),
        by_spin: Vec3::zeros(),
    }
}
