//! Which parts a name stands for, and that the search reads rules as the verdict does.

use packbay::{Scene, ViolationKind, verify};

use crate::harness::*;

const PUMPS: &str = "
[enclosure]
box = [80, 60, 60]
[[part]]
name = 'pump'
box = [10, 10, 10]
variant_of = 'pump'
cost = 5
points.outlet = { at = [10, 5, 5], direction = 'x' }
[[part]]
name = 'long-pump'
box = [20, 10, 10]
variant_of = 'pump'
points.outlet = { at = [20, 5, 5], direction = 'x' }
";

fn warnings(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    Scene::load(folder.path().join("scene.toml")).unwrap().warnings.join("\n")
}

#[test]
fn a_copy_that_the_scene_lacks_is_a_wrong_count() {
    let mut layout = in_a_row();
    layout.placements[1].copy = 1;
    let violations = verify(&load(BASE), &layout).violations;
    assert_eq!(
        violations.iter().map(|violation| violation.kind).collect::<Vec<_>>(),
        [ViolationKind::Count]
    );
    assert_eq!(violations[0].to_string(), "there is no b#1: the copies of b are numbered 0 to 0");
}

#[test]
fn a_filling_keeps_the_number_of_a_copy_that_a_rule_is_about() {
    let scene = "goal = 'fill'\nrotation = 'none'\n[enclosure]\nbox = [21, 10.5, 10.5]\n[[part]]\nname = 'a'\nbox = [10, 10, 10]\ncount = 3\n[[rule]]\nposition = 'a#0'\nalong = 'x'\nmin = 15";
    let copies: Vec<usize> =
        pack(scene, 6000).layout.placements.iter().map(|one| one.copy).collect();
    assert_eq!(copies, [1, 2]);
}

#[test]
fn a_port_or_a_frame_on_a_set_of_variants_is_on_the_one_that_is_placed() {
    let more = "[[part]]\nname = 'tank'\nbox = [8, 8, 8]\n[[rule]]\nposition = 'tank'\nframe = 'pump'\nalong = 'x'\nmax = -1\n[[route]]\nname = 'hose'\nfrom = 'pump.outlet'\nto = { at = [80, 30, 30], direction = '-x' }\ndiameter = 2";
    let problem = load(&format!("{PUMPS}{more}"));
    let faults = verify(&problem, &layout(&[("long-pump", [20.0; 3]), ("tank", [50.0, 0.0, 0.0])]))
        .violations;
    assert_eq!(
        faults.iter().map(|fault| fault.kind).collect::<Vec<_>>(),
        [ViolationKind::Rule, ViolationKind::Route]
    );
    assert_eq!(pack_with(&problem, &settings(6000)).layout.routes.len(), 1);
}

#[test]
fn a_group_takes_the_rotation_that_one_of_its_parts_gives() {
    let scene = |rotation: &str| {
        let base = BASE.replace("name = \"a\"", &format!("name = 'a'\nrotation = '{rotation}'"));
        load(&format!("rotation = 'none'\n{base}[[rule]]\ngroup = ['b', 'a']"))
    };
    let mut turned =
        layout(&[("a", [30.0, 0.0, 0.0]), ("b", [30.0, 0.0, 0.0]), ("plate", [60.0, 0.0, 0.0])]);
    for placement in &mut turned.placements[..2] {
        (placement.transform[0], placement.transform[1]) =
            ([0.0, -1.0, 0.0, 30.0], [1.0, 0.0, 0.0, 0.0]);
    }
    assert_eq!(
        ["upright", "free", "none"].map(|rotation| verify(&scene(rotation), &turned).is_legal()),
        [true, true, false]
    );
}

#[test]
fn the_tilt_of_a_small_part_in_a_large_scene_is_an_angle() {
    let scene = "[enclosure]\nbox = [9000, 50, 50]\n[[part]]\nname = 'vial'\nbox = [1, 1, 1]\n[[part]]\nname = 'far'\nbox = [1, 1, 1]\n[[rule]]\ntilt = 'vial'\nmax = 1";
    let is_legal = |degrees: f64| {
        let (mut layout, (sin, cos)) = (
            layout(&[("vial", [9.0; 3]), ("far", [8990.0, 0.0, 0.0])]),
            degrees.to_radians().sin_cos(),
        );
        (layout.placements[0].transform[1], layout.placements[0].transform[2]) =
            ([0.0, cos, -sin, 9.0], [0.0, sin, cos, 9.0]);
        verify(&load(scene), &layout).is_legal()
    };
    assert_eq!([0.99, 1.0, 1.02].map(is_legal), [true, true, false]);
}

#[test]
fn the_search_holds_steps_within_a_part_and_points_out_of_material() {
    let rules = "[[part]]\nname = 'block'\nbox = [70, 58, 38]\nrotation = 'none'\n[[rule]]\norder = ['a.top', 'a.origin', 'plate']\nalong = 'z'\nmin = 2\n[[rule]]\ndistance = ['b.far', 'block', 'a']\nmin = 1";
    let base = BASE.replace("name = \"b\"", "name = 'b'\npoints.far = [40, 5, 5]");
    let layout = pack(&format!("{base}{rules}"), 30_000).layout;
    assert!(point(&layout, "a", [0.0; 3])[2] > point(&layout, "a", [5.0, 5.0, 10.0])[2]);
}

#[test]
fn what_a_rule_leaves_unjudged_is_warned_of() {
    let optional = BASE.replace("name = \"b\"", "name = 'b'\noptional = true");
    let order = "[[rule]]\norder = ['a', 'b', 'plate']\nalong = 'x'";
    assert!(
        warnings(&format!("{optional}{order}"))
            .contains("without `b` may have `a` and `plate` in any order")
    );
    assert_eq!(warnings(&format!("{BASE}{order}")), "");
    let distance = "[[rule]]\ndistance = ['a.top', 'b', 'a.origin']\nmin = 3";
    assert!(
        warnings(&format!("{BASE}{distance}")).contains("`a.top` and `a.origin` are of one part")
    );
}

#[test]
fn pairs_count_once_towards_their_limit() {
    let pins = |count: usize| {
        try_load(&format!(
            "[enclosure]\nbox = [99, 99, 99]\n[[part]]\nname = 'pin'\nbox = [1, 1, 1]\ncount = {count}\n[[rule]]\ndistance = ['pin', 'all']\nmin = 1"
        ))
    };
    // 99,681 and 100,128 pairs.
    assert!(pins(447).is_ok());
    assert!(pins(448).unwrap_err().to_string().contains("limit of 100000 pairs"));
}
