//! The connected pieces of a mesh, and which way each is wound.

use super::Material;
use crate::geometry::mesh::{EdgeUse, by_edge};
use crate::geometry::{Aabb, Mesh, Surface};

/// Shells that are nowhere farther apart than this share of their diagonal are one surface.
const TWIN_GAP: f64 = 1e-5;
/// A closed shell is empty if it is thinner on average than this share of its diagonal.
const EMPTY_THICKNESS: f64 = 1e-8;

pub(super) struct Shell {
    pub faces: Vec<usize>,
    pub closed: bool,
    /// Whether it is one manifold piece. Otherwise it may be several bodies that overlap.
    pub is_simple: bool,
    /// Negative when the shell is wound inwards.
    pub volume: f64,
    pub bounds: Aabb,
}

/// Winds neighbouring faces alike and groups them into shells.
///
/// Faces join across edges that exactly two of them share. Patches that are open on their own
/// join across any edge, since a non-manifold mesh is closed only as a whole.
pub(super) fn find(mesh: &mut Mesh) -> Vec<Shell> {
    from_edges(mesh, mesh.edge_uses())
}

/// The same, for a caller that has the mesh's edges already.
pub(super) fn from_edges(mesh: &mut Mesh, mut uses: Vec<EdgeUse>) -> Vec<Shell> {
    let mut groups = Groups::new(mesh.faces.len());
    for edge in by_edge(&uses) {
        if let [a, b] = edge {
            groups.join(a.face as usize, b.face as usize, a.forward == b.forward);
        }
    }
    let flipped = minority_faces(mesh, &mut groups);
    flip(mesh, (0..flipped.len()).filter(|&face| flipped[face]));
    uses.iter_mut().for_each(|edge| edge.forward ^= flipped[edge.face as usize]);

    let open_groups = |groups: &mut Groups| {
        let mut open = vec![false; flipped.len()];
        let mut signs: Vec<(usize, i32)> = Vec::new();
        for edge in by_edge(&uses) {
            signs.clear();
            signs.extend(edge.iter().map(|used| {
                (groups.root(used.face as usize).0, if used.forward { 1 } else { -1 })
            }));
            signs.sort_unstable();
            for group in signs.chunk_by(|a, b| a.0 == b.0) {
                open[group[0].0] |= group.iter().map(|(_, sign)| sign).sum::<i32>() != 0;
            }
        }
        open
    };
    let mut open = open_groups(&mut groups);
    let loose: Vec<bool> = (0..flipped.len()).map(|face| open[groups.root(face).0]).collect();
    if open.contains(&true) {
        for edge in by_edge(&uses) {
            let mut faces = edge.iter().map(|used| used.face as usize).filter(|&face| loose[face]);
            if let Some(first) = faces.next() {
                faces.for_each(|face| groups.join(first, face, false));
            }
        }
        open = open_groups(&mut groups);
    }

    let mut members: Vec<(usize, usize)> =
        (0..flipped.len()).map(|face| (groups.root(face).0, face)).collect();
    members.sort_unstable();
    let centre = mesh.bounds().centre();
    members
        .chunk_by(|a, b| a.0 == b.0)
        .map(|group| {
            let faces: Vec<usize> = group.iter().map(|&(_, face)| face).collect();
            let triangles = || faces.iter().map(|&face| mesh.triangle(face));
            Shell {
                closed: !open[group[0].0],
                is_simple: !loose[faces[0]],
                volume: triangles().map(|triangle| triangle.volume_from(&centre)).sum(),
                bounds: Aabb::enclosing(triangles().map(|triangle| triangle.bounds())),
                faces,
            }
        })
        .collect()
}

/// Winds every body outwards. A part loses the shells of its sealed voids; anything else keeps them,
/// wound inwards.
pub(super) fn wind_outwards(mesh: &mut Mesh, shells: &mut Vec<Shell>, material: Material) {
    drop_twins(mesh, shells);
    // An open shell may be one scrap of a cracked surface, so those turn together or not at all.
    let open_volume: f64 =
        shells.iter().filter(|shell| !shell.closed).map(|shell| shell.volume).sum();
    let inward: Vec<bool> = shells
        .iter()
        .map(|shell| if shell.closed { shell.volume < 0.0 } else { open_volume < 0.0 })
        .collect();
    for (shell, _) in shells.iter_mut().zip(&inward).filter(|(_, inward)| **inward) {
        turn(mesh, shell);
    }
    let mut is_void = vec![false; shells.len()];
    for side in [false, true] {
        let wound = |side: bool| {
            (0..shells.len()).filter(|&index| inward[index] == side).collect::<Vec<_>>()
        };
        let faces: Vec<[u32; 3]> = wound(!side)
            .iter()
            .flat_map(|&index| &shells[index].faces)
            .map(|&face| mesh.faces[face])
            .collect();
        if faces.is_empty() || wound(side).is_empty() {
            continue;
        }
        let around = Surface::new(Mesh { vertices: mesh.vertices.clone(), faces });
        for index in wound(side) {
            is_void[index] = shells[index].closed && lies_within(mesh, &shells[index], &around);
        }
    }
    // In a space, a shell within the largest is an obstacle whichever way it is wound.
    let largest = (0..shells.len()).max_by(|&a, &b| shells[a].volume.total_cmp(&shells[b].volume));
    if let Some(largest) = largest.filter(|_| material == Material::Outside && shells.len() > 1) {
        let around = Surface::new(mesh.only(shells[largest].faces.iter().copied()));
        for index in (0..shells.len()).filter(|&index| index != largest && shells[index].closed) {
            is_void[index] = is_void[index] || lies_within(mesh, &shells[index], &around);
        }
    }
    // Two copies of a shell, wound opposite ways, each seem to hold the other.
    if !is_void.contains(&false) {
        return;
    }
    let mut is_void = is_void.into_iter();
    shells.retain_mut(|shell| match (is_void.next(), material) {
        (Some(true), Material::Inside) => false,
        (Some(true), _) => {
            turn(mesh, shell);
            true
        }
        _ => true,
    });
}

