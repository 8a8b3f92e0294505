//! A scene file: its data, and the line that each key is on.

mod overrides;

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::description::Description;
use super::reader::{Mistake, read};
use super::table::LARGEST;
use crate::error::{Error, Flaw, Place};
use crate::formats::text::line_at;
use crate::words::excerpt;

type Value<'a> = Spanned<DeValue<'a>>;

pub(super) struct Document<'a> {
    path: &'a Path,
    text: &'a str,
    /// What the first of them brings is said to be just past the text's end, and so on.
    overrides: &'a [String],
    root: Value<'a>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, path: &'a Path, overrides: &'a [String]) -> Result<Self, Error> {
        let root = DeTable::parse(text).map_err(|error| {
            let line = error.span().map(|span| line_at(text, span.start));
            let source = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
            let cause =
                syntax_hint(source).map_or_else(|| error.message().to_owned(), str::to_owned);
            Flaw::new(
                line.map_or(Place::File, Place::Line),
                format!("{cause}, in {}", excerpt(source.trim())),
            )
            .in_file(path)
        })?;
        let mut root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
        for (offset, setting) in (text.len() + 1..).zip(overrides) {
            overrides::apply(&mut root, setting, offset)
                .map_err(|cause| in_override(path, setting, &cause))?;
        }
        Ok(Self { path, text, overrides, root })
    }

    pub fn description(&self) -> Result<Description, Error> {
        let description = data(self.root.get_ref()).and_then(|data| read(&data));
        description.map_err(|mistake| self.flaw(&mistake.path, mistake.sentence()))
    }

    /// Where the key at the end of a path is, or else the nearest table on the way.
    fn offset(&self, path: &[String]) -> Option<usize> {
        let (mut value, mut offset) = (&self.root, None);
        for step in path {
            let next = match value.get_ref() {
                DeValue::Table(table) => {
                    table.get_key_value(step.as_str()).map(|(key, value)| (key.span().start, value))
                }
                DeValue::Array(items) => {
                    let item = step.parse::<usize>().ok().and_then(|index| items.get(index));
                    item.map(|item| (item.span().start, item))
                }
                _ => None,
            };
            // A list may be written as its only item.
            let Some((start, inner)) = next else { if step == "0" { continue } else { break } };
            let replaced = Some(inner.span().start).filter(|start| *start > self.text.len());
            (value, offset) = (inner, replaced.or(Some(start)));
        }
        offset
    }

    fn place(&self, path: &[String]) -> Place {
        let offset = self.offset(path).filter(|offset| *offset <= self.text.len());
        offset.map_or(Place::File, |offset| Place::Line(line_at(self.text, offset)))
    }

    pub fn flaw(&self, path: &[String], cause: String) -> Error {
        let index = self.offset(path).and_then(|offset| offset.checked_sub(self.text.len() + 1));
        match index.and_then(|index| self.overrides.get(index)) {
            Some(setting) => in_override(self.path, setting, &cause),
            None => Flaw::new(self.place(path), cause).in_file(self.path),
        }
    }

    /// An error in the file that the key at `path` names.
    pub fn referenced(&self, path: &[String], source: Error) -> Error {
        Error::Referenced {
            path: self.path.to_owned(),
            place: self.place(path),
            source: source.into(),
        }
    }
}

fn in_override(path: &Path, setting: &str, cause: &str) -> Error {
    Flaw::new(Place::File, format!("with {}: {cause}", excerpt(setting))).in_file(path)
}

/// Names the usual causes of a line that is not TOML.
fn syntax_hint(line: &str) -> Option<&'static str> {
    let value = line.split_once('=')?.1.split('#').next()?.trim();
    if value.contains(',') && value.replace(',', ".").parse::<f64>().is_ok() {
        Some("a decimal comma; write numbers with a point")
    } else if value.starts_with('"') && value.contains('\\') {
        Some("a backslash between double quotes; write `/`, or use single quotes")
    } else if value.starts_with(['“', '”', '„', '‘', '’']) {
        Some("typographic quotes; write plain \" ones")
    } else {
        None
    }
}

fn data(value: &DeValue) -> Result<serde_json::Value, Mistake> {
    let inner =
        |step: &str, value: &Value| data(value.get_ref()).map_err(|inner| inner.under(step));
    let not_finite =
        |text: &str| Mistake::new(format!("must be a finite number, not {}", excerpt(text)));
    match value {
        DeValue::String(text) => Ok(text.as_ref().into()),
        DeValue::Boolean(flag) => Ok((*flag).into()),
        DeValue::Integer(whole) => {
            let number = i64::from_str_radix(whole.as_str(), whole.radix());
            number.map(Into::into).map_err(|_| not_finite(whole.as_str()))
        }
        DeValue::Float(float) => {
            let number = float.as_str().parse().ok().filter(|number: &f64| number.abs() < LARGEST);
            number.map(Into::into).ok_or_else(|| not_finite(float.as_str()))
        }
        DeValue::Datetime(_) => Err(Mistake::new("cannot be a date or a time; put text in quotes")),
        DeValue::Array(items) => {
            items.iter().enumerate().map(|(index, item)| inner(&index.to_string(), item)).collect()
        }
        DeValue::Table(table) => {
            let entries = table.iter().map(|(key, value)| (key.get_ref().as_ref(), value));
            entries.map(|(key, value)| Ok((key, inner(key, value)?))).collect()
        }
    }
}
