//! The goals, a file each.

mod containers;
mod fill;
mod fit;
mod height;
mod purpose;
mod volume;

pub(crate) use purpose::{Purpose, Totals};

use super::Problem;

/// What makes one legal layout better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Place every part.
    #[default]
    Fit,
    /// Place every part, with the highest point as low as possible.
    Height,
    /// Place every part in the smallest axis-aligned box.
    Volume,
    /// Place as much volume, or value, as possible; each part's count is an upper bound.
    Fill,
    /// Place every part, in as few copies of the enclosure as possible.
    Containers,
}

impl Goal {
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("fit", Self::Fit),
        ("height", Self::Height),
        ("volume", Self::Volume),
        ("fill", Self::Fill),
        ("containers", Self::Containers),
    ];
}

impl Problem {
    pub(crate) fn purpose(&self) -> &'static dyn Purpose {
        match self.goal {
            Goal::Fit => &fit::Fit,
            Goal::Height => &height::Height,
            Goal::Volume => &volume::Volume,
            Goal::Fill => &fill::Fill,
            Goal::Containers => &containers::Containers,
        }
    }
}
