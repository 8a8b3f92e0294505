//! Lays a drawing down from whichever plane it is in.

use nalgebra::Rotation3;

use crate::error::Flaw;
use crate::formats::drawing::{Figure, Notes};
use crate::geometry::outline::curve::Curve;
use crate::geometry::{Aabb, Vec3};
use crate::words::figure;

/// A slope below this shortens nothing by more than the verdict's slack.
const LEVEL: f64 = 4e-3;
/// Points lie in one plane to this share of their diagonal.
const FLATNESS: f64 = 1e-4;

pub(super) fn lay_flat(figures: &mut [Figure], notes: &mut Notes) -> Result<(), Flaw> {
    figures.iter().try_for_each(Figure::check)?;
    let is_tilted = |own: &&Figure| own.bounds().size().z > LEVEL * own.bounds().size().xy().norm();
    let mut turn = Rotation3::identity();
    if let Some(tilted) = figures.iter().find(is_tilted) {
        let points =
            Vec::from_iter(figures.iter().flat_map(Figure::curves).flat_map(Curve::samples));
        // Lines that stray in z are common, and look right from above. A tilted curve is no slip.
        let is_curved = |own: &&Figure| {
            own.curves().any(|curve| matches!(curve, Curve::Arc(_))) || own.curves().count() > 1
        };
        match (normal(&points), figures.iter().filter(is_tilted).find(is_curved)) {
            (Some(normal), _) => {
                turn = Rotation3::rotation_between(&normal, &Vec3::z()).unwrap_or(turn);
                notes.remark([format!(
                    "it lies in a plane that is tilted by {}°, and was laid flat",
                    figure(turn.angle().to_degrees())
                )]);
            }
            (None, Some(curved)) => {
                return Err(curved.flaw(
                    "is not in one plane with the rest of the drawing; flatten the drawing",
                ));
            }
            (None, None) => notes.tell(
                "drawing",
                "with lines out of its plane, read as seen from above",
                tilted.place,
            ),
        }
    }
    figures.iter_mut().for_each(|own| own.map(&|point| (turn * point).xy().push(0.0)));
    Ok(())
}

/// Upwards, of the plane that holds them all.
fn normal(points: &[Vec3]) -> Option<Vec3> {
    let farthest = |ways: &mut dyn Iterator<Item = Vec3>| {
        ways.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
    };
    let along = farthest(&mut points.iter().map(|point| point - points[0]))?;
    let normal = farthest(&mut points.iter().map(|point| along.cross(&(point - points[0]))))?
        .try_normalize(0.0)?;
    let slack = FLATNESS * Aabb::around(points.iter().copied()).size().norm();
    points
        .iter()
        .all(|point| normal.dot(&(point - points[0])).abs() <= slack)
        .then(|| normal * normal.z.signum())
}
