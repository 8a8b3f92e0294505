//! Splines as Bézier curves.

use super::groups::Entity;
use crate::error::Flaw;
use crate::geometry::outline::curve::{Chain, Curve};
use crate::geometry::{Aabb, Vec3};

const CLOSED: i64 = 1;
const HIGHEST_DEGREE: usize = 11;
/// A rational spline, or one of a high degree, is followed to this share of its size, by halving
/// each span at most so often.
const ERROR: f64 = 2e-7;
const HALVINGS: u32 = 6;
/// A fit point has no effect this many points away.
const SWAY: usize = 24;

/// A rational B-spline.
struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each times its weight, and that weight.
    controls: Vec<(Vec3, f64)>,
}

pub(super) fn has_only_fit_points(entity: &Entity) -> bool {
    entity.kind == "SPLINE" && entity.text(10).is_empty()
}

pub(super) fn chain(entity: &Entity) -> Result<Chain, Flaw> {
    if has_only_fit_points(entity) {
        let tangents = [entity.point(12)?, entity.point(13)?].map(|way| way.try_normalize(0.0));
        let chain = through_fit_points(entity.points(11)?, tangents, entity.has_flag(CLOSED));
        return (!chain.is_empty())
            .then_some(chain)
            .ok_or_else(|| entity.flaw("has neither control points nor fit points"));
    }
    let (points, weights, knots) = (entity.points(10)?, entity.numbers(41)?, entity.numbers(40)?);
    let degree = entity.number_or(71, 3.0)? as usize;
    let is_sound = (1..=HIGHEST_DEGREE.min(points.len().saturating_sub(1))).contains(&degree)
        && knots.len() == points.len() + degree + 1
        && knots.is_sorted()
        && weights.iter().all(|weight| *weight > 0.0);
    if !is_sound {
        return Err(entity.flaw("has knots, weights and control points that do not agree"));
    }
    let error = ERROR * Aabb::around(points.iter().copied()).size().norm();
    let controls = points
        .iter()
        .zip(weights.into_iter().chain(std::iter::repeat(1.0)))
        .map(|(point, weight)| (point * weight, weight));
    Ok(Spline { degree, knots, controls: controls.collect() }.chain(error))
}

impl Spline {
    /// By de Boor's algorithm.
    fn at(&self, span: usize, along: f64) -> Vec3 {
        let mut points = self.controls[span - self.degree..=span].to_vec();
        for level in 1..=self.degree {
            for index in (level..=self.degree).rev() {
                let (low, high) =
                    (self.knots[span + index - self.degree], self.knots[span + 1 + index - level]);
                let (share, (before, own)) =
                    ((along - low) / (high - low), (points[index - 1], points[index]));
                points[index] =
                    (before.0.lerp(&own.0, share), before.1 + (own.1 - before.1) * share);
            }
        }
        points[self.degree].0 / points[self.degree].1
    }

    /// The cubic through four points of a span is that span, unless it is rational or of a higher degree.
    fn chain(&self, error: f64) -> Chain {
        let mut chain = Vec::new();
        for span in (self.degree..self.controls.len())
            .filter(|&span| self.knots[span] < self.knots[span + 1])
        {
            let mut left = vec![(self.knots[span], self.knots[span + 1], 0)];
            while let Some((from, to, halvings)) =
                left.pop().filter(|_| chain.len() <= crate::formats::limits::OUTLINE_CORNERS)
            {
                let at = |share: f64| self.at(span, from + (to - from) * share);
                let [a, b, c, d] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at);
                let cubic = Curve::Cubic([
                    a,
                    (-5.0 * a + 18.0 * b - 9.0 * c + 2.0 * d) / 6.0,
                    (2.0 * a - 9.0 * b + 18.0 * c - 5.0 * d) / 6.0,
                    d,
                ]);
                if self.degree == 1 {
                    chain.push(Curve::Line([a, d]));
                } else if halvings == HALVINGS
                    || [0.13, 0.5, 0.87]
                        .iter()
                        .all(|&share| (cubic.at(share) - at(share)).norm() <= error)
                {
                    chain.push(cubic);
                } else {
                    left.extend([
                        (0.5 * (from + to), to, halvings + 1),
                        (from, 0.5 * (from + to), halvings + 1),
                    ]);
                }
            }
        }
        chain
    }
}

/// The cubic spline by chord lengths. An end with no tangent has no curvature.
fn through_fit_points(
    mut points: Vec<Vec3>,
    tangents: [Option<Vec3>; 2],
    is_closed: bool,
) -> Chain {
    points.dedup();
    if is_closed && points.len() > 2 {
        let count = points.len() - usize::from(points.first() == points.last());
        let wrapped =
            (0..=count + 2 * SWAY).map(|index| points[(index + SWAY * (count - 1)) % count]);
        return through_fit_points(wrapped.collect(), [None; 2], false)
            .into_iter()
            .skip(SWAY)
            .take(count)
            .collect();
    } else if points.len() < 2 {
        return Vec::new();
    }
    let (ways, lengths): (Vec<Vec3>, Vec<f64>) = points
        .windows(2)
        .map(|pair| ((pair[1] - pair[0]).normalize(), (pair[1] - pair[0]).norm()))
        .unzip();
    // Each row ties a point's tangent to its neighbours': their factors, and the sum.
    let row = |index: usize| match (index == 0, index == ways.len()) {
        (true, _) => {
            tangents[0].map_or(([0.0, 2.0, 1.0], 3.0 * ways[0]), |way| ([0.0, 1.0, 0.0], way))
        }
        (_, true) => tangents[1]
            .map_or(([1.0, 2.0, 0.0], 3.0 * ways[index - 1]), |way| ([0.0, 1.0, 0.0], way)),
        _ => {
            let (before, after) = (lengths[index - 1], lengths[index]);
            (
                [after, 2.0 * (before + after), before],
                3.0 * (after * ways[index - 1] + before * ways[index]),
            )
        }
    };
    let mut solved: Vec<(f64, Vec3)> = Vec::new();
    for ([before, own, after], sum) in (0..points.len()).map(row) {
        let last = solved.last().copied().unwrap_or_default();
        let pivot = own - before * last.0;
        solved.push((after / pivot, (sum - before * last.1) / pivot));
    }
    for index in (0..ways.len()).rev() {
        let known = solved[index].0 * solved[index + 1].1;
        solved[index].1 -= known;
    }
    let piece = |(index, length): (usize, &f64)| {
        let (from, to) = (points[index], points[index + 1]);
        Curve::Cubic([
            from,
            from + solved[index].1 * *length / 3.0,
            to - solved[index + 1].1 * *length / 3.0,
            to,
        ])
    };
    lengths.iter().enumerate().map(piece).collect()
}
