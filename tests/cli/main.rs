//! Drives the real binary.

mod as_drawn;
mod assemblies;
mod check;
mod codes;
mod containers;
mod docs;
mod files;
mod flat;
mod folders;
mod fronts;
mod harness;
mod links;
mod loading;
mod pack;
mod pictures;
mod prisms;
mod step;
mod studies;
mod together;
#[cfg(feature = "viewer")]
mod window;
