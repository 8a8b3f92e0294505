//! Bytes to meshes and back, one file a format.

pub(crate) mod files;
pub(crate) mod limits;
mod obj;
pub(crate) mod stl;
pub(crate) mod text;

use std::path::Path;

use crate::error::{Error, Flaw, Place};
use crate::geometry::{Mesh, Triangle};

/// What a CAD file holds.
#[derive(Debug, Default)]
pub(crate) struct CadFile {
    pub bodies: Vec<Body>,
    /// What was wrong with the file but could be read in only one way.
    pub mended: Vec<String>,
}

#[derive(Debug, Default)]
pub(crate) struct Body {
    /// Empty if the file gives none.
    pub name: String,
    pub triangles: Vec<Triangle>,
}

impl CadFile {
    /// The format follows the extension, in any letter case.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let parse = match files::extension(path).as_str() {
            "stl" => stl::parse,
            "obj" => obj::parse,
            _ => {
                return Err(Flaw::new(
                    Place::File,
                    "not a mesh file: the name must end in .stl or .obj",
                )
                .in_file(path));
            }
        };
        let mut file = parse(&files::read(path, limits::MESH_FILE_BYTES)?)
            .map_err(|flaw| flaw.in_file(path))?;
        file.bodies.retain(|body| !body.triangles.is_empty());
        if file.bodies.is_empty() {
            return Err(Flaw::new(Place::File, "holds no triangles").in_file(path));
        }
        Ok(file)
    }

    /// All bodies as one mesh.
    pub fn mesh(&self) -> Mesh {
        Mesh::welded(self.bodies.iter().flat_map(|body| body.triangles.iter().copied()))
    }
}

#[cfg(test)]
mod tests;
