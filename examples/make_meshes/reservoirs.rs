//! The tanks for coolant, screen wash and power steering fluid.

use crate::shapes::{block, cap, lathe, pipe, rod_x, rod_y, rod_z, rounded, vec3};
use manifold_rust::manifold::Manifold;

/// An expansion tank, hollowed underneath to sit on a wheel arch.
pub fn coolant() -> Manifold {
    let shell = rounded([-115., 115.], [-65., 65.], [0., 150.], 30.);
    let weld_seam = rounded([-122., 122.], [-72., 72.], [92., 101.], 4.);
    let arch = rod_y([-90., 90.], [125., -105.], 170.);
    let filler = rod_z([-50., 0.], [140., 170.], 24.) + cap([-50., 0., 166.], 33.);
    let outlet = pipe(&[[-70., 0., 15.], [-70., 0., -32.], [-70., -60., -32.]], 11.);
    let bleed = rod_y([-98., -50.], [55., 120.], 6.);
    let mut tank = shell + weld_seam - arch + filler + outlet + bleed;
    for x in [-55., 55.] {
        let lug = block([x - 15., x + 15.], [55., 100.], [104., 112.]);
        tank += lug - rod_z([x, 87.], [100., 120.], 4.5);
    }
    tank
}

/// A stepped bottle that sits low, with a long neck up to the bonnet.
pub fn washer() -> Manifold {
    let bottle = rounded([-110., 110.], [-58., 58.], [0., 125.], 22.)
        + rounded([-107., 5.], [-55., 55.], [60., 205.], 22.);
    let pump_pocket = rod_z([55., -56.], [28., 140.], 26.);
    let pump = rod_z([55., -52.], [20., 98.], 16.) + rod_y([-92., -55.], [55., 48.], 4.5);
    let neck = [[-55., 0., 180.], [-55., 0., 255.], [-5., 0., 320.], [-5., 0., 385.]];
    let funnel = lathe(&[[17., 362.], [30., 385.], [30., 396.]]).translate(vec3([-5., 0., 0.]));
    let lid = rod_z([-5., 0.], [393., 403.], 34.) + block([20., 46.], [-10., 10.], [395., 401.]);
    let mut tank = bottle - pump_pocket + pump + pipe(&neck, 19.) + funnel + lid;
    for [x, z] in [[-122., 160.], [122., 70.]] {
        let lug = block([x - 22., x + 22.], [-4., 4.], [z - 16., z + 16.]);
        tank += lug - rod_y([-10., 10.], [1.07 * x, z], 4.5);
    }
    tank
}

/// A round canister in a band clamp, with its feed and return stubs.
pub fn steering() -> Manifold {
    let canister = lathe(&[
        [24., 0.],
        [41., 14.],
        [44., 78.],
        [49., 78.],
        [49., 86.],
        [44., 86.],
        [42., 108.],
        [23., 122.],
        [23., 134.],
    ]);
    let band = rod_z([0., 0.], [40., 62.], 49.) + block([40., 66.], [-12., 12.], [43., 59.]);
    let mut bracket = block([62., 70.], [-42., 42.], [30., 72.]);
    for y in [-29., 29.] {
        bracket -= rod_x([55., 75.], [y, 51.], 4.5);
    }
    let feed = pipe(&[[0., 0., 10.], [0., 0., -32.], [-58., 0., -32.]], 10.);
    let return_stub = rod_y([-78., -25.], [0., 24.], 7.);
    canister + cap([0., 0., 130.], 30.) + band + bracket + feed + return_stub
}
