use super::*;
use crate::fixtures::rng;
use crate::problem::Shape;
use crate::search::encoded::tests::{blocks_of, flat_problem};

fn part(name: &str, size: [f64; 2], lines: &[&str]) -> Part {
    let mut part =
        Part::new(name, Shape::rectangle(size).unwrap()).with_rotation(crate::Rotation::None);
    part.workpiece.lines = lines
        .iter()
        .map(|name| Line::NAMES.iter().find(|(known, _)| known == name).unwrap().1)
        .collect();
    part
}

/// Each code's spots, if it is consistent.
fn all_layouts(parts: Vec<Part>) -> Vec<Option<Vec<Spot>>> {
    let problem = flat_problem([1000.0; 2], crate::Goal::Fit, parts);
    let blocks = blocks_of(&problem, true);
    let mut aligner = Aligner::new(&blocks).unwrap();
    let (mut code, mut layouts) = (aligner.zero(), Vec::new());
    while layouts.is_empty() || aligner.next(&mut code) {
        assert_eq!(aligner.read(&aligner.write(&code)).unwrap(), code);
        layouts.push(aligner.decode(&code).1.map(|_| aligner.spots.clone()));
    }
    assert_eq!(aligner.space(), layouts.len().into());
    for spots in layouts.iter().flatten() {
        assert!(
            crate::search::judged::Judged::of(&problem, &blocks.poses(spots), &[])
                .verdict
                .is_legal()
        );
    }
    layouts
}

#[test]
fn section_8_has_eight_overlays_and_all_are_consistent() {
    let layouts = all_layouts(vec![
        part("a", [4.0, 3.0], &["left", "top", "bottom"]),
        part("b", [2.0, 2.0], &["left"]),
        part("c", [1.0, 2.0], &["top"]),
    ]);
    assert_eq!((layouts.len(), layouts.iter().flatten().count()), (8, 8));
    for [a, b, c] in layouts.iter().flatten().map(|spots| [spots[0], spots[1], spots[2]]) {
        assert!(a.low[0] == b.low[0] && [a.low[1], a.high[1]].contains(&c.high[1]));
    }
}

#[test]
fn an_overlay_that_would_put_two_parts_in_one_place_is_inconsistent() {
    // b has its left side on a's left or right, and their bottoms are in line: only the second will do, with a first along x.
    let layouts = all_layouts(vec![
        part("a", [4.0, 3.0], &["left", "right", "bottom"]),
        part("b", [2.0, 3.0], &["left", "bottom"]),
    ]);
    assert_eq!(layouts.len(), 8);
    assert_eq!(
        layouts.iter().flatten().map(|spots| spots[1].low).collect::<Vec<_>>(),
        [[4.0, 0.0, 0.0]; 2]
    );
}

#[test]
fn turned_parts_have_other_lines_and_pinned_ones_keep_their_place() {
    let socket = |name: &str| {
        (0..3).fold(part(name, [7.0, 3.0], &[]), |part, pin| {
            part.with_area(format!("{pin}"), [1.0 + 2.0 * f64::from(pin), 1.0], [1.0; 2])
        })
    };
    let mut last = socket("last");
    last.workpiece.slot = Some(2);
    let layouts = all_layouts(vec![
        last,
        socket("turning").with_rotation(crate::Rotation::Turns(vec![0.0, 90.0])),
        socket("plain"),
    ]);
    // Two orders; 1 x 3 line arrays as modelled, and 3 x 5 with one turned.
    assert_eq!(layouts.iter().flatten().count(), 2 * (3 + 15));
    let middle = |spot: &Spot| spot.low[0] + spot.high[0];
    assert!(
        layouts
            .iter()
            .flatten()
            .all(|spots| spots.iter().all(|spot| middle(spot) <= middle(&spots[0])))
    );
}

#[test]
fn an_annealed_code_is_written_so_that_it_reads_back_to_the_same_layout() {
    let parts = (0..30).map(|index| {
        part(&format!("{index}"), [3.0, 2.0 + f64::from(index % 4)], &["top", "bottom"])
    });
    let problem = flat_problem([1000.0; 2], crate::Goal::Fit, parts.collect());
    let (blocks, mut rng) = (blocks_of(&problem, true), rng(1));
    let mut aligner = Aligner::new(&blocks).unwrap();
    let mut code = aligner.first(0, &mut rng);
    (0..500).for_each(|step| aligner.vary(&mut code, step % 5, &mut rng));
    let [own, read] = [code.clone(), aligner.read(&aligner.write(&code)).unwrap()]
        .map(|code| (aligner.decode(&code), aligner.spots.clone()));
    assert!(own == read && own.0.1.is_some());
}

#[test]
fn a_callers_own_cost_decides_the_sequence() {
    let socket = |name: &str| part(name, [4.0, 3.0], &[]).with_area("pin", [1.0; 2], [1.0; 2]);
    for wanted in ["cab", "bca"] {
        let cost = move |visits: &[crate::Visit]| {
            f64::from(visits.iter().map(|visit| visit.part).collect::<String>() != wanted)
        };
        let problem =
            flat_problem([100.0; 2], crate::Goal::Fit, ["a", "b", "c"].map(socket).into())
                .with_sequence_cost(cost);
        let settings = crate::Settings { budget: crate::Budget::Moves(1000), ..Default::default() };
        let layout = crate::solve(&problem, &settings, |_| {}).unwrap().layout;
        assert_eq!(cost(&problem.sequence(&layout)), 0.0);
    }
}
