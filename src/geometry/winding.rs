//! The generalised winding number: one inside a closed surface, zero outside, and in between near
//! a hole. Distant triangles are summed as dipoles, after Barill et al. (2018).

use std::f64::consts::PI;

use super::surface::Node;
use super::{Aabb, Mesh, Surface, Triangle, Vec3};

/// A node counts as one dipole beyond this many of its own radii.
const FAR_RADII: f64 = 2.5;
/// A difference below this share of its terms has no certain sign.
const ROUNDING: f64 = 1e-12;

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
                        add(
                            triangle.centre(),
                            triangle.area_vector(),
                            triangle.area_vector().norm(),
                        );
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

    /// The winding number of a closed surface, by counting the faces above the point. It is far
    /// quicker, but has no answer where the ray grazes an edge.
    pub fn crossings_above(&self, point: &Vec3) -> Option<i32> {
        let ray = Aabb { low: *point, high: Vec3::new(point.x, point.y, f64::INFINITY) };
        let mut count = Some(0);
        self.faces_in(
            |bounds| bounds.meets(&ray),
            |face| {
                count =
                    count.and_then(|sum| Some(sum + crossing(&self.mesh.triangle(face), point)?))
            },
        );
        count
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
            None => self.nodes[index]
                .faces()
                .map(|face| solid_angle(&self.mesh.triangle(face), point))
                .sum(),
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

/// 1 if a ray up from the point leaves through the triangle, -1 if it enters, 0 if it misses.
fn crossing(Triangle([a, b, c]): &Triangle, point: &Vec3) -> Option<i32> {
    let (a, b, c) = (a - point, b - point, c - point);
    let side = |from: &Vec3, to: &Vec3| {
        let (left, right) = (from.x * to.y, from.y * to.x);
        if (left - right).abs() > ROUNDING * (left.abs() + right.abs()) {
            left - right
        } else {
            0.0
        }
    };
    let weights = Vec3::new(side(&b, &c), side(&c, &a), side(&a, &b));
    if weights.min() < 0.0 && weights.max() > 0.0 {
        return Some(0);
    }
    let is_above = weights.dot(&Vec3::new(a.z, b.z, c.z)) * weights.sum() > 0.0;
    (weights.product() != 0.0).then(|| if is_above { weights.x.signum() as i32 } else { 0 })
}
