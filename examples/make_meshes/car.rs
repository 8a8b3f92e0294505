//! What holds the parts of the engine bay: the frame, the mounts, a tray and brackets.
//!
//! The frame and the mounts are in the bay's own coordinates. A wall bracket faces +y.

use crate::shapes::{block, hull, lathe, rod_x, rod_y, vec3};
use crate::{brakes, electrical, reservoirs};
use manifold_rust::manifold::Manifold;

const RAIL_TOP: f64 = 230.;

/// The left one.
pub fn rail() -> Manifold {
    block([20., 900.], [455., 530.], [130., RAIL_TOP])
}

/// Under the radiator, hung from the rails.
pub fn cross_member() -> Manifold {
    let hanger = |y: [f64; 2]| block([26., 74.], y, [40., 135.]);
    block([22., 78.], [-520., 520.], [20., 70.]) + hanger([465., 515.]) + hanger([-515., -465.])
}

/// Of rubber, tapering to its seat.
fn bush(y: f64, top: f64) -> Manifold {
    lathe(&[[36., top - 62.], [36., top - 22.], [18., top]]).translate(vec3([480., y, 0.]))
}

pub fn left_mount() -> Manifold {
    bush(492., 290.)
}

/// On a pedestal, since the belt is in the way lower down.
pub fn right_mount() -> Manifold {
    let y = [-528., -462.];
    hull(&[
        block([425., 535.], y, [RAIL_TOP - 2., RAIL_TOP + 10.]),
        block([442., 518.], y, [410., 420.]),
    ]) + bush(-492., 477.)
}

/// Its floor is at z = 24, on a skid that stands on a rail.
pub fn battery_tray() -> Manifold {
    let pan = block([-102., 102.], [-132., 132.], [18., 42.])
        - block([-97., 97.], [-127., 127.], [24., 50.]);
    pan + block([-90., 90.], [-30., 30.], [0., 20.])
}

/// The servo with its master cylinder, as far as the firewall at x = 106.
pub fn brake_unit() -> Manifold {
    let ahead = brakes::booster() ^ block([-200., 104.], [-200., 200.], [-200., 200.]);
    ahead
        + block([96., 106.], [-56., 56.], [-56., 56.])
        + rod_x([-6., 30.], [0., 0.], 24.)
        + brakes::master_cylinder()
}

/// On a shelf, with three studs towards -y.
pub fn fuse_box() -> Manifold {
    let shelf = block([-100., 100.], [-96., 116.], [-6., 1.])
        + block([-98., 98.], [112., 118.], [-4., 70.]);
    let studs = [-60., 0., 60.].map(|x| rod_y([-85., -55.], [x, 52.], 6.));
    studs.into_iter().fold(electrical::fuse_box() + shelf, |all, stud| all + stud)
}

pub fn coolant_reservoir() -> Manifold {
    reservoirs::coolant() + block([-75., 75.], [96., 102.], [70., 125.])
}

pub fn washer_reservoir() -> Manifold {
    reservoirs::washer() + block([-85., -20.], [50., 70.], [110., 170.])
}
