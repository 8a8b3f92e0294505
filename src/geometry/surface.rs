//! A mesh with a tree of boxes over its triangles.
//!
//! The tree is our own. The winding number keeps data at its nodes, and the verdict walks two trees
//! at a turn to each other, several times as fast as parry does (`benches/overlap.rs`). parry's tree
//! is quicker for one point or ray, but every mesh would then have to build and hold both.

use std::ops::Range;

use super::winding::Dipole;
use super::{Aabb, Mesh, Pose, Triangle, Vec3};

const FACES_PER_LEAF: usize = 4;
/// The tree is balanced, so this many levels hold any number of faces that a `u32` can count.
const STACK_DEPTH: usize = 40;

pub(crate) struct Surface {
    pub mesh: Mesh,
    /// Depth first: a node's first child follows it.
    pub(super) nodes: Vec<Node>,
    pub(super) dipoles: Vec<Dipole>,
}

pub(super) struct Node {
    pub bounds: Aabb,
    /// A leaf's first face, or an inner node's second child.
    link: u32,
    /// Zero for an inner node.
    face_count: u32,
}

impl Node {
    pub fn second_child(&self) -> Option<usize> {
        (self.face_count == 0).then_some(self.link as usize)
    }

    pub fn faces(&self) -> Range<usize> {
        self.link as usize..(self.link + self.face_count) as usize
    }
}

/// The point of a surface that is nearest to another point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub point: Vec3,
    pub distance: f64,
    pub face: usize,
}

impl Surface {
    /// Reorders the faces. The mesh must have at least one.
    pub fn new(mut mesh: Mesh) -> Self {
        let mut order: Vec<(Vec3, [u32; 3])> = mesh
            .triangles()
            .zip(&mesh.faces)
            .map(|(triangle, &face)| (triangle.bounds().centre(), face))
            .collect();
        let mut nodes = Vec::with_capacity(order.len());
        split(&mut order, 0, &mesh.vertices, &mut nodes);
        mesh.faces = order.into_iter().map(|(_, face)| face).collect();
        let dipoles = Dipole::of_nodes(&nodes, &mesh);
        Self { mesh, nodes, dipoles }
    }

    pub fn bounds(&self) -> Aabb {
        self.nodes[0].bounds
    }

    /// Visits the leaves whose cost is under a limit, cheapest branch first. `visit` takes a face
    /// and returns the limit from then on.
    fn descend(
        &self,
        mut limit: f64,
        cost: impl Fn(&Aabb) -> f64,
        mut visit: impl FnMut(usize) -> f64,
    ) {
        let mut stack = [(0, 0.0); STACK_DEPTH];
        stack[0].1 = cost(&self.nodes[0].bounds);
        let mut height = 1;
        while height > 0 {
            height -= 1;
            let (index, node_cost) = stack[height];
            if node_cost >= limit {
                continue;
            }
            match self.nodes[index].second_child() {
                None => self.nodes[index].faces().for_each(|face| limit = visit(face)),
                Some(second) => {
                    let a = (index + 1, cost(&self.nodes[index + 1].bounds));
                    let b = (second, cost(&self.nodes[second].bounds));
                    (stack[height], stack[height + 1]) = if a.1 < b.1 { (b, a) } else { (a, b) };
                    height += 2;
                }
            }
        }
    }

    /// The nearest point closer than `limit`, on a face that `admit` accepts.
    pub fn nearest_where(
        &self,
        point: &Vec3,
        limit: f64,
        admit: impl Fn(usize) -> bool,
    ) -> Option<Nearest> {
        let (mut best, mut least) = (None, limit * limit);
        self.descend(
            least,
            |bounds| bounds.squared_distance(point),
            |face| {
                let triangle = self.mesh.triangle(face);
                if triangle.bounds().squared_distance(point) < least && admit(face) {
                    let candidate = triangle.closest_point(point);
                    let distance = (candidate - point).norm_squared();
                    if distance < least {
                        (best, least) = (Some((candidate, face)), distance);
                    }
                }
                least
            },
        );
        best.map(|(point, face)| Nearest { point, distance: least.sqrt(), face })
    }

    /// The point with the least sum of its squared distance and its face's `toll`, if that is under
    /// `limit`. That sum is given as its distance.
    pub fn cheapest(
        &self,
        point: &Vec3,
        mut limit: f64,
        toll: impl Fn(&Triangle) -> f64,
    ) -> Option<Nearest> {
        let mut best = None;
        self.descend(
            limit,
            |bounds| bounds.squared_distance(point),
            |face| {
                let triangle = self.mesh.triangle(face);
                if triangle.bounds().squared_distance(point) < limit {
                    let candidate = triangle.closest_point(point);
                    let squared = (candidate - point).norm_squared();
                    let cost = if squared < limit { squared + toll(&triangle) } else { limit };
                    if cost < limit {
                        (best, limit) =
                            (Some(Nearest { point: candidate, distance: cost, face }), cost);
                    }
                }
                limit
            },
        );
        best
    }

