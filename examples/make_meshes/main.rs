//! Makes the meshes of the example scenes, in millimetres with z up.
//!
//! ```sh
//! cargo run --release --example make_meshes [-- DIR]   # default DIR: meshes
//! ```
//!
//! In the engine bay x runs from front to rear and y across the car. Each part
//! is modelled near its own origin, the way up it is mounted.

mod bay;
mod benchmarks;
mod brakes;
mod cooling;
mod electrical;
mod engine;
mod intake;
mod reservoirs;
mod shapes;
mod stl;

use manifold_rust::manifold::Manifold;
use std::path::PathBuf;
use std::process::ExitCode;

type Model = fn() -> Manifold;

const MODELS: [(&str, Model); 14] = [
    ("cube", benchmarks::cube),
    ("cog", benchmarks::cog),
    ("engine-bay/bay", bay::bay),
    ("engine-bay/engine", engine::engine),
    ("engine-bay/radiator", cooling::radiator),
    ("engine-bay/cooling-fan", cooling::fan),
    ("engine-bay/air-cleaner", intake::air_cleaner),
    ("engine-bay/battery", electrical::battery),
    ("engine-bay/fuse-box", electrical::fuse_box),
    ("engine-bay/brake-booster", brakes::booster),
    ("engine-bay/master-cylinder", brakes::master_cylinder),
    ("engine-bay/coolant-reservoir", reservoirs::coolant),
    ("engine-bay/washer-reservoir", reservoirs::washer),
    ("engine-bay/steering-reservoir", reservoirs::steering),
];

fn main() -> ExitCode {
    let dir = PathBuf::from(std::env::args_os().nth(1).unwrap_or("meshes".into()));
    let mut status = ExitCode::SUCCESS;
    for (name, model) in MODELS {
        let path = dir.join(name).with_extension("stl");
        // Booleans leave slivers that would collapse in single precision.
        let solid = model().as_original().simplify(0.01);
        match stl::save(&solid, &path) {
            Ok(()) => println!(
                "{name:30} {:5} triangles {:8.3} litres",
                solid.num_tri(),
                solid.volume() / 1e6
            ),
            Err(error) => {
                eprintln!("{}: {error}", path.display());
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
