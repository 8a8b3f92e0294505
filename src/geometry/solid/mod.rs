//! A mesh made fit for queries: wound outwards, its holes capped, its sealed voids filled, and
//! moved into a frame that fits it.

mod doubles;
mod flat;
pub(super) mod frame;
mod holes;
mod manifold;
mod pieces;
mod shells;
mod survey;

use super::{Aabb, Mesh, Pose, Surface, Vec3};
use shells::Shell;
pub(crate) use survey::Survey;

/// Which side of a surface nothing else may enter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Material {
    /// A part. Its sealed voids count as material.
    Inside,
    /// A usable space. Its voids are obstacles.
    Outside,
    /// A housing's wall. Its sealed voids are free.
    Wall,
    /// A surface that may not be crossed, with no material on either side.
    Sheet,
}

pub(crate) struct Solid {
    /// In the solid's own frame, where its box is tight and centred on the origin.
    pub surface: Surface,
    /// Takes the solid's own frame to the coordinates of its file.
    pub to_file: Pose,
    pub material: Material,
    /// Whether the surface parts material from free space everywhere.
    pub closed: bool,
    /// The volume that the surface encloses. Bodies that overlap are counted twice.
    pub volume: f64,
    /// A volume that it encloses for certain.
    pub least_volume: f64,
    /// The distance of the farthest vertex from the origin.
    pub radius: f64,
    /// At each vertex, the unit normal that points away from the material.
    pub normals: Vec<Vec3>,
    /// A vertex of each shell.
    pub anchors: Vec<Vec3>,
    /// Points well inside the material of a part, with their depths.
    pub cores: Vec<(Vec3, f64)>,
    /// The material of a flat solid, as triangles.
    pub fill: Option<Mesh>,
}

/// How many faces of a shell are tried as the start of a core.
const CORE_TRIES: usize = 6;

impl Solid {
    /// The mesh must be welded and have at least one face.
    pub fn new(mesh: &Mesh, material: Material) -> Self {
        // Sums over a mesh far from its origin lose their precision, so it is centred first.
        let centre = mesh.bounds().centre();
        let mut mesh = mesh.clone().moved(&Pose::at(-centre));
        let mut shells = shells::find(&mut mesh);
        if material != Material::Sheet
            && shells.iter().any(|shell| !shell.closed)
            && holes::cap(&mut mesh)
        {
            shells = shells::find(&mut mesh);
        }
        shells::wind_outwards(&mut mesh, &mut shells, material);

        let frame = frame::fit(&mesh);
        let mesh = mesh.moved(&frame.inverse());
        let anchors = shells.iter().map(|shell| mesh.triangle(shell.faces[0]).0[0]).collect();
        let core_starts: Vec<Vec<_>> = shells
            .iter()
            .map(|shell| {
                let stride = shell.faces.len().div_ceil(CORE_TRIES);
                shell.faces.iter().step_by(stride).map(|&face| mesh.triangle(face)).collect()
            })
            .collect();
        let mesh = mesh.only(shells.iter().flat_map(|shell| &shell.faces).copied());
        let closed = material != Material::Sheet && shells.iter().all(|shell| shell.closed);
        let mut solid = Self {
            to_file: Pose::at(centre).after(&frame),
            material,
            closed,
            volume: shells.iter().map(|shell| shell.volume).sum::<f64>().abs(),
            least_volume: least_volume(&shells),
            radius: mesh.vertices.iter().map(Vec3::norm).fold(0.0, f64::max),
            normals: vertex_normals(&mesh, material),
            anchors,
            cores: Vec::new(),
            fill: None,
            surface: Surface::new(mesh),
        };
        if material == Material::Inside {
            let deepest = |starts: &Vec<_>| {
                starts
                    .iter()
                    .filter_map(|start| solid.core_behind(start))
                    .max_by(|a, b| a.1.total_cmp(&b.1))
            };
            solid.cores = core_starts.iter().filter_map(deepest).collect();
            let middle = Some(Vec3::zeros()).filter(|middle| solid.is_material(middle));
            solid
                .cores
                .extend(middle.map(|middle| (middle, solid.surface.nearest(&middle, 0).distance)));
        }
        solid
    }

    pub fn is_flat(&self) -> bool {
        self.fill.is_some()
    }

    /// What a picture shows of it.
    pub fn visible(&self) -> &Mesh {
        self.fill.as_ref().unwrap_or(&self.surface.mesh)
    }

    pub fn is_material(&self, point: &Vec3) -> bool {
        if self.is_flat() {
            return self.encloses_in_plane(point) != (self.material == Material::Outside);
        }
        let surface = &self.surface;
        let enclosed = self.material != Material::Sheet
            && surface.bounds().squared_distance(point) == 0.0
            && match self.closed.then(|| surface.crossings_above(point)).flatten() {
                Some(crossings) => crossings != 0,
                None => surface.winding_number(point).abs() > 0.5,
            };
        enclosed != (self.material == Material::Outside)
    }

    /// The unit normal of a face that points away from the material.
    pub fn face_normal(&self, face: usize) -> Option<Vec3> {
        let normal = if self.is_flat() {
            flat::edge_normal(&self.edge(face))
        } else {
            self.surface.mesh.triangle(face).normal()
        };
        normal.map(|normal| normal * self.material.sign())
    }

    /// Goes into the material from a face, for as long as that leads away from the surface.
    fn core_behind(&self, start: &super::Triangle) -> Option<(Vec3, f64)> {
        let (centre, normal) = (start.centre(), start.normal()?);
        let depths = std::iter::successors(Some(self.radius), |depth| Some(depth * 0.5)).take(20);
        depths
            .map(|depth| (centre - normal * depth, depth))
            .map(|(point, depth)| (point, depth, self.surface.nearest(&point, 0).distance))
            .find(|(point, depth, clear)| *clear > 0.4 * depth && self.is_material(point))
            .map(|(point, _, clear)| (point, clear))
    }
}

impl Material {
    /// Turns an outward normal into one that points away from the material.
    pub fn sign(self) -> f64 {
        if self == Self::Outside { -1.0 } else { 1.0 }
    }
}

/// The volume of the simple shells whose boxes stay clear of every larger one's.
fn least_volume(shells: &[Shell]) -> f64 {
    let boxes: Vec<Aabb> = shells.iter().map(|shell| shell.bounds).collect();
    let mut counted: Vec<bool> = shells.iter().map(|shell| shell.is_simple).collect();
    for (a, b) in Aabb::near_pairs(&boxes, 0.0) {
        counted[if shells[a].volume < shells[b].volume { a } else { b }] = false;
    }
    shells.iter().zip(counted).filter(|(_, counted)| *counted).map(|(shell, _)| shell.volume).sum()
}

/// Face normals weighted by their angle at the vertex, which the triangulation does not sway.
fn vertex_normals(mesh: &Mesh, material: Material) -> Vec<Vec3> {
    let mut normals = vec![Vec3::zeros(); mesh.vertices.len()];
    for (triangle, face) in mesh.triangles().zip(&mesh.faces) {
        let Some(normal) = triangle.normal() else { continue };
        face.iter()
            .zip(triangle.angles())
            .for_each(|(&vertex, angle)| normals[vertex as usize] += normal * angle);
    }
    normals
        .iter()
        .map(|normal| normal.try_normalize(1e-9).unwrap_or_default() * material.sign())
        .collect()
}

#[cfg(test)]
mod repair_tests;
#[cfg(test)]
mod tests;
