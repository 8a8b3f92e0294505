use packbay::verify;

use crate::harness::*;

/// Three cubes of 10, the last of which may be left out.
const CUBES: &str = "[enclosure]\nbox = [100, 100, 100]\n\
    [[part]]\nname = 'hub'\nbox = [10, 10, 10]\npoints.top = { at = [5, 5, 10] }\n\
    [[part]]\nname = 'node'\nbox = [10, 10, 10]\ncount = 2\n\
    [[part]]\nname = 'spare'\nbox = [10, 10, 10]\noptional = true\n";

/// The length of one link of weight 3, which must also be a third of the objective.
fn length(scene: &str, link: &str, shifts: &[(&str, [f64; 3])]) -> f64 {
    let verdict = verify(&load(&format!("{scene}[[link]]\nweight = 3\n{link}")), &layout(shifts));
    assert!(verdict.is_legal(), "{:?}", verdict.violations);
    let objective = verdict.objectives.iter().find(|term| term.name == "links").unwrap();
    assert_near(objective.value, 3.0 * verdict.links[0].length, 1e-9);
    verdict.links[0].length
}

#[test]
fn a_link_is_as_long_as_the_tree_or_the_box_of_its_placed_points() {
    let shifts = [("hub", [0.0; 3]), ("node", [30.0, 40.0, 0.0]), ("node", [30.0, 40.0, 20.0])];
    for (between, straight, manhattan) in [
        ("['hub', 'node']", 50.0 + 20.0, 30.0 + 40.0 + 20.0),
        ("['node']", 20.0, 20.0),
        ("['hub.top', { at = [8, 9, 22] }]", 13.0, 3.0 + 4.0 + 12.0),
        ("['spare', 'node']", 20.0, 20.0),
        ("['spare', 'hub']", 0.0, 0.0),
    ] {
        for (metric, expected) in [("straight", straight), ("manhattan", manhattan)] {
            let link = format!("between = {between}\nmetric = '{metric}'");
            assert_near(length(CUBES, &link, &shifts), expected, 1e-9);
        }
    }
}

#[test]
fn links_are_measured_in_a_flat_scene() {
    let scene =
        "[enclosure]\nbox = [100, 100]\n[[part]]\nname = 'pad'\nbox = [10, 10]\ncount = 2\n";
    let shifts = [("pad", [0.0; 3]), ("pad", [30.0, 40.0, 0.0])];
    let link = "between = ['pad', { at = [35, 100] }]";
    assert_near(length(scene, link, &shifts), 50.0 + 55.0, 1e-9);
    assert_near(length(scene, &format!("{link}\nmetric = 'manhattan'"), &shifts), 125.0, 1e-9);
}
