//! Curves as DXF's entities. Lines and circular arcs in a row are one polyline.

use std::f64::consts::{PI, TAU};

use super::file::File;
use crate::formats::drawing::figure::is_closed;
use crate::geometry::Vec3;
use crate::geometry::outline::curve::{Arc, Curve};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Circle,
    Polyline,
    Ellipse,
    Spline,
}

impl Kind {
    /// Of the entity, and of its class.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            Self::Circle => ["CIRCLE", "AcDbCircle"],
            Self::Polyline => ["LWPOLYLINE", "AcDbPolyline"],
            Self::Ellipse => ["ELLIPSE", "AcDbEllipse"],
            Self::Spline => ["SPLINE", "AcDbSpline"],
        }
    }

    fn of(curve: &Curve) -> Self {
        match curve {
            Curve::Cubic(_) => Self::Spline,
            Curve::Arc(arc) if arc.radius().is_none() => Self::Ellipse,
            Curve::Arc(arc) if arc.is_whole() => Self::Circle,
            _ => Self::Polyline,
        }
    }
}

/// The stretches of a chain that are one entity each.
pub(super) fn entities(chain: &[Curve]) -> impl Iterator<Item = (Kind, &[Curve])> {
    let goes_on = |a: &Curve, b: &Curve| {
        Kind::of(a) == Kind::of(b) && matches!(Kind::of(a), Kind::Polyline | Kind::Spline)
    };
    chain.chunk_by(goes_on).map(|run| (Kind::of(&run[0]), run))
}

impl File {
    fn point(&mut self, code: i32, point: Vec3) -> &mut Self {
        self.put(code, point.x).put(code + 10, point.y).put(code + 20, 0)
    }

    pub(super) fn geometry(&mut self, kind: Kind, run: &[Curve]) {
        match (kind, run) {
            (Kind::Circle, [Curve::Arc(arc)]) => {
                _ = self.point(10, arc.centre).put(40, arc.axes[0].norm())
            }
            (Kind::Ellipse, [Curve::Arc(arc)]) => self.ellipse(arc),
            (Kind::Spline, _) => self.spline(run),
            _ => self.polyline(run),
        }
    }

    fn ellipse(&mut self, arc: &Arc) {
        let arc = if arc.is_counter_clockwise() {
            *arc
        } else {
            Arc::new(arc.centre, arc.axes, arc.sweep, -arc.sweep)
        };
        let ([long, short], start) = arc.principal();
        let ends = if arc.is_whole() {
            [0.0, TAU]
        } else {
            [start, start + arc.sweep].map(|angle| angle.rem_euclid(TAU))
        };
        self.point(10, arc.centre)
            .point(11, long)
            .put(40, short.norm() / long.norm())
            .put(41, ends[0])
            .put(42, ends[1]);
    }

    /// Bézier curves are a spline whose inner knots are threefold.
    fn spline(&mut self, run: &[Curve]) {
        let count = run.len();
        self.put(210, 0)
            .put(220, 0)
            .put(230, 1)
            .put(70, 8)
            .put(71, 3)
            .put(72, 3 * count + 5)
            .put(73, 3 * count + 1)
            .put(74, 0);
        [0].into_iter()
            .chain((0..=count).flat_map(|knot| [knot; 3]))
            .chain([count])
            .for_each(|knot| _ = self.put(40, knot));
        let controls = run.iter().flat_map(|curve| {
            if let Curve::Cubic([_, rest @ ..]) = curve { &rest[..] } else { &[] }
        });
        [&run[0].at(0.0)]
            .into_iter()
            .chain(controls)
            .for_each(|control| _ = self.point(10, *control));
    }

    fn polyline(&mut self, run: &[Curve]) {
        let mut corners = Vec::new();
        for curve in run {
            let (sweep, way) = if let Curve::Arc(arc) = curve {
                (arc.sweep, if arc.is_counter_clockwise() { 1.0 } else { -1.0 })
            } else {
                (0.0, 0.0)
            };
            // The bulge of nearly a whole turn would be huge.
            let pieces = if sweep > 1.5 * PI { &[0.0, 0.5][..] } else { &[0.0] };
            corners.extend(
                pieces.iter().map(|&along| {
                    (curve.at(along), way * (0.25 * sweep / pieces.len() as f64).tan())
                }),
            );
        }
        corners.extend(run.last().filter(|_| !is_closed(run)).map(|last| (last.at(1.0), 0.0)));
        self.put(90, corners.len()).put(70, u8::from(is_closed(run)));
        for (corner, bulge) in corners {
            self.put(10, corner.x).put(20, corner.y);
            if bulge != 0.0 {
                self.put(42, bulge);
            }
        }
    }
}
