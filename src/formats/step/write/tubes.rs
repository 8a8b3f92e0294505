//! Routes as exact solids: two half cylinders for each straight, and two half tori for each bend.

use super::super::entities::{Id, list};
use super::super::exchange::add;
use super::file::{File, real};
use crate::geometry::{Vec3, turn_about};

/// A stretch that is shorter than this share of the radius is left out.
const SHORTEST: f64 = 0.001;
/// A torus needs a hole, so a tube is at most this share as thick as its bends allow.
const THICKEST: f64 = 0.9999;

/// Where two stretches meet.
struct Ring {
    centre: Vec3,
    /// Towards its first vertex.
    across: Vec3,
    axes: Id,
    vertices: [Id; 2],
    /// From each vertex to the other, anticlockwise about the way of the tube.
    halves: [Id; 2],
}

/// The centre of a bend, and its turn as a rotation vector. None for a straight.
fn bend([start, along, end]: &[Vec3; 3]) -> Option<(Vec3, Vec3)> {
    let chord = end - start;
    let inward = chord - along * along.dot(&chord);
    let way = inward.try_normalize(1e-7 * chord.norm())?;
    Some((
        start + way * (0.5 * chord.norm_squared() / inward.norm()),
        along.cross(&way) * (2.0 * along.angle(&chord)),
    ))
}

impl File {
    /// None if it has no length.
    pub fn tube(&mut self, radius: f64, stretches: &[[Vec3; 3]]) -> Option<Id> {
        let long: Vec<_> = stretches
            .iter()
            .filter(|[start, _, end]| (end - start).norm() > SHORTEST * radius)
            .collect();
        let tightest =
            long.iter().filter_map(|stretch| Some((bend(stretch)?.0 - stretch[0]).norm()));
        let radius = tightest.fold(radius, |radius, bend| radius.min(THICKEST * bend));
        let (thickness, [start, along, _]) = (real(radius * self.unit), **long.first()?);
        let mut ring = self.ring(start, along, Vec3::ith(along.iamin(), 1.0), radius);
        let mut faces = vec![self.cap(&ring, false)];
        for [start, along, end] in long {
            // It closes up to the ring, where a stretch was left out.
            let stretch @ [start, along, end] = &[ring.centre, *along, end + (ring.centre - start)];
            let bend = bend(stretch);
            let turn = turn_about(&bend.map_or_else(Vec3::zeros, |(_, spin)| spin));
            let next = self.ring(*end, turn * along, turn * ring.across, radius);
            let seams = [(0, radius), (1, -radius)].map(|(side, aside)| {
                let from = ring.centre + ring.across * aside;
                let curve = match bend {
                    None => self.line(from, *along),
                    Some((centre, spin)) => {
                        let axis = spin.normalize();
                        let middle = centre + axis * axis.dot(&(from - centre));
                        let axes = self.axes(middle, axis, (from - middle).normalize());
                        add!(
                            self,
                            "CIRCLE('',#{axes},{})",
                            real((from - middle).norm() * self.unit)
                        )
                    }
                };
                self.edge(ring.vertices[side], next.vertices[side], curve)
            });
            let surface = match bend {
                None => {
                    let axes = self.axes(
                        *start,
                        *along,
                        (ring.across - along * along.dot(&ring.across)).normalize(),
                    );
                    add!(self, "CYLINDRICAL_SURFACE('',#{axes},{thickness})")
                }
                Some((centre, spin)) => {
                    let axes = self.axes(centre, spin.normalize(), (start - centre).normalize());
                    add!(
                        self,
                        "TOROIDAL_SURFACE('',#{axes},{},{thickness})",
                        real((start - centre).norm() * self.unit)
                    )
                }
            };
            for side in 0..2 {
                let edges = [ring.halves[side], seams[1 - side], next.halves[side], seams[side]];
                faces.push(self.face(
                    surface,
                    true,
                    edges.into_iter().zip([true, true, false, false]),
                ));
            }
            ring = next;
        }
        faces.push(self.cap(&ring, true));
        let shell = add!(self, "CLOSED_SHELL('',{})", list(faces));
        Some(add!(self, "MANIFOLD_SOLID_BREP('',#{shell})"))
    }

    fn ring(&mut self, centre: Vec3, along: Vec3, across: Vec3, radius: f64) -> Ring {
        let across = (across - along * along.dot(&across)).normalize();
        let axes = self.axes(centre, along, across);
        let circle = add!(self, "CIRCLE('',#{axes},{})", real(radius * self.unit));
        let vertices = [radius, -radius].map(|aside| self.vertex(centre + across * aside));
        let halves = [0, 1].map(|side| self.edge(vertices[side], vertices[1 - side], circle));
        Ring { centre, across, axes, vertices, halves }
    }

    fn cap(&mut self, ring: &Ring, is_last: bool) -> Id {
        let plane = add!(self, "PLANE('',#{})", ring.axes);
        self.face(plane, is_last, ring.halves.into_iter().map(|half| (half, is_last)))
    }
}
