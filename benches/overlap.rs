//! Model building, and pair overlap at each resolution beside the scalar twin and parry3d.
//!
//! `cargo bench --bench overlap [-- SCENE.toml]`

use std::hint::black_box;
use std::time::Instant;

use packbay::Scene;
use packbay::internals::{Models, Pair, pitches};
use parry3d_f64::math::{Matrix, Pose, Rotation, Vector};
use parry3d_f64::shape::TriMesh;

const PAIRS: usize = 200;
const REPEATS: usize = 5;

fn median_seconds<T>(mut run: impl FnMut() -> T) -> f64 {
    let mut times = [0.0; REPEATS].map(|_| {
        let started = Instant::now();
        black_box(run());
        started.elapsed().as_secs_f64()
    });
    times.sort_by(f64::total_cmp);
    times[REPEATS / 2]
}

fn microseconds_each(pairs: &[Pair], mut query: impl FnMut(&Pair) -> f64) -> f64 {
    1e6 * median_seconds(|| pairs.iter().map(&mut query).sum::<f64>()) / pairs.len() as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args()
        .find(|argument| argument.ends_with(".toml"))
        .unwrap_or("scenes/engine-bay.toml".to_owned());
    let problem = Scene::load(&path)?.problem;
    println!("{path}: {} distinct parts, median of {REPEATS}", problem.parts().len());
    println!("loading and preparing the meshes: {:.3} s", median_seconds(|| Scene::load(&path)));
    println!("building the models: {:.3} s\n", median_seconds(|| Models::build(&problem)));

    let mut models = Models::build(&problem);
    let pairs = models.touching_pairs(PAIRS);
    println!("| resolution | probe pitch, cells | SIMD, µs | scalar twin, µs |\n|---|---|---|---|");
    for (resolution, pitch) in pitches().into_iter().enumerate() {
        let simd = microseconds_each(&pairs, |pair| models.simd(pair, resolution));
        let scalar = microseconds_each(&pairs, |pair| models.scalar(pair, resolution));
        println!("| {resolution} | {pitch} | {simd:.2} | {scalar:.2} |");
    }

    let mesh = |(vertices, faces): packbay::internals::Triangles| {
        TriMesh::new(vertices.into_iter().map(Vector::from).collect(), faces)
    };
    let meshes = models.meshes().into_iter().map(mesh).collect::<Result<Vec<_>, _>>()?;
    let parry = microseconds_each(&pairs, |pair| {
        let [a, b] = pair.poses().map(|(part, turn, shift)| {
            (
                &meshes[part],
                Pose::from_parts(
                    shift.into(),
                    Rotation::from_mat3(&Matrix::from_cols_array_2d(&turn)),
                ),
            )
        });
        parry3d_f64::query::contact(&a.1, a.0, &b.1, b.0, 0.0)
            .ok()
            .flatten()
            .map_or(0.0, |contact| contact.dist)
    });
    println!("\nparry3d's mesh-to-mesh contact: {parry:.0} µs");
    println!(
        "the verdict's exact depth: {:.0} µs",
        microseconds_each(&pairs, |pair| models.exact(pair))
    );
    Ok(())
}
