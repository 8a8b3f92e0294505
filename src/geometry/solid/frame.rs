//! Finds the frame in which a mesh's box is tight, whatever tilt it was modelled at.

use rustc_hash::FxHashMap;

use crate::geometry::{Aabb, Mat3, Mesh, Pose, Vec3};

/// The file's own axes are kept unless another frame's box is smaller than this share of theirs.
const WORTHWHILE_SHARE: f64 = 0.95;
/// How many of the most common face normals are tried as axes.
const NORMALS_TRIED: usize = 6;
/// Normals this close, in each component, count as one.
const NORMAL_GRAIN: f64 = 2e-3;
/// Candidate frames are compared on about this many vertices.
const SAMPLE_VERTICES: usize = 1500;

/// Takes the fitted frame, centred on the mesh's box, to the mesh's coordinates.
pub(in crate::geometry) fn fit(mesh: &Mesh) -> Pose {
    let stride = mesh.vertices.len().div_ceil(SAMPLE_VERTICES);
    let bounds = |axes: &Mat3, stride: usize| {
        Aabb::around(mesh.vertices.iter().step_by(stride).map(|vertex| axes.tr_mul(vertex)))
    };
    // The padding keeps the boxes of a flat mesh comparable.
    let padding = 1e-3 * mesh.bounds().size().norm();
    let bulk = |axes: &Mat3, stride: usize| bounds(axes, stride).grown(padding).volume();

    let principal = principal_axes(mesh);
    let mut directions = common_normals(mesh);
    directions.extend(principal);
    let candidates = directions.iter().flat_map(|first| {
        directions.iter().filter_map(move |second| {
            let third = first.cross(second).try_normalize(0.1)?;
            Some(Mat3::from_columns(&[*first, third.cross(first), third]))
        })
    });
    // Face normals come first, and win ties: they are exact where principal axes are not.
    let mut best = (Mat3::identity(), f64::INFINITY);
    for axes in candidates {
        let size = bulk(&axes, stride);
        if size < best.1 * (1.0 - 1e-6) {
            best = (axes, size);
        }
    }
    let identity = Mat3::identity();
    let (fitted, given) = (bulk(&best.0, 1), bulk(&identity, 1));
    // A slight tilt costs little volume, but the file's axes are then no use for lying flat.
    let is_tilted = directions.iter().take(2).any(|normal| normal.amax() < 1.0 - 1e-12);
    let axes = if fitted < given * if is_tilted { 1.0 - 1e-9 } else { WORTHWHILE_SHARE } {
        best.0
    } else {
        identity
    };
    Pose::new(axes, axes * bounds(&axes, 1).centre())
}

/// The face normals with the most area behind them, up to sign.
fn common_normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut sums: FxHashMap<[i32; 3], Vec3> = FxHashMap::default();
    for triangle in mesh.triangles() {
        let Some(normal) = triangle.normal() else { continue };
        // An irrational direction, so that no common normal lies where the sign changes.
        let sign = normal.dot(&Vec3::new(0.831, 0.479, 0.283)).signum();
        let key = [0, 1, 2].map(|axis| (sign * normal[axis] / NORMAL_GRAIN).round() as i32);
        *sums.entry(key).or_default() += triangle.area_vector() * sign;
    }
    let mut sums: Vec<_> = sums.into_iter().collect();
    sums.sort_by(|a, b| b.1.norm_squared().total_cmp(&a.1.norm_squared()).then(a.0.cmp(&b.0)));
    sums.iter().take(NORMALS_TRIED).map(|(_, sum)| sum.normalize()).collect()
}

fn principal_axes(mesh: &Mesh) -> [Vec3; 3] {
    let (mut area, mut mean, mut moments) = (f64::MIN_POSITIVE, Vec3::zeros(), Mat3::zeros());
    for triangle in mesh.triangles() {
        let (weight, centre) = (triangle.area_vector().norm(), triangle.centre());
        let corners: Mat3 = triangle.0.iter().map(|corner| corner * corner.transpose()).sum();
        area += weight;
        mean += centre * weight;
        moments += (centre * centre.transpose() * 9.0 + corners) * (weight / 12.0);
    }
    mean /= area;
    let axes = (moments / area - mean * mean.transpose()).symmetric_eigen().eigenvectors;
    [0, 1, 2].map(|axis| axes.column(axis).into_owned())
}
