//! Flat parts in SVG and DXF. A reader gives the [`Figure`]s that the author sees, and
//! [`contours`] makes parts of them.

mod clipping;
mod contours;
pub(crate) mod dxf;
mod figure;
mod notes;
mod options;
mod plot;
pub(crate) mod sketch;
pub(crate) mod svg;
mod tolerances;

use figure::{Figure, Fill};
use notes::Notes;
pub(crate) use options::{Options, UNITS};

use super::{Body, CadFile, limits};
use crate::error::{Flaw, Place};
use crate::geometry::Aabb;

/// What a reader has found, in millimetres if it states a unit.
struct Drawing {
    /// From back to front.
    figures: Vec<Figure>,
    page: Option<Aabb>,
    states_units: bool,
    notes: Notes,
}

/// What is left of the work that one drawing may cause. References and overlaps multiply it.
struct Allowance(usize);

impl Allowance {
    fn spend(&mut self, work: usize, place: Place) -> Result<(), Flaw> {
        self.0 = self.0.checked_sub(work).ok_or_else(|| too_large(place))?;
        Ok(())
    }
}

impl Drawing {
    /// Each outermost contour, with its holes and marks, is a body.
    fn finish(mut self, options: &Options) -> Result<CadFile, Flaw> {
        self.figures.iter().try_for_each(Figure::check)?;
        let parts = contours::parts(self.figures, self.page, options, &mut self.notes)?;
        let body = |(name, region): (String, crate::geometry::outline::Region)| Body {
            name,
            triangles: region.triangles(),
            region: Some(region),
        };
        Ok(CadFile {
            bodies: parts.into_iter().map(body).collect(),
            mended: self.notes.sentences(),
            mends: self.notes.mends(),
            states_units: self.states_units,
            structure: None,
        })
    }
}

fn too_large(place: Place) -> Flaw {
    let (corners, contours) = (limits::OUTLINE_CORNERS, limits::CONTOURS);
    Flaw::new(
        place,
        format!(
            "the drawing is past the limit of {corners} corners or {contours} contours, or too many of its shapes lie on each other"
        ),
    )
}

fn too_deep() -> String {
    format!("refers to itself, or is nested deeper than the limit of {}", limits::NESTING)
}

#[cfg(test)]
mod tests;
