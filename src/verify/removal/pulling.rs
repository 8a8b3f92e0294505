//! Takes out whatever can be pulled, until nothing can.

use std::collections::BTreeMap;
use std::time::Instant;

use rayon::prelude::*;

use super::ways;
use crate::geometry::exact::{Placed, is_blocked};
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Problem, Role};

/// Each direction, with the unit last found in its way.
type Ways = Vec<(Vec3, Option<usize>)>;

/// A part, or a rigid group.
struct Unit<'a> {
    leader: usize,
    pieces: Vec<(usize, Placed<'a>)>,
    bounds: Aabb,
    /// Those whose boxes touch its own, the nearest first. They are nearly always what blocks it.
    neighbours: Vec<usize>,
    ways: Ways,
    is_left: bool,
}

pub(crate) struct Pulling<'a> {
    problem: &'a Problem,
    units: Vec<Unit<'a>>,
    obstacles: Vec<Placed<'a>>,
    slack: f64,
    /// The bodies that have come out, each with its direction.
    pub order: Vec<(usize, Vec3)>,
}

impl<'a> Pulling<'a> {
    /// Surfaces may graze each other by `slack`.
    pub fn new(
        problem: &'a Problem,
        bodies: impl Iterator<Item = (usize, Placed<'a>)>,
        slack: f64,
    ) -> Self {
        let (mut by_leader, is_cornered) =
            (BTreeMap::<usize, Vec<_>>::new(), problem.is_cornered());
        bodies.for_each(|piece| by_leader.entry(problem.leader(piece.0)).or_default().push(piece));
        let unit = |(leader, pieces): (usize, Vec<(usize, Placed<'a>)>)| {
            let ways = ways::usual(&pieces[0].1).chain(ways::further().filter(|_| is_cornered));
            let ways = ways
                .filter(|way| !is_cornered || ways::leads_to_corner(way))
                .map(|way| (way, None))
                .collect();
            let bounds = Aabb::enclosing(
                pieces.iter().map(|(_, own)| own.solid.surface.bounds_at(&own.pose)),
            );
            Unit { leader, pieces, bounds, neighbours: Vec::new(), ways, is_left: true }
        };
        let mut units: Vec<Unit> = by_leader.into_iter().map(unit).collect();
        let boxes = Vec::from_iter(units.iter().map(|unit| unit.bounds));
        for (a, b) in Aabb::near_pairs(&boxes, problem.clearance + slack) {
            units[a].neighbours.push(b);
            units[b].neighbours.push(a);
        }
        for unit in &mut units {
            unit.neighbours.sort_by_cached_key(|&other| {
                (boxes[other].centre() - unit.bounds.centre()).norm().to_bits()
            });
        }
        let obstacles = problem
            .enclosure
            .barriers
            .iter()
            .filter(|barrier| matches!(barrier.role, Role::Obstacle(_)));
        Self {
            problem,
            units,
            obstacles: obstacles.map(|barrier| barrier.placed()).collect(),
            slack,
            order: Vec::new(),
        }
    }

    /// The bodies that are still in.
    pub fn left(&self) -> impl Iterator<Item = usize> {
        self.units
            .iter()
            .filter(|unit| unit.is_left)
            .flat_map(|unit| &unit.pieces)
            .map(|piece| piece.0)
    }

    /// Gives what is left many more directions to try, and first those that are hinted for its bodies.
    pub(super) fn widen(&mut self, hint: impl Fn(usize) -> Option<Vec3>) {
        let is_cornered = self.problem.is_cornered();
        for unit in self.units.iter_mut().filter(|unit| unit.is_left && !is_cornered) {
            let hinted = unit.pieces.iter().filter_map(|piece| hint(piece.0));
            unit.ways.extend(hinted.chain(ways::further()).map(|way| (way, None)));
        }
    }

    /// None if the deadline passes first.
    pub fn pull(&mut self, deadline: Option<Instant>) -> Option<()> {
        let is_late = || deadline.is_some_and(|deadline| Instant::now() > deadline);
        loop {
            let is_due = |&index: &usize| {
                self.units[index].is_left
                    && self.units[index].ways.iter().any(|way| self.is_open(way))
            };
            let due = (0..self.units.len()).into_par_iter().filter(is_due);
            let tried = due
                .map(|index| Some((index, self.try_ways(index, is_late)?)))
                .collect::<Option<Vec<_>>>()?;
            if tried.is_empty() {
                return Some(());
            }
            for (index, outcome) in tried {
                let unit = &mut self.units[index];
                match outcome {
                    Ok(way) => {
                        unit.is_left = false;
                        self.order.extend(unit.pieces.iter().map(|piece| (piece.0, way)));
                    }
                    Err(ways) => unit.ways = ways,
                }
            }
        }
    }

    fn is_open(&self, (_, blocker): &(Vec3, Option<usize>)) -> bool {
        blocker.is_none_or(|blocker| !self.units[blocker].is_left)
    }

    /// A free direction; or else what blocks each.
    fn try_ways(&self, index: usize, is_late: impl Fn() -> bool) -> Option<Result<Vec3, Ways>> {
        let (unit, mut ways) = (&self.units[index], self.units[index].ways.clone());
        for (way, blocker) in ways.iter_mut().filter(|way| self.is_open(way)) {
            let meets = |fixed: &Placed| {
                is_late()
                    || unit.pieces.iter().any(|own| is_blocked(own.1, *fixed, way, self.slack))
            };
            let blocks = |&other: &usize| {
                let theirs = &self.units[other];
                theirs.is_left
                    && is_ahead(&unit.bounds, &theirs.bounds, way)
                    && theirs.pieces.iter().any(|piece| meets(&piece.1))
            };
            let farther = (0..self.units.len()).filter(|other| *other != index);
            *blocker = unit.neighbours.iter().copied().find(blocks).or_else(|| {
                farther
                    .filter(|other| self.units[*other].is_left && !unit.neighbours.contains(other))
                    .find(blocks)
            });
            if blocker.is_none() && !self.obstacles.iter().any(meets) {
                return Some(Ok(*way));
            }
            (!is_late()).then_some(())?;
        }
        // What no unit blocks, an obstacle does, and for good.
        ways.retain(|(_, blocker)| blocker.is_some());
        Some(Err(ways))
    }

    /// Takes the unit out that is likeliest to free the rest, and returns its leader: the smaller of the two
    /// of which one blocks most ways of the other. It is never a fixed one.
    pub fn break_open(&mut self) -> Option<usize> {
        let is_loose =
            |&index: &usize| self.problem.part_of(self.units[index].leader).fixed.is_none();
        let grip = |(index, unit): (usize, &Unit)| {
            let mut blockers = Vec::from_iter(unit.ways.iter().filter_map(|(_, blocker)| *blocker));
            blockers.sort_unstable();
            let most = blockers.chunk_by(|a, b| a == b).max_by_key(|same| same.len());
            let (share, other) = most
                .map_or((1.0, index), |same| (same.len() as f64 / blockers.len() as f64, same[0]));
            let size = |index: &usize| self.units[*index].pieces[0].1.solid.radius;
            Some((
                share,
                [index, other]
                    .into_iter()
                    .filter(is_loose)
                    .min_by(|a, b| size(a).total_cmp(&size(b)))?,
            ))
        };
        let left = self.units.iter().enumerate().filter(|(_, unit)| unit.is_left);
        let (_, index) = left.filter_map(grip).max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.units[index].is_left = false;
        Some(self.units[index].leader)
    }
}

/// Whether one box meets another on its way.
fn is_ahead(own: &Aabb, other: &Aabb, way: &Vec3) -> bool {
    let (enters, leaves) = (0..3).fold((0.0f64, f64::INFINITY), |(enters, leaves), axis| {
        let [a, b] = [other.low[axis] - own.high[axis], other.high[axis] - own.low[axis]]
            .map(|span| span / way[axis]);
        (enters.max(a.min(b)), leaves.min(a.max(b)))
    });
    enters <= leaves && enters.is_finite()
}
