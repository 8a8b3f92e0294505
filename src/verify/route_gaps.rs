//! The least gap from each route's tube to anything else.
//!
//! A route's `least_gap` is from its surface to the nearest part, wall, obstacle or other route,
//! and null in an illegal layout. Against parts, walls and obstacles it leaves out the radius plus
//! the clearance at each end, and the diameter plus the clearance against what that port is on. The
//! rest of the tube is taken to end in a ball. So a route that leaves a face squarely has a least
//! gap of at most its radius plus its clearance, to that face.

use super::crossings::parting;
use super::roster::Body;
use super::tube::Tube;
use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Vec3, closest_on_segments};
use crate::problem::{Enclosure, Role};

type Chord = [Vec3; 2];

/// The gap, and the name of what it is to. It leaves out the same stretches at the ports as
/// [`Tube::trimmed`], so in a legal layout it is at least the route's clearance.
pub(super) fn least(
    tube: &Tube,
    tubes: &[Tube],
    bodies: &[Body],
    enclosure: &Enclosure,
    slack: f64,
) -> Option<(f64, String)> {
    // Distances are from the centre line until the end.
    let to_side = |side: usize| {
        let normal = Aabb::side_normal(side);
        let chords = tube.path.chords(tube.trimmed(tube.on_side(enclosure, side)));
        let heights = chords.into_iter().flatten().map(|point| point.dot(&normal));
        enclosure.bounds.side(side) - heights.fold(f64::NEG_INFINITY, f64::max)
    };
    let to_box = enclosure.dimensions.sides().map(to_side).fold(f64::INFINITY, f64::min);
    let (mut least, mut near) = (to_box, "the enclosure".to_owned());

    let parts = bodies
        .iter()
        .map(|body| (body.bounds, body.placed, tube.on_body(body.body), body.label.as_str()));
    let barriers = enclosure.barriers.iter().filter_map(|barrier| {
        let name = match &barrier.role {
            Role::Obstacle(name) => name,
            Role::Wall => "the enclosure",
            Role::Opening => return None,
        };
        let placed @ Placed { solid, pose } = barrier.placed();
        Some((solid.surface.bounds().moved(&pose), placed, tube.on_barrier(placed), name))
    });
    let mut solids: Vec<_> = parts.chain(barriers).collect();
    // The nearest first, so that their gaps rule out the rest by their boxes.
    solids.sort_by_cached_key(|(bounds, ..)| bounds.squared_gap(&tube.bounds).to_bits());
    for (bounds, solid, is_on, name) in solids {
        if bounds.squared_gap(&tube.bounds) < least * least {
            let chords = tube.path.chords(tube.trimmed(is_on));
            let distance = along(&chords, least, &|chord, limit| solid.surface_to(chord, limit));
            if distance < least {
                (least, near) = (distance, name.to_owned());
            }
        }
    }

    for other in tubes.iter().filter(|other| !std::ptr::eq(*other, tube)) {
        if other.bounds.squared_gap(&tube.bounds) < least * least {
            let limit = least + other.spec.radius();
            let distance = between(tube, other, limit, slack);
            if distance < limit {
                least = distance - other.spec.radius();
                near = format!("the route {}", other.spec.name);
            }
        }
    }
    least.is_finite().then(|| ((least - tube.spec.radius()).max(0.0), near))
}

/// The least distance between two centre lines, up to `limit`, beyond where they part.
pub(super) fn between(a: &Tube, b: &Tube, limit: f64, slack: f64) -> f64 {
    let [own, theirs] = parting(a, b, slack);
    let (chords, others) = (a.path.chords(own), b.path.chords(theirs));
    along(&chords, limit, &|chord, limit| {
        along(&others, limit, &|facing, _| {
            let [here, there] = closest_on_segments(chord, facing);
            (here - there).norm()
        })
    })
}

/// The least `distance` of a chain of chords, up to `limit`. One chord from end to end, less the
/// chain's sag from it, bounds them all, so only the stretches that may be nearer are halved.
pub(super) fn along(chords: &[Chord], limit: f64, distance: &impl Fn(&Chord, f64) -> f64) -> f64 {
    let span = match chords {
        [] => return limit,
        [only] => return distance(only, limit).min(limit),
        [[from, _], .., [_, to]] => [*from, *to],
    };
    let way = span[1] - span[0];
    let scaled = way / way.norm_squared().max(f64::MIN_POSITIVE);
    let off_span = |[_, end]: &Chord| {
        (end - span[0] - way * (end - span[0]).dot(&scaled).clamp(0.0, 1.0)).norm_squared()
    };
    let reach = limit + chords.iter().map(off_span).fold(0.0, f64::max).sqrt();
    if distance(&span, reach) >= reach {
        return limit;
    }
    let (first, second) = chords.split_at(chords.len() / 2);
    along(second, along(first, limit, distance), distance)
}
