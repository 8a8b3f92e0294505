//! The primitives that the models are joined (`+`) and cut (`-`) from.
//!
//! Pieces should overlap, not just touch: a shared edge is not a manifold in STL.

use manifold_rust::linalg::{Vec2, Vec3, cross, normalize};
use manifold_rust::manifold::Manifold;
// Unlike those of std, these give the same bits on every platform.
use manifold_rust::types::{cosd, sind};

pub type Point = [f64; 3];

pub fn vec3([x, y, z]: Point) -> Vec3 {
    Vec3::new(x, y, z)
}

pub fn polar(radius: f64, degrees: f64) -> [f64; 2] {
    [radius * cosd(degrees), radius * sind(degrees)]
}

/// A box from its ranges along the axes.
pub fn block(x: [f64; 2], y: [f64; 2], z: [f64; 2]) -> Manifold {
    let [low, high] = [0, 1].map(|end| Vec3::new(x[end], y[end], z[end]));
    Manifold::cube(high - low, false).translate(low)
}

/// A box with every edge rounded.
pub fn rounded(x: [f64; 2], y: [f64; 2], z: [f64; 2], radius: f64) -> Manifold {
    let ball = Manifold::sphere(radius, if radius < 15. { 8 } else { 12 });
    let inset = |[low, high]: [f64; 2]| [low + radius, high - radius];
    let mut corners = Vec::new();
    for x in inset(x) {
        for y in inset(y) {
            corners.extend(inset(z).map(|z| ball.translate(Vec3::new(x, y, z))));
        }
    }
    hull(&corners)
}

pub fn hull(solids: &[Manifold]) -> Manifold {
    Manifold::hull_manifolds(solids)
}

/// A counter-clockwise outline in the xy plane, extruded over a range of z.
pub fn prism(outline: &[[f64; 2]], z: [f64; 2]) -> Manifold {
    extrude(outline, z[1] - z[0], 0).translate(Vec3::new(0., 0., z[0]))
}

/// A counter-clockwise outline in the xz plane, extruded over a range of y.
pub fn side_prism(outline: &[[f64; 2]], y: [f64; 2]) -> Manifold {
    prism(outline, [-y[1], -y[0]]).rotate(90., 0., 0.)
}

/// A turned solid about the z axis, from `[radius, z]` pairs listed bottom up.
pub fn lathe(profile: &[[f64; 2]]) -> Manifold {
    let widest = profile.iter().map(|p| p[0]).fold(0., f64::max);
    let mut outline = vec![Vec2::new(0., profile[0][1])];
    outline.extend(profile.iter().map(|&[radius, z]| Vec2::new(radius, z)));
    outline.push(Vec2::new(0., profile[profile.len() - 1][1]));
    Manifold::revolve(&vec![outline], sides(widest), 360.)
}

/// A cylinder along x, through `[y, z]`.
pub fn rod_x(x: [f64; 2], [y, z]: [f64; 2], radius: f64) -> Manifold {
    rod_z([-z, y], x, radius).rotate(0., 90., 0.)
}

/// A cylinder along y, through `[x, z]`.
pub fn rod_y(y: [f64; 2], [x, z]: [f64; 2], radius: f64) -> Manifold {
    rod_z([x, -z], y, radius).rotate(-90., 0., 0.)
}

/// A cylinder along z, through `[x, y]`.
pub fn rod_z([x, y]: [f64; 2], z: [f64; 2], radius: f64) -> Manifold {
    Manifold::cylinder(z[1] - z[0], radius, radius, sides(radius)).translate(Vec3::new(x, y, z[0]))
}

/// A screw cap with a grip bar, whose underside is centred on a point.
pub fn cap([x, y, z]: Point, radius: f64) -> Manifold {
    let reach = 0.8 * radius;
    rod_z([x, y], [z, z + 14.], radius)
        + block([x - 4., x + 4.], [y - reach, y + reach], [z + 7., z + 22.])
}

/// A solid round pipe along a polyline whose corners are eased into bends.
pub fn pipe(corners: &[Point], radius: f64) -> Manifold {
    let path = ease(corners);
    let last = path.len() - 1;

    // Carrying one side vector along the path keeps the pipe from twisting.
    // The first only has to be askew to the path.
    let mut side = Vec3::new(1., 2., 3.);
    let mut frames = Vec::new();
    for i in 0..=last {
        let ahead = normalize(path[(i + 1).min(last)] - path[i.saturating_sub(1)]);
        let up = normalize(cross(ahead, side));
        side = cross(up, ahead);
        frames.push((path[i], side, up));
    }

    let count = sides(radius);
    let circle: Vec<_> =
        (0..count).map(|i| polar(radius, 360. * f64::from(i) / f64::from(count))).collect();
    // A straight pipe with one ring at each whole z, bent onto the frames.
    extrude(&circle, last as f64, last as i32 - 1).warp(|v| {
        let (centre, side, up) = frames[v.z.round() as usize];
        *v = centre + side * v.x + up * v.y;
    })
}

/// Replaces each inner corner by a quadratic Bézier arc.
fn ease(corners: &[Point]) -> Vec<Vec3> {
    let mut path = vec![vec3(corners[0])];
    for bend in corners.windows(3) {
        let [before, corner, after] = [0, 1, 2].map(|i| vec3(bend[i]));
        let [back, on] = [before, after].map(|p| (p - corner) * 0.45);
        for t in [0., 1. / 3., 2. / 3., 1.] {
            path.push(corner + back * ((1. - t) * (1. - t)) + on * (t * t));
        }
    }
    path.push(vec3(corners[corners.len() - 1]));
    path
}

fn extrude(outline: &[[f64; 2]], height: f64, inner_rings: i32) -> Manifold {
    let outline = outline.iter().map(|&[x, y]| Vec2::new(x, y)).collect();
    Manifold::extrude(&vec![outline], height, inner_rings, 0., Vec2::new(1., 1.))
}

/// Sides of a circle: few enough to keep the files small.
fn sides(radius: f64) -> i32 {
    match radius {
        ..12. => 8,
        ..28. => 12,
        ..60. => 20,
        ..150. => 28,
        _ => 48,
    }
}
