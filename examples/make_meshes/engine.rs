//! A transverse 1.9 litre inline four with its transaxle.
//!
//! The crankshaft lies on the y axis. The belt drive is at the low end of y, the
//! exhaust at the front and the intake at the rear.

use crate::shapes::{block, cap, hull, pipe, rod_x, rod_y, rod_z, rounded, side_prism};
use manifold_rust::manifold::Manifold;

/// The y of each bore.
const CYLINDERS: [f64; 4] = [-345., -255., -165., -75.];
/// The x of each camshaft.
const CAMSHAFTS: [f64; 2] = [-56., 56.];

pub fn engine() -> Manifold {
    cylinder_block() + sump() + head() + intake() + exhaust() + belt_drive() + transaxle()
}

/// With arms for its mounts, and stubs for hoses and cables. The exhaust is a part of its own.
pub fn installed() -> Manifold {
    let arms = block([-32., 32.], [-572., -420.], [262., 286.])
        + block([-32., 32.], [300., 472.], [75., 99.]);
    let water_inlet = rod_x([-165., -110.], [-330., -35.], 17.);
    let filling = pipe(&[[90., -408., 240.], [140., -408., 240.], [140., -408., 300.]], 9.);
    let heater = rod_y([-10., 40.], [60., 295.], 9.) + rod_y([-10., 40.], [60., 245.], 9.);
    let vacuum = rod_x([270., 300.], [-70., 182.], 7.);
    let studs = rod_x([-255., -225.], [-380., 75.], 6.)
        + rod_z([-30., 40.], [150., 195.], 6.)
        + rod_x([-115., -80.], [230., 10.], 6.);
    let bare = cylinder_block() + sump() + head() + intake() + belt_drive() + transaxle();
    bare + arms + water_inlet + filling + heater + vacuum + studs
}

fn cylinder_block() -> Manifold {
    let section = [
        [-122., -60.],
        [122., -60.],
        [122., 20.],
        [72., 105.],
        [72., 220.],
        [-72., 220.],
        [-72., 105.],
        [-122., 20.],
    ];
    let mut casting = side_prism(&section, [-415., -5.]);
    for y in CYLINDERS {
        casting += hull(&[-43., 43.].map(|x| rod_z([x, y], [40., 217.], 41.)));
    }
    let oil_filter = rod_x([100., 205.], [-290., 5.], 38.);
    casting + oil_filter
}

/// Deep at the pick-up, and shallow where the exhaust passes under it.
fn sump() -> Manifold {
    let flange = block([-131., 131.], [-419., -9.], [-68., -56.]);
    let tray = rounded([-114., 114.], [-408., -15.], [-112., -30.], 20.);
    let well = rounded([-102., 102.], [-400., -185.], [-182., -70.], 26.);
    let drain_plug = rod_x([95., 112.], [-300., -146.], 10.);
    flange + tray + well + drain_plug
}

/// The head, with the cam cover on top.
fn head() -> Manifold {
    let mut head = rounded([-100., 100.], [-420., -2.], [212., 325.], 10.)
        + rounded([-106., 106.], [-424., 2.], [316., 346.], 8.);
    for x in CAMSHAFTS {
        head += rounded([x - 38., x + 38.], [-414., -10.], [322., 392.], 26.);
    }
    for y in CYLINDERS {
        let plug_boot = rod_z([0., y], [340., 378.], 13.);
        head += plug_boot;
    }
    let oil_filler = rod_z([-56., -360.], [380., 400.], 17.) + cap([-56., -360., 397.], 25.);
    let water_outlet = pipe(&[[-40., -10., 265.], [-40., 60., 265.], [-115., 60., 265.]], 17.);
    head + oil_filler + water_outlet
}

/// Four runners that curl down to a plenum, and the throttle body.
fn intake() -> Manifold {
    let mut manifold = block([95., 112.], [-385., -35.], [252., 308.]);
    for y in CYLINDERS {
        let path = [[104., y, 280.], [175., y, 335.], [262., y, 300.], [232., y, 190.]];
        manifold += pipe(&path, 21.);
    }
    let plenum = rounded([178., 278.], [-388., -32.], [135., 228.], 36.);
    let throttle = rod_y([-45., 30.], [228., 182.], 32.) + rod_y([22., 36.], [228., 182.], 39.);
    manifold + plenum + throttle
}

