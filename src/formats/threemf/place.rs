//! Follows a 3MF build through its components to placed triangles.

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::model::{Allowance, Model, Object, Reference, spend};
use super::package::{Package, part_name};
use super::slicer::{self, Project};
use crate::error::{Flaw, Place};
use crate::formats::text::check_coordinate;
use crate::formats::{Body, CadFile, limits, memory};
use crate::geometry::{Triangle, Vec3};
use crate::words::counted;

/// A mesh, where it ends up.
struct Leaf<'a> {
    object: &'a Object,
    transform: Matrix4<f64>,
    /// The nearest name on the way down to it.
    name: &'a str,
    project: Option<&'a Project>,
}

pub(in crate::formats) fn parse(bytes: &[u8]) -> Result<CadFile, Flaw> {
    let flaw = |cause: String| Flaw::new(Place::File, cause);
    let mut package = Package::open(bytes)?;
    let root = root_part(&mut package)?;
    let models = read_models(&mut package, &root)?;
    let projects = slicer::read(&mut package)?;
    let items = models[&root]
        .items
        .as_ref()
        .ok_or_else(|| flaw(format!("{root} has no <build>, so it places nothing")))?;

    // All is counted before any triangle is copied: a few components can stand for billions.
    let mut walk = Walk {
        models: &models,
        root: &root,
        projects: &projects,
        allowance: Allowance::new(),
        leaves: Vec::new(),
        helpers: 0,
    };
    let mut groups = Vec::new();
    for item in items.iter().filter(|item| item.is_printable) {
        let project = walk.project(item);
        walk.descend(item, &Matrix4::identity(), "", 0).map_err(flaw)?;
        let name = project
            .and_then(|project| project.name.as_deref())
            .unwrap_or(&walk.object(item).map_err(flaw)?.name);
        let leaves = std::mem::take(&mut walk.leaves);
        // A CAD system saves its whole assembly as one item; a slicer's item is one part.
        if items.len() == 1 && project.is_none() {
            groups.extend(leaves.into_iter().map(|leaf| (leaf.name, vec![leaf])));
        } else if !leaves.is_empty() {
            groups.push((
                leaves.first().map(|leaf| leaf.name).filter(|_| name.is_empty()).unwrap_or(name),
                leaves,
            ));
        }
    }
    memory::check_to_read(limits::TRIANGLES - walk.allowance.triangles)?;
    let body = |(name, leaves): (&str, Vec<Leaf>)| {
        let triangles =
            leaves.iter().flat_map(Leaf::triangles).collect::<Result<_, _>>().map_err(flaw)?;
        Ok(Body { name: name.to_owned(), triangles, region: None })
    };
    let unprinted = items.iter().filter(|item| !item.is_printable).count();
    let left_out =
        [(walk.helpers, "no material", "slicer modifier"), (unprinted, "not printable", "item")];
    let mended: Vec<String> = left_out
        .into_iter()
        .filter(|(count, ..)| *count > 0)
        .map(|(count, why, what)| format!("left out, as {why}: {}", counted(count, what)))
        .collect();
    let bodies: Vec<Body> = groups.into_iter().map(body).collect::<Result<_, Flaw>>()?;
    if !mended.is_empty() && bodies.iter().all(|body| body.triangles.is_empty()) {
        return Err(flaw(format!("holds nothing but what is {}", mended.join("; "))));
    }
    Ok(CadFile { mends: Vec::new(), states_units: true, bodies, mended, structure: None })
}

fn root_part(package: &mut Package) -> Result<String, Flaw> {
    let mut root = None;
    if package.has("_rels/.rels") {
        package.each_tag("_rels/.rels", |tag| {
            if root.is_none() && tag.text("Type")?.is_some_and(|kind| kind.ends_with("/3dmodel")) {
                root = tag.text("Target")?.map(|target| part_name(&target));
            }
            Ok(())
        })?;
    }
    Ok(root.unwrap_or_else(|| part_name("3D/3dmodel.model")))
}

