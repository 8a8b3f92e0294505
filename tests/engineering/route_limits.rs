//! Leads, lengths, rules that name routes, and neighbouring ports.

use std::f64::consts::PI;

use packbay::{Route, Verdict, verify};

use crate::harness::*;
use crate::routes::{hose, over};

/// With the hose across at a height of 20, and the plate lying from (30, 40, 18) beside it.
fn judged(more: &str) -> Verdict {
    let mut layout =
        layout(&[("a", [0.0, 20.0, 0.0]), ("b", [80.0, 20.0, 0.0]), ("plate", [30.0, 40.0, 18.0])]);
    layout.routes.push(Route::new("hose", over(20.0)));
    verify(&load(&hose(more)), &layout)
}

fn faults(verdict: &Verdict) -> String {
    verdict.violations.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
}

#[test]
fn leads_and_lengths_are_judged_to_their_limits() {
    // It rises by 2 before its first bend, and is 68 + 8 pi = 93.133 long.
    assert_eq!(faults(&judged("lead = 2\nmin_length = 93.13\nmax_length = 93.14")), "");
    for (key, expected) in [
        ("lead = 2.5", "for less than its `lead` by 0.5 mm"),
        ("min_length = 100", "misses its `min_length` by 6.867"),
        ("max_length = 90", "is 93.133 mm long, which misses its `max_length` by 3.13"),
    ] {
        assert!(faults(&judged(key)).contains(expected), "{}", faults(&judged(key)));
    }
}

#[test]
fn the_search_keeps_leads_and_lengths() {
    let length = |keys: &str| pack(&hose(keys), 6000).verdict.routes[0].length;
    assert_near(length("lead = 7"), 78.0 + 8.0 * PI, 1.5);
    assert_near(length("min_length = 120"), 121.0, 1.01);
}

#[test]
fn rules_measure_from_a_routes_surface_and_give_its_margin() {
    let zone = |rule: &str, top: f64| {
        format!("{rule} = 'hose'\nzone = {{ box = [60, 60, {top}], translate = [15, 0, 0] }}")
    };
    let whole = |top: f64| format!("keep_in = 'hose'\nzone = {{ box = [100, 60, {top}] }}");
    for (rule, margin) in [
        ("distance = ['hose', 'plate']\nmin = 10".to_owned(), 3.0),
        ("distance = ['plate', 'hose']\nmin = 14".to_owned(), -1.0),
        ("distance = ['hose', 'plate.origin']\nmin = 14".to_owned(), 229f64.sqrt() - 16.0),
        (zone("keep_out", 15.0), 3.0),
        (zone("keep_out", 18.5), -0.5),
        (whole(23.0), 1.0),
        (whole(21.0), -1.0),
    ] {
        let verdict = judged(&format!("[[rule]]\nname = 'mine'\n{rule}"));
        assert_near(verdict.rules[0].margin.unwrap(), margin, 0.01);
        assert_eq!([verdict.is_legal(), verdict.rules[0].holds], [margin > 0.0; 2], "{rule}");
    }
}

#[test]
fn the_search_keeps_a_route_off_a_part_a_zone_and_another_route() {
    let cable = "[[route]]\nname = 'cable'\nfrom = { at = [50, 0, 20], direction = 'y' }\nto = { at = [50, 60, 20], direction = '-y' }\ndiameter = 2\n";
    let fan = "[[part]]\nname = 'fan'\nbox = [10, 10, 16]\nfixed = { translate = [40, 20, 0] }\n";
    for more in [
        format!("{fan}[[rule]]\ndistance = ['hose', 'fan']\nmin = 9"),
        "[[rule]]\nkeep_out = 'hose'\nzone = { box = [20, 40, 40], translate = [35, 0, 0] }"
            .to_owned(),
        format!("{cable}[[rule]]\ndistance = ['hose', 'cable']\nmin = 8"),
    ] {
        let margin = pack(&hose(&more), 6000).verdict.rules[0].margin.unwrap();
        assert!((0.0..2.0).contains(&margin), "{margin} with {more}");
    }
}

#[test]
fn what_a_route_cannot_be_asked_is_refused() {
    for (more, expected) in [
        ("[[rule]]\ndistance = ['hose', 'plate']\nmax = 9", "not near with `max`"),
        ("[[rule]]\ndistance = ['hose']\nmin = 9", "must list two names"),
        ("min_length = 50\nmax_length = 40", "`max_length` is below"),
        ("lead = 21\nmax_length = 40", "`max_length` is below"),
        (
            "[[route]]\nname = 'pipe'\ndiameter = 2\nmax_length = 99\nfrom = { at = [0, 9, 9], direction = 'x' }\nto = { at = [100, 9, 9], direction = '-x' }",
            "the ports are 100 apart",
        ),
    ] {
        let message = try_load(&hose(more)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// Two cables of 2 with a clearance of 3, from pins this far apart and the second to this y.
fn harness(pitch: f64, end: f64) -> String {
    let cable = |name: &str, from: f64, to: f64| {
        format!(
            "[[route]]\nname = '{name}'\nfrom = {{ at = [0, {from}, 25], direction = 'x' }}\nto = {{ at = [100, {to}, 25], direction = '-x' }}\ndiameter = 2\nclearance = 3\n"
        )
    };
    format!("{BASE}{}{}", cable("red", 30.0, 30.0), cable("blue", 30.0 + pitch, end))
}

#[test]
fn routes_from_neighbouring_ports_need_only_not_overlap_until_they_can_part() {
    let is_legal = |pitch: f64, parts_at: f64| {
        let (mut layout, y) = (in_a_row(), 30.0 + pitch);
        layout.routes = vec![
            Route::new("red", vec![[0.0, 30.0, 25.0], [100.0, 30.0, 25.0]]),
            Route::new(
                "blue",
                vec![
                    [0.0, y, 25.0],
                    [parts_at, y, 25.0],
                    [parts_at + 20.0, 50.0, 25.0],
                    [100.0, 50.0, 25.0],
                ],
            ),
        ];
        verify(&load(&harness(pitch, 50.0)), &layout).is_legal()
    };
    assert!(is_legal(3.0, 4.0) && is_legal(5.0, 40.0));
    assert!(!is_legal(3.0, 40.0), "they stay close for too long");
    assert!(!is_legal(1.9, 4.0), "they overlap");
    for end in [50.0, 33.0] {
        let routes = pack(&harness(3.0, end), 6000).verdict.routes;
        assert!(routes.iter().all(|route| route.length < 106.0 && route.bends <= 4), "{routes:?}");
    }
}
