//! The rules that are limits: penalties during the search, and exact in the verdict.

use super::pairs;
use super::rules::{Build, Given};
use super::values::{Direction, Names};
use crate::error::Error;
use crate::geometry::Aabb;
use crate::problem::Site;
use crate::problem::routes::Shunned;
use crate::problem::rules::{self as built, Axis, Kind, Range, Row};

impl Given<'_> {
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
        let frames = frame.as_ref().map(|frame| {
            self.subjects.movable(
                self.table,
                "frame",
                self.subjects.only(self.table, "frame", frame)?,
            )
        });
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
        let routes = std::collections::BTreeSet::from_iter(given.routes.concat())
            .into_iter()
            .map(Shunned::Route);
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
    pub(super) fn names(&self) -> &[String] {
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
