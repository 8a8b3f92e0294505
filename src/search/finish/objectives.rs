//! The gradient of the score, which the first rounds of the finish press the parts down.

use crate::problem::objectives::Routes;
use crate::problem::routes::{Course, slopes_at_ends};
use crate::problem::{Slope, View};

/// The step of the differences, in cells.
pub(super) const STEP: f64 = 1e-5;

/// The routes' bends are held as they are, so only their lengths count.
pub(super) fn slopes(view: &View, courses: &[Course], cell: f64) -> Vec<Slope> {
    let (problem, mut all) = (view.problem, Vec::new());
    for objective in &problem.objectives {
        let mut own = Vec::new();
        (0..objective.measure.summands(problem).len())
            .for_each(|summand| _ = objective.measure.measure(summand, view, &mut own));
        for (spec, course) in
            problem.routes.iter().zip(courses).filter(|_| objective.is::<Routes>())
        {
            let slopes = spec.ends(view).map(|ends| {
                slopes_at_ends(view, &ends, STEP * cell, |ends| course.path(spec, ends).length)
            });
            own.extend(slopes.into_iter().flatten().flatten());
        }
        all.extend(own.iter().map(|slope| slope.times(objective.factor())));
    }
    all
}
