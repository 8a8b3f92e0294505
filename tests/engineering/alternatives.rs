use packbay::Layout;

use crate::harness::*;

#[test]
fn alternatives_really_differ_and_are_ranked() {
    let scene = "[enclosure]\nbox = [100, 12, 12]\n[[part]]\nname = 'a'\nbox = [10, 10, 10]\ncount = 2\n[[objective]]\nminimise = 'inertia'\nabout = 'z'\nthrough = [0, 6, 0]";
    let mut settings = settings(18_000);
    settings.alternatives = 3;
    let solution = pack_with(&load(scene), &settings);
    let all: Vec<_> = [(&solution.layout, &solution.verdict)]
        .into_iter()
        .chain(solution.alternatives.iter().map(|other| (&other.layout, &other.verdict)))
        .collect();
    assert!(
        all.len() == 3
            && all.windows(2).all(|two| two[0].1.score <= two[1].1.score
                && two[1].1.is_legal()
                && two[1].1.rules.is_empty())
    );
    // Sorted, so that a swap of the two copies would show as no difference.
    let places = |layout: &Layout| {
        let mut places = [0, 1].map(|index| {
            point(&Layout::new(vec![layout.placements[index].clone()]), "a", [5.0; 3])[0]
        });
        places.sort_by(f64::total_cmp);
        places
    };
    for (first, second) in [(0, 1), (0, 2), (1, 2)] {
        let ([a, b], [c, d]) = (places(all[first].0), places(all[second].0));
        assert!((a - c).abs() + (b - d).abs() > 15.0, "{a} {b} {c} {d}");
    }
}

#[test]
fn a_part_is_added_with_the_rest_left_where_they_are() {
    let mut settings = settings(8000);
    (settings.start, settings.stay) = (Some(in_a_row()), true);
    let grown =
        pack_with(&load(&format!("{BASE}[[part]]\nname = 'new'\nbox = [30, 30, 30]")), &settings)
            .layout;
    for (old, new) in in_a_row().placements.iter().zip(&grown.placements) {
        assert!(
            old.transform
                .as_flattened()
                .iter()
                .zip(new.transform.as_flattened())
                .all(|(a, b)| (a - b).abs() < 1e-9),
            "{new:?}"
        );
    }
}

#[test]
fn a_changed_rule_moves_only_what_it_must() {
    let mut settings = settings(12_000);
    (settings.start, settings.stay) = (Some(in_a_row()), true);
    let layout = pack_with(
        &load(&format!("{BASE}[[rule]]\nposition = 'b'\nalong = 'y'\nmin = 15")),
        &settings,
    )
    .layout;
    let moved = |part: &str| {
        point(&layout, part, [0.0; 3])
            .iter()
            .zip(point(&in_a_row(), part, [0.0; 3]))
            .map(|(a, b)| (a - b).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    assert_near(moved("b"), 15.0, 0.15);
    assert_near(moved("a") + moved("plate"), 0.0, 1e-6);
}

#[test]
fn a_start_that_is_not_legal_is_mended_and_a_legal_one_is_never_made_worse() {
    let (problem, mut settings) = (load(&format!("goal = 'height'{BASE}")), settings(4000));
    settings.start = Some(layout(&[
        ("a", [0.0; 3]),
        ("b", [2.0, 0.0, 0.0]),
        ("plate", [900.0, 0.0, 0.0]),
        ("gone", [0.0; 3]),
    ]));
    assert_near(pack_with(&problem, &settings).verdict.height, 10.0, 0.1);
    let spaced = load(&format!("{BASE}[[objective]]\nminimise = 'centre-of-gravity'"));
    (settings.start, settings.budget) = (Some(in_a_row()), packbay::Budget::Moves(10));
    assert!(
        pack_with(&spaced, &settings).verdict.score <= packbay::verify(&spaced, &in_a_row()).score
    );
}
