//! Shapes for flat scenes.

use std::sync::Arc;

use super::{Shape, check_sizes};
use crate::error::Error;
use crate::formats::assembly::Origin;
use crate::formats::{limits, text};
use crate::geometry::outline::curve::{self, Curve};
use crate::geometry::outline::trace::{Role, Trace};
use crate::geometry::outline::{Outline, Tangle};
use crate::geometry::{Dimensions, Vec3, primitives};

impl Shape {
    /// A flat rectangle from the origin to `size`.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless both sizes are positive.
    pub fn rectangle(size: [f64; 2]) -> Result<Self, Error> {
        check_sizes("box", &size)?;
        Self::flat(Outline::rectangle(size))
    }

    /// A flat polygon, concave or not, with its corners in either direction. Other parts may lie in
    /// its holes.
    ///
    /// # Errors
    /// [`Error::Invalid`] if edges cross, a ring has no area, or a hole is not within the polygon.
    pub fn polygon(corners: &[[f64; 2]], holes: &[Vec<[f64; 2]>]) -> Result<Self, Error> {
        let rings = || [corners].into_iter().chain(holes.iter().map(Vec::as_slice));
        if rings().map(<[_]>::len).sum::<usize>() > limits::OUTLINE_CORNERS
            || holes.len() >= limits::CONTOURS
        {
            return Err(Error::invalid(
                "polygon",
                format!(
                    "has more than the limit of {} corners or {} contours",
                    limits::OUTLINE_CORNERS,
                    limits::CONTOURS
                ),
            ));
        }
        let mut numbers = rings().flatten().flatten();
        numbers
            .try_for_each(|value| text::check_coordinate(*value).map(drop))
            .map_err(|cause| Error::invalid("polygon", format!("cannot be used: {cause}")))?;
        let refuse = |ring: usize, cause: &str| match ring {
            0 => Error::invalid("polygon", cause),
            _ => Error::invalid("holes", format!("has a hole, number {ring}, that {cause}")),
        };
        let rings = rings().map(|ring| ring.iter().map(|[x, y]| Vec3::new(*x, *y, 0.0)).collect());
        let regions = Outline::nest(rings.collect()).map_err(|tangle| match tangle {
            Tangle::NoArea(ring) => refuse(ring, "encloses no area"),
            Tangle::Crossing([first, second], at) => {
                let other = if first == second { "itself" } else { "another edge" };
                refuse(
                    second,
                    &format!("crosses {other} near {}", Dimensions::Two.point_in_words(at)),
                )
            }
        })?;
        match &regions[..] {
            [(members, region)] if members[0] == 0 && region.rings.len() == 1 + holes.len() => {
                Self::flat(Outline { regions: vec![region.clone()] })
            }
            _ => Err(Error::invalid("holes", "must each lie within the polygon's material")),
        }
    }

    /// About the origin. As with a cylinder, its edges touch the true circle from outside.
    pub(crate) fn circle(diameter: f64) -> Result<Self, Error> {
        check_sizes("circle", &[diameter])?;
        let corners = primitives::circle(diameter).into_iter().map(|[x, y]| Vec3::new(x, y, 0.0));
        let (mut outline, arc) = (
            Outline::of_ring(corners.collect()),
            curve::Arc::of_circle(Vec3::zeros(), 0.5 * diameter, 0.0, std::f64::consts::TAU),
        );
        outline.regions[0].traces.push(Trace {
            pen: None,
            role: Role::Cut,
            chains: vec![vec![Curve::Arc(arc)]],
        });
        Self::flat(outline)
    }

    pub(crate) fn flat(outline: Outline) -> Result<Self, Error> {
        Self::new(outline.fill(), Origin::Outline(Arc::new(outline)))
    }

    pub(crate) fn outline(&self) -> Option<&Outline> {
        if let Origin::Outline(outline) = self.origin() { Some(outline) } else { None }
    }

    pub(crate) fn dimensions(&self) -> Dimensions {
        if self.outline().is_some() { Dimensions::Two } else { Dimensions::Three }
    }
}
