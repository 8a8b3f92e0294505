//! The things that a picture is made of.

use std::sync::{Arc, OnceLock};

use crate::geometry::{Mesh, Pose, Vec3};

/// A mesh near its origin, so that single precision does for it.
pub(crate) struct Figure {
    pub mesh: Mesh,
    creases: OnceLock<Vec<[u32; 2]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    /// Opaque, with dark outlines.
    Solid,
    /// Opaque, without them.
    Plain,
    /// See-through by its colour's alpha, with its creases drawn in that colour.
    Glass,
    /// Its creases alone, in its colour, over everything else.
    Wires,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub figure: Arc<Figure>,
    pub pose: Pose,
    pub colour: [u8; 4],
    pub look: Look,
    pub body: Option<usize>,
}

impl Figure {
    pub fn new(mesh: Mesh) -> Arc<Self> {
        Arc::new(Self { mesh, creases: OnceLock::new() })
    }

    /// Its sharp edges and rims.
    pub fn creases(&self) -> &[[u32; 2]] {
        self.creases.get_or_init(|| self.mesh.creases())
    }
}

impl Item {
    /// For a mesh in the enclosure's frame.
    pub fn fixed(mesh: Mesh, colour: [u8; 4], look: Look) -> Self {
        let pose = Pose::at(mesh.bounds().centre());
        Self { figure: Figure::new(mesh.moved(&pose.inverse())), pose, colour, look, body: None }
    }

    /// For lines in the enclosure's frame. Each is a face with two corners in one, and a crease.
    pub fn wires(lines: &[[Vec3; 2]], colour: [u8; 4]) -> Self {
        let ends = (0..lines.len() as u32).map(|line| [2 * line, 2 * line + 1]);
        let faces = ends.clone().map(|[from, to]| [from, to, to]).collect();
        let item = Self::fixed(Mesh { vertices: lines.concat(), faces }, colour, Look::Wires);
        item.figure.creases.get_or_init(|| ends.collect());
        item
    }
}
