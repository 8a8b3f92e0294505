//! Fillings: cartons, what parts are worth, and what a load may weigh.

use packbay::{Method, solve};

use crate::harness::*;

/// Of each of the names.
fn counts<const N: usize>(text: &str, names: [&str; N]) -> [usize; N] {
    let layout = pack(text, 6000).layout;
    names.map(|name| layout.placements.iter().filter(|own| own.part == name).count())
}

#[test]
fn blocks_of_cartons_fill_a_hold_that_they_were_cut_from() {
    let cartons = [([30, 20, 25], 24), ([40, 15, 10], 20), ([20, 25, 10], 24), ([17, 17, 17], 9)];
    let parts = cartons
        .map(|(size, count)| {
            format!("[[part]]\nname = \"{size:?}\"\nbox = {size:?}\ncount = {count}\n")
        })
        .concat();
    for rule in ["", "[[rule]]\nrest = \"all\""] {
        let solution = pack(
            &format!(
                "goal = \"fill\"\nrotation = \"right-angles\"\n[enclosure]\nbox = [200, 60, 50]\n{parts}{rule}"
            ),
            4000,
        );
        assert!(
            solution.method == Method::EmptyRectangles && solution.verdict.density > 0.999,
            "{}",
            solution.verdict.density
        );
    }
}

#[test]
fn values_priorities_required_parts_and_mass_decide_for_any_shape() {
    // A row holds three large parts, or six small ones.
    let shapes = [
        ["box = [10, 10, 10]", "box = [5, 10, 9]"].map(str::to_owned),
        ["cylinder = { diameter = 10, height = 10 }".to_owned(), "box = [5, 9, 8]".to_owned()],
    ];
    for [large, small] in shapes {
        let scene = |room: &str, of_large: &str, of_small: &str| {
            let parts = format!(
                "[[part]]\nname = \"large\"\n{large}\ncount = 4\n{of_large}\n[[part]]\nname = \"small\"\n{small}\ncount = 8\n{of_small}"
            );
            counts(
                &format!(
                    "goal = \"fill\"\nrotation = \"none\"\n[enclosure]\nbox = [31.5, 10.3, 10.3]\n{room}\n{parts}"
                ),
                ["large", "small"],
            )
        };
        assert_eq!(scene("", "", ""), [3, 0]);
        assert_eq!(scene("", "value = 3", "value = 2"), [0, 6]);
        assert_eq!(scene("", "value = 90", "value = 1\npriority = 1"), [0, 6]);
        assert_eq!(scene("", "", "min_count = 2"), [2, 2]);
        assert_eq!(scene("max_mass = 12", "mass = 8", "mass = 1"), [1, 4]);
    }
}

#[test]
fn a_load_that_is_too_heavy_is_told_so() {
    let problem = |most: f64| {
        load(
            &BASE
                .replace("[100, 60, 40]", &format!("[100, 60, 40]\nmax_mass = {most}"))
                .replace("box = [20", "mass = 5\nbox = [20"),
        )
    };
    assert_eq!(faults(&problem(5.002), &in_a_row()), "");
    assert_eq!(
        faults(&problem(5.001), &in_a_row()),
        "\"max_mass\" is broken by 0.001 kg: the parts weigh 5.002 kg"
    );
    let reason =
        |most: f64| solve(&problem(most), &settings(10), |_| ()).unwrap().impossible.unwrap();
    assert!(
        reason(5.001).starts_with("The parts weigh 5.002 kg")
            && reason(4.0).starts_with("plate weighs 5 kg")
    );
}

#[test]
fn keys_that_would_be_ignored_are_refused() {
    let refusal =
        |head: &str, key: &str| try_load(&format!("{head}{BASE}{key}")).unwrap_err().to_string();
    assert!(refusal("", "priority = 2").contains("`priority` is for `goal = \"fill\"`"));
    assert!(refusal("goal = \"fill\"", "value = 2").contains("needs a `value`"));
    assert!(refusal("", "flip = true").contains("`flip` is for flat scenes"));
}

#[test]
fn a_flat_part_is_turned_over_only_where_it_may_be() {
    // Two of these make a rectangle only if one is turned over.
    let text = |flip: bool| {
        format!(
            "flip = {flip}\n[enclosure]\nbox = [30.2, 10.2]\n[[part]]\nname = \"left\"\npolygon = [[0, 0], [20, 0], [10, 10], [0, 10]]\n[[part]]\nname = \"right\"\npolygon = [[0, 0], [10, 0], [20, 10], [0, 10]]\n"
        )
    };
    let layout = pack(&text(true), 20_000).layout;
    assert_eq!(layout.placements.iter().filter(|own| own.transform[2][2] == -1.0).count(), 1);
    assert!(
        faults(&load(&text(false)), &layout).ends_with("is turned over, and has no `flip = true`")
    );
}
