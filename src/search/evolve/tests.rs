use rand::RngExt;

use crate::fixtures::{random_vector, rng};
use crate::geometry::{Pose, Vec3};
use crate::problem::{Enclosure, Part, Problem, Shape, Turns};
use crate::search::anneal::{Instance, Models, Separator};
use crate::search::budget::Clock;
use crate::search::{Budget, Settings};

/// A square of 100 cut into 16 uneven pieces, which are where they are modelled when it is whole.
fn jigsaw() -> Problem {
    let mut rng = rng(5);
    let mut at = |step: usize| {
        25.0 * step as f64 + if step.is_multiple_of(4) { 0.0 } else { rng.random_range(-8.0..8.0) }
    };
    let corners: Vec<[f64; 2]> = (0..25).map(|index| [at(index % 5), at(index / 5)]).collect();
    let piece = |index: usize| {
        let shape = Shape::polygon(
            &[0, 1, 6, 5].map(|step| corners[index / 4 * 5 + index % 4 + step]),
            &[],
        );
        Part::new(format!("piece {index}"), shape.unwrap())
    };
    let square = Enclosure::space(&Shape::rectangle([100.0; 2]).unwrap()).unwrap();
    (0..16)
        .map(piece)
        .fold(Problem::builder(square), |builder, part| builder.part(part))
        .build()
        .unwrap()
}

#[test]
fn the_separation_takes_a_shaken_jigsaw_down_by_seven_orders_of_magnitude() {
    let problem = jigsaw();
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(&problem, part)).collect();
    let clock =
        Clock::start(&problem, &Settings { budget: Budget::Moves(1), ..Settings::default() });
    let models = Models::build(&problem, &turns, &clock, None).unwrap();
    let instance = Instance::new(&problem, &turns, &models);
    for seed in 0..5 {
        let mut rng = rng(seed);
        let shaken = |part: &Part| -> Option<Pose> {
            let (shift, spin) = (
                instance.dimensions.confined(random_vector(&mut rng, 5.0)),
                Vec3::z() * rng.random_range(-0.2..0.2),
            );
            Some(part.solid().to_file.nudged(&shift, &spin).scaled(1.0 / instance.cell))
        };
        let poses: Vec<_> = problem.parts.iter().map(shaken).collect();
        let [before, after] = Separator::new(&instance, 0).by_spheres(&poses, instance.limits, 300);
        assert!(before > 1e3 && after < 1e-7 * before, "{before} to {after}");
    }
}
