//! Boxes and cylinders as exact solids.

use super::super::entities::{Id, list};
use super::super::exchange::add;
use super::file::{File, real};
use crate::formats::assembly::Origin;
use crate::geometry::Vec3;

/// A base in z = 0, drawn up along z.
pub(super) struct Prism {
    /// Anticlockwise. A single corner stands for the circle through it, about the origin.
    corners: Vec<Vec3>,
    height: f64,
}

impl Prism {
    pub fn of(origin: &Origin) -> Option<Self> {
        let (corners, height) = match *origin {
            Origin::Cuboid([x, y, z]) => (vec![[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]], z),
            Origin::Cylinder { diameter, height } => (vec![[0.5 * diameter, 0.0]], height),
            _ => return None,
        };
        let corners = corners.into_iter().map(|[x, y]| Vec3::new(x, y, 0.0)).collect();
        Some(Self { corners, height })
    }
}

impl File {
    pub fn prism(&mut self, Prism { corners, height }: &Prism) -> Id {
        let (count, up, across) = (corners.len(), Vec3::z(), Vec3::x());
        let radius = (count == 1).then(|| real(corners[0].x * self.unit));
        let next = |index: usize| (index + 1) % count;
        let at = |index: usize, z: f64| corners[index] + up * z;
        let along = |index: usize| (corners[next(index)] - corners[index]).normalize();
        // The axes, the vertices and the edges of each end.
        let [(floor, low, base), (roof, high, top)] = [0.0, *height].map(|z| {
            let axes = self.axes(up * z, up, across);
            let vertices: Vec<Id> = (0..count).map(|index| self.vertex(at(index, z))).collect();
            let edge = |index: usize| {
                let curve = match &radius {
                    Some(radius) => add!(self, "CIRCLE('',#{axes},{radius})"),
                    None => self.line(at(index, z), along(index)),
                };
                self.edge(vertices[index], vertices[next(index)], curve)
            };
            let edges: Vec<Id> = (0..count).map(edge).collect();
            (axes, vertices, edges)
        });
        let upright = |index: usize| {
            let line = self.line(at(index, 0.0), up);
            self.edge(low[index], high[index], line)
        };
        let uprights: Vec<Id> = (0..count).map(upright).collect();
        let (below, above) = (add!(self, "PLANE('',#{floor})"), add!(self, "PLANE('',#{roof})"));
        let mut faces = vec![
            self.face(below, false, base.iter().rev().map(|&edge| (edge, false))),
            self.face(above, true, top.iter().map(|&edge| (edge, true))),
        ];
        for index in 0..count {
            let surface = if let Some(radius) = &radius {
                add!(self, "CYLINDRICAL_SURFACE('',#{floor},{radius})")
            } else {
                let axes = self.axes(at(index, 0.0), along(index).cross(&up), along(index));
                add!(self, "PLANE('',#{axes})")
            };
            let edges = [base[index], uprights[next(index)], top[index], uprights[index]];
            faces.push(self.face(surface, true, edges.into_iter().zip([true, true, false, false])));
        }
        let shell = add!(self, "CLOSED_SHELL('',{})", list(faces));
        add!(self, "MANIFOLD_SOLID_BREP('',#{shell})")
    }
}
