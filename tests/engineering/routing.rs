//! The planner: ways round walls and through holes, and what it says when there is none.

use packbay::solve;

use crate::harness::*;

/// A hose from one end of a duct to the other, past these obstacles.
fn duct(length: f64, obstacles: &[([f64; 3], [f64; 3])]) -> String {
    let obstacle = |(size, at): &([f64; 3], [f64; 3])| {
        format!("[[obstacle]]\nbox = {size:?}\ntranslate = {at:?}\n")
    };
    format!(
        "[enclosure]\nbox = [{length}, 100, 40]\n[[part]]\nname = 'clip'\nbox = [2, 2, 2]\nfixed = {{ translate = [0, 0, 0] }}\n{}
        [[route]]\nname = 'hose'\nfrom = {{ at = [0, 50, 20], direction = 'x' }}\nto = {{ at = [{length}, 50, 20], direction = '-x' }}\ndiameter = 8\nbend_radius = 8\nbend_cost = 0",
        obstacles.iter().map(obstacle).collect::<String>()
    )
}

/// A wall across the duct at x = 60, with a square hole of this side about y = 85 and z = 20.
fn wall_with_hole(side: f64) -> Vec<([f64; 3], [f64; 3])> {
    let (half, rim) = (0.5 * side, 20.0 - 0.5 * side);
    vec![
        ([2.0, 85.0 - half, 40.0], [60.0, 0.0, 0.0]),
        ([2.0, 15.0 - half, 40.0], [60.0, 85.0 + half, 0.0]),
        ([2.0, 100.0, rim], [60.0, 0.0, 0.0]),
        ([2.0, 100.0, rim], [60.0, 0.0, 40.0 - rim]),
    ]
}

#[test]
fn a_route_winds_round_twelve_baffles() {
    let baffle = |index: usize| {
        ([2.0, 70.0, 40.0], [39.0 + 40.0 * index as f64, 30.0 * (index % 2) as f64, 0.0])
    };
    let solution = pack(&duct(520.0, &(0..12).map(baffle).collect::<Vec<_>>()), 300);
    // A thread from tip to tip, 4 clear of each, would be this long.
    let taut = 11.0 * 40f64.hypot(48.0) + 2.0 * 40f64.hypot(24.0);
    assert!(solution.layout.routes[0].corners.len() > 12);
    assert_near(solution.verdict.routes[0].length / taut, 1.05, 0.05);
}

#[test]
fn a_route_finds_a_hole_that_is_little_wider_than_itself() {
    let length = pack(&duct(120.0, &wall_with_hole(13.0)), 600).verdict.routes[0].length;
    assert_near(length, 2.0 * 60f64.hypot(33.0) + 3.0, 3.0);
}

#[test]
fn a_route_that_cannot_be_laid_is_named_with_what_blocks_it() {
    let faults = |obstacles: &[([f64; 3], [f64; 3])]| {
        let verdict =
            solve(&load(&duct(120.0, obstacles)), &settings(600), |_| ()).unwrap().verdict;
        assert!(!verdict.is_legal());
        verdict.violations.iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    for fault in faults(&wall_with_hole(6.0)) {
        let place =
            fault.split_once(" at [").unwrap_or_else(|| panic!("{fault}")).1.trim_end_matches(']');
        let place: Vec<f64> = place.split(", ").map(|value| value.parse().unwrap()).collect();
        assert!(fault.starts_with("the route \"hose\" is too close to obstacle"), "{fault}");
        assert!((place[0] - 61.0).abs() < 5.0 && (place[1] - 85.0).abs() < 5.0, "{fault}");
    }
    let capped = faults(&[([3.0, 60.0, 40.0], [113.0, 20.0, 0.0])]).join("; ");
    assert!(capped.contains("obstacle-1") && capped.contains("blocks its port `to`"), "{capped}");
}
