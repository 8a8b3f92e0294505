//! The room that a route needs, and how far solids reach into it.

use std::sync::OnceLock;

use crate::geometry::exact::{Placed, overlap_depth};
use crate::geometry::sweep::swept_point;
use crate::geometry::{Aabb, Dimensions, Material, Solid, Vec3};
use crate::problem::Enclosure;
use crate::problem::routes::{End, Path, RouteSpec};

/// A port is on a surface that is closer than this share of the route's radius.
const ON_SURFACE: f64 = 0.1;
/// A fault is placed to within this many parts of the route's length.
const MOST_PLACES: f64 = 500.0;

/// The room that a route needs: all within a reach of its centre line, cut off flat at its ports.
pub(super) struct Tube<'a> {
    pub spec: &'a RouteSpec,
    pub path: Path,
    pub ends: [End; 2],
    /// Around all of that room.
    pub bounds: Aabb,
    reach: f64,
    stubs: [OnceLock<Solid>; 2],
    dimensions: Dimensions,
    slack: f64,
}

impl<'a> Tube<'a> {
    pub fn new(
        spec: &'a RouteSpec,
        path: Path,
        ends: [End; 2],
        slack: f64,
        dimensions: Dimensions,
    ) -> Self {
        let reach = spec.radius() + spec.clearance;
        let bounds = Aabb::around(path.points.iter().copied()).grown(2.0 * reach);
        Self { spec, path, ends, bounds, reach, stubs: Default::default(), dimensions, slack }
    }

    /// The room at one end, as a flat-ended cylinder as long as its radius.
    fn stub(&self, end: usize) -> Placed<'_> {
        let (End { point, direction, .. }, length) =
            (self.ends[end], self.reach.min(self.path.length));
        let solid = self.stubs[end].get_or_init(|| {
            swept_point(point, direction * length, 2.0 * self.reach, self.dimensions)
        });
        Placed { solid, pose: solid.to_file }
    }

    fn around_stub(&self, end: usize) -> Aabb {
        Aabb::around([self.ends[end].point]).grown(1.5 * self.reach)
    }

    /// For each port, whether it is on that body.
    pub fn on_body(&self, body: usize) -> [bool; 2] {
        self.ends.map(|end| end.body == Some(body))
    }

    pub fn on_barrier(&self, barrier: Placed) -> [bool; 2] {
        self.on_enclosure(|point| (barrier.nearest(point) - point).norm())
    }

    pub fn on_side(&self, enclosure: &Enclosure, side: usize) -> [bool; 2] {
        self.on_enclosure(|point| enclosure.bounds.side(side) - point.dot(&Aabb::side_normal(side)))
    }

    fn on_enclosure(&self, distance: impl Fn(&Vec3) -> f64) -> [bool; 2] {
        let near = ON_SURFACE * self.spec.radius();
        self.ends.map(|end| end.body.is_none() && distance(&end.point) <= near)
    }

    /// The length at each end that is not measured from the centre line: the collar against what
    /// the port `is_on`, and otherwise the stub.
    pub fn trimmed(&self, is_on: [bool; 2]) -> [f64; 2] {
        is_on.map(|is_on| if is_on { self.spec.collar() } else { self.reach })
    }

    /// How far a solid comes within `reach` of the centre line, without `trimmed` at its two ends.
    pub fn depth_in(&self, solid: Placed, trimmed: [f64; 2], reach: f64) -> f64 {
        self.path
            .chords(trimmed)
            .iter()
            .filter(|chord| may_meet(solid, &Aabb::around(**chord).grown(reach)))
            .map(|chord| reach - solid.distance_to(chord, reach))
            .fold(0.0, f64::max)
    }

    /// Next to a port that `is_on` the solid, only the centre line must stay out of it.
    pub fn intrusion(&self, solid: Placed, is_on: [bool; 2]) -> f64 {
        let thin = ON_SURFACE * self.spec.radius();
        let body = self.depth_in(solid, self.trimmed(is_on), self.reach);
        let centre =
            if is_on.contains(&true) { self.depth_in(solid, [2.0 * thin; 2], thin) } else { 0.0 };
        (0..2)
            .filter(|&end| !is_on[end] && may_meet(solid, &self.around_stub(end)))
            .filter_map(|end| overlap_depth(self.stub(end), solid, self.slack))
            .fold(body.max(centre), f64::max)
    }

    /// The place that is nearest to a solid: how far along it is, and its point.
    pub fn nearest_to(&self, solid: Placed, is_on: [bool; 2]) -> (f64, Vec3) {
        let (trimmed, step) =
            (self.trimmed(is_on), (0.5 * self.reach).max(self.path.length / MOST_PLACES));
        let (mut start, mut nearest) = (trimmed[0], (f64::INFINITY, 0.0, self.ends[0].point));
        for [from, to] in self.path.chords(trimmed) {
            let (length, pieces) = ((to - from).norm(), ((to - from).norm() / step).ceil());
            for piece in (0..pieces as u32).map(f64::from) {
                let ends = [piece, piece + 1.0].map(|at| from.lerp(&to, at / pieces));
                let distance = solid.distance_to(&ends, 2.0 * self.reach);
                if distance < nearest.0 {
                    nearest = (
                        distance,
                        start + length * (piece + 0.5) / pieces,
                        ends[0].lerp(&ends[1], 0.5),
                    );
                }
            }
            start += length;
        }
        (nearest.1, nearest.2)
    }

    /// The same centre line, with the room that another spec asks for.
    pub fn with_spec<'s>(&self, spec: &'s RouteSpec) -> Tube<'s> {
        Tube::new(spec, self.path.clone(), self.ends, self.slack, self.dimensions)
    }

    /// How far it reaches out of the enclosure's box, or its whole reach if it is outside a cavity.
    pub fn overreach(&self, enclosure: &Enclosure) -> f64 {
        let beyond_side = |side: usize| {
            let (normal, wall) = (Aabb::side_normal(side), enclosure.bounds.side(side));
            let is_on = self.on_side(enclosure, side);
            let chords = self.path.chords(self.trimmed(is_on));
            let body = chords.iter().flatten().map(|point| point.dot(&normal) + self.reach);
            let stubs = (0..2)
                .filter(|&end| !is_on[end] && self.around_stub(end).side(side) > wall)
                .map(|end| self.stub(end))
                .map(|stub| stub.solid.surface.bounds_at(&stub.pose).side(side));
            body.chain(stubs)
                .chain(self.path.points.iter().map(|point| point.dot(&normal)))
                .fold(wall, f64::max)
                - wall
        };
        let middle = self.path.chords([0.5 * self.path.length, 0.0]).first().map(|chord| chord[0]);
        let is_outside = enclosure
            .cavity
            .as_ref()
            .zip(middle)
            .is_some_and(|(cavity, middle)| !cavity.holds(&middle));
        enclosure
            .dimensions
            .sides()
            .map(beyond_side)
            .fold(if is_outside { self.reach } else { 0.0 }, f64::max)
    }
}

fn may_meet(Placed { solid, pose }: Placed, region: &Aabb) -> bool {
    solid.material == Material::Outside || solid.surface.bounds().moved(&pose).meets(region)
}
