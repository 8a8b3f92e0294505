use rand::RngExt;

use super::collisions::BroadPhase;
use super::cost::Fault;
use super::draft::Change;
use super::ids::{BodyId, Party, RouteId, Target};
use super::moves::{self, Mover};
use super::state::{Look, State};
use super::weights::Weights;
use super::{Candidate, Chain, Instance, Models};
use crate::fixtures::*;
use crate::geometry::{Aabb, Vec3};
use crate::problem::Turns;
use crate::search::Settings;
use crate::search::budget::Clock;

fn pair(a: usize, b: usize) -> [Party; 2] {
    [a, b].map(|body| Party::Body(BodyId::new(body)))
}

fn collision(a: usize, b: usize, cost: f64) -> Fault {
    Fault::new(pair(a, b), cost, 1.0)
}

/// Crowded, so that every part collides with parts, walls and the space.
fn with_crowded_mover(test: impl Fn(Mover)) {
    [crate::Rotation::Free, crate::Rotation::Turns(vec![0.0, 90.0])]
        .iter()
        .for_each(|rotation| with_mover(rotation, &test));
}

fn with_mover(rotation: &crate::Rotation, test: impl Fn(Mover)) {
    let part = |name: &str, mesh| part(name, mesh).with_rotation(rotation.clone());
    let builder = in_space(ell().scaled(2.5)).clearance(0.5).part(part("ell", ell()).with_count(6));
    let problem = builder
        .part(part("chevron", chevron()).with_count(4))
        .part(part("cube", cube(9.0)).with_count(6))
        .build()
        .unwrap();
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(&problem, part)).collect();
    let settings = Settings { budget: crate::Budget::Moves(1 << 30), ..Settings::default() };
    let instance = Instance::new(
        &problem,
        &turns,
        &Models::build(&problem, &turns, &Clock::start(&problem, &settings), None).unwrap(),
    );
    assert_eq!(instance.tables.is_some(), !turns[0].is_continuous());
    let mut mover = Mover::new(State::empty(&instance, instance.limits, 2), rng(5));
    instance.body_ids().for_each(|body| mover.insert(body, None));
    let collisions = mover.state.faults();
    (0..5).for_each(|_| mover.state.draft.weights.update(&collisions));
    test(mover);
}

/// Each move that it makes or rolls back must leave the caches right, and tell the true change.
fn try_every_move(mut mover: Mover) {
    let (instance, all) = (mover.state.instance, moves::all_for(mover.state.instance.problem));
    let mut accepted = vec![0; all.len()];
    for trial in 0..40 * all.len() {
        let (before, chosen) = (mover.state.cached(None), all[trial % all.len()]);
        let target = match chosen.is_for_routes() {
            true => Target::Route(RouteId::new(
                mover.rng.random_range(0..instance.problem.routes.len()),
            )),
            false => Target::Body(BodyId::new(mover.rng.random_range(0..instance.bodies.len()))),
        };
        let allowance = before * [0.0, 0.02, 1.0][trial / all.len() % 3];
        let (poses, change) =
            (mover.state.draft.poses.clone(), chosen.attempt(&mut mover, target, allowance));
        accepted[trial % all.len()] += usize::from(change.is_some());
        assert!(change.map_or(poses == mover.state.draft.poses, |change| change
            <= allowance + 1e-4 * before));
        assert_near(mover.state.cached(None) - before, change.unwrap_or(0.0), 1e-3 * before);
        if trial % 50 == 0 {
            mover.separate(4);
        }
        assert!(mover.state.caches_are_fresh(), "after {}", chosen.name());
    }
    // A cluster to mate needs a part with two routes, one of them short, which chance seldom gives.
    let is_tried = |(chosen, count): (&&dyn moves::Move, &usize)| {
        *count > 0 || chosen.name() == "mate a cluster"
    };
    assert!(all.iter().zip(&accepted).all(is_tried), "{accepted:?}");
}

#[test]
fn cached_costs_match_fresh_ones_after_every_kind_of_move() {
    with_crowded_mover(try_every_move);
    let choices = "{ name = 'e', box = [8, 7, 9] }, { name = 'f', box = [4, 5, 6], count = 2, optional = true }, { name = 'g', box = [3, 3, 3], variant_of = 'v' }, { name = 'h', box = [3, 4, 3], variant_of = 'v' }";
    with_engineered(&ENGINEERED.replace(r#"{ name = "e", box = [8, 7, 9] }"#, choices), |state| {
        let mut mover = Mover::new(state, rng(6));
        (0..6).chain([7]).for_each(|body| mover.insert(BodyId::new(body), None));
        try_every_move(mover);
    });
}

#[test]
fn a_stale_cache_is_noticed() {
    with_crowded_mover(|mut mover| {
        mover.state.draft.poses.swap(0, 15);
        assert!(!mover.state.caches_are_fresh());
    });
}

#[test]
fn separation_lowers_the_cost() {
    with_crowded_mover(|mut mover| {
        let before = mover.state.cached(None);
        mover.separate(20);
        assert!(mover.state.cached(None) < 0.9 * before);
    });
}

