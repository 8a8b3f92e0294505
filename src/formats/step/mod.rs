//! STEP, through OpenCASCADE's Draw program. Nothing else in packbay needs it.
//!
//! Draw runs Tcl. No text of the user's is ever part of a script: files are copied in under fixed
//! names, and names go in and come out as hexadecimal.

mod draw;
mod entities;
mod losses;
mod prisms;
mod products;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::{is_exact, write, writing_time};

/// Defines `bodies`, which reading and writing share so that they number a file's bodies alike.
const BODIES: &str = include_str!("bodies.tcl");
