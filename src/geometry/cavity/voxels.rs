//! The grid of voxels over a housing.

use rayon::prelude::*;

use super::enclosed;
use crate::geometry::grid::Grid;
use crate::geometry::{Aabb, Mesh, Pose, Surface, Vec3, band};

/// About how many voxels the housing's box is cut into.
const VOXELS: f64 = 8e5;
/// No axis gets more than this, however flat the housing.
const MOST_ALONG_AXIS: f64 = 400.0;
/// A voxel whose centre is this many voxels from a wall may hold some of it.
const WALL_REACH: f64 = 0.87;

/// In the order of a box's sides: -x, +x, -y, +y, -z, +z.
pub(super) const SIDES: [[isize; 3]; 6] =
    [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A wall's surface passes through or near it.
    Wall,
    /// Deep in a wall.
    Material,
    Enclosed,
    Outside,
}

/// The grid's nodes are the voxels' centres, in the housing's own frame.
pub(super) struct Voxels {
    pub walls: Surface,
    pub grid: Grid,
    pub kinds: Vec<Kind>,
    pub in_vent: Vec<bool>,
    frame: Pose,
}

impl Voxels {
    pub fn new(walls: Surface, frame: Pose) -> Self {
        let size = walls.bounds().size();
        let length = (size.product() / VOXELS).cbrt().max(size.max() / MOST_ALONG_AXIS);
        let counts = size.map(|size| (size / length).ceil().max(1.0));
        // Fitted to the box, so that an open top ends exactly at the rim.
        let cell = size.component_div(&counts).map(|side| side.max(0.1 * length));
        let mut grid = Grid {
            origin: walls.bounds().low + cell * 0.5,
            cell,
            nodes: [0, 1, 2].map(|axis| counts[axis] as usize),
            distances: Vec::new(),
        };
        let mut squares = vec![0.0; grid.nodes.iter().product()];
        squares
            .par_chunks_mut(8 * grid.strides()[0])
            .enumerate()
            .for_each(|(task, slices)| band::measure(&walls, &grid, cell.max(), 8 * task, slices));
        grid.distances = squares.into_iter().map(f32::sqrt).collect();
        Self { walls, grid, kinds: Vec::new(), in_vent: Vec::new(), frame }
    }

    pub fn classify(&mut self, is_material: impl Fn(&Vec3) -> bool + Sync) {
        let reach = (WALL_REACH * self.grid.cell.max()) as f32;
        let mut kinds = vec![Kind::Wall; self.grid.distances.len()];
        let row = self.grid.nodes[2];
        kinds.par_chunks_mut(row).enumerate().for_each(|(number, kinds)| {
            // Only a wall changes the side, so one test serves a whole run of voxels.
            let mut side = None;
            for (index, kind) in (number * row..).zip(kinds) {
                let test = || {
                    if is_material(&self.centre(index)) { Kind::Material } else { Kind::Outside }
                };
                side = (self.grid.distances[index] > reach).then(|| side.unwrap_or_else(test));
                *kind = side.unwrap_or(Kind::Wall);
            }
        });
        self.in_vent = enclosed::mark(&self.grid, &mut kinds);
        self.kinds = kinds;
    }

    /// In the coordinates that the walls were given in.
    pub fn centre(&self, index: usize) -> Vec3 {
        self.frame.apply(&self.grid.position(self.grid.node(index)))
    }

    /// The voxels near a point that it sees without a wall between, nearest first.
    pub fn visible_from(&self, point: &Vec3) -> impl Iterator<Item = usize> {
        let point = self.frame.inverse().apply(point);
        let steps = (point - self.grid.origin).component_div(&self.grid.cell);
        let node =
            [0, 1, 2].map(|axis| (steps[axis].round() as usize).min(self.grid.nodes[axis] - 1));
        let position = |index: usize| self.grid.position(self.grid.node(index));
        let is_over_grid =
            self.walls.bounds().grown(self.grid.cell.max()).squared_distance(&point) == 0.0;
        let mut near: Vec<usize> = offsets(2)
            .filter(|_| is_over_grid)
            .filter_map(|offset| self.grid.beside(node, offset))
            .collect();
        near.sort_by(|&a, &b| {
            (position(a) - point).norm().total_cmp(&(position(b) - point).norm())
        });
        near.into_iter().filter(move |&index| !self.walls.is_crossed_by(&[point, position(index)]))
    }

    /// A wall's voxels stand up to one proud of its rim, and so does what they enclose.
    pub fn trim_openings(&self, inside: &mut [bool]) {
        inside.par_iter_mut().enumerate().filter(|(_, inside)| **inside).for_each(
            |(index, inside)| {
                let mut beside =
                    SIDES.iter().filter_map(|&side| self.grid.beside(self.grid.node(index), side));
                *inside = beside.all(|other| self.kinds[other] != Kind::Outside);
            },
        );
    }

    /// Adds the wall voxels whose centres are on the inner side of their wall.
    pub fn grow_to_walls(&self, inside: &mut [bool]) {
        for _ in 0..2 {
            let position = |index: usize| self.grid.position(self.grid.node(index));
            let is_reached = |&index: &usize| {
                let mut beside =
                    SIDES.iter().filter_map(|&side| self.grid.beside(self.grid.node(index), side));
                beside.any(|from| {
                    inside[from] && !self.walls.is_crossed_by(&[position(from), position(index)])
                })
            };
            let walls = (0..inside.len())
                .into_par_iter()
                .filter(|&index| self.kinds[index] == Kind::Wall && !inside[index]);
            walls
                .filter(is_reached)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|index| inside[index] = true);
        }
    }

    /// The set, and the voxels of a kind that touch it, if only at a corner.
    pub fn with_touching(&self, set: &[bool], kind: Kind) -> Vec<bool> {
        let touches = |index: usize| {
            offsets(1)
                .filter_map(|offset| self.grid.beside(self.grid.node(index), offset))
                .any(|other| set[other])
        };
        (0..set.len())
            .into_par_iter()
            .map(|index| set[index] || (self.kinds[index] == kind && touches(index)))
            .collect()
    }

    /// The closed surface of a set of voxels, wound outwards.
    pub fn skin(&self, set: &[bool]) -> Mesh {
        let mut triangles = Vec::new();
        for (index, side) in (0..set.len())
            .filter(|&index| set[index])
            .flat_map(|index| (0..6).map(move |side| (index, side)))
        {
            let node = self.grid.node(index);
            if self.grid.beside(node, SIDES[side]).is_some_and(|other| set[other]) {
                continue;
            }
            let (normal, across) = (Aabb::side_normal(side), Vec3::ith((side / 2 + 1) % 3, 1.0));
            let corner = |u: f64, v: f64| {
                let steps = Vec3::from(node.map(|step| step as f64))
                    + (normal + across * u + normal.cross(&across) * v) * 0.5;
                self.grid.origin + steps.component_mul(&self.grid.cell)
            };
            let [a, b, c, d] =
                [corner(-1.0, -1.0), corner(1.0, -1.0), corner(1.0, 1.0), corner(-1.0, 1.0)];
            triangles.extend([[a, b, c], [a, c, d]].map(crate::geometry::Triangle));
        }
        Mesh::welded(triangles).moved(&self.frame)
    }
}

/// Every offset of up to `reach` steps along each axis.
pub(super) fn offsets(reach: isize) -> impl Iterator<Item = [isize; 3]> + Clone {
    let steps = move || -reach..=reach;
    steps().flat_map(move |x| steps().flat_map(move |y| steps().map(move |z| [x, y, z])))
}
