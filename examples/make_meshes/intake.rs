//! The air cleaner.

use crate::shapes::{block, hull, pipe, rod_x, rod_y, rounded};
use manifold_rust::manifold::Manifold;

/// A panel-filter box, with a snorkel to the front and an outlet to the side.
pub fn air_cleaner() -> Manifold {
    housing() + snorkel() + outlet()
}

/// With a short inlet, and a bracket towards +y.
pub fn installed() -> Manifold {
    let inlet = rod_x([-165., -80.], [20., 46.], 32.) - rod_x([-170., -125.], [20., 46.], 26.);
    let bracket =
        block([-45., 45.], [60., 130.], [40., 56.]) + block([-50., 50.], [126., 132.], [25., 85.]);
    housing() + inlet + rod_y([-135., -70.], [66., 149.], 31.) + bracket
}

fn housing() -> Manifold {
    let tub = hull(&[
        rounded([-95., 95.], [-72., 72.], [0., 50.], 18.),
        rounded([-120., 120.], [-92., 92.], [70., 112.], 18.),
    ]);
    let seam = rounded([-130., 130.], [-102., 102.], [90., 108.], 6.);
    // The lid rises towards the outlet.
    let lid = hull(&[
        rounded([-118., 118.], [-90., 90.], [92., 136.], 18.),
        rounded([15., 116.], [-88., 88.], [120., 192.], 24.),
    ]);
    let mut housing = tub + seam + lid;
    for y in [-50., 0., 50.] {
        let rib = hull(&[
            block([-100., -92.], [y - 4., y + 4.], [125., 143.]),
            block([28., 36.], [y - 4., y + 4.], [175., 197.]),
        ]);
        housing += rib;
    }
    for x in [-65., 65.] {
        for y in [-99., 99.] {
            let clip = block([x - 11., x + 11.], [y - 9., y + 9.], [80., 116.]);
            housing += clip;
        }
    }
    housing
}

fn snorkel() -> Manifold {
    let path = [[-80., 20., 46.], [-165., 20., 46.], [-205., 20., 118.], [-275., 20., 118.]];
    let mouth = hull(&[
        rod_x([-256., -250.], [20., 118.], 32.),
        rounded([-325., -300.], [-35., 75.], [90., 146.], 11.),
    ]);
    pipe(&path, 29.) + mouth - rounded([-345., -290.], [-20., 60.], [102., 134.], 8.)
}

/// A hose with bellows, to the throttle body.
fn outlet() -> Manifold {
    let axis = [66., 149.];
    let mut hose = rod_y([-195., -70.], axis, 31.);
    for y in [-116., -134., -152., -188.] {
        hose += rod_y([y, y + 9.], axis, 37.);
    }
    hose - rod_y([-200., -165.], axis, 24.)
}
