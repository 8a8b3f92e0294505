//! Meshes as faceted solids, or as sheets where they bound none.

use super::super::entities::{Id, list};
use super::super::exchange::add;
use super::file::File;
use crate::geometry::{Mesh, Vec3};

impl File {
    /// The type of the representation that they need, and the solids or sheets.
    pub fn facets(&mut self, mesh: &Mesh, caps_holes: bool) -> (&'static str, Vec<Id>) {
        let (mesh, is_solid) = mesh.manifold(caps_holes);
        let points: Vec<Id> = mesh.vertices.iter().map(|vertex| self.point(*vertex)).collect();
        let shell = |file: &mut Self, kind: &str, faces: &[usize], is_reversed: bool| {
            let faces: Vec<Id> =
                faces.iter().map(|&face| file.facet(&mesh, &points, face, is_reversed)).collect();
            add!(file, "{kind}('',{})", list(faces))
        };
        if !is_solid {
            let sheet = shell(self, "OPEN_SHELL", &Vec::from_iter(0..mesh.faces.len()), false);
            return (
                "SHAPE_REPRESENTATION",
                vec![add!(self, "SHELL_BASED_SURFACE_MODEL('',(#{sheet}))")],
            );
        }
        let mut solids = Vec::new();
        for shells in mesh.solids() {
            let outer = shell(self, "CLOSED_SHELL", &shells[0], false);
            let void = |faces: &Vec<usize>| {
                let inner = shell(self, "CLOSED_SHELL", faces, true);
                add!(self, "ORIENTED_CLOSED_SHELL('',*,#{inner},.F.)")
            };
            let voids: Vec<Id> = shells[1..].iter().map(void).collect();
            solids.push(match voids.is_empty() {
                true => add!(self, "FACETED_BREP('',#{outer})"),
                false => add!(
                    self,
                    "(BREP_WITH_VOIDS({})FACETED_BREP()GEOMETRIC_REPRESENTATION_ITEM()\
                     MANIFOLD_SOLID_BREP(#{outer})REPRESENTATION_ITEM('')SOLID_MODEL())",
                    list(voids)
                ),
            });
        }
        ("FACETED_BREP_SHAPE_REPRESENTATION", solids)
    }

    fn facet(&mut self, mesh: &Mesh, points: &[Id], face: usize, is_reversed: bool) -> Id {
        let (mut corners, triangle) =
            (mesh.faces[face].map(|corner| points[corner as usize]), mesh.triangle(face));
        let along = (triangle.0[1] - triangle.0[0]).normalize();
        // A triangle that is a line still closes its shell, in any plane through it.
        let mut normal = triangle
            .normal()
            .unwrap_or_else(|| along.cross(&Vec3::ith(along.iamin(), 1.0)).normalize());
        if is_reversed {
            corners.swap(1, 2);
            normal = -normal;
        }
        let (normal, along) = (self.direction(normal), self.direction(along));
        let axes = add!(self, "AXIS2_PLACEMENT_3D('',#{},#{normal},#{along})", corners[0]);
        let plane = add!(self, "PLANE('',#{axes})");
        let rim = add!(self, "POLY_LOOP('',{})", list(corners));
        let bound = add!(self, "FACE_OUTER_BOUND('',#{rim},.T.)");
        add!(self, "FACE_SURFACE('',(#{bound}),#{plane},.T.)")
    }
}
