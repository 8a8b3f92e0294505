//! Where parts may go.

use std::fmt;
use std::sync::Arc;

use super::shape::check_sizes;
use super::{Part, Shape};
use crate::error::Error;
use crate::geometry::cavity::{Cavity, NoCavity, Spot};
use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Dimensions, Mat3, Material, Mesh, Pose, Solid, Vec3};
use crate::words::{figure, point};

/// The room that parts are packed into.
#[derive(Clone)]
pub struct Enclosure {
    pub(crate) dimensions: Dimensions,
    /// No part may leave this box.
    pub(crate) bounds: Aabb,
    /// What else holds parts in, or stands in their way.
    pub(crate) barriers: Vec<Barrier>,
    /// The usable volume, obstacles not taken off.
    pub(crate) volume: f64,
    /// A volume that the usable one cannot exceed.
    pub(crate) greatest_volume: f64,
    /// The directions of its main walls.
    pub(crate) axes: Mat3,
    /// What was found in a housing.
    pub(crate) cavity: Option<Arc<Cavity>>,
    /// The enclosure and its obstacles as the user gave them, by name.
    pub(crate) shapes: Vec<(String, Shape)>,
}

#[derive(Clone)]
pub(crate) struct Barrier {
    pub solid: Arc<Solid>,
    pub role: Role,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Role {
    Wall,
    Obstacle(String),
    /// Where a cavity ends at an opening. Nothing is there to keep a clearance from.
    Opening,
}

impl Barrier {
    fn new(mesh: &Mesh, material: Material, role: Role) -> Self {
        Self { solid: Arc::new(Solid::new(mesh, material)), role }
    }

    pub fn placed(&self) -> Placed<'_> {
        Placed { solid: &self.solid, pose: self.pose() }
    }

    /// Takes the solid's own frame to the enclosure's.
    pub fn pose(&self) -> Pose {
        self.solid.to_file
    }
}

impl Enclosure {
    /// A box from the origin to `size`.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless every size is positive.
    pub fn cuboid(size: [f64; 3]) -> Result<Self, Error> {
        check_sizes("box", &size)?;
        Ok(Self::around(&Shape::cuboid(size)?))
    }

    /// The inside of a solid. Voids in the solid are obstacles. A flat shape makes the problem flat:
    /// it then lies in z = 0, with y up.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the shape encloses no volume.
    pub fn space(shape: &Shape) -> Result<Self, Error> {
        if shape.outline().is_some_and(|outline| {
            outline.area() >= (1.0 - 1e-12) * shape.mesh().bounds().size().xy().product()
        }) {
            return Ok(Self::around(shape));
        }
        let barrier =
            Barrier { solid: Arc::new(shape.solid_of(Material::Outside)), role: Role::Wall };
        let (solid, around) = (Arc::clone(&barrier.solid), Self::around(shape));
        if solid.volume <= 1e-9 * around.dimensions.power(solid.radius) {
            return Err(Error::invalid(
                "space",
                "encloses no volume: it must be a solid that fills the usable space",
            ));
        }
        let greatest_volume = if solid.closed { solid.volume } else { around.volume };
        Ok(Self {
            barriers: vec![barrier],
            volume: solid.volume,
            greatest_volume,
            axes: solid.to_file.rotation,
            ..around
        })
    }

    /// The cavity of a housing as drawn: open or closed, with thick walls or none.
    ///
    /// `inside` holds a point in each chamber to be used. Leave it empty to have the cavity found.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the walls enclose nothing, if they enclose several like chambers and
    /// no point is given, or if a point is in none.
    pub fn walls(walls: &[Shape], inside: &[[f64; 3]]) -> Result<Self, Error> {
        if walls.is_empty() {
            return Err(Error::invalid("walls", "must name at least one mesh"));
        }
        if walls.iter().any(|wall| wall.outline().is_some()) {
            return Err(Error::invalid(
                "walls",
                "cannot be flat; give the outline of the usable space as `space`",
            ));
        }
        let barriers = |are_skins: bool| -> Vec<Barrier> {
            let material = |wall: &Shape| {
                if !are_skins && wall.mesh().is_closed() { Material::Wall } else { Material::Sheet }
            };
            walls.iter().map(|wall| Barrier::new(wall.mesh(), material(wall), Role::Wall)).collect()
        };
        let thick = barriers(false);
        let solids: Vec<_> = thick
            .iter()
            .filter(|wall| wall.solid.closed)
            .map(|wall| (&*wall.solid, wall.pose()))
            .collect();
        let all = Mesh::welded(walls.iter().flat_map(|wall| wall.mesh().triangles()));
        let points: Vec<Vec3> = inside.iter().map(|&point| point.into()).collect();
        let cavity = Cavity::find(&all, &solids, &points).map_err(refusal)?;
        let mut barriers = if cavity.walls_are_skins { barriers(true) } else { thick };
        let limit = Barrier::new(&cavity.limit, Material::Outside, Role::Opening);
        let (greatest_volume, axes) = (limit.solid.volume, barriers[0].pose().rotation);
        barriers.push(limit);
        let name = |index: usize| {
            if walls.len() == 1 {
                "enclosure".to_owned()
            } else {
                format!("enclosure-{}", index + 1)
            }
        };
        Ok(Self {
            dimensions: Dimensions::Three,
            bounds: cavity.limit.bounds().clipped(&all.bounds()),
            barriers,
            volume: cavity.volume,
            greatest_volume,
            axes,
            cavity: Some(Arc::new(cavity)),
            shapes: walls
                .iter()
                .enumerate()
                .map(|(index, wall)| (name(index), wall.clone()))
                .collect(),
        })
    }

