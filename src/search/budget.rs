//! How much of the budget is gone.

use std::time::{Duration, Instant};

use super::{Budget, Cancel, Settings};
use crate::problem::Problem;

/// After a cancellation or past the deadline, work that is nearly a result gets this much longer.
const GRACE: Duration = Duration::from_millis(400);
const GRACE_SHARE: f64 = 0.04;
const GRACE_AFTER_CANCEL: Duration = Duration::from_secs(3);
/// What a move is taken to be worth, where moves are the budget.
const SECONDS_PER_MOVE: f64 = 5e-5;
/// Longer budgets are cut to this, which the clock can still add.
const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);

pub(super) struct Clock {
    started: Instant,
    /// None if moves are counted instead.
    pub time: Option<Duration>,
    pub moves: Option<u64>,
    overtime: Duration,
    cancel: Cancel,
    /// Ends this clock and its shares early, but not the clock that it came from.
    ended: Cancel,
    cancelled_at: std::sync::OnceLock<Instant>,
}

impl Clock {
    pub fn start(problem: &Problem, settings: &Settings) -> Self {
        let (time, moves) = match settings.budget {
            Budget::Automatic => (Some(Budget::automatic_time(problem)), None),
            Budget::Time(time) => (Some(time.min(LONGEST)), None),
            Budget::Moves(moves) => (None, Some(moves)),
        };
        Self {
            started: Instant::now(),
            time,
            moves,
            overtime: settings.overtime,
            cancel: settings.cancel.clone(),
            ended: Cancel::default(),
            cancelled_at: Default::default(),
        }
    }

    /// A clock for a share of what is left after `moves`.
    pub fn share(&self, share: f64, moves: u64) -> Self {
        let time = self.time.map(|time| time.saturating_sub(self.elapsed()).mul_f64(share));
        let moves = self.moves.map(|all| (all.saturating_sub(moves) as f64 * share) as u64);
        Self {
            started: Instant::now(),
            time,
            moves,
            overtime: self.overtime,
            cancel: self.cancel.clone(),
            ended: self.ended.clone(),
            cancelled_at: self.cancelled_at.clone(),
        }
    }

    /// The same, but it can be ended on its own.
    pub fn branch(&self, share: f64, moves: u64) -> Self {
        Self {
            ended: Cancel::default(),
            cancelled_at: Default::default(),
            ..self.share(share, moves)
        }
    }

    /// What the budget is worth, in seconds of one thread.
    pub fn thread_seconds(&self, threads: usize) -> f64 {
        self.time.map_or(self.moves.unwrap_or(0) as f64 * SECONDS_PER_MOVE, |time| {
            time.as_secs_f64() * threads as f64
        })
    }

    pub fn end(&self) {
        self.ended.cancel();
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled() || self.ended.is_cancelled()
    }

    /// Whether to start nothing new.
    pub fn is_up(&self) -> bool {
        self.is_cancelled() || self.time.is_some_and(|time| self.elapsed() >= time)
    }

    /// Whether to drop even what is nearly done.
    pub fn is_overdue(&self) -> bool {
        (self.is_cancelled()
            && self.cancelled_at.get_or_init(Instant::now).elapsed() > GRACE_AFTER_CANCEL)
            || self.time.is_some_and(|time| {
                self.elapsed() > time.mul_f64(1.0 + GRACE_SHARE) + GRACE + self.overtime
            })
    }

    /// The share of the search that is done, if it must leave `reserve`.
    pub fn fraction(&self, moves: u64, reserve: Duration) -> f64 {
        let (done, all) = match (self.time, self.moves) {
            (Some(time), _) => {
                (self.elapsed().as_secs_f64(), time.saturating_sub(reserve).as_secs_f64())
            }
            (None, all) => (moves as f64, all.unwrap_or(0) as f64),
        };
        if done >= all { 1.0 } else { done / all }
    }
}
