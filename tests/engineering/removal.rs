use packbay::{Enclosure, Part, Problem, Removal, Shape};

use crate::harness::*;

/// One shape from boxes, each given by its low and high corner.
fn boxes(corners: &[[f64; 6]]) -> Shape {
    const FACES: [[usize; 4]; 6] =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let triangles = |ends: &[f64; 6]| {
        let corner = |index: usize| [0, 1, 2].map(|axis| ends[axis + 3 * (index >> axis & 1)]);
        FACES.map(|[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)])
    };
    Shape::from_triangles(corners.iter().flat_map(triangles).flatten()).unwrap()
}

/// The test on the shapes as they are modelled.
fn removal(shapes: &[(&str, Shape)]) -> Removal {
    let builder = Problem::builder(Enclosure::cuboid([99.0; 3]).unwrap());
    let problem = shapes
        .iter()
        .fold(builder, |builder, (name, shape)| builder.part(Part::new(*name, shape.clone())))
        .build()
        .unwrap();
    let mut settings = settings(1);
    (settings.start, settings.stay) = (
        Some(layout(&shapes.iter().map(|(name, _)| (*name, [20.0; 3])).collect::<Vec<_>>())),
        true,
    );
    pack_with(&problem, &settings).removal.unwrap()
}

/// A square ring in the plane z = 0, 12 across.
const RING: [[f64; 6]; 4] = [
    [0.0, 0.0, 0.0, 12.0, 2.0, 2.0],
    [0.0, 10.0, 0.0, 12.0, 12.0, 2.0],
    [0.0, 1.0, 0.1, 2.0, 11.0, 1.9],
    [10.0, 1.0, 0.1, 12.0, 11.0, 1.9],
];

#[test]
fn linked_rings_are_locked_and_a_loose_part_is_not() {
    let upright =
        RING.map(|[x, y, z, a, b, c]| [x + 6.0, z + 5.0, y - 5.0, a + 6.0, c + 5.0, b - 5.0]);
    let found = removal(&[
        ("ring", boxes(&RING)),
        ("link", boxes(&upright)),
        ("loose", boxes(&[[30.0, 0.0, 0.0, 35.0, 5.0, 5.0]])),
    ]);
    assert_eq!((found.locked, found.order), (vec![0, 1], vec![(2, [0.0, 0.0, 1.0])]));
}

#[test]
fn a_part_in_a_cage_is_locked() {
    let turned = |turns: usize| {
        RING.map(|ends| std::array::from_fn(|index| ends[index / 3 * 3 + (index + turns) % 3]))
    };
    let shifted = |bars: [[f64; 6]; 4], axis: usize| {
        bars.map(|ends| {
            std::array::from_fn(|index| ends[index] + if index % 3 == axis { 10.05 } else { 0.0 })
        })
    };
    let cage = [RING, shifted(RING, 2), turned(1), shifted(turned(1), 1)].concat();
    assert_eq!(
        removal(&[
            ("cage", boxes(&cage)),
            (
                "bird",
                boxes(&[[2.05, 2.05, 2.05, 10.0, 10.0, 10.0], [1.0, 4.0, 3.0, 11.0, 8.0, 9.0]])
            )
        ])
        .locked
        .len(),
        0,
        "it slides out along x"
    );
    assert_eq!(
        removal(&[
            ("cage", boxes(&cage)),
            ("bird", boxes(&[[3.0, 1.0, 3.0, 9.0, 11.0, 9.0], [1.0, 3.0, 4.0, 11.0, 9.0, 8.0]]))
        ])
        .locked,
        [0, 1]
    );
}

#[test]
fn a_pin_comes_out_before_the_rings_that_it_holds() {
    // The fork's prongs lie above and below the ring, and one pin fills the holes of all three.
    let prong = |z: f64| RING.map(|[x, y, low, a, b, high]| [x, y, low + z, a, b, high + z]);
    let fork = [&prong(-2.0)[..], &prong(2.0), &[[-2.0, 0.0, -2.0, 0.0, 12.0, 4.0]]].concat();
    let found = removal(&[
        ("fork", boxes(&fork)),
        ("ring", boxes(&RING)),
        ("pin", boxes(&[[2.0, 2.0, -2.0, 10.0, 10.0, 4.0]])),
    ]);
    assert_eq!(
        (found.locked.len(), found.order.len(), found.order[0]),
        (0, 3, (2, [0.0, 0.0, 1.0]))
    );
}

#[test]
fn obstacles_stand_in_the_way_of_a_pull() {
    let wall = |side: usize| {
        let (mut size, mut at) = ([30; 3], [10; 3]);
        (size[side % 3], at[side % 3]) = (2, if side < 3 { 10 } else { 38 });
        format!("[[obstacle]]\nname = 'wall{side}'\nbox = {size:?}\ntranslate = {at:?}\n")
    };
    let behind = |sides: std::ops::Range<usize>| {
        let part =
            "[[part]]\nname = 'cell'\nbox = [20, 20, 20]\nfixed = { translate = [15, 15, 15] }";
        let walls: String = sides.map(wall).collect();
        pack(&format!("[enclosure]\nbox = [50, 50, 50]\n{walls}{part}"), 100).removal.unwrap()
    };
    assert_eq!(behind(0..6).locked, [0]);
    assert_eq!(behind(1..6).order, [(0, [-1.0, 0.0, 0.0])]);
}

/// The same ring with one side shorter by this much.
fn clip(gap: f64) -> String {
    mesh_of(&[RING[0], RING[1], RING[2], [10.0, 1.0, 0.1, 12.0, 10.0 - gap, 1.9]])
}

#[test]
fn the_rule_fails_two_hooks_that_hold_each_other() {
    let upright =
        RING.map(|[x, y, z, a, b, c]| [x + 6.0, z + 7.9, y - 5.0, a + 6.0, c + 7.9, b - 5.0]);
    let scene = |gap: f64| {
        let parts = format!(
            "[[part]]\nname = \"a\"\n{}\n[[part]]\nname = \"b\"\n{}",
            clip(gap),
            mesh_of(&upright)
        );
        load(&format!("[enclosure]\nbox = [60, 60, 60]\n{parts}\n[[rule]]\nremovable = \"b\""))
    };
    let linked = layout(&[("a", [20.0; 3]), ("b", [20.0; 3])]);
    assert_eq!(faults(&scene(2.02), &linked), "");
    assert_eq!(
        faults(&scene(1.98), &linked),
        "\"removable b\" is broken: no straight pull frees b"
    );
}

#[test]
fn clips_are_packed_so_that_they_come_apart() {
    let text = format!(
        "goal = \"height\"\n[enclosure]\nbox = [19, 19, 200]\n[[part]]\nname = \"clip\"\n{}\ncount = 10\n[[rule]]\nremovable = \"all\"",
        clip(1.5)
    );
    let solution = pack(&text, 8000);
    assert!(solution.verdict.height < 19.0, "{}", solution.verdict.height);
    assert_eq!(solution.removal.unwrap().order.len(), 10);
}
