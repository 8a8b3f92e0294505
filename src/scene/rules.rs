//! The kinds of `[[rule]]`, each named after the key that says what it is about.

use serde::{Deserialize, Deserializer, Serialize};

use super::reader::{Mistake, by_looking, keys_of, only_key, read, wrong};
use super::subjects::Subjects;
use super::table::Table;
pub use super::ties::{Align, Group, OnLine, OnPlane};
use super::values::{Direction, Names};
pub use super::zones::{Access, KeepIn, KeepOut, Zone};
use super::{enclosure::Posed, meshes::Loaded, pairs};
use crate::error::Error;
use crate::geometry::Aabb;
use crate::problem::Site;
use crate::problem::routes::Shunned;
use crate::problem::rules::{self as built, Axis, Kind, Range, Row};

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

// A new kind needs an entry here, and below a `table!` and a `Build`.
kinds! {
    OnLine(on_line), OnPlane(on_plane), Align(align), Group(group), Position(position), Order(order),
    Distance(distance), Tilt(tilt), KeepIn(keep_in), KeepOut(keep_out), Access(access),
    CentreOfGravity(centre_of_gravity), Spacing(spacing), Support(support)
}

/// What a rule is built from, besides its keys.
pub(super) struct Given<'a> {
    pub table: &'a Table<'a>,
    /// The key that gives its kind, and the names under that.
    pub key: &'static str,
    pub names: &'a [String],
    /// The routes that it names, by number. Their names are not among the others.
    pub routes: &'a [usize],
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

    fn each(&self) -> Result<Vec<Vec<Site>>, Error> {
        self.subjects.each(self.table, self.key, self.names)
    }

    fn doubt_of_pairs(&self) -> Option<String> {
        pairs::doubt(self.subjects.problem, self.key, self.names, &self.each().ok()?)
    }

    /// Of limits that cannot be below zero.
    fn range(&self, min: Option<f64>, max: Option<f64>) -> Result<Range, Error> {
        self.signed_range(self.table.amount("min", min)?, self.table.amount("max", max)?)
    }

    fn signed_range(&self, min: Option<f64>, max: Option<f64>) -> Result<Range, Error> {
        let Self { table, key, .. } = self;
        match (table.length("min", min)?, table.length("max", max)?) {
            (None, None) => Err(table.flaw(key, format!("`{key}` needs a `min`, a `max` or both"))),
            (Some(min), Some(max)) if min > max => {
                Err(table.flaw("max", format!("`max` is below `min`, which is {min}")))
            }
            _ => {
                Ok(Range { min: min.unwrap_or(-f64::INFINITY), max: max.unwrap_or(f64::INFINITY) })
            }
        }
    }

    fn axis(
        &self,
        along: &Direction,
        by: Option<By>,
        frame: &Option<Names>,
    ) -> Result<Axis, Error> {
        let frames = frame.as_ref().map(|frame| self.subjects.only(self.table, "frame", frame));
        Ok(Axis {
            direction: self.table.resolve("along", along)?,
            by_extents: by != Some(By::Centres),
            frames: frames.transpose()?.iter().flatten().map(|site| site.body).collect(),
        })
    }
}

/// What of a part counts along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum By {
    /// Every point of it.
    Extents,
    /// The middle of its box as modelled.
    Centres,
}

impl By {
    const NAMES: [(&str, Self); 3] =
        [("extents", Self::Extents), ("centres", Self::Centres), ("centers", Self::Centres)];
}
words!(By);

table! {
    /// Limits where parts or points lie along an axis.
    pub struct Position(
        /// The parts or points.
        position: Names,
        /// The axis.
        along: Direction,
    ) + range + axis + name {}
}

impl Build for Position {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let (sites, axis) = (given.sites()?, given.axis(&self.along, self.by, &self.frame)?);
        let range = given.signed_range(self.min, self.max)?;
        if axis.by_extents
            && range.min == range.max
            && sites.iter().any(|site| site.point_name.is_none())
        {
            let cause =
                "a whole part cannot lie at one position; add `by = \"centres\"`, or name a point";
            return Err(given.table.flaw("max", cause));
        }
        Ok(Kind::limit(built::Position { sites, axis, range }))
    }
}

table! {
    /// Each name lies beyond the one before; `min` is 0 by default.
    pub struct Order(
        /// The parts or points, in order.
        order: Names,
        /// The axis.
        along: Direction,
    ) + range + axis + name {}
}

