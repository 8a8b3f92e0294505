//! What the verdict says.

use std::fmt;

/// Whether a layout is legal, and its measures. Lengths are in the problem's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// What makes the layout illegal: all of it, up to some thousands of each kind. A search
    /// that is short of time may list fewer for an illegal layout, and leave out its gaps and rules.
    pub violations: Vec<Violation>,
    /// The faults among fixed parts, obstacles and walls that the scene accepts as drawn.
    pub accepted: Vec<Violation>,
    /// Where any part is mounted, the indices of the placements that nothing holds: they are not
    /// fixed, nor mounted on what is held, nor in a group with such a part.
    pub unheld: Vec<usize>,
    /// Where parts must rest, the indices of all placements in an order of loading: each comes after those that carry it.
    pub loading: Vec<usize>,
    /// Under [`Goal::Containers`](crate::Goal::Containers), each that is in use.
    pub containers: Vec<ContainerMeasures>,
    /// The sum of the placed parts' values, if any has one.
    pub value: Option<f64>,
    /// How many parts are placed, copies included.
    pub placed: usize,
    /// The z of the highest point; its y, in a flat scene.
    pub height: f64,
    /// The size of the box around the placed parts.
    pub extents: [f64; 3],
    /// The volume of the placed parts, sealed voids included; their area, in a flat scene.
    pub volume: f64,
    /// That volume as a share of the room used: the box around the parts for the goal `volume`,
    /// a box enclosure up to the highest point for `height`, and otherwise the whole enclosure.
    pub density: f64,
    /// The narrowest gap between two parts, if there are two.
    pub least_gap: Option<f64>,
    /// The narrowest gap between a part and the enclosure or an obstacle, if there is a part.
    pub least_wall_gap: Option<f64>,
    /// The depth or shortfall that still counts as touching.
    pub slack: f64,
    /// How each of the scene's rules stands.
    pub rules: Vec<RuleMargin>,
    /// The value of each objective.
    pub objectives: Vec<ObjectiveValue>,
    /// The objectives' weighted and scaled total. Lower is better.
    pub score: f64,
    /// The measures of each route.
    pub routes: Vec<RouteMeasures>,
    /// The measures of each link.
    pub links: Vec<LinkMeasures>,
    /// What a filling is judged by.
    pub(crate) worth: f64,
    /// Where a rule asks for it.
    pub(crate) removal: Option<super::Removal>,
    /// The two parts that `least_gap` lies between.
    pub(crate) nearest_parts: Option<[String; 2]>,
    /// The part that has `least_wall_gap`, and what it is near.
    pub(crate) nearest_wall: Option<[String; 2]>,
    /// Whether there may be violations that were not looked for.
    pub(crate) is_cut_short: bool,
}

/// The load of one container.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ContainerMeasures {
    /// Its number, counted from 0.
    pub container: usize,
    /// How many parts it has.
    pub placed: usize,
    /// The share of it that they fill.
    pub density: f64,
    /// Their mass, in kilograms.
    pub mass: f64,
}

/// How a rule stands.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct RuleMargin {
    /// The rule's name.
    pub name: String,
    /// Whether it holds.
    pub holds: bool,
    /// How far the closest case is from its limit; negative past it. None if no part that it
    /// concerns is placed.
    pub margin: Option<f64>,
    /// The margin's unit.
    pub unit: String,
}

/// An objective, in its own units.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ObjectiveValue {
    /// The objective's name.
    pub name: String,
    /// Its value.
    pub value: f64,
    /// That value's unit.
    pub unit: String,
    /// Its weight.
    pub weight: f64,
    /// Its standard deviation over random layouts. It adds `weight * value / spread` to the score.
    pub spread: f64,
}

/// The size of a route.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct RouteMeasures {
    /// The route's name.
    pub name: String,
    /// Along its centre line.
    pub length: f64,
    /// The number of bends.
    pub bends: usize,
    /// From its surface to the nearest part, wall, obstacle or other route, leaving out the
    /// stretches at its ports. None if the layout is not legal, or those stretches are all of it.
    pub least_gap: Option<f64>,
    /// The name of what that gap is to.
    pub nearest: Option<String>,
}

/// The size of a link.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct LinkMeasures {
    /// The link's name, or else what it joins.
    pub name: String,
    /// It adds `weight * length` to the objective `links`.
    pub weight: f64,
    /// By its metric, between those of its points that are placed.
    pub length: f64,
}

impl Verdict {
    /// Whether nothing is violated.
    pub fn is_legal(&self) -> bool {
        self.violations.is_empty()
    }
}

/// One way in which a layout is illegal. It displays as a sentence that names the parts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Which rule is broken.
    pub kind: ViolationKind,
    /// The indices of the placements at fault.
    pub placements: Vec<usize>,
    /// By how much: a depth, the shortfall of a gap, or a number of copies. Otherwise zero.
    pub amount: f64,
    /// The name of the scene's rule or route that is broken, if it is one of those.
    pub rule: Option<String>,
    /// Where it is deepest or narrowest, if it has a place.
    pub at: Option<[f64; 3]>,
    /// Whether it is among fixed parts, obstacles and walls alone.
    pub is_as_drawn: bool,
    /// The number of the obstacle or the walls that it is with.
    pub(crate) barrier: Option<usize>,
    pub(super) message: String,
}

impl Violation {
    pub(super) fn new(
        kind: ViolationKind,
        placements: Vec<usize>,
        amount: f64,
        message: String,
    ) -> Self {
        Self {
            kind,
            placements,
            amount,
            rule: None,
            at: None,
            is_as_drawn: false,
            barrier: None,
            message,
        }
    }
}

/// The rule that a [`Violation`] breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ViolationKind {
    /// A part is unknown, or placed too often or too seldom.
    Count,
    /// A transform is not rigid, or breaks the part's rotation rule.
    Rotation,
    /// A part reaches out of the enclosure.
    Outside,
    /// A part is too close to the enclosure or an obstacle.
    WallClearance,
    /// A part shares material with another or with an obstacle, or lies in its sealed void.
    Overlap,
    /// Two parts are too close.
    Clearance,
    /// One of the scene's rules is broken.
    Rule,
    /// A route is missing, misses a port, cannot be bent, or is too close to something.
    Route,
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
