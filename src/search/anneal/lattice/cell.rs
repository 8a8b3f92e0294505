//! A periodic cell: a few copies of a part, each repeated along the room's axes.

use rand::RngExt;

use crate::geometry::{Aabb, Mat3, Pose, Vec3, turn_about};
use crate::search::Rng;
use crate::search::anneal::instance::{Body, Instance};
use crate::search::anneal::sampling;
use crate::search::tuning::{
    CELL_DENSITY, CELL_STEPS, DEEPEST_IN_CELL, MOST_IN_CELL, TOUCHING_ROWS,
};

#[derive(Clone)]
pub(super) struct Cell {
    pub members: Vec<Member>,
    /// From a copy to the next along each axis.
    pub steps: Vec3,
    /// Of the room's top.
    pub top: f64,
}

#[derive(Clone)]
pub(super) struct Member {
    /// Of its first copy.
    pub pose: Pose,
    /// Its copies along each axis.
    pub counts: [usize; 3],
}

impl Cell {
    /// One whose rows reach from wall to wall. None if it has more members than there are copies for.
    pub fn random(instance: &Instance, copies: usize, rng: &mut Rng) -> Option<Self> {
        let (body, room, up) = (&instance.bodies[0], &instance.limits, instance.dimensions.up());
        let (turn, bounds) = sampling::orientation(body, room, rng);
        let (size, members) =
            (bounds.size().add_scalar(instance.gap), rng.random_range(1..=MOST_IN_CELL));
        let (free, is_staggered) = (room.size() - bounds.size(), rng.random_bool(0.7));
        // Where each member lies in the cell, as shares of the steps.
        let mut places = vec![Vec3::zeros()];
        while places.len() < members {
            let place = Vec3::from_fn(|_, _| {
                if is_staggered {
                    0.5 * f64::from(rng.random::<bool>())
                } else {
                    rng.random_range(0.0..0.8)
                }
            });
            places.extend(
                Some(instance.dimensions.confined(place)).filter(|place| !places.contains(place)),
            );
        }
        let (mut steps, mut counts) = (Vec3::zeros(), vec![[1; 3]; members]);
        let mut draw = || {
            let stretch = CELL_STEPS[0] * (CELL_STEPS[1] / CELL_STEPS[0]).powf(rng.random());
            (if rng.random_bool(TOUCHING_ROWS) { 1.0 } else { stretch }, rng.random::<bool>())
        };
        let mut draws = [draw(), draw()];
        draws[1] = draws[usize::from(rng.random::<bool>())];
        for (axis, (stretch, ends_short)) in draws.into_iter().enumerate().take(up) {
            let most = (free[axis].max(0.0) / (stretch * size[axis]).max(1.0)) as usize + 1;
            let mut reach = 0.0f64;
            for (counts, place) in counts.iter_mut().zip(&places) {
                counts[axis] = (most - usize::from(ends_short && place[axis] > 0.0)).max(1);
                reach = reach.max((counts[axis] - 1) as f64 + place[axis]);
            }
            steps[axis] = if reach > 0.0 { free[axis] / reach } else { size[axis] };
        }
        let in_layer: usize = counts.iter().map(|counts| counts[0] * counts[1]).sum();
        let floor = instance.content(room) / room.size()[up];
        steps[up] = (in_layer as f64 * body.volume / floor / CELL_DENSITY)
            .max(size[up] * rng.random_range(0.5..1.5));
        let member = |(place, counts): (&Vec3, [usize; 3])| {
            let turn =
                if *place == Vec3::zeros() { turn } else { related(instance, body, &turn, rng) };
            Member {
                pose: Pose::new(
                    turn,
                    room.low - body.model.bounds_turned(&turn).low + place.component_mul(&steps),
                ),
                counts,
            }
        };
        let members = places.iter().zip(counts).map(member).collect();
        Self { members, steps, top: 0.0 }.with_layers(instance, copies)
    }

    /// The same with one member put elsewhere, and more room between the layers.
    pub fn varied(&self, instance: &Instance, copies: usize, rng: &mut Rng) -> Option<Self> {
        let (body, mut cell) = (&instance.bodies[0], self.clone());
        let pose = &mut cell.members[rng.random_range(0..self.members.len())].pose;
        let shift = instance.dimensions.confined(sampling::offset(0.3 * body.model.radius, rng));
        *pose = Pose::new(related(instance, body, &pose.rotation, rng), pose.translation + shift);
        cell.steps[instance.dimensions.up()] *= 1.15;
        cell.with_layers(instance, copies)
    }

    /// Gives each member as many layers as it takes to hold so many copies: one more for the lowest.
    fn with_layers(mut self, instance: &Instance, copies: usize) -> Option<Self> {
        let (up, model) = (instance.dimensions.up(), &instance.bodies[0].model);
        let top_of = |member: &Member| {
            member.pose.translation[up] + model.bounds_turned(&member.pose.rotation).high[up]
        };
        self.members.sort_by(|a, b| top_of(a).total_cmp(&top_of(b)));
        let in_layer = |member: &Member| member.counts[..up].iter().product::<usize>();
        let all: usize = self.members.iter().map(in_layer).sum();
        let (full, mut left) = (copies / all, copies % all);
        self.top = f64::NEG_INFINITY;
        for member in &mut self.members {
            member.counts[up] = full + usize::from(left > 0);
            left = left.saturating_sub(in_layer(member));
            self.top = self
                .top
                .max(top_of(member) + member.counts[up].checked_sub(1)? as f64 * self.steps[up]);
        }
        Some(self)
    }

    /// From a member's first copy to its last.
    pub fn span(&self, member: &Member) -> Vec3 {
        Vec3::from_fn(|axis, _| (member.counts[axis] - 1) as f64 * self.steps[axis])
    }

    /// For each body, the next lowest copy, if the room holds one.
    pub fn tiled(&self, instance: &Instance) -> Vec<Option<Pose>> {
        let (up, mut copies) = (instance.dimensions.up(), Vec::new());
        for Member { pose, counts } in &self.members {
            let Aabb { high, .. } = instance.bodies[0].model.bounds_turned(&pose.rotation);
            for index in 0..counts.iter().product() {
                let place = [
                    index % counts[0],
                    index / counts[0] % counts[1],
                    index / counts[0] / counts[1],
                ];
                let position = pose.translation
                    + Vec3::from(place.map(|step| step as f64)).component_mul(&self.steps);
                copies.push((position[up] + high[up], Pose::new(pose.rotation, position)));
            }
        }
        copies.sort_by(|a, b| a.0.total_cmp(&b.0));
        let held = copies
            .into_iter()
            .take_while(|(top, _)| *top <= instance.limits.high[up] + DEEPEST_IN_CELL);
        held.map(|(_, pose)| Some(pose))
            .chain(std::iter::repeat(None))
            .take(instance.bodies.len())
            .collect()
    }
}

/// The same turn, its opposite about an axis, or any other: dense cells are mostly of the first two.
fn related(instance: &Instance, body: &Body, turn: &Mat3, rng: &mut Rng) -> Mat3 {
    match rng.random_range(0..5) {
        0 | 1 => *turn,
        2 | 3 => {
            let half_turn =
                Vec3::ith(rng.random_range(instance.dimensions.turn_axes()), std::f64::consts::PI);
            body.turns.nearest(&(turn_about(&half_turn) * turn))
        }
        _ => sampling::orientation(body, &instance.limits, rng).0,
    }
}
