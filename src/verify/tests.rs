use manifold_rust::manifold::Manifold;
use manifold_rust::types::MeshGL64;

use super::{Verdict, ViolationKind, verify};
use crate::fixtures::*;
use crate::geometry::{Mat3, Mesh, Pose, Vec3, turn_about};
use crate::problem::{Goal, Layout, Placement, Problem, Rotation};

fn judge(problem: &Problem, poses: &[(&str, Pose)]) -> Verdict {
    let copy =
        |index: usize| poses[..index].iter().filter(|(name, _)| *name == poses[index].0).count();
    verify(
        problem,
        &Layout::new(
            poses
                .iter()
                .enumerate()
                .map(|(index, (name, pose))| Placement::at(name, copy(index), pose))
                .collect(),
        ),
    )
}

/// `b` at a pose relative to `a`, both carried by `frame` in a roomy box.
fn pair_in(frame: Mat3, a: Mesh, b: Mesh, pose: Pose, clearance: f64) -> Verdict {
    let problem = in_box([1000.0; 3])
        .clearance(clearance)
        .part(part("a", a))
        .part(part("b", b))
        .build()
        .unwrap();
    let frame = Pose::new(frame, Vec3::repeat(500.0));
    judge(&problem, &[("a", frame), ("b", frame.after(&pose))])
}

fn pair(a: Mesh, b: Mesh, pose: Pose) -> Verdict {
    pair_in(Mat3::identity(), a, b, pose, 0.0)
}

#[track_caller]
fn assert_only(verdict: &Verdict, kind: ViolationKind, amount: f64) {
    assert_eq!(
        verdict.violations.iter().map(|violation| violation.kind).collect::<Vec<_>>(),
        [kind],
        "{verdict:?}"
    );
    assert_near(verdict.violations[0].amount, amount, 0.02 * amount);
}

#[test]
fn touching_is_legal_and_the_slack_is_exactly_what_is_promised() {
    for frame in [Mat3::identity(), tilt()] {
        for (y, z) in [(0.0, 0.0), (3.0, 0.0), (3.0, 4.0), (10.0, 0.0), (10.0, 10.0)] {
            let sunk =
                |depth: f64| pair_in(frame, cube(10.0), cube(10.0), at(10.0 - depth, y, z), 0.0);
            let slack = sunk(0.0).slack;
            assert!(sunk(0.0).is_legal() && sunk(0.9 * slack).is_legal(), "at {y}, {z}");
            if y < 10.0 {
                assert_only(&sunk(1.1 * slack), ViolationKind::Overlap, 1.1 * slack);
                assert_only(&sunk(1.5), ViolationKind::Overlap, 1.5);
            } else {
                assert!(sunk(1.5).is_legal(), "faces that slide on each other only touch");
            }
        }
    }
    assert_near(
        pair(cube(10.0), cube(10.0), at(10.0, 0.0, 0.0)).slack,
        1e-5 * 600f64.sqrt(),
        1e-12,
    );
}

#[test]
fn a_cube_in_the_corner_of_an_ell_only_touches() {
    assert!(pair_in(tilt(), ell(), cube(10.0), at(10.0, 10.0, 0.0), 0.0).is_legal());
    assert_only(&pair(ell(), cube(10.0), at(10.0, 9.99, 0.0)), ViolationKind::Overlap, 0.01);
}

#[test]
fn overlaps_with_no_vertex_inside_are_found() {
    assert!(!pair(cube(10.0), cube(10.0), at(0.0, 0.0, 0.0)).is_legal(), "the same place");
    assert!(!pair(ell(), ell(), at(0.0, 0.0, 0.0)).is_legal(), "the same place");
    assert!(
        !pair(block(30.0, 2.0, 2.0), block(2.0, 30.0, 2.0), at(14.0, -14.0, 0.0)).is_legal(),
        "a flush cross"
    );
    assert!(
        !pair(block(30.0, 30.0, 1e-4), block(1e-4, 30.0, 30.0), at(11.0, 0.0, -13.0)).is_legal(),
        "foils"
    );
}

#[test]
fn a_part_inside_material_or_a_sealed_void_overlaps() {
    for host in [
        cube(20.0),
        hollow_cube(),
        inside_out(hollow_cube()),
        open_cube().scaled(2.0),
        cracked_cube().scaled(2.0),
    ] {
        assert_only(&pair(host, cube(2.0), at(9.0, 9.0, 9.0)), ViolationKind::Overlap, 9.0);
    }
    let two_bodies = joined([cube(2.0), cube(2.0).moved(&at(30.0, 0.0, 0.0))]);
    assert!(!pair(cube(20.0), two_bodies, at(-21.0, 9.0, 9.0)).is_legal());
}

