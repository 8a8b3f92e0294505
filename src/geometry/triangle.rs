//! Questions about one triangle, or two.

use parry3d_f64::math::Vector;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations_nD;
use parry3d_f64::query::{PointQuery, PointQueryWithLocation};
use parry3d_f64::shape;

use super::{Aabb, Pose, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Triangle(pub [Vec3; 3]);

/// Below this sine between its edges a triangle's plane is rounding noise.
const SLIVER_SINE: f64 = 1e-10;
/// Below this one, its longest edge stands for it when a point is projected.
const LINE_SINE: f64 = 1e-8;

impl Triangle {
    pub fn moved(&self, pose: &Pose) -> Self {
        let [a, b, c] = &self.0;
        Self([pose.apply(a), pose.apply(b), pose.apply(c)])
    }

    pub fn bounds(&self) -> Aabb {
        let [a, b, c] = &self.0;
        Aabb { low: a.inf(b).inf(c), high: a.sup(b).sup(c) }
    }

    pub fn centre(&self) -> Vec3 {
        (self.0[0] + self.0[1] + self.0[2]) / 3.0
    }

    pub fn edges(&self) -> [[Vec3; 2]; 3] {
        let [a, b, c] = self.0;
        [[a, b], [b, c], [c, a]]
    }

    /// Whether two of its corners are the same point.
    pub fn is_collapsed(&self) -> bool {
        self.edges().iter().any(|[from, to]| from == to)
    }

    /// The angle at each corner.
    pub fn angles(&self) -> [f64; 3] {
        let [a, b, c] = self.0;
        let (at_a, at_b) = ((b - a).angle(&(c - a)), (c - b).angle(&(a - b)));
        [at_a, at_b, std::f64::consts::PI - at_a - at_b]
    }

    /// The normal, as long as the triangle is large.
    pub fn area_vector(&self) -> Vec3 {
        (self.0[1] - self.0[0]).cross(&(self.0[2] - self.0[0])) * 0.5
    }

    /// The unit normal; none for a triangle that is a line.
    pub fn normal(&self) -> Option<Vec3> {
        unit_cross(&(self.0[1] - self.0[0]), &(self.0[2] - self.0[0]))
    }

    /// The signed volume of the tetrahedron it spans with `apex`.
    pub fn volume_from(&self, apex: &Vec3) -> f64 {
        (self.0[0] - apex).dot(&self.area_vector()) / 3.0
    }

    pub fn closest_point(&self, point: &Vec3) -> Vec3 {
        let [a, b, c, point] = [&self.0[0], &self.0[1], &self.0[2], point].map(to_parry);
        let (mut found, place) =
            shape::Triangle::new(a, b, c).project_local_point_and_get_location(point, true);
        // On the face of a triangle that is all but a line, parry's weights are rounding noise.
        if place.is_on_face()
            && (b - a).cross(c - a).length_squared()
                <= LINE_SINE.powi(2) * (b - a).length_squared() * (c - a).length_squared()
        {
            let edges = [[a, b], [b, c], [c, a]].map(shape::Segment::from);
            let longest = edges.iter().max_by(|a, b| a.length().total_cmp(&b.length()));
            found = longest.map_or(found, |edge| edge.project_local_point(point, true));
        }
        found.point.to_array().into()
    }

    /// How far along the segment, from 0 to 1, it passes through the triangle. parry's ray cast
    /// in its place makes the gap between two meshes slower.
    pub fn pierced_at(&self, [from, to]: &[Vec3; 2]) -> Option<f64> {
        let normal = self.area_vector();
        let (start, end) = ((from - self.0[0]).dot(&normal), (to - self.0[0]).dot(&normal));
        if start * end > 0.0 || start == end {
            return None;
        }
        let share = start / (start - end);
        let point = from.lerp(to, share);
        self.edges()
            .iter()
            .all(|[a, b]| (b - a).cross(&(point - a)).dot(&normal) >= 0.0)
            .then_some(share)
    }

    /// parry finds this by iteration, which leaves it to chance whether touching triangles meet.
    pub fn distance(&self, other: &Self) -> f64 {
        let mut least = f64::INFINITY;
        for (first, second) in [(self, other), (other, self)] {
            for edge in first.edges() {
                if second.pierced_at(&edge).is_some() && second.normal().is_some() {
                    return 0.0;
                }
                least = least.min((second.closest_point(&edge[0]) - edge[0]).norm_squared());
            }
        }
        for edge in self.edges() {
            for other_edge in other.edges() {
                let [here, there] = closest_on_segments(&edge, &other_edge);
                least = least.min((here - there).norm_squared());
            }
        }
        least.sqrt()
    }

    /// A point where they cross, or else midway between their nearest points.
    pub fn meeting_point(&self, other: &Self) -> Vec3 {
        let [here, there] = self.nearest_points(other);
        here.lerp(&there, 0.5)
    }

    /// The point of each that is nearest to the other.
    pub fn nearest_points(&self, other: &Self) -> [Vec3; 2] {
        let pierced = |(first, second): (&Self, &Self)| {
            second.normal()?;
            first
                .edges()
                .into_iter()
                .find_map(|edge| Some([edge[0].lerp(&edge[1], second.pierced_at(&edge)?); 2]))
        };
        let nearest = || {
            let own = self.0.map(|corner| [corner, other.closest_point(&corner)]);
            let theirs = other.0.map(|corner| [self.closest_point(&corner), corner]);
            let edges = self
                .edges()
                .into_iter()
                .flat_map(|edge| other.edges().map(|facing| closest_on_segments(&edge, &facing)));
            let width = |[here, there]: &[Vec3; 2]| (here - there).norm_squared();
            own.into_iter().chain(theirs).chain(edges).min_by(|a, b| width(a).total_cmp(&width(b)))
        };
        [(self, other), (other, self)]
            .into_iter()
            .find_map(pierced)
            .or_else(nearest)
            .unwrap_or_default()
    }

    /// Whether either triangle's plane keeps the other more than `distance` away.
    pub fn planes_part(&self, other: &Self, distance: f64) -> bool {
        [(self, other), (other, self)].iter().any(|(plane, rest)| {
            plane.normal().is_some_and(|normal| {
                let (low, high) = rest.span(&normal, &plane.0[0]);
                low > distance || high < -distance
            })
        })
    }

    /// The shortest shift that parts two triangles; zero if they touch or are apart.
    pub fn crossing_depth(&self, other: &Self) -> f64 {
        let (Some(normal), Some(other_normal)) = (self.normal(), other.normal()) else {
            return 0.0;
        };
        let across_edges = self.edges().into_iter().flat_map(|[a, b]| {
            other.edges().into_iter().filter_map(move |[c, d]| unit_cross(&(b - a), &(d - c)))
        });
        let mut least = f64::INFINITY;
        for axis in [normal, other_normal].into_iter().chain(across_edges) {
            let ((low, high), (other_low, other_high)) =
                (self.span(&axis, &self.0[0]), other.span(&axis, &self.0[0]));
            least = least.min(high - other_low).min(other_high - low);
            if least <= 0.0 {
                return 0.0;
            }
        }
        least
    }

    /// The least and the greatest of its corners along an axis, from `origin`.
    pub fn span(&self, axis: &Vec3, origin: &Vec3) -> (f64, f64) {
        let [a, b, c] = self.0.map(|corner| (corner - origin).dot(axis));
        (a.min(b).min(c), a.max(b).max(c))
    }
}

fn to_parry(point: &Vec3) -> Vector {
    Vector::new(point.x, point.y, point.z)
}

fn unit_cross(a: &Vec3, b: &Vec3) -> Option<Vec3> {
    let cross = a.cross(b);
    let scale = cross.norm_squared();
    (scale > SLIVER_SINE.powi(2) * a.norm_squared() * b.norm_squared())
        .then(|| cross / scale.sqrt())
}

/// The point of each segment that is nearest to the other.
pub(crate) fn closest_on_segments(first: &[Vec3; 2], second: &[Vec3; 2]) -> [Vec3; 2] {
    // parry's thresholds are absolute, so it is asked at a scale near one.
    let scale = 1.0
        / ((first[1] - first[0]).amax() + (second[1] - second[0]).amax()).max(f64::MIN_POSITIVE);
    let local = |point: &Vec3| to_parry(&((point - first[0]) * scale));
    let (here, there) = closest_points_segment_segment_with_locations_nD(
        (&local(&first[0]), &local(&first[1])),
        (&local(&second[0]), &local(&second[1])),
    );
    [
        first[0].lerp(&first[1], here.barycentric_coordinates()[1]),
        second[0].lerp(&second[1], there.barycentric_coordinates()[1]),
    ]
}

#[test]
fn a_point_on_or_above_a_sliver_is_projected_onto_it() {
    let (from, way) = (Vec3::new(0.1, 0.7, 0.0), Vec3::new(0.9, -0.3, 0.0));
    for step in 1..1000 {
        let sliver = Triangle([0.0, 1.0, f64::from(step) / 1000.0].map(|at| from + way * at));
        let on = from + way * 0.37;
        for point in [on, on + Vec3::z()] {
            assert!((sliver.closest_point(&point) - on).norm() < 1e-12, "{sliver:?}");
        }
    }
}
