//! Tubes and cables between ports: straight runs joined by bends of one radius.

mod course;
mod open_space;
mod path;
mod spec;

pub(crate) use course::Course;
pub(crate) use open_space::{Lure, OneBend, estimate, open_courses};
pub(crate) use path::{LEAST_BEND, Path};
pub(crate) use spec::{End, Keep, Port, RouteSpec, Shunned, neighbouring_ports, slopes_at_ends};
