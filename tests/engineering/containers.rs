use packbay::{Layout, solve, verify};

use crate::harness::*;

fn scene(room: &str, rest: &str) -> String {
    format!("goal = \"containers\"\n[enclosure]\n{room}\n{rest}")
}

fn spread(mut layout: Layout, containers: [usize; 3]) -> Layout {
    layout
        .placements
        .iter_mut()
        .zip(containers)
        .for_each(|(own, container)| own.container = container);
    layout
}

#[test]
fn parts_meet_and_rules_hold_only_within_a_container() {
    let heaped = || layout(&[("a", [0.0; 3]), ("b", [0.0; 3]), ("plate", [0.0; 3])]);
    let problem = |rule: &str| load(&format!("goal = \"containers\"{BASE}{rule}"));
    let apart = problem("[[rule]]\ndistance = [\"a\", \"b\"]\nmin = 50");
    assert_eq!(verify(&apart, &spread(heaped(), [0, 1, 2])).containers.len(), 3);
    assert_eq!(faults(&apart, &spread(heaped(), [0, 1, 2])), "");
    assert!(faults(&apart, &spread(heaped(), [0, 1, 1])).contains("b overlaps plate"));
    assert!(faults(&apart, &spread(in_a_row(), [1, 1, 0])).contains("is broken by 30 mm"));
    for rule in ["group = [\"a\", \"b\"]", "align = [\"a\", \"b\"]\naxes = [\"z\"]"] {
        assert!(
            faults(&problem(&format!("[[rule]]\n{rule}")), &spread(heaped(), [0, 1, 2]))
                .contains("in different containers")
        );
    }
    assert!(
        faults(&load(BASE), &spread(in_a_row(), [0, 1, 0]))
            .contains("the goal is not `containers`")
    );
}

#[test]
fn the_fewest_are_used_and_the_last_is_left_empty_and_low() {
    let cubes = "[[part]]\nname = \"cube\"\nbox = [10, 10, 10]\ncount = 26\n";
    let wedges = "[[part]]\nname = \"wedge\"\npolygon = [[0, 0], [10, 0], [0, 10]]\ncount = 18\n";
    for (room, parts, expected) in
        [("box = [20, 20, 30]", cubes, [12, 12, 2]), ("box = [20.9, 20.9]", wedges, [8, 8, 2])]
    {
        let solution = pack(&scene(room, parts), 60_000);
        assert_eq!(
            Vec::from_iter(solution.verdict.containers.iter().map(|own| own.placed)),
            expected
        );
        let last = Layout::new(
            solution.layout.placements.into_iter().filter(|own| own.container == 2).collect(),
        );
        assert!(verify(&load(&scene(room, parts)), &last).height < 10.01);
    }
}

#[test]
fn mass_obstacles_ties_and_fixed_parts_hold_in_each() {
    let cans =
        "[[part]]\nname = \"can\"\ncylinder = { diameter = 9, height = 9 }\ncount = 7\nmass = 2\n";
    assert_eq!(
        pack(&scene("box = [40, 40, 40]\nmax_mass = 6", cans), 3000).verdict.containers.len(),
        3
    );
    let post = "[[obstacle]]\nbox = [10, 10, 10]\ntranslate = [10, 0, 0]\n";
    assert_eq!(
        pack(&scene("box = [30, 10, 10]", &format!("{post}{cans}")), 12_000)
            .verdict
            .containers
            .len(),
        4
    );
    let tied = "[[part]]\nname = \"stop\"\nbox = [10, 10, 10]\nfixed = true\n[[rule]]\nalign = [\"can#0\", \"can#5\"]\naxes = [\"y\"]\n";
    assert_eq!(
        pack(&scene("box = [41, 10, 10]", &format!("{cans}{tied}")), 12_000)
            .verdict
            .containers
            .len(),
        2
    );
}

#[test]
fn a_part_that_fits_none_is_named_before_the_search() {
    let solution = solve(
        &load(&format!("goal = \"containers\"{}", BASE.replace("[20, 10, 4]", "[200, 10, 4]"))),
        &settings(9999),
        |_| (),
    )
    .unwrap();
    assert!(
        solution.moves == 0
            && solution.impossible.unwrap().starts_with("plate (200 x 10 x 4 mm) cannot fit")
    );
}

#[test]
fn a_start_is_improved_or_kept() {
    let (problem, mut settings) = (load(&format!("goal = \"containers\"{BASE}")), settings(3000));
    settings.start = Some(spread(in_a_row(), [0, 1, 2]));
    assert_eq!(pack_with(&problem, &settings).verdict.containers.len(), 1);

    (settings.start, settings.stay) = (
        Some(spread(
            layout(&[("a", [0.0; 3]), ("b", [8.0, 0.0, 0.0]), ("plate", [0.0; 3])]),
            [0, 0, 1],
        )),
        true,
    );
    let solution = pack_with(&problem, &settings);
    assert!(
        solution.verdict.containers.len() == 2
            && (point(&solution.layout, "b", [5.0; 3])[0] - 15.0).abs() < 1.0
    );
}
