//! What a rule measures, against its limits.

use std::any::Any;

use crate::problem::{Reads, Slope, View};

/// A rule that is numbers held within ranges. The search, the finish and the verdict all read the
/// same measures, so one implementation serves all three.
pub(crate) trait Limit: Any + Send + Sync {
    /// What each of its cases reads. A move measures only the cases that read its parts.
    fn cases(&self) -> Vec<Reads>;

    /// Reports what it finds of one case. It may stop, with none, at a part that is left out.
    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()>;
}

pub(crate) type Report<'r> = &'r mut dyn FnMut(Finding);

/// Either end may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub min: f64,
    pub max: f64,
}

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
    pub slopes: &'a [Slope],
}

impl<'a> Finding<'a> {
    pub fn length(
        value: f64,
        range: Range,
        bodies: [Option<usize>; 2],
        slopes: &'a [Slope],
    ) -> Self {
        Self { value, range, quantity: Quantity::Length, bodies, slopes }
    }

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
