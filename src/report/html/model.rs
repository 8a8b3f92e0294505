//! The data of the report's 3D view: each mesh once, and what each layout does with them.

use std::sync::Arc;

use base64::Engine;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Shown;
use crate::geometry::{Aabb, Mesh, Pose, Vec3};
use crate::problem::Problem;
use crate::report::picture::{Camera, Detail, Figure, Item, Look, Scenery, Shot, Side};

/// The triangles that are stored, which take up to 20 bytes each; and those that are drawn.
const MOST_STORED: usize = 350_000;
const MOST_DRAWN: usize = 2_500_000;
const LEAST_FACES: usize = 24;
/// Further layouts are left out once there are this many items, which take about 120 bytes each.
const MOST_ITEMS: usize = 25_000;

fn encoded(bytes: impl Iterator<Item = u8>) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes.collect::<Vec<u8>>())
}

/// Corners in 16 bits within its box, and faces in as few bytes as will do.
fn stored(mesh: &Mesh) -> Value {
    let bounds = Some(mesh.bounds())
        .filter(|_| !mesh.vertices.is_empty())
        .unwrap_or(Aabb::around([Vec3::zeros()]));
    let (size, width) = (
        bounds.size().map(|side| side.max(f64::MIN_POSITIVE)),
        if mesh.vertices.len() <= 0xffff { 2 } else { 4 },
    );
    let shares = mesh
        .vertices
        .iter()
        .flat_map(|vertex| <[f64; 3]>::from((vertex - bounds.low).component_div(&size)));
    json!({
        "low": bounds.low.as_slice(), "size": bounds.size().as_slice(), "width": width,
        "corners": encoded(shares.flat_map(|share| ((share * 65535.0).round() as u16).to_le_bytes())),
        "faces": encoded(mesh.faces.as_flattened().iter().flat_map(|corner| corner.to_le_bytes().into_iter().take(width))),
    })
}

/// The most faces of one mesh with which all keep to the limits. Each has its faces and its uses in one layout.
fn most_faces(meshes: &[(usize, usize)]) -> usize {
    let fits = |most: &usize| {
        let total = |weight: &dyn Fn(usize) -> usize| {
            meshes.iter().map(|(faces, uses)| faces.min(most) * weight(*uses)).sum::<usize>()
        };
        total(&|_| 1) <= MOST_STORED && total(&|uses| uses) <= MOST_DRAWN
    };
    let choices = std::iter::successors(Some(MOST_STORED), |most| {
        Some(most * 9 / 10).filter(|most| *most >= LEAST_FACES)
    });
    choices.into_iter().find(fits).unwrap_or(LEAST_FACES)
}

/// Each with its number as the tables' rows give it, if it has one.
fn items(scenery: &Scenery, shown: &Shown) -> Vec<(Option<usize>, Item)> {
    let (problem, shot) =
        (scenery.problem, Shot::of_faults(scenery.problem, shown.layout, shown.faults));
    let parts = scenery.parts(&shot, Detail::Meshes).into_iter().map(|item| (item.body, item));
    let layout = shown.layout;
    let laid = problem
        .paths(layout)
        .into_iter()
        .map(|(spec, _)| problem.routes.iter().position(|own| own.name == spec.name));
    let routes =
        laid.map(|route| Some(route_number(problem, route?))).chain(std::iter::repeat(None));
    let around = (problem.copies()..problem.walls()).map(Some).chain(std::iter::repeat(None));
    parts
        .chain(routes.zip(scenery.routes(&shot)))
        .chain(around.zip(scenery.surroundings(&shot)))
        .collect()
}

/// Routes are numbered on from the walls.
pub(super) fn route_number(problem: &Problem, route: usize) -> usize {
    problem.walls() + 1 + route
}

/// JSON in which no text can end the element that holds it.
pub(super) fn of(scenery: &Scenery, layouts: &[Shown]) -> String {
    let (problem, mut count) = (scenery.problem, 0);
    let all = layouts.iter().map(|shown| (shown, items(scenery, shown)));
    let all = Vec::from_iter(all.take_while(|(_, items)| {
        count += items.len();
        count <= MOST_ITEMS.max(items.len())
    }));
    let first = Shot::of_faults(problem, layouts[0].layout, &[]);
    let (bounds, side) = (scenery.bounds(&first), Side::usual(problem));
    let (mut figures, mut numbers) = (Vec::<(&Arc<Figure>, usize)>::new(), FxHashMap::default());
    let mut written = Vec::new();
    for (rank, (shown, items)) in all.iter().enumerate() {
        let mut rows = Vec::new();
        for (thing, item) in items {
            let mesh = *numbers.entry(Arc::as_ptr(&item.figure)).or_insert(figures.len());
            figures.extend((mesh == figures.len()).then_some((&item.figure, 0)));
            figures[mesh].1 += usize::from(rank == 0);
            // Single precision does for what is near the origin.
            let Pose { rotation, translation } = Pose::at(-bounds.centre()).after(&item.pose);
            let pose = encoded(
                rotation.iter().chain(&translation).flat_map(|entry| (*entry as f32).to_le_bytes()),
            );
            let look = match item.look {
                Look::Solid => "solid",
                Look::Plain => "plain",
                Look::Glass => "glass",
                Look::Wires => "wires",
            };
            rows.push(json!([mesh, thing, look, item.colour, pose]));
        }
        written.push(json!({"name": shown.name, "items": rows}));
    }
    let most = most_faces(&Vec::from_iter(
        figures.iter().map(|(figure, uses)| (figure.mesh.faces.len(), *uses)),
    ));
    let store = |(figure, _): &(&Arc<Figure>, usize)| {
        let is_wires = || figure.mesh.faces.iter().all(|face| face[1] == face[2]);
        if figure.mesh.faces.len() <= most || is_wires() {
            stored(&figure.mesh)
        } else {
            stored(&figure.mesh.simplified(most))
        }
    };
    let names = (0..=problem.walls())
        .map(|thing| problem.label(thing))
        .chain(problem.routes.iter().map(|spec| spec.name.clone()));
    let camera = Camera::framing(&bounds, side, 1.0);
    let model = json!({
        "centre": bounds.centre().as_slice(), "size": bounds.size().as_slice(), "heading": camera.heading, "pitch": camera.pitch,
        "is_simplified": figures.iter().any(|(figure, _)| figure.mesh.faces.len() > most),
        "names": Vec::from_iter(names), "layouts": written,
        "meshes": figures.par_iter().with_max_len(1).map(store).collect::<Vec<_>>(),
    });
    model.to_string().replace('<', "\\u003c")
}

#[test]
fn a_million_triangles_are_cut_down_to_what_is_stored_and_drawn() {
    assert_eq!(most_faces(&[(12, 1000), (200_000, 1)]), MOST_STORED);
    assert!((300..=350).contains(&most_faces(&[(1000, 1); 1000])));
    assert!((2200..=2500).contains(&most_faces(&[(100_000, 1000)])));
}
