//! What the benchmarks measure. It is no part of the API, and may change in any release.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::geometry::exact::{Placed, overlap_depth};
use crate::geometry::model::kernel::{Kernel, Posed, scalar};
use crate::geometry::model::{FINEST, Model, RESOLUTIONS};
use crate::geometry::{Pose, Solid, Vec3, turn_about};
use crate::problem::Problem;

/// The distance between probes at each resolution, in finest cells.
pub fn pitches() -> Vec<f64> {
    RESOLUTIONS.iter().map(|resolution| resolution.pitch).collect()
}

/// The models of a problem's parts.
pub struct Models {
    parts: Vec<(Arc<Solid>, Model)>,
    cell: f64,
    kernel: Kernel,
}

/// Two parts at poses, in cells.
pub struct Pair([(usize, Pose); 2]);

/// A mesh in its part's own frame.
pub type Triangles = (Vec<[f64; 3]>, Vec<[u32; 3]>);

impl Models {
    pub fn build(problem: &Problem) -> Self {
        let cell = crate::search::finest_cell(problem, None);
        let parts = problem
            .parts
            .par_iter()
            .map(|part| (Arc::clone(part.solid()), Model::new(part.solid(), cell, 0.0)))
            .collect();
        Self { parts, cell, kernel: Kernel::new() }
    }

    /// Random pairs that overlap by one to two cells, as in a search.
    pub fn touching_pairs(&mut self, count: usize) -> Vec<Pair> {
        let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut pairs = Vec::new();
        while pairs.len() < count {
            let [first, second, way] =
                [(); 3].map(|()| Vec3::from_fn(|_, _| rng.random_range(-3.0..3.0)));
            let [a, b] = [(); 2].map(|()| rng.random_range(0..self.parts.len()));
            let steps = (self.parts[a].1.radius + self.parts[b].1.radius) as u32;
            let apart = |step| {
                Pair([
                    (a, Pose::new(turn_about(&first), way.normalize() * f64::from(step))),
                    (b, Pose::new(turn_about(&second), Vec3::zeros())),
                ])
            };
            pairs.extend((0..steps).rev().map(apart).find(|pair| {
                let [a, b] = posed(&self.parts, pair);
                self.kernel.pair(a, b, FINEST, 0.0).depth > 1.0
            }));
        }
        pairs
    }

    pub fn simd(&mut self, pair: &Pair, resolution: usize) -> f64 {
        let [a, b] = posed(&self.parts, pair);
        self.kernel.pair(a, b, resolution, 0.0).sum
    }

    pub fn scalar(&self, pair: &Pair, resolution: usize) -> f64 {
        let [a, b] = posed(&self.parts, pair);
        scalar::pair(a, b, resolution, 0.0, true).sum
    }

    pub fn exact(&self, pair: &Pair) -> f64 {
        let [a, b] = pair.0.map(|(part, pose)| Placed {
            solid: &self.parts[part].0,
            pose: pose.scaled(self.cell),
        });
        overlap_depth(a, b, 1e-3 * self.cell).unwrap_or(0.0)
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

fn posed<'a>(parts: &'a [(Arc<Solid>, Model)], pair: &'a Pair) -> [Posed<'a>; 2] {
    pair.0.each_ref().map(|(part, pose)| Posed { model: &parts[*part].1, pose })
}
