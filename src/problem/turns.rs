//! The orientations open to a part, and which of them let it into its enclosure.

use std::collections::BinaryHeap;
use std::f64::consts::{FRAC_PI_2, PI};

use super::{Part, Problem};
use crate::geometry::{
    Aabb, Mat3, Pose, Solid, Vec3, angle_about, right_angle_turns, spread_directions, turn_about,
};

/// The share of the enclosure's diagonal that the verdict may let a part reach past each wall.
const FIT_SLACK: f64 = 1e-5;
/// The most orientations looked at to show that a part fits or cannot.
const FIT_TRIES: usize = 400_000;
/// The directions whose farthest vertices stand in for the part during that search.
const OUTLINE_DIRECTIONS: usize = 40;

/// Rotations here take a solid's own frame to the enclosure's.
#[derive(Clone, Debug)]
pub(crate) struct Turns {
    /// Projects a rotation vector onto those that the part may turn by: all, one axis, or none.
    pub spin: Mat3,
    /// All allowed orientations if they are listed, else those square to the enclosure. Those
    /// that fit come alone, if any do.
    pub favoured: Vec<Mat3>,
    /// False only if it is certain that no orientation fits the enclosure's box.
    pub may_fit: bool,
}

impl Turns {
    pub fn new(problem: &Problem, part: &Part) -> Self {
        let solid = part.solid();

        let (axes, rule) = (problem.enclosure.axes, problem.rotation_of(part));
        let turns_of = |modelled: Mat3| -> (Mat3, Vec<Mat3>) {
            match (rule.listed(), rule.axis()) {
                (Some(listed), _) => {
                    (Mat3::zeros(), listed.iter().map(|turn| turn * modelled).collect())
                }
                (None, None) => {
                    (Mat3::identity(), right_angle_turns().iter().map(|turn| axes * turn).collect())
                }
                (None, Some(axis)) => {
                    let square = |quarter: i32| {
                        heading(&axes, &axis) - heading(&modelled, &axis)
                            + f64::from(quarter) * FRAC_PI_2
                    };
                    (
                        axis * axis.transpose(),
                        (0..4)
                            .map(|quarter| turn_about(&(axis * square(quarter))) * modelled)
                            .collect(),
                    )
                }
            }
        };
        let (spins, all): (Vec<_>, Vec<_>) =
            part.faces().map(|face| turns_of(face * solid.to_file.rotation)).unzip();
        let (spin, all) = (spins[0], all.concat());
        let limits = problem
            .dimensions()
            .grown(&problem.enclosure.bounds, -problem.least_wall_gap(problem.copies_of(part)));
        let room = limits.size().add_scalar(2.0 * FIT_SLACK * problem.reach());
        let fitting: Vec<Mat3> =
            all.iter().copied().filter(|turn| excess(solid, turn, &room) <= 0.0).collect();
        let (favoured, may_fit) = match fitting.is_empty() {
            false => (fitting, true),
            true if spin == Mat3::zeros() => (all, problem.is_drawn(problem.copies_of(part).start)),
            true => match search_fit(solid, &spin, &room) {
                Fit::Found(turn) => (mirror_images(&turn, &spin), true),
                Fit::Unknown => (all, true),
                Fit::Impossible => (all, false),
            },
        };
        Self { spin, favoured, may_fit }
    }

    /// Whether it may turn by any angle about some axis.
    pub fn is_continuous(&self) -> bool {
        self.spin != Mat3::zeros()
    }

    /// Whether it has just one orientation.
    pub fn is_fixed(&self) -> bool {
        !self.is_continuous() && self.favoured.len() == 1
    }

    /// The axes that it may turn about: three, one or none.
    pub fn axes(&self) -> Vec<Vec3> {
        axes_of(&self.spin)
    }

    /// The least allowed change of an orientation after which `own`, a direction in the solid's
    /// frame, points as nearly as it can along `wanted`.
    pub fn facing(&self, turn: &Mat3, own: &Vec3, wanted: &Vec3) -> Mat3 {
        let now = turn * own;
        let axis = match self.axes()[..] {
            [] => {
                let miss =
                    |other: &&Mat3| (*other * own - wanted).norm() + 1e-3 * (*other - turn).norm();
                return *self
                    .favoured
                    .iter()
                    .min_by(|a, b| miss(a).total_cmp(&miss(b)))
                    .unwrap_or(turn);
            }
            [axis] => axis,
            _ => now
                .cross(wanted)
                .try_normalize(1e-9)
                .unwrap_or_else(|| now.cross(&Vec3::ith(now.iamin(), 1.0)).normalize()),
        };
        turn_about(&(axis * angle_about(&axis, &now, wanted))) * turn
    }

