//! How far one solid can go straight before it comes within a gap of another.

use super::Placed;
use crate::geometry::surface::Node;
use crate::geometry::{Mat3, Pose, Triangle, Vec3, across};

/// Faces that close more slowly than this, for each unit of the way, pass each other.
const GRAZING: f64 = 1e-9;
const MOST_STEPS: usize = 40;

/// One motion, against one solid after another.
pub(crate) struct Approach {
    /// Takes its direction to z.
    frame: Pose,
    precision: f64,
    window: f64,
    /// To the first contact so far.
    pub travel: f64,
    /// How far some points of the mover are from theirs. It has all that are within the window of the first.
    pub landings: Vec<(f64, Vec3)>,
}

impl Approach {
    /// No farther than `most`.
    pub fn new(way: &Vec3, most: f64, window: f64, precision: f64) -> Self {
        let [first, second] = across(way);
        let frame =
            Pose::new(Mat3::from_columns(&[first, second, *way]).transpose(), Vec3::zeros());
        Self { frame, precision, window, travel: most, landings: Vec::new() }
    }

    fn horizon(&self) -> f64 {
        self.travel + self.window - self.precision
    }

    /// None if the surfaces are closer than `gap` to begin with.
    pub fn onto(&mut self, moving: Placed, fixed: Placed, gap: f64) -> Option<()> {
        let (own, other) = (&moving.solid.surface, &fixed.solid.surface);
        let poses = [moving, fixed].map(|placed| self.frame.after(&placed.pose));
        let bound = |here: usize, there: usize| {
            let [a, b] = [
                own.nodes[here].bounds.moved(&poses[0]),
                other.nodes[there].bounds.moved(&poses[1]).grown(gap),
            ];
            let is_ahead = a.low.z < b.high.z
                && (0..2).all(|axis| a.low[axis] <= b.high[axis] && b.low[axis] <= a.high[axis]);
            (here, there, if is_ahead { b.low.z - a.high.z } else { f64::INFINITY })
        };
        let size = |node: &Node| node.bounds.size().norm_squared();
        let mut stack = vec![bound(0, 0)];
        while let Some((here, there, least)) = stack.pop() {
            let (node, facing) = (&own.nodes[here], &other.nodes[there]);
            let [one, two] = match (node.second_child(), facing.second_child()) {
                _ if least >= self.horizon() => continue,
                (Some(child), next) if next.is_none() || size(node) > size(facing) => {
                    [bound(here + 1, there), bound(child, there)]
                }
                (_, Some(child)) => [bound(here, there + 1), bound(here, child)],
                _ => {
                    for back in
                        facing.faces().map(|face| other.mesh.triangle(face).moved(&poses[1]))
                    {
                        node.faces().try_for_each(|face| {
                            self.land(&own.mesh.triangle(face).moved(&poses[0]), &back, gap)
                        })?;
                    }
                    continue;
                }
            };
            stack.extend(if one.2 < two.2 { [two, one] } else { [one, two] });
        }
        Some(())
    }

    /// The distance of two triangles is convex along the way, so Newton's steps never overshoot.
    fn land(&mut self, front: &Triangle, back: &Triangle, gap: f64) -> Option<()> {
        let mut travel = least_travel(front, back, gap);
        for _ in 0..MOST_STEPS {
            if travel > 0.0 && travel >= self.horizon() {
                break;
            }
            let shift = Vec3::z() * travel;
            let [here, there] = Triangle(front.0.map(|corner| corner + shift)).nearest_points(back);
            let distance = (there - here).norm();
            if travel == 0.0 && distance < gap - 4.0 * self.precision {
                return None;
            }
            let closing = if distance > self.precision { (there - here).z / distance } else { 1.0 };
            if closing < GRAZING {
                break;
            } else if distance <= gap + self.precision {
                self.travel = self.travel.min(travel);
                self.landings.push((travel, self.frame.rotation.tr_mul(&(here - shift))));
                break;
            }
            travel += (distance - gap) / closing;
        }
        Some(())
    }
}

/// As their boxes and planes tell.
fn least_travel(front: &Triangle, back: &Triangle, gap: f64) -> f64 {
    let (a, b) = (front.bounds(), back.bounds().grown(gap));
    if a.low.z >= b.high.z
        || (0..2).any(|axis| a.low[axis] > b.high[axis] || b.low[axis] > a.high[axis])
    {
        return f64::INFINITY;
    }
    let by_plane = |normal: Vec3| {
        let apart = back.span(&normal, &front.0[0]).0 - front.span(&normal, &front.0[0]).1 - gap;
        if apart > 0.0 { apart / normal.z.max(f64::MIN_POSITIVE) } else { 0.0 }
    };
    let normals =
        [front, back].into_iter().filter_map(Triangle::normal).flat_map(|normal| [normal, -normal]);
    normals.map(by_plane).fold((b.low.z - a.high.z).max(0.0), f64::max)
}

#[test]
fn a_solid_stops_at_the_gap_from_another() {
    use crate::fixtures::*;
    let (moving, fixed, mut rng, mut landed) = (solid(&ell()), solid(&chevron()), rng(3), 0);
    for _ in 0..200 {
        let mut own =
            Placed { solid: &moving, pose: at(0.0, 0.0, 70.0).after(&random_pose(&mut rng, 15.0)) };
        let other = Placed { solid: &fixed, pose: random_pose(&mut rng, 1.0) };
        let mut approach = Approach::new(&-Vec3::z(), 200.0, 0.0, 1e-9);
        approach.onto(own, other, 0.5).unwrap();
        for step in 0..=20 {
            own.pose.translation.z -= f64::from(step > 0) * approach.travel / 20.0;
            assert_eq!(super::gap_below(own, other, 0.5 - 1e-7), None);
        }
        if approach.travel < 200.0 {
            landed += 1;
            assert_near(super::gap_below(own, other, 1.0).unwrap(), 0.5, 1e-7);
        }
    }
    assert!(landed > 50);
}
