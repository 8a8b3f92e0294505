//! The parts of the two test problems, whose best layouts are known.

use crate::shapes::{block, polar, prism};
use manifold_rust::manifold::Manifold;

pub fn cube() -> Manifold {
    block([0., 10.], [0., 10.], [0., 10.])
}

/// A multiple of four, so that a cog meets its neighbours in x and y alike.
const TEETH: u32 = 12;
/// Four layers take 98.5 mm of the 100 mm box of `scenes/cogs-16.toml`.
const THICKNESS: f64 = 24.625;
const BORE_RADIUS: f64 = 8.;
/// A tooth's flank from root to tip: the radius, and half the tooth's width in
/// degrees. The cog is more than 50 mm wide in every direction, so two fit side
/// by side only in mesh; with their axes 45.5 mm apart they take 98.5 mm.
const FLANK: [[f64; 2]; 3] = [[18.75, 8.6], [22.75, 7.], [26.5, 3.]];

pub fn cog() -> Manifold {
    let mut outline = Vec::new();
    for tooth in 0..TEETH {
        let middle = 360. * f64::from(tooth) / f64::from(TEETH);
        let rising = FLANK.map(|[radius, half]| polar(radius, middle - half));
        let falling = FLANK.map(|[radius, half]| polar(radius, middle + half));
        outline.extend(rising.into_iter().chain(falling.into_iter().rev()));
    }
    let bore: Vec<_> = (0..24).map(|i| polar(BORE_RADIUS, 15. * f64::from(i))).collect();
    prism(&outline, [0., THICKNESS]) - prism(&bore, [-1., THICKNESS + 1.])
}
