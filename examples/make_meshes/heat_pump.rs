//! The components of a heat pump's outdoor unit.
//!
//! Tubes start from the centres of the stubs' flat ends. The vessels stand on
//! z = 0 around the z axis; the wall valves have their backs on y = 0.

use crate::shapes::{block, hull, lathe, polar, prism, rod_x, rod_y, rod_z, rounded, vec3};
use manifold_rust::manifold::Manifold;

const STUB_RADIUS: f64 = 8.;
/// How far a wall valve's stub is from the wall.
const STAND_OFF: f64 = 40.;

/// A hermetic can, with the discharge on top and the suction towards +x.
pub fn compressor() -> Manifold {
    let mut can = lathe(&[
        [45., 6.],
        [74., 18.],
        [85., 42.],
        [85., 270.],
        // The lid overlaps the shell at the weld.
        [88., 270.],
        [88., 284.],
        [83., 306.],
        [66., 327.],
        [30., 340.],
    ]);
    for corner in 0..4 {
        let toe = polar(108., 45. + 90. * f64::from(corner));
        let foot = hull(&[rod_z([0., 0.], [14., 22.], 40.), rod_z(toe, [14., 22.], 17.)]);
        let grommet = rod_z(toe, [0., 28.], 11.);
        can += foot + grommet;
    }
    let terminal_box = rounded([-118., -70.], [-36., 36.], [175., 250.], 6.);
    let discharge =
        rod_z([40., 0.], [320., 345.], 13.) + rod_z([40., 0.], [330., 370.], STUB_RADIUS);
    let suction = rod_x([75., 93.], [0., 230.], 13.) + rod_x([80., 118.], [0., 230.], STUB_RADIUS);
    can + terminal_box + discharge + suction
}

/// A suction accumulator on a skirt, with its inlet and outlet on top.
pub fn accumulator() -> Manifold {
    let mut can = lathe(&[
        [48., 0.],
        [48., 5.],
        [38., 5.],
        [38., 14.],
        [50., 24.],
        [55., 42.],
        [55., 208.],
        [57., 208.],
        [57., 218.],
        [54., 238.],
        [43., 254.],
        [20., 260.],
    ]);
    for x in [-25., 25.] {
        can += rod_z([x, 0.], [245., 265.], 11.) + rod_z([x, 0.], [250., 290.], STUB_RADIUS);
    }
    can
}

/// A four-way valve on the x axis, with its pilot solenoid towards +y.
pub fn reversing_valve() -> Manifold {
    let mut valve = rod_x([-80., 80.], [0., 0.], 20.) + rod_z([0., 0.], [5., 50.], STUB_RADIUS);
    for x in [[-85., -72.], [72., 85.]] {
        let end_cap = rod_x(x, [0., 0.], 22.);
        valve += end_cap;
    }
    for x in [-40., 0., 40.] {
        valve += rod_z([x, 0.], [-50., -5.], STUB_RADIUS);
    }
    let bracket = block([-12., 12.], [12., 38.], [-3., 9.]);
    let pilot = rod_x([-30., 66.], [40., 3.], 7.5);
    let solenoid = rounded([22., 60.], [25., 57.], [-13., 19.], 4.);
    valve + bracket + pilot + solenoid
}

/// The valve at either end of the coil. Its stub points along +x.
pub fn coil_valve() -> Manifold {
    let body = rounded([-25., 25.], [14., 64.], [-25., 25.], 5.);
    let neck = rod_y([3., 20.], [0., 0.], 17.);
    let union_nut = hexagon([20., 33.], 15.).rotate(0., 90., 0.);
    let stub = union_nut + rod_z([0., 0.], [25., 58.], STUB_RADIUS).rotate(0., 90., 0.);
    wall_flange() + neck + body + stub.translate(vec3([0., STAND_OFF, 0.]))
}

/// A shut-off valve with a capped stem and a gauge port. Its stub points along -x.
pub fn service_valve() -> Manifold {
    let body = rounded([-20., 20.], [2., 58.], [-20., 20.], 4.);
    let stem = rod_y([50., 68.], [0., 0.], 11.);
    let stem_cap = hexagon([63., 82.], 17.).rotate(-90., 0., 0.);
    let gauge_port =
        rod_x([15., 32.], [STAND_OFF, 0.], 5.) + rod_x([27., 39.], [STAND_OFF, 0.], 6.5);
    let stub = rod_x([-28., -15.], [STAND_OFF, 0.], 13.)
        + rod_x([-58., -22.], [STAND_OFF, 0.], STUB_RADIUS);
    wall_flange() + body + stem + stem_cap + gauge_port + stub
}

/// An oval plate with a bolt hole at each side.
fn wall_flange() -> Manifold {
    let y = [0., 6.];
    let mut flange =
        hull(&[rod_y(y, [0., 0.], 27.), rod_y(y, [-31., 0.], 9.), rod_y(y, [31., 0.], 9.)]);
    for x in [-31., 31.] {
        flange -= rod_y([-1., 7.], [x, 0.], 3.5);
    }
    flange
}

/// A nut on the z axis.
fn hexagon(z: [f64; 2], radius: f64) -> Manifold {
    prism(&[0., 60., 120., 180., 240., 300.].map(|degrees| polar(radius, degrees)), z)
}
