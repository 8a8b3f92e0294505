//! Holding bodies where they are: those that a scene fixes, and those that a user pins.

use super::linkage::Tie;
use super::rules::{Kind, Rule, Tied};
use super::{Layout, Problem, Rotation};
use crate::formats::csv::angles;
use crate::geometry::{Pose, Vec3};

impl Problem {
    /// The rule that holds a body whose part is fixed.
    pub(crate) fn fixing(&self, body: usize) -> Option<Rule> {
        let (site, part) = (self.centre(body), self.part_of(body));
        let target = part.fixed?.apply(&part.shape.centre());
        let tie = |axis: usize| Tie {
            site: site.clone(),
            other: None,
            direction: Vec3::ith(axis, 1.0),
            offset: target[axis],
        };
        let tied = Tied { ties: (0..3).map(tie).collect(), twins: Vec::new() };
        Some(Rule { name: Self::fixing_name(&part.name), kind: Kind::tied(tied) })
    }

    pub(crate) fn fixing_name(part: &str) -> String {
        format!("{part} is fixed")
    }

    /// With each body fixed that has a pose here. Bodies keep their numbers, but the copies of a
    /// part become parts of their own where one is pinned.
    pub(crate) fn pinned(&self, pins: &[Option<Pose>]) -> Self {
        let mut pinned = Self {
            parts: Vec::new(),
            body_parts: Vec::new(),
            meetings: Default::default(),
            ..self.clone()
        };
        for part in &self.parts {
            let bodies = self.copies_of(part);
            let pieces =
                if bodies.clone().any(|body| pins[body].is_some()) { part.count } else { 1 };
            for (copy, body) in bodies.take(pieces).enumerate() {
                let mut own = part.clone();
                if pieces > 1 {
                    // No name from a scene has a control character.
                    (own.name, own.count) = (format!("{}\t{copy}", part.name), 1);
                    own.min_count = (copy >= part.least_count()).then_some(0);
                    own.required = usize::from(copy < part.required);
                }
                if let Some(pose) =
                    pins[body].map(|pose| pose.after(&part.solid().to_file.inverse()))
                {
                    (own.fixed, own.min_count) = (Some(pose), None);
                    own.rotation = Rotation::Orientations(vec![angles(&pose.rotation)]);
                }
                pinned.body_parts.extend((0..own.count).map(|copy| (pinned.parts.len(), copy)));
                pinned.parts.push(own);
            }
        }
        let is_new = |body: &usize| {
            pins[*body].is_some()
                && self.part_of(*body).fixed.is_none()
                && self.leader(*body) == *body
        };
        let fixings = (0..self.copies()).filter(is_new).filter_map(|body| pinned.fixing(body));
        let rules = self.rules.all.iter().cloned().chain(fixings).collect();
        // Fixing ties no two bodies together, so it passes no limit.
        _ = pinned.set_rules(rules);
        pinned
    }

    /// A layout of a problem that has the same bodies, under this one's names.
    pub(crate) fn adopted(&self, other: &Self, layout: &Layout) -> Layout {
        Layout {
            routes: layout.routes.clone(),
            ..Layout::of(self, &other.arrangement(layout), &[])
        }
    }
}
