//! STEP. OpenCASCADE's Draw program tessellates it; its tree is read, and all of it written, as text.
//!
//! Draw runs Tcl. No text of the user's is ever part of a script: the file is copied in under a fixed
//! name, and names come out as hexadecimal.

mod cache;
mod draw;
mod entities;
mod exchange;
mod frames;
mod hidden;
mod links;
mod losses;
mod products;
mod read;
mod references;
mod source;
mod structure;
mod tree;
mod write;

pub(crate) use read::DEFLECTION;
pub(super) use read::read;
pub(crate) use structure::Structure;
pub(crate) use write::{write, writing_time};
