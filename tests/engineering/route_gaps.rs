use packbay::{Route, verify};

use crate::harness::*;

/// A pipe 4 thick from wall to wall of a box of 100, by way of a bend of radius 20 about (30, 30).
const BEND: &str = "[enclosure]\nbox = [100, 100, 100]\n[[part]]\nname = 'cube'\nbox = [10, 10, 10]\n\
    [[route]]\nname = 'pipe'\ndiameter = 4\nbend_radius = 20\n\
    from = { at = [0, 50, 50], direction = 'x' }\nto = { at = [50, 0, 50], direction = 'y' }\n";

#[test]
fn a_routes_least_gap_is_to_the_nearest_part_wall_obstacle_or_route() {
    let pipe = Route::new("pipe", vec![[0.0, 50.0, 50.0], [50.0; 3], [50.0, 0.0, 50.0]]);
    let rod = Route::new("rod", vec![[20.0, 0.0, 55.5], [20.0, 100.0, 55.5]]);
    let with_rod = "[[route]]\nname = 'rod'\ndiameter = 6\n\
        from = { at = [20, 0, 55.5], direction = 'y' }\nto = { at = [20, 100, 55.5], direction = '-y' }";
    let post = "[[obstacle]]\nname = 'post'\nbox = [5, 5, 100]\ntranslate = [20, 53, 0]";
    let (away, outside_bend) = ([85.0; 3], [46.0, 46.0, 45.0]);
    for (more, cube, routes, gap, near) in [
        // The port excuses one diameter, and the rest of the tube is taken to end in a ball.
        ("", away, vec![pipe.clone()], 2.0, "the enclosure"),
        ("", outside_bend, vec![pipe.clone()], 16.0 * 2f64.sqrt() - 22.0, "cube"),
        (post, away, vec![pipe.clone()], 1.0, "post"),
        (with_rod, away, vec![pipe.clone(), rod], 0.5, "the route rod"),
    ] {
        let mut layout = layout(&[("cube", cube)]);
        layout.routes = routes;
        let verdict = verify(&load(&format!("{BEND}{more}")), &layout);
        assert!(verdict.is_legal(), "{:?}", verdict.violations);
        assert_near(verdict.routes[0].least_gap.unwrap(), gap, 1e-3);
        assert_eq!(verdict.routes[0].nearest.as_deref(), Some(near));
    }
    let mut through_cube = layout(&[("cube", [20.0, 45.0, 45.0])]);
    through_cube.routes = vec![pipe];
    assert_eq!(verify(&load(BEND), &through_cube).routes[0].least_gap, None);
}
