//! The curves of a drawing. Each stays of its kind under an affine map.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::geometry::{Aabb, Vec3};

/// No curve is cut into more chords than this.
const MOST_CHORDS: f64 = 1e5;
/// Axes that differ by less than this share are a circle's.
const ROUNDNESS: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Line([Vec3; 2]),
    /// A Bézier curve.
    Cubic([Vec3; 4]),
    Arc(Arc),
}

/// A stretch of an ellipse: `centre + axes[0] cos a + axes[1] sin a`, for `a` from 0 to `sweep`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub centre: Vec3,
    pub axes: [Vec3; 2],
    pub sweep: f64,
}

/// Curves end to end.
pub(crate) type Chain = Vec<Curve>;

impl Arc {
    /// From the angle `start`; `sweep` may be negative.
    pub fn new(centre: Vec3, [across, up]: [Vec3; 2], start: f64, sweep: f64) -> Self {
        let (sin, cos) = start.sin_cos();
        let axes = [across * cos + up * sin, (up * cos - across * sin) * sweep.signum()];
        Self { centre, axes, sweep: sweep.abs() }
    }

    pub fn of_circle(centre: Vec3, radius: f64, start: f64, sweep: f64) -> Self {
        Self::new(centre, [Vec3::x() * radius, Vec3::y() * radius], start, sweep)
    }

    pub fn is_counter_clockwise(&self) -> bool {
        self.axes[0].cross(&self.axes[1]).z > 0.0
    }

    pub fn is_whole(&self) -> bool {
        self.sweep > TAU - 1e-9
    }

    /// The longest and the shortest radius, and the angle from the first at which it starts.
    pub fn principal(&self) -> ([Vec3; 2], f64) {
        let [first, second] = self.axes;
        let turn =
            0.5 * (2.0 * first.dot(&second)).atan2(first.norm_squared() - second.norm_squared());
        (Self::new(self.centre, self.axes, turn, 1.0).axes, -turn)
    }

    /// If it is a circle's.
    pub fn radius(&self) -> Option<f64> {
        let [long, short] = self.principal().0.map(|axis| axis.norm());
        (long - short <= ROUNDNESS * long).then_some(long)
    }
}

impl Curve {
    /// `along` is from 0 to 1.
    pub fn at(&self, along: f64) -> Vec3 {
        match self {
            Self::Line([from, to]) => from.lerp(to, along),
            Self::Cubic(controls) => blossom(controls, [along; 3]),
            Self::Arc(Arc { centre, axes, sweep }) => {
                let (sin, cos) = (along * sweep).sin_cos();
                centre + axes[0] * cos + axes[1] * sin
            }
        }
    }

    /// Backwards if `to` is less than `from`.
    pub fn stretch(&self, from: f64, to: f64) -> Self {
        match self {
            Self::Line(_) => Self::Line([self.at(from), self.at(to)]),
            Self::Cubic(controls) => Self::Cubic(
                [[from; 3], [from, from, to], [from, to, to], [to; 3]]
                    .map(|own| blossom(controls, own)),
            ),
            Self::Arc(arc) => {
                Self::Arc(Arc::new(arc.centre, arc.axes, from * arc.sweep, (to - from) * arc.sweep))
            }
        }
    }

    /// By an affine map.
    pub fn mapped(&self, map: &impl Fn(&Vec3) -> Vec3) -> Self {
        match self {
            Self::Line(ends) => Self::Line(ends.each_ref().map(map)),
            Self::Cubic(controls) => Self::Cubic(controls.each_ref().map(map)),
            Self::Arc(arc) => {
                let centre = map(&arc.centre);
                let axes = arc.axes.map(|axis| map(&(arc.centre + axis)) - centre);
                Self::Arc(Arc { centre, axes, sweep: arc.sweep })
            }
        }
    }

    /// How many chords, at even steps, stray from it by `error` at most.
    pub fn chords(&self, error: f64) -> usize {
        let steps = |bend: f64| (bend / (8.0 * error)).sqrt();
        let count = match self {
            Self::Line(_) => 1.0,
            Self::Cubic([a, b, c, d]) => {
                steps(6.0 * (a - 2.0 * b + c).norm().max((b - 2.0 * c + d).norm()))
            }
            Self::Arc(arc) => {
                // As many in each quarter, so that a circle keeps its extents.
                let quarters = (arc.sweep / FRAC_PI_2).round().max(1.0);
                quarters * (arc.sweep * steps(arc.principal().0[0].norm()) / quarters).ceil()
            }
        };
        (count.min(MOST_CHORDS).ceil() as usize).max(1)
    }

    /// Its ends, and enough points between them to tell its size.
    pub fn samples(&self) -> impl Iterator<Item = Vec3> + '_ {
        let steps = if let Self::Line(_) = self { 1 } else { 16 };
        (0..=steps).map(move |step| self.at(f64::from(step) / f64::from(steps)))
    }
}

fn blossom([a, b, c, d]: &[Vec3; 4], [first, second, third]: [f64; 3]) -> Vec3 {
    let [a, b, c] = [a.lerp(b, first), b.lerp(c, first), c.lerp(d, first)];
    a.lerp(&b, second).lerp(&b.lerp(&c, second), third)
}

/// Good to a fiftieth of their size.
pub(crate) fn rough_bounds<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Aabb {
    Aabb::around(curves.into_iter().flat_map(Curve::samples))
}

/// The ends of its chords, from first to last.
pub(crate) fn flatten(chain: &[Curve], error: f64) -> Vec<Vec3> {
    let mut corners = Vec::from_iter(chain.first().map(|first| first.at(0.0)));
    for curve in chain {
        let count = curve.chords(error);
        corners.extend((1..=count).map(|step| curve.at(step as f64 / count as f64)));
    }
    corners.dedup();
    corners
}

/// Straight from each corner to the next.
pub(crate) fn through(corners: impl IntoIterator<Item = Vec3>) -> Chain {
    Vec::from_iter(corners).windows(2).map(|pair| Curve::Line([pair[0], pair[1]])).collect()
}
