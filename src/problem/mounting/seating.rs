//! Puts a mounted part on its surfaces, and tells which of its motions keep it there.

use nalgebra::{Matrix6, Vector6};
use rand::RngExt;

use super::{Mounting, PoseOf, Seat};
use crate::geometry::{Mat3, Pose, Vec3, across};

/// A part that would move by less than this share of its radius is seated.
const SEATED: f64 = 1e-9;
/// Several feet are brought down together, in so many steps of at most so many radians,
/// once the first is within this many radians of square.
const STEPS: usize = 8;
const LONGEST_TURN: f64 = 0.6;
const ROUGHLY_SQUARE: f64 = 0.2;
/// No step is longer than this many times the worst error.
const LONGEST_STEP: f64 = 10.0;
/// What a foot's angle counts for in those steps, and the motion itself, beside its distance.
const ANGLE_WEIGHT: f64 = 1e-6;
const MOTION_WEIGHT: f64 = 1e-11;
/// The places that are drawn for one that the part can be turned to.
const DRAWS: usize = 12;

impl Mounting {
    /// The nearest pose at which its feet stand as well as they can. None if that is this one.
    pub fn seated(&self, pose: &Pose, pose_of: PoseOf) -> Option<Pose> {
        let seat = self.seat_of(&self.feet[0], pose, pose_of).filter(|_| !self.is_fixed)?;
        let is_rough =
            (pose.rotation * self.feet[0].direction + seat.normal).norm() > ROUGHLY_SQUARE;
        let mut seated = if self.feet.len() == 1 || is_rough {
            self.standing(&pose.rotation, &seat)
        } else {
            *pose
        };
        let (mut trial, mut least) = (seated, f64::INFINITY);
        for _ in (0..=STEPS).take_while(|_| self.feet.len() > 1) {
            let Some((step, error)) = self.step(&trial, pose_of) else { break };
            if error < least {
                (seated, least) = (trial, error);
            }
            if step.amax() <= SEATED * self.radius {
                break;
            }
            let spin = self.turns.spin * step.fixed_rows::<3>(3) / self.radius;
            let share = (LONGEST_TURN / spin.norm()).min(1.0);
            trial = trial.nudged(&(step.fixed_rows::<3>(0) * share), &(spin * share));
        }
        let way = (seated.translation - pose.translation).amax()
            + self.radius * (seated.rotation - pose.rotation).amax();
        (way > SEATED * self.radius).then_some(seated)
    }

    /// With its first foot on a seat, and turned as little from `turn` as that takes.
    fn standing(&self, turn: &Mat3, seat: &Seat) -> Pose {
        let foot = &self.feet[0];
        let is_square = (turn * foot.direction + seat.normal).norm() < SEATED;
        let turn =
            if is_square { *turn } else { self.turns.facing(turn, &foot.direction, &-seat.normal) };
        Pose::new(turn, seat.point - turn * foot.tip)
    }

    /// The gradient of a value, for a shift and for a turn at the part's radius, as far as it may turn.
    fn row(&self, by_shift: Vec3, by_spin: Vec3) -> Vector6<f64> {
        let turning = self.turns.spin * by_spin / self.radius;
        Vector6::new(by_shift.x, by_shift.y, by_shift.z, turning.x, turning.y, turning.z)
    }

    /// Gauss and Newton's, in the same terms; and the weighted squares of the errors before it.
    fn step(&self, pose: &Pose, pose_of: PoseOf) -> Option<(Vector6<f64>, f64)> {
        let (mut curvature, mut slope) = (Matrix6::identity() * MOTION_WEIGHT, Vector6::zeros());
        let (mut worst, mut squares) = (0.0f64, 0.0);
        let mut add = |row: Vector6<f64>, error: f64, weight: f64| {
            (worst, squares) = (worst.max(error.abs()), squares + weight * error * error);
            curvature += row * row.transpose() * weight;
            slope += row * (error * weight);
        };
        for foot in &self.feet {
            let (Seat { point, normal, .. }, arm) =
                (self.seat_of(foot, pose, pose_of)?, pose.rotation * foot.tip);
            let off = pose.translation + arm - point;
            let aside = (off - normal * normal.dot(&off)).try_normalize(SEATED * self.radius);
            for way in aside.into_iter().chain([normal]) {
                add(self.row(way, arm.cross(&way)), off.dot(&way), 1.0);
            }
            let facing = pose.rotation * foot.direction;
            for way in across(&normal) {
                add(
                    self.row(Vec3::zeros(), facing.cross(&way) * self.radius),
                    facing.dot(&way) * self.radius,
                    ANGLE_WEIGHT,
                );
            }
        }
        // Feet that want nearly the same direction, and disagree, would fling it far away.
        Some((curvature.lu().solve(&-slope)?.cap_magnitude(LONGEST_STEP * worst), squares))
    }

    /// At any place that it may stand, with a turn near this one.
    pub fn anywhere(&self, turn: &Mat3, pose_of: PoseOf, rng: &mut impl rand::Rng) -> Option<Pose> {
        let (foot, area) = (
            &self.feet[0],
            self.feet[0].placed(pose_of).map(|(_, faces, _)| faces.area()).sum::<f64>(),
        );
        let mut draw = |_| {
            let mut left = rng.random::<f64>() * area;
            let (carrier, faces, pose) = foot.placed(pose_of).find(|(_, faces, _)| {
                left -= faces.area();
                left <= 0.0
            })?;
            let (point, normal) = faces.sample([(); 3].map(|()| rng.random()));
            Some(Seat { point: pose.apply(&point), normal: pose.rotation * normal, carrier })
                .filter(|seat| foot.reach.admits(&seat.normal))
        };
        (0..DRAWS).find_map(&mut draw).map(|seat| self.standing(turn, &seat))
    }

    /// What is left of a gradient once its feet have taken their share. The gradient is for a shift
    /// and for a turn about `origin`, with lengths in `unit` as the pose's are. A turn of a radian
    /// counts as far as `lever`.
    pub fn sliding(
        &self,
        pose: &Pose,
        (origin, lever): (Vec3, f64),
        [by_shift, by_spin]: [Vec3; 2],
        unit: f64,
    ) -> [Vec3; 2] {
        let row = |by_shift, by_spin: Vec3| self.row(by_shift, by_spin * (self.radius / lever));
        let (mut left, mut taken) = (row(by_shift, by_spin), Vec::<Vector6<f64>>::new());
        for foot in &self.feet {
            let (facing, arm) =
                (pose.rotation * foot.direction, pose.apply(&(foot.tip / unit)) - origin);
            let tilts = across(&facing).map(|axis| row(Vec3::zeros(), axis * lever));
            for held in tilts.into_iter().chain([row(facing, arm.cross(&facing))]) {
                let new = taken.iter().fold(held, |held, other| held - other * other.dot(&held));
                // What a foot may lean by holds nothing.
                if let Some(new) = new.try_normalize(0.03) {
                    left -= new * new.dot(&left);
                    taken.push(new);
                }
            }
        }
        [left.fixed_rows::<3>(0).into(), left.fixed_rows::<3>(3) * lever]
    }
}
