//! One level of an octree, laid out for the kernel.

use crate::geometry::Material;
use crate::geometry::grid::Grid;

pub(super) type Point = nalgebra::Vector3<f32>;

/// Keeps a clamped point inside the last cell, where its far corners exist.
pub(super) const RIM: f32 = 1e-3;

/// A cell's floor counts in these shares of its length, from this many of them below zero.
const FLOOR_STEP: f32 = 0.25;
pub(super) const FLOOR_ZERO: f32 = 8.0;

/// Signed distances in 16 bits. Each node holds its own and those of its neighbours in x, y and
/// both, and z runs fastest, so the eight corners of a cell are 16 bytes in a row.
pub(super) struct Field {
    /// Two words a node, each a value in its low half and the next one along x in its high half.
    pub words: Vec<i32>,
    /// A byte a node: no distance in the cell that begins there is less. Being small, it stays in the cache.
    pub floors: Vec<u8>,
    pub floor_step: f32,
    pub origin: [f32; 3],
    pub cell: [f32; 3],
    /// Cells along each axis.
    pub cells: [f32; 3],
    /// Words from a node to the next along x and along y.
    pub strides: [i32; 2],
    /// The length that a stored 1 stands for.
    pub step: f32,
    /// Whether distance grows (1) or falls (-1) beyond the grid.
    pub beyond: f32,
    /// Half a cell's diagonal: the margin for interpolation when a look-up rules out a bundle of probes.
    pub error: f32,
    /// With one layer of nodes, so that a cell has four corners.
    pub is_flat: bool,
}

impl Field {
    /// `unit` is the length that the model calls 1.
    pub fn new(grid: &Grid, unit: f64, material: Material) -> Self {
        let greatest = grid
            .distances
            .iter()
            .fold(f32::MIN_POSITIVE, |most, distance| most.max(distance.abs()));
        let per_length = f32::from(i16::MAX) / greatest;
        let values: Vec<i16> = grid
            .distances
            .iter()
            .map(|distance| (distance * per_length + 0.5f32.copysign(*distance)) as i16)
            .collect();
        let [along_x, along_y, _] = grid.strides();
        let value = |index: usize| i32::from(values.get(index).copied().unwrap_or(0));
        let word = |index: usize| (value(index) & 0xffff) | value(index + along_x) << 16;
        let mut words = Vec::with_capacity(2 * values.len());
        (0..values.len()).for_each(|index| words.extend([word(index), word(index + along_y)]));
        let is_flat = grid.nodes[2] == 1;
        // A look-up loads four words even where it needs two.
        words.extend([0; 2].iter().filter(|_| is_flat));
        let floor_step = FLOOR_STEP * grid.cell.max() as f32;
        let mut floors: Vec<u8> = grid
            .distances
            .iter()
            .map(|distance| (distance / floor_step + FLOOR_ZERO - 0.01) as u8)
            .collect();
        for stride in [along_x, along_y, 1].into_iter().take(if is_flat { 2 } else { 3 }) {
            floors = floors
                .iter()
                .zip(floors.iter().skip(stride))
                .map(|(own, next)| *own.min(next))
                .collect();
        }
        Self {
            is_flat,
            words,
            floors,
            floor_step: floor_step / unit as f32,
            origin: (grid.origin / unit).cast().into(),
            cell: (grid.cell / unit).cast().into(),
            cells: grid.nodes.map(|count| (count - 1).max(1) as f32),
            strides: [2 * along_x as i32, 2 * along_y as i32],
            step: (1.0 / (f64::from(per_length) * unit)) as f32,
            beyond: material.sign() as f32,
            error: (0.5 * grid.cell.norm() / unit) as f32,
        }
    }

    /// Whether a cell is grey or black: not all of its corners are outside.
    pub fn has_material(&self, [x, y, z]: [usize; 3]) -> bool {
        let start = x * self.strides[0] as usize + y * self.strides[1] as usize + 2 * z;
        self.words[start..start + if self.is_flat { 2 } else { 4 }]
            .iter()
            .any(|word| *word as i16 <= 0 || word >> 16 <= 0)
    }

    /// The distance and its slope at the nearest point of the grid, and the way from there to `point`.
    #[inline(always)]
    pub fn look_up(&self, point: Point) -> (f32, Point, Point) {
        let cell = Point::from(self.cell);
        let on_grid = (point - Point::from(self.origin)).component_div(&cell);
        let clamped =
            on_grid.zip_map(&Point::from(self.cells), |at, cells| at.clamp(0.0, cells - RIM));
        let start = (clamped.x as i32 * self.strides[0]
            + clamped.y as i32 * self.strides[1]
            + clamped.z as i32 * 2) as usize;
        let share = clamped.map(|at| at - at as i32 as f32);
        let lerp = |from: f32, to: f32, share: f32| from + (to - from) * share;
        let edges = [0, 1, 2, 3]
            .map(|edge| self.words[start + edge])
            .map(|word| [f32::from(word as i16), (word >> 16) as f32]);
        let [a, b, c, d] = edges.map(|[from, to]| lerp(from, to, share.x));
        let rises = edges.map(|[from, to]| to - from);
        let (lower, upper) = (lerp(a, b, share.y), lerp(c, d, share.y));
        let slope = Point::new(
            lerp(lerp(rises[0], rises[1], share.y), lerp(rises[2], rises[3], share.y), share.z),
            lerp(b - a, d - c, share.z),
            if self.is_flat { 0.0 } else { upper - lower },
        );
        (
            lerp(lower, upper, share.z) * self.step,
            slope.component_div(&cell) * self.step,
            (on_grid - clamped).component_mul(&cell),
        )
    }
}
