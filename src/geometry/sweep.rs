//! The volumes that a solid or a disc sweeps along a straight way.

use nalgebra::Rotation3;
use parry3d_f64::math::Vector;
use parry3d_f64::transformation::try_convex_hull;

use super::outline::Outline;
use super::{Dimensions, Material, Mesh, Pose, Solid, Triangle, Vec3, primitives, turn_about};

/// None if the points span no volume.
pub(crate) fn hull(points: &[Vec3]) -> Option<Mesh> {
    let (corners, faces) = try_convex_hull(
        &points.iter().map(|point| Vector::from_array((*point).into())).collect::<Vec<_>>(),
    )
    .ok()?;
    Some(Mesh::welded(
        faces
            .iter()
            .map(|face| Triangle(face.map(|corner| corners[corner as usize].to_array().into()))),
    ))
}

/// The convex hull of a part as it moves by `way`. None if that has no volume.
pub(crate) fn swept_part(solid: &Solid, way: Vec3) -> Option<Solid> {
    if solid.is_flat() {
        let corners = solid.surface.mesh.vertices.iter().flat_map(|corner| [*corner, corner + way]);
        return Some(Solid::flat(&Outline::hull(corners.collect()), Material::Inside));
    }
    let own = hull(&solid.surface.mesh.vertices)?.vertices;
    let swept = hull(&own.iter().flat_map(|corner| [*corner, corner + way]).collect::<Vec<_>>())?;
    Some(swept).filter(|mesh| mesh.faces.len() >= 4).map(|mesh| Solid::new(&mesh, Material::Inside))
}

/// A cylinder from a point, along `way`; a rectangle, in the plane.
pub(crate) fn swept_point(point: Vec3, way: Vec3, diameter: f64, dimensions: Dimensions) -> Solid {
    if dimensions.is_flat() {
        let across = way.cross(&Vec3::z()).normalize() * (0.5 * diameter);
        let corners = [across, across + way, way - across, -across].map(|corner| point + corner);
        return Solid::flat(&Outline::of_ring(corners.to_vec()), Material::Inside);
    }
    let turn = Rotation3::rotation_between(&Vec3::z(), &way)
        .map_or(turn_about(&(Vec3::x() * std::f64::consts::PI)), Rotation3::into_inner);
    Solid::new(
        &primitives::cylinder(diameter, way.norm()).moved(&Pose::new(turn, point)),
        Material::Inside,
    )
}
