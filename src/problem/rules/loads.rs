//! The rules about a load as a whole: that it stands, comes apart and is not too heavy. None is a
//! cost of the annealer. Each has its own way in the search, and its own exact check.

use super::{Kind, Rule};
use crate::geometry::outline::Outline;
use crate::geometry::{Material, Pose, Solid, primitives};
use crate::problem::Problem;

/// A load may be this share heavier than its limit, which is the rounding of a sum.
const MASS_SLACK: f64 = 1e-9;

#[derive(Clone)]
pub(crate) enum LoadRule {
    Rest(Vec<usize>),
    Removable {
        bodies: Vec<usize>,
        /// Whether they may only be pulled up and towards +x and +y, as in one compartment of many.
        is_cornered: bool,
    },
    /// In kilograms.
    Payload(f64),
}

impl LoadRule {
    pub fn bodies(&self) -> &[usize] {
        match self {
            Self::Rest(bodies) | Self::Removable { bodies, .. } => bodies,
            Self::Payload(_) => &[],
        }
    }
}

impl Rule {
    pub fn of_load(&self) -> Option<&LoadRule> {
        if let Kind::Load(rule) = &self.kind { Some(rule) } else { None }
    }

    pub fn asks_rest(&self) -> bool {
        matches!(self.of_load(), Some(LoadRule::Rest(bodies)) if !bodies.is_empty())
    }
}

impl Problem {
    fn load_rules(&self) -> impl Iterator<Item = &LoadRule> {
        self.rules.all.iter().filter_map(Rule::of_load)
    }

    /// Whether any rule tells one place, or one copy, from another.
    pub(crate) fn has_placing_rules(&self) -> bool {
        self.rules.all.iter().any(|rule| rule.of_load().is_none())
    }

    pub(crate) fn asks_rest(&self) -> bool {
        self.rules.all.iter().any(Rule::asks_rest)
    }

    /// Flat parts lift off their plane, whatever is asked.
    pub(crate) fn asks_removal(&self) -> bool {
        !self.dimensions().is_flat()
            && self.load_rules().any(|rule| matches!(rule, LoadRule::Removable { .. }))
    }

    pub(crate) fn is_cornered(&self) -> bool {
        self.load_rules().any(|rule| matches!(rule, LoadRule::Removable { is_cornered: true, .. }))
    }

    /// For each body, whether it leads a group that these rules name, or is named itself.
    fn led(&self, is_meant: impl Fn(&LoadRule) -> bool) -> Vec<bool> {
        let mut named = vec![false; self.copies()];
        self.load_rules()
            .filter(|rule| is_meant(rule))
            .flat_map(LoadRule::bodies)
            .for_each(|&body| named[self.leader(body)] = true);
        named
    }

    /// By leader. What is fixed or mounted is held already.
    pub(crate) fn must_rest(&self) -> Vec<bool> {
        let is_loose =
            |body: usize| self.part_of(body).fixed.is_none() && self.mounting_of(body).is_none();
        (0..)
            .zip(self.led(|rule| matches!(rule, LoadRule::Rest(_))))
            .map(|(body, is_named)| is_named && is_loose(body))
            .collect()
    }

    /// By leader.
    pub(crate) fn must_come_out(&self) -> Vec<bool> {
        self.led(|rule| matches!(rule, LoadRule::Removable { .. }))
    }

    /// The most that a load may weigh, in kilograms. It may be infinite.
    pub(crate) fn payload(&self) -> f64 {
        let limit = |rule: &LoadRule| {
            if let LoadRule::Payload(most) = rule {
                most * (1.0 + MASS_SLACK)
            } else {
                f64::INFINITY
            }
        };
        self.load_rules().map(limit).fold(f64::INFINITY, f64::min)
    }

    /// What a body takes of the payload: nothing if there is no limit, since a mass is slow to find.
    pub(crate) fn burdens(&self) -> Vec<f64> {
        let payload = self.payload();
        (0..self.copies())
            .map(|body| if payload.is_finite() { self.mass(body).kilograms / payload } else { 0.0 })
            .collect()
    }

    pub(crate) fn without_rest(&self) -> Self {
        let mut loose = self.clone();
        // They stay in their places, since routes know rules by their numbers.
        loose
            .rules
            .all
            .iter_mut()
            .filter(|rule| rule.asks_rest())
            .for_each(|rule| rule.kind = Kind::Load(LoadRule::Rest(Vec::new())));
        loose
    }

    /// A slab under a box. Other enclosures have their floors among their walls.
    pub(crate) fn floor(&self) -> Option<Solid> {
        let (dimensions, bounds) = (self.dimensions(), self.enclosure.bounds);
        let mut slab = dimensions.grown(&bounds, 0.1 * self.reach());
        slab.high[dimensions.up()] = bounds.low[dimensions.up()];
        self.enclosure.is_box().then(|| match dimensions.is_flat() {
            true => Solid::flat(
                &Outline::rectangle(slab.size().xy().into()).moved(&Pose::at(slab.low)),
                Material::Wall,
            ),
            false => Solid::new(
                &primitives::cuboid(slab.size()).moved(&Pose::at(slab.low)),
                Material::Wall,
            ),
        })
    }
}
