//! Carries a running search to the window. The search never waits on it: what the window has not
//! taken is replaced, and what finds it busy is dropped.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::problem::Layout;
use crate::report::Recording;
use crate::search::{Alternative, Progress, Snapshot};

const MOST_WAITING: usize = 100;

#[derive(Default)]
pub(crate) struct Feed {
    latest: Mutex<Latest>,
    is_dismissed: AtomicBool,
}

#[derive(Default)]
pub(super) struct News {
    pub snapshots: Vec<Snapshot>,
    pub best: Option<Alternative>,
    pub ending: Option<Recording>,
}

#[derive(Default)]
struct Latest {
    news: News,
    best_told: Layout,
}

impl Feed {
    pub fn offer(&self, progress: &Progress, snapshot: &dyn Fn() -> Snapshot) {
        let Ok(mut latest) = self.latest.try_lock() else { return };
        if latest.news.snapshots.len() == MOST_WAITING {
            latest.news.snapshots.remove(0);
        }
        latest.news.snapshots.push(snapshot());
        if let Some((layout, verdict)) =
            progress.best.filter(|(layout, _)| **layout != latest.best_told)
        {
            latest.best_told = layout.clone();
            latest.news.best =
                Some(Alternative { layout: layout.clone(), verdict: verdict.clone() });
        }
    }

    /// The search is over, and the window may go on with its replay.
    pub fn finish(&self, recording: Recording) {
        if let Ok(mut latest) = self.latest.lock() {
            latest.news.ending = Some(recording);
        }
    }

    /// Closes the window.
    pub fn dismiss(&self) {
        self.is_dismissed.store(true, Ordering::Relaxed);
    }

    pub fn is_dismissed(&self) -> bool {
        self.is_dismissed.load(Ordering::Relaxed)
    }

    pub(super) fn take(&self) -> News {
        self.latest.lock().map(|mut latest| std::mem::take(&mut latest.news)).unwrap_or_default()
    }
}
