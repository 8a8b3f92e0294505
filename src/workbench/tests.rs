use std::time::Duration;

use super::*;
use crate::geometry::Mat3;
use crate::problem::Placement;
use crate::verify::verify;

const SCENE: &str = "clearance = 1\nrotation = 'upright'\n[enclosure]\nbox = [60, 12, 12]
[[part]]\nname = 'block'\nbox = [10, 10, 10]\ncount = 3\npoints.foot = { at = [5, 5, 0], direction = 'down' }\n";

fn bench(scene: &str, xs: &[f64]) -> (Workbench, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    std::fs::write(&path, scene).unwrap();
    let placement =
        |(copy, x): (usize, &f64)| Placement::at("block", copy, &Pose::at(Vec3::new(*x, 1.0, 0.0)));
    let layout = Layout::new(xs.iter().enumerate().map(placement).collect());
    (Workbench::new(Scene::load(&path).unwrap(), path, folder.path().join("out"), layout), folder)
}

#[track_caller]
fn wait(bench: &mut Workbench, is_done: impl Fn(&Workbench) -> bool) {
    for _ in 0..12_000 {
        bench.poll();
        if is_done(bench) && bench.verdict.is_some() && !bench.is_saving() {
            return;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("it never came to that: {:?}", bench.notice);
}

const FROM_ABOVE: Sight = Sight(Pose {
    rotation: Mat3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0),
    translation: Vec3::new(0.0, 0.0, 0.0),
});

fn drag(bench: &mut Workbench, body: usize, by: f64) {
    bench.grab(body, Handle::Shift(Vec3::x()), FROM_ABOVE, [0.0; 2]);
    bench.drag_to([by, 3.0], Snap::default());
}

fn xs(bench: &Workbench) -> Vec<f64> {
    bench.layout().placements.iter().map(|own| (own.transform[0][3] * 2.0).round() / 2.0).collect()
}

fn settle(bench: &mut Workbench) {
    wait(bench, |_| true);
    bench.search(Aim::Settle);
    wait(bench, |bench| !bench.is_busy());
}

#[test]
fn what_a_drag_hits_is_marked_and_the_verdict_follows() {
    let (mut bench, _folder) = bench(SCENE, &[0.0, 20.0, 45.0]);
    for (by, hit) in [(8.9, vec![]), (9.1, vec![0, 1]), (20.0, vec![0, 1]), (-1.0, vec![0, 3])] {
        drag(&mut bench, 0, by);
        assert_eq!(bench.shot().faulty, hit, "{by}");
        bench.let_go(false);
    }
    assert!(!bench.is_unsaved());
    drag(&mut bench, 0, 15.0);
    bench.let_go(true);
    wait(&mut bench, |_| true);
    assert_eq!(
        bench.verdict.as_ref().unwrap().violations[0].to_string(),
        "block#0 overlaps block#1 by 5 mm"
    );
}

#[test]
fn flush_blocks_collide_only_once_they_overlap() {
    let (mut bench, _folder) = bench(&SCENE.replace("clearance = 1", ""), &[0.0, 20.0, 45.0]);
    for (by, hit) in [(10.0, vec![]), (10.5, vec![0, 1])] {
        drag(&mut bench, 0, by);
        assert_eq!(bench.shot().faulty, hit, "{by}");
        bench.let_go(false);
    }
}

#[test]
fn settling_makes_room_for_the_moved_part_but_not_at_a_pinned_ones_cost() {
    for (pins, expected) in [(false, [15.0, 26.0, 45.0]), (true, [9.0, 20.0, 45.0])] {
        let (mut bench, _folder) = bench(SCENE, &[0.0, 20.0, 45.0]);
        bench.pin(1, pins);
        drag(&mut bench, 0, 15.0);
        bench.let_go(true);
        settle(&mut bench);
        assert!(bench.verdict.as_ref().unwrap().is_legal());
        assert_eq!(xs(&bench), expected);
    }
}

#[test]
fn handles_keep_to_the_rules_and_snap() {
    let (mut bench, _folder) = bench(
        &format!(
            "{SCENE}[[rule]]\nmount = 'block#0.foot'\non = 'walls'\n[[rule]]\non_line = 'block#1'\nthrough = [0, 6, 5]\ndirection = 'x'"
        ),
        &[0.0, 20.0, 45.0],
    );
    let shifts = |body| bench.freedom(body).unwrap().shifts.len();
    assert_eq!([0, 1, 2].map(shifts), [2, 1, 3]);
    assert_eq!(bench.freedom(0).unwrap().axes, [Vec3::z()]);
    bench.place(0, [8.0, 6.0, 9.0], [30.0, 0.0, 0.0]);
    assert!(
        (bench.layout().placements[0].pose().unwrap().translation - Vec3::new(3.0, 1.0, 0.0))
            .norm()
            < 1e-9
    );

    bench.grab(2, Handle::Turn(Vec3::z()), FROM_ABOVE, [60.0, 6.0]);
    bench.drag_to([51.0, 16.0], Snap { length: 0.0, degrees: 15.0 });
    bench.let_go(true);
    assert!(
        (bench.layout().placements[2].pose().unwrap().apply(&Vec3::zeros())
            - Vec3::new(55.0, 1.0, 0.0))
        .norm()
            < 1e-9
    );
    bench.pin(2, true);
    assert!(bench.freedom(2).is_none());
}

#[test]
fn a_part_that_stands_on_another_comes_along() {
    let scene =
        format!("{}[[rule]]\nmount = 'block#1.foot'\non = 'block#0'", SCENE.replace("12]", "30]"));
    let (mut bench, _folder) = bench(&scene, &[0.0, 20.0, 45.0]);
    bench.place(1, [5.0, 6.0, 16.0], [0.0; 3]);
    drag(&mut bench, 0, 7.0);
    bench.let_go(true);
    assert_eq!(xs(&bench), [7.0, 7.0, 45.0]);
}

#[test]
fn edits_are_undone_and_redone_and_saving_keeps_the_result_before() {
    let (mut bench, folder) = bench(SCENE, &[0.0, 20.0, 45.0]);
    for by in [2.0, 3.0] {
        drag(&mut bench, 0, by);
        bench.let_go(true);
        bench.save();
        wait(&mut bench, |bench| !bench.is_unsaved());
    }
    let saved =
        |name: &str| Layout::load(folder.path().join(name)).unwrap().placements[0].transform[0][3];
    assert_eq!([saved("out/layout.json"), saved("out/previous/layout.json")], [5.0, 2.0]);
    [false, false, false, true].into_iter().for_each(|onward| bench.step(onward));
    assert!(xs(&bench)[0] == 2.0 && bench.is_unsaved());
    bench.pin(0, true);
    assert!(!bench.can_step(true));
}

#[test]
fn a_changed_scene_keeps_the_layout_and_a_broken_one_loses_nothing() {
    let (mut bench, _folder) = bench(SCENE, &[0.0, 20.0, 45.0]);
    std::fs::write(&bench.scene_path, "clearance = ").unwrap();
    wait(&mut bench, |bench| bench.scene_error.is_some());
    assert!(
        bench.scene_error.as_ref().unwrap().contains("scene.toml:1")
            && bench.scene.problem.copies() == 3
    );
    std::fs::write(&bench.scene_path, format!("{SCENE}[[part]]\nname = 'new'\nbox = [4, 4, 4]"))
        .unwrap();
    wait(&mut bench, |bench| bench.scene.problem.copies() == 4);
    assert!(bench.scene_error.is_none() && xs(&bench) == [0.0, 20.0, 45.0]);
    settle(&mut bench);
    assert!(verify(&bench.scene.problem, bench.layout()).is_legal());
}

#[test]
fn improving_goes_on_until_it_is_stopped_and_leaves_pinned_parts() {
    let (mut bench, _folder) =
        bench(&format!("{SCENE}[[objective]]\nminimise = 'bounding-box'"), &[0.0, 20.0, 45.0]);
    bench.pin(2, true);
    wait(&mut bench, |_| true);
    let before = bench.verdict.as_ref().unwrap().score;
    bench.search(Aim::Improve);
    wait(
        &mut bench,
        |bench| matches!(bench.searching(), Some((_, Some(best))) if best < 0.7 * before),
    );
    bench.stop();
    wait(&mut bench, |bench| !bench.is_busy());
    assert!(bench.verdict.as_ref().is_some_and(|own| own.is_legal() && own.score < 0.7 * before));
    assert_eq!(xs(&bench)[2], 45.0);
}

#[test]
fn a_click_gives_a_face_to_paste_and_two_parts_their_gap() {
    let (mut bench, _folder) = bench(SCENE, &[0.0, 20.0, 45.0]);
    let (number, at) =
        bench.pick([50.0, -50.0].map(|z| Vec3::new(22.0, 4.0, z)), |_| Some(true)).unwrap();
    bench.probe(number, at);
    wait(&mut bench, |bench| bench.probed.is_some());
    let lines =
        Vec::from_iter(bench.probed.take().unwrap().lines.into_iter().map(|(_, line)| line));
    assert_eq!(
        lines,
        [
            "points.face = { at = [5, 5, 10], direction = [0, 0, 1] }  # 10 x 10",
            "points.point = { at = [2, 3, 10], direction = [0, 0, 1] }"
        ]
    );
    bench.measure(1, 2);
    wait(&mut bench, |bench| bench.probed.is_some());
    assert_eq!(bench.probed.unwrap().said, "block#1 is 15 mm from block#2.");
}
