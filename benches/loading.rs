//! The time and memory to load binary STL files of 10 MB and 100 MB.
//!
//! `cargo bench --bench loading`. Each measurement runs in a process of its own, so that the peak
//! memory is that file's alone. Memory is shown on Linux only.

use std::error::Error;
use std::f32::consts::TAU;
use std::io::BufWriter;
use std::time::Instant;

use packbay::{Enclosure, Part, Problem, Shape};
use stl_io::{Triangle, Vector};

const REPEATS: usize = 3;

/// A closed torus of `2 * steps * steps` triangles.
fn torus(steps: usize) -> impl ExactSizeIterator<Item = Triangle> {
    let point = move |ring: usize, step: usize| {
        let [(sin, cos), (up, out)] =
            [ring, step].map(|index| (TAU * (index % steps) as f32 / steps as f32).sin_cos());
        Vector::new([(100.0 + 30.0 * out) * cos, (100.0 + 30.0 * out) * sin, 30.0 * up])
    };
    (0..2 * steps * steps).map(move |index| {
        let (ring, step, half) = (index / 2 / steps, index / 2 % steps, index % 2);
        let vertices =
            [point(ring, step), point(ring + 1, step + half), point(ring + 1 - half, step + 1)];
        Triangle { normal: Vector::new([0.0; 3]), vertices }
    })
}

fn measure(path: &str) -> Result<(), Box<dyn Error>> {
    let started = Instant::now();
    let shape = Shape::load(path)?;
    let loaded = started.elapsed().as_secs_f64();
    Problem::builder(Enclosure::cuboid([300.0; 3])?).part(Part::new("torus", shape)).build()?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
    });
    print!(
        "{loaded:.2} | {:.2} | {:.0} |",
        started.elapsed().as_secs_f64(),
        peak.unwrap_or(f64::NAN) / 1024.0
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(path) = std::env::args().find(|argument| argument.ends_with(".stl")) {
        return measure(&path);
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("torus.stl");
    println!(
        "| triangles | file, MB | loaded, s | ready to pack, s | peak memory, MB |\n|---|---|---|---|---|"
    );
    for steps in [316, 1000] {
        stl_io::write_stl(&mut BufWriter::new(std::fs::File::create(&path)?), torus(steps))?;
        for _ in 0..REPEATS {
            let row =
                std::process::Command::new(std::env::current_exe()?).arg(&path).output()?.stdout;
            println!(
                "| {} | {:.0} | {}",
                2 * steps * steps,
                path.metadata()?.len() as f64 / 1e6,
                String::from_utf8(row)?
            );
        }
    }
    Ok(())
}
