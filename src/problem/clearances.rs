//! The gap that each pair must keep. A pair is of bodies, or of a body and an obstacle or the walls.

use std::collections::BTreeMap;

use super::rules::{Kind, Rule};
use super::{Problem, Role};
use crate::geometry::Aabb;

/// The pairs whose gaps are not the scene's, the lower number first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clearances {
    own: BTreeMap<[usize; 2], f64>,
    /// Those, and the wider gaps that rules of distance ask.
    pub kept: BTreeMap<[usize; 2], f64>,
    /// Where one is mounted on the other, the least stand-off.
    pub stand_offs: BTreeMap<[usize; 2], f64>,
}

fn key(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Clearances {
    pub(super) fn of(problem: &Problem, rules: &[Rule]) -> Self {
        let mut all = Self::default();
        for rule in rules {
            match &rule.kind {
                Kind::Clearance { pairs, gap } => {
                    all.own.extend(pairs.iter().map(|&[a, b]| (key(a, b), *gap)))
                }
                Kind::Mount(mount) => {
                    for pair in mount.pairs() {
                        let least =
                            all.stand_offs.entry(key(pair[0], pair[1])).or_insert(mount.gap);
                        *least = mount.gap.min(*least);
                    }
                }
                _ => {}
            }
        }
        all.own.extend(all.stand_offs.keys().map(|pair| (*pair, 0.0)));
        all.kept = all.own.clone();
        for ([a, b], least) in rules.iter().flat_map(Rule::least_gaps) {
            if least > all.kept.get(&key(a, b)).copied().unwrap_or(problem.usual_gap(a, b)) {
                all.kept.insert(key(a, b), least);
            }
        }
        all
    }
}

impl Problem {
    fn usual_gap(&self, a: usize, b: usize) -> f64 {
        if a.max(b) < self.copies() { self.clearance } else { self.wall_clearance }
    }

    /// None within a rigid group, which is as it is modelled.
    pub(crate) fn clearance_of(&self, a: usize, b: usize) -> Option<f64> {
        let own = || self.rules.clearances.own.get(&key(a, b)).copied();
        (self.leader(a) != self.leader(b)).then(|| own().unwrap_or(self.usual_gap(a, b)))
    }

    /// What the search keeps: the clearance, or a wider gap that a rule asks. None where it can do
    /// nothing about it.
    pub(crate) fn gap(&self, a: usize, b: usize) -> Option<f64> {
        let kept = || self.rules.clearances.kept.get(&key(a, b)).copied();
        let is_settled = self.leader(a) == self.leader(b) || (self.is_drawn(a) && self.is_drawn(b));
        (!is_settled).then(|| kept().unwrap_or(self.usual_gap(a, b)))
    }

    /// The same for one of the enclosure's barriers. Nothing is at an opening to keep a gap from.
    pub(crate) fn gap_to_barrier(&self, body: usize, barrier: usize) -> Option<f64> {
        let is_opening = self.enclosure.barriers[barrier].role == Role::Opening;
        self.gap(body, self.barrier_number(barrier)).map(|gap| if is_opening { 0.0 } else { gap })
    }

    /// Between any two bodies.
    pub(crate) fn widest_gap(&self) -> f64 {
        let of_bodies =
            self.rules.clearances.kept.iter().filter(|(pair, _)| pair[1] < self.copies());
        of_bodies.map(|(_, gap)| *gap).fold(self.clearance, f64::max)
    }

    /// The enclosure's box, less the body's own clearance. One that is drawn beyond a side has none there.
    pub(crate) fn limits_of(&self, body: usize) -> Aabb {
        let gap = self.clearance_of(body, self.walls()).unwrap_or(self.wall_clearance);
        let limits = self.dimensions().grown(&self.enclosure.bounds, -gap);
        let Some(pose) = self.drawn_pose(body) else { return limits };
        let own = self.part_of(body).solid().surface.bounds_at(&pose);
        let is_beyond = |side: usize| own.side(side) > limits.side(side) + 1e-9 * self.reach();
        Aabb::from_sides(std::array::from_fn(|side| {
            if is_beyond(side) { f64::INFINITY } else { limits.side(side) }
        }))
    }

    /// The least clearance to the walls among some bodies.
    pub(crate) fn least_wall_gap(&self, bodies: impl Iterator<Item = usize>) -> f64 {
        let gaps = bodies.filter_map(|body| self.clearance_of(body, self.walls()));
        gaps.reduce(f64::min).unwrap_or(self.wall_clearance)
    }

    /// The bodies that are copies of a part.
    pub(crate) fn copies_of(&self, part: &super::Part) -> std::ops::Range<usize> {
        let first = self
            .body_parts
            .partition_point(|&(index, _)| std::ptr::from_ref(&self.parts[index]) < part);
        first..first + part.count
    }
}