impl Build for Order {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        Ok(Kind::limit(built::Order {
            pairs: pairs::in_order(given.table, &given.each()?)?,
            axis: given.axis(&self.along, self.by, &self.frame)?,
            range: given.signed_range(self.min.or(Some(0.0)), self.max)?,
        }))
    }

    fn doubt(&self, given: &Given) -> Option<String> {
        given.doubt_of_pairs()
    }
}

table! {
    /// Limits the distance between surfaces or points.
    pub struct Distance(
        /// It holds between every two of these: parts, points or routes.
        distance: Names,
    ) + range + name {}
}

impl Build for Distance {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let pairs = match (given.names.len(), given.routes.len()) {
            (0, 2..) | (1, 1..) => Vec::new(),
            (0, 1) => pairs::apart(given.table, &[])?,
            _ => pairs::apart(given.table, &given.each()?)?,
        };
        Ok(Kind::limit(built::Distance { pairs, range: given.range(self.min, self.max)? }))
    }

    fn takes_routes(&self) -> bool {
        true
    }

    fn shunned(&self, given: &Given, _: &Kind) -> Result<(Vec<Shunned>, f64), Error> {
        if self.max.is_some() {
            let cause = "a route can be kept away with `min`, but not near with `max`; use `keep_in`, or the route's `max_length`";
            return Err(given.table.flaw("max", cause));
        }
        let routes = given.routes.iter().copied().map(Shunned::Route);
        Ok((
            given.sites()?.into_iter().map(Shunned::Site).chain(routes).collect(),
            self.min.unwrap_or(0.0),
        ))
    }

    fn doubt(&self, given: &Given) -> Option<String> {
        given.doubt_of_pairs()
    }
}

table! {
    /// Limits the angle of a part's own z from the enclosure's, in degrees.
    pub struct Tilt(
        /// The parts.
        tilt: Names,
    ) + range + name {}
}

impl Build for Tilt {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let Range { min, max } = given.range(self.min, self.max)?;
        let range = Range { min: min.to_radians(), max: max.to_radians() };
        Ok(Kind::limit(built::Tilt { bodies: given.bodies()?, range }))
    }
}

table! {
    /// Keeps the centre of gravity of all parts within a box.
    pub struct CentreOfGravity(
        /// The box.
        centre_of_gravity: Corners,
    ) + name {}
}

table! {
    /// A box along the axes.
    pub struct Corners(
        /// Its lowest corner.
        low: Vec<f64>,
        /// Its highest corner.
        high: Vec<f64>,
    ) {}
}

impl Corners {
    fn names(&self) -> &[String] {
        &[]
    }
}

impl Build for CentreOfGravity {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let (table, Corners { low, high }) =
            (given.table.inner(given.key), &self.centre_of_gravity);
        let region = Aabb { low: table.resolve("low", low)?, high: table.resolve("high", high)? };
        if region.size().min() < 0.0 {
            return Err(table.flaw("", "`low` must not be above `high`"));
        }
        Ok(Kind::limit(built::CentreOfGravity(region)))
    }
}

table! {
    /// Limits the steps between neighbouring centres.
    pub struct Spacing(
        /// The parts or points.
        spacing: Names,
        /// The direction of their row.
        along: Direction,
    ) + range + name {
        /// The steps from and to these ends count too.
        between: [f64; 2],
    }
}

impl Build for Spacing {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let row = Row {
            sites: given.sites()?,
            direction: given.table.resolve("along", &self.along)?,
            ends: given.table.resolve("between", &self.between)?,
        };
        Ok(Kind::limit(built::Spacing { row, range: given.range(self.min, self.max)? }))
    }
}

table! {
    /// Each part or point has the centre of a support nearby.
    pub struct Support(
        /// What is supported.
        support: Names,
        /// The supports.
        on: Names,
        /// How near.
        within: f64,
    ) + name {
        /// The distance is measured only this way.
        along: Direction,
    }
}

impl Build for Support {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        Ok(Kind::limit(built::Support {
            sites: given.sites()?,
            supports: given.subjects.sites(given.table, "on", &self.on)?,
            direction: given.table.resolve("along", &self.along)?,
            within: given.table.amount("within", self.within)?,
        }))
    }
}
