//! What every goal is.

use std::ops::Range;

use crate::geometry::{Aabb, Dimensions, Vec3};
use crate::problem::Problem;

/// What goals measure a layout by.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// Of the highest point.
    pub height: f64,
    /// Of the box around the parts.
    pub extents: Vec3,
    /// Of the parts themselves.
    pub volume: f64,
    /// That volume, or what the scene says that they are worth.
    pub worth: f64,
    pub placed: usize,
    /// Those in use, and the share of the last one that its parts fill.
    pub containers: usize,
    pub last_share: f64,
    /// Of the objectives.
    pub score: f64,
}

/// The search meets a goal as a series of fitting problems. Each time that the parts are clear of
/// each other it tightens the room or adds a part, and when they stay stuck it loosens again.
pub(crate) trait Purpose: Sync {
    /// Lower is better.
    fn measure(&self, dimensions: Dimensions, totals: &Totals) -> f64;

    /// What that measure is called in a ranking, its unit, and the sign that makes it read so.
    fn criterion(&self, _: &Problem) -> Option<(&'static str, String, f64)> {
        None
    }

    /// The one number that users are told: its name, and its value.
    fn headline(&self, problem: &Problem, totals: &Totals) -> (&'static str, f64) {
        ("density", 100.0 * self.density(problem, totals))
    }

    fn headline_in_words(&self, _: &Problem, value: f64) -> String {
        format!("density {value:.1}%")
    }

    /// What a summary says of it besides the density.
    fn fact(&self, _: &Problem, _: &Totals) -> Option<(&'static str, String)> {
        None
    }

    /// The room that the density is a share of.
    fn used_volume(&self, problem: &Problem, _: &Totals) -> f64 {
        problem.enclosure.volume
    }

    fn density(&self, problem: &Problem, totals: &Totals) -> f64 {
        let used = self.used_volume(problem, totals);
        if used > 0.0 { totals.volume / used } else { 0.0 }
    }

    /// The axes along which it tightens the room.
    fn squeezed_axes(&self, _: Dimensions) -> Range<usize> {
        0..0
    }

    /// How hard it presses on a side of the box around the parts, which has this size: 0 to 1.
    fn pressure(&self, _: Dimensions, _side: usize, _size: &Vec3) -> f64 {
        0.0
    }

    fn squeezes(&self) -> bool {
        !self.squeezed_axes(Dimensions::Three).is_empty()
    }

    /// Whether the room's proportions are the search's to choose.
    fn reshapes(&self) -> bool {
        self.squeezed_axes(Dimensions::Three).len() > 1
    }

    /// A room with the sides that it presses on moved to those of the parts; none if there are none.
    fn room_around(&self, dimensions: Dimensions, room: &Aabb, parts: &Aabb) -> Option<Aabb> {
        let is_pressed = |side: usize| {
            dimensions.sides().contains(&side)
                && self.pressure(dimensions, side, &Vec3::repeat(1.0)) > 0.0
        };
        let side = |side: usize| if is_pressed(side) { parts.side(side) } else { room.side(side) };
        self.squeezes().then(|| Aabb::from_sides(std::array::from_fn(side)))
    }

    /// Whether it tightens by adding parts, so that a layout may lack any but the fixed ones.
    fn picks_parts(&self) -> bool {
        false
    }

    /// Whether the parts go into several copies of the enclosure.
    fn spreads(&self) -> bool {
        false
    }

    /// Whether it leaves the choice among legal layouts to the scene's objectives.
    fn takes_objectives(&self) -> bool {
        false
    }
}
