//! How much two layouts differ. Swapping identical parts is no difference.

use std::sync::Arc;

use super::{Problem, Slope, View};
use crate::geometry::{Pose, Vec3};

/// Layouts really differ once their parts have moved by this share of the enclosure's diagonal,
/// on average.
pub(crate) const LEAST_DIFFERENCE: f64 = 0.08;

const UNCROSSING_PASSES: usize = 4;

impl Problem {
    /// The diagonal of the enclosure's box.
    pub(crate) fn reach(&self) -> f64 {
        self.enclosure.bounds.size().norm()
    }

    fn is_fixed(&self, body: usize) -> bool {
        self.part_of(body).fixed.is_some()
    }
}

/// A placed part and where a part of the same shape stands in the other layout.
struct Match {
    body: usize,
    here: Vec3,
    there: Vec3,
}

fn same_shape(view: &View, a: usize, b: usize) -> bool {
    Arc::ptr_eq(view.part(a).solid(), view.part(b).solid())
}

/// Exchanges partners wherever that shortens the two distances together. Taking the nearest free
/// twin alone depends on the order of the copies, which would make a swap look like a difference.
fn uncross(view: &View, matches: &mut [Match]) {
    for _ in 0..UNCROSSING_PASSES {
        let mut exchanged = false;
        for second in 1..matches.len() {
            let (earlier, [b, ..]) = matches.split_at_mut(second) else { break };
            let body = b.body;
            for a in earlier.iter_mut().filter(|a| same_shape(view, a.body, body)) {
                let now = (a.here - a.there).norm() + (b.here - b.there).norm();
                if (a.here - b.there).norm() + (b.here - a.there).norm() < now * (1.0 - 1e-9) {
                    std::mem::swap(&mut a.there, &mut b.there);
                    exchanged = true;
                }
            }
        }
        if !exchanged {
            break;
        }
    }
}

/// The mean distance from each movable part to its counterpart of the same shape in `other`, whose
/// poses are in the problem's units. A part that only one of them has counts as far off.
pub(crate) fn difference(view: &View, other: &[Option<Pose>], slopes: &mut Vec<Slope>) -> f64 {
    let problem = view.problem;
    let mut unmatched: Vec<(usize, Vec3)> = other
        .iter()
        .enumerate()
        .filter_map(|(body, pose)| Some((body, (*pose)?.translation)))
        .collect();
    let (mut matches, mut movable, mut missing) = (Vec::new(), 0.0, 0);
    for (body, pose) in view.placed() {
        movable += f64::from(!problem.is_fixed(body));
        let here = pose.translation;
        let alike = unmatched.iter().enumerate().filter(|(_, twin)| same_shape(view, twin.0, body));
        let away = alike.map(|(index, twin)| (index, (here - twin.1).norm_squared()));
        match away.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, _)) => {
                matches.push(Match { body, here, there: unmatched.swap_remove(index).1 })
            }
            None => missing += 1,
        }
    }
    uncross(view, &mut matches);
    let share = 1.0 / f64::max(movable, 1.0);
    let mut sum = 0.5 * problem.reach() * (missing + unmatched.len()) as f64;
    for Match { body, here, there } in matches {
        let offset = here - there;
        sum += offset.norm();
        slopes.extend(offset.try_normalize(0.0).map(|away| view.slope(body, &here, away * share)));
    }
    sum * share
}
