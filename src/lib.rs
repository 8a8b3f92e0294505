//! Packs CAD parts into an enclosure: tight layouts that are exactly free of overlap.
//!
//! A [`Problem`] holds an [`Enclosure`] and [`Part`]s. Build one in code, or load a scene file with
//! [`Scene::load`]. [`solve`] searches for a [`Layout`], and [`verify`] gives the exact [`Verdict`]
//! on any layout.
//!
//! ```
//! use packbay::{Budget, Enclosure, Goal, Part, Problem, Rotation, Settings, Shape, solve, verify};
//!
//! let can = Part::new("can", Shape::cylinder(66.0, 115.0)?).with_rotation(Rotation::Upright);
//! let carton = Part::new("carton", Shape::cuboid([95.0, 60.0, 40.0])?);
//! let problem = Problem::builder(Enclosure::cuboid([200.0, 150.0, 400.0])?)
//!     .part(can.with_count(3))
//!     .part(carton.with_count(2))
//!     .clearance(2.0)
//!     .goal(Goal::Height)
//!     .build()?;
//!
//! let mut settings = Settings::default();
//! settings.budget = Budget::Moves(3000);
//! let solution = solve(&problem, &settings, |progress| eprintln!("{:.2}", progress.fraction))?;
//!
//! assert!(verify(&problem, &solution.layout).is_legal());
//! assert!(solution.verdict.height < 116.0);
//! # Ok::<(), packbay::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// Each module uses only those above it.
mod words;

mod error;

mod geometry;

mod formats;

mod problem;

mod verify;

mod search;

mod scene;

mod report;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(test)]
mod fixtures;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

/// The command line, for the binary alone. It is no part of the library's API.
#[doc(hidden)]
pub mod cli;

pub use error::{Error, Place};
pub use problem::{
    Enclosure, Goal, Layout, Objective, Part, Placed, Placement, Problem, ProblemBuilder, Rotation,
    Route, Shape, Units, Visit,
};
pub use scene::Scene;
pub use search::{
    Alternative, Budget, Cancel, Method, Progress, Schedule, Settings, Solution, solve,
};
pub use verify::{
    LinkMeasures, ObjectiveValue, Removal, RouteMeasures, RuleMargin, Verdict, Violation,
    ViolationKind, verify,
};
