//! A picture of what was understood of a drawing.

use std::io::{self, Write};

use super::svg::{SVG, path_data};
use crate::formats::CadFile;
use crate::geometry::Aabb;
use crate::geometry::outline::Ring;
use crate::geometry::outline::curve::through;
use crate::geometry::outline::trace::Role;

const PART: &str = "#c5d3e0";
const HOLE: &str = "#0072b2";
const MARK: &str = "#009e73";
const MEND: &str = "#d55e00";
/// The width of a line, as a share of the drawing's diagonal.
const LINE_WIDTH: f64 = 1.5e-3;
/// In widths of a line.
const MARGIN: f64 = 20.0;
const LEGEND_WIDTH: f64 = 300.0;

/// As SVG.
pub(crate) fn write(out: &mut dyn Write, file: &CadFile) -> io::Result<()> {
    let regions = Vec::from_iter(file.solid_bodies().filter_map(|(_, body)| body.region.as_ref()));
    let bounds = Aabb::around(
        regions.iter().flat_map(|region| &region.rings[0]).chain(&file.mends).copied(),
    );
    let line = LINE_WIDTH * bounds.size().norm();
    let page = bounds.grown(MARGIN * line);
    let (left, top, width, height) = (
        page.low.x,
        -page.high.y,
        page.size().x.max(LEGEND_WIDTH * line),
        page.size().y + MARGIN * line,
    );
    writeln!(
        out,
        r#"<svg xmlns="{SVG}" viewBox="{left} {top} {width} {height}" fill="none" fill-rule="evenodd" stroke-width="{line}" stroke-linejoin="round">"#
    )?;
    writeln!(
        out,
        r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="white"/>"#
    )?;
    let data = |rings: &[Ring]| {
        path_data(&Vec::from_iter(
            rings.iter().map(|ring| through(ring.iter().chain(ring.first()).copied())),
        ))
    };
    for region in &regions {
        writeln!(
            out,
            r#"<path class="part" fill="{PART}" stroke="black" d="{}"/>"#,
            data(&region.rings)
        )?;
        if region.rings.len() > 1 {
            writeln!(
                out,
                r#"<path class="hole" stroke="{HOLE}" d="{}"/>"#,
                data(&region.rings[1..])
            )?;
        }
        for trace in region.traces.iter().filter(|trace| trace.role != Role::Cut) {
            let paint = if trace.role == Role::Engraving {
                format!(r#"fill="{MARK}""#)
            } else {
                format!(r#"stroke="{MARK}" stroke-dasharray="{} {}""#, 4.0 * line, line)
            };
            writeln!(out, r#"<path class="mark" {paint} d="{}"/>"#, path_data(&trace.chains))?;
        }
    }
    for mend in &file.mends {
        writeln!(
            out,
            r#"<circle class="mend" cx="{}" cy="{}" r="{}" stroke="{MEND}"/>"#,
            mend.x,
            -mend.y,
            6.0 * line
        )?;
    }
    writeln!(
        out,
        r#"<g transform="translate({} {}) scale({line})" font-family="sans-serif" font-size="13">"#,
        bounds.low.x,
        top + height - 10.0 * line
    )?;
    for (step, (word, colour)) in
        (0..).zip([("part", "black"), ("hole", HOLE), ("mark", MARK), ("mended", MEND)])
    {
        writeln!(out, r#"<text x="{}" fill="{colour}">{word}</text>"#, 60 * step)?;
    }
    writeln!(out, "</g></svg>")
}
