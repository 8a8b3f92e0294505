//! Chooses the points at which a solid's surface is tested against other solids: corners first,
//! then sharp edges, then faces, each about a pitch from the next.

use rustc_hash::FxHashMap;

use super::probe_tree::Probe;
use crate::geometry::mesh::by_edge;
use crate::geometry::{Solid, Vec3};

/// An edge is sharp where its faces' normals have a smaller cosine (25 degrees).
const SHARP_COSINE: f64 = 0.906;
/// A vertex is a corner if the angles around it fall this far short of a full turn, in radians.
const CORNER_DEFECT: f64 = 0.25;
/// Candidates on faces, for each square of the finest pitch.
const FACE_CANDIDATES: f64 = 3.0;
/// Probes may be neighbours if their normals have a smaller cosine: on two sides of a thin wall.
const OPPOSED_COSINE: f64 = -0.1;
/// The least distance between probes, in pitches, for corners, edges and faces.
const SPACING: [f64; 3] = [0.55, 0.7, 0.95];

struct Candidate {
    point: Vec3,
    normal: Vec3,
    /// An index into [`SPACING`].
    rank: usize,
}

/// The probes for each pitch. The pitches run from wide to narrow, and the weights of each
/// pitch's probes add up to `area`.
pub(super) fn on_surface(solid: &Solid, pitches: &[f64], area: f64) -> Vec<Vec<Probe>> {
    let finest = pitches.iter().copied().fold(f64::INFINITY, f64::min);
    let mut candidates = match solid.is_flat() {
        true => on_outline(solid, finest),
        false => on_features(solid, finest).into_iter().chain(on_faces(solid, finest)).collect(),
    };
    // Each pitch picks from the next finer one's choice, which keeps the coarse ones quick.
    let mut levels: Vec<Vec<Probe>> = pitches
        .iter()
        .rev()
        .map(|&pitch| {
            thin_out(&mut candidates, pitch);
            let weight = area / candidates.len() as f64;
            candidates
                .iter()
                .map(|chosen| Probe { centre: chosen.point, radius: 0.0, weight })
                .collect()
        })
        .collect();
    levels.reverse();
    levels
}

/// Corners, the most pointed first, then points along convex sharp edges and rims.
fn on_features(solid: &Solid, pitch: f64) -> Vec<Candidate> {
    let mesh = &solid.surface.mesh;
    let mut on_edges = Vec::new();
    // The edges of a vertex that sticks out lead back into the material; those of a pit lead out.
    let mut pulls = vec![Vec3::zeros(); mesh.vertices.len()];
    for edge in by_edge(&mesh.edge_uses()) {
        let ends = edge[0].ends.map(|vertex| vertex as usize);
        let [from, to] = ends.map(|vertex| mesh.vertices[vertex]);
        let along = (to - from).normalize();
        pulls[ends[0]] += along;
        pulls[ends[1]] -= along;
        let normals: [Option<Vec3>; 2] =
            [0, edge.len() - 1].map(|used| solid.face_normal(edge[used].face as usize));
        let [Some(first), Some(second)] = normals else { continue };
        let is_convex = second.dot(&(mesh.triangle(edge[0].face as usize).centre() - from)) < 0.0;
        if edge.len() != 2 || (first.dot(&second) < SHARP_COSINE && is_convex) {
            let normal = (first + second).try_normalize(1e-9).unwrap_or(first);
            let steps = (2.0 * (to - from).norm() / pitch).ceil();
            let shares = (0..steps as usize).map(|step| (step as f64 + 0.5) / steps);
            on_edges.extend(shares.map(|share| Candidate {
                point: from.lerp(&to, share),
                normal,
                rank: 1,
            }));
        }
    }
    let defects = angle_defects(solid);
    let mut corners: Vec<usize> = (0..mesh.vertices.len())
        .filter(|&vertex| {
            defects[vertex] > CORNER_DEFECT && pulls[vertex].dot(&solid.normals[vertex]) <= 0.0
        })
        .collect();
    corners.sort_by(|&a, &b| defects[b].total_cmp(&defects[a]));
    let corners = corners.iter().map(|&vertex| Candidate {
        point: mesh.vertices[vertex],
        normal: solid.normals[vertex],
        rank: 0,
    });
    corners.chain(on_edges).collect()
}

