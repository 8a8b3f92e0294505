//! Backgrounds and frames: rectangles around all else that are no part.

use super::Sheet;
use super::line::surrounds;
use super::nesting::Contour;
use crate::error::Flaw;
use crate::formats::drawing::{Figure, Fill, Notes};
use crate::geometry::Aabb;
use crate::geometry::outline::curve::{Curve, rough_bounds};
use crate::geometry::outline::signed_area;

/// A rectangle is of the page's size if it falls short by no more than this share on any side.
const MARGIN: f64 = 0.01;
const FRAME_WORDS: [&str; 7] = ["frame", "border", "sheet", "page", "background", "bed", "stock"];

/// With its sides along the axes.
fn is_rectangle(chain: &[Curve]) -> bool {
    let (corners, size) =
        (Vec::from_iter(chain.iter().map(|curve| curve.at(0.0))), rough_bounds(chain).size());
    chain.iter().all(|curve| matches!(curve, Curve::Line(_)))
        && signed_area(&corners).abs() > 0.999 * size.x * size.y
}

fn covers(bounds: &Aabb, page: Option<Aabb>) -> bool {
    page.is_some_and(|page| bounds.grown(MARGIN * page.size().xy().min()).holds(&page))
}

/// Returns its colour, if there was one.
pub(super) fn drop_background(
    figures: &mut Vec<Figure>,
    page: Option<Aabb>,
    is_frame: Option<bool>,
    notes: &mut Notes,
) -> Option<[u8; 3]> {
    let [first, others @ ..] = &mut figures[..] else { return None };
    let fill = first
        .fill
        .filter(|_| first.role.is_none() && !others.is_empty() && is_frame != Some(false))?;
    let is_page = matches!(&first.chains[..], [chain] if is_rectangle(chain))
        && covers(&first.bounds(), page);
    // A coloured plate has white or stroked holes. Parts on a coloured ground are painted.
    let is_ink = |own: &Figure| {
        own.fill.is_some_and(|own: Fill| !own.is_white() && own.colour != fill.colour)
    };
    if !is_page || !(fill.is_white() || is_frame == Some(true) || others.iter().all(is_ink)) {
        return None;
    } else if first.is_stroked {
        first.fill = None;
    } else {
        notes.tell(
            "background",
            "of the page's size left out; `drawing.frame = false` makes it a part",
            first.place,
        );
        figures.remove(0);
    }
    Some(fill.colour)
}

impl Sheet<'_> {
    pub(super) fn drop_frame(
        &self,
        contours: &mut Vec<Contour>,
        notes: &mut Notes,
    ) -> Result<(), Flaw> {
        let whole = Aabb::enclosing(contours.iter().map(|own| own.bounds));
        let is_around = |own: &Contour| {
            own.bounds.grown(self.tolerances.gap).holds(&whole) && is_rectangle(&own.chain)
        };
        let Some(index) = contours.iter().position(is_around) else { return Ok(()) };
        let (outer, figure) = (&contours[index], &self.figures[contours[index].figure]);
        let inner = Vec::from_iter(contours.iter().filter(|own| !is_around(own)));
        let is_page = covers(&outer.bounds, self.page);
        let is_named = [&figure.name, &figure.pen.layer].iter().any(|name| {
            name.to_lowercase()
                .split(|letter: char| !letter.is_alphabetic())
                .any(|word| FRAME_WORDS.contains(&word))
        });
        let is_frame = match self.frame {
            _ if inner.is_empty() => false,
            Some(is_frame) => is_frame,
            None if !(is_page || is_named)
                || figure.role.is_some()
                || inner.iter().any(|own| own.figure == outer.figure) =>
            {
                false
            }
            None if inner.iter().any(|own| {
                inner.iter().any(|other| surrounds(&own.bounds, &other.bounds, self.tolerances.gap))
            }) =>
            {
                true
            }
            None if !is_page
                || inner
                    .iter()
                    .all(|own| own.chain.iter().all(|curve| matches!(curve, Curve::Arc(_)))) =>
            {
                false
            }
            None if is_named => true,
            None if inner
                .iter()
                .map(|own| &self.figures[own.figure])
                .all(|own| own.pen != figure.pen || own.is_stroked != figure.is_stroked) =>
            {
                return Err(figure.flaw("is as large as the page, so it may be a frame or background, or a part; set `drawing.frame` (--frame) to true or false"));
            }
            None => {
                notes.tell(
                    "rectangle",
                    "of the page's size taken for a part; `drawing.frame = true` makes it a frame",
                    figure.place,
                );
                false
            }
        };
        if is_frame {
            notes.tell(
                "frame",
                "around the parts left out; `drawing.frame = false` makes it a part",
                figure.place,
            );
            contours.retain(|own| !is_around(own));
        }
        Ok(())
    }
}