/// The root model and every part that it refers to.
fn read_models(package: &mut Package, root: &str) -> Result<FxHashMap<String, Model>, Flaw> {
    let (mut models, mut wanted, mut allowance) =
        (FxHashMap::default(), vec![root.to_owned()], Allowance::new());
    while let Some(part) = wanted.pop() {
        if let std::collections::hash_map::Entry::Vacant(slot) = models.entry(part) {
            let model = Model::read(package, slot.key(), &mut allowance)?;
            let references = model
                .objects
                .values()
                .flat_map(|object| &object.components)
                .chain(model.items.iter().flatten());
            wanted.extend(references.map(|reference| reference.part.clone()));
            slot.insert(model);
        }
    }
    Ok(models)
}

struct Walk<'a> {
    models: &'a FxHashMap<String, Model>,
    root: &'a str,
    projects: &'a FxHashMap<u64, Project>,
    allowance: Allowance,
    leaves: Vec<Leaf<'a>>,
    helpers: usize,
}

impl<'a> Walk<'a> {
    fn object(&self, reference: &Reference) -> Result<&'a Object, String> {
        let object =
            self.models.get(&reference.part).and_then(|model| model.objects.get(&reference.object));
        object.ok_or_else(|| {
            format!("{} has no object {}, though it is placed", reference.part, reference.object)
        })
    }

    /// PrusaSlicer places an object's further copies as components, so those have settings too.
    fn project(&self, reference: &Reference) -> Option<&'a Project> {
        self.projects.get(&reference.object).filter(|_| reference.part == self.root)
    }

    fn descend(
        &mut self,
        reference: &Reference,
        outer: &Matrix4<f64>,
        name: &'a str,
        depth: usize,
    ) -> Result<(), String> {
        if depth > limits::NESTING {
            return Err(format!(
                "its components hold themselves, or nest deeper than the limit of {}",
                limits::NESTING
            ));
        }
        let (object, transform) = (self.object(reference)?, outer * reference.transform);
        let project = self.project(reference);
        let name = if object.name.is_empty() {
            project.and_then(|project| project.name.as_deref()).unwrap_or(name)
        } else {
            &object.name
        };
        spend(&mut self.allowance.components, 1, "placed components")?;
        if object.is_helper {
            self.helpers += 1;
            return Ok(());
        }
        spend(&mut self.allowance.triangles, object.mesh.faces.len(), "placed triangles")?;
        if !object.mesh.faces.is_empty() {
            self.helpers += project.map_or(0, |project| project.helper_triangles.len());
            self.leaves.push(Leaf { object, transform, name, project });
        }
        let mut uses: FxHashMap<u64, usize> = FxHashMap::default();
        for component in &object.components {
            let kinds =
                project.and_then(|project| project.helper_components.get(&component.object));
            let nth = *uses.entry(component.object).and_modify(|nth| *nth += 1).or_default();
            if kinds.and_then(|kinds| kinds.get(nth).or(kinds.last())) == Some(&true) {
                self.helpers += 1;
                continue;
            }
            let first = self.leaves.len();
            self.descend(component, &transform, name, depth + 1)?;
            // An object that only wraps another is there to give it a name.
            if let ([_], [leaf], false) =
                (&object.components[..], &mut self.leaves[first..], object.name.is_empty())
            {
                leaf.name = &object.name;
            }
        }
        Ok(())
    }
}

impl Leaf<'_> {
    fn triangles(&self) -> impl Iterator<Item = Result<Triangle, String>> {
        let is_mirrored = self.transform.determinant() < 0.0;
        let is_helper = |face: &usize| {
            self.project.is_some_and(|project| {
                project.helper_triangles.iter().any(|run| run.contains(face))
            })
        };
        (0..self.object.mesh.faces.len()).filter(move |face| !is_helper(face)).map(move |face| {
            let [a, b, c]: [Vec3; 3] = self
                .object
                .mesh
                .triangle(face)
                .0
                .map(|corner| (self.transform * corner.push(1.0)).xyz());
            [a, b, c].iter().flatten().try_for_each(|&value| check_coordinate(value).map(drop))?;
            // A mirror image is wound the other way round, and would be inside out.
            Ok(Triangle(if is_mirrored { [a, c, b] } else { [a, b, c] }))
        })
    }
}
