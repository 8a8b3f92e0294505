use packbay::{Method, solve, verify};

use crate::harness::*;

const REST: &str = "[[rule]]\nrest = \"all\"\n";

/// A triangle-faced lump with no two faces parallel.
const LUMP: &str = "mesh = { vertices = [[9, 1, 0], [-8, 0, 1], [0, 7, -1], [1, -9, 0], [1, 1, 6], [-2, 0, -7]], faces = [[0, 2, 4], [2, 1, 4], [1, 3, 4], [3, 0, 4], [2, 0, 5], [1, 2, 5], [3, 1, 5], [0, 3, 5]] }";

fn stacked(x: f64, z: f64) -> packbay::Layout {
    layout(&[("b", [x, 0.0, z]), ("a", [0.0; 3]), ("plate", [60.0, 0.0, 0.0])])
}

#[test]
fn a_crate_that_just_tips_is_named_with_its_overhang() {
    let problem = load(&format!("{BASE}{REST}"));
    let verdict = verify(&problem, &stacked(4.99, 10.0));
    assert!(verdict.is_legal());
    assert_near(verdict.rules[0].margin.unwrap(), 0.01, 1e-9);
    assert_eq!(verdict.loading, [1, 2, 0]);
    assert_eq!(
        faults(&problem, &stacked(5.01, 10.0)),
        "\"rest all\" is broken: b tips, since its centre of mass overhangs by 0.01 mm"
    );
    // It floats by a hair; it is flush with the other's edge.
    for (x, z) in [(0.0, 10.01), (10.0, 10.0)] {
        assert!(faults(&problem, &stacked(x, z)).ends_with("b bears on nothing"));
    }
}

#[test]
fn a_part_bears_across_its_clearance_and_may_span_two_others() {
    let problem = load(&format!("clearance = 1\n{BASE}{REST}"));
    let bridge =
        |z: f64| layout(&[("a", [0.0; 3]), ("b", [22.0, 0.0, 0.0]), ("plate", [6.0, 0.0, z])]);
    assert_eq!(faults(&problem, &bridge(11.0)), "");
    assert!(faults(&problem, &bridge(11.01)).contains("plate bears on nothing"));
}

#[test]
fn two_hooks_cannot_hold_each_other_up() {
    // Each has a bar on a bar of the other, right under its own centre of mass.
    let first = mesh_of(&[
        [0.0, 0.0, 0.0, 12.0, 10.0, 1.0],
        [0.0, 0.0, 2.0, 12.0, 10.0, 3.0],
        [0.1, 0.1, 0.5, 1.0, 9.9, 2.5],
    ]);
    let second = mesh_of(&[[2.0, 0.0, 1.0, 14.0, 10.0, 2.0]]);
    let problem = load(&format!(
        "[enclosure]\nbox = [20, 20, 20]\n[[part]]\nname = \"a\"\n{first}\n[[part]]\nname = \"b\"\n{second}\n{REST}"
    ));
    let at = |z: f64| layout(&[("a", [0.0, 0.0, z]), ("b", [0.0, 0.0, z])]);
    assert_eq!(faults(&problem, &at(0.0)), "");
    assert_eq!(faults(&problem, &at(5.0)).matches("bears only on parts that float").count(), 2);
}

#[test]
fn in_a_flat_scene_down_is_minus_y() {
    let text = format!(
        "[enclosure]\nbox = [30, 60]\n[[part]]\nname = \"a\"\npolygon = [[0, 0], [10, 0], [8, 10], [2, 10]]\ncount = 2\n{REST}"
    );
    let at = |x: f64| layout(&[("a", [0.0; 3]), ("a", [x, 10.0, 0.0])]);
    assert_eq!(faults(&load(&text), &at(2.99)), "");
    assert!(faults(&load(&text), &at(3.01)).contains("a#1 tips"));
    assert_eq!(pack(&text.replace("count = 2", "count = 9"), 20_000).verdict.placed, 9);
}

#[test]
fn meshes_are_stacked_under_every_goal() {
    let angle = mesh_of(&[[0.0, 0.0, 0.0, 20.0, 10.0, 4.0], [0.1, 0.1, 1.0, 5.0, 9.9, 12.0]]);
    for goal in ["fit", "height", "volume", "fill", "containers"] {
        let parts = format!(
            "[[part]]\nname = \"angle\"\n{angle}\ncount = 6\n[[part]]\nname = \"can\"\ncylinder = {{ diameter = 9, height = 6 }}\ncount = 4\n"
        );
        let verdict = pack(
            &format!(
                "goal = \"{goal}\"\nclearance = 0.2\n[enclosure]\nbox = [32, 24, 60]\n{parts}{REST}"
            ),
            3000,
        )
        .verdict;
        assert_eq!((verdict.placed, verdict.loading.len()), (10, 10), "{goal}");
        assert!(goal != "height" || verdict.height < 25.0, "{}", verdict.height);
    }
}

#[test]
fn lumps_tip_until_they_stand_on_each_other() {
    let verdict = pack(
        &format!(
            "[enclosure]\nbox = [42, 42, 90]\n[[part]]\nname = \"lump\"\n{LUMP}\ncount = 13\n{REST}"
        ),
        40_000,
    )
    .verdict;
    assert!(verdict.height > 14.0);
}

#[test]
fn resting_goes_with_other_rules_objectives_and_routes() {
    let others = [
        "[[rule]]\nposition = \"a\"\nalong = \"x\"\nmin = 80\n[[rule]]\norder = [\"plate\", \"b\"]\nalong = \"z\"",
        "[[rule]]\non_line = \"a\"\nthrough = [30, 30, 0]\ndirection = \"z\"\n[[rule]]\nalign = [\"a\", \"b\"]\naxes = [\"y\"]",
        "[[rule]]\nkeep_in = \"all\"\nzone = { box = [24, 24, 40], translate = [50, 20, 0] }\n[[rule]]\nremovable = \"all\"",
        "[[rule]]\nmount = \"a.top\"\non = \"walls\"\n[[rule]]\ndistance = [\"a\", \"b\"]\nmin = 30",
        "[[rule]]\nmount = \"a.top\"\non = \"plate\"",
        "[[rule]]\ngroup = [\"a\", \"plate\"]",
        "[[route]]\nname = \"hose\"\nfrom = \"a.top\"\nto = \"b.top\"\ndiameter = 2",
    ];
    for other in others {
        assert_eq!(pack(&format!("{BASE}{REST}{other}"), 12_000).verdict.placed, 3, "{other}");
    }
    let near =
        pack(&format!("{BASE}{REST}[[link]]\nbetween = [\"a\", {{ at = [70, 30, 5] }}]"), 6000);
    assert!(near.verdict.links[0].length < 1.0, "{:?}", near.verdict.links);
}

#[test]
fn a_start_that_floats_is_let_down_where_it_is() {
    let (problem, mut settings) = (load(&format!("{BASE}{REST}")), settings(2000));
    (settings.start, settings.stay) = (Some(stacked(2.0, 25.0)), true);
    let layout = pack_with(&problem, &settings).layout;
    let [x, _, z] = point(&layout, "b", [0.0; 3]);
    assert!(
        (x - 2.0).abs() < 0.01
            && (z - 10.0).abs() < 0.01
            && point(&layout, "plate", [0.0; 3])[0] == 60.0,
        "{layout:?}"
    );

    (settings.stay, settings.method) = (false, Some(Method::Evolve));
    assert!(
        solve(&problem, &settings, |_| ())
            .unwrap_err()
            .to_string()
            .contains("cannot honour the rule \"rest all\"")
    );
}
