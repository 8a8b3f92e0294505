use std::f64::consts::PI;

use packbay::{Route, ViolationKind, verify};

use crate::harness::*;

/// `a` and `b` fixed 80 apart, with a hose from the top of one to the top of the other.
pub fn hose(more: &str) -> String {
    let scene = BASE
        .replace("name = \"a\"", "name = 'a'\nfixed = { translate = [0, 20, 0] }")
        .replace("name = \"b\"", "name = 'b'\nfixed = { translate = [80, 20, 0] }");
    format!(
        "{scene}[[route]]\nname = 'hose'\nfrom = 'a.top'\nto = 'b.top'\ndiameter = 4\nbend_radius = 8\n{more}"
    )
}

/// Up, across at that height, and down.
pub fn over(height: f64) -> Vec<[f64; 3]> {
    vec![[5.0, 25.0, 10.0], [5.0, 25.0, height], [85.0, 25.0, height], [85.0, 25.0, 10.0]]
}

#[test]
fn the_shortest_route_is_two_quarter_turns_and_a_straight() {
    let verdict = pack(&hose(""), 12_000).verdict;
    assert_near(verdict.routes[0].length, 64.0 + 8.0 * PI, 0.89);
    assert_near(verdict.objectives[0].value, 64.0 + 8.0 * PI + 2.0 * 12.0, 1.13);
}

#[test]
fn a_route_gains_bends_to_get_round_a_wall_and_keeps_off_another_route() {
    let wall = "[[obstacle]]\nbox = [4, 45, 40]\ntranslate = [43, 0, 0]\n";
    let cable = "[[route]]\nname = 'cable'\nfrom = { at = [0, 52, 20], direction = 'x' }\nto = { at = [100, 52, 20], direction = '-x' }\ndiameter = 3\nclearance = 1";
    let solution = pack(&hose(&format!("{wall}{cable}")), 24_000);
    assert!(
        solution.verdict.routes[0].bends > 2
            && solution.layout.routes[0].corners.iter().any(|corner| corner[1] > 47.0)
    );
    assert_eq!(solution.verdict.routes[1].bends, 0);
}

#[test]
fn check_names_each_way_in_which_a_route_can_be_wrong() {
    let faults = |more: &str, plate: [f64; 3], routes: &[(&str, Vec<[f64; 3]>)]| {
        let mut layout =
            layout(&[("a", [0.0, 20.0, 0.0]), ("b", [80.0, 20.0, 0.0]), ("plate", plate)]);
        layout.routes =
            routes.iter().map(|(name, corners)| Route::new(*name, corners.clone())).collect();
        let violations = verify(&load(&hose(more)), &layout).violations;
        assert!(violations.iter().all(|violation| violation.kind == ViolationKind::Route));
        violations.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
    };
    let edited = |corner: usize, axis: usize, by: f64| {
        let mut corners = over(20.0);
        corners[corner][axis] += by;
        corners
    };
    assert_eq!(faults("", [30.0, 20.0, 14.0], &[("hose", over(20.0))]), "", "it touches the plate");
    let cases = [
        (faults("", [0.0; 3], &[]), "is missing"),
        (faults("", [0.0; 3], &[("hose", edited(0, 2, 1.0))]), "misses its port by 1 mm"),
        (faults("", [0.0; 3], &[("hose", edited(1, 1, 1.0))]), "strays from its port's direction"),
        (faults("", [0.0; 3], &[("hose", over(17.0))]), "too short for its bend radius by 1 mm"),
        (faults("", [0.0; 3], &[("hose", over(39.0))]), "too close to the enclosure by 1 mm"),
        (faults("", [30.0, 20.0, 14.5], &[("hose", over(20.0))]), "too close to plate by 0.5 mm"),
        (
            faults("clearance = 1", [30.0, 20.0, 14.0], &[("hose", over(20.0))]),
            "too close to plate by 1 mm",
        ),
        (
            faults(
                "[[obstacle]]\nname = 'wall'\nbox = [0.1, 40, 40]\ntranslate = [43, 0, 0]",
                [0.0; 3],
                &[("hose", over(20.0))],
            ),
            "passes through wall at [4",
        ),
    ];
    cases.iter().for_each(|(found, expected)| assert!(found.contains(expected), "{found}"));
    let cable = "[[route]]\nname = 'cable'\nfrom = { at = [50, 0, 22], direction = 'y' }\nto = { at = [50, 60, 22], direction = '-y' }\ndiameter = 2";
    let crossing = faults(
        cable,
        [0.0; 3],
        &[("hose", over(20.0)), ("cable", vec![[50.0, 0.0, 22.0], [50.0, 60.0, 22.0]])],
    );
    assert_eq!(
        crossing,
        "the route \"hose\" is too close to the route \"cable\" by 1 mm at [50, 25, 20]"
    );
}

