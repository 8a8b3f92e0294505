//! Finds where a route is too close to a solid, to the room's sides, to another route or to itself.

use std::f64::consts::PI;

use super::line::{CHORD_ERROR, Line};
use crate::geometry::model::Model;
use crate::geometry::{Aabb, Material, Pose, Vec3, closest_on_segments};
use crate::problem::routes::RouteSpec;
use crate::search::anneal::draft::{Draft, padding};
use crate::search::tuning::ROUTE_MARGIN;

/// A place on a route that is too close to something.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    /// The chord, and the share of the way along it.
    pub at: (usize, f64),
    /// The same on the other, if that is a route.
    pub other_at: (usize, f64),
    pub point: Vec3,
    pub depth: f64,
    /// The gradient of the distance.
    pub away: Vec3,
    pub area: f64,
}

/// One route, and the touches that have been found of it.
pub(super) struct Finder<'f> {
    pub draft: &'f Draft<'f>,
    pub spec: &'f RouteSpec,
    pub line: &'f Line,
    pub resolution: usize,
    pub touches: &'f mut Vec<Touch>,
    pub work: &'f mut u64,
}

impl Finder<'_> {
    /// The distance that the centre line must keep, if the true one must keep `gap`.
    fn reach(&self, gap: f64) -> f64 {
        (gap + CHORD_ERROR * self.spec.bend_radius) / self.draft.instance.cell
            + ROUTE_MARGIN
            + self.draft.margin
            + padding(self.resolution)
    }

    fn reach_to_solids(&self) -> f64 {
        self.reach(1.05 * self.spec.radius() + self.spec.clearance)
    }

    /// `owner` is the solid's body; none for a wall or an obstacle.
    pub fn with_solid(&mut self, model: &Model, pose: &Pose, owner: Option<usize>) {
        let region = (model.material != Material::Outside)
            .then(|| model.bounds.moved(pose).grown(self.reach_to_solids()));
        let resolution = self.resolution;
        if region.zip(self.line.bounds).is_none_or(|(region, bounds)| region.meets(&bounds)) {
            self.walk(owner, region, |point| {
                let (distance, slope) =
                    model.distance(&pose.rotation.tr_mul(&(point - pose.translation)), resolution);
                (distance, pose.rotation * slope)
            });
        }
    }

    pub fn with_sides(&mut self) {
        let instance = self.draft.instance;
        let (room, reach) =
            (instance.problem.enclosure.bounds.scaled(1.0 / instance.cell), self.reach_to_solids());
        for side in instance.dimensions.sides() {
            let (outward, wall) = (Aabb::side_normal(side), room.side(side));
            if self.line.bounds.is_some_and(|bounds| bounds.side(side) + reach > wall) {
                self.walk(None, None, |point| (wall - point.dot(&outward), -outward));
            }
        }
    }

    /// Along the chords that meet the region, against something with these distances and gradients.
    fn walk(
        &mut self,
        owner: Option<usize>,
        region: Option<Aabb>,
        distance: impl Fn(&Vec3) -> (f64, Vec3),
    ) {
        let (cell, spec, points) = (self.draft.instance.cell, self.spec, &self.line.path.points);
        let (reach, spacing) = (self.reach_to_solids(), (0.6 * spec.radius() / cell).max(0.7));
        let collar = |end: usize| {
            if spec.ports[end].is_on(owner) {
                (spec.collar() / cell).max(reach + 0.5)
            } else if owner.is_none() {
                // A route ends flat, so a wall may lie just behind its port.
                reach
            } else {
                0.0
            }
        };
        let end =
            points.windows(2).map(|chord| (chord[1] - chord[0]).norm()).sum::<f64>() - collar(1);
        let (mut next, mut start) = (collar(0), 0.0);
        for (chord, ends) in points.windows(2).enumerate() {
            let length = (ends[1] - ends[0]).norm();
            // Whole spacings are skipped, so that the samples stay where they were.
            if region.is_some_and(|region| !region.meets(&self.line.boxes[chord])) {
                next += spacing * ((start + length - next) / spacing).ceil().max(0.0);
            }
            while next < (start + length).min(end) {
                let at = (chord, (next - start) / length);
                let point = ends[0].lerp(&ends[1], at.1);
                let (found, away) = distance(&point);
                if found < reach {
                    let area = 4.0 * spacing * reach;
                    self.touches.push(Touch {
                        at,
                        other_at: at,
                        point,
                        depth: reach - found,
                        away,
                        area,
                    });
                }
                next += spacing * (0.7 * (found - reach) / spacing).floor().max(1.0);
                *self.work += 1;
            }
            start += length;
        }
    }

    pub fn with_route(&mut self, other: &Line, spec: &RouteSpec) {
        let reach = self.reach(self.spec.gap_to(spec) + CHORD_ERROR * spec.bend_radius);
        self.with_line(other, reach, |_, _| true);
    }

    pub fn with_itself(&mut self) {
        // A route comes back to itself only after half a turn.
        if self.line.path.angles.iter().sum::<f64>() > PI {
            let (marks, reach) = (
                self.line.path.marks(),
                self.reach(self.spec.diameter + CHORD_ERROR * self.spec.bend_radius),
            );
            let along = |(chord, share): (usize, f64)| {
                marks[chord] + share * (marks[chord + 1] - marks[chord])
            };
            self.with_line(self.line, reach, |here, there| {
                along(there) - along(here) > 0.5 * PI * reach
            });
        }
    }

    fn with_line(
        &mut self,
        other: &Line,
        reach: f64,
        counts: impl Fn((usize, f64), (usize, f64)) -> bool,
    ) {
        let Some((own, whole)) = self.line.bounds.zip(other.bounds) else { return };
        let regions = self
            .line
            .boxes
            .iter()
            .map(|bounds| bounds.grown(reach))
            .take_while(|_| own.grown(reach).meets(&whole));
        for (chord, region) in regions.enumerate().filter(|(_, region)| region.meets(&whole)) {
            for other_chord in
                (0..other.boxes.len()).filter(|&index| region.meets(&other.boxes[index]))
            {
                let (ends, other_ends) = (self.line.chord(chord), other.chord(other_chord));
                let [point, there] = closest_on_segments(&ends, &other_ends);
                let share = |point: Vec3, [from, to]: [Vec3; 2]| {
                    (point - from).norm() / (to - from).norm().max(1e-12)
                };
                let (at, other_at) =
                    ((chord, share(point, ends)), (other_chord, share(there, other_ends)));
                let depth = reach - (point - there).norm();
                if depth > 0.0 && counts(at, other_at) {
                    let away = (point - there).try_normalize(0.0).unwrap_or_else(Vec3::z);
                    self.touches.push(Touch {
                        at,
                        other_at,
                        point,
                        depth,
                        away,
                        area: 4.0 * reach * reach,
                    });
                }
                *self.work += 2;
            }
        }
    }
}
