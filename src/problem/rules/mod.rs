//! The rules of an engineering layout, beyond keeping parts apart.

mod axis;
mod centre_of_gravity;
mod contradictions;
mod distance;
mod finding;
mod order;
mod position;
mod spacing;
mod support;
mod tied;
mod tilt;
mod unlike;

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use axis::Axis;
pub(crate) use centre_of_gravity::CentreOfGravity;
pub(crate) use distance::Distance;
pub(crate) use finding::{Finding, Limit, Quantity, Range, Report};
pub(crate) use order::Order;
pub(crate) use position::Position;
pub(crate) use spacing::{Row, Spacing};
pub(crate) use support::Support;
pub(crate) use tied::Tied;
pub(crate) use tilt::Tilt;
pub(crate) use unlike::Unlike;

use super::linkage::{Linkage, MOST_TIED, Twin};
use super::{Problem, View};
use crate::error::Error;
use crate::geometry::Solid;
pub(crate) use crate::geometry::sweep::{swept_part, swept_point};

#[derive(Clone)]
pub(crate) struct Rule {
    /// As the user named it.
    pub name: String,
    pub kind: Kind,
}

/// How a rule is held. Most rules are a [`Limit`], and need nothing new here.
#[derive(Clone)]
pub(crate) enum Kind {
    Limit(Arc<dyn Limit>),
    /// Held by the moves.
    Tied(Arc<Tied>),
    /// The bodies stay out of the solid's material: its outside, for a zone to keep in.
    Zone {
        bodies: Vec<usize>,
        solid: Arc<Solid>,
    },
    /// Other parts stay out of a solid that moves with each body. Its `to_file` takes it to the
    /// body's solid frame.
    Access {
        sweeps: Vec<(usize, Arc<Solid>)>,
    },
}

impl std::fmt::Debug for Rule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Rule({:?})", self.name)
    }
}

impl Kind {
    pub fn limit(limit: impl Limit) -> Self {
        Self::Limit(Arc::new(limit))
    }

    pub fn tied(tied: Tied) -> Self {
        Self::Tied(Arc::new(tied))
    }
}

impl Rule {
    /// What of it is numbers. Zones and access are volumes instead.
    pub fn limit(&self) -> Option<&dyn Limit> {
        match &self.kind {
            Kind::Limit(limit) => Some(&**limit),
            Kind::Tied(tied) => Some(&**tied),
            Kind::Zone { .. } | Kind::Access { .. } => None,
        }
    }

    /// That limit, if it is of this type.
    pub fn as_a<T: Limit>(&self) -> Option<&T> {
        (self.limit()? as &dyn Any).downcast_ref()
    }

    /// Reports every case of its limit.
    pub fn measure(&self, view: &View, report: Report) {
        if let Some(limit) = self.limit() {
            (0..limit.cases().len()).for_each(|case| _ = limit.measure(case, view, report));
        }
    }

    /// The pairs of whole parts that it keeps apart, and by how much. These are held as clearances.
    pub fn least_gaps(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.as_a().into_iter().flat_map(Distance::least_gaps)
    }
}

/// What the rules ask of the search, gathered by kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub all: Vec<Rule>,
    pub linkages: Vec<Linkage>,
    /// Gaps wider than the clearance, by pair of bodies, the lower first.
    pub gaps: BTreeMap<[usize; 2], f64>,
    leaders: BTreeMap<usize, usize>,
}

impl Problem {
    pub(crate) fn set_rules(&mut self, all: Vec<Rule>) -> Result<(), Error> {
        let (mut all_ties, mut all_twins, mut gaps) = (Vec::new(), Vec::new(), BTreeMap::new());
        for rule in &all {
            if let Some(Tied { ties, twins }) = rule.as_a() {
                all_ties.extend(ties.iter().cloned());
                all_twins.extend(twins.iter().cloned());
            }
            for ([a, b], least) in rule.least_gaps().filter(|(_, least)| *least > self.clearance) {
                let gap = gaps.entry([a.min(b), a.max(b)]).or_insert(least);
                *gap = least.max(*gap);
            }
        }
        let leaders = all_twins.iter().map(|twin: &Twin| (twin.follower, twin.leader)).collect();
        let linkages = Linkage::all(all_ties, all_twins).ok_or_else(|| {
            Error::invalid(
                "rule",
                format!("ties more than the limit of {MOST_TIED} parts to each other"),
            )
        })?;
        self.rules = Rules { all, linkages, gaps, leaders };
        Ok(())
    }

    /// The least gap between two bodies. None within a rigid group, which is as it is modelled.
    pub(crate) fn gap(&self, a: usize, b: usize) -> Option<f64> {
        (self.leader(a) != self.leader(b))
            .then(|| self.rules.gaps.get(&[a.min(b), a.max(b)]).copied().unwrap_or(self.clearance))
    }

    pub(crate) fn widest_gap(&self) -> f64 {
        self.rules.gaps.values().copied().fold(self.clearance, f64::max)
    }

    /// The radius of the smallest part whose angle a rule limits.
    pub(crate) fn shortest_lever(&self) -> f64 {
        let tilted =
            self.rules.all.iter().filter_map(Rule::as_a::<Tilt>).flat_map(|tilt| &tilt.bodies);
        tilted.map(|&body| self.part_of(body).solid().radius).fold(f64::INFINITY, f64::min)
    }

    /// The first body of the rigid group that this one is in, or else itself.
    pub(crate) fn leader(&self, body: usize) -> usize {
        self.rules.leaders.get(&body).copied().unwrap_or(body)
    }

    /// Each zone, with the bodies that it applies to.
    pub(crate) fn zones(&self) -> impl Iterator<Item = (&[usize], &Solid)> {
        self.rules.all.iter().filter_map(|rule| match &rule.kind {
            Kind::Zone { bodies, solid } => Some((&bodies[..], &**solid)),
            _ => None,
        })
    }

    /// Each volume that is kept clear for access, with the body that it moves with.
    pub(crate) fn sweeps(&self) -> impl Iterator<Item = (usize, &Solid)> {
        self.rules.all.iter().flat_map(|rule| {
            let sweeps = if let Kind::Access { sweeps } = &rule.kind { &sweeps[..] } else { &[] };
            sweeps.iter().map(|(body, solid)| (*body, &**solid))
        })
    }
}
