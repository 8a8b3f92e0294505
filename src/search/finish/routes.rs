//! The shapes of the routes as constraints of one round of the finish: their bends must go on
//! fitting, and what is straight must stay so.

use super::objectives::STEP;
use super::rules::Constraint;
use crate::geometry::Vec3;
use crate::problem::View;
use crate::problem::routes::{
    Course, End, LEAST_BEND, OneBend, RouteSpec, open_courses, slopes_at_ends,
};

/// A corner of less than this many times the least bend is straightened, if that is asked for.
const NEARLY_STRAIGHT: f64 = 5.0;
/// It may then keep this share of the least bend, about each of two axes.
const KEPT: f64 = 0.3;

/// A route is given a single bend if its ports miss allowing that by less than this, in cells.
const NEARLY_ONE_BEND: f64 = 1.5;
/// Nor is it nearly straight or a half turn, where its plane is in doubt.
const LEAST_SINE: f64 = 0.15;
/// The runs of that course are longer than they must be by this share of the bend radius, which holds
/// the slight corner that is left.
const SPARE: f64 = KEPT * LEAST_BEND;

/// The courses of one attempt.
pub(super) struct Laying {
    pub courses: Vec<Course>,
    /// Whether each is laid anew with a single bend wherever its ports go.
    is_elbow: Vec<bool>,
    straightens: bool,
}

impl Laying {
    pub fn as_it_is(courses: &[Course]) -> Self {
        Self { courses: courses.to_vec(), is_elbow: vec![false; courses.len()], straightens: false }
    }

    /// With the bends that are nearly needless taken out.
    pub fn straightened(view: &View, courses: &[Course], cell: f64) -> Self {
        let is_elbow = |(spec, course): (&RouteSpec, &Course)| {
            spec.ends(view).filter(|ends| ends[0].body != ends[1].body).is_some_and(|ends| {
                let (bend, near) = (one_bend(spec, &ends), NEARLY_ONE_BEND * cell);
                let length = bend.straights[0]
                    + bend.straights[1]
                    + 2.0 * spec.lead
                    + bend.angle * spec.bend_radius;
                bend.angle.sin() > LEAST_SINE
                    && bend.miss < near
                    && (course.path(spec, &ends).length - length).abs() < near
                    && (spec.lengths[0] + near..spec.lengths[1] - near).contains(&length)
            })
        };
        let is_elbow = view.problem.routes.iter().zip(courses).map(is_elbow).collect();
        Self { courses: courses.to_vec(), is_elbow, straightens: true }
    }

    pub fn follow(&mut self, view: &View) {
        for (route, spec) in
            view.problem.routes.iter().enumerate().filter(|(route, _)| self.is_elbow[*route])
        {
            if let Some([simple, _]) =
                spec.ends(view).map(|ends| open_courses(spec, &ends, SPARE * spec.bend_radius))
            {
                self.courses[route] = simple;
            }
        }
    }
}

fn one_bend(spec: &RouteSpec, ends: &[End; 2]) -> OneBend {
    OneBend::new(&ends[0].direction, &-ends[1].direction, &span(spec, ends), spec.bend_radius)
}

fn span(spec: &RouteSpec, [from, to]: &[End; 2]) -> Vec3 {
    to.point - from.point + (to.direction - from.direction) * spec.lead
}

/// What must not be negative for one bend to join two ports: the straights before and after it, and
/// how nearly the ports lie in one plane, from either side.
fn elbow_gaps(spec: &RouteSpec, ends: &[End; 2], spare: f64) -> [f64; 4] {
    let (out, into) = (ends[0].direction, -ends[1].direction);
    let (rest, normal) = (span(spec, ends) - one_bend(spec, ends).chord, out.cross(&into));
    let [before, after] =
        [rest.cross(&into), out.cross(&rest)].map(|part| part.dot(&normal) / normal.norm_squared());
    let (off, kept) = (
        rest.dot(&normal.normalize()),
        KEPT * LEAST_BEND * spec.bend_radius * (0.25 * out.angle(&into)).tan(),
    );
    [before - spare, after - spare, kept - off, kept + off]
}

pub(super) fn constraints(view: &View, laying: &Laying, cell: f64) -> Vec<Constraint> {
    let (mut constraints, straightens) = (Vec::new(), laying.straightens);
    for ((spec, course), is_elbow) in
        view.problem.routes.iter().zip(&laying.courses).zip(&laying.is_elbow)
    {
        let Some(ends) = spec.ends(view).filter(|ends| ends[0].body != ends[1].body) else {
            continue;
        };
        let mut hold = |gap: &dyn Fn(&[End; 2]) -> f64| {
            let slopes =
                slopes_at_ends(view, &ends, STEP * cell, gap).into_iter().flatten().collect();
            constraints.push(Constraint { gap: gap(&ends), slopes, is_tie: false });
        };
        if *is_elbow {
            (0..4).for_each(|index| {
                hold(&|ends| elbow_gaps(spec, ends, 3.0 * SPARE * spec.bend_radius)[index])
            });
            continue;
        }
        let (corners, path) = (course.corners(&ends), course.path(spec, &ends));
        for (index, _) in
            spec.shortfalls(&path, 1.0).enumerate().filter(|(_, short)| *short > -2.0 * cell)
        {
            hold(&|ends| -spec.shortfalls(&course.path(spec, ends), 1.0).nth(index).unwrap_or(0.0));
        }
        let slight = LEAST_BEND * if straightens { NEARLY_STRAIGHT } else { 1.0 };
        for (corner, _) in (1..).zip(&path.angles).filter(|(_, angle)| **angle < slight) {
            let runs = |corners: &[Vec3]| {
                [corners[corner] - corners[corner - 1], corners[corner + 1] - corners[corner]]
            };
            let [before, after] = runs(&corners);
            let (along, lever) =
                (before.normalize(), before.norm().max(after.norm()).min(100.0 * cell));
            let across = along.cross(&Vec3::ith(along.iamin(), 1.0)).normalize();
            let kept = if straightens { KEPT } else { 0.7 } * LEAST_BEND;
            for way in [across, -across, along.cross(&across), -along.cross(&across)] {
                hold(&|ends| {
                    let [before, after] = runs(&course.corners(ends));
                    lever * (kept - (after.normalize() - before.normalize()).dot(&way))
                });
            }
        }
    }
    constraints
}
