//! Clip paths and masks.

use kurbo::{Affine, Rect};
use roxmltree::Node;

use super::context::Context;
use super::reader::{Reader, moved};
use super::style::{Declared, Paint};
use super::{lift, shapes, transforms};
use crate::error::Flaw;
use crate::formats::drawing::Figure;
use crate::formats::drawing::clipping::{Stencil, clip};
use crate::formats::drawing::too_deep;
use crate::formats::limits;
use crate::geometry::Vec3;

/// The property, the attribute that says what the shapes' units are, and how messages speak of it.
const KINDS: [[&str; 3]; 2] =
    [["clip-path", "clipPathUnits", "clip path"], ["mask", "maskContentUnits", "mask"]];
/// Paint in a mask with no channel above this hides.
const BLACK: u8 = 10;

impl<'a, 'input> Reader<'a, 'input> {
    /// What is left of the figures that an element draws.
    pub(super) fn stencilled(
        &mut self,
        node: Node<'a, 'input>,
        own: &Declared<'a>,
        mut figures: Vec<Figure>,
        context: Context<'a>,
    ) -> Result<Vec<Figure>, Flaw> {
        for [property, units, kind] in KINDS {
            let Some(value) = own.some(property) else { continue };
            let link = svgtypes::FuncIRI::from_str(value).map_err(|_| {
                self.flaw(
                    node,
                    &format!("has a {kind} that is no element of this file; apply or release it"),
                )
            })?;
            let target = self.target(node, Some(&format!("#{}", link.0)))?;
            let (declared, mut inner) = (self.declared(target), context);
            (inner.paint, inner.is_clip) = (Paint::INITIAL, property == "clip-path");
            let inner = inner.enter(target, &declared);
            if inner.depth > limits::NESTING {
                return Err(self.flaw(target, &too_deep()));
            }
            let mut shapes = self.children(target, inner)?;
            if target.attribute(units) == Some("objectBoundingBox") {
                let area = transforms::object_box(&figures);
                moved(
                    &mut shapes,
                    Affine::new([area.width(), 0.0, 0.0, area.height(), area.x0, area.y0]),
                );
            }
            let map = transforms::transform(&declared, context.viewport, &shapes)
                .map_err(|cause| self.flaw(target, &cause))?;
            moved(&mut shapes, map);
            let stencil = |figure: Figure| {
                match figure.fill.filter(|_| !figure.is_stroked) {
                Some(fill) if fill.is_white() || fill.colour.iter().all(|channel| *channel <= BLACK) => Ok(Stencil { lets_through: fill.is_white(), figure }),
                _ => Err(figure.flaw("is in a mask, and is not plainly filled with white or black; apply or release the mask")),
            }
            };
            let stencils = shapes.into_iter().map(stencil).collect::<Result<_, _>>()?;
            figures = clip(figures, stencils, kind, &mut self.notes, &mut self.work)?;
            figures = self.stencilled(target, &declared, figures, inner)?;
        }
        Ok(figures)
    }

    pub(super) fn within(
        &mut self,
        area: Rect,
        figures: Vec<Figure>,
        kind: &str,
    ) -> Result<Vec<Figure>, Flaw> {
        let Some(first) = figures.first() else { return Ok(figures) };
        let chain = shapes::rectangle(
            lift(area.origin()),
            Vec3::new(area.width(), area.height(), 0.0),
            Vec3::zeros(),
        );
        let figure = Figure { chains: vec![chain], ..first.clone() };
        clip(
            figures,
            vec![Stencil { figure, lets_through: true }],
            kind,
            &mut self.notes,
            &mut self.work,
        )
    }
}
