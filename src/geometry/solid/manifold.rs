//! A mesh as a printer wants it: wound outwards, with exactly two faces at every edge.

use std::f64::consts::TAU;

use rustc_hash::{FxHashMap, FxHashSet};

use super::shells::{self, Groups};
use super::{Material, holes};
use crate::geometry::mesh::{EdgeUse, by_edge};
use crate::geometry::{Mesh, Pose};

/// Faces of an edge that are less than this apart, in radians, touch with no material between.
const TOUCHING_ANGLE: f64 = 1e-3;

impl Mesh {
    /// The same surface wound outwards, where bodies that touch have vertices of their own. The
    /// second value says whether it bounds a solid, which a sheet or a cracked surface does not.
    pub fn manifold(&self, caps_holes: bool) -> (Self, bool) {
        let mut mesh = self.clone().moved(&Pose::at(-self.bounds().centre()));
        let mut shells = shells::find(&mut mesh);
        if caps_holes && shells.iter().any(|shell| !shell.closed) && holes::cap(&mut mesh) {
            shells = shells::find(&mut mesh);
        }
        shells::wind_outwards(&mut mesh, &mut shells, Material::Wall);
        let mut kept: Vec<usize> = shells.into_iter().flat_map(|shell| shell.faces).collect();
        kept.sort_unstable();
        mesh.vertices.clone_from(&self.vertices);
        let mut mesh = mesh.only(kept.into_iter());

        let uses = mesh.edge_uses();
        let is_balanced =
            |edge: &[EdgeUse]| 2 * edge.iter().filter(|used| used.forward).count() == edge.len();
        let is_solid = by_edge(&uses).all(is_balanced);
        if is_solid && by_edge(&uses).any(|edge| edge.len() > 2) {
            let pairs: Vec<_> = by_edge(&uses).flat_map(|edge| wedges(&mesh, edge)).collect();
            mesh = parted(&mesh, &pairs);
        }
        (mesh, is_solid)
    }
}

/// Pairs the faces around an edge that have material between them: the backward one first.
fn wedges(mesh: &Mesh, edge: &[EdgeUse]) -> Vec<[EdgeUse; 2]> {
    let [low, high] = edge[0].ends.map(|end| mesh.vertices[end as usize]);
    let axis = (high - low).normalize();
    let across = |used: &EdgeUse| axis.cross(&(mesh.triangle(used.face as usize).centre() - low));
    let start = across(&edge[0]);
    // Turning about the edge, a backward face leads into material and a forward one out of it.
    let angle = |used: &EdgeUse| {
        let turn = start.cross(&across(used)).dot(&axis).atan2(start.dot(&across(used)));
        (turn + if used.forward { 0.0 } else { TOUCHING_ANGLE }).rem_euclid(TAU)
    };
    let mut around = edge.to_vec();
    around.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    let (mut entered, mut early, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    for used in around {
        if !used.forward {
            entered.push(used);
        } else if let Some(entry) = entered.pop() {
            pairs.push([entry, used]);
        } else {
            early.push(used);
        }
    }
    pairs.extend(entered.into_iter().rev().zip(early).map(<[_; 2]>::from));
    pairs
}

/// Faces share a vertex only where pairs join them around it.
fn parted(mesh: &Mesh, pairs: &[[EdgeUse; 2]]) -> Mesh {
    let corner = |used: &EdgeUse, end: usize| {
        let face = used.face as usize;
        3 * face + mesh.faces[face].iter().position(|&at| at == used.ends[end]).unwrap_or(0)
    };
    let mut groups = Groups::new(3 * mesh.faces.len());
    for [a, b] in pairs {
        (0..2).for_each(|end| groups.join(corner(a, end), corner(b, end), false));
    }
    let (mut parted, mut numbers) = (Mesh::default(), Vec::with_capacity(3 * mesh.faces.len()));
    for (corner, &vertex) in mesh.faces.iter().flatten().enumerate() {
        let root = groups.root(corner).0;
        numbers.push(if root == corner { parted.vertices.len() as u32 } else { numbers[root] });
        parted.vertices.extend((root == corner).then(|| mesh.vertices[vertex as usize]));
    }
    parted.faces = numbers.as_chunks::<3>().0.to_vec();

    // Where a body touches itself along an edge, both ends stay shared. One pair gets a midpoint.
    let mut seen = FxHashSet::default();
    let mut pieces: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for pair in pairs {
        let ends = [0, 1].map(|end| numbers[corner(&pair[0], end)]);
        if seen.insert(ends) {
            continue;
        }
        let [low, high] = ends.map(|end| parted.vertices[end as usize]);
        let middle = parted.vertices.len() as u32;
        parted.vertices.push(0.5 * (low + high));
        for used in pair {
            let pieces = pieces.entry(used.face).or_insert_with(|| vec![used.face as usize]);
            let has_edge = |face: &usize| ends.iter().all(|end| parted.faces[*face].contains(end));
            let Some(face) = pieces.iter().copied().find(has_edge) else { continue };
            let [first, second] =
                ends.map(|end| parted.faces[face].map(|at| if at == end { middle } else { at }));
            pieces.push(parted.faces.len());
            parted.faces[face] = first;
            parted.faces.push(second);
        }
    }
    parted
}
