use packbay::Scene;

use crate::harness::*;

fn pack_shipped(name: &str, moves: u64) -> packbay::Solution {
    pack_with(
        &Scene::load(format!("{}/scenes/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap().problem,
        &settings(moves),
    )
}

#[test]
fn the_heat_pump_has_its_six_routes() {
    assert_eq!(pack_shipped("heat-pump", 8000).verdict.routes.len(), 6);
}

#[test]
fn the_trucks_get_the_fewest_cross_members_and_joints_that_their_rules_allow() {
    for (wheelbase, expected) in [(5500, [4, 1]), (7200, [5, 2])] {
        let layout = pack_shipped(&format!("truck-chassis-{wheelbase}"), 16_000).layout;
        assert_eq!(
            ["cross-member", "drive-joint"].map(|name| layout
                .placements
                .iter()
                .filter(|placement| placement.part == name)
                .count()),
            expected
        );
    }
}

#[test]
fn the_engine_bay_has_every_part_held_and_its_routes_laid() {
    let verdict = pack_shipped("engine-bay", 30_000).verdict;
    assert!(verdict.unheld.is_empty() && verdict.routes.len() >= 10);
}

#[test]
fn the_luggage_rests_in_the_trunk() {
    assert_eq!(pack_shipped("luggage", 60_000).verdict.loading.len(), 12);
}
