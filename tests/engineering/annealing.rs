//! Scenes whose best layout is known.

use std::f64::consts::PI;

use crate::harness::*;

/// A chain of units, each with a port at each end that faces these ways, and a hose to the next.
fn chain(head: &str, size: &str, ports: [&str; 2], count: usize) -> String {
    let unit = |index: usize| {
        format!(
            "[[part]]\nname = 'u{index}'\nbox = {size}\npoints.in = {}\npoints.out = {}\n",
            ports[0], ports[1]
        )
    };
    let hose = |index: usize| {
        format!(
            "[[route]]\nname = 'h{index}'\nfrom = 'u{}.out'\nto = 'u{index}.in'\ndiameter = 4\nbend_cost = 10\n",
            index - 1
        )
    };
    format!(
        "clearance = 10\n{head}\n{}{}",
        (0..count).map(unit).collect::<String>(),
        (1..count).map(hose).collect::<String>()
    )
}

#[test]
fn ports_are_mated_at_the_clearance_with_any_rotation_and_in_the_plane() {
    let solid = ["{ at = [0, 7, 5], direction = '-x' }", "{ at = [22, 20, 9], direction = 'y' }"];
    let flat = ["{ at = [0, 7], direction = '-x' }", "{ at = [22, 20], direction = 'y' }"];
    let room =
        |rotation: &str| format!("rotation = '{rotation}'\n[enclosure]\nbox = [200, 200, 100]");
    for scene in [
        chain(&room("upright"), "[30, 20, 15]", solid, 4),
        chain(&room("free"), "[30, 20, 15]", solid, 4),
        chain("[enclosure]\nbox = [200, 200]", "[30, 20]", flat, 3),
    ] {
        let verdict = pack(&scene, 40_000).verdict;
        assert_near(verdict.objectives[0].value, 10.0 * verdict.routes.len() as f64, 0.6);
    }
}

#[test]
fn ports_that_cannot_face_each_other_are_joined_by_half_turns() {
    let ports = ["{ at = [2, 10, 15], direction = 'z' }", "{ at = [28, 10, 15], direction = 'z' }"];
    let scene =
        chain("rotation = 'upright'\n[enclosure]\nbox = [200, 200, 40]", "[30, 20, 15]", ports, 4);
    let value = pack(&scene, 40_000).verdict.objectives[0].value;
    assert_near(value / (3.0 * (8.0 * PI + 10.0)), 1.02, 0.02);
}

#[test]
fn where_every_place_is_taken_swaps_find_the_grid_that_the_links_describe() {
    let name = |x: usize, y: usize| format!("'m{}'", (7 * (4 * y + x) + 3) % 12);
    let mut scene = "rotation = 'none'\n[enclosure]\nbox = [40, 30, 10]\n".to_owned();
    scene.extend((0..12).map(|index| format!("[[part]]\nname = 'm{index}'\nbox = [10, 10, 10]\n")));
    for (x, y) in (0..12).map(|index| (index % 4, index / 4)) {
        for (x2, y2) in [(x + 1, y), (x, y + 1)].into_iter().filter(|&(x, y)| x < 4 && y < 3) {
            scene += &format!(
                "[[link]]\nbetween = [{}, {}]\nmetric = 'manhattan'\n",
                name(x, y),
                name(x2, y2)
            );
        }
    }
    assert_near(pack(&scene, 100_000).verdict.objectives[0].value, 170.0, 0.01);
}

#[test]
fn the_heaviest_crates_end_lowest_and_rest_on_the_floor() {
    let mut scene = "rotation = 'none'\n[enclosure]\nbox = [20.5, 20.5, 31]\n[[objective]]\nminimise = 'centre-of-gravity'\n".to_owned();
    scene.extend((0..12).map(|index| {
        format!("[[part]]\nname = 'c{index}'\nbox = [10, 10, 10]\nmass = {}\n", 1 + 5 * index % 12)
    }));
    let best = (42.0 * 5.0 + 26.0 * 15.0 + 10.0 * 25.0) / 78.0;
    assert_near(pack(&scene, 60_000).verdict.objectives[0].value, best, 0.01);
}
