//! Objectives that a library user supplies.

use super::measure::Measure;
use crate::geometry::{Pose, Vec3};
use crate::problem::{Part, Problem, Slope, View};

/// The step of the differences that stand in for a gradient, as a share of the part's radius.
const STEP: f64 = 1e-5;

/// Something to minimise. Add it with [`Problem::with_objective`](crate::Problem::with_objective).
///
/// ```
/// use packbay::{Budget, Enclosure, Objective, Part, Placed, Problem, Settings, Shape, solve};
///
/// struct NearTheDoor;
///
/// impl Objective for NearTheDoor {
///     fn value(&self, parts: &[Placed]) -> f64 {
///         parts.iter().map(|part| part.point([5.0, 5.0, 5.0])[0]).sum()
///     }
/// }
///
/// let problem = Problem::builder(Enclosure::cuboid([100.0, 12.0, 12.0])?)
///     .part(Part::new("crate", Shape::cuboid([10.0; 3])?))
///     .build()?
///     .with_objective("near the door", 1.0, NearTheDoor)?;
/// let mut settings = Settings::default();
/// settings.budget = Budget::Moves(5000);
/// let verdict = solve(&problem, &settings, |_| ())?.verdict;
/// assert!(verdict.objectives[0].value < 5.05);
/// # Ok::<(), packbay::Error>(())
/// ```
pub trait Objective: Send + Sync {
    /// Its value with the parts placed so; lower is better. It is called very often, also on
    /// layouts that overlap or lack parts, and must give the same value for the same layout.
    fn value(&self, parts: &[Placed]) -> f64;

    /// The unit of that value, for the results.
    fn unit(&self) -> &str {
        ""
    }
}

/// A part where the search has put it.
#[derive(Clone, Copy, Debug)]
pub struct Placed<'a> {
    part: &'a Part,
    copy: usize,
    /// Of the solid's own frame.
    pose: Pose,
}

impl Placed<'_> {
    /// The part's name.
    pub fn name(&self) -> &str {
        self.part.name()
    }

    /// Which copy of it.
    pub fn copy(&self) -> usize {
        self.copy
    }

    /// Where a point, in the part's own coordinates, is in the enclosure.
    pub fn point(&self, point: [f64; 3]) -> [f64; 3] {
        self.pose.apply(&self.part.solid().to_file.inverse().apply(&point.into())).into()
    }
}

pub(super) struct Custom<T>(pub T);

impl<T: Objective + 'static> Measure for Custom<T> {
    fn unit(&self, _: &Problem) -> String {
        self.0.unit().to_owned()
    }

    /// A value that is not finite counts as very bad.
    fn measure(&self, _: usize, view: &View, slopes: &mut Vec<Slope>) -> f64 {
        let value = |parts: &[Placed]| {
            Some(self.0.value(parts)).filter(|value| value.is_finite()).unwrap_or(1e30)
        };
        let mut parts: Vec<Placed> = view
            .placed()
            .map(|(body, pose)| Placed {
                part: view.part(body),
                copy: view.problem.body_parts[body].1,
                pose,
            })
            .collect();
        let here = value(&parts);
        for (slot, (body, pose)) in view
            .placed()
            .enumerate()
            .filter(|(_, (body, _))| view.wanted.is_none_or(|wanted| wanted.contains(body)))
        {
            let length = STEP * view.part(body).solid().radius;
            let mut rise = |shift: Vec3, spin: Vec3| {
                parts[slot].pose = pose.nudged(&shift, &spin);
                value(&parts) - here
            };
            let by_shift =
                Vec3::from_fn(|axis, _| rise(Vec3::ith(axis, length), Vec3::zeros()) / length);
            let by_spin =
                Vec3::from_fn(|axis, _| rise(Vec3::zeros(), Vec3::ith(axis, STEP)) / STEP);
            parts[slot].pose = pose;
            slopes.push(Slope { body, by_shift, by_spin });
        }
        here
    }
}
