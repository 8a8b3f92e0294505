//! The separate solids of a mesh.

use super::shells::{self, Shell, lies_within};
use crate::geometry::{Aabb, Mesh, Pose, Surface};

impl Mesh {
    /// The faces of each shell of each connected solid: its outside first, then its voids. A void is
    /// wound against the shell around it; one that is not is a solid buried there.
    pub fn solids(&self) -> Vec<Vec<Vec<usize>>> {
        let mut mesh = self.clone().moved(&Pose::at(-self.bounds().centre()));
        let mut shells = shells::find(&mut mesh);
        let boxes: Vec<Aabb> = shells.iter().map(|shell| shell.bounds).collect();
        let mut surfaces: Vec<Option<Surface>> = shells.iter().map(|_| None).collect();
        let mut hosts = vec![Vec::new(); shells.len()];
        for (inner, outer) in Aabb::near_pairs(&boxes, 0.0).flat_map(|(a, b)| [(a, b), (b, a)]) {
            let Shell { faces, closed, volume, bounds, .. } = &shells[outer];
            if *closed && volume.abs() > shells[inner].volume.abs() && bounds.holds(&boxes[inner]) {
                let around = surfaces[outer].get_or_insert_with(|| {
                    let mut own = mesh.only(faces.iter().copied());
                    own.faces.iter_mut().filter(|_| *volume < 0.0).for_each(|face| face.swap(1, 2));
                    Surface::new(own)
                });
                hosts[inner].extend(lies_within(&mesh, &shells[inner], around).then_some(outer));
            }
        }
        let (mut owners, mut outside_in) =
            (vec![None; shells.len()], Vec::from_iter(0..shells.len()));
        outside_in.sort_by_key(|&shell| hosts[shell].len());
        for shell in outside_in {
            let nearest = hosts[shell].iter().copied().max_by_key(|&host| hosts[host].len());
            owners[shell] = nearest.filter(|&host| {
                owners[host].is_none() && shells[host].volume * shells[shell].volume < 0.0
            });
        }
        let mut solids: Vec<Vec<Vec<usize>>> = vec![Vec::new(); shells.len()];
        for (index, shell) in shells.iter_mut().enumerate() {
            let (solid, faces) =
                (&mut solids[owners[index].unwrap_or(index)], std::mem::take(&mut shell.faces));
            solid.insert(if owners[index].is_some() { solid.len() } else { 0 }, faces);
        }
        solids.retain(|solid| !solid.is_empty());
        solids
    }
}
