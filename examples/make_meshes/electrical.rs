//! The battery and the fuse box.

use crate::shapes::{block, lathe, pipe, rod_z, rounded, side_prism, vec3};
use manifold_rust::manifold::Manifold;

/// A 12 V battery of about 60 Ah.
pub fn battery() -> Manifold {
    let case = rounded([-82., 82.], [-117., 117.], [2., 165.], 6.);
    let lid = rounded([-87., 87.], [-121., 121.], [154., 190.], 5.);
    let ledge = [[-90., 0.], [90., 0.], [90., 11.], [78., 21.], [-78., 21.], [-90., 11.]];
    let mut battery = case + lid + side_prism(&ledge, [-108., 108.]);

    // The posts stand in notches, below the top of the lid.
    let post = lathe(&[[15., 165.], [15., 176.], [9.5, 176.], [8.5, 196.]]);
    for y in [-100., 100.] {
        battery -= block([-95., -30.], [y - 32., y + 32.], [170., 200.]);
        battery += post.translate(vec3([-58., 0.95 * y, 0.]));
    }
    for cell in 0..6 {
        let y = -92.5 + 37. * f64::from(cell);
        let vent_cap = rod_z([52., y], [185., 198.], 13.);
        let rib = block([-86., 86.], [y - 4., y + 4.], [8., 160.]);
        battery += vent_cap + rib;
    }
    let handle = [[5., -92., 180.], [5., -88., 228.], [5., 88., 228.], [5., 92., 180.]];
    battery + pipe(&handle, 7.)
}

/// An L-shaped fuse and relay centre on three feet, with its harness.
pub fn fuse_box() -> Manifold {
    let l_shape = |grow: f64, z, radius| {
        rounded([-105. - grow, 105. + grow], [-60. - grow, 25. + grow], z, radius)
            + rounded([5. - grow, 103. + grow], [-20., 72. + grow], z, radius)
    };
    let base = l_shape(0., [30., 92.], 8.);
    let lid = l_shape(6., [80., 112.], 7.);
    let relay_hump = rounded([15., 95.], [-48., 60.], [100., 130.], 10.);
    let mut centre = base + lid + relay_hump;

    for x in [-85., -60., -35., -10.] {
        let rib = block([x - 4., x + 4.], [-50., 15.], [105., 118.]);
        centre += rib;
    }
    for x in [-111., 111.] {
        let latch = block([x - 9., x + 9.], [-33., -3.], [62., 100.]);
        centre += latch;
    }
    for [x, y, outward] in [[-80., -55., -1.], [80., -55., -1.], [55., 67., 1.]] {
        let toe = y + 14. * outward;
        let leg = block([x - 11., x + 11.], [y - 7., y + 7.], [3., 50.]);
        let foot = block([x - 14., x + 14.], [toe - 23., toe + 23.], [0., 8.]);
        centre += leg + foot - rod_z([x, toe + 8. * outward], [-1., 9.], 4.);
    }
    let harness = [[-55., 10., 55.], [-55., 68., 55.], [-125., 68., 40.]];
    centre + pipe(&harness, 15.)
}
