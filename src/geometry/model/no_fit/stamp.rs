//! A model at one turn, made ready for tables: its distances and its probes on a lattice.
//!
//! Lattice coordinates run z, x, y, so that rows are long in a flat model too.

use super::super::{FINEST, Model};
use crate::geometry::{Aabb, Mat3, Vec3};

/// Probes are rounded to this share of the lattice's spacing.
const PHASES: i32 = 3;
/// The resolution whose probes are stamped.
const PROBES: usize = FINEST - 1;
const INNER_PROBES: usize = 4;
/// A byte holds distances in so many steps a spacing, up to so many spacings outside.
pub(super) const STEPS: f64 = 32.0;
pub(super) const FARTHEST: f64 = 2.0;
/// The byte of the distance zero.
pub(super) const TOUCHING: u8 = u8::MAX - (STEPS * FARTHEST) as u8;
/// The bytes of one SIMD register.
pub(super) const RUN: usize = 16;

pub(super) type Node = [i32; 3];

pub(crate) struct Stamp {
    /// Of the model itself, as it is turned.
    pub bounds: Aabb,
    pub(super) spacing: f64,
    /// The first and the last node that is near the model.
    pub(super) range: [Node; 2],
    /// For each phase, the runs that are near the model, each from a node.
    phases: Vec<Vec<(Node, [u8; RUN])>>,
    /// Each probe's phase, which is its offset from the lattice, and its node.
    probes: Vec<(usize, Node)>,
}

pub(super) fn permuted(point: &Vec3) -> [f64; 3] {
    [point.z, point.x, point.y]
}

impl Stamp {
    /// `gap` is subtracted from every distance.
    pub fn new(model: &Model, turn: &Mat3, spacing: f64, gap: f64) -> Self {
        let (bounds, is_flat) = (model.bounds_turned(turn), model.field(FINEST).is_flat);
        let near = bounds.grown(gap + FARTHEST * spacing).scaled(1.0 / spacing);
        let mut range =
            [near.low, near.high].map(|corner| permuted(&corner).map(|at| at.floor() as i32));
        if is_flat {
            (range[0][0], range[1][0]) = (0, 0);
        }
        let phase = |phase: i32| {
            let shift = Vec3::new(
                f64::from(phase / PHASES % PHASES),
                f64::from(phase % PHASES),
                f64::from(phase / PHASES.pow(2)),
            ) / f64::from(PHASES);
            let distance = |[z, x, y]: Node| {
                let point = (Vec3::new(x.into(), y.into(), z.into()) + shift) * spacing;
                (model.least_distance(&turn.tr_mul(&point)) - gap) / spacing
            };
            runs(range, distance)
        };
        let probe = |centre: Vec3| {
            let fine = permuted(&(turn * centre))
                .map(|at| (at / spacing * f64::from(PHASES)).round() as i32);
            let phase = fine.iter().fold(0, |phase, at| phase * PHASES + at.rem_euclid(PHASES));
            (phase as usize, fine.map(|at| at.div_euclid(PHASES)))
        };
        // Two copies in one place only touch by their surfaces, so some probes lie inside.
        let inner = model.spheres.iter().take(INNER_PROBES).map(|(centre, _)| *centre);
        let mut probes: Vec<_> = model.probes[PROBES].points().chain(inner).map(probe).collect();
        probes.sort_unstable();
        probes.dedup();
        let phases = (0..PHASES.pow(if is_flat { 2 } else { 3 })).map(phase).collect();
        Self { bounds, spacing, range, phases, probes }
    }

    /// About how many look-ups it takes to make one, how many runs it has in a phase, and how many probes.
    pub fn effort(model: &Model, size: &Vec3, spacing: f64) -> [f64; 3] {
        let count = if model.field(FINEST).is_flat { 2 } else { 3 };
        let nodes: f64 =
            size.iter().take(count).map(|length| length / spacing + 2.0 * FARTHEST).product();
        [
            nodes * f64::from(PHASES).powi(count as i32),
            nodes / RUN as f64,
            model.probes[PROBES].points().count() as f64,
        ]
    }

    /// For each shift of this model from `first` on, the least distance of its probes from the other.
    pub(super) fn press_into(&self, other: &Self, first: Node, counts: [usize; 3]) -> Vec<u8> {
        let offset = |[z, x, y]: Node| {
            (z as isize * counts[1] as isize + x as isize) * counts[2] as isize + y as isize
        };
        let mut least = vec![u8::MAX; counts.iter().product::<usize>() + RUN];
        for probes in self.probes.chunk_by(|a, b| a.0 == b.0) {
            let runs: Vec<(isize, [u8; RUN])> = other.phases[probes[0].0]
                .iter()
                .map(|(node, run)| (offset(*node) - offset(first), *run))
                .collect();
            for probe in probes.iter().map(|(_, node)| offset(*node)) {
                for (start, run) in &runs {
                    let place = &mut least[(start - probe) as usize..][..RUN];
                    let mut lower = *run;
                    for lane in 0..RUN {
                        lower[lane] = lower[lane].min(place[lane]);
                    }
                    place.copy_from_slice(&lower);
                }
            }
        }
        least.truncate(least.len() - RUN);
        least
    }
}

/// `distance` is in spacings.
fn runs([first, last]: [Node; 2], distance: impl Fn(Node) -> f64) -> Vec<(Node, [u8; RUN])> {
    let mut runs: Vec<(Node, [u8; RUN])> = Vec::new();
    for (z, x) in (first[0]..=last[0]).flat_map(|z| (first[1]..=last[1]).map(move |x| (z, x))) {
        let mut y = first[2];
        while y <= last[2] {
            let distance = distance([z, x, y]);
            if distance < FARTHEST {
                if runs
                    .last()
                    .is_none_or(|(start, _)| start[..2] != [z, x] || y >= start[2] + RUN as i32)
                {
                    runs.push(([z, x, y], [u8::MAX; RUN]));
                }
                if let Some((start, run)) = runs.last_mut() {
                    run[(y - start[2]) as usize] =
                        (f64::from(TOUCHING) + distance * STEPS + 0.5) as u8;
                }
            }
            // No node nearer than that can be close to the model.
            y += 1 + (distance - FARTHEST) as u16 as i32;
        }
    }
    runs
}
