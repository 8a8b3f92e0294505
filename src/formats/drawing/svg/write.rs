//! A flat assembly as SVG: one path a part, in true size.

use std::io::{self, Write};

use quick_xml::escape::escape;

use crate::formats::assembly::Assembly;
use crate::geometry::{Aabb, Vec3};
use crate::words::UniqueNames;

/// The width of outlines, as a share of the drawing's diagonal.
const LINE_WIDTH: f64 = 1e-3;
/// The height of a step's number, in widths of a line.
const NUMBER_SIZE: f64 = 11.0;

/// Its coordinates are the scene's, with y turned over.
pub(crate) fn write(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    let shapes: Vec<_> =
        assembly.instances.iter().map(|instance| (instance, assembly.strokes(instance))).collect();
    let corners = shapes.iter().flat_map(|(_, strokes)| strokes.lines.iter().flatten().copied());
    let page = Aabb::around(corners);
    let (size, line) = (page.size(), LINE_WIDTH * page.size().norm());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="{}" width="{}mm" height="{}mm" viewBox="{} {} {} {}" fill-rule="evenodd" stroke="black" stroke-width="{line}" stroke-linejoin="round">"#,
        super::SVG,
        size.x * assembly.unit,
        size.y * assembly.unit,
        page.low.x,
        0.0 - page.high.y,
        size.x,
        size.y,
    )?;
    let mut ids = UniqueNames::default();
    for (instance, strokes) in &shapes {
        let ring = |ring: &Vec<Vec3>| {
            let corners: Vec<String> =
                ring.iter().map(|corner| format!("{} {}", corner.x, 0.0 - corner.y)).collect();
            format!("M{}{}", corners.join(" "), if strokes.width.is_none() { "Z" } else { "" })
        };
        let [red, green, blue, _] = assembly.pieces[instance.piece].colour;
        let colour = format!("#{red:02x}{green:02x}{blue:02x}");
        let paint = match strokes.width {
            Some(width) => {
                format!(r#"fill="none" stroke="{colour}" stroke-width="{}""#, width.max(line))
            }
            None if instance.part.is_some() => format!(r#"fill="{colour}""#),
            None => r#"fill="none""#.to_owned(),
        };
        let data: String = strokes.lines.iter().map(ring).collect();
        writeln!(
            out,
            r#"<path id="{}" {paint} d="{data}"><title>{}</title></path>"#,
            ids.claim(&id(&instance.label)),
            escape(&instance.label)
                + if assembly.is_flipped(instance) { ", turned over" } else { "" }
        )?;
    }
    if !assembly.sequence.is_empty() {
        write_sequence(out, &assembly.sequence, line)?;
    }
    writeln!(out, "</svg>")
}

/// The areas, numbered, and the tool's way through them.
fn write_sequence(out: &mut dyn Write, sequence: &[(String, Aabb)], line: f64) -> io::Result<()> {
    writeln!(
        out,
        r#"<g id="processing-sequence" font-family="sans-serif" font-size="{}" text-anchor="middle">"#,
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