/// Four primaries that meet in a close-coupled catalyst.
pub fn exhaust() -> Manifold {
    let [x, middle] = [-178., -175.];
    let mut manifold = block([-111., -95.], [-382., -38.], [243., 297.]);
    for (y, inlet) in CYLINDERS.into_iter().zip([-33., -11., 11., 33.]) {
        let path = [[-103., y, 270.], [x - 6., y, 262.], [x, middle + inlet, 140.]];
        manifold += pipe(&path, 18.);
    }
    let collector = hull(&[
        rounded([x - 30., x + 30.], [middle - 68., middle + 68.], [125., 172.], 20.),
        rod_z([x, middle], [85., 90.], 30.),
    ]);
    let catalyst =
        hull(&[rod_z([x, middle], [-25., 75.], 48.), rod_z([x, middle], [-55., 100.], 26.)]);
    let downpipe =
        [[x, middle, -30.], [x, middle + 10., -152.], [-60., -115., -152.], [150., -115., -152.]];
    let outlet_flange = rod_x([140., 154.], [-115., -152.], 33.);
    manifold + collector + catalyst + pipe(&downpipe, 23.) + outlet_flange
}

/// The timing cover, the pulleys with their belt, and the alternator.
fn belt_drive() -> Manifold {
    let cover_y = [-438., -405.];
    let timing_cover = hull(&[
        rod_y(cover_y, [0., 0.], 52.),
        rod_y(cover_y, [CAMSHAFTS[0], 332.], 55.),
        rod_y(cover_y, [CAMSHAFTS[1], 332.], 55.),
    ]);

    let alternator_axis = [-172., 75.];
    let alternator = hull(&[
        rod_y([-412., -315.], alternator_axis, 64.),
        rod_y([-432., -290.], alternator_axis, 45.),
    ]);
    let bracket = block([-170., -60.], [-396., -340.], [92., 122.]);

    let crank = ([0., -5.], 76.);
    let water_pump = ([25., 195.], 54.);
    let pulleys = [crank, (alternator_axis, 33.), water_pump];
    let belt_loop = |y, grow| hull(&pulleys.map(|(axis, radius)| rod_y(y, axis, radius + grow)));
    let belt = belt_loop([-470., -452.], 4.) - belt_loop([-480., -440.], -4.);

    let mut drive = timing_cover + alternator + bracket + belt;
    for (axis, radius) in pulleys {
        drive += rod_y([-476., -446.], axis, radius) + rod_y([-483., -400.], axis, 16.);
    }
    drive
}

/// The bell housing, the gear case and the final drive behind them.
fn transaxle() -> Manifold {
    let flange = rod_y([-12., 8.], [0., 0.], 178.);
    let bell = hull(&[rod_y([0., 55.], [0., 0.], 166.), rod_y([140., 150.], [10., -5.], 116.)]);
    let gear_case =
        |y, grow: f64| hull(&[rod_y(y, [-5., 10.], 88. + grow), rod_y(y, [55., -40.], 78. + grow)]);
    let mut case = flange + bell + gear_case([100., 325.], 0.) + gear_case([320., 368.], -22.);
    for y in [195., 255., 313.] {
        let rib = gear_case([y, y + 9.], 9.);
        case += rib;
    }

    let axle = [182., -62.];
    let final_drive = hull(&[rod_y([25., 115.], axle, 102.), rod_y([-15., 170.], axle, 52.)]);
    let drive_shaft_cups = rod_y([-65., 225.], axle, 37.);
    let starter = rod_y([-165., -6.], [135., 72.], 37.);
    let shift_tower =
        rod_z([20., 229.], [70., 132.], 21.) + block([8., 85.], [220., 238.], [125., 138.]);
    case + final_drive + drive_shaft_cups + starter + shift_tower
}
