//! What is as it was drawn: fixed parts, obstacles and walls. No search can mend a fault among them.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::{Arrangement, Problem};
use crate::geometry::{Pose, Vec3};

/// What a verdict makes of faults among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drawn {
    Judged,
    /// They are listed, and the layout is legal all the same.
    Accepted,
    /// They are not looked for. It is for the search's own verdicts, of layouts that are judged again,
    /// so those leave out gaps and margins too.
    Ignored,
}

/// How two solids stand to each other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    /// Minus the depth, if they overlap.
    pub gap: f64,
    pub at: Vec3,
}

/// Those that have been measured, with the slack that each was measured to. A large assembly takes
/// seconds, and is the same in every layout.
pub(super) type Meetings = Arc<Mutex<FxHashMap<[usize; 2], (f64, Option<Meeting>)>>>;

impl Problem {
    /// Of a body, an obstacle or the walls. The search decides whether an optional part is there.
    pub(crate) fn is_drawn(&self, body: usize) -> bool {
        body >= self.copies() || (self.part_of(body).fixed.is_some() && !self.is_optional(body))
    }

    /// Of the solid's own frame.
    pub(crate) fn drawn_pose(&self, body: usize) -> Option<Pose> {
        let part = self.part_of(body);
        part.fixed.filter(|_| self.is_drawn(body)).map(|fixed| fixed.after(&part.solid().to_file))
    }

    pub(crate) fn as_drawn(&self) -> Arrangement {
        (0..self.copies()).map(|body| self.drawn_pose(body)).collect()
    }
}
