//! Finds where a route is too close to a solid, to the room's sides, to another route or to itself.

use std::f64::consts::PI;

use super::line::{CHORD_ERROR, Line};
use crate::geometry::model::Model;
use crate::geometry::{Aabb, Material, Pose, Vec3, closest_on_segments};
use crate::problem::Site;
use crate::problem::routes::{RouteSpec, Shunned, neighbouring_ports};
use crate::search::anneal::draft::{Detail, Draft, padding};
use crate::search::anneal::ids::BodyId;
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
    /// Whether the centre line may be in material here.
    pub pierces: bool,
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

    fn reach_beyond(&self, gap: f64) -> f64 {
        self.reach(1.05 * self.spec.radius() + gap)
    }

    /// `owner` is the solid's body; none for a wall, an obstacle or a zone.
    pub fn with_solid(&mut self, model: &Model, pose: &Pose, owner: Option<usize>, gap: f64) {
        let (reach, resolution) = (self.reach_beyond(gap), self.resolution);
        let region =
            (model.material != Material::Outside).then(|| model.bounds.moved(pose).grown(reach));
        if region.zip(self.line.bounds).is_none_or(|(region, bounds)| region.meets(&bounds)) {
            self.walk(owner, reach, region, |point| model.distance_at(pose, point, resolution));
        }
    }

    /// With a body, and with those of its points that rules keep the route from.
    pub fn with_body(&mut self, body: BodyId) {
        let (instance, spec) = (self.draft.instance, self.spec);
        let Some(pose) = &self.draft.poses[body] else { return };
        self.with_solid(
            &instance.bodies[body].model,
            pose,
            Some(body.index()),
            spec.gap_to_body(body.index()),
        );
        self.with_points(body.index(), pose, Some(body.index()));
    }

    /// The same for a wall or an obstacle.
    pub fn with_barrier(&mut self, index: usize) {
        let (barrier, number) = (
            &self.draft.instance.barriers[index],
            self.draft.instance.problem.barrier_number(index),
        );
        self.with_solid(&barrier.model, &barrier.pose, None, self.spec.gap_to_body(number));
        self.with_points(number, &barrier.pose, None);
    }

    fn with_points(&mut self, number: usize, pose: &Pose, owner: Option<usize>) {
        let (instance, spec) = (self.draft.instance, self.spec);
        for keep in &spec.keeps {
            if let Shunned::Site(Site { body, point, point_name: Some(_) }) = &keep.from
                && *body == number
            {
                let at = pose.apply(&(point / instance.cell));
                let distance = |point: &Vec3| {
                    ((point - at).norm(), (point - at).try_normalize(0.0).unwrap_or_else(Vec3::x))
                };
                self.walk(owner, self.reach_beyond(keep.gap), None, distance);
            }
        }
    }

    pub fn with_sides(&mut self) {
        let instance = self.draft.instance;
        let (room, reach) = (
            instance.problem.enclosure.bounds.scaled(1.0 / instance.cell),
            self.reach_beyond(self.spec.clearance),
        );
        for side in instance.dimensions.sides() {
            let (outward, wall) = (Aabb::side_normal(side), room.side(side));
            if self.line.bounds.is_some_and(|bounds| bounds.side(side) + reach > wall) {
                self.walk(None, reach, None, |point| (wall - point.dot(&outward), -outward));
            }
        }
    }

    /// Along the chords that meet the region, against something with these distances and gradients.
    fn walk(
        &mut self,
        owner: Option<usize>,
        reach: f64,
        region: Option<Aabb>,
        distance: impl Fn(&Vec3) -> (f64, Vec3),
    ) {
        let (cell, spec, points) = (self.draft.instance.cell, self.spec, &self.line.path.points);
        let spacing = (if self.draft.detail == Detail::Tube { 0.6 } else { 2.0 } * spec.radius()
            / cell)
            .max(0.7);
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
                        pierces: found < 0.5 * spacing,
                    });
                }
                next += spacing * (0.7 * (found - reach) / spacing).floor().max(1.0);
                *self.work += 1;
            }
            start += length;
        }
    }

    /// `gap` is between their centre lines.
    pub fn with_route(&mut self, other: &Line, spec: &RouteSpec, gap: f64) {
        let (Some(ends), Some(other_ends), cell) =
            (self.line.ends, other.ends, self.draft.instance.cell)
        else {
            return;
        };
        let [reach, touching] = [gap, self.spec.radius() + spec.radius()]
            .map(|gap| self.reach(gap + CHORD_ERROR * spec.bend_radius));
        let neighbours: Vec<[usize; 2]> =
            neighbouring_ports(&ends, &other_ends, reach * cell).collect();
        if neighbours.is_empty() {
            return self.with_line(other, reach, &[], |_, _| Some(reach));
        }
        // They may be as close as their ports are, and part steadily from there.
        let (marks, parting) = (
            [self.line.path.marks(), other.path.marks()],
            [self.spec, spec].map(|spec| spec.parting_length(gap) / cell),
        );
        let from_port = |route: usize, end: usize, at: (usize, f64)| {
            let along = along(&marks[route], at);
            (if end == 0 { along } else { marks[route][marks[route].len() - 1] - along })
                / parting[route]
        };
        // Chords that run side by side are as close at a port as anywhere, so they are cut where that ends.
        let length = marks[0][marks[0].len() - 1];
        let cut = |at: f64| {
            let chord =
                marks[0].partition_point(|mark| *mark <= at).clamp(1, marks[0].len() - 1) - 1;
            (chord, (at - marks[0][chord]) / (marks[0][chord + 1] - marks[0][chord]))
        };
        let cuts =
            [parting[0].min(length - parting[0]), parting[0].max(length - parting[0])].map(cut);
        self.with_line(other, reach, &cuts, |here, there| {
            let needed = |&[own, theirs]: &[usize; 2]| {
                let apart = (ends[own].point - other_ends[theirs].point).norm();
                // Ports that only the search's margins bring too close get no more than they have.
                let at_ports = if apart < gap { touching.min(apart / cell) } else { apart / cell };
                let share = from_port(0, own, here).max(from_port(1, theirs, there));
                at_ports + (reach - at_ports) * (4.0 * share - 3.0).clamp(0.0, 1.0)
            };
            neighbours.iter().map(needed).reduce(f64::min)
        });
    }

    pub fn with_itself(&mut self) {
        // A route comes back to itself only after half a turn.
        if self.line.path.angles.iter().sum::<f64>() > PI {
            let (marks, reach) = (
                self.line.path.marks(),
                self.reach(self.spec.diameter + CHORD_ERROR * self.spec.bend_radius),
            );
            self.with_line(self.line, reach, &[], |here, there| {
                (along(&marks, there) - along(&marks, here) > 0.5 * PI * reach).then_some(reach)
            });
        }
    }

    /// `needed` gives the distance that two places must keep, which is at most `reach`. The
    /// stretches between `cuts`, which are in order, are measured each by itself.
    fn with_line(
        &mut self,
        other: &Line,
        reach: f64,
        cuts: &[(usize, f64)],
        needed: impl Fn((usize, f64), (usize, f64)) -> Option<f64>,
    ) {
        let Some((own, whole)) = self.line.bounds.zip(other.bounds) else { return };
        let regions = self
            .line
            .boxes
            .iter()
            .map(|bounds| bounds.grown(reach))
            .take_while(|_| own.grown(reach).meets(&whole));
        for (chord, region) in regions.enumerate().filter(|(_, region)| region.meets(&whole)) {
            let (ends, mut from) = (self.line.chord(chord), 0.0);
            let own_cuts = cuts.iter().filter(|cut| cut.0 == chord && (0.0..1.0).contains(&cut.1));
            for to in own_cuts.map(|cut| cut.1).chain([1.0]) {
                let piece = [std::mem::replace(&mut from, to), to]
                    .map(|share| ends[0].lerp(&ends[1], share));
                for other_chord in
                    (0..other.boxes.len()).filter(|&index| region.meets(&other.boxes[index]))
                {
                    let other_ends = other.chord(other_chord);
                    let [point, there] = closest_on_segments(&piece, &other_ends);
                    let (at, other_at) =
                        ((chord, share(point, ends)), (other_chord, share(there, other_ends)));
                    let depth = needed(at, other_at).unwrap_or(0.0) - (point - there).norm();
                    if depth > 0.0 {
                        let (away, area) = (
                            (point - there).try_normalize(0.0).unwrap_or_else(Vec3::z),
                            4.0 * reach * reach,
                        );
                        self.touches.push(Touch {
                            at,
                            other_at,
                            point,
                            depth,
                            away,
                            area,
                            pierces: false,
                        });
                    }
                    *self.work += 2;
                }
            }
        }
    }
}

/// Of the way along a chord.
fn share(point: Vec3, [from, to]: [Vec3; 2]) -> f64 {
    (point - from).norm() / (to - from).norm().max(1e-12)
}

fn along(marks: &[f64], (chord, share): (usize, f64)) -> f64 {
    marks[chord] + share * (marks[chord + 1] - marks[chord])
}
