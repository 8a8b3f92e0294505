//! Points as seen from above, and whether another lies over them.

use super::outline::{Outline, edges};
use super::{Dimensions, Vec3, closest_on_segments};

impl Dimensions {
    /// Without its height.
    pub fn level(self, point: &Vec3) -> Vec3 {
        Vec3::new(point.x, if self.is_flat() { 0.0 } else { point.y }, 0.0)
    }

    /// How far a point is beyond the convex hull of some places, which is negative within it, and the
    /// nearest point of that hull's rim. None if there are no places.
    pub fn overhang(self, places: &[Vec3], point: &Vec3) -> Option<(f64, Vec3)> {
        let (first, point) = (self.level(places.first()?), self.level(point));
        if self.is_flat() {
            let [low, high] = [f64::min, f64::max]
                .map(|pick| places.iter().map(|place| place.x).fold(first.x, pick));
            let (beyond, x) = if low - point.x > point.x - high {
                (low - point.x, low)
            } else {
                (point.x - high, high)
            };
            return Some((beyond, Vec3::x() * x));
        }
        let hull = Outline::hull(places.iter().map(|place| self.level(place)).collect());
        let ring = &hull.regions[0].rings[0];
        let nearest = edges(ring).map(|edge| closest_on_segments(&edge, &[point; 2])[0]);
        let nearest = nearest
            .min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()))
            .unwrap_or(first);
        let is_within = ring.len() > 2
            && edges(ring).all(|[from, to]| (to - from).cross(&(point - from)).z >= 0.0);
        Some(((nearest - point).norm() * if is_within { -1.0 } else { 1.0 }, nearest))
    }
}

#[test]
fn overhang_is_measured_from_a_point_a_line_and_an_area() {
    let places =
        [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]].map(|[x, y]| Vec3::new(x, y, x + y));
    let beyond = |count: usize| {
        Dimensions::Three.overhang(&places[..count], &Vec3::new(3.0, 2.0, 9.0)).map(|found| found.0)
    };
    assert_eq!([0, 1, 2, 4].map(beyond), [None, Some(13f64.sqrt()), Some(2.0), Some(-1.0)]);
    assert_eq!(Dimensions::Two.overhang(&places, &Vec3::new(5.0, 2.0, 0.0)).unwrap().0, 1.0);
}
