//! Drives the real binary.

mod check;
mod harness;
mod pack;
