//! Ports and feet that are not where their part's surface is.

use super::routes::{End, Port, RouteSpec};
use super::rules::Mount;
use super::{Problem, Site};
use crate::geometry::exact::Placed;
use crate::geometry::{Pose, Vec3, across};

/// A route's centre line must be out of material from this share of its diameter on.
const SURFACE_SHARE: f64 = 0.1;
/// A foot may lie this share of the enclosure's diagonal in its part, as the verdict's slack allows.
const SLACK: f64 = 1e-5;

pub(crate) struct Astray {
    pub sentence: String,
    /// Whether no layout can be legal with it.
    pub is_fatal: bool,
}

impl Problem {
    pub(crate) fn stray_ports(&self) -> Vec<Astray> {
        let mut found = Vec::new();
        for spec in &self.routes {
            let is_laid = spec.bodies().all(|body| !self.is_optional(body));
            for port in &spec.ports {
                let strays: Vec<_> = match port {
                    Port::OnPart(points) => points
                        .iter()
                        .filter_map(|(site, way)| self.port_on_part(spec, site, way))
                        .collect(),
                    Port::Fixed(end) => self.fixed_port(spec, end).into_iter().collect(),
                };
                found.extend(
                    strays
                        .into_iter()
                        .map(|own| Astray { is_fatal: own.is_fatal && is_laid, ..own }),
                );
            }
        }
        for mount in self.rules.all.iter().filter_map(|rule| rule.as_a::<Mount>()) {
            for (site, way) in mount.feet.iter().filter(|(site, _)| !self.is_drawn(site.body)) {
                let (own, tip) = (self.at_origin(site.body), site.point + way * mount.gap);
                let depth = (own.nearest(&tip) - tip).norm();
                if own.holds(&tip) && depth > SLACK * self.reach() {
                    let name = self.point_label(site);
                    let sentence = format!(
                        "the mounted point {name} ends {} inside its part, so what it stands on would lie in the part",
                        self.length(depth)
                    );
                    found.push(Astray { sentence, is_fatal: !self.is_optional(site.body) });
                }
            }
        }
        found.dedup_by(|a, b| a.sentence == b.sentence);
        found
    }

    fn at_origin(&self, body: usize) -> Placed<'_> {
        Placed { solid: self.part_of(body).solid(), pose: Pose::at(Vec3::zeros()) }
    }

    fn point_label(&self, site: &Site) -> String {
        format!(
            "{}.{}",
            self.part_of(site.body).name,
            site.point_name.as_deref().unwrap_or_default()
        )
    }

    fn port_on_part(&self, spec: &RouteSpec, site: &Site, way: &Vec3) -> Option<Astray> {
        let (own, port) =
            (self.at_origin(site.body), format!("the port {}", self.point_label(site)));
        let name = &self.part_of(site.body).name;
        self.buried(spec, (&port, &site.point, way), own, name).or_else(|| {
            let distance = (own.nearest(&site.point) - site.point).norm();
            // The middle of a bore's mouth has the part all round it.
            let (behind, span) = (site.point - way * (SURFACE_SHARE * spec.diameter), [0.0, 3.0 * distance]);
            let sides = across(way).into_iter().flat_map(|side| [side, -side]).filter(|side| self.dimensions().confined(*side).norm() > 0.5);
            let is_in_bore = sides.into_iter().all(|side| !own.hits(&behind, &side, span, SLACK * distance).is_empty());
            (distance > spec.diameter && !is_in_bore).then(|| Astray {
                sentence: format!("{port} is in the air, {} from the surface of {name}, so the route {:?} is joined to nothing there", self.length(distance), spec.name),
                is_fatal: false,
            })
        })
    }

    fn fixed_port(&self, spec: &RouteSpec, End { point, direction, .. }: &End) -> Option<Astray> {
        let port = format!("the port at {}", self.dimensions().point_in_words(*point));
        (0..self.walls()).find_map(|body| {
            let solid = Placed { solid: self.part_of(body).solid(), pose: self.drawn_pose(body)? };
            self.buried(spec, (&port, point, direction), solid, &self.label(body))
        })
    }

    fn buried(
        &self,
        spec: &RouteSpec,
        (port, point, way): (&str, &Vec3, &Vec3),
        solid: Placed,
        name: &str,
    ) -> Option<Astray> {
        solid.holds(&(point + way * (SURFACE_SHARE * spec.diameter))).then(|| {
            let depth = (solid.nearest(point) - point).norm();
            let fault = match solid.holds(point) && depth > SLACK * self.reach() {
                true => format!("is buried {} inside {name}", self.length(depth)),
                false => format!("faces into {name}, and must face the way that the route leaves"),
            };
            Astray {
                sentence: format!("{port} {fault}, so the route {:?} cannot be laid", spec.name),
                is_fatal: true,
            }
        })
    }
}
