//! A part's lines as they were drawn, which is what a cutter gets. The search sees only chords.

use super::curve::Chain;
use crate::geometry::Vec3;

/// What tells a cutter's jobs apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pen {
    /// Empty if it is on none.
    pub layer: String,
    pub colour: [u8; 3],
    /// The colour's number, if it came from a DXF file.
    pub number: Option<u8>,
    pub is_dashed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It bounds the material.
    Cut,
    /// A bend line, a score, a slit or an engraved line.
    Mark,
    /// An engraved area, by the even-odd rule.
    Engraving,
    /// It belongs to no part: a sheet's outline, or a route.
    Aside,
}

impl Role {
    /// As the drawings that we write have them.
    pub const NAMES: [(&str, Self); 4] = [
        ("cut", Self::Cut),
        ("mark", Self::Mark),
        ("engraving", Self::Engraving),
        ("aside", Self::Aside),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(name, _)| *name == word).map(|(_, role)| *role)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    /// None for a shape that came from no drawing.
    pub pen: Option<Pen>,
    pub role: Role,
    pub chains: Vec<Chain>,
}

impl Trace {
    pub fn mapped(&self, map: &impl Fn(&Vec3) -> Vec3) -> Self {
        let chain = |chain: &Chain| chain.iter().map(|curve| curve.mapped(map)).collect();
        Self {
            pen: self.pen.clone(),
            role: self.role,
            chains: self.chains.iter().map(chain).collect(),
        }
    }
}
