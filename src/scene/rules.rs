//! The kinds of `[[rule]]`, each named after the key that says what it is about.

use serde::{Deserialize, Deserializer, Serialize};

pub use super::limits::{
    By, CentreOfGravity, Corners, Distance, Order, Position, Spacing, Support, Tilt,
};
pub use super::loads::{Removable, Rest};
pub use super::mounts::{Mount, Pair};
use super::reader::{Mistake, by_looking, keys_of, only_key, read, wrong};
use super::subjects::Subjects;
use super::table::Table;
pub use super::ties::{Align, Group, OnLine, OnPlane};

pub use super::zones::{Access, KeepIn, KeepOut, Zone};
use super::{enclosure::Posed, meshes::Loaded};
use crate::error::Error;

use crate::problem::Site;
use crate::problem::routes::Shunned;
use crate::problem::rules::Kind;

/// How a kind's keys become a rule of the problem.
pub(super) trait Build {
    fn build(&self, given: &Given) -> Result<Kind, Error>;

    /// Whether routes may be among its names.
    fn takes_routes(&self) -> bool {
        false
    }

    /// What each of those routes must keep away from, and by how much. `built` is its rule for parts.
    fn shunned(&self, _: &Given, _built: &Kind) -> Result<(Vec<Shunned>, f64), Error> {
        Ok((Vec::new(), 0.0))
    }

    /// A shape that is to be read with the scene's others.
    fn zone(&self) -> Option<&Zone> {
        None
    }

    /// A warning of what the rule leaves unjudged.
    fn doubt(&self, _: &Given) -> Option<String> {
        None
    }
}

macro_rules! kinds {
    ($($kind:ident($key:ident)),*) => {
        /// Something that must hold. It converts from each kind.
        #[derive(Clone, Debug, Serialize, schemars::JsonSchema)]
        #[serde(untagged)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "a scene has few, and a box would be in users' way")]
        pub enum Rule { $(#[doc = concat!("`", stringify!($key), " = ...`")] $kind($kind),)* }
        $(converts!(Rule::$kind, $kind);)*

        impl<'de> Deserialize<'de> for Rule {
            fn deserialize<D: Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
                by_looking(data, |value| {
                    let keys = value.as_object().ok_or_else(|| wrong("a table", value))?;
                    let kinds = [$(stringify!($key)),*].map(|key| (key, keys.contains_key(key)));
                    let unknown = || Mistake::any_unknown(value, &[$(keys_of::<$kind>()),*].concat());
                    let kind = only_key("a rule", &kinds).map_err(|other| unknown().unwrap_or(other))?;
                    $(if kind == stringify!($key) { return read(value).map(Self::$kind); })*
                    Err(Mistake::unknown(kind, &[]))
                })
            }
        }

        impl Rule {
            /// Its keys, the one that gives its kind, what that names, and its own name.
            pub(super) fn open(&self) -> (&dyn Build, &'static str, &[String], &Option<String>) {
                match self { $(Self::$kind(own) => (own, stringify!($key), own.$key.names(), &own.name),)* }
            }
        }
    };
}

// A new kind needs an entry here, and a `table!` and a `Build`, as in `limits.rs`.
kinds! {
OnLine(on_line), OnPlane(on_plane), Align(align), Group(group), Position(position), Order(order),
Distance(distance), Tilt(tilt), KeepIn(keep_in), KeepOut(keep_out), Access(access),
CentreOfGravity(centre_of_gravity), Spacing(spacing), Support(support), Mount(mount), Pair(pair), Rest(rest), Removable(removable)
}

/// What a rule is built from, besides its keys.
pub(super) struct Given<'a> {
    pub table: &'a Table<'a>,
    /// The key that gives its kind, and the names under that.
    pub key: &'static str,
    pub names: &'a [String],
    /// For each name of routes, their numbers. Their names are not among the others.
    pub routes: &'a [Vec<usize>],
    pub subjects: &'a Subjects<'a>,
    pub zone: Option<(&'a Posed<'a>, &'a Loaded)>,
}

impl Given<'_> {
    pub fn sites(&self) -> Result<Vec<Site>, Error> {
        if self.names_only_routes() {
            return Ok(Vec::new());
        }
        self.subjects.sites(self.table, self.key, self.names)
    }

    fn names_only_routes(&self) -> bool {
        self.names.is_empty() && !self.routes.is_empty()
    }

    pub fn bodies(&self) -> Result<Vec<usize>, Error> {
        if self.names_only_routes() {
            return Ok(Vec::new());
        }
        self.subjects.bodies(self.table, self.key, self.names)
    }
}
