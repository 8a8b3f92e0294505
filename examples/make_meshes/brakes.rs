//! The brake booster and the master cylinder. Both lie on the x axis, with the
//! pedal towards the rear.

use crate::shapes::{block, cap, hull, lathe, pipe, rod_x, rod_y, rod_z, rounded};
use manifold_rust::manifold::Manifold;

/// A nine-inch vacuum servo.
pub fn booster() -> Manifold {
    let shell = lathe(&[
        [48., 0.],
        [56., 6.],
        [96., 16.],
        [110., 28.],
        [114., 52.],
        // The crimped seam between the two halves.
        [121., 52.],
        [121., 62.],
        [113., 62.],
        [106., 82.],
        [66., 100.],
        // The bellows over the valve body.
        [28., 100.],
        [23., 112.],
        [28., 120.],
        [21., 128.],
        [26., 136.],
        [14., 150.],
    ]);
    let cylinder_seat = rod_x([-5., 28.], [0., 0.], 21.);
    let mut booster = shell.rotate(0., 90., 0.) - cylinder_seat;
    for y in [-36., 36.] {
        booster += rod_x([-22., 10.], [y, 0.], 5.);
        for z in [-36., 36.] {
            booster += rod_x([90., 126.], [y, z], 5.);
        }
    }
    let push_rod = rod_x([140., 185.], [0., 0.], 6.);
    let clevis = block([178., 218.], [-13., 13.], [-12., 12.])
        - block([188., 220.], [-6., 6.], [-15., 15.])
        - rod_y([-20., 20.], [206., 0.], 4.);
    let vacuum_elbow = pipe(&[[25., 45., 62.], [-18., 45., 62.], [-18., 90., 62.]], 8.);
    booster + push_rod + clevis + vacuum_elbow
}

/// A tandem master cylinder that carries its fluid reservoir.
pub fn master_cylinder() -> Manifold {
    let barrel = rod_x([-150., 26.], [0., 0.], 19.) + rod_x([-160., -140.], [0., 0.], 13.);
    let flange_x = [-12., 0.];
    let mut flange = hull(&[
        rod_x(flange_x, [0., 0.], 29.),
        rod_x(flange_x, [-38., 0.], 13.),
        rod_x(flange_x, [38., 0.], 13.),
    ]);
    for y in [-36., 36.] {
        flange -= rod_x([-20., 5.], [y, 0.], 5.5);
    }
    let mut cylinder = barrel + flange;
    for x in [-120., -50.] {
        let feed = rod_z([x, 0.], [5., 46.], 12.);
        let port = rod_y([5., 33.], [x - 8., 0.], 10.);
        let brake_line = [[x - 8., 25., 0.], [x - 8., 54., 0.], [x - 8., 54., -34.]];
        cylinder += feed + port + pipe(&brake_line, 3.5);
    }
    let reservoir = rounded([-152., -18.], [-38., 38.], [38., 88.], 13.)
        + rounded([-156., -14.], [-42., 42.], [59., 67.], 3.)
        + rounded([-148., -76.], [-34., 34.], [70., 106.], 12.)
        + rod_z([-112., 0.], [100., 118.], 21.)
        + cap([-112., 0., 114.], 27.);
    cylinder + reservoir
}
