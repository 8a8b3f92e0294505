//! Units of length.

use std::fmt;

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// `mm`
    #[default]
    Millimetres,
    /// `cm`
    Centimetres,
    /// `m`
    Metres,
    /// `in`
    Inches,
}

impl Units {
    pub(crate) const NAMES: [(&str, Self); 4] = [
        ("mm", Self::Millimetres),
        ("cm", Self::Centimetres),
        ("m", Self::Metres),
        ("in", Self::Inches),
    ];

    pub(crate) fn millimetres(self) -> f64 {
        match self {
            Self::Millimetres => 1.0,
            Self::Centimetres => 10.0,
            Self::Metres => 1000.0,
            Self::Inches => 25.4,
        }
    }
}

impl fmt::Display for Units {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(crate::words::name_of(*self, &Self::NAMES))
    }
}
