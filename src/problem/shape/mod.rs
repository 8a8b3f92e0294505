//! The geometry of a part.

mod flat;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::error::{Error, Flaw, Place};
use crate::formats::assembly::Origin;
use crate::formats::mend::NO_VOLUME;
use crate::formats::text::check_coordinate;
use crate::formats::{CadFile, limits};
use crate::geometry::{Material, Mesh, Pose, Solid, Triangle, Vec3, primitives};

/// Nothing smaller than this, in any unit, is a shape.
const LEAST_SIZE: f64 = 1e-9;
/// Nor is a surface with less than this share of the square of its size.
const LEAST_AREA_SHARE: f64 = 1e-9;

/// A triangle mesh, or a flat outline. Clones are cheap, and parts with clones of one shape share one model.
///
/// The mesh may be open, non-manifold, inside out, two-sided or hollow.
#[derive(Clone)]
pub struct Shape(Arc<Geometry>);

struct Geometry {
    mesh: Mesh,
    origin: Origin,
    solid: OnceLock<Arc<Solid>>,
}

impl Shape {
    /// A box from the origin to `size`.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless every size is positive.
    pub fn cuboid(size: [f64; 3]) -> Result<Self, Error> {
        check_sizes("box", &size)?;
        Self::new(primitives::cuboid(size.into()), Origin::Cuboid(size))
    }

    /// A cylinder standing on the origin, along z.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless both sizes are positive.
    pub fn cylinder(diameter: f64, height: f64) -> Result<Self, Error> {
        check_sizes("cylinder", &[diameter, height])?;
        Self::new(primitives::cylinder(diameter, height), Origin::Cylinder { diameter, height })
    }

    /// A shape from the corners of its triangles.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a coordinate is not finite, if no triangle has an area, or if the
    /// triangles cancel each other so that their inside is unknown.
    pub fn from_triangles(
        triangles: impl IntoIterator<Item = [[f64; 3]; 3]>,
    ) -> Result<Self, Error> {
        let mut mesh =
            Mesh::welded(triangles.into_iter().map(|corners| Triangle(corners.map(Vec3::from))));
        if mesh.vertices.iter().flatten().all(|&value| check_coordinate(value).is_ok()) {
            mesh.drop_doubles();
        }
        Self::from_mesh(mesh)
    }

    /// Reads an STL, OBJ, 3MF, STEP, SVG or DXF file as one rigid shape. Lengths are in millimetres where
    /// the format states a unit, else as written.
    ///
    /// # Errors
    /// [`Error::Read`], [`Error::Malformed`] or [`Error::OpenCascade`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_file(&mut CadFile::read(path.as_ref())?, 1.0, Origin::Mesh, path.as_ref())
    }

    /// All bodies of a file as one.
    pub(crate) fn from_file(
        file: &mut CadFile,

        scale: f64,
        origin: Origin,
        path: &Path,
    ) -> Result<Self, Error> {
        let shape = match file.outline() {
            Some(outline) => Self::flat(outline.mapped(|corner| corner * scale)),
            None => Self::new(file.mended_mesh().scaled(scale), origin),
        };
        shape.map_err(|error| match error {
            Error::Invalid { cause, .. } => Flaw::new(Place::File, cause).in_file(path),
            other => other,
        })
    }

    pub(crate) fn from_mesh(mesh: Mesh) -> Result<Self, Error> {
        Self::new(mesh, Origin::Mesh)
    }

    fn new(mesh: Mesh, origin: Origin) -> Result<Self, Error> {
        check_mesh(&mesh)
            .map_err(|cause| Error::invalid("mesh", format!("cannot be used: {cause}")))?;
        Ok(Self(Arc::new(Geometry { mesh, origin, solid: OnceLock::new() })))
    }

    pub(crate) fn moved(&self, pose: &Pose) -> Result<Self, Error> {
        if let Some(outline) = self.outline() {
            return Self::flat(outline.moved(pose));
        }
        Self::new(
            self.mesh().clone().moved(pose),
            Origin::Moved(Box::new(self.origin().clone()), *pose),
        )
    }

    /// Scaled about the origin of its solid's frame.
    pub(crate) fn resized(&self, factor: f64) -> Result<Self, Error> {
        let shift = self.solid().to_file.translation * (1.0 - factor);
        match self.outline() {
            Some(outline) => Self::flat(outline.mapped(|corner| corner * factor + shift)),
            None => Self::from_mesh(self.mesh().clone().scaled(factor).moved(&Pose::at(shift))),
        }
    }

    /// The middle of its box as it is modelled.
    pub(crate) fn centre(&self) -> Vec3 {
        let solid = self.solid();
        solid.surface.bounds_at(&solid.to_file).centre()
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.0.origin
    }

    /// In the coordinates of its file.
    pub(crate) fn mesh(&self) -> &Mesh {
        &self.0.mesh
    }

    pub(crate) fn solid(&self) -> &Arc<Solid> {
        self.0.solid.get_or_init(|| Arc::new(self.solid_of(Material::Inside)))
    }

    pub(crate) fn solid_of(&self, material: Material) -> Solid {
        self.outline().map_or_else(
            || Solid::new(self.mesh(), material),
            |outline| Solid::flat(outline, material),
        )
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Shape({} triangles)", self.0.mesh.faces.len())
    }
}

fn check_mesh(mesh: &Mesh) -> Result<(), String> {
    mesh.vertices.iter().flatten().try_for_each(|&value| check_coordinate(value).map(drop))?;
    let (size, area) = (
        mesh.bounds().size().max(),
        mesh.triangles().map(|triangle| triangle.area_vector().norm()),
    );
    if size < LEAST_SIZE || area.sum::<f64>() < LEAST_AREA_SHARE * size * size {
        return Err("its triangles have no area".to_owned());
    }
    if mesh.hides_its_volume() {
        return Err(NO_VOLUME.to_owned());
    }
    Ok(())
}

pub(super) fn check_sizes(key: &str, sizes: &[f64]) -> Result<(), Error> {
    match sizes.iter().find(|size| !(LEAST_SIZE..=limits::LENGTH).contains(size)) {
        Some(size) if *size > 0.0 => Err(Error::invalid(
            key,
            format!("must have sizes from {LEAST_SIZE:e} to {:e}, not {size:e}", limits::LENGTH),
        )),
        Some(size) => Err(Error::invalid(key, format!("must have sizes above zero, not {size}"))),
        None => Ok(()),
    }
}
