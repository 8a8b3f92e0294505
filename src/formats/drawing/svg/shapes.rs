//! SVG's shapes as curves.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};

use super::lift;
use super::style::Declared;
use crate::geometry::Vec3;
use crate::geometry::outline::curve::{Arc, Chain, Curve, through};

pub(super) const SHAPES: [&str; 7] =
    ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

/// `length` gives one of the shape's lengths by name. A shape of no size has no chains.
pub(super) fn chains(
    kind: &str,
    own: &Declared,
    length: &mut dyn FnMut(&str) -> Result<Option<f64>, String>,
) -> Result<Vec<Chain>, String> {
    let mut pair = |names: [&str; 2]| Ok::<_, String>([length(names[0])?, length(names[1])?]);
    let point = |[x, y]: [Option<f64>; 2]| Vec3::new(x.unwrap_or(0.0), y.unwrap_or(0.0), 0.0);
    let radii = |[across, down]: [Option<f64>; 2]| point([across.or(down), down.or(across)]);
    let (points, data) = (own.get("points").unwrap_or("0 0"), own.some("d").unwrap_or_default());
    let (size, chain) = match kind {
        "path" => {
            return parse(
                data.strip_prefix("path(")
                    .map_or(data, |call| call.trim_matches([')', '"', '\'', ' '])),
            );
        }
        "polyline" => return parse(&format!("M{points}")),
        "polygon" => return parse(&format!("M{points}Z")),
        "line" => {
            return Ok(vec![through([point(pair(["x1", "y1"])?), point(pair(["x2", "y2"])?)])]);
        }
        "rect" => {
            let size = point(pair(["width", "height"])?);
            (
                size,
                rectangle(
                    point(pair(["x", "y"])?),
                    size,
                    radii(pair(["rx", "ry"])?).inf(&(0.5 * size)),
                ),
            )
        }
        _ => {
            let radii = radii(pair(if kind == "circle" { ["r", "r"] } else { ["rx", "ry"] })?);
            (radii, vec![upright_arc(point(pair(["cx", "cy"])?), radii, 0.0, TAU)])
        }
    };
    if size.xy().min() < 0.0 {
        return Err("has a size below zero".to_owned());
    }
    Ok(Vec::from_iter((size.xy().min() > 0.0).then_some(chain)))
}

fn upright_arc(centre: Vec3, radii: Vec3, start: f64, sweep: f64) -> Curve {
    Curve::Arc(Arc::new(centre, [Vec3::x() * radii.x, Vec3::y() * radii.y], start, sweep))
}

pub(super) fn rectangle(low: Vec3, size: Vec3, radii: Vec3) -> Chain {
    let radii = if radii.xy().min() > 0.0 { radii } else { Vec3::zeros() };
    let (mut chain, mut pen) = (Vec::new(), low + Vec3::x() * radii.x);
    for (quarter, [right, down]) in (-1..).zip([[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]) {
        let centre = low + radii + (size - 2.0 * radii).component_mul(&Vec3::new(right, down, 0.0));
        let corner = upright_arc(centre, radii, f64::from(quarter) * FRAC_PI_2, FRAC_PI_2);
        chain.extend(
            ((corner.at(0.0) - pen).norm() > 1e-12 * size.norm())
                .then_some(Curve::Line([pen, corner.at(0.0)])),
        );
        chain.extend((radii.x > 0.0).then_some(corner));
        pen = corner.at(1.0);
    }
    chain
}

fn parse(data: &str) -> Result<Vec<Chain>, String> {
    let (mut chains, mut chain) = (Vec::new(), Chain::new());
    let (mut start, mut pen) = (Vec3::zeros(), Vec3::zeros());
    // A smooth curve mirrors the last control point of one of its own kind: cubic or quadratic.
    let mut controls = [None::<Vec3>; 2];
    for segment in PathParser::from(data) {
        let segment =
            segment.map_err(|error| format!("has path data that cannot be read: {error}"))?;
        let at = |x: f64, y: f64| {
            Vec3::new(x, y, 0.0) + if segment.is_abs() { Vec3::zeros() } else { pen }
        };
        let mirrored = std::mem::take(&mut controls)
            .map(|control| control.map_or(pen, |control| 2.0 * pen - control));
        let line = |end: Vec3| (end, (end != pen).then_some(Curve::Line([pen, end])));
        let mut bezier = |points: &[Vec3]| match *points {
            [first, second, end] => {
                controls[0] = Some(second);
                (end, Some(Curve::Cubic([pen, first, second, end])))
            }
            _ => {
                let (control, end) = (points[0], points[1]);
                controls[1] = Some(control);
                (
                    end,
                    Some(Curve::Cubic([
                        pen,
                        pen.lerp(&control, 2.0 / 3.0),
                        end.lerp(&control, 2.0 / 3.0),
                        end,
                    ])),
                )
            }
        };
        let (end, curve) = match segment {
            PathSegment::MoveTo { x, y, .. } => {
                start = at(x, y);
                (start, None)
            }
            PathSegment::LineTo { x, y, .. } => line(at(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => line(Vec3::new(at(x, 0.0).x, pen.y, 0.0)),
            PathSegment::VerticalLineTo { y, .. } => line(Vec3::new(pen.x, at(0.0, y).y, 0.0)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                bezier(&[at(x1, y1), at(x2, y2), at(x, y)])
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                bezier(&[mirrored[0], at(x2, y2), at(x, y)])
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => bezier(&[at(x1, y1), at(x, y)]),
            PathSegment::SmoothQuadratic { x, y, .. } => bezier(&[mirrored[1], at(x, y)]),
            PathSegment::EllipticalArc {
                rx, ry, x_axis_rotation, large_arc, sweep, x, y, ..
            } => {
                let [from, to] = [pen, at(x, y)].map(|end| Point::new(end.x, end.y));
                let drawn = SvgArc {
                    from,
                    to,
                    radii: Vec2::new(rx, ry),
                    x_rotation: x_axis_rotation.to_radians(),
                    large_arc,
                    sweep,
                };
                arc(&drawn).map_or(line(at(x, y)), |arc| (at(x, y), Some(arc)))
            }
            PathSegment::ClosePath { .. } => line(start),
        };
        chain.extend(curve);
        pen = end;
        if matches!(segment, PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. }) {
            chains.push(std::mem::take(&mut chain));
        }
    }
    chains.push(chain);
    chains.retain(|chain| !chain.is_empty());
    Ok(chains)
}

/// None if it is straight.
fn arc(drawn: &SvgArc) -> Option<Curve> {
    let is_sound = [drawn.from.to_vec2(), drawn.to.to_vec2(), drawn.radii]
        .iter()
        .all(|way| way.hypot() < 1e30);
    let arc = is_sound.then(|| kurbo::Arc::from_svg_arc(drawn)).flatten()?;
    let way = Vec2::from_angle(arc.x_rotation);
    let axes = [way * arc.radii.x, way.turn_90() * arc.radii.y].map(|axis| lift(axis.to_point()));
    Some(Curve::Arc(Arc::new(lift(arc.center), axes, arc.start_angle, arc.sweep_angle)))
}
