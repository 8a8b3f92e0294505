//! Writes the original solids of an assembly, in their new places, in millimetres.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use nalgebra::{Rotation3, UnitQuaternion};

use super::draw::Draw;
use super::prisms::{self, Prism};
use crate::error::Error;
use crate::formats::assembly::{Assembly, Origin};
use crate::formats::{files, limits};
use crate::geometry::{Pose, Vec3};

/// What a prism or a placed copy takes without OpenCASCADE.
const PRISM_SECONDS: f64 = 1e-4;
/// What OpenCASCADE takes to start, for a plain solid or a stretch of a tube, for a placed copy, and
/// to read a byte of STEP and write it again.
const START_SECONDS: f64 = 0.4;
const SOLID_SECONDS: f64 = 4e-3;
const COPY_SECONDS: f64 = 2e-4;
const BYTE_SECONDS: f64 = 1e-6;
/// About how many stretches a route has.
const USUAL_STRETCHES: f64 = 9.0;

/// About how long [`write`] takes for these shapes, each with its number of copies, and some routes.
pub(crate) fn writing_time(shapes: &[(&Origin, usize)], routes: usize) -> Duration {
    let exact = || shapes.iter().filter(|(origin, _)| is_exact(origin));
    let (solids, copies) = (exact().count() as f64, exact().map(|own| own.1 as f64).sum::<f64>());
    if routes == 0 && are_prisms(exact().map(|own| own.0)) {
        return Duration::from_secs_f64((solids + copies) * PRISM_SECONDS);
    }
    let sources: BTreeSet<&Path> = exact().filter_map(|own| source(own.0)).collect();
    let bytes: u64 = sources.iter().filter_map(|path| Some(path.metadata().ok()?.len())).sum();
    Duration::from_secs_f64(
        START_SECONDS
            + (solids + USUAL_STRETCHES * routes as f64) * SOLID_SECONDS
            + copies * COPY_SECONDS
            + bytes as f64 * BYTE_SECONDS,
    )
}

fn source(origin: &Origin) -> Option<&Path> {
    match origin {
        Origin::Step { path, .. } => Some(path),
        Origin::Moved(inner, _) => source(inner),
        _ => None,
    }
}

/// Whether none of them needs OpenCASCADE.
fn are_prisms<'a>(mut origins: impl Iterator<Item = &'a Origin>) -> bool {
    origins.all(|origin| !is_exact(origin) || Prism::of(origin).is_some())
}

/// Whether there is a solid to write, and not only triangles.
pub(crate) fn is_exact(origin: &Origin) -> bool {
    match origin {
        Origin::Moved(inner, _) => is_exact(inner),
        other => !matches!(other, Origin::Mesh | Origin::Outline(_)),
    }
}

/// The file's bytes, without the pieces that are not exact. `path` only names it in errors.
pub(crate) fn write(assembly: &Assembly, path: &Path) -> Result<Vec<u8>, Error> {
    if are_prisms(assembly.pieces.iter().map(|piece| &piece.origin)) {
        return Ok(prisms::write(assembly));
    }
    let outside = |cause: String| Error::OpenCascade { path: path.to_owned(), cause };
    let mut script = Script { text: String::new(), sources: Vec::new(), unit: assembly.unit };
    script.line(format!(
        "XNewDoc Out\nXAutoNaming Out 0\nset top [XNewShape Out]\nSetName Out $top {}",
        text("assembly")
    ));
    for (index, piece) in
        assembly.pieces.iter().enumerate().filter(|(_, piece)| is_exact(&piece.origin))
    {
        let [red, green, blue] = piece.linear_colour();
        script.make(&format!("piece{index}"), &piece.origin);
        script.line(format!(
            "set label [XAddShape Out piece{index} 0]\nSetName Out $label {}",
            text(&piece.name)
        ));
        script.line(format!(
            "XSetColor Out $label {red} {green} {blue} {}",
            f64::from(piece.colour[3]) / 255.0
        ));
    }
    let instances = assembly
        .instances
        .iter()
        .filter(|instance| is_exact(&assembly.pieces[instance.piece].origin));
    for (tag, instance) in (1..).zip(instances) {
        script.line(format!("copy piece{} placed", instance.piece));
        script.place("placed", &instance.pose);
        // Some versions answer with the assembly's label, so the component's is counted.
        script.line(format!(
            "XAddComponent Out $top placed\nSetName Out $top:{tag} {}",
            text(&instance.label)
        ));
    }
    script.line("XUpdateAssemblies Out\nWriteStep Out out.step".to_owned());

    let mut draw = Draw::new().map_err(outside)?;
    for (index, source) in script.sources.iter().enumerate() {
        let bytes = files::read(source, limits::MESH_FILE_BYTES)?;
        draw.add(
            &format!("in{index}.step"),
            super::read::whole(&bytes).map_err(|flaw| flaw.in_file(source))?,
        )
        .map_err(outside)?;
    }
    draw.run(&script.text).map_err(outside)?;
    std::fs::read(draw.path("out.step"))
        .map_err(|_| outside(format!("OpenCASCADE wrote nothing: {}", draw.complaint())))
}

