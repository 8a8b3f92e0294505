//! Problems that are simple enough to be taken apart, and their portions.

use super::rules::{Kind, LoadRule, Rule};
use super::{Demand, Goal, Part, Problem};
use crate::geometry::{Aabb, Vec3};

impl Problem {
    /// Whether it is only parts in a box: nothing tells one place, or one copy, from another.
    pub(crate) fn is_bare(&self) -> bool {
        !self.has_placing_rules()
            && !self.asks_rest()
            && (self.payload().is_infinite() || !self.purpose().picks_parts())
            && !self.demands.contains(&Demand::Barred)
            && self.objectives.is_empty()
            && self.routes.is_empty()
            && self.enclosure.barriers.is_empty()
            && self
                .parts
                .iter()
                .all(|part| part.least_count() == part.count && part.fixed.is_none())
    }

    /// So many copies of some parts of a bare problem, in a box from the origin that they may touch.
    /// Every part keeps its number, so some have no copy.
    pub(crate) fn part_in(&self, load: &[(usize, usize)], size: Vec3) -> Self {
        let mut parts: Vec<Part> = self
            .parts
            .iter()
            .map(|part| Part { count: 0, min_count: None, ..part.clone() })
            .collect();
        load.iter().for_each(|&(part, count)| parts[part].count = count);
        let copies =
            |(number, part): (usize, &Part)| (0..part.count).map(move |copy| (number, copy));
        let (mut enclosure, volume) = (self.enclosure.clone(), self.dimensions().content(size));
        (enclosure.bounds, enclosure.volume, enclosure.greatest_volume) =
            (Aabb { low: Vec3::zeros(), high: size }, volume, volume);
        let bodies = (0..load.iter().map(|(_, count)| count).sum()).collect();
        let kind = Kind::Load(LoadRule::Removable { bodies, is_cornered: true });
        let mut rules = self.rules.clone();
        rules.all = Vec::from_iter(
            self.asks_removal().then(|| Rule { name: "removable".to_owned(), kind }),
        );
        Self {
            rules,
            demands: Vec::new(),
            goal: if self.purpose().squeezes() { Goal::Height } else { self.goal },
            wall_clearance: 0.0,
            enclosure,
            body_parts: parts.iter().enumerate().flat_map(copies).collect(),
            parts,
            ..self.clone()
        }
    }
}
