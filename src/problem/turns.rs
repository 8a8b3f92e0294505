//! The orientations open to a part, and which of them let it into its enclosure.

use std::collections::BinaryHeap;
use std::f64::consts::{FRAC_PI_2, PI};

use super::{Part, Problem, Rotation};
use crate::geometry::{
    Aabb, Mat3, Pose, Solid, Vec3, right_angle_turns, spread_directions, turn_about,
};

/// The share of a part's diameter by which it may exceed the enclosure and still be tried.
const FIT_SLACK: f64 = 1e-5;
/// The most orientations looked at to show that a part fits or cannot.
const FIT_TRIES: usize = 400_000;
/// The directions whose farthest vertices stand in for the part during that search.
const OUTLINE_DIRECTIONS: usize = 40;

/// Rotations here take a solid's own frame to the enclosure's.
#[derive(Clone, Debug)]
pub(crate) struct Turns {
    /// 1 for each axis of the enclosure that the part may turn about by any angle, else 0.
    pub free_axes: Vec3,
    /// All allowed orientations if they are listed, else those square to the enclosure. Those
    /// that fit come alone, if any do.
    pub favoured: Vec<Mat3>,
    /// False only if it is certain that no orientation fits the enclosure's box.
    pub may_fit: bool,
}

impl Turns {
    pub fn new(problem: &Problem, part: &Part) -> Self {
        let solid = part.solid();
        let modelled = solid.to_file.rotation;
        let axes = problem.enclosure.axes;
        let (free_axes, all): (Vec3, Vec<Mat3>) = match part.rotation.listed() {
            Some(listed) => (Vec3::zeros(), listed.iter().map(|turn| turn * modelled).collect()),
            None if part.rotation == Rotation::Free => {
                (Vec3::repeat(1.0), right_angle_turns().iter().map(|turn| axes * turn).collect())
            }
            None => {
                let square = |quarter: i32| {
                    heading(&axes) - heading(&modelled) + f64::from(quarter) * FRAC_PI_2
                };
                (
                    Vec3::z(),
                    (0..4)
                        .map(|quarter| turn_about(&(Vec3::z() * square(quarter))) * modelled)
                        .collect(),
                )
            }
        };
        let room = problem
            .enclosure
            .bounds
            .grown(-problem.wall_clearance)
            .size()
            .add_scalar(2.0 * FIT_SLACK * solid.radius);
        let fitting: Vec<Mat3> =
            all.iter().copied().filter(|turn| excess(solid, turn, &room) <= 0.0).collect();
        let (favoured, may_fit) = match fitting.is_empty() {
            false => (fitting, true),
            true if free_axes == Vec3::zeros() => (all, false),
            true => match search_fit(solid, &free_axes, &room) {
                Fit::Found(turn) => (mirror_images(&turn, &free_axes), true),
                Fit::Unknown => (all, true),
                Fit::Impossible => (all, false),
            },
        };
        Self { free_axes, favoured, may_fit }
    }
}

/// The direction, about z, of a frame's most level axis.
fn heading(frame: &Mat3) -> f64 {
    let axis = frame.column(frame.row(2).transpose().iamin());
    axis.y.atan2(axis.x)
}

/// An orientation after each allowed half turn about the enclosure's axes: all have the same box.
fn mirror_images(turn: &Mat3, free_axes: &Vec3) -> Vec<Mat3> {
    let half_turns = (0..3)
        .filter(|&axis| free_axes[axis] > 0.0)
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
fn search_fit(solid: &Solid, free_axes: &Vec3, room: &Vec3) -> Fit {
    let mut outline: Vec<Vec3> =
        spread_directions(OUTLINE_DIRECTIONS).map(|way| solid.surface.support(&way)).collect();
    outline.sort_by_key(|point| [0, 1, 2].map(|axis| point[axis].to_bits()));
    outline.dedup();
    let corners: Vec<Vec3> = (0..8)
        .map(|corner| Vec3::from_fn(|axis, _| f64::from(corner >> axis & 1)))
        .filter(|corner| corner.component_mul(free_axes) == *corner)
        .map(|corner| (corner * 2.0).add_scalar(-1.0).component_mul(free_axes))
        .collect();
    let mut cubes = vec![(Vec3::zeros(), PI)];
    // The least excess first. The bits of a positive float sort as it does.
    let mut queue = BinaryHeap::from([std::cmp::Reverse((0, 0))]);
    for _ in 0..FIT_TRIES / corners.len() {
        let Some(std::cmp::Reverse((_, index))) = queue.pop() else { return Fit::Impossible };
        let (centre, half) = (cubes[index].0, 0.5 * cubes[index].1);
        let reach = half * free_axes.norm();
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
