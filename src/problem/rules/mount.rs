//! Points of parts that face a surface squarely, at a stand-off.
//!
//! The moves seat a part on its surface. What they leave, as where a part's feet do not suit the
//! place, is a limit like any other.

use super::finding::{Finding, Limit, Quantity, Range, Report};
use crate::geometry::exact::Hit;
use crate::geometry::{Aabb, Vec3};
use crate::problem::mounting::NEARLY_SQUARE;
use crate::problem::{Reads, Role, Site, Slope, View};

/// The most that a foot may be from square, in radians.
pub(crate) const SQUARE: f64 = std::f64::consts::PI / 180.0;
/// A foot that is off by less than this share of the enclosure's diagonal is only rounding.
const SEATED: f64 = 1e-7;

#[derive(Clone)]
pub(crate) struct Mount {
    /// Each with the way that it faces, in its body's solid frame.
    pub feet: Vec<(Site, Vec3)>,
    /// Bodies, obstacles and the walls.
    pub carriers: Vec<usize>,
    pub gap: f64,
}

impl Mount {
    /// Each mounted body with each that it may touch.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = self
            .feet
            .iter()
            .flat_map(|(site, _)| self.carriers.iter().map(|&carrier| [site.body, carrier]));
        pairs.filter(|[body, carrier]| body != carrier)
    }

    /// Where the ray from a foot meets a carrier from outside, up to a length, and which that is.
    pub fn hits(
        &self,
        view: &View,
        foot: usize,
        length: f64,
        slack: f64,
    ) -> Option<Vec<(Hit, usize)>> {
        let ((site, direction), problem) = (&self.feet[foot], view.problem);
        let (start, way) = (view.at(site)?, view.pose(site.body)?.rotation * direction);
        let (enclosure, span, mut hits) = (&problem.enclosure, [-slack, length], Vec::new());
        for &carrier in self.carriers.iter().filter(|carrier| **carrier != site.body) {
            let is_walls = carrier == problem.walls();
            let walls = enclosure
                .barriers
                .iter()
                .filter(|barrier| is_walls && barrier.role == Role::Wall)
                .map(|wall| wall.placed());
            let solids = walls.chain((!is_walls).then(|| view.solid(carrier)).flatten());
            let on_side = |side: usize| {
                let cosine = way.dot(&Aabb::side_normal(side));
                let length =
                    (enclosure.bounds.side(side) - start.dot(&Aabb::side_normal(side))) / cosine;
                let is_met = (span[0]..=span[1]).contains(&length)
                    && enclosure.bounds.squared_distance(&(start + way * length)) <= slack * slack;
                is_met.then_some(Hit { length, cosine })
            };
            let sides = problem
                .dimensions()
                .sides()
                .filter(|_| is_walls && enclosure.is_box())
                .filter_map(on_side);
            let all = solids.flat_map(|solid| solid.hits(&start, &way, span, slack)).chain(sides);
            hits.extend(all.filter(|hit| hit.cosine > 0.0).map(|hit| (hit, carrier)));
        }
        Some(hits)
    }
}

impl Limit for Mount {
    fn cases(&self) -> Vec<Reads> {
        let reads = |(site, _): &(Site, Vec3)| {
            Reads::Bodies(self.carriers.iter().copied().chain([site.body]).collect())
        };
        self.feet.iter().map(reads).collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let (problem, body) = (view.problem, self.feet[case].0.body);
        let (mounting, reach) = (problem.mounting_of(body)?, problem.reach());
        let foot = mounting
            .feet
            .iter()
            .find(|foot| std::ptr::eq(&*foot.rule, self) && foot.case == case)?;
        let (pose, none) = (view.pose(mounting.body)?, Range { min: f64::NEG_INFINITY, max: 0.0 });
        let Some(seat) = mounting.seat_of(foot, &pose, &|body| view.pose(body)) else {
            report(Finding::length(reach, none, [Some(body), None], &[]));
            return None;
        };
        let (tip, way, bodies) =
            (pose.apply(&foot.tip), pose.rotation * foot.direction, [Some(body), seat.carrier]);
        if let Some(away) = (tip - seat.point).try_normalize(SEATED * reach) {
            let slopes = seat.slopes(view.slope(mounting.body, &tip, away), view);
            report(Finding::length((tip - seat.point).norm(), none, bodies, &slopes));
        } else if self.gap > 0.0 {
            // Something else that it may be mounted on can lie in the stand-off.
            let hits = self.hits(view, case, self.gap - 10.0 * SEATED * reach, 0.0)?;
            if let Some(first) = hits.iter().map(|(hit, _)| hit.length).reduce(f64::min) {
                report(Finding::length(self.gap - first, none, bodies, &[]));
            }
        }
        let angle = way.angle(&-seat.normal);
        if angle > NEARLY_SQUARE {
            let axis = way.cross(&seat.normal).try_normalize(0.0).unwrap_or_default();
            report(Finding {
                value: angle,
                range: Range { max: NEARLY_SQUARE, ..none },
                quantity: Quantity::Angle(mounting.radius),
                bodies,
                slopes: &seat.slopes(Slope::turning(mounting.body, axis), view),
            });
        }
        Some(())
    }
}
