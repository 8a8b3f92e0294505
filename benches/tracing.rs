//! What recording the trace costs the search.
//!
//! `cargo bench --bench tracing [-- SCENE.toml]`

use std::time::{Duration, Instant};

use packbay::internals::solve_recording;
use packbay::{Budget, Scene, solve};

const SEEDS: u64 = 7;
const SECONDS: f64 = 2.0;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().find(|argument| argument.ends_with(".toml"));
    let Scene { problem, mut settings, .. } =
        Scene::load(path.as_deref().unwrap_or("scenes/engine-bay-11.toml"))?;
    settings.threads = 1;
    settings.budget = Budget::Time(Duration::from_secs_f64(SECONDS));
    // With a budget of moves, both runs of a seed do the very same work.
    settings.budget = Budget::Moves(solve(&problem, &settings, |_| {})?.moves);
    let (mut ratios, mut shares) = (Vec::new(), Vec::new());
    for seed in 0..SEEDS {
        settings.seed = seed;
        let started = Instant::now();
        let plain = solve(&problem, &settings, |_| {})?;
        let without = started.elapsed();
        let (traced, recording) = solve_recording(&problem, &settings)?;
        let with = started.elapsed() - without;
        assert_eq!(plain.layout, traced.layout);
        ratios.push(with.as_secs_f64() / without.as_secs_f64());
        shares.push(recording.as_secs_f64() / with.as_secs_f64());
    }
    println!("median of {SEEDS} seeds, one thread, {:?}", settings.budget);
    println!("moves a second lost to the trace: {:.2}%", 100.0 * (1.0 - 1.0 / median(ratios)));
    println!("time spent in recording it: {:.3}%", 100.0 * median(shares));
    Ok(())
}