/// The convex corners of a flat solid, the most pointed first, then points along its edges.
fn on_outline(solid: &Solid, pitch: f64) -> Vec<Candidate> {
    let (mut corners, mut on_edges) = (Vec::new(), Vec::new());
    for (face, ends) in solid.surface.mesh.faces.iter().enumerate() {
        let ([from, to], normal) = (solid.edge(face), solid.normals[ends[0] as usize]);
        // The sine of half the angle by which the outline turns there.
        let pointedness = -normal.dot(&(to - from).normalize());
        corners.push((
            pointedness,
            Candidate {
                point: from,
                normal,
                rank: if pointedness > 0.5 * CORNER_DEFECT { 0 } else { 2 },
            },
        ));
        let (normal, steps) = (
            solid.face_normal(face).unwrap_or_default(),
            (2.0 * (to - from).norm() / pitch).ceil(),
        );
        on_edges.extend((1..steps as usize).map(|step| Candidate {
            point: from.lerp(&to, step as f64 / steps),
            normal,
            rank: 2,
        }));
    }
    corners.sort_by(|a, b| b.0.total_cmp(&a.0));
    corners.into_iter().map(|(_, corner)| corner).chain(on_edges).collect()
}

fn angle_defects(solid: &Solid) -> Vec<f64> {
    let mesh = &solid.surface.mesh;
    let mut defects = vec![std::f64::consts::TAU; mesh.vertices.len()];
    for (triangle, face) in mesh.triangles().zip(&mesh.faces) {
        face.iter()
            .zip(triangle.angles())
            .for_each(|(&vertex, angle)| defects[vertex as usize] -= angle);
    }
    defects
}

/// Points spread by area, along a low-discrepancy sequence.
fn on_faces(solid: &Solid, pitch: f64) -> Vec<Candidate> {
    const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
    let mut candidates = Vec::new();
    let mut owed = 1.0;
    for (face, triangle) in solid.surface.mesh.triangles().enumerate() {
        owed += FACE_CANDIDATES * triangle.area_vector().norm() / (pitch * pitch);
        while owed >= 1.0 {
            owed -= 1.0;
            let [u, v] = STEPS.map(|step| (0.5 + step * candidates.len() as f64).fract());
            let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
            let [a, b, c] = triangle.0;
            let normal = solid.face_normal(face).unwrap_or_default();
            candidates.push(Candidate { point: a + (b - a) * u + (c - a) * v, normal, rank: 2 });
        }
    }
    candidates
}

/// Keeps each candidate that has no earlier one too close.
fn thin_out(candidates: &mut Vec<Candidate>, pitch: f64) {
    // Cells are two pitches long, so what is near a point lies in the eight cells around it.
    let cell_of = |point: &Vec3, shift: f64| {
        [0, 1, 2].map(|axis| (0.5 * point[axis] / pitch + shift).floor() as i32)
    };
    let mut kept: FxHashMap<[i32; 3], Vec<(Vec3, Vec3)>> = FxHashMap::default();
    candidates.retain(|candidate| {
        let (own, [x, y, z]) = (cell_of(&candidate.point, 0.0), cell_of(&candidate.point, -0.5));
        let spacing = SPACING[candidate.rank] * pitch;
        let around =
            (0..8).map(|corner| [x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2)]);
        let mut neighbours = [own]
            .into_iter()
            .chain(around.filter(|cell| *cell != own))
            .filter_map(|cell| kept.get(&cell))
            .flatten();
        let is_crowded = neighbours.any(|(point, normal)| {
            (point - candidate.point).norm_squared() < spacing * spacing
                && normal.dot(&candidate.normal) > OPPOSED_COSINE
        });
        if !is_crowded {
            kept.entry(own).or_default().push((candidate.point, candidate.normal));
        }
        !is_crowded
    });
}
