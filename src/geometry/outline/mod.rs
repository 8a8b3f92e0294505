//! Flat shapes in z = 0: polygons with holes.

pub(crate) mod areas;
pub(crate) mod curve;
pub(crate) mod trace;

use rustc_hash::FxHashMap;
use trace::{Role, Trace};

use super::{Aabb, Mesh, Pose, Surface, Triangle, Vec3};

/// Edges that reach no farther through each other than this share of the whole only touch.
const TOUCHING: f64 = 1e-5;
/// A ring with less than this share of the square of its size has no area.
const LEAST_AREA_SHARE: f64 = 1e-9;

/// Clipping ears takes time for each hole and corner together, so past this many a sweep is used.
const MOST_EAR_HOLES: usize = 20;

/// Corners in order; the last is joined to the first.
pub(crate) type Ring = Vec<Vec3>;

/// One piece of material, which lies to the left of each ring.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    /// The outer one, then the holes.
    pub rings: Vec<Ring>,
    /// Empty if its rings are all that is known of it.
    pub traces: Vec<Trace>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Outline {
    pub regions: Vec<Region>,
}

/// Why some rings make no shape. They are given by their indices.
#[derive(Debug, PartialEq)]
pub(crate) enum Tangle {
    NoArea(usize),
    /// Both may be the same ring.
    Crossing([usize; 2], Vec3),
}

pub(crate) fn edges(ring: &[Vec3]) -> impl Iterator<Item = [Vec3; 2]> + '_ {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// Positive if it runs counter-clockwise.
pub(crate) fn signed_area(ring: &[Vec3]) -> f64 {
    edges(ring).map(|[from, to]| 0.5 * (from - ring[0]).cross(&(to - ring[0])).z).sum()
}

pub(crate) fn has_area(ring: &[Vec3]) -> bool {
    signed_area(ring).abs()
        > LEAST_AREA_SHARE * Aabb::around(ring.iter().copied()).size().norm_squared()
}

pub(crate) fn is_within(ring: &[Vec3], point: &Vec3) -> bool {
    edges(ring).map(|edge| winding(edge, point)).sum::<i32>() != 0
}

/// What an edge adds to the winding number of a point, by a ray along x.
pub(super) fn winding([from, to]: [Vec3; 2], point: &Vec3) -> i32 {
    let is_left = (to - from).cross(&(point - from)).z > 0.0;
    match (from.y <= point.y, to.y <= point.y) {
        (true, false) => i32::from(is_left),
        (false, true) => -i32::from(!is_left),
        _ => 0,
    }
}

/// How far along the first segment the second crosses it, if each reaches `depth` through the other.
pub(crate) fn crossing(first: &[Vec3; 2], second: &[Vec3; 2], depth: f64) -> Option<f64> {
    let straddles = |[from, to]: &[Vec3; 2], ends: &[Vec3; 2]| {
        let [start, end] = ends.map(|end| (to - from).cross(&(end - from)).z);
        (start * end <= 0.0
            && start != end
            && start.abs().min(end.abs()) >= depth * (to - from).norm())
        .then(|| start / (start - end))
    };
    straddles(first, second).and(straddles(second, first))
}

impl Region {
    fn of(ring: Ring) -> Self {
        Self { rings: vec![ring], traces: Vec::new() }
    }

    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| signed_area(ring)).sum()
    }

    /// Counter-clockwise.
    pub fn triangles(&self) -> Vec<Triangle> {
        if self.rings.len() > MOST_EAR_HOLES {
            return areas::swept_triangles(&self.rings);
        }
        let corners = self.rings.concat();
        let starts = self
            .rings
            .iter()
            .scan(0, |start, ring| Some(std::mem::replace(start, *start + ring.len())));
        let flat: Vec<f64> = corners
            .iter()
            .flat_map(|corner| [corner.x - corners[0].x, corner.y - corners[0].y])
            .collect();
        let ears =
            earcutr::earcut(&flat, &starts.skip(1).collect::<Vec<_>>(), 2).unwrap_or_default();
        let triangle = |ear: &[usize]| {
            let [a, b, c] = [0, 1, 2].map(|corner| corners[ear[corner]]);
            Triangle(if (b - a).cross(&(c - a)).z < 0.0 { [a, c, b] } else { [a, b, c] })
        };
        ears.chunks_exact(3).map(triangle).collect()
    }

    /// The middle of its largest triangle.
    pub(super) fn inner_point(&self) -> Option<Vec3> {
        let triangles = self.triangles().into_iter();
        triangles
            .max_by(|a, b| a.area_vector().z.total_cmp(&b.area_vector().z))
            .map(|largest| largest.centre())
    }
}

