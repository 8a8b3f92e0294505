//! What a rule measures, against its limits.

use super::Range;
use crate::problem::Pull;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Length,
    /// In radians, with the lever that makes a length of it.
    Angle(f64),
    /// Between the surfaces of two parts. The value is never too small, but may be too large.
    Gap,
    /// From a point to a part. In the part's material it is minus the depth, which shows the search
    /// the way out; the distance there is zero.
    ToSurface,
}

/// One thing that a rule measures.
pub(crate) struct Finding<'a> {
    pub value: f64,
    pub range: Range,
    pub quantity: Quantity,
    /// The bodies that it is about.
    pub bodies: [Option<usize>; 2],
    /// The value's gradient.
    pub pulls: &'a [Pull],
}

impl Finding<'_> {
    /// For each limit that it has: how far past it the value is, as a length, and the factor that
    /// makes that excess's gradient from the value's.
    pub fn excesses(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let lever = if let Quantity::Angle(lever) = self.quantity { lever } else { 1.0 };
        let sides = [(self.range.min - self.value, -lever), (self.value - self.range.max, lever)];
        sides
            .into_iter()
            .filter(|(excess, _)| excess.is_finite())
            .map(move |(excess, factor)| (excess * lever, factor))
    }
}
