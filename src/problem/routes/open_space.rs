//! What a route costs, and which way it takes, where nothing is in its way.

use std::f64::consts::{PI, TAU};

use super::course::Course;
use super::spec::{End, RouteSpec};
use crate::geometry::Vec3;

/// What each unit of length costs by which ports are too close for the bends between them, or the
/// route is outside its range of lengths.
const CRAMPED: f64 = 4.0;
/// No corner turns by more than this, in radians; a sharper bend has several.
const SHARPEST_CORNER: f64 = 1.9;
/// The rounds in which the two arcs of a course find their common tangent.
const TANGENT_ROUNDS: usize = 8;

/// The way from one port to another with a single bend, as nearly as they allow.
pub(crate) struct OneBend {
    /// From the first port to the second, if the bend joined them with no straight.
    pub chord: Vec3,
    pub angle: f64,
    /// Before the bend, and after.
    pub straights: [f64; 2],
    /// How far it then ends from the second port.
    pub miss: f64,
}

impl OneBend {
    /// It leaves along `out` and arrives along `into`. `span` leads from port to port.
    pub fn new(out: &Vec3, into: &Vec3, span: &Vec3, radius: f64) -> Self {
        let (cos, sum) = (out.dot(into).clamp(-1.0, 1.0), out + into);
        // Half a turn may go to any side.
        let aside = || (span - out * out.dot(span)).try_normalize(0.0).unwrap_or_default();
        let chord = sum.try_normalize(0.02).unwrap_or_else(aside) * (radius * (out - into).norm());
        let rest = span - chord;
        let (along_out, along_in) = (rest.dot(out), rest.dot(into));
        let both = [along_out - cos * along_in, along_in - cos * along_out]
            .map(|part| part / (1.0 - cos * cos));
        let straights = match both {
            [before, after] if cos.abs() < 0.9998 && before >= 0.0 && after >= 0.0 => both,
            _ if along_out > along_in => [along_out.max(0.0), 0.0],
            _ => [0.0, along_in.max(0.0)],
        };
        let miss = (rest - out * straights[0] - into * straights[1]).norm();
        Self { chord, angle: 2.0 * (0.5 * (out - into).norm()).min(1.0).asin(), straights, miss }
    }
}

/// How an estimate draws ports into the few poses that save a bend.
#[derive(Clone, Copy)]
pub(crate) struct Lure {
    /// A bend counts in part where the ends miss doing without it by less than about this length.
    pub funnel: f64,
    /// What a bend's price is multiplied by.
    pub stress: f64,
}

/// About the price of the cheapest route between two ends, at a small share of the cost of finding
/// it. It is exact for a straight route and for one bend. No route is shorter than `shortest`.
pub(crate) fn estimate(
    spec: &RouteSpec,
    [from, to]: &[End; 2],
    Lure { funnel, stress }: Lure,
    shortest: f64,
) -> f64 {
    let (out, into, radius) = (from.direction, -to.direction, spec.bend_radius);
    let span = to.point - from.point - (out + into) * spec.lead;
    let (distance, way) = (span.norm(), span.try_normalize(0.0).unwrap_or(out));
    let across = [out, into].map(|direction| direction - way * way.dot(&direction));
    let angles = [0, 1].map(|end| across[end].norm().atan2(way.dot(&[out, into][end])));
    // Two arcs and their tangent. Ends that lean to one side need an S, which takes more room than a C.
    let arcs = radius * (angles[0] + angles[1] - across[0].norm() - across[1].norm());
    let (of_s, of_c) = ((across[0] + across[1]).norm(), (across[0] - across[1]).norm());
    let rounding = 0.02 * shortest;
    let rounded = |length: f64| (length * length + rounding * rounding).sqrt() - rounding;
    let least = (radius * (rounded(of_s * distance) / distance.max(rounding) + of_s.hypot(of_c)))
        .max(shortest);
    let length = distance
        + arcs
        + (CRAMPED * rounded((least - distance).max(0.0))).min(TAU * radius + CRAMPED * shortest);

    let share = |miss: f64| rounded(miss) / (rounded(miss) + funnel);
    let askew = 0.5 * distance.max(radius) * (angles[0] + angles[1]);
    let priced = |length: f64, bends: f64| {
        let length = length + 2.0 * spec.lead;
        length.max(spec.lengths[0])
            + CRAMPED * (length - spec.lengths[1]).max(0.0)
            + stress * spec.bend_cost * bends
    };
    let bend = OneBend::new(&out, &into, &span, radius);
    let bent =
        (bend.straights[0] + bend.straights[1] + radius * bend.angle + bend.miss).max(length);
    priced(length, 2.0 * share(askew)).min(priced(bent, 1.0 + share(bend.miss)))
}