    /// The allowed orientation that is nearest to any other.
    pub fn nearest(&self, turn: &Mat3) -> Mat3 {
        let favoured = self
            .favoured
            .iter()
            .min_by(|a, b| (*a - turn).norm().total_cmp(&(*b - turn).norm()))
            .unwrap_or(turn);
        match self.axes()[..] {
            [] => *favoured,
            [axis] => {
                let across = axis.cross(&Vec3::ith(axis.iamin(), 1.0));
                let turned = turn * favoured.tr_mul(&across);
                turn_about(&(axis * axis.dot(&across.cross(&turned)).atan2(across.dot(&turned))))
                    * favoured
            }
            // Products of turns drift from being turns.
            _ => turn * 1.5 - turn * turn.tr_mul(turn) * 0.5,
        }
    }
}

fn axes_of(spin: &Mat3) -> Vec<Vec3> {
    match spin.trace().round() as usize {
        0 => Vec::new(),
        1 => vec![spin.column(spin.diagonal().imax()).normalize()],
        _ => vec![Vec3::x(), Vec3::y(), Vec3::z()],
    }
}

/// The angle, about `axis`, of the frame's direction that is most nearly square to it.
fn heading(frame: &Mat3, axis: &Vec3) -> f64 {
    let (way, zero) =
        (frame.column(frame.tr_mul(axis).iamin()), axis.cross(&Vec3::ith(axis.iamin(), 1.0)));
    axis.dot(&zero.cross(&way)).atan2(zero.dot(&way))
}

/// An orientation after each allowed half turn about the enclosure's axes: all have the same box.
fn mirror_images(turn: &Mat3, spin: &Mat3) -> Vec<Mat3> {
    let half_turns = (0..3)
        .filter(|&axis| spin[(axis, axis)] == 1.0)
        .map(|axis| turn_about(&Vec3::ith(axis, PI)) * turn);
    [*turn].into_iter().chain(half_turns).collect()
}

fn excess(solid: &Solid, turn: &Mat3, room: &Vec3) -> f64 {
    (solid.surface.bounds_at(&Pose::new(*turn, Vec3::zeros())).size() - room).max()
}

enum Fit {
    Found(Mat3),
    Impossible,
    Unknown,
}

/// Branch and bound over cubes of rotation vectors. Turning by an angle changes no extent by more
/// than that angle times the diameter, so a cube whose centre is too large by more holds no fit.
fn search_fit(solid: &Solid, spin: &Mat3, room: &Vec3) -> Fit {
    let mut outline: Vec<Vec3> =
        spread_directions(OUTLINE_DIRECTIONS).map(|way| solid.surface.support(&way)).collect();
    outline.sort_by_key(|point| [0, 1, 2].map(|axis| point[axis].to_bits()));
    outline.dedup();
    let both_ways = |corners: Vec<Vec3>, axis: &Vec3| {
        corners.iter().flat_map(|corner| [corner - axis, corner + axis]).collect()
    };
    let corners: Vec<Vec3> = axes_of(spin).iter().fold(vec![Vec3::zeros()], both_ways);
    let mut cubes = vec![(Vec3::zeros(), PI)];
    // The least excess first. The bits of a positive float sort as it does.
    let mut queue = BinaryHeap::from([std::cmp::Reverse((0, 0))]);
    for _ in 0..FIT_TRIES / corners.len() {
        let Some(std::cmp::Reverse((_, index))) = queue.pop() else { return Fit::Impossible };
        let (centre, half) = (cubes[index].0, 0.5 * cubes[index].1);
        let reach = half * spin.trace().sqrt();
        for spin in corners
            .iter()
            .map(|corner| centre + corner * half)
            .filter(|spin| spin.norm() <= PI + reach)
        {
            let turn = turn_about(&spin) * solid.to_file.rotation;
            let mut over =
                (Aabb::around(outline.iter().map(|point| turn * point)).size() - room).max();
            if over <= 0.0 {
                over = excess(solid, &turn, room);
            }
            if over <= 0.0 {
                return Fit::Found(turn);
            } else if over <= 2.0 * solid.radius * reach {
                // Measured against the cube's size, so that no hollow is dug out for ever.
                queue.push(std::cmp::Reverse(((over / half).to_bits(), cubes.len())));
                cubes.push((spin, half));
            }
        }
    }
    Fit::Unknown
}