impl Outline {
    /// For a ring that is known to be simple.
    pub fn of_ring(mut ring: Ring) -> Self {
        if signed_area(&ring) < 0.0 {
            ring.reverse();
        }
        Self { regions: vec![Region::of(ring)] }
    }

    /// The convex hull, by Andrew's monotone chain.
    pub fn hull(mut points: Vec<Vec3>) -> Self {
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let half = |points: &mut dyn Iterator<Item = &Vec3>| {
            let mut chain: Ring = Vec::new();
            for point in points {
                while matches!(chain[..], [.., from, to] if (to - from).cross(&(point - from)).z <= 0.0)
                {
                    chain.pop();
                }
                chain.push(*point);
            }
            chain.pop();
            chain
        };
        Self::of_ring([half(&mut points.iter()), half(&mut points.iter().rev())].concat())
    }

    /// A rectangle from the origin.
    pub fn rectangle([x, y]: [f64; 2]) -> Self {
        Self::of_ring(
            [[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]].map(|[x, y]| Vec3::new(x, y, 0.0)).to_vec(),
        )
    }

    /// Rings in any order and direction. One within another is a hole, and one within that is
    /// material again. One that repeats an outer ring is left out. Each region comes with the
    /// indices of its rings.
    pub fn nest(mut rings: Vec<Ring>) -> Result<Vec<(Vec<usize>, Region)>, Tangle> {
        for ring in &mut rings {
            ring.dedup();
            ring.truncate(ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last()));
            if signed_area(ring) < 0.0 {
                ring.reverse();
            }
        }
        let boxes: Vec<Aabb> =
            rings.iter().map(|ring| Aabb::around(ring.iter().copied())).collect();
        let areas: Vec<f64> = rings.iter().map(|ring| signed_area(ring)).collect();
        let touching = TOUCHING * Aabb::enclosing(boxes.iter().copied()).size().norm();
        find_crossing(&rings, touching).map_or(Ok(()), Err)?;
        let mut order: Vec<usize> = (0..rings.len()).collect();
        order.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
        // For each ring so far, its region and whether it is a hole.
        let mut placed: Vec<(usize, usize, bool)> = Vec::new();
        let mut regions: Vec<(Vec<usize>, Region)> = Vec::new();
        for index in order {
            let mut own = Region::of(rings[index].clone());
            let point = has_area(&rings[index])
                .then(|| own.inner_point())
                .flatten()
                .ok_or(Tangle::NoArea(index))?;
            let holds = |other: usize| {
                boxes[other].squared_distance(&point) == 0.0 && is_within(&rings[other], &point)
            };
            match placed.iter().rev().find(|(other, ..)| holds(*other)).copied() {
                Some((other, ..)) if !boxes[other].grown(touching).holds(&boxes[index]) => {
                    return Err(Tangle::Crossing([other, index], point));
                }
                Some((other, _, false)) if areas[index] >= areas[other] * (1.0 - TOUCHING) => {}
                Some((_, region, false)) => {
                    own.rings[0].reverse();
                    regions[region].0.push(index);
                    regions[region].1.rings.append(&mut own.rings);
                    placed.push((index, region, true));
                }
                _ => {
                    placed.push((index, regions.len(), false));
                    regions.push((vec![index], own));
                }
            }
        }
        regions.sort_by_key(|(members, _)| members[0]);
        Ok(regions)
    }

    pub fn rings(&self) -> impl Iterator<Item = &Ring> + Clone {
        self.regions.iter().flat_map(|region| &region.rings)
    }

    pub fn area(&self) -> f64 {
        self.regions.iter().map(Region::area).sum()
    }

    /// Its lines as they were drawn or, failing that, its rings.
    pub fn traces(&self) -> impl Iterator<Item = Trace> {
        self.regions.iter().flat_map(|region| {
            let chains = region
                .rings
                .iter()
                .map(|ring| curve::through(ring.iter().chain(ring.first()).copied()));
            let plain = region.traces.is_empty().then(|| Trace {
                pen: None,
                role: Role::Cut,
                chains: chains.collect(),
            });
            region.traces.iter().cloned().chain(plain)
        })
    }

    /// By an affine map that does not mirror.
    pub fn mapped(&self, map: impl Fn(&Vec3) -> Vec3) -> Self {
        let region = |region: &Region| Region {
            rings: region.rings.iter().map(|ring| ring.iter().map(&map).collect()).collect(),
            traces: region.traces.iter().map(|trace| trace.mapped(&map)).collect(),
        };
        Self { regions: self.regions.iter().map(region).collect() }
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        self.mapped(|corner| pose.apply(corner))
    }

    /// Its material as triangles.
    pub fn fill(&self) -> Mesh {
        Mesh::welded(self.regions.iter().flat_map(Region::triangles))
    }
}

