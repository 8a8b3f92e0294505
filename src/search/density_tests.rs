//! Whole searches that must come out dense: lattices, compartments, and small parts among large ones.

use super::budget::Clock;
use super::finish::Finisher;
use super::{Budget, Settings, Solution, solve};
use crate::fixtures::*;
use crate::geometry::{Mat3, Pose, Vec3};
use crate::problem::{Enclosure, Goal, Part, Problem, ProblemBuilder, Rotation, Shape, Turns};

#[track_caller]
fn legal(builder: ProblemBuilder, moves: u64) -> Solution {
    let settings =
        Settings { seed: 1, budget: Budget::Moves(moves), threads: 2, ..Settings::default() };
    let solution = solve(&builder.build().unwrap(), &settings, |_| ()).unwrap();
    assert!(solution.verdict.is_legal(), "{:?}", solution.verdict.violations);
    solution
}

fn is_divided(solution: &Solution) -> bool {
    solution.notes.iter().any(|(name, _)| *name == "compartments")
}

/// A polygon within a circle of diameter 10.
fn discs(count: usize) -> Part {
    let corner = |step: i32| (f64::from(step) * 15.0).to_radians().sin_cos();
    let corners: Vec<[f64; 2]> =
        (0..24).map(corner).map(|(sin, cos)| [5.0 * cos, 5.0 * sin]).collect();
    Part::new("disc", Shape::polygon(&corners, &[]).unwrap()).with_count(count)
}

fn on_sheet(size: [f64; 2]) -> ProblemBuilder {
    Problem::builder(Enclosure::space(&Shape::rectangle(size).unwrap()).unwrap())
}

#[test]
fn discs_form_a_honeycomb_under_each_goal() {
    // Eight rows of ten, each in the hollows of the one below, are 70.62 high.
    let lowest = legal(on_sheet([105.0, 200.0]).goal(Goal::Height).part(discs(80)), 12_000);
    assert!(lowest.verdict.height < 70.65, "{}", lowest.verdict.height);
    assert_eq!(legal(on_sheet([105.0, 70.7]).part(discs(80)), 12_000).verdict.placed, 80);
    assert_eq!(
        legal(on_sheet([105.0, 70.7]).goal(Goal::Fill).part(discs(200)), 20_000).verdict.placed,
        80
    );
}

#[test]
fn balls_form_the_cubic_close_packing() {
    let (corners, faces) = parry3d_f64::shape::Ball::new(5.0).to_trimesh(12, 8);
    let triangle = |face: &[u32; 3]| {
        crate::geometry::Triangle(
            face.map(|corner| Vec3::from(corners[corner as usize].to_array())),
        )
    };
    let balls = part("ball", crate::geometry::Mesh::welded(faces.iter().map(triangle)))
        .with_count(32)
        .with_rotation(Rotation::None);
    // Four layers of eight are 1 + 3 / √2 diameters high, and as wide. Annealing alone ends near 34.
    let solution = legal(in_box([31.3, 31.3, 80.0]).goal(Goal::Height).part(balls), 30_000);
    assert!(solution.verdict.height < 31.3, "{}", solution.verdict.height);
}

fn many_parts(size: [f64; 3]) -> ProblemBuilder {
    in_box(size)
        .clearance(0.5)
        .wall_clearance(1.0)
        .part(part("ell", ell()).with_count(131))
        .part(part("chevron", chevron()).with_count(120))
}

#[test]
fn many_parts_are_packed_in_compartments_that_keep_the_clearances() {
    let problem = || many_parts([200.0, 160.0, 500.0]).goal(Goal::Height);
    let (solution, stacked) = (legal(problem(), 3000), legal(problem(), 0));
    assert!(is_divided(&solution) && solution.verdict.placed == 251);
    assert!(
        solution.verdict.height < 0.9 * stacked.verdict.height,
        "{} {}",
        solution.verdict.height,
        stacked.verdict.height
    );
    assert_eq!(legal(problem(), 3000).layout, solution.layout);
}

#[test]
fn compartments_serve_the_other_goals_and_a_part_that_is_wider_than_they_are() {
    assert!(is_divided(&legal(many_parts([300.0; 3]), 3000)));
    assert!(is_divided(&legal(many_parts([600.0; 3]).goal(Goal::Volume), 3000)));
    let plate = part("plate", block(190.0, 150.0, 3.0)).with_rotation(Rotation::None);
    assert!(is_divided(&legal(
        many_parts([200.0, 160.0, 500.0]).goal(Goal::Height).part(plate),
        3000
    )));
}

#[test]
fn small_parts_that_were_set_aside_all_come_back() {
    let builder =
        in_box([62.0, 62.0, 200.0]).goal(Goal::Height).part(part("ell", ell()).with_count(8));
    let [large, all] = [
        legal(builder.clone(), 3000),
        legal(builder.part(part("die", cube(4.0)).with_count(20)), 3000),
    ];
    assert_eq!(all.verdict.placed, 28);
    assert!(
        all.verdict.height < 1.15 * large.verdict.height,
        "{} {}",
        all.verdict.height,
        large.verdict.height
    );
}

#[test]
fn parts_that_cross_are_laid_on_top_of_the_rest() {
    let plates = part("plate", block(30.0, 30.0, 1.0));
    let problem = in_box([30.0, 30.0, 99.0])
        .goal(Goal::Height)
        .part(plates)
        .part(part("card", block(10.0, 10.0, 0.5)))
        .build()
        .unwrap();
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(&problem, part)).collect();
    let clock =
        Clock::start(&problem, &Settings { budget: Budget::Moves(1), ..Settings::default() });
    // The card stands upright, through the middle of the plate.
    let upright = crate::geometry::turn_by_degrees([90.0, 0.0, 0.0]);
    let pose = |part: usize, turn: Mat3| {
        Some(Pose::new(
            turn * problem.parts[part].solid().to_file.rotation,
            Vec3::new(15.0, 15.0, 5.0),
        ))
    };
    let mut finisher =
        Finisher { problem: &problem, turns: &turns, cell: 0.05, clock: &clock, work: 0 };
    let finished =
        finisher.finish_legal(&[pose(0, Mat3::identity()), pose(1, upright)], &[]).unwrap();
    assert!(
        finished.verdict.is_legal() && finished.verdict.height < 10.6,
        "{}",
        finished.verdict.height
    );
}
