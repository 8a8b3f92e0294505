//! The radiator and its fan. Air flows along x through both.

use crate::shapes::{block, cap, hull, lathe, pipe, rod_x, rod_z, rounded, vec3};
use manifold_rust::manifold::Manifold;

/// A cross-flow radiator: level tubes between two side tanks.
pub fn radiator() -> Manifold {
    let mut radiator = block([-11., 11.], [-310., 310.], [12., 368.]);
    for row in 0..18 {
        let z = 15. + 20. * f64::from(row);
        let tube = block([-16., 16.], [-305., 305.], [z, z + 10.]);
        radiator += tube;
    }
    for y in [-328., 328.] {
        let tank = rounded([-27., 27.], [y - 28., y + 28.], [0., 380.], 14.);
        let locating_pin = rod_z([0., y], [-20., 10.], 9.);
        radiator += tank + locating_pin;
    }
    let hose_neck = |y, z| rod_x([10., 88.], [y, z], 17.) + rod_x([74., 81.], [y, z], 20.);
    let filler = rod_z([0., -328.], [360., 402.], 16.) + cap([0., -328., 398.], 29.);
    let overflow = pipe(&[[0., -328., 389.], [0., -275., 389.]], 5.);
    let top_mount = rod_z([0., 328.], [370., 400.], 9.);
    radiator + hose_neck(328., 330.) + hose_neck(-328., 50.) + filler + overflow + top_mount
}

/// An electric fan in its shroud. The shaft lies on the x axis.
pub fn fan() -> Manifold {
    // Modelled about z, where the blades and stays are simple turns.
    let mut fan = shroud() + motor();
    for blade in 0..7 {
        fan += fan_blade().rotate(0., 0., 360. * f64::from(blade) / 7.);
    }
    for stay in 0..4 {
        fan += motor_stay().rotate(0., 0., 45. + 90. * f64::from(stay));
    }
    fan.rotate(0., 90., 0.)
}

/// A funnel from the face of the radiator to the ring round the blades.
fn shroud() -> Manifold {
    let funnel = |inset: f64, z: [f64; 2]| {
        let (x, y) = (182. - inset, 235. - inset);
        hull(&[
            block([-x, x], [-y, y], [z[0], 16. - inset]),
            rod_z([0., 0.], [z[1] - 1., z[1]], 173. - inset),
        ])
    };
    let mut shroud = funnel(0., [0., 42.]) + rod_z([0., 0.], [20., 76.], 171.);
    for x in [-135., 135.] {
        for side in [-1., 1.] {
            let y = 255. * side;
            let lug = block([x - 17., x + 17.], [y - 24., y + 24.], [2., 11.]);
            shroud += lug - rod_z([x, y + 8. * side], [0., 20.], 5.);
        }
    }
    shroud - funnel(9., [-5., 34.]) - rod_z([0., 0.], [-10., 90.], 162.5)
}

/// The hub, the shaft and the motor, from front to rear.
fn motor() -> Manifold {
    lathe(&[
        [44., 16.],
        [56., 24.],
        [56., 62.],
        [14., 62.],
        [14., 70.],
        [52., 70.],
        [52., 112.],
        [42., 122.],
        [17., 122.],
        [17., 130.],
    ])
}

fn fan_blade() -> Manifold {
    let section = |radius: f64, chord: [f64; 2], pitch| {
        block([radius - 1., radius], chord, [-3.5, 3.5]).rotate(pitch, 0., 0.)
    };
    hull(&[section(46., [-18., 18.], 30.), section(143., [-28., 52.], 20.)])
        .translate(vec3([0., 0., 42.]))
}

fn motor_stay() -> Manifold {
    hull(&[block([44., 50.], [-7., 7.], [84., 102.]), block([163.5, 169.], [-7., 7.], [69., 82.])])
}
