//! A flat assembly as SVG, in true size: a group for each layer, and in it a path for each part and pen.

use std::fmt::Write as _;
use std::io::{self, Write};

use quick_xml::escape::escape;

use super::{INKSCAPE, ROLE, SVG};
use crate::formats::assembly::Assembly;
use crate::formats::drawing::figure::is_closed;
use crate::formats::drawing::options::hex;
use crate::formats::drawing::plot::{Plotted, plot};
use crate::geometry::outline::curve::{Chain, Curve};
use crate::geometry::outline::trace::Role;
use crate::geometry::{Aabb, Vec3};
use crate::words::{UniqueNames, name_of};

/// The width of outlines, as a share of the drawing's diagonal.
const LINE_WIDTH: f64 = 1e-3;
/// In widths of a line: the height of a step's number, and the length of a dash.
const NUMBER_SIZE: f64 = 11.0;
const DASH: f64 = 5.0;
/// An arc is written in pieces of at most this many radians, since its ends fix half a turn badly.
const LONGEST_ARC: f64 = 2.2;

/// Its coordinates are the scene's, with y turned over.
pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let mut plotted = plot(assembly);
    let page =
        Aabb::around(assembly.triangles(&assembly.instances).flat_map(|triangle| triangle.0));
    let (size, line) = (page.size(), LINE_WIDTH * page.size().xy().norm());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="{SVG}" xmlns:inkscape="{INKSCAPE}" width="{}mm" height="{}mm" viewBox="{} {} {} {}" fill-rule="evenodd" stroke="black" stroke-width="{line}" stroke-linejoin="round">"#,
        size.x * assembly.unit,
        size.y * assembly.unit,
        page.low.x,
        0.0 - page.high.y,
        size.x,
        size.y,
    )?;
    let layer =
        |own: &Plotted| own.trace.pen.as_ref().map(|pen| pen.layer.clone()).unwrap_or_default();
    plotted.sort_by_cached_key(layer);
    let mut ids = UniqueNames::default();
    for group in plotted.chunk_by(|a, b| layer(a) == layer(b)) {
        let name =
            Some(layer(&group[0])).filter(|name| !name.is_empty()).unwrap_or("parts".to_owned());
        writeln!(
            out,
            r#"<g inkscape:groupmode="layer" inkscape:label="{}">"#,
            escape(name.replace(char::is_control, " "))
        )?;
        for own in group {
            let (id, role) =
                (ids.claim(&id(&own.instance.label)), name_of(own.trace.role, &Role::NAMES));
            let (paint, data) = (paint(own, assembly, line), path_data(&own.trace.chains));
            writeln!(
                out,
                r#"<path id="{id}" {ROLE}="{role}" {paint} d="{data}"><title>{}</title></path>"#,
                escape(&own.name)
            )?;
        }
        writeln!(out, "</g>")?;
    }
    if !assembly.sequence.is_empty() {
        write_sequence(out, &assembly.sequence, line)?;
    }
    writeln!(out, "</svg>")
}

/// What came from no drawing has the colour of its pictures.
fn paint(own: &Plotted, assembly: &Assembly, line: f64) -> String {
    let [red, green, blue, _] = assembly.pieces[own.instance.piece].colour;
    match &own.trace.pen {
        None => format!(r#"fill="{}""#, hex([red, green, blue])),
        Some(pen) if own.trace.role == Role::Engraving => {
            format!(r#"fill="{}" stroke="none""#, hex(pen.colour))
        }
        Some(pen) => {
            let width = own.width.map(|width| format!(r#" stroke-width="{}""#, width.max(line)));
            let dashes = pen.is_dashed.then(|| format!(r#" stroke-dasharray="{}""#, DASH * line));
            format!(
                r#"fill="none" stroke="{}"{}{}"#,
                hex(pen.colour),
                width.unwrap_or_default(),
                dashes.unwrap_or_default()
            )
        }
    }
}

/// With y turned over.
pub(in crate::formats::drawing) fn path_data(chains: &[Chain]) -> String {
    let (mut data, at) = (String::new(), |point: &Vec3| format!("{} {}", point.x, 0.0 - point.y));
    for chain in chains.iter().filter(|chain| !chain.is_empty()) {
        _ = write!(data, "M{}", at(&chain[0].at(0.0)));
        for curve in chain {
            _ = match curve {
                Curve::Line([_, end]) => write!(data, "L{}", at(end)),
                Curve::Cubic([_, first, second, end]) => {
                    write!(data, "C{} {} {}", at(first), at(second), at(end))
                }
                Curve::Arc(arc) => {
                    let ([long, short], pieces) =
                        (arc.principal().0, (arc.sweep / LONGEST_ARC).ceil());
                    let (radii, turn) = arc.radius().map_or(
                        ([long.norm(), short.norm()], -long.y.atan2(long.x).to_degrees()),
                        |radius| ([radius; 2], 0.0),
                    );
                    (1..=pieces as u32).try_for_each(|piece| {
                        write!(
                            data,
                            "A{} {} {turn} 0 {} {}",
                            radii[0],
                            radii[1],
                            u8::from(!arc.is_counter_clockwise()),
                            at(&curve.at(f64::from(piece) / pieces))
                        )
                    })
                }
            };
        }
        data.extend(is_closed(chain).then_some('Z'));
    }
    data
}

/// The areas, numbered, and the tool's way through them.
fn write_sequence(out: &mut dyn Write, sequence: &[(String, Aabb)], line: f64) -> io::Result<()> {
    writeln!(
        out,
        r#"<g id="processing-sequence" {ROLE}="aside" font-family="sans-serif" font-size="{}" text-anchor="middle">"#,
        NUMBER_SIZE * line
    )?;
    for (name, Aabb { low, high }) in sequence {
        let (size, name) = (high - low, escape(name.replace(char::is_control, " ")).into_owned());
        writeln!(
            out,
            r#"<rect x="{}" y="{}" width="{}" height="{}" fill="white"><title>{name}</title></rect>"#,
            low.x,
            0.0 - high.y,
            size.x,
            size.y
        )?;
    }
    let middles = sequence.iter().map(|(_, area)| (area.centre().x, 0.0 - area.centre().y));
    let points: Vec<String> = middles.clone().map(|(x, y)| format!("{x},{y}")).collect();
    writeln!(
        out,
        r#"<polyline fill="none" stroke="crimson" stroke-width="{}" points="{}"/>"#,
        1.5 * line,
        points.join(" ")
    )?;
    for (step, (x, y)) in (1..).zip(middles) {
        writeln!(
            out,
            r#"<circle cx="{x}" cy="{y}" r="{}" fill="crimson" stroke="none"/>"#,
            0.75 * NUMBER_SIZE * line
        )?;
        writeln!(
            out,
            r#"<text x="{x}" y="{y}" dy="0.35em" fill="white" stroke="none">{step}</text>"#
        )?;
    }
    writeln!(out, "</g>")
}

/// An XML name. The title holds the label as it is.
fn id(label: &str) -> String {
    let plain =
        label.replace(|letter: char| !letter.is_alphanumeric() && !"-_.".contains(letter), "-");
    if plain.starts_with(char::is_alphabetic) { plain } else { format!("_{plain}") }
}
