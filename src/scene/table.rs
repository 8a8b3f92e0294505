//! A table's place in a description, which errors name, and the checks of its values.

use std::path::Path;

use super::document::Document;
use super::reader::{self, Mistake};
use super::values::{Angles, Resolve};
use crate::error::Error;
use crate::formats::limits;
use crate::geometry::{Dimensions, Pose, turn_by_degrees};

#[derive(Clone)]
pub(super) struct Table<'a> {
    /// The text that the description was read from, if any.
    pub document: Option<&'a Document<'a>>,
    /// What the paths of files are relative to.
    pub folder: &'a Path,
    pub dimensions: Dimensions,
    pub path: Vec<String>,
}

impl Table<'_> {
    /// The table under that key or index.
    pub fn inner(&self, key: impl ToString) -> Self {
        let mut inner = self.clone();
        inner.path.extend(Some(key.to_string()).filter(|key| !key.is_empty()));
        inner
    }

    /// Each item of the list under `key`, with its place.
    pub fn each<'i, T>(&self, key: &str, items: &'i [T]) -> impl Iterator<Item = (Self, &'i T)> {
        let list = self.inner(key);
        items.iter().enumerate().map(move |(index, item)| (list.inner(index), item))
    }

    /// An empty key stands for the table itself.
    pub fn flaw(&self, key: &str, cause: impl Into<String>) -> Error {
        let path = self.inner(key).path;
        match self.document {
            Some(document) => document.flaw(&path, cause.into()),
            None => Error::Described { key: path.join("."), cause: cause.into() },
        }
    }

    /// Gives a place to an error from the library's own checks.
    pub fn locate(&self, error: Error) -> Error {
        match error {
            Error::Invalid { key, cause } => {
                let key = key.rsplit('.').next().unwrap_or_default();
                self.flaw(key, format!("`{key}` {cause}"))
            }
            other => other,
        }
    }

    /// The one of `keys` that is given.
    pub fn one_of<'k>(&self, what: &str, keys: &[(&'k str, bool)]) -> Result<&'k str, Error> {
        let located = |mistake: Mistake| self.flaw(&mistake.path.concat(), mistake.sentence());
        reader::only_key(what, keys).map_err(located)
    }

    pub fn required<T>(&self, key: &str, value: Option<T>) -> Result<T, Error> {
        value.ok_or_else(|| self.flaw(key, format!("`{key}` is missing")))
    }

    pub fn choice<T: Clone>(&self, key: &str, word: &str, names: &[(&str, T)]) -> Result<T, Error> {
        reader::choose(word, names).map_err(|cause| self.flaw(key, format!("`{key}` {cause}")))
    }

    /// A point, a direction or the like, checked and in the scene's dimensions.
    pub fn resolve<T: Resolve>(&self, key: &str, value: &T) -> Result<T::Output, Error> {
        value.resolve(self, key)
    }

    pub fn finite(&self, key: &str, numbers: &[f64]) -> Result<(), Error> {
        match numbers.iter().find(|number| !number.is_finite() || number.abs() >= LARGEST) {
            Some(number) => Err(self.flaw(key, format!("`{key}` must be finite, not {number:e}"))),
            None => Ok(()),
        }
    }

    fn number_from<T: Number>(
        &self,
        key: &str,
        value: T,
        least: f64,
        wanted: &str,
    ) -> Result<T, Error> {
        match value.into().filter(|number| !(least..=limits::LENGTH).contains(number)) {
            Some(number) => Err(self.flaw(key, format!("`{key}` must be {wanted}, not {number}"))),
            None => Ok(value),
        }
    }

    /// Of either sign.
    pub fn length<T: Number>(&self, key: &str, value: T) -> Result<T, Error> {
        self.number_from(key, value, -limits::LENGTH, "within 1e12 of zero")
    }

    pub fn amount<T: Number>(&self, key: &str, value: T) -> Result<T, Error> {
        self.number_from(key, value, 0.0, "from 0 to 1e12")
    }

    pub fn size<T: Number>(&self, key: &str, value: T) -> Result<T, Error> {
        self.number_from(key, value, 1e-9, "above zero, and at most 1e12")
    }

    /// `rotate` through the origin, and then `translate`.
    pub fn pose(
        &self,
        rotate: &Option<Angles>,
        translate: &Option<Vec<f64>>,
    ) -> Result<Option<Pose>, Error> {
        let (angles, shift) =
            (self.resolve("rotate", rotate)?, self.resolve("translate", translate)?);
        let pose =
            || Pose::new(turn_by_degrees(angles.unwrap_or_default()), shift.unwrap_or_default());
        Ok((angles.is_some() || shift.is_some()).then(pose))
    }
}

/// Numbers below this can be squared and summed.
pub(super) const LARGEST: f64 = 1e100;

/// An `f64`, or one that may be missing.
pub(super) trait Number: Copy + Into<Option<f64>> {}
impl<T: Copy + Into<Option<f64>>> Number for T {}
