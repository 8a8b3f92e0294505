//! Height maps over a grid of columns. They only propose places; the triangles decide.

use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Dimensions, Triangle, Vec3};
use crate::problem::{Problem, Role};
use crate::search::tuning::{COLUMNS_ACROSS, MOST_COLUMNS};

/// A column is this share narrower than its pitch, so that a face on its border is not in it.
const INSET: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub dimensions: Dimensions,
    pub origin: Vec3,
    pub pitch: f64,
    /// Along x and y. A flat scene has one row.
    pub counts: [usize; 2],
}

/// The lowest and the highest point in a column.
pub(super) type Span = [f64; 2];

impl Columns {
    pub fn over(problem: &Problem, room: &Aabb) -> Self {
        let (dimensions, size) = (problem.dimensions(), room.size());
        let widths = (0..problem.copies()).map(|body| problem.part_of(body).solid().radius);
        let suited = 1.3 * widths.sum::<f64>() / problem.copies() as f64 / COLUMNS_ACROSS;
        let pitch = match dimensions.is_flat() {
            true => (0.2 * suited).max(size.x / MOST_COLUMNS),
            false => suited
                .max((size.x * size.y / MOST_COLUMNS).sqrt())
                .max(size.xy().max() / MOST_COLUMNS),
        };
        Self { dimensions, origin: room.low, pitch, counts: [1; 2] }.covering(room)
    }

    /// With the same pitch.
    pub fn covering(self, bounds: &Aabb) -> Self {
        let size = self.dimensions.level(&bounds.size());
        Self {
            origin: bounds.low,
            counts: [0, 1].map(|axis| ((size[axis] / self.pitch - INSET).ceil() as usize).max(1)),
            ..self
        }
    }

    pub fn count(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    /// From the origin, level.
    pub fn corner(&self, column: usize) -> Vec3 {
        Vec3::new((column % self.counts[0]) as f64, (column / self.counts[0]) as f64, 0.0)
            * self.pitch
    }

    /// Visits what each face has in each column, once that is widened by `margin`.
    pub fn cover(
        &self,
        Placed { solid, pose }: Placed,
        margin: f64,
        mut visit: impl FnMut(usize, Span),
    ) {
        let (mesh, reach, up) =
            (&solid.surface.mesh, margin / self.pitch - INSET, self.dimensions.up());
        let mapped = |corner: Vec3| {
            let (corner, row) =
                (pose.apply(&corner), if self.dimensions.is_flat() { 0.5 } else { 0.0 });
            self.dimensions.level(&(corner - self.origin)) / self.pitch
                + Vec3::new(0.0, row, corner[up])
        };
        let (mut scratch, mut row, mut piece) = (Vec::new(), Vec::new(), Vec::new());
        for triangle in mesh.triangles().map(|own| Triangle(own.0.map(mapped))) {
            let bounds = triangle.bounds();
            let steps = |axis: usize, low: f64, high: f64| {
                (low - reach).floor().max(0.0) as usize
                    ..((high + reach).ceil().max(0.0) as usize).min(self.counts[axis])
            };
            for y in steps(1, bounds.low.y, bounds.high.y) {
                clip(
                    &triangle.0,
                    1,
                    [y as f64 - reach, y as f64 + 1.0 + reach],
                    &mut scratch,
                    &mut row,
                );
                let within = Aabb::around(row.iter().copied());
                for x in steps(0, within.low.x, within.high.x) {
                    clip(
                        &row,
                        0,
                        [x as f64 - reach, x as f64 + 1.0 + reach],
                        &mut scratch,
                        &mut piece,
                    );
                    let heights = piece
                        .iter()
                        .map(|corner| [corner.z; 2])
                        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
                    heights.into_iter().for_each(|span| visit(y * self.counts[0] + x, span));
                }
            }
        }
    }

    /// For each column, its longest free stretch in the room, less the clearances. `solids` have their numbers.
    pub fn terrain(&self, problem: &Problem, room: &Aabb, solids: &[(usize, Placed)]) -> Vec<Span> {
        let up = self.dimensions.up();
        let mut blocked = vec![vec![[room.high[up], f64::INFINITY]]; self.count()];
        let openings = problem
            .enclosure
            .barriers
            .iter()
            .filter(|barrier| barrier.role == Role::Opening)
            .map(|barrier| (barrier.placed(), 0.0));
        let gap = |number: usize| {
            if number < problem.copies() { problem.clearance } else { problem.wall_clearance }
        };
        let solids = Vec::from_iter(
            solids.iter().map(|&(number, placed)| (placed, gap(number))).chain(openings),
        );
        for &(placed, gap) in &solids {
            self.cover(placed, gap, |column, [low, high]| {
                blocked[column].push([low - gap, high + gap])
            });
        }
        let free = |(column, mut spans): (usize, Vec<Span>)| {
            spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let (mut floor, mut best) = (room.low[up], [f64::INFINITY, f64::NEG_INFINITY]);
            for [low, high] in spans {
                let mut middle = self.origin
                    + self.corner(column)
                    + self.dimensions.level(&Vec3::repeat(0.5 * self.pitch));
                middle[up] = 0.5 * (floor + low);
                let is_within =
                    || problem.enclosure.cavity.as_ref().is_none_or(|cavity| cavity.holds(&middle));
                if low - floor > (best[1] - best[0]).max(0.0)
                    && !solids.iter().any(|(placed, _)| placed.holds(&middle))
                    && is_within()
                {
                    best = [floor, low];
                }
                floor = floor.max(high);
            }
            best
        };
        blocked.into_iter().enumerate().map(free).collect()
    }
}

/// Leaves in `kept` what of a convex polygon lies between two planes across an axis.
fn clip(
    polygon: &[Vec3],
    axis: usize,
    [low, high]: [f64; 2],
    scratch: &mut Vec<Vec3>,
    kept: &mut Vec<Vec3>,
) {
    let cut = |from: &[Vec3], to: &mut Vec<Vec3>, limit: f64, sign: f64| {
        to.clear();
        for [corner, next] in crate::geometry::outline::edges(from) {
            let [here, there] = [corner, next].map(|point| sign * (point[axis] - limit));
            to.extend((here >= 0.0).then_some(corner));
            to.extend((here * there < 0.0).then(|| corner.lerp(&next, here / (here - there))));
        }
    };
    cut(polygon, scratch, low, 1.0);
    cut(scratch, kept, high, -1.0);
}
