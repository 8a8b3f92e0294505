use super::{Goal, Problem, ProblemBuilder, Rotation, Shape, Turns};
use crate::fixtures::*;
use crate::geometry::{Pose, Vec3};

fn impossibility(builder: ProblemBuilder) -> Option<String> {
    let problem: Problem = builder.build().unwrap();
    problem.impossibility(
        &problem.parts.iter().map(|part| Turns::new(&problem, part)).collect::<Vec<_>>(),
    )
}

#[test]
fn a_part_is_called_too_large_only_when_no_allowed_turn_fits() {
    let rod = |length: f64, rule: Rotation| {
        impossibility(
            in_box([100.0; 3]).part(part("rod", block(length, 2.0, 2.0)).with_rotation(rule)),
        )
    };
    // The diagonals of a face and of the cube are 141.4 and 173.2.
    for (rule, fits, too_long) in [
        (Rotation::RightAngles, 100.0, 100.1),
        (Rotation::Upright, 139.0, 140.0),
        (Rotation::Free, 167.0, 174.0),
    ] {
        assert_eq!(rod(fits, rule.clone()), None);
        assert!(rod(too_long, rule).unwrap().starts_with("rod ("));
    }
    assert!(impossibility(in_box([100.0, 100.0, 9.0]).part(part("cube", cube(10.0)))).is_some());
    assert!(
        impossibility(in_box([11.0; 3]).wall_clearance(1.0).part(part("cube", cube(10.0))))
            .is_some()
    );
    assert_eq!(
        impossibility(
            in_box([10.0; 3])
                .part(part("cube", cube(10.0).moved(&Pose::new(tilt(), Vec3::zeros()))))
        ),
        None
    );
}

#[test]
fn more_volume_than_the_enclosure_holds_is_impossible_except_in_a_filling() {
    let cubes = |count: usize| in_box([20.0; 3]).part(part("cube", cube(10.0)).with_count(count));
    assert_eq!(impossibility(cubes(8)), None);
    assert!(impossibility(cubes(9)).unwrap().contains("9000 mm³, 112.5% of the 8000 mm³"));
    assert_eq!(impossibility(cubes(9).goal(Goal::Fill)), None);
    let on_one_base = joined([cube(10.0), block(10.0, 10.0, 8.0)]);
    assert_eq!(impossibility(in_box([11.0; 3]).part(part("pair", on_one_base))), None);
    let overlapping_bodies = joined([cube(10.0), cube(10.0).moved(&at(1.0, 0.5, 0.5))]);
    assert_eq!(impossibility(in_box([11.0; 3]).part(part("pair", overlapping_bodies))), None);
}

#[test]
fn sizes_that_look_25_or_1000_times_off_are_named() {
    let scaled =
        |factor: f64| in_box([200.0; 3]).part(part("a", block(80.0, 50.0, 30.0).scaled(factor)));
    assert!(impossibility(scaled(25.4)).unwrap().contains("25.4 times off"));
    assert!(impossibility(scaled(1000.0)).unwrap().contains("1000 times off"));
    assert!(!impossibility(scaled(4.0)).unwrap().contains("times off"));
    let doubts = |factor: f64| scaled(factor).build().unwrap().unit_doubts().concat();
    assert!(
        doubts(1.0 / 25.4).contains("25.4 times off") && doubts(0.001).contains("1000 times off")
    );
    assert_eq!(doubts(1.0) + &doubts(0.2), "");
}

#[test]
fn the_library_refuses_bad_values() {
    let message = |builder: ProblemBuilder| builder.build().unwrap_err().to_string();
    let one = || in_box([10.0; 3]).part(part("a", cube(1.0)));
    assert!(message(in_box([10.0; 3])).contains("nothing to pack"));
    assert!(message(one().clearance(f64::NAN)).starts_with("`clearance`"));
    assert!(message(one().part(part("a", cube(1.0)))).starts_with("`part.1.name`"));
    assert!(message(one().part(part("b", cube(1.0)).with_count(usize::MAX))).contains("limit"));
    assert!(
        Shape::cuboid([1.0, 0.0, 1.0]).is_err() && Shape::cylinder(f64::INFINITY, 1.0).is_err()
    );
    assert!(Shape::from_triangles([[[0.0; 3], [1.0, 0.0, 0.0], [0.0, f64::NAN, 0.0]]]).is_err());
    assert!(
        Shape::from_triangles([[[0.0; 3], [1.0; 3], [2.0; 3]]]).is_err()
            && Shape::from_triangles([]).is_err()
    );
}

#[test]
fn a_closed_mesh_with_no_volume_is_mended_or_refused() {
    let mesh = joined([cube(10.0), inside_out(cube(10.0))]);
    let corners = mesh.triangles().map(|triangle| triangle.0.map(<[f64; 3]>::from));
    assert_near(Shape::from_triangles(corners).unwrap().solid().volume, 1000.0, 1e-6);
    assert!(Shape::from_mesh(mesh).unwrap_err().to_string().contains("no volume"));
}
