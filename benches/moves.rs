//! What a move and an evaluation of one part cost on one thread, in each of some scenes.
//!
//! `cargo bench --bench moves [-- SCENE.toml ...]`. With no scene, it compares 100 and 1,000 parts
//! that have links, rules and a centre of gravity.

use std::fmt::Write;
use std::path::PathBuf;

use packbay::Scene;
use packbay::internals::{MoveTimes, time_moves};

const SEEDS: u64 = 3;

/// Each part is linked to two others and has a rule with a third. They fill a fifth of the box.
fn engineered(count: usize) -> Result<String, std::fmt::Error> {
    let side = (5.0 * 6000.0 * count as f64).cbrt();
    let mut text = format!("[enclosure]\nbox = [{side}, {side}, {side}]\n");
    writeln!(text, "[[objective]]\nminimise = 'centre-of-gravity'")?;
    writeln!(text, "[[rule]]\nposition = 'all'\nalong = 'z'\nmax = {}", 0.9 * side)?;
    for part in 0..count {
        let [next, far] = [1, 7].map(|step| (part + step) % count);
        writeln!(text, "[[part]]\nname = 'p{part}'\nbox = [10, 20, 30]\nmass = {}", 1 + part % 5)?;
        writeln!(text, "[[link]]\nbetween = ['p{part}', 'p{next}']")?;
        writeln!(text, "[[rule]]\ndistance = ['p{part}.origin', 'p{far}.origin']\nmin = 40")?;
    }
    Ok(text)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let mut paths: Vec<PathBuf> =
        std::env::args().filter(|argument| argument.ends_with(".toml")).map(Into::into).collect();
    for count in if paths.is_empty() { &[100, 1000][..] } else { &[] } {
        paths.push(folder.path().join(format!("linked-{count}.toml")));
        std::fs::write(&paths[paths.len() - 1], engineered(*count)?)?;
    }
    println!(
        "| scene | seed | µs a move | µs a plain move | evaluations a second, coarse | as the search makes them |\n|---|---|---|---|---|---|"
    );
    for (seed, path) in (1..=SEEDS).flat_map(|seed| paths.iter().map(move |path| (seed, path))) {
        let MoveTimes { any, plain, evaluations } =
            time_moves(&Scene::load(path)?.problem, seed).ok_or("no models")?;
        let name = path.file_stem().unwrap_or_default().display();
        println!(
            "| {name} | {seed} | {:.0} | {:.1} | {:.0} | {:.0} |",
            1e6 * any,
            1e6 * plain,
            1.0 / evaluations[0],
            1.0 / evaluations[1]
        );
    }
    Ok(())
}
