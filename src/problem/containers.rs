//! Several copies of the enclosure: how many it takes at least, one of them as a problem of its own,
//! and where pictures show each.

use super::{Arrangement, Goal, Layout, Problem};
use crate::geometry::{Pose, Vec3};

/// The bound by volume overlooks this share, which covers the verdict's slack.
const VOLUME_SLACK: f64 = 1e-4;
/// Pictures leave this share of the enclosure's diagonal between two containers.
const AISLE: f64 = 0.1;

/// What the problem of one container asks of a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Demand {
    /// It is in another.
    Barred,
    Optional,
    Required,
}

impl Problem {
    /// By volume, and by mass.
    pub(crate) fn least_containers(&self) -> [usize; 2] {
        let by_volume =
            self.certain_volume(0..self.copies()) / self.capacity() / (1.0 + VOLUME_SLACK);
        [by_volume, self.burdens().iter().sum()]
            .map(|share| (share.ceil() as usize).clamp(1, self.copies()))
    }

    /// With a demand for each body. Bodies keep their numbers, so every rule and model still serves.
    pub(crate) fn one_container(&self, goal: Goal, demands: Vec<Demand>) -> Self {
        Self { goal, demands, ..self.clone() }
    }

    pub(crate) fn is_barred(&self, body: usize) -> bool {
        self.demands.get(body) == Some(&Demand::Barred)
    }

    /// Where a placement counts as being. Under other goals, a number is a fault.
    pub(crate) fn container_of(&self, placement: &super::Placement) -> usize {
        Some(placement.container)
            .filter(|number| self.purpose().spreads() && *number < self.copies())
            .unwrap_or(0)
    }

    /// Each container in use by its number, with a layout of it alone. There is always one.
    pub(crate) fn loads(&self, layout: &Layout) -> Vec<(usize, Layout)> {
        let mut loads = std::collections::BTreeMap::<usize, Layout>::new();
        for placement in &layout.placements {
            loads
                .entry(self.container_of(placement))
                .or_default()
                .placements
                .push(super::Placement { container: 0, ..placement.clone() });
        }
        if !self.purpose().spreads() || loads.is_empty() {
            vec![(0, layout.clone())]
        } else {
            loads.into_iter().collect()
        }
    }

    /// Where pictures show each container: in rows, the first at the front.
    pub(crate) fn floor_plan(&self) -> impl Fn(usize) -> Vec3 + use<> {
        let least = if self.purpose().spreads() {
            self.least_containers().into_iter().max().unwrap_or(1)
        } else {
            1
        };
        let (columns, pitch) = (
            (least.max(2) as f64).sqrt().ceil() as usize,
            self.enclosure.bounds.size().add_scalar(AISLE * self.reach()),
        );
        // Sheets read like a page.
        let onward = if self.dimensions().is_flat() { -1.0 } else { 1.0 };
        move |number| {
            Vec3::new(
                (number % columns) as f64 * pitch.x,
                (number / columns) as f64 * pitch.y * onward,
                0.0,
            )
        }
    }

    /// For each body, how far pictures shift it.
    pub(crate) fn shifts(&self, layout: &Layout) -> Vec<Vec3> {
        let (mut shifts, plan) = (vec![Vec3::zeros(); self.copies()], self.floor_plan());
        for (placement, body) in layout.placements.iter().zip(self.bodies_of(layout)) {
            body.into_iter().for_each(|body| shifts[body] = plan(self.container_of(placement)));
        }
        shifts
    }

    /// The poses as pictures show them.
    pub(crate) fn side_by_side(&self, layout: &Layout) -> Arrangement {
        let shifted = |(pose, shift): (Option<Pose>, Vec3)| Some(Pose::at(shift).after(&pose?));
        self.arrangement(layout).into_iter().zip(self.shifts(layout)).map(shifted).collect()
    }
}