#[test]
fn the_broad_phase_finds_exactly_the_boxes_that_meet() {
    let (mut rng, mut found) = (rng(2), Vec::new());
    let mut grid = BroadPhase::new(&Aabb::centred(Vec3::zeros(), Vec3::repeat(40.0)), 50);
    let mut boxes = [Aabb::EMPTY; 50];
    for trial in 0..1000 {
        let bounds =
            Aabb::centred(random_vector(&mut rng, 50.0), random_vector(&mut rng, 15.0).abs());
        grid.find(&bounds, &mut found);
        found.sort_unstable();
        assert_eq!(
            found,
            (0..50).filter(|&body| boxes[body].meets(&bounds)).map(BodyId::new).collect::<Vec<_>>()
        );
        grid.remove(BodyId::new(trial % 50));
        grid.insert(BodyId::new(trial % 50), bounds);
        boxes[trial % 50] = bounds;
    }
}

#[test]
fn weights_rise_while_a_pair_collides_and_return_to_one() {
    let mut weights = Weights::default();
    weights.update(&[collision(0, 1, 4.0), collision(2, 1, 1.0)]);
    assert!(
        weights.get(pair(1, 0)) > weights.get(pair(1, 2))
            && weights.get(pair(1, 2)) > 1.0
            && weights.get(pair(0, 2)) == 1.0
    );
    (0..10_000).for_each(|_| weights.update(&[collision(0, 1, 4.0)]));
    assert!(weights.get(pair(1, 2)) == 1.0 && weights.get(pair(0, 1)).is_finite());
}

/// Every kind of rule, objective and route that has a gradient, all of them in force.
const ENGINEERED: &str = r#"
part = [
  { name = "a", box = [10, 12, 14], power = 3, points.port = { at = [5, 6, 14], direction = "z" } },
  { name = "b", box = [16, 9, 7], power = 5, points.port = { at = [0, 4, 3], direction = "-x" } },
  { name = "c", cylinder = { diameter = 9, height = 13 } },
  { name = "d", box = [6, 20, 5] },
  { name = "e", box = [8, 7, 9] },
]
rule = [
  { align = ["a.port", "b"], axes = "z" },
  { on_line = "b.port", through = [20, 20, 20], direction = [3, 1, 0] },
  { group = ["c", "d"] },
  { position = "a", along = "x", frame = "e", min = 70 },
  { order = ["b", "e"], along = "y", frame = "c", min = 70 },
  { distance = ["a.port", "e"], min = 70 },
  { tilt = "d", max = 1 },
  { centre_of_gravity = { low = [0, 0, 0], high = [1, 1, 1] } },
  { spacing = "all", along = "x", between = [0, 40], max = 1 },
  { access = "e", direction = "x" },
]
objective = [
  { minimise = "bounding-box" },
  { minimise = "inertia", about = "y" },
  { minimise = "brackets" },
  { minimise = "temperature" },
  { minimise = "uneven-spacing", of = "all", along = "z" },
]
link = [
  { between = ["a.port", "c", "e", { at = [1, 2, 3] }] },
  { between = ["b", "d", "e"], metric = "manhattan", weight = 2 },
]
route = [
  { name = "hose", from = "a.port", to = "b.port", diameter = 3 },
  { name = "cable", from = { at = [0, 20, 20], direction = "x" }, to = { at = [40, 22, 18], direction = "-x" }, diameter = 8, bend_radius = 4 },
]
[enclosure]
box = [40, 40, 40]
"#;

fn with_engineered(text: &str, test: impl FnOnce(State)) {
    let problem = crate::Scene::parse(text, "scene.toml".as_ref(), &[]).unwrap().problem;
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(&problem, part)).collect();
    let settings = Settings { budget: crate::Budget::Moves(1), ..Settings::default() };
    let models = Models::build(&problem, &turns, &Clock::start(&problem, &settings), None).unwrap();
    let instance = Instance::new(&problem, &turns, &models);
    test(State::empty(&instance, instance.limits, 2));
}

