//! Specks of a mesh that lie far from the rest of it, as careless editing leaves them.

use super::{Aabb, Mesh};

/// The smallest pieces, up to this share of the area together, may be strays.
const AREA_SHARE: f64 = 0.02;
/// They are if they lie this share of the rest's diagonal beyond its box.
const FAR_SHARE: f64 = 0.25;
/// Small pieces that lead away from the rest in more steps than this are a structure.
const MOST_STEPS: usize = 32;

pub(crate) struct Strays {
    /// The box of each, the largest in area first. There is one at least.
    pub pieces: Vec<Aabb>,
    /// The box of everything else, which meets none of them.
    pub rest: Aabb,
}

impl Strays {
    pub fn of(mesh: &Mesh) -> Option<Self> {
        let mut pieces = pieces(mesh);
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut spare = AREA_SHARE * pieces.iter().map(|(area, _)| area).sum::<f64>();
        let small = pieces.iter().rev().take_while(|(area, _)| {
            spare -= area;
            spare > 0.0
        });
        let first_small = pieces.len() - small.count();
        let mut boxes: Vec<Aabb> = pieces.into_iter().map(|(_, bounds)| bounds).collect();
        let mut rest = Aabb::enclosing(boxes.drain(..first_small));
        for _ in 0..MOST_STEPS {
            let (reach, before) = (rest.grown(FAR_SHARE * rest.size().norm()), boxes.len());
            rest = rest.merged(&Aabb::enclosing(boxes.extract_if(.., |piece| reach.meets(piece))));
            if boxes.len() == before {
                return (before > 0).then_some(Self { pieces: boxes, rest });
            }
        }
        None
    }
}

/// The area and box of each set of faces that hang together by their corners.
fn pieces(mesh: &Mesh) -> Vec<(f64, Aabb)> {
    fn root(parents: &mut [usize], mut vertex: usize) -> usize {
        while parents[vertex] != vertex {
            parents[vertex] = parents[parents[vertex]];
            vertex = parents[vertex];
        }
        vertex
    }
    let mut parents: Vec<usize> = (0..mesh.vertices.len()).collect();
    for face in &mesh.faces {
        let roots = face.map(|corner| root(&mut parents, corner as usize));
        roots.iter().for_each(|&each| parents[each] = roots[0].min(roots[1]).min(roots[2]));
    }
    let (mut numbers, mut pieces) = (vec![None; parents.len()], Vec::new());
    for (face, triangle) in mesh.faces.iter().zip(mesh.triangles()) {
        let number = *numbers[root(&mut parents, face[0] as usize)].get_or_insert_with(|| {
            pieces.push((0.0, Aabb::EMPTY));
            pieces.len() - 1
        });
        let (area, bounds) = &mut pieces[number];
        *area += triangle.area_vector().norm();
        *bounds = bounds.merged(&triangle.bounds());
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Pose, Vec3, primitives};

    /// The centres of the strays among a cube of 30 and further boxes, each a size and a place.
    fn strays(boxes: &[([f64; 3], [f64; 3])]) -> Vec<[f64; 3]> {
        let mut mesh = primitives::cuboid(Vec3::repeat(30.0));
        for &(size, at) in boxes {
            mesh.append(&primitives::cuboid(size.into()).moved(&Pose::at(at.into())));
        }
        let pieces = Strays::of(&mesh).into_iter().flat_map(|strays| strays.pieces);
        pieces.map(|piece| piece.centre().into()).collect()
    }

    #[test]
    fn only_what_is_both_small_and_far_is_stray() {
        let (speck, far) = ([1.0; 3], [200.0, 0.0, 0.0]);
        assert_eq!(
            strays(&[(speck, far), (speck, [32.0, 0.0, 0.0]), ([2.0; 3], [0.0, -90.0, 0.0])]),
            [[1.0, -89.0, 1.0], [200.5, 0.5, 0.5]]
        );
        assert!(strays(&[([20.0; 3], far)]).is_empty());
        let mast = ([170.0, 0.1, 0.1], [30.0, 0.0, 0.0]);
        assert!(strays(&[mast, (speck, far)]).is_empty());
    }
}
