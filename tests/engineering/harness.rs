//! Small scenes from text, and layouts by hand.

use packbay::{Budget, Error, Layout, Placement, Problem, Scene, Settings, Solution, solve};

/// Two 10 mm cubes, `a` and `b`, and a 20 x 10 x 4 `plate`, in a box of 100 x 60 x 40.
pub const BASE: &str = r#"
[enclosure]
box = [100, 60, 40]
[[part]]
name = "a"
box = [10, 10, 10]
tags = ["cube"]
points.top = { at = [5, 5, 10], direction = "up" }
[[part]]
name = "b"
box = [10, 10, 10]
tags = ["cube"]
points.top = { at = [5, 5, 10], direction = "up" }
[[part]]
name = "plate"
box = [20, 10, 4]
"#;

pub fn try_load(text: &str) -> Result<Problem, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    Scene::load(folder.path().join("scene.toml")).map(|scene| scene.problem)
}

pub fn load(text: &str) -> Problem {
    try_load(text).unwrap()
}

pub fn settings(moves: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.budget, settings.threads, settings.seed) = (Budget::Moves(moves), 2, 1);
    settings
}

#[track_caller]
pub fn pack_with(problem: &Problem, settings: &Settings) -> Solution {
    let solution = solve(problem, settings, |_| ()).unwrap();
    assert!(
        solution.verdict.is_legal(),
        "{:?} {:?}",
        solution.impossible,
        solution.verdict.violations
    );
    solution
}

#[track_caller]
pub fn pack(text: &str, moves: u64) -> Solution {
    pack_with(&load(text), &settings(moves))
}

/// Each part as modelled, shifted.
pub fn layout(shifts: &[(&str, [f64; 3])]) -> Layout {
    let placement = |(index, (name, [x, y, z])): (usize, &(&str, [f64; 3]))| {
        let copy = shifts[..index].iter().filter(|(other, _)| other == name).count();
        Placement::new(
            *name,
            copy,
            [[1.0, 0.0, 0.0, *x], [0.0, 1.0, 0.0, *y], [0.0, 0.0, 1.0, *z], [0.0, 0.0, 0.0, 1.0]],
        )
    };
    Layout::new(shifts.iter().enumerate().map(placement).collect())
}

/// For [`BASE`]: `a` from x = 0, `b` from 30 and `plate` from 60, all on the floor at y = 0.
pub fn in_a_row() -> Layout {
    layout(&[("a", [0.0; 3]), ("b", [30.0, 0.0, 0.0]), ("plate", [60.0, 0.0, 0.0])])
}

/// Where a point of the first part of that name is.
pub fn point(layout: &Layout, part: &str, at: [f64; 3]) -> [f64; 3] {
    let rows = layout.placements.iter().find(|placement| placement.part == part).unwrap().transform;
    [0, 1, 2]
        .map(|row| rows[row][3] + (0..3).map(|column| rows[row][column] * at[column]).sum::<f64>())
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// The key `mesh` of one shape from boxes, each given by its low and high corner.
pub fn mesh_of(boxes: &[[f64; 6]]) -> String {
    const FACES: [[usize; 4]; 6] =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let vertices = boxes.iter().flat_map(|ends| {
        (0..8).map(move |index| [0, 1, 2].map(|axis| ends[axis + 3 * (index >> axis & 1)]))
    });
    let faces = (0..boxes.len())
        .flat_map(|own| FACES.map(|face| face.map(|corner| 8 * own + corner)))
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    format!(
        "mesh = {{ vertices = {:?}, faces = {:?} }}",
        Vec::from_iter(vertices),
        Vec::from_iter(faces)
    )
}

/// What is wrong with a layout, as one text.
pub fn faults(problem: &Problem, layout: &Layout) -> String {
    Vec::from_iter(packbay::verify(problem, layout).violations.iter().map(ToString::to_string))
        .join("\n")
}
