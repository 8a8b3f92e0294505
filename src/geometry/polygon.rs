//! Polygons in space, concave or not quite flat.

use super::{Triangle, Vec3};

/// Triangles that span a loop of corners, wound as it runs.
pub(crate) fn triangulate(corners: &[Vec3]) -> Vec<[usize; 3]> {
    let fan: Vec<[usize; 3]> = (2..corners.len()).map(|last| [0, last - 1, last]).collect();
    let area = |face: &[usize; 3]| Triangle(face.map(|corner| corners[corner])).area_vector();
    let normal: Vec3 = fan.iter().map(area).sum();
    if fan.iter().all(|face| area(face).dot(&normal) > 0.0) {
        return fan;
    }
    let skipped = normal.iamax();
    let flat: Vec<f64> = corners
        .iter()
        .flat_map(|corner| [1, 2].map(|step| (corner - corners[0])[(skipped + step) % 3]))
        .collect();
    let ears = earcutr::earcut(&flat, &[], 2).unwrap_or_default();
    if ears.is_empty() {
        return fan;
    }
    ears.chunks_exact(3)
        .map(|ear| [ear[0], ear[1], ear[2]])
        .map(|[a, b, c]| if area(&[a, b, c]).dot(&normal) < 0.0 { [a, c, b] } else { [a, b, c] })
        .collect()
}
