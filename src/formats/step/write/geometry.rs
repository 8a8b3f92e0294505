//! The points, curves, edges and faces that solids are written with.

use super::super::entities::{Id, list};
use super::super::exchange::add;
use super::file::{File, real};
use crate::geometry::{Pose, Vec3};

impl File {
    /// Each edge comes with whether the rim runs along it, anticlockwise as seen from outside.
    pub fn face(
        &mut self,
        surface: Id,
        faces_out: bool,
        edges: impl Iterator<Item = (Id, bool)>,
    ) -> Id {
        let flag = |holds: bool| if holds { ".T." } else { ".F." };
        let rim = list(
            edges.map(|(edge, along)| add!(self, "ORIENTED_EDGE('',*,*,#{edge},{})", flag(along))),
        );
        let rim = add!(self, "EDGE_LOOP('',{rim})");
        let bound = add!(self, "FACE_BOUND('',#{rim},.T.)");
        add!(self, "ADVANCED_FACE('',(#{bound}),#{surface},{})", flag(faces_out))
    }

    pub fn edge(&mut self, from: Id, to: Id, curve: Id) -> Id {
        add!(self, "EDGE_CURVE('',#{from},#{to},#{curve},.T.)")
    }

    pub fn line(&mut self, from: Vec3, way: Vec3) -> Id {
        let (from, way) = (self.point(from), self.direction(way));
        let step = add!(self, "VECTOR('',#{way},1.)");
        add!(self, "LINE('',#{from},#{step})")
    }

    pub fn vertex(&mut self, at: Vec3) -> Id {
        let point = self.point(at);
        add!(self, "VERTEX_POINT('',#{point})")
    }

    pub fn frame(&mut self, pose: &Pose) -> Id {
        self.axes(pose.translation, pose.rotation * Vec3::z(), pose.rotation * Vec3::x())
    }

    pub fn axes(&mut self, at: Vec3, z: Vec3, x: Vec3) -> Id {
        let (at, z, x) = (self.point(at), self.direction(z), self.direction(x));
        add!(self, "AXIS2_PLACEMENT_3D('',#{at},#{z},#{x})")
    }

    pub fn point(&mut self, at: Vec3) -> Id {
        let [x, y, z] = [at.x, at.y, at.z].map(|length| real(length * self.unit));
        add!(self, "CARTESIAN_POINT('',({x},{y},{z}))")
    }

    pub fn direction(&mut self, way: Vec3) -> Id {
        add!(self, "DIRECTION('',({},{},{}))", real(way.x), real(way.y), real(way.z))
    }
}
