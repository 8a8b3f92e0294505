//! The layout as it stands, and how it is being measured.

pub(super) use super::change::Change;
use super::ids::{BodyId, RouteId};
use super::instance::Instance;
use super::weights::Weights;
use crate::geometry::model::RESOLUTIONS;
use crate::geometry::{Aabb, Pose};
use crate::problem::routes::{Course, End, Lure, estimate, open_courses};
use crate::problem::{Arrangement, Moment, View};
use crate::search::tuning::{PADDING, RUN_SPARE, SHORTEST_ROUTE};

/// All that the terms are measured on. They cache what it was; it holds nothing of theirs.
#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub instance: &'a Instance<'a>,
    pub poses: Arrangement,
    pub courses: Vec<Course>,
    /// The box that parts must stay in: the enclosure's, or less while a goal squeezes it.
    pub room: Aabb,
    pub resolution: usize,
    /// Kept between parts on top of their clearance.
    pub margin: f64,
    /// Whether overlap is measured as the relaxed method does.
    pub by_spheres: bool,
    pub weights: Weights,
    /// What each objective's weight is multiplied by.
    pub emphasis: Vec<f64>,
    /// What all objectives are multiplied by. The higher it is, the cheaper is overlap.
    pub strength: f64,
    pub detail: Detail,
    /// In the problem's units.
    pub lure: Lure,
    /// Kept up to date, so that the centre of gravity costs a move nothing.
    pub moment: Option<Moment>,
}

/// How finely routes are looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Detail {
    /// By their ports alone.
    Estimate,
    /// And by the detours that the way through open space would need.
    Path,
    Tube,
}

/// Parts repel each other from this far, on top of their clearance.
pub(super) fn padding(resolution: usize) -> f64 {
    PADDING * RESOLUTIONS[resolution].pitch
}

impl<'a> Draft<'a> {
    pub fn empty(instance: &'a Instance<'a>, room: Aabb, resolution: usize) -> Self {
        let problem = instance.problem;
        Self {
            instance,
            poses: vec![None; instance.bodies.len()],
            courses: problem.routes.iter().map(Course::direct).collect(),
            room,
            resolution,
            margin: 0.0,
            by_spheres: false,
            weights: Weights::new(instance),
            emphasis: vec![1.0; problem.objectives.len()],
            strength: 1.0,
            detail: Detail::Tube,
            lure: Lure { funnel: instance.cell, stress: 1.0 },
            moment: (!instance.is_plain).then(Moment::default),
        }
    }

    pub fn view(&self) -> View<'_> {
        View {
            unit: self.instance.cell,
            moment: self.moment,
            ..View::new(self.instance.problem, &self.poses)
        }
    }

    /// Where a body's poses are drawn from.
    pub fn room_for(&self, body: BodyId) -> Aabb {
        if self.instance.is_fixed(body) {
            self.room
        } else {
            self.instance.room_for(body, &self.room)
        }
    }

    pub fn placed(&self) -> impl Iterator<Item = (BodyId, Pose)> + '_ {
        self.instance.body_ids().filter_map(|body| Some((body, self.poses[body]?)))
    }

    /// The box around the placed parts.
    pub fn extent(&self) -> Aabb {
        Aabb::enclosing(self.placed().map(|(body, pose)| {
            self.instance.bodies[body]
                .model
                .bounds_turned(&pose.rotation)
                .moved(&Pose::at(pose.translation))
        }))
    }

    /// What one of an objective's own units costs.
    pub fn factor(&self, objective: usize) -> f64 {
        let instance = self.instance;
        self.strength
            * instance.objective_scale
            * instance.problem.objectives[objective].factor()
            * self.emphasis[objective]
    }

    /// Of a route between these ends, in the problem's units.
    pub fn estimate(&self, route: RouteId, ends: &[End; 2]) -> f64 {
        let cell = self.instance.cell;
        estimate(&self.instance.problem.routes[route], ends, self.lure, SHORTEST_ROUTE * cell)
    }

    /// The course that stands for a route at the draft's detail.
    pub fn course(&self, route: RouteId, ends: &[End; 2]) -> Course {
        if self.detail == Detail::Tube {
            self.courses[route].clone()
        } else {
            self.open_course(route, ends)
        }
    }

    /// The shortest way between its ends, if nothing is in it.
    pub fn open_course(&self, route: RouteId, ends: &[End; 2]) -> Course {
        let [_, with_two_bends] = open_courses(
            &self.instance.problem.routes[route],
            ends,
            RUN_SPARE * self.instance.cell,
        );
        with_two_bends
    }

    /// The routes' price: as the verdict gives it, once they are tubes.
    pub fn route_price(&self) -> f64 {
        let price = |route: RouteId| {
            let spec = &self.instance.problem.routes[route];
            let ends = spec.ends(&self.view())?;
            Some(match self.detail {
                Detail::Tube => spec.price(&self.courses[route].path(spec, &ends), 0.0),
                Detail::Estimate | Detail::Path => self.estimate(route, &ends),
            })
        };
        self.instance.route_ids().filter_map(price).sum()
    }

    /// The objectives' total as the verdict gives it.
    pub fn score(&self) -> f64 {
        let (view, routes) = (self.view(), self.route_price());
        view.problem
            .objectives
            .iter()
            .map(|objective| objective.factor() * objective.value(&view, routes))
            .sum()
    }

    /// Takes on the change, and leaves in it the change that would undo it.
    pub fn exchange(&mut self, change: &mut Change) {
        for (&body, pose) in change.bodies.iter().zip(&mut change.poses) {
            std::mem::swap(&mut self.poses[body], pose);
            if let Some(moment) = &mut self.moment {
                for (pose, sign) in [(*pose, -1.0), (self.poses[body], 1.0)] {
                    let pose = pose.map(|pose| pose.scaled(self.instance.cell));
                    pose.iter().for_each(|pose| {
                        moment.add(self.instance.problem, body.index(), pose, sign)
                    });
                }
            }
        }
        for (&route, course) in change.routes.iter().zip(&mut change.courses) {
            std::mem::swap(&mut self.courses[route], course);
        }
    }
}
