//! Declares a key once: as a field, a setter, a key of scene files and an entry of the schema.

/// A table of a scene. The keys in parentheses are required, and are the arguments of `new`. Those
/// in braces are optional, and those in brackets are lists of tables. `+ name` adds a set of keys
/// that several tables share.
macro_rules! table {
    ($(#[$meta:meta])* pub struct $name:ident
        ($($(#[$needed_meta:meta])* $needed:ident: $needed_type:ty,)*)
        {$($(#[$key_meta:meta])* $key:ident: $type:ty,)*}
        $([$($(#[$list_meta:meta])* $list:ident: $item:ty,)*])?
    ) => {
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        $(#[$meta])*
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        #[must_use]
        pub struct $name {
            $($(#[$needed_meta])* pub $needed: $needed_type,)*
            $($(#[$key_meta])* #[serde(skip_serializing_if = "Option::is_none")]
            pub $key: Option<$type>,)*
            $($($(#[$list_meta])* #[serde(default, skip_serializing_if = "Vec::is_empty")]
            pub $list: Vec<$item>,)*)?
        }

        #[allow(clippy::new_without_default, reason = "all tables are begun alike")]
        impl $name {
            /// A table with only the keys that are required.
            pub fn new($($needed: impl Into<$needed_type>),*) -> Self {
                Self { $($needed: $needed.into(),)* $($key: None,)* $($($list: Vec::new(),)*)? }
            }
            $(#[doc = concat!("Sets [the key](field@Self::", stringify!($key), ").")]
            pub fn $key(self, value: impl Into<$type>) -> Self {
                Self { $key: Some(value.into()), ..self }
            })*
            $($(#[doc = concat!("Adds to [the list](field@Self::", stringify!($list), ").")]
            pub fn $list(mut self, table: impl Into<$item>) -> Self {
                self.$list.push(table.into());
                self
            })*)?
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + shape $(+ $more:ident)* {$($keys:tt)*}) => {
        table! {
            $(#[$meta])*
            #[schemars(extend("oneOf" = super::declare::one_of(&super::shapes::SHAPES)))]
            pub struct $name $needed + outline + reading $(+ $more)* { $($keys)*
                /// An STL, OBJ, 3MF, STEP, SVG or DXF file, relative to the scene. * and ? match many.
                mesh: super::shapes::Mesh,
                /// A cylinder standing on the origin, along z.
                cylinder: super::shapes::Cylinder,
            }
        }
        impl $name {
            pub(super) fn shape_keys(&self) -> super::shapes::ShapeKeys<'_> {
                let (mesh, cylinder) = (self.mesh.as_ref(), self.cylinder.as_ref());
                super::shapes::ShapeKeys { mesh, cylinder, ..self.outline_keys() }
            }
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + outline $(+ $more:ident)* {$($keys:tt)*}) => {
        table! { $(#[$meta])* pub struct $name $needed $(+ $more)* { $($keys)*
            /// A box from the origin; two sizes if it is flat. The key is `box`.
            #[serde(rename = "box")] #[schemars(length(min = 2, max = 3))] cuboid: Vec<f64>,
            /// The corners of a flat polygon.
            polygon: Vec<[f64; 2]>,
            /// The corners of each hole in the polygon.
            holes: super::values::List<Vec<[f64; 2]>>,
            /// The diameter of a flat circle.
            circle: f64,
        }}
        impl $name {
            fn outline_keys(&self) -> super::shapes::ShapeKeys<'_> {
                super::shapes::ShapeKeys {
                    mesh: None, cylinder: None, cuboid: self.cuboid.as_ref(),
                    polygon: self.polygon.as_deref(), holes: self.holes.as_deref(),
                    circle: self.circle, reading: self.reading_keys(),
                }
            }
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + reading $(+ $more:ident)* {$($keys:tt)*}) => {
        table! { $(#[$meta])* pub struct $name $needed $(+ $more)* { $($keys)*
            /// The unit of a mesh file that states none; by default the scene's.
            units: crate::problem::Units,
            /// The code page of a CAD file whose text is not UTF-8, such as `shift_jis`.
            encoding: String,
            /// Leaves out tiny pieces of a mesh that lie far from the rest.
            drop_strays: bool,
            /// Leaves out the bodies that a STEP file marks as hidden.
            drop_hidden: bool,
            /// Takes just these bodies of the file, by name or path. * and ? match many.
            only: super::values::Names,
            /// Leaves these bodies of the file out.
            except: super::values::Names,
            /// How an SVG or DXF file is read.
            drawing: super::drawing::Drawing,
        }}
        impl $name {
            fn reading_keys(&self) -> super::shapes::Reading<'_> {
                let (units, encoding, drop_strays) = (self.units, self.encoding.as_deref(), self.drop_strays);
                let (drop_hidden, only, except) = (self.drop_hidden, self.only.as_deref(), self.except.as_deref());
                super::shapes::Reading { units, encoding, drop_strays, drop_hidden, only, except, split: None, drawing: self.drawing.as_ref() }
            }
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + pose $(+ $more:ident)* {$($keys:tt)*}) => {
        table! { $(#[$meta])* pub struct $name $needed $(+ $more)* { $($keys)*
            /// Degrees about x, then y, then z, through the origin; one number if the scene is flat.
            rotate: super::values::Angles,
            /// A shift, after the rotation.
            translate: Vec<f64>,
        }}
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + name $(+ $more:ident)* {$($keys:tt)*}) => {
        table! { $(#[$meta])* pub struct $name $needed $(+ $more)* { $($keys)*
            /// How results speak of it.
            name: String,
        }}
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + range $(+ $more:ident)* {$($keys:tt)*}) => {
        table! { $(#[$meta])* pub struct $name $needed $(+ $more)* { $($keys)*
            /// The least that is allowed.
            min: f64,
            /// The most that is allowed.
            max: f64,
        }}
    };
    ($(#[$meta:meta])* pub struct $name:ident $needed:tt + axis $(+ $more:ident)* {$($keys:tt)*}) => {
        table! { $(#[$meta])* pub struct $name $needed $(+ $more)* { $($keys)*
            /// What of a part counts; by default its extents.
            by: super::rules::By,
            /// The part whose own axes and origin are meant, in place of the enclosure's.
            frame: super::values::Names,
        }}
    };
}

/// A value that has several forms. Data takes the first whose pattern it matches; Rust code
/// converts from a form's own type, the first in parentheses, or from those after it.
macro_rules! either {
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$form_meta:meta])* $form:ident($type:ty $(, $source:ty)*) if $pattern:pat,)*
    }) => {
        #[derive(Clone, Debug, serde::Serialize, schemars::JsonSchema)]
        $(#[$meta])*
        #[serde(untagged)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "a scene has few, and a box would change the API")]
        pub enum $name { $($(#[$form_meta])* $form($type),)* }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
                super::reader::by_looking(data, |value| match value {
                    $($pattern => super::reader::read(value).map(Self::$form),)*
                })
            }
        }
        $(converts!($name::$form, $type $(, $source)*);)*
    };
}

macro_rules! converts {
    ($name:ident::$form:ident, $($source:ty),+) => {$(
        impl From<$source> for $name {
            fn from(value: $source) -> Self {
                Self::$form(value.into())
            }
        }
    )+};
}

/// An enum that is written as one of its `NAMES`, in any letter case.
macro_rules! words {
    ($($name:ident),*) => {$(
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.serialize_str(crate::words::name_of(*self, &Self::NAMES))
            }
        }
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
                let word = String::deserialize(data)?;
                super::reader::choose(&word, &Self::NAMES).map_err(serde::de::Error::custom)
            }
        }
        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }
            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({"enum": Self::NAMES.map(|(name, _)| name)})
            }
        }
    )*};
}

/// The schema of a table that has just one of these keys.
pub(super) fn one_of(keys: &[&str]) -> serde_json::Value {
    keys.iter().map(|key| serde_json::json!({"required": [key]})).collect()
}
