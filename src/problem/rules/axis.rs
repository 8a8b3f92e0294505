//! The axis that a position or an order is measured along.

use crate::geometry::Vec3;
use crate::problem::{Reads, Site, View};

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    /// In the enclosure, or in the own coordinates of the part that is its frame.
    pub direction: Vec3,
    /// That part's body, or each of its variants; none for the enclosure.
    pub frames: Vec<usize>,
    /// Whether every point of a part counts, or just its centre.
    pub by_extents: bool,
}

impl Axis {
    pub(super) fn reads(&self, sites: &[Site]) -> Reads {
        Reads::Bodies(
            sites.iter().map(|site| site.body).chain(self.frames.iter().copied()).collect(),
        )
    }

    /// The direction in the enclosure, the origin of its frame, and the body that carries that.
    pub(super) fn placed(&self, view: &View) -> Option<(Vec3, Vec3, Option<usize>)> {
        if self.frames.is_empty() {
            return Some((self.direction, Vec3::zeros(), None));
        }
        self.frames.iter().find_map(|&body| {
            let pose = view.pose(body)?.after(&view.part(body).solid().to_file.inverse());
            Some((pose.rotation * self.direction, pose.translation, Some(body)))
        })
    }

    /// A named point is its own extent.
    pub(super) fn end_of(&self, view: &View, site: &Site, direction: &Vec3) -> Option<Vec3> {
        if self.by_extents && site.point_name.is_none() {
            view.farthest(site.body, direction)
        } else {
            view.at(site)
        }
    }
}
