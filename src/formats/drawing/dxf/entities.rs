//! DXF's entities as curves in space.

use std::f64::consts::TAU;

use super::groups::Entity;
use super::splines;
use crate::error::Flaw;
use crate::geometry::outline::curve::{Arc, Chain, Curve, through};
use crate::geometry::{Mat3, Vec3};

const CLOSED: i64 = 1;
/// A POLYLINE in space, one that is a mesh, and a VERTEX that only steers a spline.
const SPATIAL: i64 = 8;
const MESH: i64 = 16 | 64;
const CONTROL_POINT: i64 = 16;

/// From an entity's own coordinates to the drawing's, by DXF's arbitrary axis algorithm.
pub(super) fn frame(entity: &Entity) -> Result<Mat3, Flaw> {
    let normal = Vec3::new(
        entity.number_or(210, 0.0)?,
        entity.number_or(220, 0.0)?,
        entity.number_or(230, 1.0)?,
    );
    let normal = normal.try_normalize(0.0).unwrap_or(Vec3::z());
    let across = if normal.xy().amax() < 1.0 / 64.0 { Vec3::y() } else { Vec3::z() }
        .cross(&normal)
        .normalize();
    Ok(Mat3::from_columns(&[across, normal.cross(&across), normal]))
}

/// `vertices` are the entities that follow a POLYLINE. None for a kind that has no line.
pub(super) fn chain(entity: &Entity, vertices: &[Entity]) -> Result<Option<Chain>, Flaw> {
    let sweep = |from: f64, to: f64| {
        Some((to - from).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-9).unwrap_or(TAU)
    };
    let frame = frame(entity)?;
    let placed =
        |chain: Chain| chain.iter().map(|curve| curve.mapped(&|point| frame * point)).collect();
    Ok(Some(match entity.kind.as_str() {
        "LINE" => through([entity.point(10)?, entity.point(11)?]),
        "CIRCLE" | "ARC" => {
            let [from, to] =
                [entity.number_or(50, 0.0)?, entity.number_or(51, 0.0)?].map(f64::to_radians);
            placed(vec![Curve::Arc(Arc::of_circle(
                entity.point(10)?,
                entity.number_or(40, 0.0)?,
                from,
                sweep(from, to),
            ))])
        }
        "ELLIPSE" => {
            let (major, from, to) =
                (entity.point(11)?, entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?);
            let axes = [major, frame.column(2).cross(&major) * entity.number_or(40, 1.0)?];
            vec![Curve::Arc(Arc::new(entity.point(10)?, axes, from, sweep(from, to)))]
        }
        "LWPOLYLINE" => {
            let (mut corners, height) = (Vec::<(Vec3, f64)>::new(), entity.number_or(38, 0.0)?);
            for (code, word) in &entity.groups {
                match (code, corners.last_mut()) {
                    (10, _) => corners.push((Vec3::new(entity.parse(word)?, 0.0, height), 0.0)),
                    (20, Some((corner, _))) => corner.y = entity.parse(word)?,
                    (42, Some((_, bulge))) => *bulge = entity.parse(word)?,
                    _ => {}
                }
            }
            placed(polyline(&corners, entity.has_flag(CLOSED)))
        }
        "POLYLINE" if !entity.has_flag(MESH) => {
            let height = (!entity.has_flag(SPATIAL)).then_some(entity.number_or(30, 0.0)?);
            let corner = |vertex: &Entity| {
                let point = vertex.point(10)?;
                Ok((point.xy().push(height.unwrap_or(point.z)), vertex.number_or(42, 0.0)?))
            };
            let drawn =
                vertices.iter().filter(|own| own.kind == "VERTEX" && !own.has_flag(CONTROL_POINT));
            let chain = polyline(
                &drawn.map(corner).collect::<Result<Vec<_>, Flaw>>()?,
                entity.has_flag(CLOSED),
            );
            if height.is_some() { placed(chain) } else { chain }
        }
        "SPLINE" => splines::chain(entity)?,
        _ => return Ok(None),
    }))
}

/// Each corner has the bulge of the edge after it: the tangent of a quarter of that arc's angle.
fn polyline(corners: &[(Vec3, f64)], is_closed: bool) -> Chain {
    let nexts = corners.iter().skip(1).chain(corners.first().filter(|_| is_closed));
    let edge = |(&(from, bulge), &(to, _)): (&(Vec3, f64), &(Vec3, f64))| {
        if bulge.abs() <= 1e-6 {
            return Curve::Line([from, to]);
        }
        let centre =
            from.lerp(&to, 0.5) + Vec3::z().cross(&(to - from)) * (0.25 * (1.0 / bulge - bulge));
        Curve::Arc(Arc::new(
            centre,
            [from - centre, Vec3::z().cross(&(from - centre))],
            0.0,
            4.0 * bulge.atan(),
        ))
    };
    corners.iter().zip(nexts).filter(|(from, to)| from.0 != to.0).map(edge).collect()
}
