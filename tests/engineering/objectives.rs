//! Each objective on a problem whose optimum is known in closed form.

use std::f64::consts::PI;

use packbay::{ViolationKind, verify};

use crate::harness::*;

fn scene(size: [u32; 3], parts: &[&str], objective: &str) -> String {
    let parts: String = parts
        .iter()
        .enumerate()
        .map(|(index, part)| format!("[[part]]\nname = 'p{index}'\n{part}\n"))
        .collect();
    format!("[enclosure]\nbox = {size:?}\n{parts}[[objective]]\nminimise = {objective}")
}

#[track_caller]
fn assert_optimum(scene: &str, optimum: f64) {
    assert_near(pack(scene, 24_000).verdict.objectives[0].value, optimum, 0.01 * optimum);
}

const CUBE: &str = "box = [10, 10, 10]";

#[test]
fn the_bounding_box_of_two_cubes_is_their_volume() {
    assert_optimum(
        &scene([40, 30, 30], &["box = [10, 10, 10]\ncount = 2"], "'bounding-box'"),
        2000.0,
    );
}

#[test]
fn the_heavy_part_lies_flat_under_the_light_one() {
    // The slab's centre is at 2 and the cube's at 9.
    let parts = ["box = [14, 14, 4]\nmass = 3", "box = [10, 10, 10]\ndensity = 1e6"];
    assert_optimum(&scene([15, 15, 40], &parts, "'centre-of-gravity'"), (3.0 * 2.0 + 9.0) / 4.0);
}

#[test]
fn the_centre_of_gravity_comes_as_near_to_a_point_as_the_walls_allow() {
    assert_optimum(&scene([40, 40, 40], &[CUBE], "'centre of gravity'\nnear = [20, 20, 55]"), 20.0);
}

#[test]
fn a_rod_spins_most_easily_about_its_length() {
    let rod = "box = [10, 60, 10]\nmass = 6";
    assert_optimum(
        &scene([80, 80, 80], &[rod], "'inertia'\nabout = 'z'\nthrough = [30, 50, 0]"),
        6.0 * (0.01f64.powi(2) + 0.01f64.powi(2)) / 12.0,
    );
}

#[test]
fn the_lightest_bracket_holds_a_slab_flat_on_a_wall() {
    let (length, moment) = (0.02, 8.0 * 5.0 * 9.81 * 0.02);
    let optimum = 7850.0 * (6.0 * moment / 100e6f64).powf(2.0 / 3.0) * length;
    assert_optimum(
        &scene([300, 300, 300], &["box = [100, 80, 40]\nmass = 8"], "'brackets'"),
        optimum,
    );
}

#[test]
fn two_heaters_go_to_opposite_corners() {
    let heater = "box = [10, 10, 10]\npower = 5\ncount = 2";
    let (radius, apart) =
        ((0.75e-6 / PI).cbrt(), 0.001 * (30f64.powi(2) + 20f64.powi(2) + 10f64.powi(2)).sqrt());
    let optimum = 5.0 / (4.0 * PI * 2.0) * (1.0 / radius + 1.0 / apart);
    assert_optimum(
        &scene([40, 30, 20], &[heater], "'temperature'\nambient = 0\nconductivity = 2"),
        optimum,
    );
}

#[test]
fn even_spacing_is_as_even_as_a_rule_lets_it_be() {
    let objective = "'uneven-spacing'\nof = 'p0'\nalong = 'x'\nbetween = [0, 100]\n[[rule]]\nposition = 'p0'\nalong = 'x'\nby = 'centres'\nmax = 30";
    assert_optimum(&scene([100, 20, 20], &[CUBE], objective), 20.0);
}

#[test]
fn the_cheapest_configuration_has_just_enough_parts_and_the_variant_that_fits() {
    let parts = [
        "box = [2, 10, 10]\ncount = 9\nmin_count = 1\ncost = 10",
        "box = [40, 40, 5]\nvariant_of = 'pump'\ncost = 1",
        "box = [8, 8, 8]\nvariant_of = 'pump'\ncost = 30",
        "box = [15, 9, 9]\nvariant_of = 'pump'\ncost = 7",
        "box = [5, 5, 5]\noptional = true\ncost = 4",
    ];
    let scene = scene(
        [100, 20, 20],
        &parts,
        "'configuration'\n[[rule]]\nspacing = 'p0'\nalong = 'x'\nbetween = [0, 100]\nmax = 21",
    );
    assert_optimum(&scene, 4.0 * 10.0 + 7.0);
    let miscounts = |parts: &[(&str, [f64; 3])]| {
        verify(&load(&scene), &layout(parts))
            .violations
            .iter()
            .filter(|violation| violation.kind == ViolationKind::Count)
            .count()
    };
    let (rib, small, long) = (("p0", [0.0; 3]), ("p2", [10.0, 0.0, 0.0]), ("p3", [30.0, 0.0, 0.0]));
    assert_eq!(
        [
            miscounts(&[rib, small]),
            miscounts(&[rib]),
            miscounts(&[rib, small, long]),
            miscounts(&[small])
        ],
        [0, 1, 1, 1]
    );
}

#[test]
fn equal_weights_mean_the_same_in_any_unit() {
    // One cube, pulled to both ends by objectives that differ only in their weights and scales.
    struct Pull(f64, f64);
    impl packbay::Objective for Pull {
        fn value(&self, parts: &[packbay::Placed]) -> f64 {
            parts.iter().map(|part| self.1 * (part.point([5.0; 3])[0] - self.0).powi(2)).sum()
        }
    }
    let rests_at = |weight: f64| {
        let problem =
            load(&format!("[enclosure]\nbox = [100, 12, 12]\n[[part]]\nname = 'a'\n{CUBE}"));
        let problem = problem
            .with_objective("left", 1.0, Pull(0.0, 1e6))
            .unwrap()
            .with_objective("right", weight, Pull(100.0, 1e-3))
            .unwrap();
        point(&pack_with(&problem, &settings(6000)).layout, "a", [5.0; 3])[0]
    };
    assert_near(rests_at(1.0), 50.0, 4.0);
    assert_near(rests_at(3.0), 75.0, 4.0);
}
