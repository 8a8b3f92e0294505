//! A layout as a genome: for each part its position, its turn, and one of its favoured orientations.
//!
//! Each part is up to 48 circles or spheres on its medial axis. A quasi-Newton descent of all parts
//! at once minimises their squared penetration and protrusion, weighted 1/3 and 2/3. It is the
//! annealer's own descent, with another measure of overlap. Spheres leave corners bare, so a layout
//! that they nearly clear goes on with the annealer's probes, and those on the front with the exact
//! finish.

use std::f64::consts::PI;

use rand::RngExt;

use super::genetic::{Genes, Genome, Species};
use crate::geometry::{Aabb, Pose, Vec3, turn_about, turn_between};
use crate::problem::Arrangement;
use crate::search::Rng;
use crate::search::anneal::Instance;

/// In cells.
pub(super) struct Coding<'a> {
    instance: &'a Instance<'a>,
    genes: Genes,
    /// For each body, its first real variable, and the axes that it may turn about.
    bodies: Vec<(usize, Vec<Vec3>)>,
    /// The axes along which the room's size is a variable. These come last.
    room_axes: std::ops::Range<usize>,
}

impl<'a> Coding<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let (count, limits) = (instance.dimensions.count(), &instance.limits);
        let range = |axis: usize| [limits.low[axis], limits.high[axis].max(limits.low[axis])];
        let (mut genes, mut bodies) = (Genes::default(), Vec::new());
        for body in &instance.bodies {
            bodies.push((genes.reals.len(), body.turns.axes()));
            genes
                .reals
                .extend((0..count).map(range).chain(vec![[-PI, PI]; body.turns.axes().len()]));
            genes.choices.push(body.turns.favoured.len());
        }
        let room_axes = instance.goal.squeezed_axes(instance.dimensions);
        genes.reals.extend(room_axes.clone().map(range));
        Self { instance, genes, bodies, room_axes }
    }

    fn position(&self, body: usize) -> std::ops::Range<usize> {
        self.bodies[body].0..self.bodies[body].0 + self.instance.dimensions.count()
    }

    pub fn decode(&self, genome: &Genome) -> (Arrangement, Aabb) {
        let pose = |(body, (_, axes)): (usize, &(usize, Vec<Vec3>))| {
            let position = self.position(body);
            let spin: Vec3 = axes
                .iter()
                .zip(&genome.reals[position.end..])
                .map(|(axis, angle)| axis * *angle)
                .sum();
            let favoured = self.instance.bodies[body].turns.favoured[genome.choices[body]];
            Some(Pose::new(
                turn_about(&spin) * favoured,
                Vec3::from_fn(|axis, _| {
                    genome.reals[position.clone()].get(axis).copied().unwrap_or(0.0)
                }),
            ))
        };
        let mut room = self.instance.limits;
        for (axis, high) in self.room_axes.clone().rev().zip(genome.reals.iter().rev()) {
            room.high[axis] = high.max(room.low[axis] + 1.0);
        }
        (self.bodies.iter().enumerate().map(pose).collect(), room)
    }

    /// Changes the genome of the parts that are placed, and of the room.
    pub fn encode(&self, genome: &mut Genome, poses: &[Option<Pose>], room: &Aabb) {
        let mut poses = poses.to_vec();
        // Copies that no rule tells apart go from left to right, so that like layouts get like genomes.
        let mut rest = &mut poses[..];
        for copies in self
            .instance
            .bodies
            .chunk_by(|a, b| a.part == b.part)
            .filter(|_| self.instance.is_plain)
        {
            let place =
                |pose: &Option<Pose>| pose.map_or(f64::INFINITY, |pose| pose.translation.sum());
            rest.split_off_mut(..copies.len())
                .unwrap_or_default()
                .sort_by(|a, b| place(a).total_cmp(&place(b)));
        }
        for (body, pose) in
            poses.iter().enumerate().filter_map(|(body, pose)| Some((body, (*pose)?)))
        {
            let (favoured, position) =
                (&self.instance.bodies[body].turns.favoured, self.position(body));
            let apart = |choice: &usize| turn_between(&favoured[*choice], &pose.rotation);
            genome.choices[body] =
                (0..favoured.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0);
            let turn = nalgebra::Rotation3::from_matrix_unchecked(
                pose.rotation * favoured[genome.choices[body]].transpose(),
            );
            let spin = nalgebra::UnitQuaternion::from(turn).scaled_axis();
            let values = pose
                .translation
                .iter()
                .copied()
                .take(position.len())
                .chain(self.bodies[body].1.iter().map(|axis| axis.dot(&spin)));
            genome.reals[position.start..]
                .iter_mut()
                .zip(values)
                .for_each(|(real, value)| *real = value);
        }
        genome
            .reals
            .iter_mut()
            .rev()
            .zip(self.room_axes.clone().rev())
            .for_each(|(real, axis)| *real = room.high[axis].min(self.instance.limits.high[axis]));
    }
}

impl Species for Coding<'_> {
    fn genes(&self) -> &Genes {
        &self.genes
    }

    /// Each part is square to the enclosure, as tight layouts mostly have them; mutation turns them.
    fn random(&self, rng: &mut Rng) -> Genome {
        let reals = self
            .genes
            .reals
            .iter()
            .map(|[low, high]| low + (high - low) * rng.random::<f64>())
            .collect();
        let mut genome = Genome {
            reals,
            choices: self.genes.choices.iter().map(|&count| rng.random_range(0..count)).collect(),
        };
        let room = self.decode(&genome).1;
        for (body, (_, axes)) in self.bodies.iter().enumerate() {
            let (own, position) = (&self.instance.bodies[body], self.position(body));
            let bounds = own.model.bounds_turned(&own.turns.favoured[genome.choices[body]]);
            for (axis, real) in genome.reals[position.clone()].iter_mut().enumerate() {
                *real = room.low[axis] - bounds.low[axis]
                    + (room.size()[axis] - bounds.size()[axis]) * rng.random::<f64>();
            }
            genome.reals[position.end..][..axes.len()].fill(0.0);
        }
        genome
    }

    fn swap(&self, genome: &mut Genome, chance: f64, rng: &mut Rng) {
        for body in 0..self.bodies.len() {
            if rng.random_bool(chance) {
                let other = rng.random_range(0..self.bodies.len());
                self.position(body)
                    .zip(self.position(other))
                    .for_each(|(a, b)| genome.reals.swap(a, b));
            }
        }
    }
}
