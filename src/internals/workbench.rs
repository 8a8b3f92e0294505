//! Times the workbench with no window.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::problem::Layout;
use crate::report::picture::{Camera, Side};
use crate::scene::Scene;
use crate::workbench::{Aim, Handle, Sight, Snap, Workbench};

const FRAMES: u32 = 40;

/// One part dragged, let go and settled.
pub struct Edit {
    /// The part.
    pub label: String,
    /// What each step of the drag took.
    pub frames: Vec<Duration>,
    /// The violations once it was let go.
    pub violations: usize,
    /// From the button to the verdict.
    pub settling: Duration,
    /// Of the settled layout.
    pub is_legal: bool,
}

/// Drags each part that can move towards the middle of the picture, by a share of that way.
pub fn time_edits(path: &Path, layout: &Layout, share: f64) -> Result<Vec<Edit>, Error> {
    let scene = Scene::load(path)?;
    let (problem, bench) = (
        scene.problem.clone(),
        &mut Workbench::new(scene, path.to_owned(), Default::default(), layout.clone()),
    );
    let wait = |bench: &mut Workbench| {
        while {
            bench.poll();
            bench.is_busy() || bench.verdict.is_none()
        } {
            std::thread::sleep(Duration::from_millis(2));
        }
        bench.verdict.as_ref().map_or(0, |verdict| verdict.violations.len())
    };
    // A user is never as quick as the models are.
    bench.wait_for_models();
    let (sight, mut edits) =
        (Sight(Camera::framing(&problem.enclosure.bounds, Side::Corner, 1.0).view()), Vec::new());
    for (body, pose) in problem
        .arrangement(layout)
        .into_iter()
        .enumerate()
        .filter_map(|(body, pose)| Some((body, pose?)))
    {
        let from = sight.0.apply(&pose.translation).xy();
        bench.grab(body, Handle::Part, sight, from.into());
        let frame = |step: u32| {
            let began = Instant::now();
            bench.drag_to(
                (from * (1.0 - share * f64::from(step) / f64::from(FRAMES))).into(),
                Snap::default(),
            );
            began.elapsed()
        };
        let frames = (1..=FRAMES).map(frame).collect();
        bench.let_go(true);
        let (violations, began) = (wait(bench), Instant::now());
        bench.search(Aim::Settle);
        let is_legal = wait(bench) == 0;
        edits.push(Edit {
            label: problem.label(body),
            frames,
            violations,
            settling: began.elapsed(),
            is_legal,
        });
        while bench.can_step(false) {
            bench.step(false);
        }
    }
    Ok(edits)
}
