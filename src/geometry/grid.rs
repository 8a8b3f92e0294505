//! Distances on a regular grid of points.

use super::Vec3;

/// The nodes are numbered with z running fastest.
pub(super) struct Grid {
    pub origin: Vec3,
    pub cell: Vec3,
    pub nodes: [usize; 3],
    pub distances: Vec<f32>,
}

impl Grid {
    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        (x * self.nodes[1] + y) * self.nodes[2] + z
    }

    pub fn node(&self, index: usize) -> [usize; 3] {
        [
            index / (self.nodes[1] * self.nodes[2]),
            index / self.nodes[2] % self.nodes[1],
            index % self.nodes[2],
        ]
    }

    pub fn strides(&self) -> [usize; 3] {
        [self.nodes[1] * self.nodes[2], self.nodes[2], 1]
    }

    pub fn position(&self, node: [usize; 3]) -> Vec3 {
        self.origin
            + Vec3::new(node[0] as f64, node[1] as f64, node[2] as f64).component_mul(&self.cell)
    }

    /// The index of the node that is `offset` steps from this one, if the grid has it.
    pub fn beside(&self, node: [usize; 3], offset: [isize; 3]) -> Option<usize> {
        let step = |axis: usize| {
            node[axis].checked_add_signed(offset[axis]).filter(|step| *step < self.nodes[axis])
        };
        Some(self.index([step(0)?, step(1)?, step(2)?]))
    }
}
