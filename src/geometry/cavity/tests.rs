use super::{Cavity, NoCavity};
use crate::fixtures::*;
use crate::geometry::{Material, Mesh, Pose, Solid, Vec3};

fn find(walls: &Mesh, points: &[[f64; 3]]) -> Result<Cavity, NoCavity> {
    let solid = Solid::new(walls, Material::Wall);
    let solids = if walls.is_closed() { vec![(&solid, solid.to_file)] } else { Vec::new() };
    Cavity::find(walls, &solids, &points.iter().map(|&point| point.into()).collect::<Vec<_>>())
}

#[track_caller]
fn assert_cavity(walls: &Mesh, volume: f64, inside: &[[f64; 3]], outside: &[[f64; 3]]) {
    let cavity = find(walls, &[]).unwrap();
    assert_near(cavity.volume, volume, 0.04 * volume);
    assert!(cavity.mesh.is_closed() && cavity.limit.is_closed());
    inside.iter().for_each(|&point| assert!(cavity.holds(&point.into()), "{point:?} is inside"));
    outside.iter().for_each(|&point| assert!(!cavity.holds(&point.into()), "{point:?} is outside"));
}

/// 100 x 60 x 30 outside, with walls and floor 2 thick: 96 x 56 x 28 inside.
const TUB: [[f64; 6]; 2] = [[0.0, 0.0, 0.0, 100.0, 60.0, 30.0], [2.0, 2.0, 2.0, 98.0, 58.0, 31.0]];
const TUB_VOLUME: f64 = 96.0 * 56.0 * 28.0;

#[test]
fn a_tub_holds_what_is_under_its_rim_whichever_way_it_faces() {
    let tub = carved(&TUB[..1], &TUB[1..]);
    assert_cavity(
        &tub,
        TUB_VOLUME,
        &[[2.1, 2.1, 2.1], [50.0, 30.0, 29.9]],
        &[[50.0, 30.0, 32.0], [1.0, 30.0, 10.0]],
    );
    assert_cavity(&tub.moved(&Pose::new(tilt(), Vec3::repeat(1e4))), TUB_VOLUME, &[], &[]);
}

#[test]
fn holes_and_vents_do_not_let_the_cavity_out() {
    let mut cuts =
        vec![TUB[1], [-1.0, 15.0, 6.0, 3.0, 45.0, 24.0], [40.0, 20.0, -1.0, 60.0, 40.0, 3.0]];
    cuts.extend(
        (0..14).map(|slot| f64::from(8 + 6 * slot)).map(|x| [x, -1.0, 5.0, x + 4.0, 61.0, 27.0]),
    );
    assert_cavity(
        &carved(&TUB[..1], &cuts),
        TUB_VOLUME + 4000.0,
        &[[22.0, 30.0, 15.0], [50.0, 30.0, 15.0]],
        &[[-2.0, 30.0, 15.0]],
    );
}

#[test]
fn ribs_are_within_the_cavity_and_a_mast_does_not_raise_it() {
    let cuts = [
        [2.0, 2.0, 2.0, 48.0, 58.0, 99.0],
        [51.0, 2.0, 2.0, 98.0, 58.0, 99.0],
        [2.0, 2.0, 25.0, 98.0, 58.0, 99.0],
    ];
    let walls = carved(
        &[TUB[0], [0.0, 0.0, 0.0, 2.0, 8.0, 60.0], [-20.0, 0.0, 0.0, 0.0, 60.0, 3.0]],
        &cuts,
    );
    assert_cavity(
        &walls,
        TUB_VOLUME - 3.0 * 56.0 * 23.0,
        &[[20.0, 30.0, 5.0], [80.0, 30.0, 5.0]],
        &[[10.0, 10.0, 35.0], [-5.0, 30.0, 6.0]],
    );
}

#[test]
fn a_pocket_between_outer_walls_is_not_inside() {
    // A U in plan, whose pocket is larger than its cavity and joined to it by a hole.
    let solid = [
        [0.0, 0.0, 0.0, 100.0, 20.0, 30.0],
        [0.0, 0.0, 0.0, 20.0, 100.0, 30.0],
        [80.0, 0.0, 0.0, 100.0, 100.0, 30.0],
    ];
    let cuts = [
        [2.0, 2.0, 2.0, 98.0, 18.0, 31.0],
        [2.0, 2.0, 2.0, 18.0, 98.0, 31.0],
        [82.0, 2.0, 2.0, 98.0, 98.0, 31.0],
        [47.0, 17.0, 12.0, 53.0, 21.0, 18.0],
    ];
    assert_cavity(
        &carved(&solid, &cuts),
        (96.0 + 160.0) * 16.0 * 28.0,
        &[[10.0, 90.0, 15.0], [90.0, 90.0, 15.0]],
        &[[50.0, 30.0, 15.0], [21.0, 21.0, 15.0]],
    );
}

#[test]
fn closed_shells_and_surfaces_of_no_thickness_hold_their_inside() {
    assert_cavity(&hollow_cube(), 2744.0, &[[3.05, 10.0, 10.0]], &[[2.9, 10.0, 10.0]]);
    assert_cavity(&cube(10.0), 1000.0, &[[0.01, 5.0, 5.0]], &[[-0.01, 5.0, 5.0]]);
    assert_cavity(&open_cube(), 1000.0, &[[0.01, 5.0, 9.9]], &[[-0.01, 5.0, 5.0]]);
    assert_cavity(&ell(), 3000.0, &[[9.99, 15.0, 5.0]], &[[10.01, 15.0, 5.0]]);
}

#[test]
fn two_like_chambers_need_a_point() {
    let walls =
        carved(&TUB[..1], &[[2.0, 2.0, 2.0, 42.0, 58.0, 28.0], [44.0, 2.0, 2.0, 98.0, 58.0, 28.0]]);
    assert!(
        matches!(find(&walls, &[]), Err(NoCavity::Ambiguous(spots)) if spots.len() == 2 && spots[0].point.x > 44.0)
    );
    assert_near(find(&walls, &[[3.0, 30.0, 15.0]]).unwrap().volume, 40.0 * 56.0 * 26.0, 2000.0);
    assert_near(
        find(&walls, &[[3.0, 30.0, 15.0], [60.0, 30.0, 15.0]]).unwrap().volume,
        94.0 * 56.0 * 26.0,
        5000.0,
    );
    assert!(matches!(find(&walls, &[[43.0, 30.0, 15.0]]), Err(NoCavity::PointInWall(_))));
    assert!(matches!(find(&walls, &[[50.0, 30.0, 40.0]]), Err(NoCavity::PointOutside(_))));
    assert!(matches!(find(&sheet(), &[]), Err(NoCavity::NothingEnclosed)));
}
