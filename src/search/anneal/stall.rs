//! One try at fitting the parts into a room, and when to give it up.

use super::state::State;
use crate::problem::Arrangement;
use crate::search::tuning::{CHANGING_PATIENCE, PATIENCE, REAL_PROGRESS, STRIKES};

#[derive(Clone, Default)]
pub(super) struct Stall {
    /// Since the last real progress.
    sweeps: usize,
    strikes: usize,
    /// The poses with the least overlap, and that overlap.
    closest: Option<(Arrangement, f64)>,
}

impl Stall {
    /// Counts a sweep. Every so many, it says so.
    pub fn has_lasted(&mut self, sweeps: usize) -> bool {
        self.sweeps = (self.sweeps + 1) % sweeps;
        self.sweeps == 0
    }

    /// Counts a sweep. The weights drive the parts ever farther from where they overlapped least, so
    /// after long without progress they go back there, with what the weights have learnt.
    pub fn is_lost(&mut self, state: &mut State, overlap: f64) -> bool {
        // Poses are worth going back to only while the room and the parts stay the same.
        if state.instance.goal.reshapes() || state.instance.goal.picks_parts() {
            return self.has_lasted(CHANGING_PATIENCE);
        }
        let least = self.closest.as_ref().map_or(f64::INFINITY, |(_, least)| *least);
        if overlap < (1.0 - REAL_PROGRESS) * least {
            (self.sweeps, self.strikes) = (0, 0);
        }
        if overlap < least {
            self.closest = Some((state.draft.poses.clone(), overlap));
        }
        if self.has_lasted(PATIENCE) {
            self.strikes += 1;
            self.closest.iter().for_each(|(poses, _)| {
                state.reset(poses, state.draft.room, state.draft.resolution)
            });
        }
        self.strikes >= STRIKES
    }
}
