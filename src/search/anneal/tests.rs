use rand::RngExt;

use super::World;
use super::broad_phase::BroadPhase;
use super::moves::{MOVES, Mover};
use super::state::State;
use super::weights::Weights;
use crate::fixtures::*;
use crate::geometry::{Aabb, Vec3};
use crate::problem::Turns;
use crate::search::Settings;
use crate::search::budget::Clock;

/// Crowded, so that every part collides with parts, walls and the space.
fn with_crowded_mover(test: impl FnOnce(Mover)) {
    let builder = in_space(ell().scaled(2.5)).clearance(0.5).part(part("ell", ell()).with_count(6));
    let problem = builder
        .part(part("chevron", chevron()).with_count(4))
        .part(part("cube", cube(9.0)).with_count(6))
        .build()
        .unwrap();
    let turns: Vec<Turns> = problem.parts.iter().map(|part| Turns::new(&problem, part)).collect();
    let settings = Settings { budget: crate::Budget::Moves(1), ..Settings::default() };
    let world = World::build(&problem, &turns, &Clock::start(&problem, &settings)).unwrap();
    let mut mover = Mover::new(State::empty(&world, world.limits, 2), rng(5));
    (0..16).for_each(|body| mover.insert(body));
    let collisions: Vec<_> =
        mover.state.all_hits().map(|(body, hit)| (body, hit.other, hit.cost.value)).collect();
    (0..5).for_each(|_| mover.state.weights.update(&collisions));
    test(mover);
}

#[test]
fn cached_costs_match_fresh_ones_after_every_kind_of_move() {
    with_crowded_mover(|mut mover| {
        let mut accepted = [0; MOVES.len()];
        for trial in 0..40 * MOVES.len() {
            let (before, body) = (mover.state.total_cost(), mover.rng.random_range(0..16));
            let allowance = before * [0.0, 0.02, 1.0][trial / MOVES.len() % 3];
            let change = mover.attempt(MOVES[trial % MOVES.len()], body, allowance);
            accepted[trial % MOVES.len()] += usize::from(change.is_some());
            assert!(change.is_none_or(|change| change <= allowance * (1.0 + 1e-9)));
            assert_near(mover.state.total_cost() - before, change.unwrap_or(0.0), 1e-4 * before);
            if trial % 50 == 0 {
                mover.separate(4);
            }
            let mut fresh = mover.state.clone();
            for (body, pose) in mover.state.placed() {
                let (cached, measured) =
                    (mover.state.cost(body), fresh.measure(body, &pose, 2, f64::INFINITY));
                assert_near(cached.value, measured.value, 1e-4 * before);
                assert_near((cached.by_shift - measured.by_shift).norm(), 0.0, 1e-3 * before);
                assert_near((cached.by_spin - measured.by_spin).norm(), 0.0, 1e-2 * before);
            }
        }
        assert!(accepted.iter().all(|&count| count > 0), "{accepted:?}");
    });
}

#[test]
fn separation_lowers_the_cost() {
    with_crowded_mover(|mut mover| {
        let before = mover.state.total_cost();
        mover.separate(20);
        assert!(mover.state.total_cost() < 0.9 * before);
    });
}

#[test]
fn the_broad_phase_finds_exactly_the_boxes_that_meet() {
    let (mut rng, mut found) = (rng(2), Vec::new());
    let mut grid = BroadPhase::new(&Aabb::centred(Vec3::zeros(), Vec3::repeat(40.0)), 10.0, 50);
    let mut boxes = [Aabb::EMPTY; 50];
    for trial in 0..1000 {
        let bounds =
            Aabb::centred(random_vector(&mut rng, 50.0), random_vector(&mut rng, 15.0).abs());
        grid.find(&bounds, &mut found);
        found.sort_unstable();
        assert_eq!(found, (0..50).filter(|&body| boxes[body].meets(&bounds)).collect::<Vec<_>>());
        grid.remove(trial % 50);
        grid.insert(trial % 50, bounds);
        boxes[trial % 50] = bounds;
    }
}

#[test]
fn weights_rise_while_a_pair_collides_and_return_to_one() {
    let mut weights = Weights::default();
    weights.update(&[(0, 1, 4.0), (2, 1, 1.0)]);
    assert!(
        weights.get(1, 0) > weights.get(1, 2)
            && weights.get(1, 2) > 1.0
            && weights.get(0, 2) == 1.0
    );
    (0..10_000).for_each(|_| weights.update(&[(0, 1, 4.0)]));
    assert!(weights.get(1, 2) == 1.0 && weights.get(0, 1).is_finite());
}
