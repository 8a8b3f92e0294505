//! Describes a scene with a rule, a route and an objective, solves it and exports it.
//!
//! `cargo run --release --example pump_skid [FOLDER]`

use packbay::description::{Description, Enclosure, Part, Port, Route, objectives, rules};
use packbay::{Budget, Error, Folder, Rotation, Scene, Shape};

fn main() -> Result<(), Error> {
    let out = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or("out".into()));
    let pump = Part::new().name("pump").cuboid([120.0, 80.0, 70.0]).mass(4.0);
    let tank = Part::new().name("tank").mesh(Shape::cylinder(110.0, 160.0)?).mass(2.0);
    let description = Description::new()
        .clearance(5.0)
        .rotation(Rotation::Upright)
        .enclosure(Enclosure::new().cuboid([500.0, 300.0, 250.0]))
        .part(pump.point("inlet", Port::new([0.0, 40.0, 35.0]).direction("-x")))
        .part(tank.point("outlet", Port::new([55.0, 0.0, 35.0]).direction("x")))
        .part(Part::new().name("battery").cuboid([150.0, 90.0, 100.0]).mass(6.0))
        .rule(rules::Distance::new(["battery", "tank"]).min(80.0))
        .route(Route::new("suction", "tank.outlet", "pump.inlet", 16.0))
        .objective(objectives::CentreOfGravity::new().weight(2.0));
    let scene = Scene::new(description, ".")?;

    let mut settings = scene.settings.clone();
    settings.budget = Budget::Moves(5000);
    let folder = Folder::prepare(&out, &scene, &settings, &[], false)?;
    let run = scene.pack(&settings, |_| ())?;
    folder.save(&run)?;
    scene.export(&run.solution.layout, out.join("skid.3mf"), false)?;

    println!("legal: {}", run.solution.verdict.is_legal());
    for objective in &run.solution.verdict.objectives {
        println!("{}: {:.1} {}", objective.name, objective.value, objective.unit);
    }
    println!("wrote {}", out.display());
    Ok(())
}
