//! Faces and holes as a scene takes them: in the coordinates of their file, rounded to what it can hold.

use serde::Serialize;

use crate::geometry::features::{Flat, Hole};
use crate::geometry::{Solid, Vec3};
use crate::words::figure;

/// Coordinates keep about this many digits of the solid's size, and directions this many.
const DIGITS: i32 = 6;

#[derive(Serialize)]
pub(crate) struct Feature {
    pub at: [f64; 3],
    pub direction: [f64; 3],
    #[serde(flatten)]
    pub size: Size,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Size {
    Face {
        size: [f64; 2],
        area: f64,
    },
    Hole {
        diameter: f64,
        depth: f64,
        through: bool,
    },
    #[cfg(any(feature = "viewer", feature = "internals"))]
    Point {},
}

fn rounded(value: f64, size: f64) -> f64 {
    let power = 10f64.powi(DIGITS - 1 - size.log10().floor() as i32);
    (value * power).round() / power + 0.0
}

impl Feature {
    fn new(solid: &Solid, at: &Vec3, direction: &Vec3, size: Size) -> Self {
        let at = solid.to_file.apply(at).map(|value| rounded(value, solid.radius)).into();
        Self {
            at,
            direction: (solid.to_file.rotation * direction).map(|value| rounded(value, 0.5)).into(),
            size,
        }
    }

    pub fn of_flat(solid: &Solid, flat: &Flat) -> Self {
        let size = flat.size.map(|side| rounded(side, solid.radius));
        Self::new(
            solid,
            &flat.at,
            &flat.direction,
            Size::Face { size, area: rounded(flat.area, flat.area) },
        )
    }

    pub fn of_hole(solid: &Solid, hole: &Hole) -> Self {
        let [diameter, depth] =
            [hole.diameter, hole.depth].map(|length| rounded(length, solid.radius));
        Self::new(
            solid,
            &hole.at,
            &hole.direction,
            Size::Hole { diameter, depth, through: hole.is_through },
        )
    }

    #[cfg(any(feature = "viewer", feature = "internals"))]
    pub fn of_point(solid: &Solid, at: &Vec3, direction: &Vec3) -> Self {
        Self::new(solid, at, direction, Size::Point {})
    }

    pub fn table(&self) -> String {
        let [at, direction] = [self.at, self.direction]
            .map(|values| values.map(|value| value.to_string()).join(", "));
        format!("{{ at = [{at}], direction = [{direction}] }}")
    }

    /// A line of a `[[part]]` or an `[[obstacle]]`.
    pub fn line(&self, name: &str) -> String {
        let size = match self.size {
            #[cfg(any(feature = "viewer", feature = "internals"))]
            Size::Point {} => return format!("points.{name} = {}", self.table()),
            Size::Face { size, .. } => size.map(figure).join(" x "),
            Size::Hole { diameter, depth, through } => {
                format!(
                    "diameter {}, {} deep, {}",
                    figure(diameter),
                    figure(depth),
                    if through { "through" } else { "blind" }
                )
            }
        };
        format!("points.{name} = {}  # {size}", self.table())
    }
}
