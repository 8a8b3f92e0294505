use packbay::{ViolationKind, solve, verify};

use crate::harness::*;

/// Each rule, and by how much the parts break it when they lie [`in_a_row`].
const RULES: [(&str, f64); 25] = [
    ("on_line = ['a.origin', 'a.top']\nthrough = [0, 0, 0]\ndirection = [1, 1, 1]", 3.5355),
    ("on_line = 'a'\nthrough = [5, 5, 12]\ndirection = [1, 0, 0]", 7.0),
    ("on_line = 'cube'\nthrough = [5, 5, 5]\ndirection = [4, 3, 0]", 18.0),
    ("on_plane = 'b.top'\nthrough = [35, 5, 20]\nnormal = [0, 3, 4]", 8.0),
    ("align = ['a', 'b', 'plate']\naxes = ['y', 'z']", 3.0),
    ("align = ['a.top', 'b.top']\naxes = ['x', 'z']\noffset = [21, 0, 0]", 9.0),
    ("position = 'a'\nalong = 'x'\nmin = 50\nmax = 62", 50.0),
    ("position = 'plate'\nalong = 'z'\nby = 'centres'\nmin = 30\nmax = 30", 28.0),
    ("position = 'b'\nalong = 'x'\nframe = 'a'\nmax = -3", 43.0),
    ("order = ['plate', 'b', 'a']\nalong = 'x'\nmin = 20", 70.0),
    ("order = ['a', 'b']\nalong = 'z'\nby = 'centres'\nmin = 25", 25.0),
    ("order = ['a', 'b']\nalong = 'y'\nframe = 'plate'\nmin = 2\nmax = 3", 12.0),
    ("distance = ['a', 'b']\nmin = 70", 50.0),
    ("distance = ['cube', 'plate']\nmin = 55", 35.0),
    ("distance = ['cube', 'plate']\nmax = 1", 49.0),
    ("distance = ['a.top', 'b.top']\nmin = 42\nmax = 42", 12.0),
    ("distance = ['a.top', 'b']\nmax = 2", 23.0),
    ("tilt = 'plate'\nmin = 30\nmax = 35", 30.0),
    ("keep_in = 'cube'\nzone = { box = [38, 12, 12] }", 2.0),
    (
        "keep_out = 'all'\nzone = { cylinder = { diameter = 64, height = 99 }, translate = [100, 5, -50] }",
        12.0,
    ),
    ("access = 'b'\ndirection = '-x'", 5.0),
    ("access = 'a.top'\ndirection = 'x'\ndiameter = 6\nlength = 90", 3.0),
    ("centre_of_gravity = { low = [0, 45, 0], high = [100, 46, 40] }", 40.0),
    ("spacing = 'all'\nalong = 'x'\nbetween = [0, 100]\nmin = 24\nmax = 26", 19.0),
    ("support = 'plate'\non = 'cube'\nalong = 'x'\nwithin = 1", 34.0),
];

#[test]
fn check_fails_a_layout_that_breaks_a_rule_and_pack_keeps_it() {
    for (rule, amount) in RULES {
        let problem = load(&format!("{BASE}[[rule]]\nname = 'the rule'\n{rule}"));
        let verdict = verify(&problem, &in_a_row());
        assert!(
            verdict
                .violations
                .iter()
                .all(|violation| violation.rule.as_deref() == Some("the rule")),
            "{rule}"
        );
        let worst = verdict.violations.iter().map(|violation| violation.amount).fold(0.0, f64::max);
        assert!(
            (worst / amount - 1.0).abs() < 0.02 && verdict.rules[0].margin == Some(-worst),
            "{rule}: {worst}"
        );
        assert!(verdict.violations[0].to_string().starts_with("\"the rule\" is broken by "));

        let solution = solve(&problem, &settings(30_000), |_| ()).unwrap();
        assert!(
            solution.verdict.is_legal() && solution.moves < 30_000,
            "{rule}: {:?} {:?}",
            solution.impossible,
            solution.verdict.violations
        );
    }
}

#[test]
fn fixed_poses_and_rotation_rules_hold_exactly() {
    let scene =
        BASE.replacen("tags", "fixed = { rotate = [0, 0, 30], translate = [40, 20, 7] }\ntags", 1);
    let scene = scene
        .replace("name = \"b\"", "name = 'b'\nrotation = { one_of = [[10, 20, 30], [0, 45, 0]] }")
        + "rotation = { about = [1, 1, 0] }";
    let kinds: Vec<_> = verify(&load(&scene), &in_a_row())
        .violations
        .iter()
        .map(|violation| violation.kind)
        .collect();
    assert_eq!(kinds, [ViolationKind::Rotation, ViolationKind::Rotation, ViolationKind::Rule]);
    let layout = pack(&scene, 5000).layout;
    let [x, y, z] = point(&layout, "a", [2.0, 0.0, 0.0]);
    assert_near((x - 40.0 - 3f64.sqrt()).abs() + (y - 21.0).abs() + (z - 7.0).abs(), 0.0, 1e-9);
    let (from, to) = (point(&layout, "plate", [0.0; 3]), point(&layout, "plate", [1.0, 1.0, 0.0]));
    assert_near((to[0] - from[0] - 1.0).abs() + (to[1] - from[1] - 1.0).abs(), 0.0, 1e-9);
}

#[test]
fn a_group_moves_as_it_is_modelled() {
    let scene = format!(
        "{BASE}[[rule]]\ngroup = ['a', 'plate']\n[[rule]]\ntilt = 'plate'\nmin = 40\n[[rule]]\ndistance = ['a', 'b']\nmax = 1"
    );
    let layout = pack(&scene, 20_000).layout;
    let [a, plate] = [0, 2].map(|index| layout.placements[index].transform);
    assert!(a.as_flattened().iter().zip(plate.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-9));
    assert!(
        verify(&load(&scene), &in_a_row())
            .violations
            .iter()
            .any(|violation| violation.rule.as_deref() == Some("group a, plate"))
    );
}