#[test]
fn damaged_meshes_touch_and_overlap_like_whole_ones() {
    for mesh in [open_cube(), cracked_cube(), inside_out(cube(10.0))] {
        assert!(pair(mesh.clone(), mesh.clone(), at(10.0, 1.0, 1.0)).is_legal());
        assert!(!pair(mesh.clone(), mesh.clone(), at(9.99, 1.0, 1.0)).is_legal());
        assert!(!pair(mesh, cube(2.0), at(4.0, 4.0, 9.9)).is_legal(), "through the top");
    }
}

#[test]
fn sheets_may_lie_on_each_other_but_not_cross() {
    let upright = Mat3::new(1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0);
    assert!(pair(sheet(), sheet(), at(1.0, 2.0, 0.0)).is_legal());
    assert!(pair(sheet(), sheet(), Pose::new(upright, Vec3::z() * 5.0)).is_legal());
    assert!(!pair(sheet(), sheet(), Pose::new(upright, Vec3::new(0.3, 1.0, 2.0))).is_legal());
    assert!(
        !pair(sheet(), sheet(), Pose::new(upright, Vec3::zeros())).is_legal(),
        "along their own edges"
    );
}

#[test]
fn gaps_are_measured_between_faces_edges_and_corners() {
    let root2 = 2f64.sqrt();
    let ridge = |axis: Vec3| turn_about(&(axis * std::f64::consts::FRAC_PI_4));
    let centred = || cube(10.0).moved(&at(-5.0, -5.0, -5.0));
    let cases = [
        (cube(10.0), cube(10.0), at(11.5, 2.0, 3.0), 1.5),
        (cube(10.0), cube(10.0), at(11.0, 11.0, 11.0), 3f64.sqrt()),
        (
            centred().moved(&Pose::new(ridge(Vec3::x()), Vec3::zeros())),
            centred(),
            Pose::new(ridge(Vec3::y()), Vec3::z() * (10.0 * root2 + 0.7)),
            0.7,
        ),
        (ell(), cube(5.0), at(11.2, 13.0, 2.0), 1.2),
    ];
    for (a, b, pose, gap) in cases {
        let needing = |clearance: f64| pair_in(tilt(), a.clone(), b.clone(), pose, clearance);
        assert!(needing(gap).is_legal());
        assert_near(needing(0.0).least_gap.unwrap(), gap, 1e-9);
        assert_only(&needing(gap + 0.01), ViolationKind::Clearance, 0.01);
    }
    assert_near(pair(cube(1.0), cube(1.0), at(301.0, 0.0, 0.0)).least_gap.unwrap(), 300.0, 1e-9);
}

#[test]
fn random_poses_agree_with_an_independent_boolean() {
    let manifold = |mesh: &Mesh| {
        let vert_properties = mesh.vertices.iter().flatten().copied().collect();
        let tri_verts = mesh.faces.iter().flatten().map(|&vertex| u64::from(vertex)).collect();
        Manifold::from_mesh_gl64(&MeshGL64 {
            num_prop: 3,
            vert_properties,
            tri_verts,
            ..Default::default()
        })
    };
    let (mut rng, mut overlapping) = (rng(3), 0);
    for _ in 0..300 {
        let pose = random_pose(&mut rng, 12.0).nudged(&Vec3::new(20.0, 10.0, 4.0), &Vec3::zeros());
        let (a, b) = (manifold(&chevron()), manifold(&ell().moved(&pose)));
        let (verdict, shared) = (pair(chevron(), ell(), pose), a.intersection(&b).volume());
        if shared == 0.0 {
            assert!(verdict.is_legal());
            assert_near(verdict.least_gap.unwrap(), a.min_gap(&b, 100.0), 1e-6);
        } else if shared > 1e-6 {
            assert!(!verdict.is_legal(), "{shared} is shared at {pose:?}");
            overlapping += 1;
        }
    }
    assert!((50..250).contains(&overlapping), "{overlapping}");
}

