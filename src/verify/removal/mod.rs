//! Whether the parts can be taken apart, one straight pull at a time.
//!
//! The enclosure is taken to be open, and routes to be gone. Obstacles stay. A rigid group is
//! pulled as one.

mod pulling;
mod ways;

use std::time::Instant;

pub(crate) use pulling::Pulling;
pub(crate) use ways::are_hooked;

use super::SLACK_SHARE;
use super::roster::{self, Body};
use crate::geometry::Aabb;
use crate::problem::{Layout, Problem};

/// Parts that touch may graze each other by this many of the verdict's slacks as they slide.
const GRAZE: f64 = 3.0;

/// The outcome of the straight-pull test.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Removal {
    /// The parts that come out, in order: each one's index in the layout, and its direction.
    pub order: Vec<(usize, [f64; 3])>,
    /// The parts that each other or obstacles hold, so that no direction tried frees any of them.
    pub locked: Vec<usize>,
}

impl Removal {
    /// Adds that of another container.
    pub(super) fn append(&mut self, mut other: Self) {
        self.order.append(&mut other.order);
        self.locked.append(&mut other.locked);
    }
}

/// None if the deadline passes first. The layout must be legal.
pub(crate) fn test(problem: &Problem, layout: &Layout, deadline: Instant) -> Option<Removal> {
    // Flat parts lift off their plane, so the question does not arise.
    if problem.dimensions().is_flat() {
        return None;
    }
    let (bodies, mut all) = (roster::call(problem, layout).0, Removal::default());
    let slack = SLACK_SHARE * Aabb::enclosing(bodies.iter().map(|body| body.bounds)).size().norm();
    for load in roster::loads(&bodies) {
        all.append(of_load(problem, layout, load, slack, Some(deadline))?);
    }
    Some(all)
}

pub(super) fn of_load(
    problem: &Problem,
    layout: &Layout,
    bodies: &[Body],
    slack: f64,
    deadline: Option<Instant>,
) -> Option<Removal> {
    let mut pulling =
        Pulling::new(problem, bodies.iter().map(|own| (own.body, own.placed)), GRAZE * slack);
    let mut placements = vec![0; problem.copies()];
    bodies.iter().for_each(|own| placements[own.body] = own.placement);
    pulling.pull(deadline)?;
    let hint = |body: usize| {
        let placement = &layout.placements[placements[body]];
        layout.pulls.0.get(&(placement.part.clone(), placement.copy)).copied()
    };
    pulling.widen(hint);
    pulling.pull(deadline)?;
    Some(Removal {
        order: pulling
            .order
            .iter()
            .map(|(body, way)| (placements[*body], way.add_scalar(0.0).into()))
            .collect(),
        locked: pulling.left().map(|body| placements[body]).collect(),
    })
}
