//! One shape of a drawing, as it is painted.

use super::limits;
use crate::error::{Flaw, Place};
use crate::geometry::outline::curve::{Chain, Curve, rough_bounds};
use crate::geometry::outline::trace::{Pen, Role};
use crate::geometry::{Aabb, Vec3};

/// Paint with no channel below this is taken for blank paper.
const WHITE: u8 = 245;

#[derive(Clone)]
pub(super) struct Figure {
    /// What a part that it bounds is called; it may be empty.
    pub name: String,
    /// How messages speak of it.
    pub label: String,
    pub place: Place,
    /// With the colour of its stroke or, if it has none, of its fill.
    pub pen: Pen,
    /// Where the file or the user says what it is.
    pub role: Option<Role>,
    pub is_stroked: bool,
    pub fill: Option<Fill>,
    /// A closed one ends where it began.
    pub chains: Vec<Chain>,
}

#[derive(Clone, Copy)]
pub(super) struct Fill {
    pub colour: [u8; 3],
    pub is_even_odd: bool,
}

impl Fill {
    pub fn is_white(self) -> bool {
        self.colour.iter().all(|channel| *channel >= WHITE)
    }
}

impl Figure {
    pub fn flaw(&self, cause: &str) -> Flaw {
        Flaw::new(self.place, format!("{} {cause}", self.label))
    }

    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.chains.iter().flatten()
    }

    pub fn bounds(&self) -> Aabb {
        rough_bounds(self.curves())
    }

    pub fn map(&mut self, map: &impl Fn(&Vec3) -> Vec3) {
        self.chains.iter_mut().flatten().for_each(|curve| *curve = curve.mapped(map));
    }

    pub fn check(&self) -> Result<(), Flaw> {
        let is_sound = |point: Vec3| point.iter().all(|at| at.abs() <= limits::LENGTH);
        let cause = || format!("has a coordinate that is not finite or past {:e}", limits::LENGTH);
        self.curves()
            .flat_map(Curve::samples)
            .all(is_sound)
            .then_some(())
            .ok_or_else(|| self.flaw(&cause()))
    }

    /// Adds the straight lines that a fill implies.
    pub fn close(&mut self) {
        self.chains.iter_mut().for_each(close);
    }
}

pub(super) fn ends(chain: &[Curve]) -> [Vec3; 2] {
    [chain.first().map(|first| first.at(0.0)), chain.last().map(|last| last.at(1.0))]
        .map(Option::unwrap_or_default)
}

/// But for rounding.
pub(super) fn is_closed(chain: &[Curve]) -> bool {
    let [start, end] = ends(chain);
    (start - end).norm() <= 1e-9 * rough_bounds(chain).size().norm()
}

pub(super) fn close(chain: &mut Chain) {
    let [start, end] = ends(chain);
    chain.extend((!is_closed(chain)).then_some(Curve::Line([end, start])));
}
