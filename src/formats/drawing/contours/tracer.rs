//! Finds the drawn curves that a line of chords runs along.

use super::line::{Chords, foot};
use crate::geometry::outline::curve::{Chain, Curve};
use crate::geometry::{Aabb, Vec3};

/// The curve of the edge before wins over one that is nearer by no more than this share of the reach.
const LOYALTY: f64 = 1e-3;
/// An edge shorter than this share of the reach is only rounding.
const ROUNDING: f64 = 1e-6;

pub(in crate::formats::drawing) struct Tracer {
    curves: Vec<Curve>,
    /// For each chord: its curve, and how far along that it begins and ends.
    spans: Vec<(usize, [f64; 2])>,
    chords: Option<Chords>,
    reach: f64,
}

/// Edges in a row that follow one curve, or one edge that follows none.
struct Run {
    curve: Option<usize>,
    along: [f64; 2],
    ends: [Vec3; 2],
}

impl Tracer {
    /// Each chain comes with the error that it was flattened to.
    pub fn new<'a>(chains: impl Iterator<Item = (&'a Chain, f64)>, reach: f64) -> Self {
        let (mut curves, mut spans) = (Vec::new(), Vec::new());
        for (curve, error) in
            chains.flat_map(|(chain, error)| chain.iter().map(move |own| (own, error)))
        {
            let count = curve.chords(error);
            spans.extend(
                (0..count).map(|step| {
                    (curves.len(), [step, step + 1].map(|at| at as f64 / count as f64))
                }),
            );
            curves.push(*curve);
        }
        let chords =
            Chords::new(spans.iter().map(|(curve, along)| along.map(|at| curves[*curve].at(at))));
        Self { curves, spans, chords, reach }
    }

    pub fn ring(&self, ring: &[Vec3]) -> Chain {
        let mut runs = self.runs(&[ring, &ring[..1]].concat());
        // The ring may begin in the middle of a curve.
        if let [first, .., last] = &mut runs[..]
            && last.goes_on(first)
        {
            (first.along[0], first.ends[0]) = (last.along[0], last.ends[0]);
            runs.pop();
        }
        self.chain(&runs)
    }

    pub fn line(&self, corners: &[Vec3]) -> Chain {
        self.chain(&self.runs(corners))
    }

    fn runs(&self, corners: &[Vec3]) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for pair in
            corners.windows(2).filter(|pair| (pair[1] - pair[0]).norm() > ROUNDING * self.reach)
        {
            let next = self.follow([pair[0], pair[1]], runs.last().and_then(|last| last.curve));
            match runs.last_mut() {
                Some(last) if last.goes_on(&next) => {
                    (last.along[1], last.ends[1]) = (next.along[1], next.ends[1])
                }
                _ => runs.push(next),
            }
        }
        runs
    }

    fn follow(&self, ends: [Vec3; 2], before: Option<usize>) -> Run {
        let region = Aabb::around([ends[0].lerp(&ends[1], 0.5)]).grown(self.reach);
        let near = self.chords.iter().flat_map(|chords| chords.near(&region));
        let fits = near.filter_map(|(number, chord)| {
            let ((curve, [from, to]), feet) =
                (self.spans[number], ends.map(|end| foot(&chord, &end)));
            let miss = feet[0].1.max(feet[1].1);
            let cost = miss + if Some(curve) == before { 0.0 } else { LOYALTY * self.reach };
            let along = feet.map(|(share, _)| from + (to - from) * share);
            (miss <= self.reach && along[0] != along[1])
                .then_some((cost, Run { curve: Some(curve), along, ends }))
        });
        fits.min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(Run { curve: None, along: [0.0, 1.0], ends }, |(_, run)| run)
    }

    /// An arc keeps its own ends, and what is beside it gives way.
    fn chain(&self, runs: &[Run]) -> Chain {
        let mut chain: Chain = Vec::new();
        for Run { curve, along, ends } in runs {
            let start = chain.last().map_or(ends[0], |last| last.at(1.0));
            let next = match curve.map(|curve| self.curves[curve].stretch(along[0], along[1])) {
                Some(Curve::Cubic([_, second, third, _])) => {
                    Curve::Cubic([start, second, third, ends[1]])
                }
                Some(arc @ Curve::Arc(_)) => arc,
                _ => Curve::Line([start, ends[1]]),
            };
            match chain.last_mut() {
                Some(Curve::Line([.., end]) | Curve::Cubic([.., end])) => *end = next.at(0.0),
                Some(_) if (next.at(0.0) - start).norm() > LOYALTY * self.reach => {
                    chain.push(Curve::Line([start, next.at(0.0)]))
                }
                _ => {}
            }
            chain.push(next);
        }
        chain
    }
}

impl Run {
    fn goes_on(&self, next: &Self) -> bool {
        let step = |run: &Self| run.along[1] - run.along[0];
        self.curve.is_some()
            && self.curve == next.curve
            && step(self) * step(next) > 0.0
            && (next.along[0] - self.along[1]).abs() <= step(next).abs().min(step(self).abs())
    }
}
