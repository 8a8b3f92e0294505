//! Wavefront OBJ: vertices, polygons and objects. Materials, lines and texture data are skipped.
//!
//! The reader is our own because an error must name its line, which tobj's do not.
//!
//! **OBJ.** Polygons may be concave, and indices negative. Materials, lines and points are ignored.
//! Free-form surfaces are refused. Some programs cut a concave polygon into a fan, whose triangles
//! stick out of it like fins; they may then report overlaps that the polygons do not have. In a
//! name, only a `#` that stands alone begins a comment.

use super::limits::{self, too_many_triangles};
use super::{Body, CadFile, memory, text};
use crate::error::{Flaw, Place};
use crate::geometry::{Triangle, Vec3, triangulate};
use crate::words::excerpt;

/// Statements that hold no surface.
const SKIPPED: [&str; 32] = [
    "vt",
    "vn",
    "vp",
    "vc",
    "l",
    "p",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "cstype",
    "deg",
    "curv",
    "parm",
    "ctech",
    "stech",
    "curv2",
    "bmat",
    "step",
    "trim",
    "hole",
    "scrv",
    "sp",
    "con",
];

struct Face {
    line: usize,
    body: usize,
    /// Into the list of all corners.
    corners: std::ops::Range<usize>,
}

/// `start` is the statement's earlier lines. In a name, as in `Screw #4-40`, only a `#` that stands
/// alone begins a comment.
fn without_comment<'a>(line: &'a str, start: &str) -> &'a str {
    let mut marks = line.match_indices('#').map(|(at, _)| at);
    let is_name = || {
        matches!(start.split_whitespace().chain(line.split_whitespace()).next(), Some("o" | "g"))
    };
    let stands_alone = |at: usize| {
        line[..at].ends_with(char::is_whitespace)
            && line[at + 1..].chars().next().is_none_or(char::is_whitespace)
    };
    marks.find(|&at| !is_name() || stands_alone(at)).map_or(line, |at| &line[..at])
}

pub(super) fn parse(bytes: &[u8]) -> Result<CadFile, Flaw> {
    let text = text::decode(bytes);
    let content = &text.content;
    // Objects name the bodies; groups do only in a file that has no objects.
    let is_object = |line: &str| {
        line.trim_start()
            .strip_prefix('o')
            .is_some_and(|rest| rest.starts_with(char::is_whitespace))
    };
    let body_keyword = if content.lines().any(is_object) { "o" } else { "g" };
    let mut bodies = vec![Body::default()];
    let mut body_by_name = rustc_hash::FxHashMap::default();
    let (mut vertices, mut faces, mut corners): (Vec<Vec3>, Vec<Face>, Vec<i64>) =
        Default::default();
    let (mut body, mut continued) = (0, String::new());
    for (line, statement) in (1..).zip(content.lines()) {
        let statement = without_comment(statement, &continued).trim_end();
        if let Some(start) = statement.strip_suffix('\\') {
            continued.extend([start, " "]);
            continue;
        }
        let start = std::mem::take(&mut continued);
        let mut words = start.split_whitespace().chain(statement.split_whitespace());
        let flaw = |cause: String| Flaw::new(Place::Line(line), cause);
        match words.next() {
            Some("v" | "V") => vertices.push(text::point(&mut words, line)?),
            Some("f" | "F" | "fo") => {
                let first = corners.len();
                for word in words {
                    let index = word.split('/').next().and_then(|index| index.parse::<i64>().ok());
                    let index = index.ok_or_else(|| {
                        flaw(format!("expected a vertex number, found {}", excerpt(word)))
                    })?;
                    corners.push(if index < 0 { vertices.len() as i64 + index + 1 } else { index });
                }
                if !(3..=limits::POLYGON_CORNERS).contains(&(corners.len() - first)) {
                    return Err(flaw(format!(
                        "a face has {} vertices; it needs 3 to {}",
                        corners.len() - first,
                        limits::POLYGON_CORNERS
                    )));
                }
                faces.push(Face { line, body, corners: first..corners.len() });
                if corners.len() - 2 * faces.len() > limits::TRIANGLES {
                    return Err(too_many_triangles(Place::Line(line)));
                }
                memory::check_as_read(corners.len() - 2 * faces.len(), corners.len() - first - 2)?;
            }
            Some(keyword) if keyword == body_keyword => {
                let name = words.collect::<Vec<_>>().join(" ");
                // A group may be taken up again later in the file; an object never is.
                body = if keyword == "g" {
                    *body_by_name.entry(name.clone()).or_insert(bodies.len())
                } else {
                    bodies.len()
                };
                bodies.extend((body == bodies.len()).then(|| Body { name, ..Body::default() }));
            }
            Some("surf") => {
                return Err(flaw(
                    "free-form surfaces cannot be read; export the model as polygons".to_owned(),
                ));
            }
            None | Some("g" | "o" | "end") => {}
            Some(keyword) if SKIPPED.contains(&keyword) => {}
            Some(keyword) => return Err(flaw(format!("{} is no OBJ statement", excerpt(keyword)))),
        }
    }
    for face in faces {
        let vertex = |&number: &i64| {
            usize::try_from(number - 1)
                .ok()
                .and_then(|index| vertices.get(index).copied())
                .ok_or_else(|| {
                    Flaw::new(
                        Place::Line(face.line),
                        format!(
                            "a face uses vertex {number}, but they are numbered 1 to {}",
                            vertices.len()
                        ),
                    )
                })
        };
        let polygon = corners[face.corners].iter().map(vertex).collect::<Result<Vec<_>, _>>()?;
        let triangles = triangulate(&polygon)
            .into_iter()
            .map(|ear| Triangle(ear.map(|corner| polygon[corner])));
        bodies[face.body].triangles.extend(triangles);
    }
    Ok(CadFile { bodies, mended: text.legacy_note().into_iter().collect(), ..CadFile::default() })
}
