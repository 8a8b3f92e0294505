//! How a body may be moved by hand, and what goes with it.

use crate::geometry::{Pose, Vec3, turn_about};
use crate::problem::{Arrangement, Problem, Turns};

/// A direction is tried with a shift of this share of the body's radius, and an axis with this
/// many radians. It is free if this share of the motion survives the body's ties and mounts.
const TRIAL_SHIFT: f64 = 0.01;
const TRIAL_TURN: f64 = 0.1;
const SURVIVING: f64 = 0.3;

#[derive(Clone)]
pub(crate) struct Freedom {
    /// Square to each other.
    pub shifts: Vec<Vec3>,
    pub axes: Vec<Vec3>,
    pub(super) turns: Turns,
}

impl Freedom {
    /// None for a body that is fixed or left out.
    pub(super) fn of(problem: &Problem, poses: &[Option<Pose>], body: usize) -> Option<Self> {
        let (part, pose) = (problem.part_of(body), poses[body]?);
        let turns = part.fixed.is_none().then(|| Turns::new(problem, part))?;
        let after =
            |shift: Vec3, spin: Vec3| moved(problem, poses, body, pose.nudged(&shift, &spin))[body];
        let (rest, step) =
            (after(Vec3::zeros(), Vec3::zeros())?, TRIAL_SHIFT * part.solid().radius);
        let mut shifts = Vec::<Vec3>::new();
        // At the edge of its face, a mounted part can go only one way.
        for way in (0..6).map(|trial| Vec3::ith(trial % 3, if trial < 3 { 1.0 } else { -1.0 })) {
            let went = (after(way * step, Vec3::zeros())?.translation - rest.translation) / step;
            let new = shifts.iter().fold(went, |went, known| went - known * known.dot(&went));
            shifts.extend(new.try_normalize(SURVIVING).map(|new| new * new[new.iamax()].signum()));
        }
        let mut axes = if turns.is_continuous() {
            turns.axes()
        } else {
            (0..3).map(|axis| Vec3::ith(axis, 1.0)).collect()
        };
        let foot = problem
            .mounting_of(body)
            .and_then(|own| Some(poses[own.body]?.rotation * own.feet[0].direction));
        if let Some(foot) = foot.filter(|_| turns.axes().len() == 3) {
            axes = vec![-foot];
        }
        axes.retain(|axis| match turns.is_continuous() {
            true => after(Vec3::zeros(), axis * TRIAL_TURN).is_some_and(|turned| {
                (turned.rotation - turn_about(&(axis * TRIAL_TURN)) * rest.rotation).norm()
                    < TRIAL_TURN * (1.0 - SURVIVING)
            }),
            false => turns.favoured.iter().any(|other| {
                (other - pose.rotation).norm() > 1e-6
                    && (other * pose.rotation.tr_mul(axis) - axis).norm() < 1e-6
            }),
        });
        Some(Self { shifts, axes, turns })
    }
}

/// With a body as near to a pose as its ties and mounts allow. What is tied to it or stands on it
/// comes along, and nothing else moves.
pub(super) fn moved(
    problem: &Problem,
    before: &[Option<Pose>],
    body: usize,
    pose: Pose,
) -> Arrangement {
    let mut poses = before.to_vec();
    let put = |poses: &mut Arrangement, body: usize, pose: Pose| {
        poses[body] = Some(problem.dimensions().confined_pose(pose));
        problem.linkage_of(body).into_iter().for_each(|own| own.enforce_in(poses, Some(body), 1.0));
    };
    put(&mut poses, body, pose);
    for mounting in &problem.rules.mountings {
        let (rider, carrier) = (mounting.body, mounting.carrier(&|own| before[own]));
        let carried = carrier
            .filter(|&carrier| poses[carrier] != before[carrier] && problem.leader(body) != rider);
        let carried =
            carried.filter(|_| problem.part_of(rider).fixed.is_none()).and_then(|carrier| {
                let pose = poses[carrier]?.after(&before[rider]?.relative_to(&before[carrier]?));
                Some(Pose::new(
                    Turns::new(problem, problem.part_of(rider)).nearest(&pose.rotation),
                    pose.translation,
                ))
            });
        let Some(pose) = carried.or(poses[rider].filter(|_| poses[rider] != before[rider])) else {
            continue;
        };
        let seated = mounting.seated(&pose, &|own| poses[own]);
        put(&mut poses, rider, seated.unwrap_or(pose));
    }
    // Rounding must not stir what is fixed.
    (0..poses.len())
        .filter(|&own| problem.part_of(own).fixed.is_some())
        .for_each(|own| poses[own] = before[own]);
    poses
}
