//! The keys that give a part, an obstacle, a zone or the enclosure its shape.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::reader::{Mistake, by_looking, read};
use crate::error::Error;
use crate::formats::{limits, portions, text};
use crate::geometry::Vec3;
use crate::geometry::outline::Outline;
use crate::problem::{Shape, Units};

/// A part, an obstacle or a zone has one of these.
pub(super) const SHAPES: [&str; 5] = ["mesh", "box", "cylinder", "polygon", "circle"];

either! {
    /// A shape of any form.
    pub enum Mesh {
        /// One that is in memory, in the scene's units.
        Shape(Shape) if Value::Object(_),
        /// A CAD file, relative to the scene. * and ? match many.
        File(String, &str) if _,
    }
}

table! {
    /// A cylinder standing on the origin, along z. It needs both keys.
    #[schemars(extend("required" = ["diameter", "height"]))]
    pub struct Cylinder() {
        /// Across it.
        diameter: f64,
        /// Along it.
        height: f64,
    }
}

either! {
    /// Into what a file is taken apart.
    pub enum Split {
        /// The `products` of an assembly, however many solids each has; or its connected `shells`.
        #[schemars(extend("enum" = Split::NAMES.map(|(name, _)| name)))]
        Named(String, &str) if Value::String(_),
        /// Whether each of its bodies is a part.
        Bodies(bool) if _,
    }
}

impl Split {
    pub(crate) const NAMES: [(&str, portions::Split); 2] =
        [("products", portions::Split::Products), ("shells", portions::Split::Shells)];

    /// Whether a table's shapes are whole products of an assembly.
    pub(super) fn keeps_products(split: Option<&Self>, picks: bool) -> bool {
        matches!(split, Some(Self::Named(_))) || (picks && !Self::is_asked(split))
    }

    pub(super) fn is_asked(split: Option<&Self>) -> bool {
        !matches!(split, None | Some(Self::Bodies(false)))
    }
}

/// Those keys, of whichever table.
#[derive(Clone, Copy)]
pub(super) struct ShapeKeys<'a> {
    pub mesh: Option<&'a Mesh>,
    pub cuboid: Option<&'a Vec<f64>>,
    pub cylinder: Option<&'a Cylinder>,
    pub polygon: Option<&'a [[f64; 2]]>,
    pub holes: Option<&'a [Vec<[f64; 2]>]>,
    pub circle: Option<f64>,
    pub reading: Reading<'a>,
}

impl ShapeKeys<'_> {
    pub fn given(&self) -> [(&'static str, bool); 5] {
        let Self { mesh, cuboid, cylinder, polygon, circle, .. } = self;
        let given = [
            mesh.is_some(),
            cuboid.is_some(),
            cylinder.is_some(),
            polygon.is_some(),
            circle.is_some(),
        ];
        std::array::from_fn(|index| (SHAPES[index], given[index]))
    }
}

/// How a table wants its files read.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub units: Option<Units>,
    pub split: Option<&'a Split>,
    pub encoding: Option<&'a str>,
    pub drop_strays: Option<bool>,
    pub drop_hidden: Option<bool>,
    pub drawing: Option<&'a super::drawing::Drawing>,
    pub only: Option<&'a [String]>,
    pub except: Option<&'a [String]>,
}

/// A shape as data: `vertices` and `faces` or, if it is flat, `contours`.
#[derive(Default, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Data {
    /// The corners of the triangles.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    vertices: Vec<[f64; 3]>,
    /// Three indices of vertices for each triangle, counted from 0.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    faces: Vec<[super::values::Count; 3]>,
    /// The corners of each closed contour. One within another is a hole.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    contours: Vec<Vec<[f64; 2]>>,
}

impl Serialize for Shape {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut data = Data::default();
        if let Some(outline) = self.outline() {
            data.contours = outline
                .rings()
                .map(|ring| ring.iter().map(|corner| [corner.x, corner.y]).collect())
                .collect();
        } else {
            data.vertices = self.mesh().vertices.iter().map(|&vertex| vertex.into()).collect();
            data.faces = self
                .mesh()
                .faces
                .iter()
                .map(|face| face.map(|index| (index as usize).into()))
                .collect();
        }
        data.serialize(out)
    }
}

impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
        by_looking(data, |value| {
            let Data { vertices, faces, contours } = read(value)?;
            let shape = if faces.as_flattened().iter().any(|index| index.0 >= vertices.len()) {
                let cause =
                    format!("must hold indices below {}, the number of vertices", vertices.len());
                return Err(Mistake::new(cause).under("faces"));
            } else if faces.is_empty() == contours.is_empty() {
                return Err(Mistake::new("must have either `faces` or `contours`"));
            } else if contours.is_empty() {
                Self::from_triangles(faces.iter().map(|face| face.map(|index| vertices[index.0])))
            } else {
                flat(&contours)
            };
            shape.map_err(|error| Mistake::new(error.to_string()))
        })
    }
}

fn flat(contours: &[Vec<[f64; 2]>]) -> Result<Shape, Error> {
    let (corners, refuse) = (contours.concat(), |cause: &str| Error::invalid("contours", cause));
    if corners.len() > limits::OUTLINE_CORNERS || contours.len() > limits::CONTOURS {
        return Err(refuse("has more corners or contours than an outline may"));
    } else if corners.iter().flatten().any(|value| text::check_coordinate(*value).is_err()) {
        return Err(refuse("has a coordinate that is out of range"));
    }
    let ring = |ring: &Vec<[f64; 2]>| ring.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect();
    let regions = Outline::nest(contours.iter().map(ring).collect());
    let regions = regions.map_err(|_| refuse("must each enclose an area, and not cross"))?;
    Shape::flat(Outline { regions: regions.into_iter().map(|(_, region)| region).collect() })
}

impl schemars::JsonSchema for Shape {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Shape".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        Data::json_schema(generator)
    }
}
