//! What hangs on a truck's frame. Each part is longest in x, and its bounding box
//! is centred on the origin.

use crate::shapes::{block, cap, hull, lathe, rod_x, rod_z, rounded};
use manifold_rust::manifold::Manifold;

/// A tank of about 240 litres in two straps.
pub fn fuel_tank() -> Manifold {
    let section = |x, radius| {
        let corners = [[-150., -160.], [150., -160.], [150., 125.], [-150., 125.]];
        hull(&corners.map(|axis| rod_x(x, axis, radius)))
    };
    let mut tank = hull(&[section([-525., 525.], 93.), section([-550., 550.], 68.)]);
    for x in [-330., 330.] {
        let strap = section([x - 28., x + 28.], 100.);
        let buckle = block([x - 18., x + 18.], [-45., 45.], [215., 240.]);
        tank += strap + buckle;
    }
    let filler = rod_z([-440., 90.], [200., 242.], 42.) + cap([-440., 90., 238.], 52.);
    tank + filler
}

/// A ribbed case with a latched lid.
pub fn battery_box() -> Manifold {
    let case = rounded([-288., 288.], [-208., 208.], [-160., 120.], 12.);
    let lid = rounded([-300., 300.], [-218., 218.], [85., 167.], 14.);
    let mut housing = case + lid;
    for x in [-190., 190.] {
        let bearer = block([x - 30., x + 30.], [-214., 214.], [-175., -140.]);
        let latches = block([x - 18., x + 18.], [-225., 225.], [35., 115.]);
        housing += bearer + latches;
    }
    for y in [-140., -70., 0., 70., 140.] {
        let tread = block([-260., 260.], [y - 12., y + 12.], [160., 175.]);
        housing += tread;
    }
    housing
}

/// A brake reservoir with dished ends, in two bands.
pub fn air_tank() -> Manifold {
    let half = [[30., 350.], [90., 322.], [119., 270.]];
    let profile: Vec<_> =
        half.map(|[radius, z]| [radius, -z]).into_iter().chain(half.into_iter().rev()).collect();
    let mut tank = lathe(&profile).rotate(0., 90., 0.);
    for x in [-170., 170.] {
        let band = rod_x([x - 18., x + 18.], [0., 0.], 125.);
        let saddle = block([x - 14., x + 14.], [-80., 80.], [60., 123.]);
        tank += band + saddle;
    }
    tank
}

/// A round silencer with its inlet and outlet on opposite sides of the axis.
pub fn muffler() -> Manifold {
    let shell = lathe(&[[105., -325.], [142., -300.], [142., 300.], [105., 325.]]);
    let mut muffler = shell.rotate(0., 90., 0.);
    for x in [[-220., -180.], [180., 220.]] {
        let band = rod_x(x, [0., 0.], 149.);
        muffler += band;
    }
    let neck = rod_x([300., 392.], [0., -40.], 50.) + rod_x([385., 400.], [0., -40.], 59.)
        - rod_x([345., 410.], [0., -40.], 42.);
    muffler + neck.rotate(0., 180., 0.) + neck
}