#[test]
fn gradients_and_changes_of_rules_objectives_and_routes_match_differences() {
    let (mut rng, mut errors) = (rng(4), Vec::new());
    with_engineered(ENGINEERED, |mut state| {
        let instance = state.instance;
        for body in instance.body_ids().cycle().take(200) {
            for other in instance.body_ids() {
                state.put(
                    other,
                    random_pose(&mut rng, 50.0).nudged(&instance.limits.centre(), &Vec3::zeros()),
                );
            }
            let pose = state.draft.poses[body].unwrap();
            let (shift, spin) = (random_vector(&mut rng, 2e-3), random_vector(&mut rng, 2e-5));
            let mut measure = |pose| {
                let mut change = Change::default();
                change.put(&state.draft, body, pose);
                let (cost, gradient) = super::descent::cost_and_gradient(
                    &mut state,
                    &mut change,
                    body,
                    Look { resolution: 2, limit: f64::INFINITY, wants_gradient: true },
                );
                (cost - state.cached(Some(&change)), gradient)
            };
            let [by_shift, by_spin] = measure(pose).1;
            let [ahead, behind] =
                [1.0, -1.0].map(|way| measure(pose.nudged(&(shift * way), &(spin * way))).0);
            let size = by_shift.norm() * shift.norm() + by_spin.norm() * spin.norm();
            errors.push(
                (0.5 * (ahead - behind) - by_shift.dot(&shift) - by_spin.dot(&spin)).abs() / size,
            );

            let target = pose.nudged(&(shift * 5e3), &(spin * 1e4));
            let (change, whole) = (measure(target).0, state.cached(None));
            state.put(body, target);
            assert_near(state.cached(None) - whole, change, 1e-4 * whole);
            let mut ties = instance.problem.rules.linkages.iter().flat_map(|linkage| &linkage.ties);
            assert!(
                ties.all(
                    |tie| tie.error(|body| state.draft.view().pose(body)).unwrap().abs() < 1e-9
                )
            );
        }
    });
    for body in 0..5 {
        let mut own: Vec<f64> = errors.iter().copied().skip(body).step_by(5).collect();
        own.sort_by(f64::total_cmp);
        // The first two carry the hose, whose gradient leaves out how its samples slide along it.
        let (median, worst) = if body < 2 { (0.02, 0.25) } else { (0.002, 0.02) };
        assert!(own[20] < median && own[39] < worst, "{body}: {own:?}");
    }
}

#[test]
fn only_a_room_that_cannot_grow_offers_a_nearly_clear_layout_to_the_finish() {
    // Two cubes of side 10, one on the other, in a room that is a hair too low for them.
    let offers = |height: f64| {
        let cubes = part("cube", cube(10.0)).with_count(2);
        let problem =
            in_box([10.5, 10.5, height]).goal(crate::Goal::Height).part(cubes).build().unwrap();
        let turns = [Turns::new(&problem, &problem.parts[0])];
        let settings = Settings { budget: crate::Budget::Moves(1), ..Settings::default() };
        let models = Models::build(&problem, &turns, &Clock::start(&problem, &settings), None);
        let instance = Instance::new(&problem, &turns, &models.unwrap());
        let mut chain = Chain::new(&instance, crate::Schedule::Lam, 1);
        let stacked = [4.97, 14.93].map(|z| Some(at(5.25, 5.25, z).scaled(1.0 / instance.cell)));
        let mut room = instance.limits;
        room.high.z = 19.9 / instance.cell;
        let mut state = State::empty(&instance, room, 1);
        state.reset(&stacked, room, 1);
        chain.start_from(&Candidate::of(&state));
        (0..20).for_each(|_| chain.advance(0.0));
        chain.take_nearly_clear().is_some()
    };
    assert!(offers(19.9));
    assert!(!offers(40.0));
}

fn with_instance(builder: crate::ProblemBuilder, test: impl FnOnce(&Instance)) {
    let problem = builder.build().unwrap();
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(&problem, part)).collect();
    let settings = Settings { budget: crate::Budget::Moves(1 << 30), ..Settings::default() };
    let models = Models::build(&problem, &turns, &Clock::start(&problem, &settings), None).unwrap();
    test(&Instance::new(&problem, &turns, &models));
}

#[test]
fn a_jump_finds_the_one_hole_in_a_wall_of_cubes() {
    for rotation in [crate::Rotation::Free, crate::Rotation::None] {
        let cubes = part("cube", cube(10.0)).with_count(9).with_rotation(rotation);
        with_instance(in_box([30.0, 30.0, 10.0]).part(cubes), |instance| {
            let mut mover = Mover::new(State::empty(instance, instance.limits, 1), rng(1));
            let place = |slot: usize| {
                Vec3::new((slot % 3) as f64, (slot / 3) as f64, 0.0)
                    .map(|step| (5.0 + 10.0 * step) / instance.cell)
            };
            for hole in 0..9 {
                let turn = instance.bodies[0].turns.favoured[0];
                let poses: Vec<_> = (0..9)
                    .map(|slot| {
                        (slot != hole).then(|| crate::geometry::Pose::new(turn, place(slot)))
                    })
                    .collect();
                mover.state.reset(&poses, instance.limits, 1);
                let miss = (mover.anywhere(BodyId::new(hole)).translation - place(hole)).norm()
                    * instance.cell;
                assert!(miss < 2.0, "{hole}: {miss}");
            }
        });
    }
}

#[test]
fn only_many_small_parts_are_set_aside() {
    for (dice, expected) in [(20, 20), (2, 0)] {
        let builder = in_box([99.0; 3])
            .goal(crate::Goal::Height)
            .part(part("large", cube(20.0)).with_count(8));
        with_instance(builder.part(part("die", cube(4.0)).with_count(dice)), |instance| {
            assert_eq!(
                super::staging::small_parts(instance),
                Vec::from_iter((8..8 + expected).map(BodyId::new))
            );
        });
    }
}