#[test]
fn a_port_excuses_only_what_it_is_on_and_a_route_ends_flat() {
    let is_legal = |from: f64, to: f64, more: &str| {
        let route = format!(
            "[[route]]\nname = 'pipe'\ndiameter = 12\nfrom = {{ at = [{from}, 40, 20], direction = 'x' }}\nto = {{ at = [{to}, 40, 20], direction = '-x' }}"
        );
        let mut layout = in_a_row();
        layout.routes.push(Route::new("pipe", vec![[from, 40.0, 20.0], [to, 40.0, 20.0]]));
        verify(&load(&format!("{BASE}{more}\n{route}")), &layout).is_legal()
    };
    let sealed = "[[obstacle]]\nbox = [1, 60, 40]\ntranslate = [97, 0, 0]";
    assert!(!is_legal(85.0, 100.0, sealed), "through a plate next to the wall that its port is on");
    let plate = |x: f64| format!("[[obstacle]]\nbox = [2, 30, 40]\ntranslate = [{x}, 25, 0]");
    assert!(
        is_legal(0.0, 100.0, "")
            && is_legal(2.0, 99.0, "")
            && is_legal(20.0, 80.0, &plate(18.0))
            && is_legal(20.0, 80.0, &plate(17.0))
    );
    assert!(
        !is_legal(20.0, 80.0, &plate(22.0))
            && !is_legal(20.0, 80.0, &plate(20.0))
            && !is_legal(500.0, 520.0, "")
            && !is_legal(-3.0, 80.0, "")
    );
}

/// What is wrong with a route of these corners, between ports at its ends that face these ways.
fn faults_of(corners: &[[f64; 3]], ways: [&str; 2], keys: &str) -> String {
    let (from, to) = (corners[0], corners[corners.len() - 1]);
    let route = format!(
        "[[route]]\nname = 'hose'\nfrom = {{ at = {from:?}, direction = '{}' }}\nto = {{ at = {to:?}, direction = '{}' }}\n{keys}",
        ways[0], ways[1]
    );
    let mut layout = in_a_row();
    layout.routes.push(Route::new("hose", corners.to_vec()));
    let violations = verify(&load(&format!("{BASE}{route}")), &layout).violations;
    violations.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_ports_direction_is_an_angle_however_short_the_first_run() {
    let askew =
        [[20.0, 20.0, 25.0], [20.00001, 20.00001, 25.0], [40.0, 40.0, 25.0], [80.0, 40.0, 25.0]];
    assert_eq!(
        faults_of(&askew, ["x", "-x"], "diameter = 2"),
        "the route \"hose\" strays from its port's direction by 45 degrees"
    );
}

#[test]
fn a_route_neither_doubles_back_nor_passes_through_itself() {
    let flat =
        |corners: &[[f64; 2]]| corners.iter().map(|&[x, y]| [x, y, 25.0]).collect::<Vec<_>>();
    for aside in [0.0, 0.01] {
        let back = flat(&[[5.0, 30.0], [95.0, 30.0], [50.0, 30.0 + aside], [6.0, 30.0 + aside]]);
        assert!(
            faults_of(&back, ["x", "x"], "diameter = 0.2\nbend_radius = 0.1").contains("too short")
        );
    }
    let hairpin = flat(&[[5.0, 30.0], [50.0, 30.0], [50.0, 34.0], [5.0, 34.0]]);
    assert_eq!(faults_of(&hairpin, ["x", "x"], "diameter = 4\nbend_radius = 2"), "");
    let curl =
        |end: f64| flat(&[[5.0, 40.0], [70.0, 40.0], [70.0, 15.0], [40.0, 15.0], [40.0, end]]);
    assert_eq!(faults_of(&curl(36.0), ["x", "-y"], "diameter = 4"), "");
    assert_eq!(
        faults_of(&curl(55.0), ["x", "-y"], "diameter = 4"),
        "the route \"hose\" passes through itself by 4 mm at [40, 40, 25]"
    );
}

#[test]
fn a_route_whose_ports_cross_is_laid_past_itself() {
    let route = "[[route]]\nname = 'loop'\ndiameter = 3\nfrom = { at = [35, 35, 25], direction = 'x' }\nto = { at = [45, 45, 25], direction = '-y' }\nbend_radius = 12";
    pack(&format!("{BASE}{route}").replace("[100, 60, 40]", "[120, 120, 80]"), 6000);
}

#[test]
fn the_outside_of_a_wide_bend_is_judged_on_its_arc() {
    // The arc is about (40, 30). There a chord of 16 would lie 0.02 inside it.
    let (angle, corners) =
        (0.25 * PI + 0.05, [[10.0, 50.0, 25.0], [60.0, 50.0, 25.0], [60.0, 12.0, 25.0]]);
    let pin = |gap: f64| {
        let at = [40.0 + (21.0 + gap) * angle.cos(), 30.0 + (21.0 + gap) * angle.sin(), 25.0];
        format!(
            "diameter = 2\nbend_radius = 20\n[[obstacle]]\nbox = [0.001, 0.001, 0.001]\ntranslate = {at:?}"
        )
    };
    assert_eq!(faults_of(&corners, ["x", "y"], &pin(0.005)), "");
    assert!(faults_of(&corners, ["x", "y"], &pin(-0.005)).contains("too close"));
}