#[test]
fn rules_hold_under_the_other_goals_too() {
    let rule = "[[rule]]\norder = ['a', 'b']\nalong = 'z'\nmin = 3";
    assert_near(pack(&format!("goal = 'height'{BASE}{rule}"), 20_000).verdict.height, 23.0, 0.23);
    let rule = "[[rule]]\ndistance = ['a', 'b']\nmin = 10";
    let (problem, mut settings) = (load(&format!("goal = 'volume'{BASE}{rule}")), settings(20_000));
    // Some seeds end with the plate on top, which is 5% larger.
    let volumes = (1..5).map(|seed| {
        settings.seed = seed;
        pack_with(&problem, &settings).verdict.extents.iter().product()
    });
    assert_near(volumes.fold(f64::MAX, f64::min), 4000.0, 40.0);
}

#[test]
fn plain_contradictions_are_named_before_any_search() {
    let fixed = BASE.replacen("tags", "fixed = true\ntags", 1);
    let cases = [
        (BASE, "order = ['a', 'b']\nalong = 'x'", "order = ['b', 'a']\nalong = 'x'"),
        (BASE, "order = ['a', 'b']\nalong = 'z'", "align = ['a', 'b']\naxes = 'z'"),
        (
            BASE,
            "position = 'a'\nalong = 'x'\nmin = 70",
            "order = ['a', 'b']\nalong = 'x'\nmin = 25",
        ),
        (BASE, "distance = ['a', 'b']\nmin = 9", "distance = ['b', 'a']\nmax = 5"),
        (BASE, "distance = ['a', 'b']\nmin = 200", ""),
        (BASE, "keep_in = 'cube'\nzone = { box = [12, 12, 12] }", ""),
        (BASE, "centre_of_gravity = { low = [0, 0, 50], high = [9, 9, 60] }", ""),
        (&fixed, "position = 'a.top'\nalong = 'z'\nmin = 11", ""),
    ];
    for (base, first, second) in cases {
        let rules = [("one", first), ("two", second)].map(|(name, rule)| {
            if rule.is_empty() {
                String::new()
            } else {
                format!("[[rule]]\nname = '{name}'\n{rule}\n")
            }
        });
        let solution =
            solve(&load(&(base.to_owned() + &rules.concat())), &settings(100), |_| ()).unwrap();
        let reason = solution.impossible.unwrap_or_else(|| panic!("{first}"));
        assert!(
            solution.moves == 0
                && reason.contains("\"one\"")
                && reason.contains("\"two\"") != second.is_empty(),
            "{reason}"
        );
    }
}

#[test]
fn mistakes_in_rules_are_named_with_their_line() {
    let mistakes = [
        (
            "distance = ['a', 'plat']\nmin = 1",
            ":18: no part, obstacle or tag is named `plat`; did you mean `plate`?",
        ),
        ("distance = ['a.tpo', 'b']\nmin = 1", ":18: a has no point `tpo`"),
        ("distance = ['a', 'b']", ":18: `distance` needs a `min`"),
        ("distance = ['a', 'b']\nmin = 5\nmax = 4", ":20: `max` is below `min`"),
        ("distance = ['a', 'b']\nalong = 'x'", ":19: unknown key `along`"),
        ("order = ['a', 'b']", ":17: `along` is missing"),
        ("order = ['a', 'b']\nalong = [0, 0, 0]", ":19: `along` must have a direction"),
        ("tilt = 'a.top'\nmax = 1", "whole parts"),
        ("keep_in = 'a'", "needs a `zone`"),
        ("min = 1", "a rule needs one of"),
    ];
    for (rule, expected) in mistakes {
        let message = try_load(&format!("{BASE}[[rule]]\n{rule}")).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_filling_keeps_its_fixed_parts_and_always_ends() {
    let scene = "goal = 'fill'\n[enclosure]\nbox = [20, 10, 10]\n[[part]]\nname = 'large'\nbox = [19, 9, 9]\n[[part]]\nname = 'post'\nbox = [2, 2, 2]\nfixed = { translate = [9, 4, 4] }";
    assert!(!verify(&load(scene), &layout(&[("large", [0.0; 3])])).is_legal());
    assert_eq!(pack(scene, 3000).layout.placements[0].part, "post");
    // The models cannot tell that the second cube is a hair too much.
    let scene = "goal = 'fill'\nrotation = 'none'\n[enclosure]\nbox = [19.99, 10.5, 10.5]\n[[part]]\nname = 'cube'\nbox = [10, 10, 10]\ncount = 2";
    assert_eq!(pack(scene, 3000).verdict.placed, 1);
}

#[test]
fn parts_of_a_group_may_overlap_but_fixed_parts_may_not() {
    let parts = |more: &str| {
        format!(
            "clearance = 5\n[enclosure]\nbox = [11, 11, 11]\n[[part]]\nname = 'a'\nbox = [10, 10, 10]\n{more}\n[[part]]\nname = 'b'\nbox = [9, 9, 9]\n{more}\n"
        )
    };
    pack(
        &(parts("") + "[[rule]]\ngroup = ['a', 'b']\n[[rule]]\ndistance = ['a', 'b']\nmax = 1"),
        3000,
    );
    let solution = solve(&load(&parts("fixed = true")), &settings(100), |_| ()).unwrap();
    assert!(solution.verdict.violations[0].to_string().starts_with("a overlaps b"));
}
