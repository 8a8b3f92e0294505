//! What the benchmarks and property tests measure. It is no part of the API, and may change in any release.

mod workbench;

use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};

use crate::error::Error;
use crate::geometry::exact::{Placed, gap_below, is_blocked, overlap_depth};
use crate::geometry::model::kernel::{Kernel, Posed, scalar};
use crate::geometry::model::{FINEST, Model, RESOLUTIONS};
use crate::geometry::{Pose, Solid, Vec3, turn_about};
use crate::problem::Problem;
use crate::search::{Mechanism, Settings, Solution, Trace, solve_watched};
pub use crate::search::{MoveTimes, decoding, every_tree, time_moves};
pub use crate::verify::rules::rule_margins;
pub use workbench::{Edit, time_edits};

/// The distance between probes at each resolution, in finest cells.
pub fn pitches() -> Vec<f64> {
    RESOLUTIONS.iter().map(|resolution| resolution.pitch).collect()
}

/// Solves as the command does, and also returns the time that recording the trace took.
pub fn solve_recording(
    problem: &Problem,
    settings: &Settings,
) -> Result<(Solution, Duration), Error> {
    let (started, mut trace, mut spent) = (Instant::now(), Trace::default(), Duration::ZERO);
    let solution = solve_watched(problem, settings, &mut |_, snapshot| {
        let before = started.elapsed();
        if trace.wants(before.as_secs_f64()) {
            trace.push(snapshot());
        }
        spent += started.elapsed() - before;
    })?;
    Ok((solution, spent))
}

/// For each mechanism of the annealer, its name and these settings with it turned off.
pub fn without_each_mechanism(settings: &Settings) -> Vec<(&'static str, Settings)> {
    let without = |mechanism| Settings { without: Some(mechanism), ..settings.clone() };
    Mechanism::NAMES.map(|(name, mechanism)| (name, without(mechanism))).into()
}

pub fn without_objectives(problem: &Problem) -> Problem {
    Problem { objectives: Vec::new(), ..problem.clone() }
}

pub fn keep_diversity(settings: &mut Settings, is_kept: bool) {
    settings.evolution.keeps_diversity = is_kept;
}

/// The models of a problem's parts.
pub struct Models {
    parts: Vec<(Arc<Solid>, Arc<Model>)>,
    cell: f64,
    kernel: Kernel,
}

/// Two parts at poses, in cells.
pub struct Pair([(usize, Pose); 2]);

/// A mesh in its part's own frame.
pub type Triangles = (Vec<[f64; 3]>, Vec<[u32; 3]>);

impl Models {
    pub fn build(problem: &Problem) -> Self {
        let (cell, models) = crate::search::part_models(problem, None);
        let parts = problem.parts.iter().map(|part| Arc::clone(part.solid())).zip(models).collect();
        Self { parts, cell, kernel: Kernel::new() }
    }

    /// Random pairs as in a search: some that overlap by one to two cells, and as many that are
    /// clear though their boxes meet.
    pub fn pairs(&mut self, count: usize) -> (Vec<Pair>, Vec<Pair>) {
        let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut touching, mut clear) = (Vec::new(), Vec::new());
        while touching.len() < count {
            let [first, second, way] =
                [(); 3].map(|()| Vec3::from_fn(|_, _| rng.random_range(-3.0..3.0)));
            let [a, b] = [(); 2].map(|()| rng.random_range(0..self.parts.len()));
            let mut near = Vec::new();
            for step in (0..(self.parts[a].1.radius + self.parts[b].1.radius) as u32).rev() {
                let pair = Pair([
                    (a, Pose::new(turn_about(&first), way.normalize() * f64::from(step))),
                    (b, Pose::new(turn_about(&second), Vec3::zeros())),
                ]);
                let [a, b] = posed(&self.parts, &pair);
                let depth = self.kernel.pair(a, b, FINEST, 0.0).depth;
                let [a, b] = [a, b].map(|own| own.model.bounds.moved(own.pose));
                if depth == 0.0 && a.meets(&b) {
                    near.push(pair);
                } else if depth > 1.0 && !near.is_empty() {
                    touching.push(pair);
                    clear.push(near.swap_remove(rng.random_range(0..near.len())));
                    break;
                }
            }
        }
        (touching, clear)
    }

    pub fn simd(&mut self, pair: &Pair, resolution: usize) -> f64 {
        let [a, b] = posed(&self.parts, pair);
        self.kernel.pair(a, b, resolution, 0.0).sum
    }

    pub fn scalar(&self, pair: &Pair, resolution: usize) -> f64 {
        let [a, b] = posed(&self.parts, pair);
        scalar::pair(a, b, resolution, 0.0, true).sum
    }

    fn placed(&self, pair: &Pair) -> [Placed<'_>; 2] {
        pair.0.map(|(part, at)| Placed { solid: &self.parts[part].0, pose: at.scaled(self.cell) })
    }

    pub fn exact(&self, pair: &Pair) -> f64 {
        let [a, b] = self.placed(pair);
        overlap_depth(a, b, 1e-3 * self.cell).unwrap_or(0.0)
    }

    pub fn gap(&self, pair: &Pair) -> f64 {
        let [a, b] = self.placed(pair);
        gap_below(a, b, f64::INFINITY).unwrap_or(0.0) / self.cell
    }

    pub fn is_blocked_upwards(&self, pair: &Pair) -> bool {
        let [a, b] = self.placed(pair);
        is_blocked(a, b, &Vec3::z(), 1e-3 * self.cell)
    }

    pub fn distance(&self, part: usize, point: [f64; 3]) -> f64 {
        self.parts[part].0.surface.nearest(&(Vec3::from(point) * self.cell), 0).distance / self.cell
    }

    pub fn is_crossed(&self, part: usize, ends: [[f64; 3]; 2]) -> bool {
        self.parts[part].0.surface.is_crossed_by(&ends.map(|end| Vec3::from(end) * self.cell))
    }

    /// In cells.
    pub fn meshes(&self) -> Vec<Triangles> {
        let meshes = self.parts.iter().map(|(solid, _)| &solid.surface.mesh);
        meshes
            .map(|mesh| {
                (
                    mesh.vertices.iter().map(|vertex| (vertex / self.cell).into()).collect(),
                    mesh.faces.clone(),
                )
            })
            .collect()
    }
}

impl Pair {
    /// Each part's index, rotation matrix by columns, and translation.
    pub fn poses(&self) -> [(usize, [[f64; 3]; 3], [f64; 3]); 2] {
        self.0.map(|(part, pose)| (part, pose.rotation.into(), pose.translation.into()))
    }
}

fn posed<'a>(parts: &'a [(Arc<Solid>, Arc<Model>)], pair: &'a Pair) -> [Posed<'a>; 2] {
    pair.0.each_ref().map(|(part, pose)| Posed { model: &parts[*part].1, pose })
}
