//! A picture of each of the worst clashes, with all else left out.

use rayon::prelude::*;

use super::Shown;
use crate::geometry::{Vec3, across};
use crate::report::colours;
use crate::report::picture::{Camera, Detail, Item, Look, Picture, Scenery, Shot, Side};
use crate::report::spots::Spot;
use crate::verify::{Violation, ViolationKind};

const COUNT: usize = 6;
const SIZE: [usize; 2] = [380, 260];
/// The ring round the place, as a share of the picture's height.
const RING: f64 = 0.07;
const RING_SIDES: u32 = 20;

pub(super) fn of(scenery: &Scenery, shown: &Shown) -> Vec<(Picture, String)> {
    let (problem, shot) =
        (scenery.problem, Shot::of_faults(scenery.problem, shown.layout, shown.faults));
    let bodies = problem.bodies_of(shown.layout);
    let mut worst = Vec::from_iter(shown.faults.iter().filter(|fault| fault.at.is_some()));
    let is_gap = |fault: &Violation| {
        matches!(fault.kind, ViolationKind::Clearance | ViolationKind::WallClearance)
    };
    worst.sort_by(|a, b| is_gap(a).cmp(&is_gap(b)).then(b.amount.total_cmp(&a.amount)));
    worst.truncate(COUNT);
    let draw = |fault: &Violation| {
        let spot =
            Spot::of_violation(problem, &bodies, fault).shifted(&problem.shifts(shown.layout));
        let camera = Camera::framing(
            &spot.bounds(problem, &shot.poses, shown.layout)?,
            Side::usual(problem),
            SIZE[0] as f64 / SIZE[1] as f64,
        );
        let mut own = Shot { faulty: Vec::new(), room: None, ..shot.clone() };
        own.routes.retain(|route| {
            spot.routes.iter().any(|&index| problem.routes[index].name == route.name)
        });
        let mut items = scenery.parts(&own, Detail::Meshes);
        items.retain(|item| item.body.is_some_and(|body| spot.things.contains(&body)));
        let around = (problem.copies()..).zip(scenery.surroundings(&own));
        let is_named = |number: usize| {
            if number < problem.walls() {
                spot.things.contains(&number)
            } else {
                fault.barrier == Some(problem.walls())
            }
        };
        items.extend(around.filter(|(number, _)| is_named(*number)).map(|(_, item)| item));
        // The smallest is solid, and shows through the others.
        items.sort_by(|a, b| {
            a.figure.mesh.bounds().size().norm().total_cmp(&b.figure.mesh.bounds().size().norm())
        });
        for (rank, item) in items.iter_mut().enumerate() {
            let [red, green, blue, _] = colours::see_through(item.colour);
            let is_solid = rank == 0 && spot.routes.is_empty();
            (item.look, item.colour) = if is_solid {
                (Look::Solid, colours::FAULT)
            } else {
                (Look::Glass, [red, green, blue, 30])
            };
        }
        items.extend(scenery.routes(&own).into_iter().take(own.routes.len()));
        items.push(ring(&spot.at?, &camera));
        Some((Picture::draw(&items, &camera, SIZE), fault.to_string()))
    };
    worst.into_par_iter().filter_map(draw).collect()
}

fn ring(at: &Vec3, camera: &Camera) -> Item {
    let [first, second] = across(&camera.view().rotation.row(2).transpose());
    let corner = |step: u32| {
        let (sin, cos) =
            (std::f64::consts::TAU * f64::from(step) / f64::from(RING_SIDES)).sin_cos();
        at + (first * cos + second * sin) * RING * camera.span
    };
    Item::wires(
        &Vec::from_iter((0..RING_SIDES).map(|step| [corner(step), corner(step + 1)])),
        colours::LINK,
    )
}
