//! The best few vacancies of a scan.

use crate::geometry::Pose;

/// The cheapest poses so far, the cheapest first. None is beside another, or where the part is now.
pub(super) struct Shortlist {
    pub poses: Vec<(u16, Pose)>,
    pub count: usize,
    pub now: Option<Pose>,
    pub spacing: f64,
}

impl Shortlist {
    pub fn bound(&self) -> u16 {
        self.poses.get(self.count - 1).map_or(u16::MAX, |last| last.0)
    }

    pub fn offer(&mut self, pose: Pose, cost: u16) -> u16 {
        let is_beside = |other: &Pose| {
            (pose.translation - other.translation).amax() < self.spacing
                && pose.rotation == other.rotation
        };
        let is_known = self.now.iter().any(is_beside)
            || self.poses.iter().any(|(less, other)| *less <= cost && is_beside(other));
        if !is_known {
            self.poses.retain(|(_, other)| !is_beside(other));
            self.poses.insert(self.poses.partition_point(|(less, _)| *less <= cost), (cost, pose));
            self.poses.truncate(self.count);
        }
        self.bound()
    }
}
