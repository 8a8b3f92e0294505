//! ASCII STL, in any letter case and with any number of solids.

use crate::error::{Flaw, Place};
use crate::formats::limits::{self, too_many_triangles};
use crate::formats::{Body, CadFile, memory, text};
use crate::geometry::{Triangle, Vec3, triangulate};
use crate::words::{counted, excerpt};

pub(super) fn parse(text: &str) -> Result<CadFile, Flaw> {
    let mut reader = AsciiReader::default();
    for (index, line) in text.lines().enumerate() {
        reader.line = index + 1;
        reader.read_line(line)?;
    }
    reader.finish()
}

/// Whether the rest of a line is empty, a comment or more STL, and not a remark.
fn goes_on<'a>(mut words: impl Iterator<Item = &'a str>) -> bool {
    let Some(first) = words.next().map(str::to_ascii_lowercase) else { return true };
    let second = words.next().unwrap_or_default().to_ascii_lowercase();
    match (first.as_str(), second.as_str()) {
        ("endfacet" | "endsolid", _)
        | ("end", "facet" | "solid")
        | ("facet", "normal" | "outer" | "vertex") => true,
        ("vertex", number) => number.parse::<f64>().is_ok(),
        _ => first.starts_with(['#', ';']),
    }
}

#[derive(Default)]
struct AsciiReader {
    file: CadFile,
    line: usize,
    in_solid: bool,
    /// The corners of the facet being read.
    facet: Option<Vec<Vec3>>,
    triangles: usize,
    polygons: usize,
    stray_words: usize,
}

impl AsciiReader {
    fn flaw(&self, cause: impl Into<String>) -> Flaw {
        Flaw::new(Place::Line(self.line), cause)
    }

    fn read_line(&mut self, line: &str) -> Result<(), Flaw> {
        let is = |word: &str, keyword: &str| word.eq_ignore_ascii_case(keyword);
        let mut words = line.split_whitespace().peekable();
        while let Some(mut word) = words.next() {
            let joined;
            if is(word, "end") {
                joined = format!("end{}", words.next().unwrap_or_default());
                word = &joined;
            }
            if is(word, "vertex") {
                let corner = text::point(&mut words, self.line)?;
                let Some(facet) = &mut self.facet else {
                    return Err(self.flaw("a vertex outside any facet"));
                };
                facet.push(corner);
            } else if is(word, "facet") {
                if self.facet.replace(Vec::with_capacity(3)).is_some() {
                    return Err(self.flaw("a facet begins before the last one has ended"));
                }
                while words.next_if(|word| !is(word, "outer") && !is(word, "vertex")).is_some() {}
            } else if is(word, "endfacet") {
                self.end_facet()?;
            } else if is(word, "solid") || is(word, "endsolid") {
                if self.facet.is_some() {
                    return Err(self.flaw(format!("`{word}` inside a facet")));
                }
                // A name runs to the end of the line, unless the whole file is on one.
                let rest: Vec<&str> = words.clone().collect();
                let is_one_line = rest.iter().any(|word| is(word, "endfacet"));
                let length = rest
                    .iter()
                    .position(|word| is_one_line && is(word, "facet"))
                    .unwrap_or(rest.len());
                self.in_solid = is(word, "solid");
                if self.in_solid {
                    self.file
                        .bodies
                        .push(Body { name: rest[..length].join(" "), ..Body::default() });
                }
                (0..length).for_each(|_| _ = words.next());
            } else if is(word, "color") || word.starts_with(['#', ';']) {
                break;
            } else if !["outer", "loop", "endloop"].iter().any(|keyword| is(word, keyword)) {
                return Err(self.flaw(format!("{} is no STL keyword", excerpt(word))));
            }
            if is(word, "endloop") || is(word, "endfacet") {
                while !goes_on(words.clone()) {
                    words.next();
                    self.stray_words += 1;
                }
            }
        }
        Ok(())
    }

    fn end_facet(&mut self) -> Result<(), Flaw> {
        let corners = self.facet.take().unwrap_or_default();
        if !(3..=limits::POLYGON_CORNERS).contains(&corners.len()) {
            return Err(self.flaw(format!("a facet has {} vertices, not 3", corners.len())));
        }
        self.polygons += usize::from(corners.len() > 3);
        self.triangles += corners.len() - 2;
        if self.triangles > limits::TRIANGLES {
            return Err(too_many_triangles(Place::Line(self.line)));
        }
        memory::check_as_read(self.triangles, corners.len() - 2)?;
        if !std::mem::replace(&mut self.in_solid, true) {
            self.file.bodies.push(Body::default());
        }
        if let Some(body) = self.file.bodies.last_mut() {
            body.triangles.extend(
                triangulate(&corners)
                    .iter()
                    .map(|face| Triangle(face.map(|corner| corners[corner]))),
            );
        }
        Ok(())
    }

    fn finish(mut self) -> Result<CadFile, Flaw> {
        if self.facet.is_some() {
            return Err(self.flaw("is cut short: it ends inside a facet"));
        }
        if self.in_solid && self.triangles > 0 {
            if !super::is_whole(self.file.mesh()) {
                return Err(self
                    .flaw("seems cut short: it has no `endsolid`, and its surface is not closed"));
            }
            self.file.mended.push("`endsolid` is missing".to_owned());
        }
        if self.polygons > 0 {
            self.file.mended.push(format!(
                "{} with more than three vertices were split into triangles",
                counted(self.polygons, "facet")
            ));
        }
        if self.stray_words > 0 {
            let words = counted(self.stray_words, "stray word");
            self.file.mended.push(format!("{words} after `endloop` or `endfacet` left out"));
        }
        Ok(self.file)
    }
}
