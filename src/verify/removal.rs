//! Whether the parts can be taken apart, one straight pull at a time.
//!
//! The enclosure is taken to be open, and routes to be gone. Obstacles stay. A rigid group is
//! pulled as one.

use std::time::Instant;

use rayon::prelude::*;

use super::SLACK_SHARE;
use crate::geometry::exact::{Placed, is_blocked};
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Layout, Problem, Role};

/// Parts that touch may graze each other by this many of the verdict's slacks as they slide.
const GRAZE: f64 = 10.0;

/// The outcome of the straight-pull test.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Removal {
    /// The parts that come out, in order: each one's index in the layout, and its direction.
    pub order: Vec<(usize, [f64; 3])>,
    /// The parts that each other or obstacles hold, so that no direction tried frees any of them.
    pub locked: Vec<usize>,
}

/// A part, or a rigid group.
struct Unit<'a> {
    pieces: Vec<(usize, Placed<'a>, Aabb)>,
    /// Each direction, with the unit last found in its way.
    ways: Vec<(Vec3, Option<usize>)>,
}

/// None if the deadline passes first. The layout must be legal.
pub(crate) fn test(problem: &Problem, layout: &Layout, deadline: Instant) -> Option<Removal> {
    // Flat parts lift off their plane, so the question does not arise.
    if problem.dimensions().is_flat() {
        return None;
    }
    let mut by_leader = std::collections::BTreeMap::<usize, Vec<_>>::new();
    for body in super::roster::call(problem, layout).0 {
        by_leader.entry(problem.leader(body.body)).or_default().push((
            body.placement,
            body.placed,
            body.bounds,
        ));
    }
    let mut units: Vec<Unit> = by_leader
        .into_values()
        .map(|pieces| Unit { ways: directions(&pieces[0].1), pieces })
        .collect();
    let slack = GRAZE
        * SLACK_SHARE
        * Aabb::enclosing(units.iter().flat_map(|unit| &unit.pieces).map(|piece| piece.2))
            .size()
            .norm();
    let obstacles = problem.enclosure.barriers.iter();
    let obstacles: Vec<Placed> = obstacles
        .filter(|barrier| matches!(barrier.role, Role::Obstacle(_)))
        .map(|barrier| barrier.placed())
        .collect();
    let mut is_left = vec![true; units.len()];
    let mut removal = Removal::default();
    loop {
        let try_ways = |index: usize| {
            let mut ways = units[index].ways.clone();
            let mut others: Vec<usize> =
                (0..units.len()).filter(|&other| is_left[other] && other != index).collect();
            let distance = |other: &usize| {
                (units[*other].pieces[0].2.centre() - units[index].pieces[0].2.centre()).norm()
            };
            others.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            for (way, blocker) in ways
                .iter_mut()
                .filter(|(_, blocker)| blocker.is_none_or(|blocker| !is_left[blocker]))
            {
                *blocker = others.iter().copied().find(|&other| {
                    Instant::now() > deadline || units[index].runs_into(&units[other], way, slack)
                });
                let is_in_the_way = |obstacle: &Placed| {
                    Instant::now() > deadline || units[index].meets(*obstacle, way, slack)
                };
                if blocker.is_none() && !obstacles.iter().any(is_in_the_way) {
                    return (index, Some(*way), Vec::new());
                }
            }
            // What no unit blocks, an obstacle does, and for good.
            ways.retain(|(_, blocker)| blocker.is_some());
            (index, None, ways)
        };
        let left = (0..units.len())
            .into_par_iter()
            .filter(|&index| is_left[index] && Instant::now() <= deadline);
        let tried: Vec<_> = left.map(try_ways).collect();
        if Instant::now() > deadline {
            return None;
        }
        let count = removal.order.len();
        for (index, free_way, ways) in tried {
            (is_left[index], units[index].ways) = (free_way.is_none(), ways);
            removal.order.extend(
                units[index]
                    .pieces
                    .iter()
                    .filter_map(|piece| Some((piece.0, free_way?.add_scalar(0.0).into()))),
            );
        }
        if removal.order.len() == count {
            removal.locked = units
                .iter()
                .zip(is_left)
                .filter(|(_, left)| *left)
                .flat_map(|(unit, _)| &unit.pieces)
                .map(|piece| piece.0)
                .collect();
            return Some(removal);
        }
    }
}

impl Unit<'_> {
    fn runs_into(&self, other: &Self, way: &Vec3, slack: f64) -> bool {
        other.pieces.iter().any(|other| self.meets(other.1, way, slack))
    }

    fn meets(&self, fixed: Placed, way: &Vec3, slack: f64) -> bool {
        self.pieces.iter().any(|own| is_blocked(own.1, fixed, way, slack))
    }
}

/// Up first; then along the enclosure's axes, the part's own, and the diagonals.
fn directions(placed: &Placed) -> Vec<(Vec3, Option<usize>)> {
    let axes = (0..6).rev().map(Aabb::side_normal);
    let diagonals = (0..27)
        .map(|code| {
            Vec3::new(f64::from(code % 3 - 1), f64::from(code / 3 % 3 - 1), f64::from(1 - code / 9))
        })
        .filter(|way| way.norm() > 1.1);
    let own =
        axes.clone().map(|axis| placed.pose.rotation * axis).filter(|way| way.amax() < 1.0 - 1e-12);
    axes.chain(own).chain(diagonals).map(|way| (way.normalize(), None)).collect()
}
