//! A truck's frame and drive line.
//!
//! x runs rearwards from the front axle, y across, and z = 0 is the underside of
//! the rails. Parts that move along the frame are modelled around x = 0.

use crate::shapes::{block, hull, lathe, prism, rod_x, rod_y, rounded, vec3};
use manifold_rust::manifold::Manifold;

const RAIL_HEIGHT: f64 = 270.;
/// The y of the inner face of a rail's web.
const WEB: f64 = 420.;

pub fn short_rail() -> Manifold {
    rail(5500.)
}

pub fn long_rail() -> Manifold {
    rail(7200.)
}

/// A channel, alike above and below so that half a turn gives the other side's.
fn rail(wheelbase: f64) -> Manifold {
    let (front, rear) = (-1000., wheelbase + 1200.);
    let mut rail = block([front, rear], [WEB - 60., WEB + 10.], [0., RAIL_HEIGHT])
        - block([front - 1., rear + 1.], [WEB - 70., WEB], [10., RAIL_HEIGHT - 10.]);
    // Bolt holes for the hangers at both ends of each spring.
    for x in [-750., 750., wheelbase - 750., wheelbase + 750.] {
        rail -= rod_y([WEB - 5., WEB + 15.], [x, RAIL_HEIGHT / 2.], 10.);
    }
    rail
}

/// An I-beam that fits inside the rails and arches over the drive shaft.
pub fn cross_member() -> Manifold {
    let reach = WEB - 2.;
    let blank = block([-60., 60.], [-reach, reach], [14., 256.]);
    let arch = |x: [f64; 2], grow: f64| {
        let half = [[345., 0.], [285., 85.], [220., 126.], [150., 140.]];
        let half = half.map(|[y, z]| [y + grow, z + grow]);
        let other_half = half.into_iter().rev().map(|[y, z]| [-y, z]);
        let outline: Vec<_> = half.into_iter().chain(other_half).collect();
        // Drawn in (y, z) and extruded along x.
        prism(&outline, x).rotate(90., 0., 90.)
    };
    let mut member = blank - arch([-70., 70.], 0.);
    for x in [[-65., -6.], [6., 65.]] {
        member -= block(x, [12. - reach, reach - 12.], [26., 244.]) - arch([-70., 70.], 12.);
    }
    for y in [-200., 0., 200.] {
        member -= rod_x([-10., 10.], [y, 198.], 27.);
    }
    member
}

/// A centre bearing, and behind it a universal joint, on the x axis.
pub fn drive_joint() -> Manifold {
    let bearing = rod_x([-95., -50.], [0., 0.], 78.);
    let shaft = rod_x([-110., -15.], [0., 0.], 34.);
    let centre = 35.;
    // Opens towards -x, with its eyes on the y axis.
    let yoke = hull(&[rod_x([48., 58.], [0., 0.], 42.), rod_y([-58., 58.], [0., 0.], 24.)])
        - block([-30., 36.], [-38., 38.], [-60., 60.])
        + rod_y([-63., 63.], [0., 0.], 14.);
    let joint = yoke.rotate(90., 0., 180.) + yoke + block([-17., 17.], [-17., 17.], [-17., 17.]);
    let tail = rod_x([85., 110.], [0., 0.], 34.);
    bearing + shaft + joint.translate(vec3([centre, 0., 0.])) + tail
}

/// What hangs below the rails of the engine, its bell housing and the gearbox.
pub fn transmission() -> Manifold {
    let crank = [0., -170.];
    let output = [0., -100.];
    let crankcase = rounded([-550., 270.], [-220., 220.], [-240., 10.], 14.);
    let sump = rounded([-500., 200.], [-160., 160.], [-300., -200.], 14.)
        + rounded([-490., -180.], [-150., 150.], [-350., -240.], 14.);
    let pulley = rod_x([-600., -565.], [0., -130.], 95.) + rod_x([-580., -540.], [0., -130.], 40.);
    let bell = hull(&[rod_x([255., 370.], crank, 176.), rod_x([490., 500.], [0., -150.], 120.)]);
    let mounts = block([180., 250.], [-300., 300.], [-70., -20.]);
    let starter = rod_x([20., 262.], [-235., -170.], 50.);

    let gear_case = |x, grow: f64| hull(&[-45., 45.].map(|y| rod_x(x, [y, -150.], 130. + grow)));
    let mut gearbox = gear_case([480., 1000.], 0.);
    for x in [630., 830.] {
        let rib = gear_case([x, x + 20.], 14.);
        gearbox += rib;
    }
    let tail = hull(&[gear_case([990., 1010.], -20.), rod_x([1120., 1130.], output, 60.)]);
    let flange = rod_x([1110., 1190.], output, 38.) + rod_x([1180., 1200.], output, 75.);
    crankcase + sump + pulley + bell + mounts + starter + gearbox + tail + flange
}

/// A banjo axle with brake drums. The pinion points forwards at the axle's height.
pub fn rear_axle() -> Manifold {
    let axis = [0., -300.];
    let banjo = hull(&[rod_x([-65., 65.], axis, 205.), rod_y([-360., 360.], axis, 62.)]);
    // Turned about z, then laid along x with the pinion's flange first.
    let differential = lathe(&[
        [70., -300.],
        [70., -282.],
        [38., -282.],
        [38., -255.],
        [80., -190.],
        [148., -100.],
        [148., 85.],
        [80., 150.],
    ]);
    let differential = differential.rotate(0., 90., 0.).translate(vec3([0., 0., axis[1]]));
    let spring_seat = block([-95., 95.], [380., 470.], [-275., -215.]);
    let drum = rod_y([660., 840.], axis, 148.);
    let hub = rod_y([830., 950.], axis, 58.);
    let brake_chamber =
        rod_x([90., 230.], [560., -250.], 55.) + block([30., 110.], [540., 580.], [-290., -235.]);
    let end = spring_seat + drum + hub + brake_chamber;
    let other_end = end.mirror(vec3([0., 1., 0.]));
    banjo + differential + rod_y([-700., 700.], axis, 58.) + end + other_end
}