/// Keeps one of two closed shells that lie on each other but share no edges. Within a third they
/// may be a void and the body that fills it, so there both stay.
fn drop_twins(mesh: &Mesh, shells: &mut Vec<Shell>) {
    let boxes: Vec<Aabb> = shells.iter().map(|shell| shell.bounds).collect();
    let gap = |index: usize| TWIN_GAP * boxes[index].size().norm();
    let holds = |a: usize, b: usize| boxes[a].grown(gap(a)).holds(&boxes[b]);
    let own =
        |index: usize| Mesh::welded(shells[index].faces.iter().map(|&face| mesh.triangle(face)));
    let lies_on = |a: usize, b: usize| {
        let other = Surface::new(own(b));
        own(a)
            .triangles()
            .flat_map(|triangle| triangle.0.into_iter().chain([triangle.centre()]))
            .all(|point| other.nearest_where(&point, gap(a), |_| true).is_some())
    };
    let (mut is_inner, mut alike) = (vec![false; shells.len()], Vec::new());
    for (a, b) in Aabb::near_pairs(&boxes, 0.0) {
        match (shells[a].closed && holds(a, b), shells[b].closed && holds(b, a)) {
            (true, true) => alike.push((a.min(b), a.max(b))),
            (true, false) => is_inner[b] = true,
            (false, true) => is_inner[a] = true,
            (false, false) => {}
        }
    }
    let mut is_twin = vec![false; shells.len()];
    for (a, b) in alike {
        is_twin[b] = is_twin[b] || !is_inner[b] && lies_on(a, b) && lies_on(b, a);
    }
    let mut is_twin = is_twin.into_iter();
    shells.retain(|_| is_twin.next() != Some(true));
}

impl Mesh {
    /// Whether it is closed and has room within, yet its faces cancel so that it has no volume.
    pub fn hides_its_volume(&self) -> bool {
        let (centre, size) = (self.bounds().centre(), self.bounds().size().norm());
        let area: f64 = self.triangles().map(|triangle| triangle.area_vector().norm()).sum();
        let is_nothing = |volume: f64| volume.abs() <= EMPTY_THICKNESS * size * area;
        // From a corner of a flat mesh every cone is flat.
        let corner = self.vertices.first().unwrap_or(&centre);
        is_nothing(self.triangles().map(|triangle| triangle.volume_from(&centre)).sum())
            && !is_nothing(
                self.triangles().map(|triangle| triangle.volume_from(corner).abs()).sum(),
            )
            && find(&mut self.clone()).iter().all(|shell| shell.closed && is_nothing(shell.volume))
    }
}

pub(super) fn lies_within(mesh: &Mesh, shell: &Shell, around: &Surface) -> bool {
    around.bounds().holds(&shell.bounds)
        && shell.faces.iter().map(|&face| mesh.triangle(face)).all(|triangle| {
            around.winding_number(&triangle.centre()) > 0.5
                && triangle.edges().iter().all(|edge| !around.is_crossed_by(edge))
        })
}

fn turn(mesh: &mut Mesh, shell: &mut Shell) {
    flip(mesh, shell.faces.iter().copied());
    shell.volume = -shell.volume;
}

fn flip(mesh: &mut Mesh, faces: impl Iterator<Item = usize>) {
    faces.for_each(|face| mesh.faces[face].swap(1, 2));
}

/// The faces that are wound against the greater area of their group.
fn minority_faces(mesh: &Mesh, groups: &mut Groups) -> Vec<bool> {
    let mut votes = vec![0.0; mesh.faces.len()];
    for (face, triangle) in mesh.triangles().enumerate() {
        let (root, opposed) = groups.root(face);
        votes[root] += triangle.area_vector().norm() * if opposed { -1.0 } else { 1.0 };
    }
    (0..votes.len())
        .map(|face| groups.root(face))
        .map(|(root, opposed)| opposed != (votes[root] < 0.0))
        .collect()
}

/// Union-find over faces that also knows whether a face is wound against its root.
pub(super) struct Groups(Vec<(usize, bool)>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).map(|face| (face, false)).collect())
    }

    pub fn root(&mut self, mut face: usize) -> (usize, bool) {
        let mut opposed = false;
        while self.0[face].0 != face {
            let (parent, against_parent) = self.0[face];
            let (grandparent, against_grandparent) = self.0[parent];
            self.0[face] = (grandparent, against_parent ^ against_grandparent);
            opposed ^= self.0[face].1;
            face = grandparent;
        }
        (face, opposed)
    }

    pub fn join(&mut self, a: usize, b: usize, opposed: bool) {
        let ((a, against_a), (b, against_b)) = (self.root(a), self.root(b));
        if a != b {
            self.0[a.max(b)] = (a.min(b), against_a ^ against_b ^ opposed);
        }
    }
}
