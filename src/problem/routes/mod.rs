//! Tubes and cables between ports: straight runs joined by bends of one radius.

mod course;
mod path;

pub(crate) use course::Course;
pub(crate) use path::Path;

use super::{Site, View};
use crate::geometry::Vec3;

/// What the scene asks of a route.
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
