//! Leaves out faces that a mesh has more than once, either way round.
//!
//! Two bodies that touch have a face twice as well, and need both. So every stack of copies is cut
//! down to one, and those that turn out to be walls between bodies get their second back.

use rustc_hash::FxHashMap;

use super::shells::{self, Groups};
use crate::geometry::mesh::{EdgeUse, by_edge};
use crate::geometry::{Mesh, Pose, Surface, Triangle, Vec3};

/// Two faces of an edge lie on each other if the cosine between them is above this.
const FOLDED_COSINE: f64 = 0.999;
/// A patch's shadow as a share of its area: when it is flat, and when it is a warped polygon.
const FLAT: f64 = 1.0 - 1e-9;
const WARPED: f64 = 0.9;
/// A wall is in material from this winding number up. It is one half in the mouth of a hole.
const BURIED: f64 = 0.4;

/// The copies that one face stands for.
#[derive(Clone, Copy)]
struct Stack {
    copies: u32,
    is_two_sided: bool,
}

/// Faces joined across the edges that just two of them share.
struct Patch {
    faces: Vec<usize>,
    /// What all its faces have in common.
    stack: Stack,
    /// The ends of the edges where it stops.
    rim: Vec<u32>,
    has_free_edge: bool,
    /// Whether it lies at an edge that one copy of each face would leave open.
    is_at_seam: bool,
    /// Whether another patch at such an edge has more copies, and so is the wall there.
    is_outranked: bool,
}

impl Mesh {
    /// Returns the number of faces left out.
    pub fn drop_doubles(&mut self) -> usize {
        if by_edge(&self.edge_uses()).all(|edge| edge.len() == 1 || is_plain(self, edge)) {
            return 0;
        }
        let (mut single, mut stacks) = without_copies(self);
        merge_polygons(&mut single, &mut stacks);
        if single.faces.len() == self.faces.len() {
            return 0;
        }
        let is_rewound = restore_walls(&mut single, &stacks);
        let dropped = self.faces.len().saturating_sub(single.faces.len());
        if dropped > 0 || is_rewound {
            *self = single.only(0..single.faces.len());
        }
        dropped
    }
}

/// Whether a surface simply goes on across the edge.
fn is_plain(mesh: &Mesh, edge: &[EdgeUse]) -> bool {
    let [a, b] = edge else { return false };
    let [first, second] = [a, b].map(|used| {
        mesh.triangle(used.face as usize).area_vector() * if used.forward { 1.0 } else { -1.0 }
    });
    let along = first.dot(&second);
    along <= 0.0 || along <= FOLDED_COSINE * first.norm() * second.norm()
}

/// The first of the faces on each three corners.
fn without_copies(mesh: &Mesh) -> (Mesh, Vec<Stack>) {
    let (mut faces, mut stacks) = (Vec::new(), Vec::<Stack>::new());
    let mut known: FxHashMap<[u32; 3], u32> = FxHashMap::default();
    let rises = |[a, b, c]: [u32; 3]| u8::from(a < b) + u8::from(b < c) + u8::from(c < a);
    for &face in &mesh.faces {
        let mut corners = face;
        corners.sort_unstable();
        let first = *known.entry(corners).or_insert_with(|| {
            faces.push(face);
            stacks.push(Stack { copies: 0, is_two_sided: false });
            (faces.len() - 1) as u32
        }) as usize;
        stacks[first].copies += 1;
        stacks[first].is_two_sided |= rises(face) != rises(faces[first]);
    }
    (Mesh { vertices: mesh.vertices.clone(), faces }, stacks)
}

/// Keeps the first of the copies of a polygon that were cut into triangles in different ways.
fn merge_polygons(mesh: &mut Mesh, stacks: &mut Vec<Stack>) {
    let mut is_copy = vec![false; stacks.len()];
    let mut known: FxHashMap<Vec<u32>, (&Patch, Vec3)> = FxHashMap::default();
    let patches = patches(mesh, stacks);
    for patch in &patches {
        let (shadow, area) = patch.shadow_and_area(mesh);
        let mut corners = match shadow.norm() / area {
            FLAT.. => patch.rim.clone(),
            WARPED.. => patch.faces.iter().flat_map(|&face| mesh.faces[face]).collect(),
            _ => continue,
        };
        corners.sort_unstable();
        corners.dedup();
        // A face with two sides may have been kept either way round, so it cannot tell the front.
        let front = patch.faces.iter().find(|&&face| !stacks[face].is_two_sided);
        let shadow = front.map_or(shadow, |&face| mesh.triangle(face).area_vector());
        let (first, first_shadow) = *known.entry(corners).or_insert((patch, shadow));
        if !std::ptr::eq(first, patch) {
            patch.faces.iter().for_each(|&face| is_copy[face] = true);
            for &face in &first.faces {
                stacks[face].copies += patch.stack.copies;
                stacks[face].is_two_sided |= first.stack.is_two_sided
                    || patch.stack.is_two_sided
                    || shadow.dot(&first_shadow) < 0.0;
            }
        }
    }
    (mesh.faces, *stacks) = (0..is_copy.len())
        .filter(|&face| !is_copy[face])
        .map(|face| (mesh.faces[face], stacks[face]))
        .unzip();
}

