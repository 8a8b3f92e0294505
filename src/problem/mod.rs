//! What is to be packed, into what, and under which rules; and a layout of it.

mod clearances;
mod configuration;
mod containers;
mod drawn;
mod enclosure;
mod feasibility;
mod goals;
mod layout;
pub(crate) mod likeness;
pub(crate) mod linkage;
mod mass;
pub(crate) mod mounting;
pub(crate) mod objectives;
mod part;
mod pinning;
mod portion;
mod ports;
pub(crate) mod processing;
mod rotation;
pub(crate) mod routes;
pub(crate) mod rules;
mod shape;
mod turns;
mod units;
mod view;
mod worth;

pub use enclosure::Enclosure;
pub use goals::Goal;
pub use layout::{Layout, Placement, Route};
pub use objectives::{Objective, Placed};
pub use part::Part;
pub use processing::Visit;
pub use rotation::Rotation;
pub use shape::Shape;
pub use units::Units;

pub(crate) use containers::Demand;
pub(crate) use drawn::{Drawn, Meeting};
pub(crate) use enclosure::Role;
pub(crate) use goals::{Purpose, Totals};
pub(crate) use layout::{Arrangement, Pulls};
pub(crate) use mass::{Moment, Weight};
pub(crate) use turns::Turns;
pub(crate) use view::{Reads, Site, Slope, View};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Error;
use crate::formats::limits;
use crate::geometry::{Aabb, Dimensions};

/// The most parts in one problem, copies included.
pub(crate) const MOST_PARTS: usize = 20_000;

/// A checked packing problem. Get one from [`Scene::load`](crate::Scene::load) or
/// [`Problem::builder`].
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) units: Units,
    pub(crate) goal: Goal,
    pub(crate) clearance: f64,
    pub(crate) wall_clearance: f64,
    pub(crate) enclosure: Enclosure,
    pub(crate) parts: Vec<Part>,
    /// A body is one copy of a part: the part's index, and the copy's number.
    pub(crate) body_parts: Vec<(usize, usize)>,
    /// The enclosure's obstacles as fixed parts, so that rules can name them. They are numbered on
    /// from the bodies, and the [walls](Self::walls) after them.
    pub(crate) obstacles: Vec<Part>,
    /// For each body, if this is one container of several.
    pub(crate) demands: Vec<Demand>,
    pub(crate) drawn: Drawn,
    pub(crate) meetings: drawn::Meetings,
    pub(crate) rules: rules::Rules,
    pub(crate) objectives: Vec<objectives::Weighted>,
    pub(crate) routes: Vec<routes::RouteSpec>,
    pub(crate) links: Vec<objectives::Link>,
    pub(crate) processing: processing::Processing,
}

/// Gathers the pieces of a [`Problem`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder(Problem);

impl Problem {
    /// Starts a problem in millimetres, with the default [`Goal`] and no clearances.
    pub fn builder(enclosure: Enclosure) -> ProblemBuilder {
        let (units, goal) = Default::default();
        ProblemBuilder(Self {
            units,
            goal,
            clearance: 0.0,
            wall_clearance: 0.0,
            enclosure,
            parts: Vec::new(),
            body_parts: Vec::new(),
            obstacles: Vec::new(),
            demands: Vec::new(),
            drawn: Drawn::Judged,
            meetings: Default::default(),
            rules: Default::default(),
            objectives: Vec::new(),
            routes: Vec::new(),
            links: Vec::new(),
            processing: Default::default(),
        })
    }

    /// The parts, in the order they were given.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The number of parts, copies included.
    pub(crate) fn copies(&self) -> usize {
        self.body_parts.len()
    }

    /// The part's index and the copy's number, for each copy of each part.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.body_parts.iter().copied()
    }

    /// The number of the part that a layout calls by a name.
    pub(crate) fn parts_by_name(&self) -> FxHashMap<&str, usize> {
        let parts = || (0..).zip(&self.parts);
        let former =
            parts().filter_map(|(index, part)| Some((part.former_name.as_deref()?, index)));
        former.chain(parts().map(|(index, part)| (part.name(), index))).collect()
    }

    pub(crate) fn dimensions(&self) -> Dimensions {
        self.enclosure.dimensions
    }

    /// The enclosure's box, less the wall clearance.
    pub(crate) fn limits(&self) -> Aabb {
        self.dimensions().grown(&self.enclosure.bounds, -self.wall_clearance)
    }

    /// The part's rule, within what the scene's dimensions allow.
    pub(crate) fn rotation_of(&self, part: &Part) -> Rotation {
        if self.dimensions().is_flat() { part.rotation.in_plane() } else { part.rotation.clone() }
    }

    /// The unit of a volume, or of an area.
    pub(crate) fn content_unit(&self) -> String {
        format!("{}{}", self.units, self.dimensions().exponent())
    }

    /// A volume, or an area, as messages show it.
    pub(crate) fn content(&self, value: f64) -> String {
        format!("{}{}", self.length(value), self.dimensions().exponent())
    }

    /// The size of a box as messages show it.
    pub(crate) fn size(&self, size: impl Into<[f64; 3]>) -> String {
        format!("{} {}", self.dimensions().size_in_words(size), self.units)
    }

    /// A length as messages show it.
    pub(crate) fn length(&self, value: f64) -> String {
        format!("{} {}", crate::words::figure(value), self.units)
    }
}

