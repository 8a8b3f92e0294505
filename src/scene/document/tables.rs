//! Tables within tables.

use super::{Table, Value};
use crate::error::Error;

impl<'a> Table<'a> {
    /// A table whose keys are the user's own.
    pub fn open_table(&self, key: &str) -> Result<Option<Self>, Error> {
        self.get(key, "a table", |value| self.inner(value))
    }

    /// Tables that each have one key of `kinds`, and else only `common` keys and that kind's own.
    pub fn tables_by_kind(
        &self,
        key: &str,
        common: &[&str],
        kinds: &[(&'static str, &[&str])],
    ) -> Result<Vec<(Self, &'static str)>, Error> {
        let names: Vec<&'static str> = kinds.iter().map(|(name, _)| *name).collect();
        let keys_of = |only: Option<&str>| {
            let chosen = kinds.iter().filter(|(name, _)| only.is_none_or(|only| only == *name));
            chosen
                .flat_map(|(name, own)| [name].into_iter().chain(*own))
                .chain(common)
                .copied()
                .collect::<Vec<&str>>()
        };
        let of_kind = |table: Self| {
            let kind = table.one_of(&format!("a {key}"), &names)?;
            Ok((table.with_keys(&keys_of(Some(kind)))?, kind))
        };
        self.tables(key, &keys_of(None))?.into_iter().map(of_kind).collect()
    }

    pub fn table(&self, key: &str, keys: &[&str]) -> Result<Option<Self>, Error> {
        self.open_table(key)?.map(|table| table.with_keys(keys)).transpose()
    }

    pub fn tables(&self, key: &str, keys: &[&str]) -> Result<Vec<Self>, Error> {
        let tables: Option<Vec<Self>> =
            self.get(key, &format!("tables, each headed [[{key}]]"), |value| {
                value.get_ref().as_array()?.iter().map(|value| self.inner(value)).collect()
            })?;
        tables.unwrap_or_default().into_iter().map(|table| table.with_keys(keys)).collect()
    }

    pub(super) fn inner(&self, value: &'a Value<'a>) -> Option<Self> {
        Some(Self {
            entries: value.get_ref().as_table()?,
            start: Some(value.span().start),
            ..*self
        })
    }
}
