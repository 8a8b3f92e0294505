//! Which moment of a run is shown.

use super::feed::News;
use super::unloading::Unloading;
use crate::problem::Problem;
use crate::report::Recording;
use crate::report::picture::Shot;
use crate::search::{Alternative, Snapshot};

/// A replay shows this many moments a second, but lasts no longer than this many seconds.
const MOMENTS_PER_SECOND: f64 = 12.0;
const LONGEST_REPLAY: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Position {
    /// Whatever the search is at.
    Live,
    Moment(usize),
    /// A layout by its rank, from 0.
    Result(usize),
}

pub(super) struct Player {
    pub recording: Recording,
    pub position: Position,
    pub is_playing: bool,
    pub is_searching: bool,
    /// The search's latest state, which the trace may not have wanted.
    latest: Option<Snapshot>,
    /// The share of a moment that is left over from the last frame.
    carried: f64,
    /// What is shown in place of any run, while a layout is edited.
    held: Option<Shot>,
    /// While the result's parts go in or come out.
    pub unloading: Option<Unloading>,
    /// Counts the changes of what is shown.
    pub version: u64,
}

impl Player {
    pub fn live() -> Self {
        Self {
            recording: Recording::default(),
            position: Position::Live,
            is_playing: false,
            is_searching: true,
            latest: None,
            carried: 0.0,
            held: None,
            unloading: None,
            version: 0,
        }
    }

    pub fn replaying(recording: Recording) -> Self {
        let mut player = Self { recording, is_searching: false, ..Self::live() };
        player.seek(0);
        player.is_playing = player.moments() > 0;
        player
    }

    pub fn holding(shot: Shot) -> Self {
        Self {
            held: Some(shot),
            position: Position::Result(0),
            is_searching: false,
            ..Self::live()
        }
    }

    pub fn hold(&mut self, shot: Shot) {
        (self.held, self.version) = (Some(shot), self.version + 1);
    }

    pub fn is_holding(&self) -> bool {
        self.held.is_some()
    }

    pub fn moments(&self) -> usize {
        self.recording.trace.snapshots.len()
    }

    /// Along the timeline, whose end is the result or the live search.
    pub fn step(&self) -> usize {
        if let Position::Moment(index) = self.position { index } else { self.moments() }
    }

    pub fn seek(&mut self, step: usize) {
        self.show(match step < self.moments() {
            true => Position::Moment(step),
            false if self.is_searching => Position::Live,
            false => Position::Result(self.recording.best),
        });
    }

    fn show(&mut self, position: Position) {
        (self.position, self.is_playing, self.unloading) = (position, false, None);
        self.version += 1;
    }

    /// Plays the parts of the layout that is shown, or else of the result, going in or coming out.
    pub fn unload(&mut self, problem: &Problem, goes_in: bool) {
        if self.result().is_none() {
            self.show_result(0);
        }
        self.unloading = self
            .result()
            .filter(|_| !self.is_searching)
            .and_then(|result| Unloading::new(problem, result, goes_in));
        (self.is_playing, self.version) = (self.unloading.is_some(), self.version + 1);
    }

    /// By moments of the search, or by parts.
    pub fn step_by(&mut self, onward: isize) {
        let Some(unloading) = &mut self.unloading else {
            return self.seek(self.step().saturating_add_signed(onward));
        };
        unloading.step(onward);
        (self.is_playing, self.version) = (false, self.version + 1);
    }

    /// Pausing a live search holds the picture, not the search.
    pub fn play_or_pause(&mut self) {
        match self.position {
            Position::Live => self.seek(self.moments().saturating_sub(1)),
            _ if self.is_searching => self.show(Position::Live),
            Position::Moment(_) => self.is_playing = !self.is_playing,
            Position::Result(_) if self.unloading.is_some() => self.is_playing = !self.is_playing,
            Position::Result(_) => {
                self.seek(0);
                self.is_playing = self.moments() > 0;
            }
        }
    }

    pub fn is_moving(&self) -> bool {
        self.is_playing || self.position == Position::Live
    }