struct Script<'a> {
    text: String,
    sources: Vec<&'a Path>,
    unit: f64,
}

impl<'a> Script<'a> {
    fn line(&mut self, line: String) {
        _ = writeln!(self.text, "{line}");
    }

    fn make(&mut self, shape: &str, origin: &'a Origin) {
        match origin {
            Origin::Mesh | Origin::Outline(_) => {}
            Origin::Cuboid(size) => {
                let [x, y, z] = size.map(|length| length * self.unit);
                self.line(format!("box {shape} {x} {y} {z}"));
            }
            Origin::Cylinder { diameter, height } => self.line(format!(
                "pcylinder {shape} {} {}",
                0.5 * diameter * self.unit,
                height * self.unit
            )),
            Origin::Step { path, body } => {
                let index = self
                    .sources
                    .iter()
                    .position(|source| source == path)
                    .unwrap_or(self.sources.len());
                if index == self.sources.len() {
                    self.sources.push(path);
                    self.line(format!("set file{index} [lmap {{name shape}} [bodies In{index} in{index}.step] {{set shape}}]"));
                }
                let bodies = body.map_or(format!("$file{index}"), |body| {
                    format!("[lrange $file{index} {body} {body}]")
                });
                self.line(format!("bake {shape} {bodies}"));
            }
            Origin::Tube { radius, stretches } => self.tube(shape, *radius, stretches),
            Origin::Moved(inner, pose) => {
                self.make("unmoved", inner);
                self.place("unmoved", pose);
                self.line(format!("bake {shape} unmoved"));
            }
        }
    }

    /// Sweeps a disc along lines and arcs.
    fn tube(&mut self, shape: &str, radius: f64, stretches: &[[Vec3; 3]]) {
        let unit = self.unit;
        let words = |vector: Vec3| format!("{} {} {}", vector.x, vector.y, vector.z);
        let mut edges = String::new();
        for (index, [start, along, end]) in stretches.iter().enumerate() {
            let chord = end - start;
            let inward = chord - along * along.dot(&chord);
            if inward.norm() < 1e-7 * chord.norm() {
                self.line(format!(
                    "vertex from {}\nvertex to {}\nedge stretch{index} from to",
                    words(start * unit),
                    words(end * unit)
                ));
            } else {
                let bend_radius = 0.5 * chord.norm_squared() / inward.norm();
                let (centre, angle) =
                    (start + inward.normalize() * bend_radius, 2.0 * along.angle(&chord));
                let frame = [centre * unit, along.cross(&inward).normalize(), -inward.normalize()]
                    .map(words)
                    .join(" ");
                self.line(format!(
                    "circle arc {frame} {}\nmkedge stretch{index} arc 0 {angle}",
                    bend_radius * unit
                ));
            }
            _ = write!(edges, " stretch{index}");
        }
        let [start, along, _] = stretches.first().copied().unwrap_or_default();
        self.line(format!(
            "wire spine{edges}\ncircle rim {} {} {}",
            words(start * unit),
            words(along),
            radius * unit
        ));
        self.line(format!("mkedge rim_edge rim\nwire rim_wire rim_edge\nmkplane disc rim_wire\npipe {shape} spine disc"));
    }

    fn place(&mut self, shape: &str, pose: &Pose) {
        let turn =
            UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(pose.rotation));
        if let Some((axis, angle)) = turn.axis_angle() {
            self.line(format!(
                "trotate {shape} 0 0 0 {} {} {} {}",
                axis.x,
                axis.y,
                axis.z,
                angle.to_degrees()
            ));
        }
        let shift = pose.translation * self.unit;
        self.line(format!("ttranslate {shape} {} {} {}", shift.x, shift.y, shift.z));
    }
}

/// A Tcl expression for any text.
fn text(text: &str) -> String {
    format!("[from_hex {{{}}}]", text.bytes().map(|byte| format!("{byte:02x}")).collect::<String>())
}
