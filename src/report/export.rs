//! Writes a placed assembly.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{colours, part_files};
use crate::error::{Error, Flaw, Place};
use crate::formats::assembly::{Assembly, Instance, Origin, Piece};
use crate::formats::files::{self, Staged};
use crate::formats::inputs::Inputs;
use crate::formats::{csv, drawing, glb, step, stl, threemf};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::processing::Stop;
use crate::problem::{Layout, Problem, Shape};
use crate::scene::Scene;
use crate::verify::verify;

/// What it takes to write a triangle of an export, and to put a file safely on disk.
const TRIANGLE_SECONDS: f64 = 8e-7;
const FILE_SECONDS: f64 = 1e-3;
const STRAYS_LISTED: usize = 4;

/// A format that an assembly can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Export {
    /// One STL file of all parts.
    #[default]
    Stl,
    /// A folder with one placed STL a part.
    Parts,
    /// 3MF, with names and places.
    ThreeMf,
    /// Binary glTF.
    Glb,
    /// A table of poses.
    Csv,
    /// STEP, with the trees of the files that parts came from.
    Step,
    /// A drawing of a flat scene.
    Svg,
    /// The same, for CAD systems and cutters.
    Dxf,
}

impl Problem {
    /// Writes a layout, legal or not, in the format that the name's extension says. A folder, or a
    /// name that ends in `/`, gets one STL a part. Several containers get a file each, as `name-0.stl` and so on.
    /// Returns a warning if anything is left out.
    ///
    /// # Errors
    /// If the format is unknown or does not suit the scene, nothing is placed, a placement is of no
    /// part or not rigid, or the file cannot be written.
    pub fn export(
        &self,
        layout: &Layout,
        path: impl AsRef<Path>,
        with_enclosure: bool,
    ) -> Result<Option<String>, Error> {
        write(self, layout, path.as_ref(), with_enclosure, &Inputs::default())
    }
}

impl Scene {
    /// As [`Problem::export`], but never over a file that the scene reads.
    ///
    /// # Errors
    /// Also [`Error::WouldReplace`].
    pub fn export(
        &self,
        layout: &Layout,
        path: impl AsRef<Path>,
        with_enclosure: bool,
    ) -> Result<Option<String>, Error> {
        write(&self.problem, layout, path.as_ref(), with_enclosure, &self.inputs())
    }
}

fn write(
    problem: &Problem,
    layout: &Layout,
    path: &Path,
    with_enclosure: bool,
    inputs: &Inputs,
) -> Result<Option<String>, Error> {
    let export = Export::of(path)?;
    export.check(problem, path)?;
    let assemblies = assemblies(problem, layout, with_enclosure, path);
    let parts = assemblies
        .iter()
        .flat_map(|(_, own)| &own.instances)
        .filter(|instance| instance.part.is_some())
        .count();
    if parts < layout.placements.len() {
        let first = verify(problem, layout).violations.first().map(ToString::to_string);
        return Err(Error::invalid(
            "layout",
            format!("cannot be exported: {}", first.unwrap_or_default()),
        ));
    } else if assemblies.iter().all(|(_, own)| own.instances.is_empty()) {
        return Err(Error::invalid("layout", "cannot be exported: nothing is placed"));
    }
    let mut staged = Staged::sparing(inputs);
    let warnings = assemblies
        .iter()
        .map(|(path, assembly)| export.stage(assembly, path, &mut staged))
        .collect::<Result<Vec<_>, _>>()?;
    staged.commit().map(|()| warnings.into_iter().flatten().next())
}

/// `assembly-2.stl` for `assembly.stl`, under the goal `containers`.
pub(crate) fn of_container(problem: &Problem, path: &Path, container: usize) -> PathBuf {
    if !problem.purpose().spreads() {
        return path.to_owned();
    }
    if Export::of(path).is_ok_and(|own| own == Export::Parts) || path.extension().is_none() {
        return path.join(format!("container-{container}"));
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.extend([format!("-{container}.").as_ref(), path.extension().unwrap_or_default()]);
    path.with_file_name(name)
}

/// One for each container, with its file.
pub(crate) fn assemblies<'a>(
    problem: &'a Problem,
    layout: &Layout,
    with_enclosure: bool,
    path: &Path,
) -> Vec<(PathBuf, Assembly<'a>)> {
    let assembly = |(container, load): (usize, Layout)| {
        (of_container(problem, path, container), assemble(problem, &load, with_enclosure))
    };
    problem.loads(layout).into_iter().map(assembly).collect()
}

