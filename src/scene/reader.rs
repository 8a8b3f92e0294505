//! Reads plain data into a description's types. A mistake has its key's path, and is told in the
//! words of a scene's author and not in serde's.

use std::fmt;

use schemars::JsonSchema;
use serde::de::{self, Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};
use serde_json::Value;

use super::description::Description;
use crate::words::{excerpt, suggestion};

#[derive(Debug)]
pub(super) struct Mistake {
    pub path: Vec<String>,
    /// A sentence, or what is said of the key: "must ...", "cannot ..." or "is ...".
    cause: String,
}

impl Mistake {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { path: Vec::new(), cause: cause.into() }
    }

    pub fn under(mut self, step: &str) -> Self {
        self.path.insert(0, step.to_owned());
        self
    }

    pub fn unknown(key: &str, known: &[&str]) -> Self {
        let hint = match keys_of::<Description>().iter().any(|own| own == key) {
            true => "it belongs at the top of the file, before the first table".to_owned(),
            false => suggestion(key, known),
        };
        Self::new(format!("unknown key {}; {hint}", excerpt(key))).under(key)
    }

    /// A misspelt key is the likeliest reason why a table's kind cannot be told.
    pub fn any_unknown(table: &Value, known: &[String]) -> Option<Self> {
        let key = table.as_object()?.keys().find(|key| !known.contains(key))?;
        let known: std::collections::BTreeSet<&str> = known.iter().map(String::as_str).collect();
        Some(Self::unknown(key, &Vec::from_iter(known)))
    }

    pub fn sentence(&self) -> String {
        let key = self.path.iter().rfind(|step| step.parse::<usize>().is_err());
        match ["must ", "cannot ", "is "].iter().any(|verb| self.cause.starts_with(verb)) {
            true => format!("{} {}", excerpt(key.map_or("the scene", String::as_str)), self.cause),
            false => self.cause.clone(),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.path.is_empty() {
            true => formatter.write_str(&self.cause),
            false => write!(formatter, "at `{}`: {}", self.path.join("."), self.cause),
        }
    }
}

impl std::error::Error for Mistake {}

impl de::Error for Mistake {
    /// serde hands an inner mistake on as text only, so its path is taken back from that.
    fn custom<T: fmt::Display>(message: T) -> Self {
        let message = message.to_string();
        match message.strip_prefix("at `").and_then(|rest| rest.split_once("`: ")) {
            Some((path, cause)) => {
                Self { path: path.split('.').map(str::to_owned).collect(), cause: cause.to_owned() }
            }
            None => Self::new(message),
        }
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::unknown(key, known)
    }

    fn missing_field(key: &'static str) -> Self {
        Self::new("is missing").under(key)
    }
}

pub(super) fn read<T: DeserializeOwned>(value: &Value) -> Result<T, Mistake> {
    T::deserialize(Reader(value))
}

/// For a type that must see all of its data before it knows how to read it.
pub(super) fn by_looking<'de, D: Deserializer<'de>, T>(
    data: D,
    read: impl FnOnce(&Value) -> Result<T, Mistake>,
) -> Result<T, D::Error> {
    read(&Value::deserialize(data)?).map_err(de::Error::custom)
}

pub(super) fn wrong(wanted: &str, value: &Value) -> Mistake {
    Mistake::new(match value {
        Value::String(text) => format!("must be {wanted}, not {}, which is text", excerpt(text)),
        Value::Object(_) => format!("must be {wanted}, not a table"),
        other => format!("must be {wanted}, not {}", excerpt(&other.to_string())),
    })
}

pub(super) fn keys_of<T: JsonSchema>() -> Vec<String> {
    let schema = T::json_schema(&mut Default::default());
    let keys = schema.get("properties").and_then(Value::as_object);
    keys.into_iter().flat_map(|keys| keys.keys().cloned()).collect()
}

/// One of the names, in any letter case.
pub(super) fn choose<T: Clone>(word: &str, names: &[(&str, T)]) -> Result<T, String> {
    let plain = word.trim().trim_start_matches('+').to_lowercase();
    let plain = plain.replace(", ", "-").replace(['_', ' '], "-").replace("center-", "centre-");
    names.iter().find(|(name, _)| *name == plain).map(|(_, value)| value.clone()).ok_or_else(|| {
        let known: Vec<&str> = names.iter().map(|(name, _)| *name).collect();
        format!("cannot be {}; {}", excerpt(word), suggestion(word, &known))
    })
}

/// The one of `keys` that a table has.
pub(super) fn only_key<'k>(what: &str, keys: &[(&'k str, bool)]) -> Result<&'k str, Mistake> {
    match keys.iter().filter(|(_, is_given)| *is_given).collect::<Vec<_>>()[..] {
        [(key, _)] => Ok(key),
        [] => {
            let keys: Vec<&str> = keys.iter().map(|(key, _)| *key).collect();
            Err(Mistake::new(format!("{what} needs one of `{}`", keys.join("`, `"))))
        }
        [(first, _), (second, _), ..] => {
            let cause = format!("{what} has both `{first}` and `{second}`; keep one");
            Err(Mistake::new(cause).under(second))
        }
    }
}

struct Reader<'a>(&'a Value);

/// Methods that refuse, in these words, a value that fails the test.
macro_rules! wanting {
    ($($method:ident($($argument:pat => $type:ty),*) $value:ident if $test:expr, $wanted:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Mistake> {
            let $value = self.0;
            if $test { self.deserialize_any(visitor) } else { Err(wrong($wanted, $value)) }
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match self.0 {
            Value::Array(items) => visitor.visit_seq(Items(items.iter().enumerate())),
            Value::Object(table) => visitor.visit_map(Entries(table.iter().peekable())),
            plain => plain.clone().deserialize_any(visitor).map_err(de::Error::custom),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    wanting! {
        deserialize_bool() value if value.is_boolean(), "true or false";
        deserialize_f64() value if value.is_number(), "a finite number";
        deserialize_string() value if value.is_string(), "text in quotes";
        deserialize_seq() value if value.is_array(),
            if value.is_object() { "a list, such as tables headed in [[double brackets]]" } else { "a list" };
        deserialize_tuple(count => usize) value if value.as_array().is_some_and(|items| items.len() == count),
            &format!("a list of {count} numbers");
        deserialize_map() value if value.is_object(), "a table";
        deserialize_struct(_ => &str, _ => &[&str]) value if value.is_object(), "a table";
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 char str bytes byte_buf unit unit_struct newtype_struct
        tuple_struct enum identifier ignored_any
    }
}

struct Items<'a>(std::iter::Enumerate<std::slice::Iter<'a, Value>>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Mistake;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Mistake> {
        let Some((index, item)) = self.0.next() else { return Ok(None) };
        seed.deserialize(Reader(item)).map(Some).map_err(|inner| inner.under(&index.to_string()))
    }
}

struct Entries<'a>(std::iter::Peekable<serde_json::map::Iter<'a>>);

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Mistake;

    fn next_key_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Mistake> {
        self.0
            .peek()
            .map(|(key, _)| seed.deserialize(de::value::StrDeserializer::new(key)))
            .transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Mistake> {
        let (key, value) = self.0.next().ok_or_else(|| Mistake::new("is missing"))?;
        seed.deserialize(Reader(value)).map_err(|inner| inner.under(key))
    }
}
