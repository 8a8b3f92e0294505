//! The rules of an engineering layout, beyond keeping parts apart.

mod axis;
mod centre_of_gravity;
mod chains;
mod contradictions;
mod distance;
mod finding;
mod loads;
mod mount;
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
pub(crate) use loads::LoadRule;
pub(crate) use mount::{Mount, SQUARE};
pub(crate) use order::Order;
pub(crate) use position::Position;
pub(crate) use spacing::{Row, Spacing};
pub(crate) use support::Support;
pub(crate) use tied::Tied;
pub(crate) use tilt::Tilt;
pub(crate) use unlike::Unlike;

use super::clearances::Clearances;
use super::linkage::{Linkage, MOST_TIED, Twin};
use super::mounting::Mounting;
use super::{Problem, Reads, View};
use crate::error::Error;
pub(crate) use crate::geometry::sweep::{swept_part, swept_point};
use crate::geometry::{Pose, Solid};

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
    /// Held by the moves, and a limit where they fall short.
    Mount(Arc<Mount>),
    Load(LoadRule),
    /// These pairs have this clearance in place of the scene's.
    Clearance {
        pairs: Vec<[usize; 2]>,
        gap: f64,
    },
    /// The bodies stay out of the solid's material: its outside, for a zone to keep in.
    Zone {
        bodies: Vec<usize>,
        solid: Arc<Solid>,
    },
    /// Other parts stay out of a solid that moves with each body. Its `to_file` takes it to the
    /// body's solid frame; or, for an obstacle, to the enclosure's, where it is a zone for `all`.
    Access {
        sweeps: Vec<(usize, Arc<Solid>)>,
        all: Vec<usize>,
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
            Kind::Mount(mount) => Some(&**mount),
            Kind::Load(_) | Kind::Clearance { .. } | Kind::Zone { .. } | Kind::Access { .. } => {
                None
            }
        }
    }

    /// That limit, if it is of this type.
    pub fn as_a<T: Limit>(&self) -> Option<&T> {
        (self.limit()? as &dyn Any).downcast_ref()
    }

    /// The bodies and obstacles that it is about.
    pub fn bodies(&self, problem: &Problem) -> Vec<usize> {
        let read = |case: Reads| match case {
            Reads::Bodies(bodies) => bodies,
            Reads::All => (0..problem.copies()).collect(),
        };
        let mut bodies: Vec<usize> = match &self.kind {
            Kind::Mount(mount) => mount.feet.iter().map(|(site, _)| site.body).collect(),
            Kind::Load(rule) => rule.bodies().to_vec(),
            Kind::Clearance { pairs, .. } => pairs.concat(),
            Kind::Zone { bodies, .. } => bodies.clone(),
            Kind::Access { sweeps, .. } => sweeps.iter().map(|(body, _)| *body).collect(),
            Kind::Limit(_) | Kind::Tied(_) => {
                self.limit().iter().flat_map(|limit| limit.cases()).flat_map(read).collect()
            }
        };
        bodies.extend(
            self.as_a::<Tied>().iter().flat_map(|tied| &tied.twins).map(|twin| twin.follower),
        );
        bodies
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
    /// Those on the enclosure first, then those on them, and so on.
    pub mountings: Vec<Mounting>,
    pub clearances: Clearances,
    /// By follower.
    twins: BTreeMap<usize, Twin>,
    /// The number of each body's linkage, and of each leader's mounting.
    linked: BTreeMap<usize, usize>,
    mounted: BTreeMap<usize, usize>,
}

impl Problem {
    pub(crate) fn set_rules(&mut self, all: Vec<Rule>) -> Result<(), Error> {
        let tied = || all.iter().filter_map(Rule::as_a::<Tied>);
        let twins =
            tied().flat_map(|tied| &tied.twins).map(|twin| (twin.follower, twin.clone())).collect();
        let linkages =
            Linkage::all(tied().flat_map(|tied| &tied.ties), &twins).ok_or_else(|| {
                Error::invalid(
                    "rule",
                    format!(
                        "ties more than the limit of {MOST_TIED} parts or groups to each other"
                    ),
                )
            })?;
        let linked = linkages
            .iter()
            .enumerate()
            .flat_map(|(index, own)| own.bodies.iter().map(move |&body| (body, index)))
            .collect();
        let clearances = Clearances::of(self, &all);
        self.rules = Rules { all, linkages, clearances, twins, linked, ..Rules::default() };
        self.rules.mountings = Mounting::all(self);
        self.rules.mounted =
            self.rules.mountings.iter().enumerate().map(|(index, own)| (own.body, index)).collect();
        Ok(())
    }