    /// Goes this many ranks on from the layout shown, or to the best if none is.
    pub fn show_result(&mut self, onward: isize) {
        let count = self.recording.layouts.len() as isize;
        match self.position {
            _ if count == 0 => {}
            Position::Result(rank) if onward != 0 => {
                self.show(Position::Result((rank as isize + onward).rem_euclid(count) as usize))
            }
            _ => self.show(Position::Result(self.recording.best)),
        }
    }

    pub fn advance(&mut self, seconds: f64) {
        if let Some(unloading) = self.unloading.as_mut().filter(|_| self.is_playing) {
            (self.is_playing, self.version) = (unloading.advance(seconds), self.version + 1);
        } else if self.is_playing {
            self.carried +=
                seconds * MOMENTS_PER_SECOND.max(self.moments() as f64 / LONGEST_REPLAY);
            if self.carried >= 1.0 {
                self.seek(self.step() + self.carried as usize);
                (self.carried, self.is_playing) =
                    (self.carried.fract(), self.step() < self.moments());
            }
        }
    }

    /// Returns whether there was any news.
    pub fn hear(&mut self, News { snapshots, best, ending }: News) -> bool {
        let paused_at = self.snapshot().map_or(0.0, |snapshot| snapshot.seconds);
        let has_news = !snapshots.is_empty() || best.is_some() || ending.is_some();
        for snapshot in snapshots {
            if self.recording.trace.wants(snapshot.seconds) {
                self.recording.trace.push(snapshot.clone());
            }
            self.latest = Some(snapshot);
            self.version += u64::from(self.position == Position::Live);
        }
        if let Some(best) = best {
            self.recording.layouts = vec![best];
            self.version += 1;
        }
        if let Some(recording) = ending {
            (self.recording, self.is_searching, self.latest) = (recording, false, None);
            self.version += 1;
        }
        // Thinning the trace renumbers its moments.
        let later = self
            .recording
            .trace
            .snapshots
            .partition_point(|snapshot| snapshot.seconds <= paused_at);
        match self.position {
            Position::Moment(index) if has_news && index + 1 != later => {
                self.seek(later.saturating_sub(1))
            }
            Position::Live if !self.is_searching => self.seek(self.moments()),
            _ => {}
        }
        has_news
    }

    /// The search's figures: at the moment shown, or else the last there are.
    pub fn snapshot(&self) -> Option<&Snapshot> {
        match self.position {
            Position::Moment(index) => self.recording.trace.snapshots.get(index),
            _ => self.latest.as_ref().or(self.recording.trace.snapshots.last()),
        }
    }

    pub fn result(&self) -> Option<&Alternative> {
        if let Position::Result(rank) = self.position {
            self.recording.layouts.get(rank)
        } else {
            None
        }
    }

    pub fn shot(&self, problem: &Problem) -> Shot {
        match (self.result(), self.snapshot()) {
            (Some(result), _) => Shot::of_layout(problem, &result.layout, &result.verdict),
            (None, Some(snapshot)) => Shot::of_snapshot(snapshot),
            (None, None) => self
                .held
                .clone()
                .unwrap_or_else(|| Shot { poses: vec![None; problem.copies()], ..Shot::default() }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Trace;

    fn at(seconds: f64) -> Snapshot {
        Snapshot { seconds, ..Snapshot::default() }
    }

    #[test]
    fn a_replay_plays_pauses_and_ends_on_the_result() {
        let trace = Trace::of((0..24).map(|second| at(f64::from(second))).collect());
        let mut player = Player::replaying(Recording { trace, ..Recording::default() });
        player.advance(0.5);
        player.play_or_pause();
        player.advance(0.5);
        assert_eq!(player.position, Position::Moment(6));
        player.play_or_pause();
        player.advance(9.0);
        assert_eq!((player.position, player.is_playing), (Position::Result(0), false));
    }

    #[test]
    fn a_paused_picture_stays_at_its_time_while_the_search_goes_on() {
        let mut player = Player::live();
        for second in 0..1000 {
            player.hear(News { snapshots: vec![at(f64::from(second))], ..News::default() });
            if second == 100 {
                player.play_or_pause();
            }
        }
        assert_eq!(player.snapshot().unwrap().seconds, 100.0);
        player.play_or_pause();
        assert_eq!(player.snapshot().unwrap().seconds, 999.0);
        player.hear(News { ending: Some(Recording::default()), ..News::default() });
        assert_eq!(player.position, Position::Result(0));
    }
}
