//! The window: a search as it runs, a finished one replayed, or a layout being edited.

mod controls;
mod editing;
mod feed;
mod gpu;
mod handles;
mod panels;
mod player;
mod stage;
mod unloading;
mod window;

use std::panic::{self, AssertUnwindSafe};

pub(crate) use feed::Feed;

use crate::problem::Problem;
use crate::report::Recording;
use crate::workbench::Workbench;
use player::Player;

/// Why there is no window.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NoWindow {
    #[error("no window can be opened: there is no display")]
    Display,
    #[error(
        "no window can be opened: there is no graphics adapter with a Vulkan, Metal or DirectX driver"
    )]
    Adapter,
    #[error("the window failed: {0}")]
    Other(String),
}

/// Replays a run until the window is closed.
pub(crate) fn replay(title: &str, problem: &Problem, recording: Recording) -> Result<(), NoWindow> {
    guarded(|| window::play(title, problem, Player::replaying(recording), None))
}

/// Shows a search until the window is closed or the feed dismisses it.
pub(crate) fn watch(title: &str, problem: &Problem, feed: &Feed) -> Result<(), NoWindow> {
    guarded(|| window::play(title, problem, Player::live(), Some(feed)))
}

/// Until the window is closed. `say` gets each point that is picked, in case there is no clipboard.
pub(crate) fn edit(title: &str, bench: Workbench, say: &dyn Fn(&str)) -> Result<(), NoWindow> {
    guarded(|| editing::run(title, bench, say))
}

/// kiss3d reports a missing display or adapter only by panicking. This thread's panics are kept
/// quiet meanwhile, and become errors.
fn guarded(run: impl FnOnce()) -> Result<(), NoWindow> {
    let (usual, own) = (std::sync::Arc::new(panic::take_hook()), std::thread::current().id());
    let for_others = std::sync::Arc::clone(&usual);
    panic::set_hook(Box::new(move |info| {
        if std::thread::current().id() != own {
            for_others(info);
        }
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(run));
    panic::set_hook(Box::new(move |info| usual(info)));
    outcome.map_err(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref::<&str>().copied());
        match text.unwrap_or_default() {
            text if text.contains("create event loop") => NoWindow::Display,
            text if text.contains("find an adapter") => NoWindow::Adapter,
            text => NoWindow::Other(text.split_whitespace().collect::<Vec<_>>().join(" ")),
        }
    })
}
