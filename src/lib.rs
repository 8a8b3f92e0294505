//! Packs CAD parts into an enclosure: tight layouts that are exactly free of overlap.
//!
//! ```text
//! scene file, JSON or Rust -> Description -> Scene -> Run -> Folder, or one exported file
//! ```
//!
//! A [`Description`](description::Description) is a scene as data, with all the keys of a scene
//! file. [`Scene::new`] checks one and reads its meshes; [`Scene::load`] does so for a file.
//! [`Scene::pack`] searches, and its [`Run`] holds the [`Solution`]: a [`Layout`] with the exact
//! [`Verdict`] on it. [`Scene::export`] writes a layout for a CAD system, and a [`Folder`] saves all
//! that `packbay pack` does.
//!
//! ```
//! use packbay::description::{Description, Enclosure, Part, rules};
//! use packbay::{Budget, Export, Folder, Scene};
//!
//! let description = Description::new()
//!     .enclosure(Enclosure::new().cuboid([100.0, 60.0, 40.0]))
//!     .part(Part::new().name("cell").cuboid([20.0, 20.0, 30.0]).count(2))
//!     .rule(rules::Distance::new(["cell", "cell"]).min(25.0));
//! let scene = Scene::new(description, ".")?;
//!
//! let mut settings = scene.settings.clone();
//! settings.budget = Budget::Moves(3000);
//! # let scratch = tempfile::tempdir().unwrap();
//! # let out = scratch.path();
//! let folder = Folder::prepare(out, &scene, &settings, &[Export::ThreeMf], false)?;
//! let run = scene.pack(&settings, |_| ())?;
//! assert!(run.solution.verdict.is_legal());
//! folder.save(&run)?;
//! # Ok::<(), packbay::Error>(())
//! ```
//!
//! A scene holds a [`Problem`], which is all that [`solve`] and [`verify`] need. One that has only
//! an [`Enclosure`] and [`Part`]s can be built directly.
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

#[cfg(any(feature = "viewer", feature = "internals"))]
#[cfg_attr(
    not(feature = "viewer"),
    allow(dead_code, unused_imports, reason = "the window uses the rest")
)]
mod workbench;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(test)]
mod fixtures;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

/// The command line, for the binary and the Python package alone. It is no part of the library's API.
#[doc(hidden)]
pub mod cli;

pub use error::{Error, Place};
pub use problem::{
    Enclosure, Goal, Layout, Objective, Part, Placed, Placement, Problem, ProblemBuilder, Rotation,
    Route, Shape, Units, Visit,
};
pub use report::export::Export;
pub use report::folder::{Folder, Saved};
pub use report::run::Run;
pub use scene::{Scene, description};
pub use search::{
    Alternative, Budget, Cancel, Method, Progress, Schedule, Settings, Solution, solve,
};
pub use verify::{
    ContainerMeasures, LinkMeasures, ObjectiveValue, Removal, RouteMeasures, RuleMargin, Verdict,
    Violation, ViolationKind, verify,
};
