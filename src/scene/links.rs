//! The `[[link]]` tables.

use serde_json::Value;

use super::subjects::Subjects;
use super::table::Table;
use super::values::List;
use crate::error::Error;
use crate::problem::objectives as built;

table! {
    /// A wire or belt whose length counts, but which takes no room.
    pub struct Link(
        /// Two or more points. A part stands for its centre, and a name for all its placed copies.
        between: List<LinkEnd>,
    ) + name {
        /// What a unit of its length costs; by default 1.
        #[schemars(range(min = 0))] weight: f64,
        /// How its length is measured; by default `straight`.
        metric: Metric,
    }
}

either! {
    /// What a link joins.
    pub enum LinkEnd {
        /// A point of the enclosure.
        Fixed(Anchor) if Value::Object(_),
        /// Parts, or points of them.
        Named(String, &str) if _,
    }
}

table! {
    /// A point of the enclosure.
    pub struct Anchor(
        /// Where it is.
        at: Vec<f64>,
    ) {}
}

/// How a link's length is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The minimum spanning tree of its points.
    Straight,
    /// The sum of the extents of their box.
    Manhattan,
}

impl Metric {
    const NAMES: [(&str, Self); 2] = [("straight", Self::Straight), ("manhattan", Self::Manhattan)];
}
words!(Metric);

impl Link {
    pub(super) fn build(&self, table: &Table, subjects: &Subjects) -> Result<built::Link, Error> {
        let (mut sites, mut anchors, mut words) =
            (Vec::<crate::problem::Site>::new(), Vec::new(), Vec::new());
        for (place, end) in table.each("between", &self.between) {
            match end {
                LinkEnd::Named(name) => {
                    sites.extend(
                        subjects.resolve(name, true).map_err(|cause| place.flaw("", cause))?,
                    );
                    words.push(name.clone());
                }
                LinkEnd::Fixed(Anchor { at }) => {
                    let at = place.resolve("at", at)?;
                    anchors.push(at);
                    words.push(table.dimensions.point_in_words(at));
                }
            }
        }
        sites.sort_by(|a, b| (a.body, &a.point_name).cmp(&(b.body, &b.point_name)));
        sites.dedup();
        let problem = subjects.problem;
        let on_obstacles = sites.extract_if(.., |site| site.body >= problem.copies());
        anchors.extend(
            on_obstacles.map(|site| problem.part_of(site.body).solid().to_file.apply(&site.point)),
        );
        if !(2..=built::Link::MOST_POINTS).contains(&(sites.len() + anchors.len())) {
            let cause =
                format!("`between` must stand for 2 to {} points", built::Link::MOST_POINTS);
            return Err(table.flaw("between", cause));
        }
        Ok(built::Link {
            name: self.name.clone().unwrap_or_else(|| words.join(" to ")),
            sites,
            anchors,
            weight: table.amount("weight", self.weight)?.unwrap_or(1.0),
            metric: match self.metric {
                None | Some(Metric::Straight) => built::Metric::Straight,
                Some(Metric::Manhattan) => built::Metric::Manhattan,
            },
        })
    }
}
