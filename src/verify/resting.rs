//! Whether the parts stand, and an order in which they can be loaded.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::roster::Body;
use crate::geometry::exact::{Bearing, Placed};
use crate::geometry::{Aabb, Solid, Vec3};
use crate::problem::{Problem, Role};

/// What a part, or a rigid group, stands on.
#[derive(Default)]
pub(crate) struct Footing {
    pub places: Vec<Vec3>,
    /// Bodies, obstacles and the walls.
    pub carriers: BTreeSet<usize>,
}

/// The floor, the walls and the obstacles, each with its number.
pub(crate) fn ground<'a>(
    problem: &'a Problem,
    floor: Option<&'a Solid>,
) -> Vec<(usize, Placed<'a>)> {
    let barriers = problem
        .enclosure
        .barriers
        .iter()
        .enumerate()
        .filter(|(_, barrier)| barrier.role != Role::Opening);
    let floor = floor.map(|solid| (problem.walls(), Placed { solid, pose: solid.to_file }));
    floor
        .into_iter()
        .chain(barriers.map(|(index, barrier)| (problem.barrier_number(index), barrier.placed())))
        .collect()
}

/// Of some bodies together.
pub(crate) fn centre_of_mass(problem: &Problem, pieces: &[(usize, Placed)]) -> Vec3 {
    let weight = |body: usize| problem.mass(body).kilograms.max(1e-30);
    let moment: Vec3 = pieces
        .iter()
        .map(|(body, own)| own.pose.apply(&problem.mass(*body).centre) * weight(*body))
        .sum();
    moment / pieces.iter().map(|(body, _)| weight(*body)).sum::<f64>()
}

impl Footing {
    pub fn of(
        problem: &Problem,
        bearing: Bearing,
        pieces: &[(usize, Placed)],
        others: &[(usize, Placed)],
    ) -> Self {
        let mut footing = Self::default();
        for (&(body, own), &(other, theirs)) in
            pieces.iter().flat_map(|own| others.iter().map(move |other| (own, other)))
        {
            let places = problem
                .clearance_of(body, other)
                .map(|gap| bearing.places(own, theirs, gap))
                .unwrap_or_default();
            footing.carriers.extend((!places.is_empty()).then_some(other));
            footing.places.extend(places);
        }
        footing
    }
}

/// How one that must rest does.
pub(super) struct Stand {
    /// Of its centre of mass, and negative where that is well placed. None if it bears on nothing.
    pub overhang: Option<f64>,
    pub centre: Vec3,
    pub reaches_ground: bool,
    /// Their leaders.
    carriers: BTreeSet<usize>,
}

/// By leader.
pub(super) fn stands(problem: &Problem, bodies: &[Body], slack: f64) -> BTreeMap<usize, Stand> {
    let (must_rest, floor, dimensions) =
        (problem.must_rest(), problem.floor(), problem.dimensions());
    let (ground, bearing) =
        (ground(problem, floor.as_ref()), Bearing { dimensions, slack, least_width: slack });
    let mut units = BTreeMap::<usize, (Vec<_>, BTreeSet<usize>)>::new();
    for own in bodies.iter().filter(|own| must_rest[problem.leader(own.body)]) {
        units.entry(problem.leader(own.body)).or_default().0.push((own.body, own.placed));
    }
    let boxes = Vec::from_iter(bodies.iter().map(|body| body.bounds));
    for (a, b) in
        Aabb::near_pairs(&boxes, problem.widest_gap() + slack).flat_map(|(a, b)| [(a, b), (b, a)])
    {
        units.entry(problem.leader(bodies[a].body)).and_modify(|(_, near)| _ = near.insert(b));
    }
    let stand = |(leader, (pieces, near)): (usize, (Vec<_>, BTreeSet<usize>))| {
        let others = Vec::from_iter(
            near.iter()
                .map(|&other| (bodies[other].body, bodies[other].placed))
                .chain(ground.iter().copied()),
        );
        let (footing, centre) =
            (Footing::of(problem, bearing, &pieces, &others), centre_of_mass(problem, &pieces));
        let overhang = dimensions.overhang(&footing.places, &centre).map(|(beyond, _)| beyond);
        let carriers = footing.carriers.iter().map(|&carrier| problem.leader(carrier)).collect();
        (leader, Stand { overhang, centre, reaches_ground: false, carriers })
    };
    let mut stands: BTreeMap<usize, Stand> = units.into_par_iter().map(stand).collect();
    let carried = carried(&stands);
    let mut open =
        Vec::from_iter(carried.keys().copied().filter(|carrier| !stands.contains_key(carrier)));
    while let Some(carrier) = open.pop() {
        for leader in carried.get(&carrier).into_iter().flatten() {
            stands.entry(*leader).and_modify(|own| {
                open.extend((!std::mem::replace(&mut own.reaches_ground, true)).then_some(leader))
            });
        }
    }
    stands
}

/// For each carrier, the leaders of what bears on it.
fn carried(stands: &BTreeMap<usize, Stand>) -> BTreeMap<usize, Vec<usize>> {
    let mut carried = BTreeMap::<usize, Vec<usize>>::new();
    stands.iter().for_each(|(leader, own)| {
        own.carriers.iter().for_each(|carrier| carried.entry(*carrier).or_default().push(*leader))
    });
    carried
}

/// The placements, each after those that carry it or that it is mounted on, and else the lowest first. Of parts
/// that lean on each other, the lowest goes first.
pub(super) fn loading_order(
    problem: &Problem,
    bodies: &[Body],
    stands: &BTreeMap<usize, Stand>,
    poses: &[Option<crate::geometry::Pose>],
) -> Vec<usize> {
    let mut lowest = Vec::from_iter(bodies);
    lowest.sort_by(|a, b| {
        a.bounds.low[problem.dimensions().up()].total_cmp(&b.bounds.low[problem.dimensions().up()])
    });
    let mut units = BTreeMap::<usize, Vec<usize>>::new();
    lowest
        .iter()
        .for_each(|own| units.entry(problem.leader(own.body)).or_default().push(own.placement));
    let carriers = |leader: usize| {
        let mount = problem.mounting_of(leader).and_then(|own| own.carrier(&|body| poses[body]));
        stands
            .get(&leader)
            .into_iter()
            .flat_map(|own| own.carriers.iter().copied())
            .chain(mount.map(|body| problem.leader(body)))
    };
    let (mut order, mut open) = (
        Vec::new(),
        Vec::from_iter(lowest.iter().rev().map(|own| (problem.leader(own.body), None))),
    );
    // Depth first: a unit is met once to put its carriers before it, and again with its placements.
    while let Some((leader, placements)) = open.pop() {
        if let Some(placements) = placements {
            order.extend::<Vec<usize>>(placements);
        } else if let Some(placements) = units.remove(&leader) {
            open.push((leader, Some(placements)));
            open.extend(carriers(leader).map(|carrier| (carrier, None)));
        }
    }
    order
}
