//! One model part of a 3MF package, in millimetres.

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::package::{Package, Tag, part_name};
use super::{UNITS, slicer};
use crate::error::Flaw;
use crate::formats::limits;
use crate::formats::text::check_coordinate;
use crate::geometry::{Mesh, Vec3};
use crate::words::excerpt;

/// Required extensions that are honoured, or that do not change the geometry.
const HARMLESS_EXTENSIONS: [&str; 4] = [
    PRODUCTION,
    "/3dmanufacturing/material/",
    "/3dmanufacturing/slice/",
    "/3dmanufacturing/trianglesets/",
];
const PRODUCTION: &str = "/3dmanufacturing/production/";
/// In the namespace of everything that the 3MF Consortium specifies.
const CONSORTIUM: &str = "/3dmanufacturing/";
const OTHER_GEOMETRY: [&str; 4] = ["beamlattice", "booleanshape", "displacementmesh", "levelset"];

#[derive(Default)]
pub(super) struct Model {
    pub objects: FxHashMap<u64, Object>,
    /// None if the part has no `<build>`.
    pub items: Option<Vec<Reference>>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub mesh: Mesh,
    pub components: Vec<Reference>,
    /// Whether a slicer marked it as no material.
    pub is_helper: bool,
}

/// A build item or a component.
pub(super) struct Reference {
    /// The model part that holds the object.
    pub part: String,
    pub object: u64,
    pub transform: Matrix4<f64>,
    /// False if it was switched off in a slicer.
    pub is_printable: bool,
}

/// What is left of the limits, over all the parts of a package.
pub(super) struct Allowance {
    pub triangles: usize,
    pub vertices: usize,
    pub objects: usize,
    pub components: usize,
}

impl Allowance {
    pub fn new() -> Self {
        Self {
            triangles: limits::TRIANGLES,
            vertices: 3 * limits::TRIANGLES,
            objects: limits::COMPONENTS,
            components: limits::COMPONENTS,
        }
    }
}

pub(super) fn spend(left: &mut usize, amount: usize, what: &str) -> Result<(), String> {
    *left = left
        .checked_sub(amount)
        .ok_or_else(|| format!("holds more {what} than the limit allows"))?;
    Ok(())
}

impl Model {
    pub fn read(
        package: &mut Package,
        part: &str,
        allowance: &mut Allowance,
    ) -> Result<Self, Flaw> {
        let (mut model, mut unit, mut current) = (Self::default(), 1.0, None);
        package.each_tag(part, |tag| {
            if OTHER_GEOMETRY.contains(&tag.name())
                && (!tag.is_foreign || tag.namespace().is_none_or(|name| name.contains(CONSORTIUM)))
            {
                return Err(format!(
                    "<{}> is geometry that cannot be read; export the model as plain meshes",
                    tag.name()
                ));
            }
            if tag.is_foreign {
                return Ok(());
            }
            let object = current
                .and_then(|id| model.objects.get_mut(&id))
                .ok_or_else(|| format!("<{}> is outside any object", tag.name()));
            match tag.name() {
                "model" => unit = read_header(&tag)?,
                "object" => {
                    spend(&mut allowance.objects, 1, "objects")?;
                    let (id, name) =
                        (tag.number("id")?, tag.text("name")?.unwrap_or_default().into_owned());
                    if model.objects.insert(id, Object { name, ..Object::default() }).is_some() {
                        return Err(format!("two objects have the id {id}"));
                    }
                    current = Some(id);
                }
                "vertex" if current.is_some() => {
                    spend(&mut allowance.vertices, 1, "vertices")?;
                    let coordinate = |key: &str| check_coordinate(tag.number::<f64>(key)? * unit);
                    object?.mesh.vertices.push(Vec3::new(
                        coordinate("x")?,
                        coordinate("y")?,
                        coordinate("z")?,
                    ));
                }
                "triangle" => {
                    spend(&mut allowance.triangles, 1, "triangles")?;
                    let (mesh, face) = (
                        &mut object?.mesh,
                        [tag.number("v1")?, tag.number("v2")?, tag.number("v3")?],
                    );
                    if let Some(vertex) =
                        face.iter().find(|&&vertex: &&u32| vertex as usize >= mesh.vertices.len())
                    {
                        return Err(format!(
                            "a triangle uses vertex {vertex}, but its mesh has {}",
                            mesh.vertices.len()
                        ));
                    }
                    mesh.faces.push(face);
                }
                "component" => {
                    spend(&mut allowance.components, 1, "components")?;
                    object?.components.push(Reference::read(&tag, part, unit)?);
                }
                "metadata" | "setting" if current.is_some() => {
                    object?.is_helper |= slicer::marks_a_helper(&tag)?
                }
                "build" => (model.items, current) = (Some(Vec::new()), None),
                "item" => {
                    spend(&mut allowance.components, 1, "components")?;
                    model
                        .items
                        .as_mut()
                        .ok_or("<item> is outside <build>")?
                        .push(Reference::read(&tag, part, unit)?);
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(model)
    }
}

/// Returns the millimetres in the model's unit.
fn read_header(tag: &Tag) -> Result<f64, String> {
    for prefix in tag.text("requiredextensions")?.unwrap_or_default().split_whitespace() {
        let namespace = tag.text(&format!("xmlns:{prefix}"))?.unwrap_or(prefix.into());
        if !HARMLESS_EXTENSIONS.iter().any(|known| namespace.contains(known)) {
            return Err(format!("it requires the extension {namespace}, which cannot be read"));
        }
    }
    let name = tag.text("unit")?.unwrap_or("millimeter".into());
    let unit = UNITS.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name));
    unit.map(|(_, millimetres)| *millimetres)
        .ok_or_else(|| format!("{} is no 3MF unit", excerpt(&name)))
}

impl Reference {
    fn read(tag: &Tag, own_part: &str, unit: f64) -> Result<Self, String> {
        let mut transform = Matrix4::identity();
        if let Some(text) = tag.text("transform")? {
            let numbers: Option<Vec<f64>> = text
                .split_whitespace()
                .map(|word| word.parse().ok().filter(|number: &f64| number.is_finite()))
                .collect();
            let numbers = numbers
                .filter(|numbers| numbers.len() == 12)
                .ok_or_else(|| format!("a transform must be 12 numbers, not {}", excerpt(&text)))?;
            // 3MF multiplies row vectors, so its rows are our columns. The last is a length.
            for (index, number) in numbers.into_iter().enumerate() {
                transform[(index % 3, index / 3)] = number * if index >= 9 { unit } else { 1.0 };
            }
        }
        Ok(Self {
            part: part_name(tag.extension_text(PRODUCTION, "path")?.as_deref().unwrap_or(own_part)),
            object: tag.number("objectid")?,
            transform,
            is_printable: tag.text("printable")?.is_none_or(|value| {
                !["0", "false"].iter().any(|no| value.trim().eq_ignore_ascii_case(no))
            }),
        })
    }
}
