use packbay::{Verdict, verify};

use crate::harness::*;

const FOOT: &str = "points.foot = { at = [5, 5, 0], direction = 'down' }";

fn scene(rest: &str) -> String {
    format!(
        "clearance = 2\nwall_clearance = 2\n[enclosure]\nbox = [100, 60, 40]\n[[part]]\nname = 'a'\nbox = [10, 10, 10]\n{FOOT}\n{rest}"
    )
}

fn says(verdict: &Verdict, phrase: &str) -> bool {
    verdict.violations.iter().any(|fault| fault.to_string().contains(phrase))
}

#[test]
fn a_foot_must_stand_at_its_gap_and_square() {
    let problem = load(&scene("[[rule]]\nmount = 'a.foot'\non = 'walls'\ngap = 1"));
    let at = |z: f64| layout(&[("a", [20.0, 20.0, z])]);
    assert!(verify(&problem, &at(1.0)).is_legal());
    assert!(says(&verify(&problem, &at(1.01)), "stands 1.01 mm from the enclosure"));
    assert!(says(&verify(&problem, &at(0.99)), "stands 0.99 mm"));
    for (degrees, is_legal) in [(0.95f64, true), (1.05, false)] {
        let ((sin, cos), mut leaning) = (degrees.to_radians().sin_cos(), at(0.0));
        leaning.placements[0].transform[0] = [cos, 0.0, -sin, 20.0];
        leaning.placements[0].transform[2] = [sin, 0.0, cos, cos - 5.0 * sin];
        assert_eq!(verify(&problem, &leaning).is_legal(), is_legal);
    }
}

#[test]
fn an_obstacle_is_not_the_walls_and_is_waived_only_where_it_is_named() {
    let shelf =
        "[[obstacle]]\nname = 'shelf'\nbox = [50, 60, 5]\n[[rule]]\nmount = 'a.foot'\non = ";
    let on_shelf = layout(&[("a", [20.0, 20.0, 5.0])]);
    assert!(verify(&load(&scene(&format!("{shelf}'shelf'"))), &on_shelf).is_legal());
    let verdict = verify(&load(&scene(&format!("{shelf}'walls'"))), &on_shelf);
    assert!(says(&verdict, "stands 5 mm") && says(&verdict, "from shelf, and needs 2 mm"));
}

#[test]
fn parts_find_a_round_post_and_each_other() {
    let rest = format!("count = 3\n[[part]]\nname = 'b'\nbox = [10, 10, 3]\n{FOOT}\n[[part]]\nname = 'loose'\nbox = [4, 4, 4]
[[obstacle]]\nname = 'post'\ncylinder = {{ diameter = 20, height = 40 }}\ntranslate = [50, 30, 0]
[[rule]]\nmount = 'a.foot'\non = 'post'\n[[rule]]\nmount = 'b.foot'\non = 'a#1'");
    let solution = pack(&scene(&rest), 4000);
    let [x, y, _] = point(&solution.layout, "a", [5.0, 5.0, 0.0]);
    assert_near((x - 50.0).hypot(y - 30.0), 10.0, 0.02);
    let unheld = solution
        .verdict
        .unheld
        .iter()
        .map(|&index| solution.layout.placements[index].part.as_str());
    assert_eq!(unheld.collect::<Vec<_>>(), ["loose"]);
}

#[test]
fn two_feet_hold_together_in_a_corner() {
    let rest = "points.back = { at = [0, 5, 5], direction = '-x' }\n[[rule]]\nmount = ['a.foot', 'a.back']\non = 'walls'";
    let layout = pack(&scene(rest), 2000).layout;
    for foot in [[5.0, 5.0, 0.0], [0.0, 5.0, 5.0]] {
        let at = point(&layout, "a", foot);
        assert_near(
            (0..3)
                .map(|axis| at[axis].min([100.0, 60.0, 40.0][axis] - at[axis]))
                .fold(99.0, f64::min),
            0.0,
            1e-3,
        );
    }
}

#[test]
fn a_mounted_part_slides_to_where_its_objective_wants_it() {
    let rest = "[[rule]]\nmount = 'a.foot'\non = 'walls'\n[[objective]]\nminimise = 'centre-of-gravity'\nnear = [70, 50, 22]";
    let centre = point(&pack(&scene(rest), 4000).layout, "a", [5.0; 3]);
    centre
        .into_iter()
        .zip([70.0, 55.0, 22.0])
        .for_each(|(found, expected)| assert_near(found, expected, 0.2));
}

#[test]
fn a_point_without_a_direction_cannot_be_mounted() {
    let error = try_load(&scene("[[rule]]\nmount = 'a.origin'\non = 'walls'")).unwrap_err();
    assert!(error.to_string().contains("direction"), "{error}");
}

#[test]
fn seating_flings_no_part_out_of_the_enclosure() {
    let bay = packbay::Scene::load(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/engine-bay.toml"));
    let spread = verify(&bay.unwrap().problem, &layout(&[])).objectives[0].spread;
    assert!(spread < 5000.0, "{spread}");
}
