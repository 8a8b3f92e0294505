//! Caps the holes of an open mesh where the winding number says that its inside ends.
//!
//! A cap gives the inside a surface to measure depth from. Cracks and the rims of loose sheets are
//! left alone: no inside ends there.

use crate::geometry::cracks::rims;
use crate::geometry::{Mesh, Surface, Triangle, Vec3, triangulate};

/// Across a hole the winding number passes smoothly through one half.
const HOLE_WINDING: std::ops::Range<f64> = 0.3..0.7;
/// More than this between a cap's two sides means that a surface is there already.
const SURFACE_JUMP: f64 = 0.25;
/// Where each side of a cap is sampled, as a share of the sampled triangle's size.
const SAMPLE_OFFSET: f64 = 0.02;

/// Returns whether any hole was capped.
pub(super) fn cap(mesh: &mut Mesh) -> bool {
    let surface = Surface::new(mesh.clone());
    let face_count = mesh.faces.len();
    for rim in rims(mesh) {
        let corners: Vec<Vec3> = rim.iter().map(|&vertex| mesh.vertices[vertex as usize]).collect();
        let cap = triangulate(&corners);
        let largest = cap
            .iter()
            .map(|face| Triangle(face.map(|corner| corners[corner])))
            .max_by(|a, b| a.area_vector().norm().total_cmp(&b.area_vector().norm()));
        if largest.is_some_and(|triangle| closes_an_inside(&surface, &triangle)) {
            mesh.faces.extend(cap.iter().map(|face| face.map(|corner| rim[corner])));
        }
    }
    mesh.faces.len() > face_count
}

fn closes_an_inside(surface: &Surface, cap: &Triangle) -> bool {
    let Some(normal) = cap.normal() else { return false };
    let longest = cap.edges().iter().map(|[a, b]| (b - a).norm()).fold(0.0, f64::max);
    let offset = normal * (SAMPLE_OFFSET * cap.area_vector().norm() / longest);
    let [front, back] =
        [offset, -offset].map(|side| surface.winding_number(&(cap.centre() + side)));
    (front - back).abs() < SURFACE_JUMP && HOLE_WINDING.contains(&(0.5 * (front + back)).abs())
}
