//! Walks the elements, and gives the figures that each draws.

use kurbo::{Affine, Rect};
use roxmltree::{Document, Node};
use simplecss::StyleSheet;
use svgtypes::{Length, LengthUnit};

use super::context::Context;
use super::lengths::{self, in_pixels, parsed, whole_for};
use super::shapes::{self, SHAPES};
use super::style::{Declared, Paint};
use super::{ROLE, SVG, Viewport, mapping, transforms};
use crate::error::{Flaw, Place};
use crate::formats::drawing::tolerances::WORK;
use crate::formats::drawing::{Allowance, Figure, Fill, Notes, too_deep};
use crate::formats::limits;
use crate::geometry::outline::trace::{Pen, Role};
use crate::words::excerpt;

const NO_OUTLINES: [&str; 4] = ["text", "image", "foreignObject", "flowRoot"];
const CONTAINERS: [&str; 5] = ["g", "a", "switch", "use", "svg"];
/// What changes how a shape looks, but not where it is cut.
const EFFECTS: [&str; 5] = ["filter", "marker", "marker-start", "marker-mid", "marker-end"];

pub(super) struct Reader<'a, 'input> {
    pub notes: Notes,
    /// Whether a shape has a length in millimetres or the like.
    pub has_true_lengths: bool,
    pub work: Allowance,
    /// Of elements, whether they draw or not, and of their curves.
    size: Allowance,
    sheet: StyleSheet<'a>,
    by_id: rustc_hash::FxHashMap<&'a str, Node<'a, 'input>>,
    line_starts: Vec<usize>,
}

fn label(node: Node) -> String {
    let id = node.attribute("id").map(|id| format!(" {}", excerpt(id)));
    format!("the <{}>{}", node.tag_name().name(), id.unwrap_or_default())
}

fn is_drawable(node: &Node) -> bool {
    let (kind, is_ours) =
        (node.tag_name().name(), node.tag_name().namespace().is_none_or(|space| space == SVG));
    let is_english = |list: &str| {
        list.split(',').any(|language| language.trim().split('-').next() == Some("en"))
    };
    is_ours
        && [&SHAPES[..], &CONTAINERS, &NO_OUTLINES].iter().any(|kinds| kinds.contains(&kind))
        && !node.has_attribute("requiredExtensions")
        && node.attribute("systemLanguage").is_none_or(is_english)
}

