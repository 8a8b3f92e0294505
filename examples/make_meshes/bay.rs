//! The usable space of a compact car's engine bay, as a solid.
//!
//! The origin is on the floor, at the middle of the front. Every feature is
//! placed relative to the sizes of a `Bay`, so they tighten or loosen the whole bay.

use crate::shapes::{block, hull, lathe, prism, rod_x, rod_y, side_prism, vec3};
use manifold_rust::manifold::Manifold;

struct Bay {
    /// From the radiator support to the firewall.
    length: f64,
    /// From the centre line to a wing.
    half_width: f64,
    /// Of the bonnet over the floor, on the centre line.
    front_height: f64,
    rear_height: f64,
}

/// How far the wheel arches and the chassis rails reach in from the wings.
const ARCH_DEPTH: f64 = 170.;
const ARCH_RADIUS: f64 = 320.;
/// How far the axle is ahead of the firewall.
const AXLE_AHEAD: f64 = 260.;
const AXLE_Z: f64 = 100.;
const RAIL_HEIGHT: f64 = 150.;
const TOWER_RADIUS: f64 = 105.;
/// How far the top of a strut tower is below the rear of the bonnet.
const TOWER_DROP: f64 = 140.;
const TUNNEL_DEPTH: f64 = 90.;
const TUNNEL_HEIGHT: f64 = 300.;
const COWL_DEPTH: f64 = 110.;
const COWL_DROP: f64 = 110.;
/// How much lower the bonnet is at the wings than on the centre line.
const CROWN: f64 = 45.;
/// How far back the front corners are swept, for the headlamps.
const CORNER_SWEEP: f64 = 130.;

/// Cutters reach this far outside the bay, so that none ends in its surface.
const BEYOND: f64 = 50.;

/// A tight bay, less its chassis rails.
pub fn bay() -> Manifold {
    let bay = Bay { length: 805., half_width: 625., front_height: 510., rear_height: 710. };
    bay.less(bay.wheel_arch() + bay.strut_tower() + bay.chassis_rail())
}

/// One with room for hoses. Its rails are obstacles, so that parts can be mounted on them by name.
pub fn body() -> Manifold {
    let bay = Bay { length: 900., half_width: 700., front_height: 600., rear_height: 790. };
    bay.less(bay.wheel_arch() + bay.strut_tower())
}

impl Bay {
    fn less(&self, side: Manifold) -> Manifold {
        let other_side = side.mirror(vec3([0., 1., 0.]));
        (self.under_bonnet() ^ self.plan()) - side - other_side - self.tunnel() - self.cowl()
    }

    /// The space under a bonnet that is crowned, and steepest at the front.
    fn under_bonnet(&self) -> Manifold {
        let mut points = Vec::new();
        for row in 0..=10 {
            let to_firewall = 1. - f64::from(row) / 10.;
            let x = self.length * (1. - to_firewall);
            let fall =
                (self.rear_height - self.front_height) * to_firewall * (0.3 + 0.7 * to_firewall);
            for column in -6..=6 {
                let across = f64::from(column) / 6.;
                let top = self.rear_height - fall - CROWN * across * across;
                points.extend([0., top].map(|z| vec3([x, self.half_width * across, z])));
            }
        }
        Manifold::hull(&points)
    }

    /// The outline from above, which narrows towards the grille.
    fn plan(&self) -> Manifold {
        let half = [
            [self.length + BEYOND, self.half_width + BEYOND],
            [CORNER_SWEEP + 2. * BEYOND, self.half_width + BEYOND],
            [0.45 * CORNER_SWEEP, self.half_width - 70.],
            [-BEYOND, self.half_width - 330.],
        ];
        let other_half = half.into_iter().rev().map(|[x, y]| [x, -y]);
        let outline: Vec<_> = half.into_iter().chain(other_half).collect();
        prism(&outline, [-BEYOND, self.rear_height + BEYOND])
    }

    fn wheel_arch(&self) -> Manifold {
        let inner = self.half_width - ARCH_DEPTH;
        let outer = self.half_width + BEYOND;
        let drum = |from, radius| rod_y([from, outer], [self.length - AXLE_AHEAD, AXLE_Z], radius);
        hull(&[
            drum(inner, ARCH_RADIUS - 60.),
            drum(inner + 20., ARCH_RADIUS - 20.),
            drum(inner + 60., ARCH_RADIUS),
        ])
    }

    /// Stands on the arch, just behind the axle, and is webbed to the wing.
    fn strut_tower(&self) -> Manifold {
        let turret = lathe(&[
            [TOWER_RADIUS - 20., AXLE_Z + 120.],
            [TOWER_RADIUS + 15., AXLE_Z + 240.],
            [TOWER_RADIUS, self.rear_height - TOWER_DROP - 20.],
            [TOWER_RADIUS - 20., self.rear_height - TOWER_DROP],
        ]);
        let strut_top = lathe(&[
            [45., self.rear_height - TOWER_DROP - 10.],
            [35., self.rear_height - TOWER_DROP + 22.],
        ]);
        let at = |y| vec3([self.length - AXLE_AHEAD + 30., y, 0.]);
        let axis = at(self.half_width - ARCH_DEPTH + 65.);
        let in_wing = at(self.half_width + BEYOND);
        hull(&[turret.translate(axis), turret.translate(in_wing)]) + strut_top.translate(axis)
    }

    fn chassis_rail(&self) -> Manifold {
        block(
            [-BEYOND, self.length + BEYOND],
            [self.half_width - ARCH_DEPTH - 8., self.half_width + BEYOND],
            [-BEYOND, RAIL_HEIGHT],
        )
    }

    /// The mouth of the exhaust tunnel, which bulges out of the firewall.
    fn tunnel(&self) -> Manifold {
        let arch = |x: f64, radius: f64, height: f64| {
            let x = [x, self.length + BEYOND];
            hull(&[-BEYOND, height - radius].map(|z| rod_x(x, [0., z], radius)))
        };
        hull(&[
            arch(self.length - TUNNEL_DEPTH, 110., TUNNEL_HEIGHT - 90.),
            arch(self.length + 5., 180., TUNNEL_HEIGHT),
        ])
    }

    /// The trough under the windscreen, which overhangs the firewall.
    fn cowl(&self) -> Manifold {
        let underside = self.rear_height - COWL_DROP;
        let outline = [
            [self.length + BEYOND, underside - 30.],
            [self.length + BEYOND, self.rear_height + BEYOND],
            [self.length - COWL_DEPTH, self.rear_height + BEYOND],
            [self.length - COWL_DEPTH, underside + 30.],
            [self.length - COWL_DEPTH + 30., underside],
        ];
        side_prism(&outline, [-self.half_width - BEYOND, self.half_width + BEYOND])
    }
}
