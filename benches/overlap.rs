//! Model building, pair overlap at each resolution beside the scalar twin, and the exact queries
//! beside parry3d's.
//!
//! `cargo bench --bench overlap [-- SCENE.toml]`

use std::hint::black_box;
use std::time::Instant;

use packbay::Scene;
use packbay::internals::{Models, Pair, Triangles, pitches};
use parry3d_f64::math::{Matrix, Pose, Rotation, Vector};
use parry3d_f64::query::{self, PointQuery, Ray, RayCast, ShapeCastOptions};
use parry3d_f64::shape::TriMesh;

const PAIRS: usize = 200;
/// Of those, for the queries between two meshes.
const SLOW_PAIRS: usize = 20;
const REPEATS: usize = 5;
/// Items are timed in this many runs, so short that most are not interrupted on a busy machine.
const RUNS: usize = 20;

/// The microseconds that each rival takes for an item. They take turns, and the least time of each
/// run of items counts.
fn race<T, const N: usize>(items: &[T], mut query: impl FnMut(usize, &T) -> f64) -> [f64; N] {
    let mut least = [[f64::INFINITY; RUNS]; N];
    for rival in (0..REPEATS * N).map(|turn| turn % N) {
        for (run, least) in items.chunks(items.len().div_ceil(RUNS)).zip(&mut least[rival]) {
            let started = Instant::now();
            black_box(run.iter().map(|item| query(rival, item)).sum::<f64>());
            *least = least.min(started.elapsed().as_secs_f64());
        }
    }
    let total = |runs: [f64; RUNS]| runs.iter().filter(|time| time.is_finite()).sum::<f64>();
    least.map(|runs| 1e6 * total(runs) / items.len() as f64)
}

fn seconds<T>(run: impl Fn() -> T) -> f64 {
    let [microseconds] = race(&[()], |_, ()| {
        black_box(run());
        0.0
    });
    1e-6 * microseconds
}

fn kernel(models: &mut Models, kind: &str, pairs: &[Pair]) {
    println!("\n| {kind}: resolution | probe pitch, cells | SIMD, µs | scalar twin, µs |");
    println!("|---|---|---|---|");
    for (resolution, pitch) in pitches().into_iter().enumerate() {
        let [simd, scalar] = race(pairs, |rival, pair| match rival {
            0 => models.simd(pair, resolution),
            _ => models.scalar(pair, resolution),
        });
        println!("| {resolution} | {pitch} | {simd:.2} | {scalar:.2} |");
    }
}

/// `query` answers by our code if its first argument is true, and else by parry3d.
fn row<T>(name: &str, items: &[T], query: impl Fn(bool, &T) -> f64) {
    let [ours, parry] = race(items, |rival, item| query(rival == 0, item));
    println!("| {name} | {ours:.2} | {parry:.2} |");
}

fn exact(models: &Models, meshes: &[TriMesh], touching: &[Pair], clear: &[Pair]) {
    let placed = |pair: &Pair| {
        pair.poses().map(|(part, turn, shift)| {
            let turn = Rotation::from_mat3(&Matrix::from_cols_array_2d(&turn));
            (part, Pose::from_parts(shift.into(), turn))
        })
    };
    // Edges of each pair's first part, in the frame of its second.
    let edges = touching.iter().flat_map(|pair| {
        let [(a, from), (b, onto)] = placed(pair);
        let faces = meshes[a].triangles().step_by(meshes[a].num_triangles().div_ceil(10));
        faces.map(move |face| (b, [face.a, face.b].map(|end| onto.inverse() * (from * end))))
    });
    let edges: Vec<(usize, [Vector; 2])> = edges.collect();
    println!("\n| exact query | ours, µs | parry3d, µs |\n|---|---|---|");
    row("nearest point", &edges, |is_ours, &(part, [point, _])| match is_ours {
        true => models.distance(part, point.into()),
        false => meshes[part].project_local_point(point, false).point.distance(point),
    });
    row("segment through a mesh", &edges, |is_ours, &(part, [from, to])| {
        f64::from(match is_ours {
            true => models.is_crossed(part, [from.into(), to.into()]),
            false => meshes[part].intersects_local_ray(&Ray::new(from, to - from), 1.0),
        })
    });
    row("gap between meshes", &clear[..SLOW_PAIRS], |is_ours, pair| {
        let [(a, at_a), (b, at_b)] = placed(pair);
        match is_ours {
            true => models.gap(pair),
            false => {
                let points = query::closest_points(&at_a, &meshes[a], &at_b, &meshes[b], 1e9);
                match points {
                    Ok(query::ClosestPoints::WithinMargin(here, there)) => here.distance(there),
                    _ => 0.0,
                }
            }
        }
    });
    row("straight pull", &clear[..SLOW_PAIRS], |is_ours, pair| {
        let ([(a, at_a), (b, at_b)], options) = (placed(pair), ShapeCastOptions::default());
        let (a, b) = (&meshes[a], &meshes[b]);
        f64::from(match is_ours {
            true => models.is_blocked_upwards(pair),
            false => query::cast_shapes(&at_a, Vector::Z, a, &at_b, Vector::ZERO, b, options)
                .is_ok_and(|hit| hit.is_some()),
        })
    });
    row("depth; parry3d's is one contact", &touching[..SLOW_PAIRS], |is_ours, pair| {
        let [(a, at_a), (b, at_b)] = placed(pair);
        match is_ours {
            true => models.exact(pair),
            false => (query::contact(&at_a, &meshes[a], &at_b, &meshes[b], 0.0).ok().flatten())
                .map_or(0.0, |contact| contact.dist),
        }
    });
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args()
        .find(|argument| argument.ends_with(".toml"))
        .unwrap_or("scenes/engine-bay-11.toml".to_owned());
    let problem = Scene::load(&path)?.problem;
    println!("{path}: {} distinct parts, least of {REPEATS}", problem.parts().len());
    println!("loading and preparing the meshes: {:.3} s", seconds(|| Scene::load(&path)));
    println!("building the models: {:.3} s", seconds(|| Models::build(&problem)));

    let mut models = Models::build(&problem);
    let (touching, clear) = models.pairs(PAIRS);
    kernel(&mut models, "touching", &touching);
    kernel(&mut models, "clear", &clear);

    let mesh = |(vertices, faces): Triangles| {
        TriMesh::new(vertices.into_iter().map(Vector::from).collect(), faces)
    };
    let meshes = || models.meshes().into_iter().map(mesh).collect::<Result<Vec<_>, _>>();
    println!("\nbuilding parry3d's trees: {:.3} s", seconds(meshes));
    exact(&models, &meshes()?, &touching, &clear);
    Ok(())
}