    /// Adds something fixed, in the enclosure's coordinates. Parts keep the wall clearance from it.
    #[must_use]
    pub fn with_obstacle(mut self, name: impl Into<String>, shape: &Shape) -> Self {
        let name = name.into();
        self.barriers
            .push(Barrier { solid: Arc::clone(shape.solid()), role: Role::Obstacle(name.clone()) });
        self.shapes.push((name, shape.clone()));
        self
    }

    /// The box around a shape.
    pub(crate) fn around(shape: &Shape) -> Self {
        let (bounds, shapes) =
            (shape.mesh().bounds(), vec![("enclosure".to_owned(), shape.clone())]);
        let volume = shape.dimensions().content(bounds.size());
        Self {
            dimensions: shape.dimensions(),
            bounds,
            barriers: Vec::new(),
            volume,
            greatest_volume: volume,
            axes: Mat3::identity(),
            cavity: None,
            shapes,
        }
    }

    /// Lets a load be this much longer and wider than the box, half of it on each side. Its density
    /// is still that of the box as given.
    pub(crate) fn with_overhang(mut self, overhang: f64) -> Self {
        self.bounds = Dimensions::Two.grown(&self.bounds, 0.5 * overhang);
        self.greatest_volume = self.dimensions.content(self.bounds.size());
        self
    }

    /// They are the last of its barriers, and of its shapes.
    pub(super) fn obstacles(&self) -> Vec<Part> {
        let count = self
            .barriers
            .iter()
            .filter(|barrier| matches!(barrier.role, Role::Obstacle(_)))
            .count();
        let part = |(name, shape): &(String, Shape)| {
            let mut part = Part::new(name, shape.clone());
            part.fixed = Some(Pose::at(Vec3::zeros()));
            part
        };
        self.shapes[self.shapes.len() - count..].iter().map(part).collect()
    }

    /// Whether it is a box, with or without obstacles.
    pub(crate) fn is_box(&self) -> bool {
        self.barriers.iter().all(|barrier| matches!(barrier.role, Role::Obstacle(_)))
    }

    /// Warnings for chambers that were not taken as part of the cavity.
    pub(crate) fn doubts(&self) -> Vec<String> {
        let left_out = self.cavity.iter().flat_map(|cavity| &cavity.left_out);
        left_out
            .map(|spot| {
                format!(
                    "the housing has another chamber, {}; list points under `inside` to choose",
                    describe(spot)
                )
            })
            .collect()
    }
}

fn describe(spot: &Spot) -> String {
    format!("of volume {} around {}", figure(spot.volume), point(spot.point))
}

fn refusal(reason: NoCavity) -> Error {
    match reason {
        NoCavity::NothingEnclosed => Error::invalid(
            "walls",
            "enclose nothing: a cavity needs walls all round it in some plane",
        ),
        NoCavity::Ambiguous(spots) => {
            let chambers: Vec<String> = spots.iter().take(6).map(describe).collect();
            let cause = format!(
                "enclose several chambers: one {}. Choose with `inside = {}`, or list several points",
                chambers.join(", one "),
                point(spots[0].point)
            );
            Error::invalid("walls", cause)
        }
        NoCavity::PointInWall(at) => {
            Error::invalid("inside", format!("has the point {}, which lies in a wall", point(at)))
        }
        NoCavity::PointOutside(at) => Error::invalid(
            "inside",
            format!("has the point {}, which the walls do not enclose", point(at)),
        ),
    }
}

impl fmt::Debug for Enclosure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Enclosure({})", crate::words::dimensions(self.bounds.size()))
    }
}
