//! A car's trunk and what goes into it. x runs from the sill to the seats, and y across the car.

use crate::shapes::{block, hull, lathe, rod_x, rod_y, rounded, side_prism};
use manifold_rust::manifold::Manifold;

/// The usable space: the seats lean in, the lid slopes, and the wheel arches take their corners.
pub fn trunk() -> Manifold {
    let profile = [[0., 0.], [1020., 0.], [820., 520.], [130., 520.], [0., 380.]];
    let arch = |y: [f64; 2]| rod_y(y, [720., -40.], 340.);
    side_prism(&profile, [-640., 640.]) - arch([-700., -520.]) - arch([520., 700.])
}

/// Lying on its back, with two wheels at one end and a handle at the other.
fn case(length: f64, width: f64, depth: f64) -> Manifold {
    let wheel = |y: f64| rod_y([y - 15., y + 15.], [5., 45.], 32.);
    let handle = block([length - 10., length + 30.], [-70., 70.], [0.4 * depth, 0.6 * depth])
        - block([length + 1., length + 16.], [-55., 55.], [0., depth]);
    rounded([0., length], [-0.5 * width, 0.5 * width], [0., depth], 28.)
        + wheel(0.5 * width - 50.)
        + wheel(50. - 0.5 * width)
        + handle
}

pub fn suitcase() -> Manifold {
    case(660., 440., 250.)
}

pub fn cabin_case() -> Manifold {
    case(500., 350., 200.)
}

/// It widens towards its lid.
pub fn cooler() -> Manifold {
    hull(&[
        rounded([15., 385.], [15., 255.], [0., 40.], 14.),
        rounded([0., 400.], [0., 270.], [230., 290.], 14.),
    ])
}

/// Round, but flat where it lies.
pub fn duffel() -> Manifold {
    hull(&[rod_x([30., 490.], [0., 95.], 125.), rod_x([0., 520.], [0., 95.], 90.)])
        - block([-9., 529.], [-200., 200.], [-99., 0.])
}

pub fn tent() -> Manifold {
    hull(&[rod_x([15., 585.], [0., 0.], 80.), rod_x([0., 600.], [0., 0.], 60.)])
}

pub fn sleeping_bag() -> Manifold {
    lathe(&[[80., 0.], [105., 30.], [105., 290.], [80., 320.]])
}
