//! The descent of all parts and routes at once.

use super::{
    COMMON_STEP, Descender, SPHERES_STEP, descent, hand_over, pull_back, slide, stepped,
    write_gradient,
};
use crate::geometry::{Pose, Vec3};
use crate::problem::Arrangement;
use crate::problem::linkage::Linkage;
use crate::problem::routes::Course;
use crate::search::anneal::draft::Change;
use crate::search::anneal::ids::BodyId;
use crate::search::anneal::state::State;
use crate::search::lbfgs::Landscape;

/// The unknowns are six for each body, then those of each route.
struct Everything<'s, 'a> {
    state: &'s mut State<'a>,
    change: &'s mut Change,
    poses: Arrangement,
    courses: Vec<Course>,
    is_held: Vec<bool>,
}

/// Which bodies stay where they are. Under a squeeze, only those move that collide or touch one that does.
fn held(state: &State) -> Vec<bool> {
    let instance = state.instance;
    if !(instance.is_plain && instance.goal.squeezes()) {
        return instance.body_ids().map(|body| instance.is_fixed(body)).collect();
    }
    let collides: Vec<bool> =
        instance.body_ids().map(|body| state.overlap.collides(body)).collect();
    let mut is_held: Vec<bool> = collides.iter().map(|collides| !collides).collect();
    for (body, hit) in state.overlap.all_hits() {
        if let Some(other) = hit.other.body().filter(|other| collides[body] || collides[*other]) {
            (is_held[body], is_held[other]) = (false, false);
        }
    }
    is_held
}

impl Everything<'_, '_> {
    /// Makes the change to these poses and courses, of what is elsewhere.
    fn propose(&mut self, poses: &[Option<Pose>], courses: Vec<Course>) {
        let (instance, draft) = (self.state.instance, &self.state.draft);
        self.change.clear();
        for body in instance.body_ids().filter(|&body| draft.poses[body] != poses[body]) {
            self.change.set(body, poses[body]);
        }
        for (route, course) in instance
            .route_ids()
            .zip(courses)
            .filter(|(route, course)| draft.courses[*route] != *course)
        {
            self.change.set_course(route, course);
        }
    }
}

impl Landscape for Everything<'_, '_> {
    fn try_step(&mut self, step: &[f64], _: f64, gradient: &mut [f64]) -> f64 {
        let (instance, mut poses) = (self.state.instance, self.poses.clone());
        let (problem, (of_bodies, mut rest)) = (instance.problem, step.split_at(6 * poses.len()));
        let can_move = |linkage: &Linkage| {
            linkage.bodies.iter().any(|&body| !instance.is_fixed(BodyId::new(body)))
        };
        for ((pose, body), step) in poses.iter_mut().zip(&instance.bodies).zip(of_bodies.chunks(6))
        {
            if step.iter().any(|entry| *entry != 0.0) {
                *pose = pose.map(|pose| stepped(body, &pose, step));
            }
        }
        problem.restore_where(&mut poses, instance.cell, can_move);
        let course = |course: &Course| {
            course.stepped(rest.split_off(..course.freedoms()).unwrap_or_default(), instance.cell)
        };
        self.propose(&poses, self.courses.iter().map(course).collect());
        let cost = self.state.apply_to_whole(self.change);

        let untie = |state: &mut State| {
            problem
                .rules
                .linkages
                .iter()
                .filter(|own| can_move(own))
                .for_each(|own| pull_back(state, own, |body| poses[body], None))
        };
        untie(self.state);
        for mounting in problem.rules.mountings.iter().rev() {
            let (body, carrier) = (
                BodyId::new(mounting.body),
                mounting.carrier(&|body| Some(poses[body]?.scaled(instance.cell))),
            );
            let held = slide(self.state, body, |body| poses[body]);
            if let Some(((held, from), (carrier, to))) =
                held.zip(poses[body]).zip(carrier.and_then(|own| Some((own, poses[own]?))))
            {
                hand_over(self.state, held, &from, (BodyId::new(carrier), &to));
            }
        }
        if !problem.rules.mountings.is_empty() {
            untie(self.state);
        }
        for body in instance.body_ids().filter(|&body| self.is_held[body]) {
            self.state.gradient.bodies[body] = [Vec3::zeros(); 2];
        }
        for ((body, own), gradient) in
            instance.bodies.iter().zip(&self.state.gradient.bodies).zip(gradient.chunks_mut(6))
        {
            write_gradient(body, *own, gradient);
        }
        gradient[of_bodies.len()..].copy_from_slice(&self.state.gradient.routes.concat());
        cost
    }

    fn accept(&mut self) {
        self.poses.clone_from(&self.state.draft.poses);
        self.courses.clone_from(&self.state.draft.courses);
    }
}

impl Descender {
    /// Moves all parts and routes at once, which passes a push along a row of them. Returns the cost.
    pub fn separate(&mut self, state: &mut State, evaluations: usize) -> f64 {
        let (poses, courses) = (state.draft.poses.clone(), state.draft.courses.clone());
        let size = 6 * poses.len() + courses.iter().map(Course::freedoms).sum::<usize>();
        let longest_step = if state.draft.by_spheres { SPHERES_STEP } else { COMMON_STEP };
        let descent = descent(state.instance, evaluations, longest_step, 0.001);
        let mut landscape =
            Everything { is_held: held(state), state, change: &mut self.change, poses, courses };
        let cost = self.solver.minimise(&mut landscape, size, descent);
        landscape.propose(&landscape.poses.clone(), landscape.courses.clone());
        state.apply(&mut self.change);
        cost
    }
}
