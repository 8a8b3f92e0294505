//! What was read of a CAD file.
//!
//! | JSON field | meaning |
//! |---|---|
//! | `format`, `units` | `units` is `"mm"`, or null where the file states none and lengths are as written |
//! | `triangles`, `extents`, `low` | of the whole file, assemblies placed |
//! | `closed`, `volume`, `shells` | `volume` is of the material alone, and null for an open surface |
//! | `area` | of a drawing, less its holes |
//! | `bodies` | the `name`, `path`, `triangles`, `extents` and `low` corner of each body |
//! | `faces` | with `--features`: each one's `body`, a point `at` on it, its outward `direction`, `size` and `area` |
//! | `holes` | the same: `body`, the middle `at` of its mouth, the `direction` out of it, `diameter`, `depth` and whether it goes `through` |
//! | `mended`, `doubts` | sentences |

use std::path::Path;

use serde::Serialize;

use super::{Failure, Inspect, listed, row};
use crate::error::{Flaw, Place};
use crate::formats::drawing::sketch;
use crate::formats::files::{self, Staged};
use crate::formats::inputs::Inputs;
use crate::formats::portions::Choice;
use crate::formats::{CadFile, Format};
use crate::geometry::{Aabb, Dimensions, Survey, Triangle};

use crate::words::{counted, dimensions, figure, name_of, point};

/// A part smaller or larger than this, if it is in millimetres, is probably not.
const USUAL_SIZES: std::ops::Range<f64> = 2.0..50_000.0;
/// A mesh this many of its own sizes from the origin has lost digits in a binary STL.
const FAR_SIZES: f64 = 100.0;

#[derive(Serialize)]
struct FileFacts {
    format: &'static str,
    /// Null where the file states none.
    units: Option<&'static str>,
    triangles: usize,
    extents: [f64; 3],
    low: [f64; 3],
    volume: Option<f64>,
    /// Of a flat file; null for any other.
    area: Option<f64>,
    closed: bool,
    shells: usize,
    bodies: Vec<BodyFacts>,
    mended: Vec<String>,
    doubts: Vec<String>,
}

#[derive(Serialize)]
struct BodyFacts {
    name: String,
    /// In the file's tree.
    path: String,
    low: [f64; 3],
    triangles: usize,
    extents: [f64; 3],
}

pub(super) fn facts(arguments: &Inspect) -> Result<(Vec<String>, serde_json::Value), Failure> {
    let (path, mut file) =
        (&arguments.file, CadFile::read_as(&arguments.file, None, &arguments.drawing.options())?);
    let picks = file.picks(&Choice { only: arguments.only.clone(), ..Choice::default() });
    let picks = picks.map_err(|(_, cause)| {
        Flaw::new(Place::File, cause.replace("`only`", "--only")).in_file(path)
    })?;
    file.bodies
        .iter_mut()
        .zip(picks)
        .filter(|(_, is_picked)| !is_picked)
        .for_each(|(body, _)| body.triangles.clear());
    if arguments.features && file.outline().is_some() {
        return Err(Failure::Usage(format!(
            "{}: --features is for solids, and this is flat",
            path.display()
        )));
    }
    let facts = FileFacts::of(&mut file, path)?;
    let (mut lines, mut json) = (facts.lines(), serde_json::json!(facts));
    if let Some(picture) = &arguments.draw {
        if facts.area.is_none() || files::extension(picture) != "svg" {
            return Err(Failure::Usage(
                "--draw makes a picture of an SVG or DXF file, and its name must end in .svg"
                    .to_owned(),
            ));
        }
        let inputs = Inputs::of([path]);
        let mut staged = Staged::sparing(&inputs);
        staged.add(picture, |out| sketch::write(out, &file))?;
        staged.commit()?;
        lines.push(row("", format!("wrote {}", picture.display())));
    }
    if arguments.features {
        let (listed, [faces, holes]) = crate::cli::features::of(
            &file,
            &Vec::from_iter(file.solid_bodies().map(|(body, _)| body)),
        );
        lines.extend(listed);
        (json["faces"], json["holes"]) = (faces, holes);
    }
    Ok((lines, json))
}

