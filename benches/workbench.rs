//! How long the workbench keeps its user waiting: for each step of a drag, and for settling.
//!
//! `cargo bench --bench workbench [-- SCENE.toml [LAYOUT.json]]`

use packbay::internals::time_edits;
use packbay::{Layout, Scene, solve};

/// Each part is dragged by this share of its way to the middle.
const SHARE: f64 = 0.3;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let given = |ending: &str| std::env::args().find(|argument| argument.ends_with(ending));
    let path = given(".toml").unwrap_or("scenes/engine-bay.toml".to_owned());
    let scene = Scene::load(&path)?;
    let layout = match given(".json") {
        Some(layout) => Layout::load(layout)?,
        None => solve(&scene.problem, &scene.settings, |_| {})?.layout,
    };
    println!("| part | median frame, ms | worst frame, ms | violations | settling, s | legal |");
    for mut edit in time_edits(path.as_ref(), &layout, SHARE)? {
        edit.frames.sort();
        let [median, worst] = [edit.frames.len() / 2, edit.frames.len() - 1]
            .map(|rank| 1e3 * edit.frames[rank].as_secs_f64());
        let seconds = edit.settling.as_secs_f64();
        println!(
            "| {} | {median:.2} | {worst:.2} | {} | {seconds:.2} | {} |",
            edit.label, edit.violations, edit.is_legal
        );
    }
    Ok(())
}