/// Doubles the walls between bodies again, and winds two-sided faces as their neighbours are.
/// Returns whether a body was turned to agree with one that it touches.
fn restore_walls(mesh: &mut Mesh, stacks: &[Stack]) -> bool {
    let patches = patches(mesh, stacks);
    let fewest = patches.iter().map(|patch| patch.stack.copies).min().unwrap_or(1);
    let (walls, skin): (Vec<&Patch>, Vec<&Patch>) = patches.iter().partition(|patch| {
        patch.stack.copies > fewest
            && !patch.is_outranked
            && (patch.stack.is_two_sided || patch.is_at_seam)
    });
    let skin: Vec<usize> = skin.iter().flat_map(|patch| &patch.faces).copied().collect();
    if skin.is_empty() {
        return false;
    }
    let to_centre = Pose::at(-mesh.bounds().centre());
    let faces = skin.iter().map(|&face| mesh.faces[face]).collect();
    let mut outer = Mesh { vertices: mesh.vertices.clone(), faces }.moved(&to_centre);
    shells::find(&mut outer);
    let wound = outer.faces.clone();
    let outer = (!walls.is_empty()).then(|| Surface::new(outer));

    let mut is_rewound = false;
    for wall in walls {
        let area = |triangle: &Triangle| triangle.area_vector().norm();
        let largest = wall.triangles(mesh).max_by(|a, b| area(a).total_cmp(&area(b)));
        let is_buried = outer.as_ref().zip(largest).is_some_and(|(outer, triangle)| {
            outer.winding_number(&to_centre.apply(&triangle.centre())).abs() > BURIED
        });
        let (shadow, area) = wall.shadow_and_area(mesh);
        // A flat fin hides no volume, and with one side it would leave its solid open.
        let is_fin = wall.has_free_edge && shadow.norm() >= FLAT * area;
        is_rewound |= is_buried && !wall.stack.is_two_sided;
        for &face in &wall.faces {
            let [a, b, c] = mesh.faces[face];
            if is_buried || is_fin && wall.stack.is_two_sided {
                mesh.faces.push([a, c, b]);
            } else if !wall.stack.is_two_sided {
                // Two bodies that overlap both end here.
                mesh.faces.push([a, b, c]);
            }
        }
    }
    for (face, wound) in skin.into_iter().zip(wound) {
        if is_rewound || stacks[face].is_two_sided {
            mesh.faces[face] = wound;
        }
    }
    is_rewound
}

/// In the order of their first faces.
fn patches(mesh: &Mesh, stacks: &[Stack]) -> Vec<Patch> {
    let (uses, mut groups) = (mesh.edge_uses(), Groups::new(stacks.len()));
    let mut stops = Vec::new();
    for edge in by_edge(&uses) {
        if is_plain(mesh, edge) {
            groups.join(edge[0].face as usize, edge[1].face as usize, false);
        } else {
            stops.push(edge);
        }
    }
    let (mut patches, mut patch_of) = (Vec::<Patch>::new(), Vec::with_capacity(stacks.len()));
    for (face, &stack) in stacks.iter().enumerate() {
        // A group's root is its first face.
        let root = groups.root(face).0;
        patch_of.push(if root == face { patches.len() } else { patch_of[root] });
        if root == face {
            patches.push(Patch {
                faces: Vec::new(),
                stack,
                rim: Vec::new(),
                has_free_edge: false,
                is_at_seam: false,
                is_outranked: false,
            });
        }
        let patch = &mut patches[patch_of[face]];
        patch.faces.push(face);
        patch.stack.copies = patch.stack.copies.min(stack.copies);
        patch.stack.is_two_sided &= stack.is_two_sided;
    }
    for edge in stops {
        let members = || edge.iter().map(|used| patch_of[used.face as usize]);
        let most = members().map(|patch| patches[patch].stack.copies).max().unwrap_or(0);
        let is_seam = edge.len() > 1 && edge.len() % 2 == 1;
        for member in members() {
            let patch = &mut patches[member];
            patch.rim.extend(edge[0].ends);
            patch.has_free_edge |= edge.len() == 1;
            patch.is_at_seam |= is_seam;
            patch.is_outranked |= edge.len() == 3 && patch.stack.copies < most;
        }
    }
    patches
}

impl Patch {
    fn triangles(&self, mesh: &Mesh) -> impl Iterator<Item = Triangle> {
        self.faces.iter().map(|&face| mesh.triangle(face))
    }

    /// The sum of its faces' area vectors, each turned to the side of the first, and of their areas.
    fn shadow_and_area(&self, mesh: &Mesh) -> (Vec3, f64) {
        let vectors = self.triangles(mesh).map(|triangle| triangle.area_vector());
        vectors.fold((Vec3::zeros(), 0.0), |(sum, area), vector| {
            let is_opposed = sum.dot(&vector) < -FOLDED_COSINE * sum.norm() * vector.norm();
            (if is_opposed { sum - vector } else { sum + vector }, area + vector.norm())
        })
    }
}
