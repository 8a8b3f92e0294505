//! 3MF: the core specification and the production extension.
//!
//! The `threemf` crate knows neither that extension nor any limit, so this reads the XML itself.
//!
//! **3MF.** Components, mirrored transforms and the production extension are followed. Projects
//! from PrusaSlicer, Bambu Studio and OrcaSlicer keep their object names; their modifiers, support
//! blockers and negative volumes are left out. Beam lattices and other required extensions are
//! refused. Cura's support blockers, supports, and infill and cutting meshes are left out too, and
//! so is any item that is not `printable`. Tags and attributes in other namespaces are ignored.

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
