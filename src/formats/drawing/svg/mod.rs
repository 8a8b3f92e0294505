//! SVG, read with the parsers that usvg is built on, and tested against usvg. usvg's own tree will
//! not do for a cutter: it is in single precision, has no arcs, and knows no lines of the file.

mod context;
mod lengths;
mod reader;
mod shapes;
mod stencils;
mod style;
mod transforms;
mod write;

use kurbo::{Affine, Size};
use lengths::PIXEL;
use reader::Reader;
pub(super) use write::path_data;
pub(crate) use write::write;

use super::{Drawing, Options};
use crate::error::{Flaw, Place};
use crate::formats::{CadFile, limits, text};
use crate::geometry::{Aabb, Vec3};

pub(super) const SVG: &str = "http://www.w3.org/2000/svg";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// The attribute in which our own drawings say what a path is.
const ROLE: &str = "data-packbay";

pub(in crate::formats) fn parse(bytes: &[u8], options: &Options) -> Result<CadFile, Flaw> {
    let text = text::decode_declared(bytes, "encoding=", &['"', '\'']);
    let (note, text) = (text.legacy_note(), text.content);
    check_nesting(&text)?;
    let parsing = roxmltree::ParsingOptions {
        allow_dtd: true,
        nodes_limit: 2 * limits::OUTLINE_CORNERS as u32,
        ..Default::default()
    };
    // An XML declaration must come first, so blank lines before it are skipped but counted.
    let trimmed = text.trim_start();
    let skipped = text::line_at(&text, text.len() - trimmed.len()) - 1;
    let document = roxmltree::Document::parse_with_options(trimmed, parsing).map_err(|error| {
        Flaw::new(
            Place::Line(skipped + error.pos().row as usize),
            format!("is not well-formed XML: {error}"),
        )
    })?;
    let (root, mut reader) = (document.root_element(), Reader::new(&document, skipped));
    if root.tag_name().name() != "svg" {
        return Err(reader.flaw(root, "is not an `svg` element"));
    }
    reader.notes.remark(note);
    let page = lengths::Page::of(root).map_err(|cause| reader.flaw(root, &cause))?;
    let mut figures = reader.root(root, page.view.map(|view| view.size()))?;

    // Millimetres in a shape tell that a user unit is a pixel, even if the page does not.
    let states_units = page.states_units || reader.has_true_lengths;
    let to_paper = match options.unit {
        Some(unit) => Affine::scale(unit / page.to_page.as_coeffs()[0]),
        None => Affine::scale(if states_units { PIXEL } else { 1.0 }),
    } * Affine::FLIP_Y
        * Affine::translate((0.0, -page.height))
        * page.to_page;
    figures.iter_mut().for_each(|figure| figure.map(&mapping(to_paper)));
    let corners =
        |view: kurbo::Rect| [Vec3::new(view.x0, view.y0, 0.0), Vec3::new(view.x1, view.y1, 0.0)];
    let page = page.view.map(|view| Aabb::around(corners(view).iter().map(mapping(to_paper))));
    Drawing {
        figures,
        page,
        states_units: states_units || options.unit.is_some(),
        notes: reader.notes,
    }
    .finish(options)
}

/// What percentages are of; none where the page has no size.
type Viewport = Option<Size>;

fn mapping(affine: Affine) -> impl Fn(&Vec3) -> Vec3 {
    move |point| lift(affine * kurbo::Point::new(point.x, point.y))
}

fn lift(point: kurbo::Point) -> Vec3 {
    Vec3::new(point.x, point.y, 0.0)
}

/// The XML parser recurses, so depth is refused before it starts.
fn check_nesting(text: &str) -> Result<(), Flaw> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0usize);
    while depth <= limits::NESTING {
        match reader.read_event() {
            Ok(quick_xml::events::Event::Start(_)) => depth += 1,
            Ok(quick_xml::events::Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(quick_xml::events::Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
    let line = text::line_at(text, reader.buffer_position() as usize);
    Err(Flaw::new(
        Place::Line(line),
        format!("elements are nested deeper than the limit of {}", limits::NESTING),
    ))
}