/// The courses that may be cheapest: straight or with one bend, and with two. Each run is `spare`
/// longer than it must be.
pub(crate) fn open_courses(spec: &RouteSpec, ends: &[End; 2], spare: f64) -> [Course; 2] {
    let [from, to] =
        ends.map(|end| End { point: end.point + end.direction * (spec.lead + spare), ..end });
    let radius = spec.bend_radius + spare;
    let course = |first: Vec<Vec3>, last: Vec<Vec3>| {
        let corners = [ends[0].point]
            .into_iter()
            .chain(first)
            .chain(last.into_iter().rev())
            .chain([ends[1].point]);
        Course::through(spec, &corners.collect::<Vec<_>>())
    };

    let bend = OneBend::new(&from.direction, &-to.direction, &(to.point - from.point), radius);
    let corners = if bend.angle > SHARPEST_CORNER { 2.0 } else { 1.0 };
    let tangent = radius * (0.5 * bend.angle / corners).tan();
    let leads = match bend.straights {
        // The longest run goes in the middle, where a miss turns it least.
        _ if bend.angle < 0.1 => [0.0; 2],
        [before, after] if corners > 1.0 => [before + tangent, after + tangent],
        [before, after] if before > after => [0.0, after + tangent],
        [before, _] => [before + tangent, 0.0],
    };
    let simple = course(
        vec![from.point + from.direction * leads[0]],
        vec![to.point + to.direction * leads[1]],
    );

    let mut arcs = [Arc::towards(&from, &to.point, radius), Arc::towards(&to, &from.point, radius)];
    for _ in 0..TANGENT_ROUNDS {
        arcs[0] = Arc::towards(&from, &arcs[1].at(arcs[1].angle).0, radius);
        arcs[1] = Arc::towards(&to, &arcs[0].at(arcs[0].angle).0, radius);
    }
    [simple, course(arcs[0].corners(), arcs[1].corners())]
}

/// The bend from a port after which the route heads straight for a point.
struct Arc {
    start: End,
    /// Towards its centre.
    inward: Vec3,
    radius: f64,
    angle: f64,
}

impl Arc {
    fn towards(start: &End, target: &Vec3, radius: f64) -> Self {
        let (offset, out) = (target - start.point, start.direction);
        let ahead = offset.dot(&out);
        let any_side = || Vec3::z().cross(&out).try_normalize(1e-6).unwrap_or_else(Vec3::x);
        let mut inward =
            (offset - out * ahead).try_normalize(1e-9 * radius).unwrap_or_else(any_side);
        // A point within the bend's own circle is reached the other way round.
        if ahead.hypot(offset.dot(&inward) - radius) < radius {
            inward = -inward;
        }
        let from_centre = radius - offset.dot(&inward);
        let angle = ahead.atan2(from_centre) - (radius / ahead.hypot(from_centre)).min(1.0).acos();
        let angle = if angle.abs() < 1e-6 { 0.0 } else { angle.rem_euclid(TAU) };
        Self {
            start: *start,
            inward,
            radius,
            angle: if ahead > 0.0 && angle > 1.99 * PI { 0.0 } else { angle },
        }
    }

    /// The point after turning so far, and the direction there.
    fn at(&self, angle: f64) -> (Vec3, Vec3) {
        let ((sin, cos), out) = (angle.sin_cos(), self.start.direction);
        (
            self.start.point + (out * sin + self.inward * (1.0 - cos)) * self.radius,
            out * cos + self.inward * sin,
        )
    }

    fn corners(&self) -> Vec<Vec3> {
        let count = (self.angle / SHARPEST_CORNER).ceil().max(1.0);
        let corner = |index: usize| {
            let (point, direction) = self.at(self.angle * index as f64 / count);
            point + direction * (self.radius * (0.5 * self.angle / count).tan())
        };
        (0..count as usize).map(corner).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, random_vector, rng};
    use crate::problem::routes::Port;

    fn hose(ends: [End; 2]) -> RouteSpec {
        let (name, ports, lengths) = (String::new(), ends.map(Port::Fixed), [0.0, f64::INFINITY]);
        RouteSpec {
            name,
            ports,
            diameter: 10.0,
            bend_radius: 20.0,
            bend_cost: 30.0,
            clearance: 0.0,
            lead: 0.0,
            lengths,
            keeps: Vec::new(),
        }
    }

    fn ends(to: Vec3, direction: Vec3) -> [End; 2] {
        [
            End { body: None, point: Vec3::zeros(), direction: Vec3::x() },
            End { body: None, point: to, direction },
        ]
    }

    /// Of the cheaper course whose bends fit.
    fn price(ends: &[End; 2]) -> f64 {
        let spec = hose(*ends);
        let paths = open_courses(&spec, ends, 1e-4).map(|course| course.path(&spec, ends));
        let fitting =
            paths.iter().filter(|path| spec.shortfalls(path, 1.0).all(|short| short < 1e-3));
        fitting.map(|path| spec.price(path, 0.0)).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn a_straight_a_right_angle_and_a_half_turn_have_their_known_prices() {
        for (ends, known) in [
            (ends(Vec3::new(50.0, 0.0, 0.0), -Vec3::x()), 50.0),
            (ends(Vec3::new(30.0, 0.0, 45.0), -Vec3::z()), 35.0 + 10.0 * PI + 30.0),
            (ends(Vec3::new(0.0, 40.001, 0.0), Vec3::x()), 20.0 * PI + 30.0),
        ] {
            assert_near(
                estimate(&hose(ends), &ends, Lure { funnel: 1.0, stress: 1.0 }, 0.01),
                known,
                0.05,
            );
            assert_near(price(&ends), known, 0.05);
        }
    }

    #[test]
    fn the_estimate_is_near_the_price_of_the_course_for_ends_that_are_well_apart() {
        let mut rng = rng(1);
        for _ in 0..200 {
            let [way, direction] = [(); 2].map(|()| random_vector(&mut rng, 1.0).normalize());
            let ends = ends(way * 120.0, direction);
            assert_near(
                estimate(&hose(ends), &ends, Lure { funnel: 0.1, stress: 1.0 }, 0.01)
                    / price(&ends),
                0.95,
                0.1,
            );
        }
    }
}
