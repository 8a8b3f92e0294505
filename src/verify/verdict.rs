//! What the verdict says.

use std::fmt;

/// Whether a layout is legal, and its measures. Lengths are in the problem's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Everything that makes the layout illegal.
    pub violations: Vec<Violation>,
    /// How many parts are placed, copies included.
    pub placed: usize,
    /// The z of the highest point.
    pub height: f64,
    /// The size of the box around the placed parts.
    pub extents: [f64; 3],
    /// The volume of the placed parts, sealed voids included.
    pub volume: f64,
    /// That volume as a share of the room used: the box around the parts for the goal `volume`,
    /// a box enclosure up to the highest point for `height`, and otherwise the whole enclosure.
    pub density: f64,
    /// The narrowest gap between two parts, if there are two.
    pub least_gap: Option<f64>,
    /// The narrowest gap between a part and the enclosure, if there is a part.
    pub least_wall_gap: Option<f64>,
    /// The depth or shortfall that still counts as touching.
    pub slack: f64,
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
    pub(super) message: String,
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
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