impl ProblemBuilder {
    /// Names the unit of all lengths, for messages and exports. Nothing is rescaled.
    pub fn units(mut self, units: Units) -> Self {
        self.0.units = units;
        self
    }

    /// Sets the goal.
    pub fn goal(mut self, goal: Goal) -> Self {
        self.0.goal = goal;
        self
    }

    /// Sets the least gap between parts.
    pub fn clearance(mut self, gap: f64) -> Self {
        self.0.clearance = gap;
        self
    }

    /// Sets the least gap between a part and the enclosure.
    pub fn wall_clearance(mut self, gap: f64) -> Self {
        self.0.wall_clearance = gap;
        self
    }

    /// Adds a part.
    pub fn part(mut self, part: Part) -> Self {
        self.0.parts.push(part);
        self
    }

    /// Checks the problem and prepares its shapes.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there are no parts or too many, two share a name, or a value is out
    /// of range.
    pub fn build(self) -> Result<Problem, Error> {
        let mut problem = self.0;
        for (key, gap) in
            [("clearance", problem.clearance), ("wall_clearance", problem.wall_clearance)]
        {
            if !(0.0..=limits::LENGTH).contains(&gap) {
                return Err(Error::invalid(
                    key,
                    format!("must be a length of zero or more, not {gap}"),
                ));
            }
        }
        if problem.parts.is_empty() {
            return Err(Error::invalid("part", "is missing: there is nothing to pack"));
        }
        if problem
            .enclosure
            .shapes
            .iter()
            .any(|(_, shape)| shape.dimensions() != problem.dimensions())
        {
            return Err(Error::invalid("obstacle", mismatch(problem.dimensions())));
        }
        let (mut names, mut copies) = (FxHashSet::default(), 0usize);
        for (index, part) in problem.parts.iter().enumerate() {
            let invalid = |key: &str, cause: String| {
                Err(Error::invalid(format!("part.{index}.{key}"), cause))
            };
            copies = copies.saturating_add(part.count);
            if part.name.trim().is_empty() {
                return invalid("name", "must not be empty".to_owned());
            } else if part.name.contains(char::is_control) {
                return invalid(
                    "name",
                    "must not hold line breaks or other control characters".to_owned(),
                );
            } else if !names.insert(&part.name) {
                return invalid(
                    "name",
                    format!("repeats {:?}: give each part its own name, or use `count`", part.name),
                );
            } else if part.count == 0 {
                return invalid("count", "must be 1 or more".to_owned());
            } else if copies > MOST_PARTS {
                return invalid(
                    "count",
                    format!("takes the scene past the limit of {MOST_PARTS} parts"),
                );
            } else if let Err(cause) = part.rotation.check() {
                return invalid("rotation", cause.to_owned());
            } else if let Some((name, _)) =
                part.workpiece.areas.iter().find(|(_, area)| !part.holds(area))
            {
                return invalid(
                    "areas",
                    format!("has {name:?}, which is not within the box of a flat part"),
                );
            } else if part.shape.dimensions() != problem.dimensions() {
                return invalid("mesh", mismatch(problem.dimensions()));
            } else if problem.dimensions().is_flat() && part.rotation.leaves_plane() {
                return invalid(
                    "rotation",
                    "would turn the part out of the plane of a flat scene".to_owned(),
                );
            }
        }
        problem.parts.par_iter().with_max_len(1).for_each(|part| _ = part.solid());
        let copies_of =
            |(index, part): (usize, &Part)| (0..part.count).map(move |copy| (index, copy));
        problem.body_parts = problem.parts.iter().enumerate().flat_map(copies_of).collect();
        problem.obstacles = problem.enclosure.obstacles();
        Ok(problem)
    }
}

/// What is said of a shape that has the other dimensions.
pub(crate) fn mismatch(enclosure: Dimensions) -> String {
    let (shape, enclosure) = if enclosure.is_flat() { ("solid", "flat") } else { ("flat", "not") };
    format!("is {shape}, and the enclosure is {enclosure}")
}

#[cfg(test)]
mod tests;
