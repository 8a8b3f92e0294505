//! What a search looks like from outside at one moment, and a bounded record of such moments.

use crate::geometry::Aabb;
use crate::problem::{Arrangement, Route};

use super::Progress;

/// A trace keeps between half this many snapshots and all of them.
const MOST_SNAPSHOTS: usize = 400;
/// Or fewer, down to the least, so that it holds no more poses than this.
const MOST_POSES: usize = 60_000;
const LEAST_SNAPSHOTS: usize = 16;
/// In seconds.
const FIRST_INTERVAL: f64 = 1e-3;

/// Hears of progress. A snapshot takes a little time, so it is made only when asked for.
pub(crate) type Watcher<'w> = dyn FnMut(&Progress, &dyn Fn() -> Snapshot) + 'w;

/// A name, and its value.
pub(crate) type Reading = (String, f64);

/// The first thread's layout and figures. Lengths are in the problem's units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    pub seconds: f64,
    pub moves: u64,
    pub temperature: Option<f64>,
    pub acceptance: Option<f64>,
    /// The octree level that is read, 0 the finest, and the length of the finest cell.
    pub octree: Option<(usize, f64)>,
    /// The goal's measure of the best legal layout so far.
    pub best: Option<f64>,
    /// What must fall to zero.
    pub penalties: Vec<Reading>,
    /// Each in its own units.
    pub objectives: Vec<Reading>,
    /// The probability of each move.
    pub chances: Vec<Reading>,
    pub poses: Arrangement,
    pub routes: Vec<Route>,
    /// Sorted.
    pub colliding: Vec<usize>,
    /// Besides the first. The poses are then side by side, as pictures show them.
    pub further_containers: usize,
    /// The box that a goal squeezes the parts into.
    pub room: Option<Aabb>,
}

/// Snapshots spread evenly over a run of unknown length: when it is full, every other one goes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub snapshots: Vec<Snapshot>,
    interval: f64,
}

impl Trace {
    pub fn of(snapshots: Vec<Snapshot>) -> Self {
        Self { snapshots, interval: 0.0 }
    }

    pub fn wants(&self, seconds: f64) -> bool {
        let interval = self.interval.max(FIRST_INTERVAL);
        self.snapshots.last().is_none_or(|last| seconds >= last.seconds + interval)
    }

    pub fn push(&mut self, snapshot: Snapshot) {
        let most =
            (MOST_POSES / snapshot.poses.len().max(1)).clamp(LEAST_SNAPSHOTS, MOST_SNAPSHOTS);
        if self.snapshots.len() >= most {
            let lasted = snapshot.seconds - self.snapshots[0].seconds;
            self.snapshots = std::mem::take(&mut self.snapshots).into_iter().step_by(2).collect();
            self.interval = lasted / self.snapshots.len() as f64;
        }
        self.snapshots.push(snapshot);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_stays_bounded_and_covers_the_whole_run_evenly() {
        for (bodies, most) in [(10, 400), (1000, 60), (20_000, 16)] {
            let mut trace = Trace::default();
            for seconds in (0..50_000).map(|tick| 0.02 * f64::from(tick)) {
                if trace.wants(seconds) {
                    trace.push(Snapshot {
                        seconds,
                        poses: vec![None; bodies],
                        ..Snapshot::default()
                    });
                }
            }
            let times: Vec<f64> = trace.snapshots.iter().map(|snapshot| snapshot.seconds).collect();
            assert!((most / 2..=most).contains(&times.len()) && times[0] == 0.0, "{}", times.len());
            let widest = 3.0 * 1000.0 / times.len() as f64;
            assert!(times.windows(2).all(|pair| pair[1] - pair[0] < widest));
            assert!(times[times.len() - 1] > 1000.0 - widest);
        }
    }
}
