//! The centre line of a route: its corners, rounded.

use std::f64::consts::TAU;

use crate::geometry::{Mesh, Triangle, Vec3};

/// A corner that turns by less than this, in radians, is no bend.
pub(crate) const LEAST_BEND: f64 = 0.01;
const ROUNDING: f64 = 0.3 * LEAST_BEND;
/// Two corners are one bend if their axes have this cosine, with less than this share of the bend
/// radius straight between them.
const SAME_PLANE: f64 = 0.995;
const SHORTEST_STRAIGHT: f64 = 0.25;
/// A bend that cannot fit anyway is said to need no more than this many radii, or both its runs.
const LONGEST_TANGENT: f64 = 40.0;
/// The chords of each bend in exports, and the most in the verdict.
const CHORDS: usize = 16;
const MOST_CHORDS: usize = 256;
/// A bend's chords are unequal, so one sags up to this many times as far as equal ones would.
const UNEVEN: f64 = 2.5;
const SIDES: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    /// Both ends, and the ends of the chords of each bend.
    pub points: Vec<Vec3>,
    /// Along the true arcs.
    pub length: f64,
    /// The angle of each bend, however slight. Two corners that go on in one plane are one.
    pub turns: Vec<f64>,
    /// The angle at each inner corner.
    pub angles: Vec<f64>,
    /// For each straight run, how much longer it must be to hold the bends at its ends. It is
    /// negative where there is room to spare.
    pub shortfalls: Vec<f64>,
}

impl Path {
    pub fn through(corners: &[Vec3], bend_radius: f64) -> Self {
        let mut path = Self::default();
        path.trace(corners, bend_radius, CHORDS);
        path
    }

    /// With chords that stay within `sag` of the arcs.
    pub fn within(corners: &[Vec3], bend_radius: f64, sag: f64) -> Self {
        let mut path = Self::through(corners, bend_radius);
        let sharpest = path.angles.iter().copied().fold(0.0, f64::max);
        let chords = sharpest * (UNEVEN * bend_radius / (8.0 * sag)).sqrt();
        path.trace(corners, bend_radius, (chords.ceil() as usize).clamp(CHORDS, MOST_CHORDS));
        path
    }

    /// How far it runs from each end before its first bend.
    pub fn straight_leads(&self, corners: &[Vec3], bend_radius: f64) -> [f64; 2] {
        let lead = |runs: &mut dyn Iterator<Item = (&[Vec3], Option<&f64>)>| {
            let mut length = 0.0;
            for (run, angle) in runs {
                length += (run[1] - run[0]).norm();
                if let Some(angle) = angle.filter(|angle| **angle > LEAST_BEND) {
                    return length - bend_radius * (0.5 * angle).tan();
                }
            }
            length
        };
        let angles = self.angles.iter().map(Some);
        [
            lead(&mut corners.windows(2).zip(angles.clone().chain([None]))),
            lead(&mut corners.windows(2).rev().zip(angles.rev().chain([None]))),
        ]
    }

    pub fn bends(&self) -> usize {
        self.turns.iter().filter(|turn| **turn > LEAST_BEND).count()
    }

    /// The number of bends, where one of less than `softness` radians counts in proportion, so that
    /// a search is drawn to straighten it. With none, it is the true count.
    pub fn bends_within(&self, softness: f64) -> f64 {
        // Rounded off at zero, where a descent would stall on a kink.
        let share = |turn: &f64| ((turn.hypot(ROUNDING) - ROUNDING) / softness).min(1.0);
        if softness > 0.0 { self.turns.iter().map(share).sum() } else { self.bends() as f64 }
    }

    /// How far along its chords each of its points lies.
    pub fn marks(&self) -> Vec<f64> {
        let lengths = self.points.windows(2).map(|ends| (ends[1] - ends[0]).norm());
        let sums = lengths.scan(0.0, |sum, length| {
            *sum += length;
            Some(*sum)
        });
        [0.0].into_iter().chain(sums).collect()
    }

    /// Replaces this path. There must be at least two corners.
    pub fn trace(&mut self, corners: &[Vec3], radius: f64, chords: usize) {
        self.points.clear();
        self.angles.clear();
        self.shortfalls.clear();
        self.turns.clear();
        self.length = 0.0;
        self.points.push(corners[0]);
        let (mut used, mut last_axis) = (0.0, Vec3::zeros());
        for index in 1..corners.len() {
            let (corner, run) = (corners[index], corners[index] - corners[index - 1]);
            let mut tangent = 0.0;
            if let Some(onward) = corners.get(index + 1).map(|next| next - corner) {
                let angle = run.cross(&onward).norm().atan2(run.dot(&onward));
                tangent = (radius * (0.5 * angle).tan())
                    .min((LONGEST_TANGENT * radius).max(run.norm() + onward.norm() + radius));
                // A bend that does not fit is drawn smaller, so that the path stays near its corners.
                let drawn = tangent.min(run.norm()).min(onward.norm());
                self.round(
                    corner,
                    [-run, onward].map(|way| way.try_normalize(0.0).unwrap_or_default() * drawn),
                    angle,
                    chords,
                );
                self.length -= if tangent > 0.0 {
                    drawn * (2.0 - radius * angle / tangent).max(0.0)
                } else {
                    0.0
                };
                let axis = run
                    .cross(&onward)
                    .try_normalize(0.0)
                    .filter(|_| angle > LEAST_BEND)
                    .unwrap_or_default();
                let goes_on = axis.dot(&last_axis) > SAME_PLANE
                    && run.norm() - used - tangent < SHORTEST_STRAIGHT * radius;
                match self.turns.last_mut().filter(|_| goes_on) {
                    Some(turn) => *turn += angle,
                    None => self.turns.push(angle),
                }
                last_axis = axis;
                self.angles.push(angle);
            }
            self.length += run.norm();
            self.shortfalls.push(used + tangent - run.norm());
            used = tangent;
        }
        self.points.extend(corners.last());
    }

