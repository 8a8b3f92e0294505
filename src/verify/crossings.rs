//! Finds routes that come too close to each other, or to themselves.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::tube::Tube;
use crate::geometry::{Aabb, Vec3, closest_on_segments};
use crate::problem::routes::neighbouring_ports;

/// Centre lines are compared in pieces of this many chords.
const PIECE: usize = 16;

/// By how much each two routes are too close, and where; and each route to itself. Only neighbours
/// are tested, so a depth that is negative may not be the greatest.
pub(super) fn crossings(tubes: &[Tube], slack: f64) -> BTreeMap<[usize; 2], (f64, Vec3)> {
    let marks: Vec<Vec<f64>> = tubes.iter().map(|tube| tube.path.marks()).collect();
    let (mut pieces, mut boxes) = (Vec::new(), Vec::new());
    for (route, Tube { spec, path, .. }) in tubes.iter().enumerate() {
        for first in (0..path.points.len() - 1).step_by(PIECE) {
            let end = (first + PIECE).min(path.points.len() - 1);
            pieces.push((route, first..end));
            boxes.push(
                Aabb::around(path.points[first..=end].iter().copied())
                    .grown(spec.radius() + spec.clearance),
            );
        }
    }
    let mut depths = BTreeMap::new();
    for (first, second) in
        Aabb::near_pairs(&boxes, 0.0).chain((0..pieces.len()).map(|own| (own, own)))
    {
        let ((a, own), (b, others)) = (pieces[first].clone(), pieces[second].clone());
        let (spec, theirs) = (tubes[a].spec, tubes[b].spec);
        // No bend is tighter than the tube, so it cannot meet itself within half its girth.
        let (gap, nearby) = match a == b {
            true => (spec.diameter, PI * spec.radius()),
            false => (spec.gap_to(theirs), f64::NEG_INFINITY),
        };
        let touching = spec.radius() + theirs.radius();
        let parting = parting(&tubes[a], &tubes[b], slack);
        let chord = |route: usize, index: usize| {
            [index, index + 1].map(|point| tubes[route].path.points[point])
        };
        for index in own {
            let (here, region) = (chord(a, index), Aabb::around(chord(a, index)).grown(gap));
            for other in
                others.clone().filter(|&other| marks[b][other + 1] - marks[a][index] > nearby)
            {
                let there = chord(b, other);
                if !region.meets(&Aabb::around(there)) {
                    continue;
                }
                let mut note = |here: &[Vec3; 2], there: &[Vec3; 2], needed: f64| {
                    let [from, to] = closest_on_segments(here, there);
                    let between = marks[b][other] + (to - there[0]).norm()
                        - marks[a][index]
                        - (from - here[0]).norm();
                    let deepest: &mut (f64, Vec3) =
                        depths.entry([a, b]).or_insert((f64::NEG_INFINITY, from));
                    if between > nearby && needed - (to - from).norm() > deepest.0 {
                        *deepest = (needed - (to - from).norm(), from);
                    }
                };
                if a == b || parting == [[0.0; 2]; 2] {
                    note(&here, &there, gap);
                    continue;
                }
                note(&here, &there, touching);
                if let Some(beyond) = trimmed(&here, index, &marks[a], parting[0]) {
                    note(&beyond, &there, gap);
                }
                if let Some(beyond) = trimmed(&there, other, &marks[b], parting[1]) {
                    note(&here, &beyond, gap);
                }
            }
        }
    }
    depths
}

/// For each of two routes, the length at each end within which they need only not overlap.
pub(super) fn parting(a: &Tube, b: &Tube, slack: f64) -> [[f64; 2]; 2] {
    let (gap, mut lengths) = (a.spec.gap_to(b.spec), [[0.0; 2]; 2]);
    for [own, theirs] in neighbouring_ports(&a.ends, &b.ends, gap - slack) {
        (lengths[0][own], lengths[1][theirs]) =
            (a.spec.parting_length(gap), b.spec.parting_length(gap));
    }
    lengths
}

/// What is left of the chord with this index, once so much is taken off each end of its route.
fn trimmed(
    chord: &[Vec3; 2],
    index: usize,
    marks: &[f64],
    [head, tail]: [f64; 2],
) -> Option<[Vec3; 2]> {
    let (start, end) = (marks[index], marks[index + 1]);
    let (from, to) = (start.max(head), end.min(marks[marks.len() - 1] - tail));
    (to > from).then(|| [from, to].map(|at| chord[0].lerp(&chord[1], (at - start) / (end - start))))
}
