//! A layout as others see it: pictures, the HTML report, and the formats that CAD systems open.

pub(crate) mod colours;
pub(crate) mod export;
pub(crate) mod facts;
pub(crate) mod features;
pub(crate) mod folder;
pub(crate) mod front;
pub(crate) mod html;
mod part_files;
#[cfg_attr(
    not(feature = "viewer"),
    expect(dead_code, reason = "only the window shows cells and spheres")
)]
pub(crate) mod picture;
pub(crate) mod plot;
pub(crate) mod ranking;
pub(crate) mod run;
pub(crate) mod spots;

use crate::search::{Alternative, Trace};

/// A run, to be replayed.
#[derive(Default)]
#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the window reads it"))]
pub(crate) struct Recording {
    pub trace: Trace,
    /// The result with its alternatives, or a front.
    pub layouts: Vec<Alternative>,
    /// Which of them is the result.
    pub best: usize,
}

impl Recording {
    /// The result comes first, unless it is one of the others.
    pub fn new(trace: Trace, result: Alternative, mut layouts: Vec<Alternative>) -> Self {
        let best = layouts.iter().position(|other| other.layout == result.layout);
        if best.is_none() {
            layouts.insert(0, result);
        }
        Self { trace, layouts, best: best.unwrap_or(0) }
    }
}
