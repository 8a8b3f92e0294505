//! Where in a space a block goes: into its corner or, if it must stand, where it can.

use super::hold::Cargo;
use crate::geometry::{Aabb, Dimensions, Vec3};
use crate::search::tuning::CARTON_FOOTING;

pub(super) struct Footing {
    /// The blocks whose tops are the space's floor. None where any place will do.
    tops: Option<Vec<Aabb>>,
    dimensions: Dimensions,
    clearance: f64,
}

impl Footing {
    pub fn under(space: &Aabb, near: &[Aabb], cargo: &Cargo) -> Self {
        let dimensions = if cargo.axes == 2 { Dimensions::Two } else { Dimensions::Three };
        let floor = space.low[dimensions.up()];
        let tops = near
            .iter()
            .copied()
            .filter(|other| (other.high[dimensions.up()] - floor).abs() <= cargo.tolerance);
        Self {
            tops: (cargo.must_rest && floor > cargo.tolerance).then(|| tops.collect()),
            dimensions,
            clearance: cargo.clearance,
        }
    }

    /// For a block of cartons of size `one`. It tries the corner that `is_far` names first.
    pub fn place(&self, space: &Aabb, is_far: [bool; 3], size: &Vec3, one: &Vec3) -> Option<Aabb> {
        let cornered = |within: &Aabb, corner: usize| {
            let at = |axis: usize| {
                if is_far[axis] != (corner >> axis & 1 == 1) {
                    within.high[axis] - size[axis]
                } else {
                    within.low[axis]
                }
            };
            let mut low = Vec3::from_fn(|axis, _| {
                at(axis).min(space.high[axis] - size[axis]).max(space.low[axis])
            });
            if self.tops.is_some() {
                low[self.dimensions.up()] = space.low[self.dimensions.up()];
            }
            Aabb { low, high: low + size }
        };
        let Some(tops) = &self.tops else { return Some(cornered(space, 0)) };
        let places = [space].into_iter().chain(tops).flat_map(|within| {
            (0..1 << self.dimensions.up()).map(move |corner| cornered(within, corner))
        });
        places.into_iter().find(|block| self.carries(tops, block, one))
    }

    /// Each carton of the lowest layer by itself.
    fn carries(&self, tops: &[Aabb], block: &Aabb, one: &Vec3) -> bool {
        let (up, counts) = (
            self.dimensions.up(),
            block.size().component_div(one).map(|count| count.round() as usize),
        );
        let (own, along) = (one.add_scalar(-self.clearance), if up == 2 { counts.y } else { 1 });
        // A top has gaps between its cartons, which this does not see.
        let narrowest = own.rows(0, up).min();
        let margin = CARTON_FOOTING * narrowest + self.clearance.min(0.2 * narrowest);
        (0..counts.x * along).all(|index| {
            let low = block.low
                + Vec3::new(
                    (index % counts.x) as f64 * one.x,
                    (index / counts.x) as f64 * one.y,
                    0.0,
                );
            let (centre, base) = (low + own * 0.5, Aabb { low, high: low + own });
            let shared = tops.iter().map(|top| {
                base.clipped(&Aabb { low: top.low, high: top.high.add_scalar(-self.clearance) })
            });
            let shared = shared.filter(|patch| patch.size().rows(0, up).min() > margin);
            let surrounds = |patch: &Aabb| {
                (0..up).all(|axis| {
                    (patch.low[axis] + margin..patch.high[axis] - margin).contains(&centre[axis])
                })
            };
            let corners = |Aabb { low, high }: Aabb| {
                [low, high, Vec3::new(low.x, high.y, 0.0), Vec3::new(high.x, low.y, 0.0)]
            };
            let spans = || {
                self.dimensions
                    .overhang(&Vec::from_iter(shared.clone().flat_map(corners)), &centre)
                    .is_some_and(|(beyond, _)| beyond < -margin)
            };
            shared.clone().any(|patch| surrounds(&patch))
                || (surrounds(&Aabb::enclosing(shared.clone())) && spans())
        })
    }
}
