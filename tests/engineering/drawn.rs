//! Fixed parts, obstacles in rules, clearances for pairs, and ports that miss their parts.

use packbay::{Scene, solve, verify};

use crate::harness::*;

const SCREWED: &str = "clearance = 1\n[enclosure]\nbox = [40, 20, 20]
[[part]]\nname = 'plate'\nbox = [20, 20, 5]\nfixed = true
[[part]]\nname = 'screw'\nbox = [2, 2, 8]\nfixed = { translate = [5, 5, 3] }
[[part]]\nname = 'battery'\nbox = [18, 18, 18]\n";

#[test]
fn faults_among_fixed_parts_stop_no_search_and_one_key_accepts_them() {
    let refused =
        solve(&load(SCREWED), &settings(3000), |progress| assert!(progress.best.is_none()))
            .unwrap();
    let [fault] = &refused.verdict.violations[..] else {
        panic!("{:?}", refused.verdict.violations)
    };
    assert!(fault.is_as_drawn && fault.to_string().starts_with("plate overlaps screw"));

    let problem = load(&format!("accept_as_drawn = true\n{SCREWED}"));
    let mut solution = pack_with(&problem, &settings(3000));
    assert_eq!(solution.verdict.accepted.len(), 1);
    solution.layout.placements[1].transform[2][3] -= 1.0;
    let moved = verify(&problem, &solution.layout);
    assert!(moved.accepted.is_empty() && moved.violations.len() == 2);
}

#[test]
fn a_pair_has_its_own_clearance_wider_or_narrower() {
    let with = |pair: &str, gap: u32| {
        load(&format!("clearance = 15\n{BASE}[[rule]]\npair = {pair}\nclearance = {gap}"))
    };
    let close = layout(&[("a", [0.0; 3]), ("b", [12.0, 0.0, 0.0]), ("plate", [60.0, 0.0, 0.0])]);
    assert!(verify(&with("['cube', 'cube']", 2), &close).is_legal());
    assert_eq!(verify(&with("['a', 'b']", 3), &close).violations.len(), 1);
    assert_eq!(verify(&with("['b', 'plate']", 21), &in_a_row()).violations.len(), 1);
    let [_, _, z] =
        point(&pack_with(&with("['a', 'walls']", 14), &settings(4000)).layout, "a", [5.0; 3]);
    assert_near(z, 20.0, 1.01);
}

#[test]
fn rules_name_obstacles_by_their_tags_and_points() {
    let pipe = "[[obstacle]]\nname = 'pipe'\nbox = [5, 5, 40]\ntranslate = [95, 0, 0]\ntags = ['hot']\npoints.end = [0, 0, 0]\n[[rule]]\n";
    for (name, least, holds) in
        [("hot", 15, true), ("hot", 16, false), ("pipe.end", 15, true), ("hot.end", 16, false)]
    {
        let problem = load(&format!("{BASE}{pipe}distance = ['plate', '{name}']\nmin = {least}"));
        assert_eq!(verify(&problem, &in_a_row()).is_legal(), holds, "{name} {least}");
    }
}

#[test]
fn a_group_may_have_hundreds_of_parts() {
    let part = |index: usize| {
        format!("[[part]]\nname = 'p{index}'\nbox = [{}, 2, 2]\ntags = ['kit']\n", 2 + index % 7)
    };
    let text = format!("{BASE}{}[[rule]]\ngroup = 'kit'", (0..200).map(part).collect::<String>());
    assert_eq!(pack(&text, 3000).layout.placements.len(), 203);
}

#[test]
fn routes_of_one_tag_keep_off_a_part_but_not_off_each_other() {
    let route = |y: u32| {
        format!(
            "[[route]]\nname = 'r{y}'\ntags = ['hoses']\ndiameter = 2\nfrom = {{ at = [0, {y}, 20], direction = 'x' }}\nto = {{ at = [100, {y}, 20], direction = '-x' }}\n"
        )
    };
    let text = format!(
        "{BASE}{}{}[[rule]]\ndistance = ['hoses', 'plate']\nmin = 20",
        route(10),
        route(14)
    );
    let verdict = pack(&text, 4000).verdict;
    verdict.routes.iter().for_each(|route| assert_near(route.length, 100.0, 1e-6));
    assert!(verdict.rules[0].margin.unwrap() >= -1e-3);
}

#[test]
fn ports_that_miss_their_part_are_named_on_loading() {
    let scene = |z: i32| {
        let (folder, port) = (
            tempfile::tempdir().unwrap(),
            format!("points.out = {{ at = [5, 5, {z}], direction = 'up' }}"),
        );
        let route = "[[route]]\nname = 'hose'\nfrom = 'plate.out'\nto = 'a.top'\ndiameter = 2";
        std::fs::write(folder.path().join("s.toml"), format!("{BASE}{port}\n{route}")).unwrap();
        Scene::load(folder.path().join("s.toml")).unwrap()
    };
    assert!(scene(4).warnings.is_empty());
    assert!(scene(24).warnings[0].contains("plate.out is in the air, 20 mm from"));
    let buried = solve(&scene(3).problem, &settings(3000), |_| ()).unwrap();
    assert!(buried.moves == 0 && buried.impossible.unwrap().contains("buried 1 mm inside plate"));
}
