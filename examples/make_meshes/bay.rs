//! The usable space of a compact car's engine bay, as a solid.
//!
//! The origin is on the floor, at the middle of the front. Every feature is
//! placed relative to the constants, so they tighten or loosen the whole bay.

use crate::shapes::{block, hull, lathe, prism, rod_x, rod_y, side_prism, vec3};
use manifold_rust::manifold::Manifold;

/// From the radiator support to the firewall.
const LENGTH: f64 = 805.;
/// Between the wings.
const WIDTH: f64 = 1250.;
/// Of the bonnet over the floor, on the centre line.
const FRONT_HEIGHT: f64 = 510.;
const REAR_HEIGHT: f64 = 710.;

/// How far the wheel arches and the chassis rails reach in from the wings.
const ARCH_DEPTH: f64 = 170.;
const ARCH_RADIUS: f64 = 320.;
const AXLE_X: f64 = LENGTH - 260.;
const AXLE_Z: f64 = 100.;
const RAIL_HEIGHT: f64 = 150.;
const TOWER_RADIUS: f64 = 105.;
const TOWER_HEIGHT: f64 = REAR_HEIGHT - 140.;
const TUNNEL_DEPTH: f64 = 90.;
const TUNNEL_HEIGHT: f64 = 300.;
const COWL_DEPTH: f64 = 110.;
const COWL_DROP: f64 = 110.;
/// How much lower the bonnet is at the wings than on the centre line.
const CROWN: f64 = 45.;
/// How far back the front corners are swept, for the headlamps.
const CORNER_SWEEP: f64 = 130.;

const HALF_WIDTH: f64 = WIDTH / 2.;
/// Cutters reach this far outside the bay, so that none ends in its surface.
const BEYOND: f64 = 50.;

pub fn bay() -> Manifold {
    let side = wheel_arch() + strut_tower() + chassis_rail();
    let other_side = side.mirror(vec3([0., 1., 0.]));
    (under_bonnet() ^ plan()) - side - other_side - tunnel() - cowl()
}

/// The space under a bonnet that is crowned, and steepest at the front.
fn under_bonnet() -> Manifold {
    let mut points = Vec::new();
    for row in 0..=10 {
        let to_firewall = 1. - f64::from(row) / 10.;
        let x = LENGTH * (1. - to_firewall);
        let fall = (REAR_HEIGHT - FRONT_HEIGHT) * to_firewall * (0.3 + 0.7 * to_firewall);
        for column in -6..=6 {
            let across = f64::from(column) / 6.;
            let top = REAR_HEIGHT - fall - CROWN * across * across;
            points.extend([0., top].map(|z| vec3([x, HALF_WIDTH * across, z])));
        }
    }
    Manifold::hull(&points)
}

/// The outline from above, which narrows towards the grille.
fn plan() -> Manifold {
    let half = [
        [LENGTH + BEYOND, HALF_WIDTH + BEYOND],
        [CORNER_SWEEP + 2. * BEYOND, HALF_WIDTH + BEYOND],
        [0.45 * CORNER_SWEEP, HALF_WIDTH - 70.],
        [-BEYOND, HALF_WIDTH - 330.],
    ];
    let other_half = half.into_iter().rev().map(|[x, y]| [x, -y]);
    let outline: Vec<_> = half.into_iter().chain(other_half).collect();
    prism(&outline, [-BEYOND, REAR_HEIGHT + BEYOND])
}

fn wheel_arch() -> Manifold {
    let inner = HALF_WIDTH - ARCH_DEPTH;
    let outer = HALF_WIDTH + BEYOND;
    let drum = |from, radius| rod_y([from, outer], [AXLE_X, AXLE_Z], radius);
    hull(&[
        drum(inner, ARCH_RADIUS - 60.),
        drum(inner + 20., ARCH_RADIUS - 20.),
        drum(inner + 60., ARCH_RADIUS),
    ])
}

/// Stands on the arch, just behind the axle, and is webbed to the wing.
fn strut_tower() -> Manifold {
    let turret = lathe(&[
        [TOWER_RADIUS - 20., AXLE_Z + 120.],
        [TOWER_RADIUS + 15., AXLE_Z + 240.],
        [TOWER_RADIUS, TOWER_HEIGHT - 20.],
        [TOWER_RADIUS - 20., TOWER_HEIGHT],
    ]);
    let strut_top = lathe(&[[45., TOWER_HEIGHT - 10.], [35., TOWER_HEIGHT + 22.]]);
    let at = |y| vec3([AXLE_X + 30., y, 0.]);
    let axis = at(HALF_WIDTH - ARCH_DEPTH + 65.);
    let in_wing = at(HALF_WIDTH + BEYOND);
    hull(&[turret.translate(axis), turret.translate(in_wing)]) + strut_top.translate(axis)
}

fn chassis_rail() -> Manifold {
    block(
        [-BEYOND, LENGTH + BEYOND],
        [HALF_WIDTH - ARCH_DEPTH - 8., HALF_WIDTH + BEYOND],
        [-BEYOND, RAIL_HEIGHT],
    )
}

/// The mouth of the exhaust tunnel, which bulges out of the firewall.
fn tunnel() -> Manifold {
    let arch = |x: f64, radius: f64, height: f64| {
        let x = [x, LENGTH + BEYOND];
        hull(&[-BEYOND, height - radius].map(|z| rod_x(x, [0., z], radius)))
    };
    hull(&[
        arch(LENGTH - TUNNEL_DEPTH, 110., TUNNEL_HEIGHT - 90.),
        arch(LENGTH + 5., 180., TUNNEL_HEIGHT),
    ])
}

/// The trough under the windscreen, which overhangs the firewall.
fn cowl() -> Manifold {
    let underside = REAR_HEIGHT - COWL_DROP;
    let outline = [
        [LENGTH + BEYOND, underside - 30.],
        [LENGTH + BEYOND, REAR_HEIGHT + BEYOND],
        [LENGTH - COWL_DEPTH, REAR_HEIGHT + BEYOND],
        [LENGTH - COWL_DEPTH, underside + 30.],
        [LENGTH - COWL_DEPTH + 30., underside],
    ];
    side_prism(&outline, [-HALF_WIDTH - BEYOND, HALF_WIDTH + BEYOND])
}
