//! A layout of the search's own, kept to return to or to finish.

use super::instance::Instance;
use super::state::State;
use crate::geometry::Aabb;
use crate::problem::routes::Course;
use crate::problem::{Arrangement, Layout, Totals};

/// Mostly one that the models found clear, or nearly so.
#[derive(Clone)]
pub(in crate::search) struct Candidate {
    pub poses: Arrangement,
    pub courses: Vec<Course>,
    /// The goal's measure. Lower is better.
    pub score: f64,
    pub resolution: usize,
    pub room: Aabb,
}

impl Candidate {
    pub(super) fn of(state: &State) -> Self {
        let (instance, draft, extent) = (state.instance, &state.draft, state.draft.extent());
        let totals = Totals {
            height: extent.high[instance.dimensions.up()],
            extents: extent.grown(1e-3).size(),
            volume: draft.placed().map(|(body, _)| instance.bodies[body].volume).sum(),
            worth: draft.placed().map(|(body, _)| instance.bodies[body].worth).sum(),
            placed: draft.placed().count(),
            score: draft.score(),
            ..Totals::default()
        };
        let used = instance.goal.room_around(instance.dimensions, &draft.room, &extent);
        Self {
            poses: draft.poses.clone(),
            courses: draft.courses.clone(),
            score: instance.goal.measure(instance.dimensions, &totals),
            resolution: draft.resolution,
            room: used.map_or(draft.room, |used| used.clipped(&draft.room)),
        }
    }

    /// A user's layout, as far as it suits the problem: turns are brought within their rules, and
    /// parts from far outside to the enclosure.
    pub fn from_layout(instance: &Instance, layout: &Layout) -> Self {
        let (problem, mut poses) = (instance.problem, instance.problem.arrangement(layout));
        for (pose, body) in poses
            .iter_mut()
            .zip(&instance.bodies)
            .filter_map(|(pose, body)| Some((pose.as_mut()?, body)))
        {
            pose.rotation = body.turns.nearest(&pose.rotation);
            pose.translation = (pose.translation / instance.cell)
                .sup(&instance.limits.low)
                .inf(&instance.limits.high);
        }
        for set in problem.variant_sets().into_values() {
            set.into_iter()
                .filter(|&body| poses[body].is_some())
                .skip(1)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|body| poses[body] = None);
        }
        Self {
            poses,
            courses: problem.courses(layout),
            score: f64::INFINITY,
            resolution: 0,
            room: instance.limits,
        }
    }

    pub(super) fn restore(&self, state: &mut State, resolution: usize) {
        state.draft.courses.clone_from(&self.courses);
        state.reset(&self.poses, self.room, resolution);
    }

    /// A finer resolution counts first: a coarse one misses overlaps.
    pub fn beats(&self, other: &Self) -> bool {
        (other.resolution, self.score) < (self.resolution, other.score)
    }
}