impl<'a, 'input> Reader<'a, 'input> {
    /// `skipped` lines came before the document's text.
    pub fn new(document: &'a Document<'input>, skipped: usize) -> Self {
        let starts = document.input_text().match_indices('\n').map(|(at, _)| at + 1);
        let ids =
            document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node)));
        let mut reader = Self {
            notes: Notes::default(),
            has_true_lengths: false,
            work: Allowance(WORK),
            size: Allowance(limits::OUTLINE_CORNERS),
            sheet: StyleSheet::new(),
            by_id: ids.collect(),
            line_starts: vec![0; skipped + 1].into_iter().chain(starts).collect(),
        };
        for node in document.descendants() {
            let text =
                node.text().filter(|_| node.tag_name().name() == "style").unwrap_or_default();
            reader.sheet.parse_more(text);
            let is_linked = node.pi().is_some_and(|own| own.target == "xml-stylesheet");
            if is_linked
                || ["@import", "@media", "@supports", "@layer", ":not(", ":nth-", ":last-", "var("]
                    .iter()
                    .any(|word| text.contains(word))
            {
                reader.notes.tell(
                    "style sheet",
                    "not read in full, being another file or more than CSS 2 selects",
                    reader.place(node),
                );
            }
        }
        reader
    }

    pub fn place(&self, node: Node) -> Place {
        Place::Line(self.line_starts.partition_point(|start| *start <= node.range().start))
    }

    pub fn flaw(&self, node: Node, cause: &str) -> Flaw {
        Flaw::new(self.place(node), format!("{} {cause}", label(node)))
    }

    pub fn declared(&self, node: Node<'a, 'input>) -> Declared<'a> {
        Declared::of(node, &self.sheet)
    }

    /// Never in another file.
    pub fn target(&self, node: Node, link: Option<&str>) -> Result<Node<'a, 'input>, Flaw> {
        let target = link.and_then(|link| self.by_id.get(link.trim().strip_prefix('#')?));
        target.copied().ok_or_else(|| self.flaw(node, "refers to nothing in this file"))
    }

    pub fn root(
        &mut self,
        root: Node<'a, 'input>,
        viewport: Viewport,
    ) -> Result<Vec<Figure>, Flaw> {
        self.visit(
            root,
            Context {
                paint: Paint::INITIAL,
                viewport,
                is_clip: false,
                name: "",
                layer: "",
                used: None,
                depth: 0,
            },
        )
    }

    pub fn children(
        &mut self,
        node: Node<'a, 'input>,
        context: Context<'a>,
    ) -> Result<Vec<Figure>, Flaw> {
        let count = if node.tag_name().name() == "switch" { 1 } else { usize::MAX };
        let mut figures = Vec::new();
        for child in node.children().filter(is_drawable).take(count) {
            figures.extend(self.visit(child, Context { used: None, ..context })?);
        }
        Ok(figures)
    }

    /// In its parent's coordinates.
    fn visit(&mut self, node: Node<'a, 'input>, outer: Context<'a>) -> Result<Vec<Figure>, Flaw> {
        let (kind, place) = (node.tag_name().name(), self.place(node));
        self.size.spend(1, place)?;
        self.work.spend(self.sheet.rules.len() / 4, place)?;
        let own = self.declared(node);
        let is_gone = own.is("display", "none") == Some(true)
            || own.number("opacity").is_some_and(|opacity| opacity <= 0.0 && !outer.is_clip);
        let context = outer.enter(node, &own);
        if is_gone || !(context.paint.is_visible || CONTAINERS.contains(&kind) || kind == "symbol")
        {
            self.notes.hide(place);
            return Ok(Vec::new());
        } else if outer.depth > limits::NESTING {
            return Err(self.flaw(node, &too_deep()));
        }
        for effect in EFFECTS.iter().filter(|effect| own.some(effect).is_some()) {
            self.notes.tell(
                effect.split('-').next().unwrap_or_default(),
                "left out, as no outline",
                place,
            );
        }
        let mut figures = match kind {
            "use" => self.used(node, &own, context)?,
            "svg" | "symbol" if outer.depth > 0 => self.framed(node, &own, context)?,
            _ if SHAPES.contains(&kind) => Vec::from_iter(self.shape(node, &own, context)?),
            _ if NO_OUTLINES.contains(&kind) => {
                self.notes.leave_out(kind, place);
                Vec::new()
            }
            _ => self.children(node, context)?,
        };
        if figures.is_empty() {
            return Ok(figures);
        }
        let map = transforms::transform(&own, outer.viewport, &figures)
            .map_err(|cause| self.flaw(node, &cause))?;
        figures = self.stencilled(node, &own, figures, context)?;
        moved(&mut figures, map);
        Ok(figures)
    }

    /// In user units.
    pub fn length(
        &mut self,
        own: &Declared,
        name: &str,
        viewport: Viewport,
    ) -> Result<Option<f64>, String> {
        let Some(length) = parsed::<Length>(name, own.get(name))? else { return Ok(None) };
        self.has_true_lengths |=
            ![LengthUnit::None, LengthUnit::Px, LengthUnit::Percent].contains(&length.unit);
        in_pixels(length, whole_for(name, viewport)).map(Some).ok_or_else(|| {
            format!("has a `{name}` that depends on a font or a window; give it as a number")
        })
    }

    /// Its `x`, `y`, `width` and `height`.
    fn area(
        &mut self,
        node: Node,
        own: &Declared,
        viewport: Viewport,
    ) -> Result<(Affine, [Option<f64>; 2]), Flaw> {
        let mut length =
            |name| self.length(own, name, viewport).map_err(|cause| self.flaw(node, &cause));
        Ok((
            Affine::translate((length("x")?.unwrap_or(0.0), length("y")?.unwrap_or(0.0))),
            [length("width")?, length("height")?],
        ))
    }

    fn used(
        &mut self,
        node: Node<'a, 'input>,
        own: &Declared,
        context: Context<'a>,
    ) -> Result<Vec<Figure>, Flaw> {
        let target = self.target(
            node,
            node.attributes().find(|own| own.name() == "href").map(|own| own.value()),
        )?;
        let (shift, sizes) = self.area(node, own, context.viewport)?;
        let is_shown = is_drawable(&target) || target.tag_name().name() == "symbol";
        let mut figures = if is_shown {
            self.visit(target, Context { used: Some(sizes), ..context })?
        } else {
            Vec::new()
        };
        moved(&mut figures, shift);
        Ok(figures)
    }

    /// An element with a viewport of its own.
    fn framed(
        &mut self,
        node: Node<'a, 'input>,
        own: &Declared,
        context: Context<'a>,
    ) -> Result<Vec<Figure>, Flaw> {
        let (shift, sizes) = self.area(node, own, context.viewport)?;
        let given = [0, 1].map(|axis| context.used.and_then(|used| used[axis]).or(sizes[axis]));
        let sizes = [
            given[0].or(whole_for("width", context.viewport)),
            given[1].or(whole_for("height", context.viewport)),
        ];
        let fit = lengths::fit(node, sizes).map_err(|cause| self.flaw(node, &cause))?;
        let size = sizes[0].zip(sizes[1]).map(kurbo::Size::from);
        let mut figures = self.children(
            node,
            Context { viewport: fit.map(|(view, ..)| view.size()).or(size), ..context },
        )?;
        moved(
            &mut figures,
            fit.map_or(Affine::IDENTITY, |(_, scale, shift)| Affine::translate(shift) * scale),
        );
        // Editors show all of a symbol that has no size of any kind.
        let is_bounded = fit.is_some() || given != [None; 2];
        let overflows = node.attribute("overflow") == Some("auto")
            || own.is("overflow", "visible") == Some(true);
        if let Some(size) = size.filter(|_| is_bounded && !overflows) {
            figures = self.within(
                Rect::from_origin_size((0.0, 0.0), size),
                figures,
                "viewport that clips",
            )?;
        }
        moved(&mut figures, shift);
        Ok(figures)
    }

    fn shape(
        &mut self,
        node: Node,
        own: &Declared,
        context: Context,
    ) -> Result<Option<Figure>, Flaw> {
        let (kind, place, paint) = (node.tag_name().name(), self.place(node), context.paint);
        let chains =
            shapes::chains(kind, own, &mut |name| self.length(own, name, context.viewport))
                .map_err(|cause| self.flaw(node, &cause))?;
        self.size.spend(chains.iter().map(Vec::len).sum(), place)?;
        if chains.is_empty() {
            self.notes.tell("shape", "of no size left out", place);
            return Ok(None);
        }
        let fill = if context.is_clip {
            Some(Fill { colour: [u8::MAX; 3], is_even_odd: paint.clips_even_odd })
        } else {
            paint.fill()
        };
        let stroke = paint.stroke().filter(|_| !context.is_clip);
        let colour = stroke.or(fill.map(|fill| fill.colour)).unwrap_or_default();
        Ok(Some(Figure {
            name: context.name.to_owned(),
            label: label(node),
            place,
            pen: Pen {
                layer: context.layer.to_owned(),
                colour,
                number: None,
                is_dashed: paint.is_dashed && stroke.is_some(),
            },
            role: node.ancestors().find_map(|own| own.attribute(ROLE)).and_then(Role::named),
            is_stroked: stroke.is_some(),
            fill,
            chains,
        }))
    }
}

pub(super) fn moved(figures: &mut [Figure], map: Affine) {
    figures
        .iter_mut()
        .filter(|_| map != Affine::IDENTITY)
        .for_each(|figure| figure.map(&mapping(map)));
}
