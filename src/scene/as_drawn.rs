//! A CAD file on its own as a scene: each product is a part, fixed where it is drawn.

use std::path::Path;

use rayon::prelude::*;

use super::{Scene, Source};
use crate::error::{Error, Flaw, Place};
use crate::formats::CadFile;
use crate::formats::portions::{Choice, Portion, Split};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Enclosure, Part, Problem, Shape};
use crate::words::UniqueNames;

impl Scene {
    /// A file that names only one body is taken by its separate solids. The enclosure is just their box.
    pub(crate) fn as_drawn(path: &Path, clearance: f64) -> Result<Self, Error> {
        let file = CadFile::read(path)?;
        let is_one_mesh = file.structure.is_none() && file.solid_bodies().count() == 1;
        let choice = Choice {
            split: if is_one_mesh { Split::Shells } else { Split::Products },
            ..Choice::default()
        };
        let (portions, notes) = file.portions(&choice, &vec![true; file.bodies.len()]);
        let shape =
            |own: &Portion| Shape::from_file(&mut file.portion(own), 1.0, file.origin(own), path);
        let shapes =
            portions.par_iter().with_max_len(1).map(shape).collect::<Result<Vec<_>, _>>()?;
        let mut enclosure = Enclosure::around(&shapes[0]);
        enclosure.bounds = Aabb::enclosing(shapes.iter().map(|shape| shape.mesh().bounds()));
        enclosure.volume = enclosure.dimensions.content(enclosure.bounds.size());
        let (mut builder, mut names) =
            (Problem::builder(enclosure).clearance(clearance), UniqueNames::default());
        for (own, shape) in portions.iter().zip(shapes) {
            let is_shared =
                || portions.iter().filter(|other| other.name == own.name).nth(1).is_some();
            let name = match own.name.as_str() {
                "" => path
                    .file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .replace(char::is_control, " "),
                _ if is_shared() => file.path(own.bodies[0]),
                name => name.to_owned(),
            };
            let mut part = Part::new(names.claim(&name), shape);
            part.fixed = Some(Pose::at(Vec3::zeros()));
            builder = builder.part(part);
        }
        let problem = builder.build().map_err(|error| match error {
            Error::Invalid { cause, .. } => Flaw::new(Place::File, cause).in_file(path),
            other => other,
        })?;
        let references = file.structure.iter().flat_map(|tree| tree.references.iter().cloned());
        Ok(Self {
            problem,
            settings: Default::default(),
            warnings: file
                .mended
                .iter()
                .chain(&notes)
                .map(|note| format!("{}: {note}", path.display()))
                .collect(),
            files: references.collect(),
            source: Source::File(path.to_owned()),
            overrides: Vec::new(),
        })
    }
}
