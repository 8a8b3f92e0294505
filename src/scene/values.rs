//! The values of a scene that are more than a plain number or text.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::reader::{by_looking, read, wrong};
use super::table::Table;
use crate::error::Error;
use crate::geometry::Vec3;
use crate::problem::{Goal, Rotation, Units};
use crate::search::{Method, Schedule};

words!(Units, Goal, Method, Schedule);

/// A list, which may be written as its only item.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct List<T>(pub Vec<T>);

/// Parts, copies, tags or points, such as `pump`, `pump#1`, `hot` or `pump.inlet`.
pub type Names = List<String>;

impl Names {
    pub(super) fn names(&self) -> &[String] {
        self
    }
}

impl<T> std::ops::Deref for List<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, Item: Into<T>, const COUNT: usize> From<[Item; COUNT]> for List<T> {
    fn from(items: [Item; COUNT]) -> Self {
        Vec::from(items).into()
    }
}

impl<T, Item: Into<T>> From<Vec<Item>> for List<T> {
    fn from(items: Vec<Item>) -> Self {
        Self(items.into_iter().map(Into::into).collect())
    }
}

impl<'a, T: From<&'a str>> From<&'a str> for List<T> {
    fn from(only: &'a str) -> Self {
        [only].into()
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
        by_looking(data, |value| {
            let is_item = |item: &Value| item.is_object() || read::<T>(item).is_ok();
            match value
                .as_array()
                .is_some_and(|items| items.is_empty() || items.iter().any(is_item))
            {
                true => read(value).map(Self),
                false => read(value).map(|only| Self(vec![only])),
            }
        })
    }
}

impl<T: JsonSchema> JsonSchema for List<T> {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        format!("List_of_{}", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [generator.subschema_for::<T>(), generator.subschema_for::<Vec<T>>()]})
    }
}

/// A whole number, which may be written with a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Count(pub usize);

impl From<usize> for Count {
    fn from(count: usize) -> Self {
        Self(count)
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
        by_looking(data, |value| {
            let whole = value.as_f64().filter(|count| *count >= 0.0 && count.fract() == 0.0);
            whole.map(|count| Self(count as usize)).ok_or_else(|| wrong("a whole number", value))
        })
    }
}

either! {
    /// A direction. In a flat scene it lies in the plane, unless it is one to turn about.
    pub enum Direction {
        /// A vector of any length.
        Vector(Vec<f64>, [f64; 2], [f64; 3]) if Value::Array(_),
        /// `x`, `-x` and so on, `up` or `down`.
        #[schemars(extend("enum" = DIRECTIONS.map(|(name, _)| name)))]
        Named(String, &str) if _,
    }
}

either! {
    /// A turn, in degrees.
    pub enum Angles {
        /// About x, then y, then z.
        Solid(Vec<f64>, [f64; 3]) if Value::Array(_),
        /// In the plane of a flat scene.
        Flat(f64) if _,
    }
}

either! {
    /// How a part may turn. It converts from a `Rotation` too.
    pub enum Turning {
        /// These turns about z, in degrees.
        Turns(Vec<f64>) if Value::Array(_),
        /// About a direction, or to given orientations.
        Table(Orientations) if Value::Object(_),
        /// `free`, `right-angles`, `upright` or `none`.
        #[schemars(extend("enum" = Rotation::NAMES.map(|(name, _)| name)))]
        Named(String, &str) if _,
    }
}

table! {
    /// The orientations that a part may have. It takes one of its keys.
    pub struct Orientations() {
        /// Any turn about this direction.
        about: Direction,
        /// These, each in degrees about x, then y, then z.
        one_of: List<[f64; 3]>,
    }
}

table! {
    /// A point that faces a way.
    pub struct Port(
        /// Where it is.
        at: Vec<f64>,
    ) {
        /// The way that it faces. A route's ends need one.
        direction: Direction,
    }
}

impl From<Rotation> for Turning {
    fn from(rotation: Rotation) -> Self {
        match rotation {
            Rotation::Turns(degrees) => degrees.into(),
            Rotation::About(axis) => Orientations::new().about(axis).into(),
            Rotation::Orientations(angles) => Orientations::new().one_of(angles).into(),
            named => crate::words::name_of(named, &Rotation::NAMES).into(),
        }
    }
}

/// Each with its axis, or none for the scene's upward one, and its sign.
const DIRECTIONS: [(&str, (Option<usize>, f64)); 8] = [
    ("x", (Some(0), 1.0)),
    ("y", (Some(1), 1.0)),
    ("z", (Some(2), 1.0)),
    ("-x", (Some(0), -1.0)),
    ("-y", (Some(1), -1.0)),
    ("-z", (Some(2), -1.0)),
    ("up", (None, 1.0)),
    ("down", (None, -1.0)),
];

