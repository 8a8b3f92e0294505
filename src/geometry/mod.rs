//! Shapes and the questions asked of them.
//!
//! A [`Mesh`] is triangles as given. A [`Solid`] is a mesh made fit for queries. [`exact`] answers
//! in double precision on a solid's triangles, and [`model`] answers fast on its octree.

mod aabb;
mod band;
pub(crate) mod cavity;
mod cracks;
mod dimensions;
pub(crate) mod exact;
pub(crate) mod features;
mod footprint;
mod grid;
mod mesh;
pub(crate) mod model;
pub(crate) mod outline;
mod polygon;
mod pose;
pub(crate) mod primitives;
mod simplify;
mod solid;
mod strays;
mod surface;
pub(crate) mod sweep;
mod triangle;
mod winding;

pub(crate) use aabb::Aabb;
pub(crate) use dimensions::Dimensions;
pub(crate) use mesh::Mesh;
pub(crate) use polygon::triangulate;
pub(crate) use pose::{
    Pose, across, angle_about, right_angle_turns, turn_about, turn_between, turn_by_degrees,
};
pub(crate) use solid::{Material, Solid, Survey};
pub(crate) use strays::Strays;
pub(crate) use surface::Surface;
pub(crate) use triangle::{Triangle, closest_on_segments};

pub(crate) type Vec3 = nalgebra::Vector3<f64>;
pub(crate) type Mat3 = nalgebra::Matrix3<f64>;

/// `count` unit vectors spread evenly over the sphere, on a Fibonacci spiral.
pub(crate) fn spread_directions(count: usize) -> impl Iterator<Item = Vec3> {
    let golden_angle = std::f64::consts::PI * (3.0 - 5f64.sqrt());
    (0..count).map(move |index| {
        let z = 1.0 - (2 * index + 1) as f64 / count as f64;
        let (sin, cos) = (golden_angle * index as f64).sin_cos();
        let ring = (1.0 - z * z).sqrt();
        Vec3::new(ring * cos, ring * sin, z)
    })
}
