//! What a scene asks of a route.

use std::sync::Arc;

use super::path::Path;
use crate::geometry::{Solid, Vec3};
use crate::problem::{Site, Slope, View};

#[derive(Clone, Debug)]
pub(crate) struct RouteSpec {
    pub name: String,
    pub ports: [Port; 2],
    pub diameter: f64,
    pub bend_radius: f64,
    /// The length of tube that costs as much as a bend.
    pub bend_cost: f64,
    /// The least gap to other parts, walls and routes.
    pub clearance: f64,
    /// How far it runs straight from each port, at least.
    pub lead: f64,
    /// The least and the greatest length of its centre line.
    pub lengths: [f64; 2],
    /// What rules ask of it.
    pub keeps: Vec<Keep>,
}

/// A rule that keeps a route's surface a gap away from something.
#[derive(Clone)]
pub(crate) struct Keep {
    /// The rule's number.
    pub rule: usize,
    pub from: Shunned,
    pub gap: f64,
}

#[derive(Clone)]
pub(crate) enum Shunned {
    /// A whole part, or a point of it.
    Site(Site),
    Route(usize),
    /// The solid's material: its outside, for a zone to keep in.
    Zone(Arc<Solid>),
}

impl std::fmt::Debug for Keep {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Keep(rule {})", self.rule)
    }
}

/// Where a route ends, and the direction in which it leaves from there.
#[derive(Clone, Debug)]
pub(crate) enum Port {
    /// On whichever of these is placed: one body, or each of a set of variants. A direction is in
    /// its body's solid frame.
    OnPart(Vec<(Site, Vec3)>),
    Fixed(End),
}

/// A port in the enclosure's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    /// None for a port of the enclosure.
    pub body: Option<usize>,
    pub point: Vec3,
    pub direction: Vec3,
}

impl Port {
    /// On that body, or with none on the enclosure.
    pub fn is_on(&self, body: Option<usize>) -> bool {
        match self {
            Self::OnPart(points) => points.iter().any(|(site, _)| Some(site.body) == body),
            Self::Fixed(_) => body.is_none(),
        }
    }
}

impl RouteSpec {
    /// None if a part that it joins is left out; the route is then left out too.
    pub fn ends(&self, view: &View) -> Option<[End; 2]> {
        let end = |port: &Port| match port {
            Port::OnPart(points) => points.iter().find_map(|(site, direction)| {
                let pose = view.pose(site.body)?;
                Some(End {
                    body: Some(site.body),
                    point: pose.apply(&site.point),
                    direction: pose.rotation * direction,
                })
            }),
            Port::Fixed(end) => Some(*end),
        };
        Some([end(&self.ports[0])?, end(&self.ports[1])?])
    }

    pub fn radius(&self) -> f64 {
        0.5 * self.diameter
    }

    /// The stretch at each end that may touch what its port is on.
    pub fn collar(&self) -> f64 {
        self.diameter + self.clearance
    }

    /// The least distance between its centre line and another's.
    pub fn gap_to(&self, other: &Self) -> f64 {
        self.radius() + other.radius() + self.clearance.max(other.clearance)
    }

    /// The least gap between its surface and a body's.
    pub fn gap_to_body(&self, body: usize) -> f64 {
        let is_from = |keep: &&Keep| matches!(&keep.from, Shunned::Site(site) if site.body == body && site.point_name.is_none());
        self.keeps.iter().filter(is_from).map(|keep| keep.gap).fold(self.clearance, f64::max)
    }

    /// The same as [`gap_to`](Self::gap_to) for the route of that number, rules included.
    pub fn gap_to_route(&self, number: usize, other: &Self) -> f64 {
        let keeps = self
            .keeps
            .iter()
            .filter(|keep| matches!(keep.from, Shunned::Route(route) if route == number));
        keeps
            .map(|keep| keep.gap + self.radius() + other.radius())
            .fold(self.gap_to(other), f64::max)
    }

    /// Two routes from neighbouring ports need only not overlap within this length of those ports,
    /// which is enough to bend apart until their centre lines are `gap` apart.
    pub fn parting_length(&self, gap: f64) -> f64 {
        self.lead + gap + 2.0 * self.bend_radius
    }

    /// By how much each run is too short for its bends and its lead, and the whole too short or too
    /// long; negative where there is room to spare. The path's lengths are in `unit`.
    pub fn shortfalls(&self, path: &Path, unit: f64) -> impl Iterator<Item = f64> {
        let last = path.shortfalls.len() - 1;
        let lead = move |run: usize| if run == 0 || run == last { self.lead / unit } else { 0.0 };
        let runs = path.shortfalls.iter().enumerate().map(move |(run, short)| short + lead(run));
        runs.chain([self.lengths[0] / unit - path.length, path.length - self.lengths[1] / unit])
    }

    /// Those that its ports may be on.
    pub fn bodies(&self) -> impl Iterator<Item = usize> {
        let points = self
            .ports
            .iter()
            .flat_map(|port| if let Port::OnPart(points) = port { &points[..] } else { &[] });
        points.map(|(site, _)| site.body)
    }

    /// Its length, plus `bend_cost` for each bend. See [`Path::bends_within`] for `softness`.
    pub fn price(&self, path: &Path, softness: f64) -> f64 {
        self.price_of(path.length, path, softness)
    }

    /// The same for a path that is drawn to another scale.
    pub fn price_of(&self, length: f64, path: &Path, softness: f64) -> f64 {
        length + self.bend_cost * path.bends_within(softness)
    }
}

/// The pairs of ports of two routes that are on one part, or both on the enclosure, and closer than `gap`.
pub(crate) fn neighbouring_ports(
    ends: &[End; 2],
    others: &[End; 2],
    gap: f64,
) -> impl Iterator<Item = [usize; 2]> {
    [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().filter(move |&[own, theirs]| {
        ends[own].body == others[theirs].body
            && (ends[own].point - others[theirs].point).norm() < gap
    })
}

/// The gradient of a value of a route's ends, by differences, for those of the bodies that they are
/// on whose slopes the view wants. `step` is a length that is small against the route.
pub(crate) fn slopes_at_ends(
    view: &View,
    ends: &[End; 2],
    step: f64,
    mut value: impl FnMut(&[End; 2]) -> f64,
) -> [Option<Slope>; 2] {
    const TURN: f64 = 1e-6;
    let (mut here, dimensions) = (None, view.problem.dimensions());
    [0, 1].map(|end| {
        let body =
            ends[end].body.filter(|body| view.wanted.is_none_or(|wanted| wanted.contains(body)))?;
        let here = *here.get_or_insert_with(|| value(ends));
        let mut rise = |shift: Vec3, spin: Vec3| {
            let mut moved = *ends;
            moved[end].point += shift;
            moved[end].direction += spin.cross(&ends[end].direction);
            // Where the value jumps, it has no slope to follow.
            Some(value(&moved) - here).filter(|rise| rise.is_finite()).unwrap_or(0.0)
        };
        let by_shift = Vec3::from_fn(|axis, _| rise(Vec3::ith(axis, step), Vec3::zeros()) / step);
        let by_turn = Vec3::from_fn(|axis, _| rise(Vec3::zeros(), Vec3::ith(axis, TURN)) / TURN);
        let slope = view.slope(body, &ends[end].point, dimensions.confined(by_shift));
        Some(Slope { by_spin: slope.by_spin + by_turn, ..slope })
    })
}
