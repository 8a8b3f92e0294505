//! What joins a part to others: its routes, and its links of two points.

use super::ids::{BodyId, RouteId};
use crate::problem::Problem;
use crate::problem::routes::Port;

/// As one of its bodies sees it.
#[derive(Clone, Copy)]
pub(super) enum Joint {
    /// With the end of the route that is on this body.
    Route(RouteId, usize),
    Link(BodyId),
}

pub(super) fn of_bodies(problem: &Problem) -> Vec<Vec<Joint>> {
    let mut joints = vec![Vec::new(); problem.copies()];
    for (route, spec) in problem.routes.iter().enumerate() {
        for (end, port) in spec.ports.iter().enumerate() {
            if let Port::OnPart(points) = port {
                points.iter().for_each(|(site, _)| {
                    joints[site.body].push(Joint::Route(RouteId::new(route), end))
                });
            }
        }
    }
    for link in &problem.links {
        if let [a, b] = &link.sites[..] {
            joints[a.body].push(Joint::Link(BodyId::new(b.body)));
            joints[b.body].push(Joint::Link(BodyId::new(a.body)));
        }
    }
    joints
}