impl Export {
    /// All but `parts` are extensions.
    pub(crate) const NAMES: [(&str, Self); 9] = [
        ("stl", Self::Stl),
        ("parts", Self::Parts),
        ("3mf", Self::ThreeMf),
        ("glb", Self::Glb),
        ("csv", Self::Csv),
        ("step", Self::Step),
        ("stp", Self::Step),
        ("svg", Self::Svg),
        ("dxf", Self::Dxf),
    ];

    pub(crate) fn of(path: &Path) -> Result<Self, Error> {
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Ok(Self::Parts);
        }
        let extension = files::extension(path);
        let named =
            Self::NAMES.iter().find(|(name, own)| *name == extension && *own != Self::Parts);
        let cause = "the name must end in .stl, .3mf, .glb, .csv, .step, .svg or .dxf, or in / for one STL a part";
        named.map(|(_, export)| *export).ok_or_else(|| Flaw::new(Place::File, cause).in_file(path))
    }

    /// Finds, before a search, what would stop this export after it.
    pub(crate) fn check(self, problem: &Problem, path: &Path) -> Result<(), Error> {
        let is_unfit = match problem.dimensions().is_flat() {
            true => matches!(self, Self::ThreeMf | Self::Step)
                .then_some("that format holds solids, and the scene is flat; use SVG or DXF"),
            false => matches!(self, Self::Svg | Self::Dxf)
                .then_some("that format holds outlines, and the scene is not flat"),
        };
        is_unfit.map_or(Ok(()), |cause| Err(Flaw::new(Place::File, cause).in_file(path)))
    }

    /// The files that it may write, whatever the layout.
    pub(crate) fn targets(
        self,
        problem: &Problem,
        with_enclosure: bool,
        path: &Path,
    ) -> Vec<PathBuf> {
        if self != Self::Parts {
            let containers = if problem.purpose().spreads() { problem.copies() } else { 1 };
            return (0..containers)
                .map(|container| of_container(problem, path, container))
                .collect();
        }
        let parts = (0..problem.copies()).map(|body| problem.label(body));
        let walls = problem.enclosure.shapes.iter().filter(|_| with_enclosure);
        let names = walls.map(|(name, _)| name).chain(problem.routes.iter().map(|own| &own.name));
        let mut taken = FxHashSet::default();
        let labels: Vec<String> =
            parts.chain(names.cloned()).map(|label| unique(label, &mut taken)).collect();
        part_files::paths(path, labels.iter().map(String::as_str))
    }

    /// About how long it takes, if the placed parts have this many triangles.
    pub(crate) fn time(self, problem: &Problem, with_enclosure: bool, triangles: f64) -> Duration {
        if self == Self::Step {
            let parts = problem.parts.iter().map(|part| (&part.shape, part.count));
            let walls = problem.enclosure.shapes.iter().filter(|_| with_enclosure);
            let all = parts.chain(walls.map(|(_, shape)| (shape, 1)));
            let shapes: Vec<_> = all
                .map(|(shape, count)| (shape.origin(), shape.mesh().faces.len(), count))
                .collect();
            return step::writing_time(&shapes);
        }
        let files = if self == Self::Parts { problem.copies() } else { 1 };
        Duration::from_secs_f64(triangles * TRIANGLE_SECONDS + files as f64 * FILE_SECONDS)
    }

    /// Returns a warning if anything is left out, or left over.
    pub(crate) fn stage(
        self,
        assembly: &Assembly,
        path: &Path,
        staged: &mut Staged,
    ) -> Result<Option<String>, Error> {
        match self {
            Self::Stl => {
                staged.add(path, |out| stl::write(out, assembly.triangles(&assembly.instances)))?
            }
            Self::ThreeMf => staged.add(path, |out| threemf::write(out, assembly))?,
            Self::Glb => staged.add(path, |out| glb::write(out, assembly))?,
            Self::Csv => staged.add(path, |out| csv::write(out, assembly))?,
            Self::Svg => staged.add(path, |out| drawing::svg::write(out, assembly))?,
            Self::Dxf => staged.add(path, |out| drawing::dxf::write(out, assembly))?,
            Self::Parts => return Ok(left_over(&part_files::stage(assembly, path, staged)?)),
            Self::Step => {
                let (text, faceted) = step::write(assembly)?;
                staged.add(path, |out| out.write_all(text.as_bytes()))?;
                return Ok((!faceted.is_empty()).then(|| {
 format!("{} has only the facets of {}: the tree of their file could not be followed", path.display(), faceted.join(", "))
}));
            }
        }
        Ok(None)
    }
}