    pub(crate) fn linkage_of(&self, body: usize) -> Option<&Linkage> {
        Some(&self.rules.linkages[*self.rules.linked.get(&body)?])
    }

    /// Of the body, or of its rigid group.
    pub(crate) fn mounting_of(&self, body: usize) -> Option<&Mounting> {
        Some(&self.rules.mountings[*self.rules.mounted.get(&self.leader(body))?])
    }

    /// Restores what the moves hold. Translations are in units of `unit`.
    pub(crate) fn restore(&self, poses: &mut [Option<Pose>], unit: f64) {
        self.restore_where(poses, unit, |_| true);
    }

    /// The same, for the linkages that are wanted.
    pub(crate) fn restore_where(
        &self,
        poses: &mut [Option<Pose>],
        unit: f64,
        is_wanted: impl Fn(&Linkage) -> bool,
    ) {
        self.rules
            .linkages
            .iter()
            .filter(|own| is_wanted(own))
            .for_each(|own| own.enforce_in(poses, None, unit));
        for mounting in &self.rules.mountings {
            let pose_of = |body: usize| poses[body].map(|pose| pose.scaled(unit));
            if let Some(seated) =
                pose_of(mounting.body).and_then(|pose| mounting.seated(&pose, &pose_of))
            {
                poses[mounting.body] = Some(seated.scaled(1.0 / unit));
                self.linkage_of(mounting.body)
                    .into_iter()
                    .for_each(|own| own.enforce_in(poses, Some(mounting.body), unit));
            }
        }
    }

    /// Takes a body's solid frame to its leader's.
    pub(crate) fn within_group(&self, body: usize) -> Pose {
        self.rules.twins.get(&body).map_or(Pose::at(Default::default()), |twin| twin.relative)
    }

    /// The radius of the smallest part whose angle a rule limits.
    pub(crate) fn shortest_lever(&self) -> f64 {
        let tilted =
            self.rules.all.iter().filter_map(Rule::as_a::<Tilt>).flat_map(|tilt| &tilt.bodies);
        tilted.map(|&body| self.part_of(body).solid().radius).fold(f64::INFINITY, f64::min)
    }

    /// The largest body of the rigid group that this one is in, or else itself.
    pub(crate) fn leader(&self, body: usize) -> usize {
        self.rules.twins.get(&body).map_or(body, |twin| twin.leader)
    }

    /// Each zone, with the bodies that it applies to.
    pub(crate) fn zones(&self) -> impl Iterator<Item = (&[usize], &Solid)> {
        self.rules.all.iter().flat_map(|rule| {
            let (bodies, own, sweeps) = match &rule.kind {
                Kind::Zone { bodies, solid } => (&bodies[..], Some(solid), &[][..]),
                Kind::Access { sweeps, all } => (&all[..], None, &sweeps[..]),
                _ => (&[][..], None, &[][..]),
            };
            let of_obstacles =
                sweeps.iter().filter(|(owner, _)| *owner >= self.copies()).map(|(_, solid)| solid);
            own.into_iter().chain(of_obstacles).map(move |solid| (bodies, &**solid))
        })
    }

    /// Each volume that is kept clear for access, with the body that it moves with.
    pub(crate) fn sweeps(&self) -> impl Iterator<Item = (usize, &Solid)> {
        self.rules.all.iter().flat_map(|rule| {
            let sweeps =
                if let Kind::Access { sweeps, .. } = &rule.kind { &sweeps[..] } else { &[] };
            sweeps
                .iter()
                .filter(|(body, _)| *body < self.copies())
                .map(|(body, solid)| (*body, &**solid))
        })
    }
}