    /// A circular arc, as a rational Bézier curve.
    fn round(&mut self, corner: Vec3, [back, ahead]: [Vec3; 2], angle: f64, chords: usize) {
        let weight = (0.5 * angle).cos();
        self.points.extend((0..=chords).map(|step| {
            let (to, from) = (step as f64 / chords as f64, 1.0 - step as f64 / chords as f64);
            corner
                + (back * from * from + ahead * to * to)
                    / (from * from + 2.0 * weight * from * to + to * to)
        }));
    }

    /// Its chords, without the first and the last so much of its length.
    pub fn chords(&self, [head, tail]: [f64; 2]) -> Vec<[Vec3; 2]> {
        let end = self.points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>() - tail;
        let mut along = 0.0;
        let chord = |pair: &[Vec3]| {
            let (start, length) = (along, (pair[1] - pair[0]).norm());
            along += length;
            let (from, to) = (start.max(head), along.min(end));
            (to > from).then(|| [from, to].map(|at| pair[0].lerp(&pair[1], (at - start) / length)))
        };
        self.points.windows(2).filter_map(chord).collect()
    }

    /// Its straight and bent stretches: each one's start, its direction there, and its end.
    pub fn stretches(&self) -> Vec<[Vec3; 3]> {
        let (last, least) = (self.points.len() - 1, 1e-9 * self.length);
        let per_bend = (last - 1) / self.angles.len().max(1);
        let (mut stretches, mut from, mut leaving) = (Vec::new(), self.points[0], None);
        // Bends that use up their run may overlap by a hair, and the straight between them then runs backwards.
        let straight = |from: Vec3, to: Vec3, due: Option<Vec3>| {
            let way = (to - from)
                .try_normalize(least)
                .filter(|way| due.is_none_or(|due| due.dot(way) > 0.0))?;
            Some([from, way, to])
        };
        for bend in self.points[1..last].chunks(per_bend.max(1)) {
            let (start, end) = (bend[0], bend[bend.len() - 1]);
            let chord = (end - start).try_normalize(least);
            // The tangent of the circle through three points.
            let [near, far] = [bend[bend.len() / 2], end]
                .map(|point| (point - start) / (point - start).norm_squared());
            let along = chord.map(|chord| {
                (near - far)
                    .try_normalize(0.0)
                    .filter(|way| way.norm().is_finite())
                    .unwrap_or(chord)
            });
            stretches.extend(straight(from, start, along.or(leaving)));
            stretches.extend(along.map(|along| [start, along, end]));
            // An arc leaves as it came, mirrored in its chord.
            (from, leaving) = (
                end,
                chord.zip(along).map(|(chord, along)| chord * 2.0 * chord.dot(&along) - along),
            );
        }
        stretches.extend(straight(from, self.points[last], leaving));
        stretches
    }

    /// A closed tube around it, within the true one.
    pub fn tube(&self, radius: f64) -> Mesh {
        let mut points = self.points.clone();
        points.dedup_by(|next, kept| (*next - *kept).norm() < 1e-2 * radius);
        let mut across = Vec3::new(0.3, 0.5, 0.8);
        let ring = |index: usize| {
            let ways = [index.saturating_sub(1), index].map(|from| {
                points.get(from + 1).map_or(Vec3::zeros(), |to| (to - points[from]).normalize())
            });
            let along = (ways[0] + ways[1]).try_normalize(1e-9).unwrap_or_else(Vec3::z);
            // Carried from ring to ring, so that the tube does not twist.
            across = (across - along * along.dot(&across))
                .try_normalize(1e-9)
                .unwrap_or_else(|| along.cross(&Vec3::x()).normalize());
            let (centre, first, second) = (points[index], across, along.cross(&across));
            std::array::from_fn::<Vec3, SIDES, _>(|side| {
                let (sin, cos) = (TAU * side as f64 / SIDES as f64).sin_cos();
                centre + (first * cos + second * sin) * radius
            })
        };
        let rings: Vec<[Vec3; SIDES]> = (0..points.len()).map(ring).collect();
        let mut triangles = Vec::new();
        for (side, next) in (0..SIDES).map(|side| (side, (side + 1) % SIDES)) {
            for pair in rings.windows(2) {
                triangles.extend([
                    [pair[0][side], pair[0][next], pair[1][next]],
                    [pair[0][side], pair[1][next], pair[1][side]],
                ]);
            }
            let last = rings.len() - 1;
            triangles.extend([
                [points[0], rings[0][next], rings[0][side]],
                [points[last], rings[last][side], rings[last][next]],
            ]);
        }
        Mesh::welded(triangles.into_iter().map(Triangle))
    }
}

#[test]
fn bends_that_use_up_their_runs_keep_their_directions() {
    for spare in [-1e-4, 0.0, 1e-4, 3.0] {
        let [lead, run] = [8.0 + spare, 16.0 + spare];
        let corners = [[0.0, 0.0], [lead, 0.0], [lead, run], [2.0 * lead, run]]
            .map(|[x, y]| Vec3::new(x, y, 0.0));
        let stretches = Path::through(&corners, 8.0).stretches();
        let bends = stretches.iter().filter(|[start, _, end]| (end - start).xy().min() > 1.0);
        let misses = Vec::from_iter(
            bends.zip([Vec3::x(), Vec3::y()]).map(|([_, along, _], due)| (along - due).norm()),
        );
        assert!(misses.len() == 2 && misses.iter().all(|miss| *miss < 1e-9), "{spare}: {misses:?}");
        assert!(stretches.iter().all(|[_, along, _]| along.min() > -1e-9));
    }
}