impl Direction {
    /// As a direction to turn about, which may be z in a flat scene too. It has length 1.
    pub(super) fn axis(&self, table: &Table, key: &str) -> Result<Vec3, Error> {
        let way = match self {
            Self::Vector(numbers) => table.resolve(key, numbers)?,
            Self::Named(name) => match table.choice(key, name, &DIRECTIONS)? {
                (Some(axis), sign) => Vec3::ith(axis, sign),
                (None, sign) => table.dimensions.upward() * sign,
            },
        };
        way.try_normalize(1e-12)
            .ok_or_else(|| table.flaw(key, format!("`{key}` must have a direction")))
    }
}

/// A value as the problem needs it; see [`Table::resolve`].
pub(super) trait Resolve {
    type Output;
    fn resolve(&self, table: &Table, key: &str) -> Result<Self::Output, Error>;
}

impl<T: Resolve> Resolve for Option<T> {
    type Output = Option<T::Output>;
    fn resolve(&self, table: &Table, key: &str) -> Result<Self::Output, Error> {
        self.as_ref().map(|value| value.resolve(table, key)).transpose()
    }
}

/// A point: three numbers or, in a flat scene, two.
impl Resolve for Vec<f64> {
    type Output = Vec3;
    fn resolve(&self, table: &Table, key: &str) -> Result<Vec3, Error> {
        table.finite(key, self)?;
        let (is_flat, count) = (table.dimensions.is_flat(), self.len());
        let cause = match self[..] {
            [x, y] | [x, y, 0.0] if is_flat => return Ok(Vec3::new(x, y, 0.0)),
            [x, y, z] if !is_flat => return Ok(Vec3::new(x, y, z)),
            _ if is_flat => format!("two numbers, [x, y], not {count}: the enclosure is flat"),
            [_, _] => "three numbers, [x, y, z], not 2: the enclosure is not flat".to_owned(),
            _ => format!("three numbers, [x, y, z], not {count}"),
        };
        let hint = "; a decimal comma splits a number in two, so write a point";
        let hint = if (4..=6).contains(&count) { hint } else { "" };
        Err(table.flaw(key, format!("`{key}` must be {cause}{hint}")))
    }
}

/// A span.
impl Resolve for [f64; 2] {
    type Output = Self;
    fn resolve(&self, table: &Table, key: &str) -> Result<Self, Error> {
        table.finite(key, self)?;
        let refuse = || table.flaw(key, format!("`{key}` must be two numbers, the lower first"));
        Some(*self).filter(|[low, high]| low < high).ok_or_else(refuse)
    }
}

impl Resolve for Count {
    type Output = usize;
    fn resolve(&self, table: &Table, key: &str) -> Result<usize, Error> {
        let refuse =
            || table.flaw(key, format!("`{key}` must be a whole number, 1 or more, not 0"));
        Some(self.0).filter(|count| *count > 0).ok_or_else(refuse)
    }
}

impl Resolve for Direction {
    type Output = Vec3;
    fn resolve(&self, table: &Table, key: &str) -> Result<Vec3, Error> {
        let refuse = || table.flaw(key, format!("`{key}` must lie in the plane of a flat scene"));
        Some(self.axis(table, key)?)
            .filter(|way| table.dimensions.confined(*way) == *way)
            .ok_or_else(refuse)
    }
}

impl Resolve for Angles {
    type Output = [f64; 3];
    fn resolve(&self, table: &Table, key: &str) -> Result<[f64; 3], Error> {
        let numbers = match self {
            Self::Solid(numbers) => numbers,
            Self::Flat(angle) => &vec![*angle],
        };
        table.finite(key, numbers)?;
        match (&numbers[..], table.dimensions.is_flat()) {
            (_, false) => Ok(table.resolve(key, numbers)?.into()),
            (&[angle] | &[0.0, 0.0, angle], true) => Ok([0.0, 0.0, angle]),
            _ => Err(table.flaw(
                key,
                format!("`{key}` must be a number of degrees, since the enclosure is flat"),
            )),
        }
    }
}

impl Resolve for Turning {
    type Output = Rotation;
    fn resolve(&self, table: &Table, key: &str) -> Result<Rotation, Error> {
        let Orientations { about, one_of } = match self {
            Self::Named(name) => return table.choice(key, name, &Rotation::NAMES),
            Self::Turns(degrees) => return Ok(Rotation::Turns(degrees.clone())),
            Self::Table(orientations) => orientations,
        };
        let table = table.inner(key);
        table.one_of("a rotation", &[("about", about.is_some()), ("one_of", one_of.is_some())])?;
        Ok(match about {
            Some(about) => Rotation::About(about.axis(&table, "about")?.into()),
            None => Rotation::Orientations(one_of.as_deref().unwrap_or_default().to_vec()),
        })
    }
}
