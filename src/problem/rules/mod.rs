//! The rules of an engineering layout, beyond keeping parts apart.

mod contradictions;
mod finding;
mod measure;
mod sweep;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use finding::{Finding, Quantity};
pub(super) use measure::steps;
pub(crate) use sweep::{swept_part, swept_point};

use super::linkage::{Linkage, MOST_TIED, Tie, Twin};
use super::{Arrangement, Problem, Site};
use crate::error::Error;
use crate::geometry::{Aabb, Solid, Vec3};

#[derive(Clone)]
pub(crate) struct Rule {
    /// As the user named it.
    pub name: String,
    pub kind: Kind,
}

/// Either end may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub min: f64,
    pub max: f64,
}

/// A direction in the enclosure, or in a part's own coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub direction: Vec3,
    /// That part's body, or each of its variants; none for the enclosure.
    pub frames: Vec<usize>,
}

#[derive(Clone)]
pub(crate) enum Kind {
    /// Held by the moves.
    Tied {
        ties: Vec<Tie>,
        twins: Vec<Twin>,
    },
    /// Each site lies in a range along the axis, from the origin of the axis's frame.
    Position {
        sites: Vec<Site>,
        axis: Axis,
        by_extents: bool,
        range: Range,
    },
    /// Each pair's second site lies a range beyond its first along the axis.
    Order {
        pairs: Vec<[Site; 2]>,
        axis: Axis,
        by_extents: bool,
        range: Range,
    },
    /// Between points, between the surfaces of parts, or from a point to a surface.
    Distance {
        pairs: Vec<[Site; 2]>,
        range: Range,
    },
    /// The angle, in radians, between each part's own z and the enclosure's.
    Tilt {
        bodies: Vec<usize>,
        range: Range,
    },
    CentreOfGravity(Aabb),
    /// The steps between neighbours along a direction, and to the ends if there are any.
    Spacing {
        sites: Vec<Site>,
        direction: Vec3,
        ends: Option<[f64; 2]>,
        range: Range,
    },
    /// Each site has one of the supports within a distance, along a direction or else in space.
    Support {
        sites: Vec<Site>,
        supports: Vec<Site>,
        direction: Option<Vec3>,
        within: f64,
    },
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
    /// The layout is unlike another one. It is the search's own, for alternatives.
    Unlike(Arrangement),
}

impl std::fmt::Debug for Rule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Rule({:?})", self.name)
    }
}

impl Rule {
    /// The bodies whose poses [`measure`](Self::measure) reads; none if it reads all.
    pub fn bodies(&self) -> Option<Vec<usize>> {
        let of = |sites: &[Site]| sites.iter().map(|site| site.body).collect::<Vec<_>>();
        Some(match &self.kind {
            Kind::Position { sites, axis, .. } => [of(sites), axis.frames.clone()].concat(),
            Kind::Order { pairs, axis, .. } => {
                [of(pairs.as_flattened()), axis.frames.clone()].concat()
            }
            Kind::Distance { pairs, .. } => of(pairs.as_flattened()),
            Kind::Tilt { bodies, .. } => bodies.clone(),
            Kind::Spacing { sites, .. } => of(sites),
            Kind::Support { sites, supports, .. } => [of(sites), of(supports)].concat(),
            Kind::Tied { ties, .. } => {
                ties.iter().flat_map(Tie::ends).map(|(site, _)| site.body).collect()
            }
            Kind::Zone { .. } | Kind::Access { .. } => Vec::new(),
            Kind::CentreOfGravity(_) | Kind::Unlike(_) => return None,
        })
    }

    /// The pairs of whole parts that it keeps apart, and by how much. These are held as clearances.
    pub fn least_gaps(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        let (pairs, least) = match &self.kind {
            Kind::Distance { pairs, range } if range.min > 0.0 => (&pairs[..], range.min),
            _ => (&[][..], 0.0),
        };
        pairs
            .iter()
            .filter(|pair| pair.iter().all(|site| site.point_name.is_none()))
            .map(move |[a, b]| ([a.body, b.body], least))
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
            if let Kind::Tied { ties, twins } = &rule.kind {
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
        let tilted = self.rules.all.iter().flat_map(|rule| {
            if let Kind::Tilt { bodies, .. } = &rule.kind { &bodies[..] } else { &[] }
        });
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
