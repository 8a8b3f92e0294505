//! The goals, a file each.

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
    /// Place as much volume as possible; each part's count is an upper bound.
    Fill,
}

impl Goal {
    pub(crate) const NAMES: [(&str, Self); 4] = [
        ("fit", Self::Fit),
        ("height", Self::Height),
        ("volume", Self::Volume),
        ("fill", Self::Fill),
    ];
}

impl Problem {
    pub(crate) fn purpose(&self) -> &'static dyn Purpose {
        match self.goal {
            Goal::Fit => &fit::Fit,
            Goal::Height => &height::Height,
            Goal::Volume => &volume::Volume,
            Goal::Fill => &fill::Fill,
        }
    }
}