impl FileFacts {
    fn of(file: &mut CadFile, path: &Path) -> Result<Self, Failure> {
        let format = Format::of(path);
        let area = file.outline().map(|outline| outline.area());
        let mesh = if area.is_some() { file.mesh() } else { file.mended_mesh() };
        if mesh.faces.is_empty() {
            return Err(Flaw::new(Place::File, "its triangles have no area").in_file(path).into());
        }
        let strays = file.stray_note(&mesh, 1.0);
        let flat = || Survey { shells: file.solid_bodies().count(), ..Survey::default() };
        let (survey, bounds) =
            (if area.is_some() { flat() } else { Survey::of(&mesh) }, mesh.bounds());
        let body = |(index, body): (usize, &crate::formats::Body)| {
            let bounds = Aabb::enclosing(body.triangles.iter().map(Triangle::bounds));
            BodyFacts {
                name: body.name.clone(),
                path: file.path(index),
                low: bounds.low.into(),
                triangles: body.triangles.len(),
                extents: bounds.size().into(),
            }
        };
        let hidden = file.hidden_note(file.solid_bodies().map(|(body, _)| body));
        let bodies: Vec<BodyFacts> = file.solid_bodies().map(body).collect();
        let triangles = bodies.iter().map(|body| body.triangles).sum::<usize>();
        let notes = [
            (
                file.bodies
                    .iter()
                    .flat_map(|body| &body.triangles)
                    .filter(|triangle| triangle.is_collapsed())
                    .count(),
                "of no area left out",
            ),
            (survey.reversed_faces, "wound the wrong way round"),
        ];
        file.mended.extend(
            notes
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{} {what}", counted(*count, "triangle"))),
        );
        let units = file.states_units.then_some("mm");
        Ok(Self {
            area,
            format: format.map_or("", |format| name_of(format, &Format::EXTENSIONS)),
            units,
            triangles,
            extents: bounds.size().into(),
            low: bounds.low.into(),
            volume: survey.volume,
            closed: survey.open_edges == 0,
            shells: survey.shells,
            bodies,
            mended: file.mended.clone(),
            doubts: if area.is_some() {
                Vec::new()
            } else {
                strays
                    .into_iter()
                    .chain(hidden)
                    .chain(doubts(&survey, &bounds, units.is_some()))
                    .collect()
            },
        })
    }

    fn lines(&self) -> Vec<String> {
        let unit = self.units.map_or("(the file states no unit)".to_owned(), str::to_owned);
        let cubed = self.units.map_or(String::new(), |unit| format!(" {unit}³"));
        let mut lines = vec![
            row(
                "triangles",
                format!(
                    "{}, in {}",
                    self.triangles,
                    counted(self.shells, if self.closed { "closed shell" } else { "shell" })
                ),
            ),
            row(
                "extents",
                format!("{} {unit}, from {}", dimensions(self.extents), point(self.low)),
            ),
            row(
                "volume",
                self.volume.map_or("none: the surface is open".to_owned(), |volume| {
                    figure(volume) + &cubed
                }),
            ),
        ];
        let dimensions = if self.area.is_some() { Dimensions::Two } else { Dimensions::Three };
        if let Some(area) = self.area {
            let extents = format!(
                "{} {unit}, from {}",
                dimensions.size_in_words(self.extents),
                dimensions.point_in_words(self.low)
            );
            lines =
                vec![row("extents", extents), row("area", figure(area) + &cubed.replace('³', "²"))];
        }
        let body = |body: &BodyFacts| {
            let name = if body.path.is_empty() { "(no name)" } else { &body.path };
            format!(
                "{name}: {}, from {}",
                dimensions.size_in_words(body.extents),
                dimensions.point_in_words(body.low)
            )
        };
        lines.extend(listed(
            "body",
            self.bodies.iter().filter(|_| self.bodies.len() > 1).map(body).collect(),
        ));
        lines.extend(self.mended.iter().map(|note| row("mended", note.clone())));
        lines.extend(self.doubts.iter().map(|note| row("doubtful", note.clone())));
        lines
    }
}

fn doubts(survey: &Survey, bounds: &Aabb, states_units: bool) -> Vec<String> {
    let size = bounds.size().max();
    let doubts = [
        (
            survey.open_edges > 0,
            format!("{}: holes are packed as if capped", counted(survey.open_edges, "open edge")),
        ),
        (
            survey.crowded_edges > 0,
            format!("{} with more than two faces", counted(survey.crowded_edges, "edge")),
        ),
        (
            survey.shells > 1,
            format!(
                "{} separate shells, which are packed as one rigid part unless a scene has `split`",
                survey.shells
            ),
        ),
        (
            survey.voids > 0,
            format!("{}, where nothing will be packed", counted(survey.voids, "sealed void")),
        ),
        (
            !states_units && !USUAL_SIZES.contains(&size),
            format!(
                "it is {} long: if that is not millimetres, set `units` on the part",
                figure(size)
            ),
        ),
        (
            bounds.centre().norm() > FAR_SIZES * size,
            format!(
                "it lies {} from its origin, which costs precision",
                figure(bounds.centre().norm())
            ),
        ),
    ];
    doubts.into_iter().filter(|(applies, _)| *applies).map(|(_, doubt)| doubt).collect()
}
