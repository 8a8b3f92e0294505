//! The generalised winding number: one inside a closed surface, zero outside, and in between near
//! a hole. Distant triangles are summed as dipoles, after Barill et al. (2018).

use std::f64::consts::PI;

use super::surface::Node;
use super::{Mesh, Surface, Triangle, Vec3};

/// A node counts as one dipole beyond this many of its own radii.
const FAR_RADII: f64 = 2.5;

#[derive(Clone, Copy, Default)]
pub(super) struct Dipole {
    centre: Vec3,
    area_vector: Vec3,
    area: f64,
    squared_far_distance: f64,
}

impl Dipole {
    pub fn of_nodes(nodes: &[Node], mesh: &Mesh) -> Vec<Self> {
        let mut dipoles = vec![Self::default(); nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            let mut sum = Self::default();
            let mut add = |centre: Vec3, area_vector: Vec3, area: f64| {
                sum.centre += centre * area;
                sum.area_vector += area_vector;
                sum.area += area;
            };
            match node.second_child() {
                Some(second) => {
                    for child in [dipoles[index + 1], dipoles[second]] {
                        add(child.centre, child.area_vector, child.area);
                    }
                }
                None => {
                    for triangle in node.faces().map(|face| mesh.triangle(face)) {
                        add(triangle.centre(), triangle.area_vector(), triangle.area_vector().norm());
                    }
                }
            }
            sum.centre = if sum.area > 0.0 { sum.centre / sum.area } else { node.bounds.centre() };
            let farthest = (node.bounds.high - sum.centre).sup(&(sum.centre - node.bounds.low));
            sum.squared_far_distance = farthest.norm_squared() * FAR_RADII.powi(2);
            dipoles[index] = sum;
        }
        dipoles
    }
}

impl Surface {
    pub fn winding_number(&self, point: &Vec3) -> f64 {
        self.solid_angle(0, point) / (4.0 * PI)
    }

    pub fn area(&self) -> f64 {
        self.dipoles[0].area
    }

    fn solid_angle(&self, index: usize, point: &Vec3) -> f64 {
        let dipole = &self.dipoles[index];
        let offset = dipole.centre - point;
        let squared = offset.norm_squared();
        if squared > dipole.squared_far_distance {
            return offset.dot(&dipole.area_vector) / (squared * squared.sqrt());
        }
        match self.nodes[index].second_child() {
            Some(second) => self.solid_angle(index + 1, point) + self.solid_angle(second, point),
            None => self.nodes[index].faces().map(|face| solid_angle(&self.mesh.triangle(face), point)).sum(),
        }
    }
}

/// Van Oosterom and Strackee's formula.
fn solid_angle(triangle: &Triangle, point: &Vec3) -> f64 {
    let [a, b, c] = triangle.0.map(|corner| corner - point);
    let [to_a, to_b, to_c] = [a, b, c].map(|corner| corner.norm());
    let below = to_a * to_b * to_c + a.dot(&b) * to_c + b.dot(&c) * to_a + c.dot(&a) * to_b;
    2.0 * a.dot(&b.cross(&c)).atan2(below)
}
