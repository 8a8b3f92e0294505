//! Where parts may go.

use std::fmt;
use std::sync::Arc;

use super::Shape;
use super::shape::check_sizes;
use crate::error::Error;
use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Mat3, Material, Pose, Solid};

/// The room that parts are packed into.
#[derive(Clone)]
pub struct Enclosure {
    /// No part may leave this box.
    pub(crate) bounds: Aabb,
    /// Fixed material within the box.
    pub(crate) barriers: Vec<Barrier>,
    /// The usable volume, or a little more.
    pub(crate) volume: f64,
    /// The directions of its main walls.
    pub(crate) axes: Mat3,
}

#[derive(Clone)]
pub(crate) struct Barrier {
    pub solid: Arc<Solid>,
    /// Takes the solid's own frame to the enclosure's.
    pub pose: Pose,
}

impl Barrier {
    pub fn placed(&self) -> Placed<'_> {
        Placed { solid: &self.solid, pose: self.pose }
    }
}

impl Enclosure {
    /// A box from the origin to `size`.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless every size is positive.
    pub fn cuboid(size: [f64; 3]) -> Result<Self, Error> {
        check_sizes("box", &size)?;
        let bounds = Aabb { low: Default::default(), high: size.into() };
        Ok(Self { bounds, barriers: Vec::new(), volume: bounds.volume(), axes: Mat3::identity() })
    }

    /// The inside of a solid. Voids in the solid are obstacles.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the shape encloses no volume.
    pub fn space(shape: &Shape) -> Result<Self, Error> {
        let solid = Solid::new(shape.mesh(), Material::Outside);
        let bounds = shape.mesh().bounds();
        if solid.volume <= 1e-9 * solid.radius.powi(3) {
            return Err(Error::invalid(
                "space",
                "encloses no volume: it must be a solid that fills the usable space",
            ));
        }
        let volume = if solid.closed { solid.volume } else { bounds.volume() };
        let pose = solid.to_file;
        Ok(Self {
            bounds,
            barriers: vec![Barrier { solid: Arc::new(solid), pose }],
            volume,
            axes: pose.rotation,
        })
    }
}

impl fmt::Debug for Enclosure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Enclosure({})", crate::words::dimensions(self.bounds.size()))
    }
}