/// A warning of files that lie among a layout's and could pass for them, if there are any.
pub(super) fn left_over(paths: &[PathBuf]) -> Option<String> {
    let mut names: Vec<String> =
        paths.iter().take(STRAYS_LISTED).map(|path| path.display().to_string()).collect();
    names.extend(
        (paths.len() > STRAYS_LISTED).then(|| format!("and {} more", paths.len() - STRAYS_LISTED)),
    );
    (!paths.is_empty()).then(|| format!("left over, and not of this layout: {}", names.join(", ")))
}

fn unique(mut label: String, taken: &mut FxHashSet<String>) -> String {
    while !taken.insert(label.clone()) {
        label.push('+');
    }
    label
}

/// Placements of unknown parts, and those that are not rigid, are left out.
pub(crate) fn assemble<'a>(
    problem: &'a Problem,
    layout: &Layout,
    with_enclosure: bool,
) -> Assembly<'a> {
    let mut assembly = Assembly {
        unit: problem.units.millimetres(),
        may_flip: problem.parts.iter().any(|part| part.may_flip),
        pieces: Vec::new(),
        instances: Vec::new(),
        sequence: Vec::new(),
    };
    let named = |stop: (Stop, Aabb)| {
        (format!("{}.{}", problem.label(stop.0.0), problem.visit(&stop).area), stop.1)
    };
    assembly.sequence =
        problem.stops(&problem.arrangement(layout)).into_iter().map(named).collect();
    let (mut pieces, mut labels) = (FxHashMap::default(), FxHashSet::default());
    let mut add =
        |name: &str, shape: &'a Shape, label: String, part: Option<(String, usize)>, pose: Pose| {
            let piece = *pieces
                .entry((name.to_owned(), std::ptr::from_ref(shape.mesh())))
                .or_insert_with(|| {
                    let colour = if part.is_some() {
                        colours::of_part(assembly.pieces.len())
                    } else {
                        colours::ENCLOSURE
                    };
                    assembly.pieces.push(Piece {
                        name: name.to_owned(),
                        mesh: Cow::Borrowed(shape.mesh()),
                        origin: shape.origin().clone(),
                        centre_line: Vec::new(),
                        colour,
                    });
                    assembly.pieces.len() - 1
                });
            let label = unique(label, &mut labels);
            assembly.instances.push(Instance { piece, label, part, pose });
        };
    for (part, copy, pose) in problem.placed_parts(layout) {
        add(&part.name, &part.shape, part.label(copy), Some((part.name.clone(), copy)), pose);
    }
    for (name, shape) in problem.enclosure.shapes.iter().filter(|_| with_enclosure) {
        add(name, shape, name.clone(), None, Pose::at(Vec3::zeros()));
    }
    for (spec, path) in problem.paths(layout) {
        let name = unique(spec.name.clone(), &mut labels);
        assembly.instances.push(Instance {
            piece: assembly.pieces.len(),
            label: name.clone(),
            part: None,
            pose: Pose::at(Vec3::zeros()),
        });
        let origin = Origin::Tube { radius: spec.radius(), stretches: path.stretches() };
        assembly.pieces.push(Piece {
            name,
            mesh: Cow::Owned(path.tube(spec.radius())),
            origin,
            centre_line: path.points.clone(),
            colour: colours::ROUTE,
        });
    }
    assembly
}
