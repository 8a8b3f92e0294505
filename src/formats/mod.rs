//! Bytes to meshes and back, one file or folder a format.

pub(crate) mod assembly;
pub(crate) mod csv;
pub(crate) mod drawing;
pub(crate) mod files;
pub(crate) mod glb;
pub(crate) mod inputs;
pub(crate) mod limits;
mod memory;
pub(crate) mod mend;
mod obj;
pub(crate) mod portions;
pub(crate) mod step;
pub(crate) mod stl;
mod strays;
pub(crate) mod text;
pub(crate) mod threemf;

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use crate::error::{Error, Flaw, Place};
use crate::geometry::outline::{Outline, Region};
use crate::geometry::{Mesh, Triangle, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Stl,
    Obj,
    ThreeMf,
    Step,
    Svg,
    Dxf,
}

impl Format {
    pub const EXTENSIONS: [(&str, Self); 9] = [
        ("stl", Self::Stl),
        ("obj", Self::Obj),
        ("3mf", Self::ThreeMf),
        ("step", Self::Step),
        ("stp", Self::Step),
        ("stpz", Self::Step),
        ("stepz", Self::Step),
        ("svg", Self::Svg),
        ("dxf", Self::Dxf),
    ];

    /// By the extension, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = files::extension(path);
        Self::EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|(_, format)| *format)
    }

    pub fn is_flat(self) -> bool {
        matches!(self, Self::Svg | Self::Dxf)
    }
}

/// What a CAD file holds, with its assemblies placed.
#[derive(Debug, Default)]
pub(crate) struct CadFile {
    pub bodies: Vec<Body>,
    /// What was wrong with the file but could be read in only one way, and what was left out.
    pub mended: Vec<String>,
    /// Where a drawing was mended.
    pub mends: Vec<Vec3>,
    /// Such a file is read in millimetres; any other as written.
    pub states_units: bool,
    /// The tree of a STEP file.
    pub structure: Option<Arc<step::Structure>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    /// Empty if the file gives none.
    pub name: String,
    pub triangles: Vec<Triangle>,
    /// What the triangles of a flat body fill.
    pub region: Option<Region>,
}

impl CadFile {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_as(path, None, &drawing::Options::default())
    }

    /// `encoding` is for a text file that is not Unicode.
    pub fn read_as(
        path: &Path,
        encoding: Option<&'static Encoding>,
        options: &drawing::Options,
    ) -> Result<Self, Error> {
        let whole = |cause: &str| Flaw::new(Place::File, cause).in_file(path);
        let format = Format::of(path).ok_or_else(|| {
            whole(
                "not a CAD file: the name must end in .stl, .obj, .3mf, .step, .stp, .stpZ, .svg or .dxf",
            )
        })?;
        if !format.is_flat() && *options != drawing::Options::default() {
            return Err(whole("is no SVG or DXF file, so `drawing` and its flags are not for it"));
        }
        let parse = |parse: &dyn Fn(&[u8]) -> Result<Self, Flaw>| {
            let limit =
                if format.is_flat() { limits::TEXT_FILE_BYTES } else { limits::MESH_FILE_BYTES };
            let bytes = files::read(path, limit)?;
            let recoded = encoding.and_then(|encoding| text::recoded(&bytes, encoding));
            let (bytes, doubt) = recoded.unwrap_or((bytes, None));
            let mut file = parse(&bytes).map_err(|flaw| flaw.in_file(path))?;
            file.mended.extend(doubt);
            Ok(file)
        };
        let mut file = match format {
            Format::Stl => parse(&stl::parse),
            Format::Obj => parse(&obj::parse),
            Format::ThreeMf => parse(&threemf::parse),
            Format::Step => step::read(path, encoding),
            Format::Svg => parse(&|bytes| drawing::svg::parse(bytes, options)),
            Format::Dxf => parse(&|bytes| drawing::dxf::parse(bytes, options)),
        }?;
        memory::check_to_use(file.bodies.iter().map(|body| body.triangles.len()).sum())
            .map_err(|flaw| flaw.in_file(path))?;

        if file.bodies.iter().all(|body| body.triangles.is_empty()) {
            return Err(whole("holds no triangles"));
        }
        file.bodies.iter_mut().for_each(|body| {
            body.name = body.name.replace(char::is_control, " ").trim().to_owned()
        });
        Ok(file)
    }

    /// All bodies as one mesh.
    pub fn mesh(&self) -> Mesh {
        Mesh::welded(self.bodies.iter().flat_map(|body| body.triangles.iter().copied()))
    }

    /// The same, with hairline cracks closed. Those are noted as mended.
    pub fn mended_mesh(&mut self) -> Mesh {
        let mut mesh = self.mesh();
        self.mended.extend(mend::mend(&mut mesh));
        mesh
    }

    /// The same for a flat file; none for any other.
    pub fn outline(&self) -> Option<Outline> {
        Some(Outline {
            regions: self.bodies.iter().map(|body| body.region.clone()).collect::<Option<_>>()?,
        })
    }

    /// The bodies that hold triangles, each with its number in the file.
    pub fn solid_bodies(&self) -> impl Iterator<Item = (usize, &Body)> {
        self.bodies.iter().enumerate().filter(|(_, body)| !body.triangles.is_empty())
    }
}

#[cfg(test)]
mod tests;
