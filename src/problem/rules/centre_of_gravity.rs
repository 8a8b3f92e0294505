//! The centre of gravity of all parts lies in a box.

use super::finding::{Finding, Limit, Range, Report};
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Reads, Slope, View};

pub(crate) struct CentreOfGravity(pub Aabb);

impl Limit for CentreOfGravity {
    fn cases(&self) -> Vec<Reads> {
        vec![Reads::All]
    }

    fn measure(&self, _: usize, view: &View, report: Report) -> Option<()> {
        let (centre, mass) = view.centre_of_gravity();
        for axis in 0..view.problem.dimensions().count() {
            let slopes: Vec<Slope> = view.gravity_slopes(Vec3::ith(axis, 1.0), mass).collect();
            let range = Range { min: self.0.low[axis], max: self.0.high[axis] };
            report(Finding::length(centre[axis], range, [None; 2], &slopes));
        }
        Some(())
    }
}
