//! 3MF: the core specification and the production extension.
//!
//! The `threemf` crate knows neither that extension nor any limit, so this reads the XML itself.

mod model;
mod package;
mod place;
mod slicer;
mod write;

pub(super) use place::parse;
pub(crate) use write::write;

/// Each unit's name, and the millimetres in it.
const UNITS: [(&str, f64); 6] = [
    ("micron", 0.001),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1000.0),
];

#[cfg(test)]
mod tests;
