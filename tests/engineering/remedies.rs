//! What a failed search says would help.

use packbay::solve;

use crate::harness::*;

fn remedies(text: &str) -> Vec<String> {
    let solution = solve(&load(text), &settings(12_000), |_| ()).unwrap();
    assert!(
        !solution.verdict.is_legal() && solution.impossible.is_none(),
        "{:?}",
        solution.impossible
    );
    solution.remedies
}

fn figure_after(said: &[String], lead: &str) -> f64 {
    let rest =
        said.iter().find_map(|own| own.strip_prefix(lead)).unwrap_or_else(|| panic!("{said:?}"));
    rest.split('%').next().unwrap().parse().unwrap()
}

const BAY: &str = "rotation = 'none'\n[enclosure]\nbox = [40, 30, 30]\n[[obstacle]]\nname = 'engine'\nbox = [21, 30, 30]\n";

#[test]
fn a_part_that_is_too_large_is_told_how_much() {
    let said = remedies(&format!(
        "{BAY}[[part]]\nname = 'battery'\nbox = [20, 20, 20]\n[[part]]\nname = 'relay'\nbox = [3, 3, 3]"
    ));
    assert!((90.0..=95.0).contains(&figure_after(&said, "fits with battery at ")), "{said:?}");
    assert!(
        said.contains(&"fits without battery".to_owned()) && !said.concat().contains("relay"),
        "{said:?}"
    );
}

#[test]
fn the_rule_that_is_to_blame_is_named_and_no_other() {
    let rules = "[[rule]]\nname = 'low'\nposition = 'battery'\nalong = 'z'\nmax = 25\n[[rule]]\nname = 'cool'\nkeep_out = 'battery'\nzone = { box = [32, 30, 30] }";
    let said = remedies(&format!("{BAY}[[part]]\nname = 'battery'\nbox = [10, 10, 10]\n{rules}"));
    assert_eq!(said, ["fits without the rule \"cool\""]);
}

#[test]
fn a_clearance_that_is_to_blame_is_given_a_value_that_fits() {
    let said = remedies(&format!(
        "wall_clearance = 2\n{BAY}[[part]]\nname = 'battery'\nbox = [16, 16, 16]"
    ));
    assert!((1.2..=1.5).contains(&figure_after(&said, "fits with wall_clearance = ")), "{said:?}");
}

#[test]
fn several_copies_too_many_are_counted() {
    let said = remedies(&format!("{BAY}[[part]]\nname = 'cell'\nbox = [11, 16, 16]\ncount = 3"));
    assert_eq!(said, ["fits with 1 of cell, not 3"]);
}
