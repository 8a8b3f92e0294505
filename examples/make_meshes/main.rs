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
mod car;
mod chassis;
mod cooling;
mod electrical;
mod engine;
mod equipment;
mod heat_pump;
mod intake;
mod luggage;
mod reservoirs;
mod shapes;
mod stl;

use manifold_rust::manifold::Manifold;
use std::path::PathBuf;
use std::process::ExitCode;

type Model = fn() -> Manifold;

const MODELS: [(&str, Model); 49] = [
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
    ("car/body", bay::body),
    ("car/rail", car::rail),
    ("car/cross-member", car::cross_member),
    ("car/left-mount", car::left_mount),
    ("car/right-mount", car::right_mount),
    ("car/engine", engine::installed),
    ("car/exhaust", engine::exhaust),
    ("car/air-cleaner", intake::installed),
    ("car/battery-tray", car::battery_tray),
    ("car/brake-unit", car::brake_unit),
    ("car/fuse-box", car::fuse_box),
    ("car/coolant-reservoir", car::coolant_reservoir),
    ("car/washer-reservoir", car::washer_reservoir),
    ("heat-pump/compressor", heat_pump::compressor),
    ("heat-pump/accumulator", heat_pump::accumulator),
    ("heat-pump/reversing-valve", heat_pump::reversing_valve),
    ("heat-pump/coil-valve", heat_pump::coil_valve),
    ("heat-pump/service-valve", heat_pump::service_valve),
    ("truck/rail-5500", chassis::short_rail),
    ("truck/rail-7200", chassis::long_rail),
    ("truck/cross-member", chassis::cross_member),
    ("truck/drive-joint", chassis::drive_joint),
    ("truck/transmission", chassis::transmission),
    ("truck/rear-axle", chassis::rear_axle),
    ("truck/fuel-tank", equipment::fuel_tank),
    ("truck/battery-box", equipment::battery_box),
    ("truck/air-tank", equipment::air_tank),
    ("truck/muffler", equipment::muffler),
    ("luggage/trunk", luggage::trunk),
    ("luggage/suitcase", luggage::suitcase),
    ("luggage/cabin-case", luggage::cabin_case),
    ("luggage/cooler", luggage::cooler),
    ("luggage/duffel", luggage::duffel),
    ("luggage/tent", luggage::tent),
    ("luggage/sleeping-bag", luggage::sleeping_bag),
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
