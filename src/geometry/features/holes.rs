//! Round holes: hollow bands of facets that a whole cylinder fits.

use super::Skin;
use crate::geometry::exact::Placed;
use crate::geometry::{Mat3, Pose, Vec3, across};

/// The facets of a bore meet at a greater cosine than this, which allows for eight of them.
const SMOOTH: f64 = 0.69;
/// Their normals have less than this along its axis.
const SQUARE: f64 = 0.05;
/// Their corners lie within this share of the radius of the cylinder.
const ROUNDNESS: f64 = 0.02;
/// No more than this of the turn may be without a corner, in radians.
const WIDEST_STEP: f64 = 0.82;
/// The axis is fitted to the band and the band is found again, so many times.
const FITS: usize = 2;
/// A band with this many faces holds no better start for another.
const LEAST_BAND: usize = 8;

pub(crate) struct Hole {
    /// The middle of its mouth.
    pub at: Vec3,
    /// Out of the mouth.
    pub direction: Vec3,
    pub diameter: f64,
    pub depth: f64,
    /// Whether its other end is open too.
    pub is_through: bool,
    pub faces: Vec<usize>,
}

pub(super) fn find(skin: &Skin) -> Vec<Hole> {
    let (mesh, normals) = (&skin.solid.surface.mesh, &skin.normals);
    let (mut holes, mut is_tried, mut is_taken) =
        (Vec::new(), vec![false; normals.len()], vec![false; normals.len()]);
    for (seed, &other) in (0..normals.len())
        .flat_map(|face| skin.neighbours[face].iter().map(move |other| (face, other)))
    {
        let rise =
            (mesh.triangle(other).centre() - mesh.triangle(seed).centre()).dot(&normals[seed]);
        let is_hollow =
            rise > 0.0 && normals[seed].dot(&normals[other]) > SMOOTH && !is_tried[seed];
        let Some(mut axis) =
            normals[seed].cross(&normals[other]).try_normalize(1e-3).filter(|_| is_hollow)
        else {
            continue;
        };
        let mut faces = Vec::new();
        for _ in 0..FITS {
            faces = skin.grow(seed, |from, to| {
                !is_taken[to]
                    && normals[to].dot(&axis).abs() < SQUARE
                    && normals[from].dot(&normals[to]) > SMOOTH
            });
            let spread: Mat3 = faces
                .iter()
                .map(|&face| normals[face] * normals[face].transpose() * skin.area(face))
                .sum();
            let eigen = spread.symmetric_eigen();
            axis = eigen.eigenvectors.column(eigen.eigenvalues.imin()).into_owned();
        }
        if faces.len() >= LEAST_BAND {
            faces.iter().for_each(|&face| is_tried[face] = true);
            if let Some(hole) = fit(skin, faces, axis) {
                hole.faces.iter().for_each(|&face| is_taken[face] = true);
                holes.push(hole);
            }
        }
    }
    holes.sort_by(|a, b| b.diameter.total_cmp(&a.diameter));
    holes
}

/// A circle by least squares (Kåsa's form), if the band is one all the way round.
fn fit(skin: &Skin, faces: Vec<usize>, axis: Vec3) -> Option<Hole> {
    // Of two open ends, the mouth is the one that faces up, or else along the file's axes.
    let in_file = skin.solid.to_file.rotation * axis;
    let axis = axis * in_file[in_file.iamax()].signum();
    let ([first, second], origin) = (across(&axis), skin.corners(&faces).next()?);
    let frame = Pose::new(Mat3::from_columns(&[first, second, axis]), origin);
    let points: Vec<Vec3> =
        skin.corners(&faces).map(|corner| frame.inverse().apply(&corner)).collect();
    let (mut matrix, mut sums) = (Mat3::zeros(), Vec3::zeros());
    for point in &points {
        let row = Vec3::new(2.0 * point.x, 2.0 * point.y, 1.0);
        (matrix, sums) = (matrix + row * row.transpose(), sums + row * point.xy().norm_squared());
    }
    let solved = matrix.try_inverse()? * sums;
    let (centre, radius) = (solved.xy(), (solved.z + solved.xy().norm_squared()).sqrt());
    let mut angles: Vec<f64> =
        points.iter().map(|point| (point.y - centre.y).atan2(point.x - centre.x)).collect();
    angles.sort_by(f64::total_cmp);
    angles.push(angles[0] + std::f64::consts::TAU);
    let is_round = points
        .iter()
        .all(|point| ((point.xy() - centre).norm() - radius).abs() <= ROUNDNESS * radius);
    if !is_round || angles.windows(2).any(|step| step[1] - step[0] > WIDEST_STEP) {
        return None;
    }
    let [low, high] =
        points.iter().map(|point| [point.z; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
    let (middle, depth) = (frame.apply(&centre.push(0.5 * (low + high))), high - low);
    let own = Placed { solid: skin.solid, pose: Pose::at(Vec3::zeros()) };
    // Near the wall, a ray meets the floor of a counterbore too.
    let is_open = |way: Vec3| {
        own.hits(
            &(middle + first * (0.85 * radius)),
            &way,
            [0.0, 0.5 * depth + 0.5 * radius],
            1e-9 * radius,
        )
        .is_empty()
    };
    let direction =
        [axis, -axis].into_iter().find(|way| is_open(*way)).filter(|_| !own.holds(&middle))?;
    Some(Hole {
        at: middle + direction * (0.5 * depth),
        direction,
        diameter: 2.0 * radius,
        depth,
        is_through: is_open(-direction),
        faces,
    })
}
