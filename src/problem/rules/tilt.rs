//! The angle between each part's own up and the enclosure's.

use super::finding::{Finding, Limit, Quantity, Range, Report};
use crate::geometry::Vec3;
use crate::problem::{Reads, Slope, View};

pub(crate) struct Tilt {
    pub bodies: Vec<usize>,
    /// In radians.
    pub range: Range,
}

impl Limit for Tilt {
    fn cases(&self) -> Vec<Reads> {
        self.bodies.iter().map(|&body| Reads::Bodies(vec![body])).collect()
    }

    fn measure(&self, case: usize, view: &View, report: Report) -> Option<()> {
        let (body, dimensions) = (self.bodies[case], view.problem.dimensions());
        let (solid, upward) = (view.part(body).solid(), dimensions.upward());
        let up = view.pose(body)?.rotation * solid.to_file.rotation.tr_mul(&upward);
        // From exactly upright, any axis that a part may turn about will do.
        let any_axis = Vec3::ith((dimensions.up() + 1) % 3, 1.0);
        report(Finding {
            value: upward.cross(&up).norm().atan2(upward.dot(&up)),
            range: self.range,
            quantity: Quantity::Angle(solid.radius),
            bodies: [Some(body), None],
            slopes: &[Slope::turning(
                body,
                upward.cross(&up).try_normalize(0.0).unwrap_or(any_axis),
            )],
        });
        Some(())
    }
}