/// A mesh with a face for each edge, whose last two corners are the same. All that measures
/// distances to triangles then measures them to the edges.
pub(super) fn boundary<'a>(rings: impl Iterator<Item = &'a Ring>) -> Mesh {
    let mut mesh = Mesh::default();
    for ring in rings {
        let (first, count) = (mesh.vertices.len() as u32, ring.len() as u32);
        mesh.vertices.extend(ring);
        mesh.faces.extend((0..count).map(|corner| {
            [corner, (corner + 1) % count, (corner + 1) % count].map(|corner| first + corner)
        }));
    }
    mesh
}

fn find_crossing(rings: &[Ring], depth: f64) -> Option<Tangle> {
    if let Some(index) = rings.iter().position(|ring| ring.len() < 3) {
        return Some(Tangle::NoArea(index));
    }
    let owners: Vec<usize> =
        rings.iter().enumerate().flat_map(|(index, ring)| vec![index; ring.len()]).collect();
    let surface = (!rings.is_empty()).then(|| Surface::new(boundary(rings.iter())))?;
    let owner = |face: usize| owners[surface.mesh.faces[face][0] as usize];
    // Rings may also cross at a corner. One then has points on both sides of the other.
    let mut sides = FxHashMap::default();
    let mut is_on_both_sides = |point: &Vec3, [ring, other]: [usize; 2]| {
        let is_inside = || is_within(&rings[other], point);
        let side = surface
            .nearest_where(point, depth, |face| owner(face) == other)
            .is_none()
            .then(is_inside);
        side.is_some_and(|side| *sides.entry([ring, other]).or_insert(side) != side)
    };
    (0..owners.len()).find_map(|face| {
        let (own, mut found) = (surface.mesh.triangle(face).edges()[0], None);
        surface.faces_in(
            |bounds| bounds.meets(&Aabb::around(own).grown(depth)),
            |near| {
                let (other, pair) =
                    (surface.mesh.triangle(near).edges()[0], [owner(face), owner(near)]);
                let Some(share) = crossing(&own, &other, 0.0) else { return };
                if crossing(&own, &other, depth).is_some()
                    || (pair[0] != pair[1] && own.iter().any(|end| is_on_both_sides(end, pair)))
                {
                    found = Some(Tangle::Crossing(
                        [pair[0].min(pair[1]), pair[0].max(pair[1])],
                        own[0].lerp(&own[1], share),
                    ));
                }
            },
        );
        found
    })
}

#[cfg(test)]
mod tests;
