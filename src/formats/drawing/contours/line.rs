//! A stretch of a figure, as chords.

use crate::geometry::{Aabb, Vec3};

/// As a ring, it does not repeat its first corner.
#[derive(Clone)]
pub(super) struct Line {
    /// The first figure that drew some of it.
    pub figure: usize,
    pub corners: Vec<Vec3>,
    /// Which of that figure's chains it is, as long as it is all of one and nothing else.
    pub chain: Option<usize>,
}

impl Line {
    pub fn new(figure: usize, corners: Vec<Vec3>) -> Self {
        Self { figure, corners, chain: None }
    }

    pub fn ends(&self) -> [Vec3; 2] {
        [self.corners[0], self.corners[self.corners.len() - 1]]
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::around(self.corners.iter().copied())
    }

    /// How far along it each corner is.
    pub fn distances(&self) -> Vec<f64> {
        let steps = self.corners.windows(2).scan(0.0, |sum, pair| {
            *sum += (pair[1] - pair[0]).norm();
            Some(*sum)
        });
        [0.0].into_iter().chain(steps).collect()
    }

    pub fn length(&self) -> f64 {
        self.corners.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
    }

    /// The point that far from its start.
    pub fn at(&self, mut distance: f64) -> Vec3 {
        for pair in self.corners.windows(2) {
            let length = (pair[1] - pair[0]).norm();
            if distance < length {
                return pair[0].lerp(&pair[1], distance / length);
            }
            distance -= length;
        }
        self.ends()[1]
    }

    /// Points at even steps, without its ends.
    pub fn samples(&self, count: u32) -> impl Iterator<Item = Vec3> {
        let step = self.length() / f64::from(count);
        (0..count).map(move |index| self.at(step * (f64::from(index) + 0.5)))
    }

    /// A ring as a line that ends where it began.
    pub fn opened(mut self) -> Self {
        self.corners.push(self.corners[0]);
        self
    }
}

/// With room to spare on all four sides.
pub(super) fn surrounds(outer: &Aabb, inner: &Aabb, room: f64) -> bool {
    (inner.low - outer.low).inf(&(outer.high - inner.high)).xy().min() >= room
}

/// Equal for points that are exactly the same.
pub(super) fn key(point: &Vec3) -> [u64; 2] {
    [point.x, point.y].map(|at| (at + 0.0).to_bits())
}

/// Points, of which no two are within reach of each other.
pub(super) struct Spots {
    pub points: Vec<Vec3>,
    cells: rustc_hash::FxHashMap<[i64; 2], Vec<usize>>,
    reach: f64,
}

impl Spots {
    pub fn new(reach: f64) -> Self {
        Self { points: Vec::new(), cells: Default::default(), reach }
    }

    /// The number of the earliest spot within reach, or else of a new one.
    pub fn claim(&mut self, point: Vec3) -> usize {
        let [x, y] = [point.x, point.y].map(|at| (at / self.reach).round() as i64);
        let around = (0..9).filter_map(|step| {
            self.cells.get(&[x.saturating_add(step % 3 - 1), y.saturating_add(step / 3 - 1)])
        });
        let near = around
            .flatten()
            .filter(|&&spot| (self.points[spot] - point).norm() <= self.reach)
            .min()
            .copied();
        near.unwrap_or_else(|| {
            self.cells.entry([x, y]).or_default().push(self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}

/// Finds the chords near a place.
pub(super) struct Chords(crate::geometry::Surface);

impl Chords {
    /// None if there are none.
    pub fn new(chords: impl Iterator<Item = [Vec3; 2]>) -> Option<Self> {
        let vertices: Vec<Vec3> = chords.flatten().collect();
        let faces: Vec<_> =
            (0..vertices.len() as u32).step_by(2).map(|from| [from, from + 1, from + 1]).collect();
        (!faces.is_empty())
            .then(|| Self(crate::geometry::Surface::new(crate::geometry::Mesh { vertices, faces })))
    }

    /// Each with its number, in the order given; also some that are a little farther.
    pub fn near(&self, region: &Aabb) -> Vec<(usize, [Vec3; 2])> {
        let (mesh, mut found) = (&self.0.mesh, Vec::new());
        self.0.faces_in(
            |bounds| bounds.meets(region),
            |face| found.push((mesh.faces[face][0] as usize / 2, mesh.triangle(face).edges()[0])),
        );
        found
    }
}

/// How far along a chord its nearest point is, from 0 to 1, and how far away.
pub(super) fn foot([from, to]: &[Vec3; 2], point: &Vec3) -> (f64, f64) {
    let share = ((point - from).dot(&(to - from))
        / (to - from).norm_squared().max(f64::MIN_POSITIVE))
    .clamp(0.0, 1.0);
    (share, (from.lerp(to, share) - point).norm())
}
