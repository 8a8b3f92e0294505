//! Plays a layout's parts going in, or coming out, one after another.

use std::time::{Duration, Instant};

use crate::geometry::{Pose, Vec3};
use crate::problem::Problem;
use crate::report::picture::Shot;
use crate::search::Alternative;
use crate::verify::removal;

/// A part takes this many seconds, and all of them no more than that.
const SECONDS_EACH: f64 = 0.6;
const LONGEST: f64 = 25.0;
/// For the removal test, where no rule has asked for it.
const TEST_TIME: Duration = Duration::from_secs(2);

pub(super) struct Unloading {
    /// The bodies as they come out, a group together, each with the way to where it vanishes.
    steps: Vec<(Vec<usize>, Vec3)>,
    pub goes_in: bool,
    /// The steps that are played.
    played: f64,
}

impl Unloading {
    /// A load that must rest goes in by its own order. All else follows the removal test, or lifts off.
    pub fn new(
        problem: &Problem,
        Alternative { layout, verdict }: &Alternative,
        goes_in: bool,
    ) -> Option<Self> {
        let lifted = |index: usize| (index, Vec3::z());
        let pulled = || {
            verdict
                .removal
                .clone()
                .or_else(|| removal::test(problem, layout, Instant::now() + TEST_TIME))
        };
        let order: Vec<(usize, Vec3)> =
            if !verdict.loading.is_empty() && (goes_in || verdict.removal.is_none()) {
                verdict
                    .loading
                    .iter()
                    .rev()
                    .map(|&index| (index, problem.dimensions().upward()))
                    .collect()
            } else if problem.dimensions().is_flat() {
                (0..layout.placements.len()).rev().map(lifted).collect()
            } else {
                pulled()?.order.into_iter().map(|(index, way)| (index, way.into())).collect()
            };
        let (bodies, far) =
            (problem.bodies_of(layout), verdict.extents.into_iter().fold(0.0, f64::max));
        let order = Vec::from_iter(
            order.into_iter().filter_map(|(index, way)| Some((bodies[index]?, way))),
        );
        let groups = order.chunk_by(|a, b| problem.leader(a.0) == problem.leader(b.0));
        Some(Self {
            steps: groups
                .map(|group| (group.iter().map(|own| own.0).collect(), group[0].1 * far))
                .collect(),
            goes_in,
            played: 0.0,
        })
    }

    /// Returns whether there is more to play.
    pub fn advance(&mut self, seconds: f64) -> bool {
        let count = self.steps.len() as f64;
        self.played = (self.played + seconds / SECONDS_EACH.min(LONGEST / count)).min(count);
        self.played < count
    }

    /// To the start of another step.
    pub fn step(&mut self, onward: isize) {
        self.played = (self.played.round() + onward as f64).clamp(0.0, self.steps.len() as f64);
    }

    pub fn caption(&self) -> String {
        format!(
            "{} of {} {}",
            self.played as usize,
            self.steps.len(),
            if self.goes_in { "in" } else { "out" }
        )
    }

    pub fn apply(&self, shot: &mut Shot) {
        let gone = if self.goes_in { self.steps.len() as f64 - self.played } else { self.played };
        for (step, (bodies, way)) in self.steps.iter().enumerate() {
            let share = gone - step as f64;
            for &body in bodies.iter().filter(|_| share > 0.0) {
                shot.poses[body] = shot.poses[body]
                    .filter(|_| share < 1.0)
                    .map(|pose| Pose::at(way * share * share).after(&pose));
            }
        }
        shot.routes.retain(|_| gone == 0.0);
    }
}