#[test]
fn walls_of_a_box_and_of_a_space_hold_parts_in() {
    for builder in [in_box([20.0, 20.0, 10.0]), in_space(ell()), in_space(inside_out(ell()))] {
        let problem = builder.clone().part(part("a", cube(10.0))).build().unwrap();
        assert!(judge(&problem, &[("a", at(10.0, 0.0, 0.0))]).is_legal());
        assert_only(&judge(&problem, &[("a", at(10.25, 0.0, 0.0))]), ViolationKind::Outside, 0.25);
        let spaced = builder.wall_clearance(1.0).part(part("a", cube(8.0))).build().unwrap();
        assert!(judge(&spaced, &[("a", at(1.0, 1.0, 1.0))]).is_legal());
        assert_only(
            &judge(&spaced, &[("a", at(0.75, 1.0, 1.0))]),
            ViolationKind::WallClearance,
            0.25,
        );
    }
    let notched = in_space(ell()).part(part("a", cube(10.0))).build().unwrap();
    assert_only(&judge(&notched, &[("a", at(10.0, 10.0, 0.0))]), ViolationKind::Outside, 10.0);
    assert_only(&judge(&notched, &[("a", at(10.0, 0.5, 0.0))]), ViolationKind::Outside, 0.5);
    for space in [hollow_cube(), joined([cube(20.0), cube(14.0).moved(&at(3.0, 3.0, 3.0))])] {
        for (side, corner) in [(18.0, 1.0), (2.0, 9.0)] {
            let problem = in_space(space.clone()).part(part("a", cube(side))).build().unwrap();
            assert!(!judge(&problem, &[("a", at(corner, corner, corner))]).is_legal());
        }
    }
}

#[test]
fn each_rotation_rule_allows_only_its_own_turns() {
    let about = |axis: Vec3, degrees: f64| turn_about(&(axis * degrees.to_radians()));
    let turns = [
        Mat3::identity(),
        about(Vec3::z(), 30.0),
        about(Vec3::z(), 180.0),
        about(Vec3::x(), 90.0),
        tilt(),
    ];
    let rules = [
        (Rotation::Free, [true, true, true, true, true]),
        (Rotation::RightAngles, [true, false, true, true, false]),
        (Rotation::Upright, [true, true, true, false, false]),
        (Rotation::None, [true, false, false, false, false]),
        (Rotation::Turns(vec![30.0, -180.0]), [false, true, true, false, false]),
    ];
    for (rule, allowed) in rules {
        let problem =
            in_box([100.0; 3]).part(part("a", ell()).with_rotation(rule.clone())).build().unwrap();
        let is_legal =
            |turn: Mat3| judge(&problem, &[("a", Pose::new(turn, Vec3::repeat(50.0)))]).is_legal();
        assert_eq!(turns.map(is_legal), allowed, "{rule}");
        assert_eq!(
            [-Mat3::identity(), Mat3::identity() * 0.99, Mat3::repeat(f64::NAN)].map(is_legal),
            [false; 3]
        );
    }
}

#[test]
fn counts_are_exact_except_as_the_bound_of_a_filling() {
    let placed = [("a", at(0.0, 0.0, 0.0)), ("a", at(10.0, 0.0, 0.0)), ("a", at(20.0, 0.0, 0.0))];
    for (goal, allowed) in
        [(Goal::Fit, [false, false, true, false]), (Goal::Fill, [false, true, true, false])]
    {
        let problem = in_box([100.0; 3])
            .goal(goal)
            .part(part("a", cube(10.0)).with_count(2))
            .build()
            .unwrap();
        assert_eq!([0, 1, 2, 3].map(|count| judge(&problem, &placed[..count]).is_legal()), allowed);
        assert!(!judge(&problem, &[placed[0], placed[1], ("b", at(50.0, 0.0, 0.0))]).is_legal());
    }
}

#[test]
fn a_housing_holds_parts_on_the_inner_side_of_its_walls() {
    let housing = |walls: Mesh, clearance: f64, own: Mesh| {
        let enclosure = crate::Enclosure::walls(&[shape(walls)], &[]).unwrap();
        Problem::builder(enclosure).wall_clearance(clearance).part(part("a", own)).build().unwrap()
    };
    let tub = housing(
        carved(&[[0.0, 0.0, 0.0, 40.0, 30.0, 20.0]], &[[2.0, 2.0, 2.0, 38.0, 28.0, 21.0]]),
        1.0,
        cube(10.0),
    );
    assert!(judge(&tub, &[("a", at(3.0, 3.0, 3.0))]).is_legal());
    assert_only(&judge(&tub, &[("a", at(2.99, 3.0, 3.0))]), ViolationKind::WallClearance, 0.01);
    assert_only(&judge(&tub, &[("a", at(9.0, 9.0, 12.0))]), ViolationKind::Outside, 2.0);
    // A foil that hugs the outer side of a wall with no thickness is within a voxel of the cavity.
    let skin = housing(ell(), 0.0, block(0.01, 4.0, 4.0));
    assert!(judge(&skin, &[("a", at(9.99, 13.0, 3.0))]).is_legal());
    assert!(!judge(&skin, &[("a", at(10.001, 13.0, 3.0))]).is_legal());
    assert!(!judge(&skin, &[("a", at(9.995, 13.0, 3.0))]).is_legal());
}