    /// The nearest point. It is found sooner when the face `hint` is close to it.
    pub fn nearest(&self, point: &Vec3, hint: usize) -> Nearest {
        self.roughly_nearest(point, hint, 1.0)
    }

    /// A point at most `1 / precision` times as far as the nearest. Far from a fine mesh, where
    /// many faces are nearly as close, it is found much sooner.
    pub fn roughly_nearest(&self, point: &Vec3, hint: usize, precision: f64) -> Nearest {
        let on_face = |face: usize| {
            let found = self.mesh.triangle(face).closest_point(point);
            Nearest { point: found, distance: (found - point).norm(), face }
        };
        let mut best = on_face(hint);
        self.descend(
            (precision * best.distance).powi(2),
            |bounds| bounds.squared_distance(point),
            |face| {
                if self.mesh.triangle(face).bounds().squared_distance(point)
                    < (precision * best.distance).powi(2)
                {
                    best = std::cmp::min_by(best, on_face(face), |a, b| {
                        a.distance.total_cmp(&b.distance)
                    });
                }
                (precision * best.distance).powi(2)
            },
        );
        best
    }

    /// The distance to a segment, up to `limit`.
    pub fn distance_to(&self, [from, to]: [Vec3; 2], limit: f64) -> f64 {
        let (line, region, mut least) = (Triangle([from, to, to]), Aabb::around([from, to]), limit);
        self.descend(
            limit * limit,
            |bounds| bounds.squared_gap(&region),
            |face| {
                least = least.min(line.distance(&self.mesh.triangle(face)));
                least * least
            },
        );
        least
    }

    /// The vertex that lies farthest along `direction`.
    pub fn support(&self, direction: &Vec3) -> Vec3 {
        self.support_beyond(direction, f64::NEG_INFINITY).unwrap_or_default()
    }

    /// The same, if it lies farther than `distance`.
    pub fn support_beyond(&self, direction: &Vec3, distance: f64) -> Option<Vec3> {
        let (mut best, mut least) = (None, -distance);
        self.descend(
            least,
            |bounds| -bounds.reach(direction),
            |face| {
                for corner in self.mesh.triangle(face).0 {
                    if -corner.dot(direction) < least {
                        (best, least) = (Some(corner), -corner.dot(direction));
                    }
                }
                least
            },
        );
        best
    }

    /// The tightest box around the surface once it is moved.
    pub fn bounds_at(&self, pose: &Pose) -> Aabb {
        Aabb::from_sides(std::array::from_fn(|side| {
            let normal = Aabb::side_normal(side);
            pose.apply(&self.support(&pose.rotation.tr_mul(&normal))).dot(&normal)
        }))
    }

    /// Visits the faces of every leaf that can be reached through boxes that `enter` accepts.
    pub fn faces_in(&self, enter: impl Fn(&Aabb) -> bool, mut visit: impl FnMut(usize)) {
        self.descend(
            1.0,
            |bounds| if enter(bounds) { 0.0 } else { 1.0 },
            |face| {
                visit(face);
                1.0
            },
        );
    }

    pub fn is_crossed_by(&self, segment: &[Vec3; 2]) -> bool {
        let region = Aabb::around(*segment);
        let mut crossed = false;
        self.faces_in(
            |bounds| bounds.meets(&region),
            |face| crossed = crossed || self.mesh.triangle(face).pierced_at(segment).is_some(),
        );
        crossed
    }
}

/// Halves `faces` along their longest spread until they fit leaves, and returns their box.
fn split(
    faces: &mut [(Vec3, [u32; 3])],
    first: usize,
    vertices: &[Vec3],
    nodes: &mut Vec<Node>,
) -> Aabb {
    let index = nodes.len();
    nodes.push(Node { bounds: Aabb::EMPTY, link: first as u32, face_count: faces.len() as u32 });
    if faces.len() <= FACES_PER_LEAF {
        let corners =
            faces.iter().flat_map(|(_, face)| face.map(|vertex| vertices[vertex as usize]));
        nodes[index].bounds = Aabb::around(corners);
    } else {
        let axis = Aabb::around(faces.iter().map(|(centre, _)| *centre)).size().imax();
        let middle = faces.len() / 2;
        faces.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (lower, upper) = faces.split_at_mut(middle);
        let bounds = split(lower, first, vertices, nodes);
        let link = nodes.len() as u32;
        let bounds = bounds.merged(&split(upper, first + middle, vertices, nodes));
        nodes[index] = Node { bounds, link, face_count: 0 };
    }
    nodes[index].bounds
}
