//! The rules that moves never break: parts on lines and planes, aligned, fixed or rigidly grouped.
//!
//! Once the rotations are known, all of them are linear equations on the translations. So a move
//! may do anything, and the least translations that restore the equations follow it.

use nalgebra::{DMatrix, DVector};

use super::{Site, Slope, View};
use crate::geometry::{Mat3, Pose, Vec3};

/// The most bodies that may be tied to each other, since their equations are solved as one.
pub(crate) const MOST_TIED: usize = 64;
/// How readily the body that a move chose gives way, against the others.
const MOVER_GIVES: f64 = 1e-3;

/// `direction · (site - other) = offset`, or without `other` if there is none.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub site: Site,
    pub other: Option<Site>,
    pub direction: Vec3,
    pub offset: f64,
}

/// `follower`'s rotation is `leader`'s times `relative`.
#[derive(Clone, Debug)]
pub(crate) struct Twin {
    pub leader: usize,
    pub follower: usize,
    pub relative: Mat3,
}

/// Bodies that are tied to each other.
#[derive(Clone, Debug)]
pub(crate) struct Linkage {
    pub bodies: Vec<usize>,
    pub ties: Vec<Tie>,
    pub twins: Vec<Twin>,
    /// From the ties' errors to the bodies' corrections: for each body as the mover, then for none.
    corrections: Vec<DMatrix<f64>>,
}

impl Tie {
    /// Each site, with the sign that it has in the equation.
    pub fn ends(&self) -> impl Iterator<Item = (&Site, f64)> {
        [(&self.site, 1.0)].into_iter().chain(self.other.iter().map(|other| (other, -1.0)))
    }

    /// The gradient of its error.
    pub fn slopes(&self, view: &View) -> Option<Vec<Slope>> {
        self.ends()
            .map(|(site, sign)| Some(view.slope(site.body, &view.at(site)?, self.direction * sign)))
            .collect()
    }

    /// None if one of its bodies is left out.
    pub fn error(&self, pose: impl Fn(usize) -> Option<Pose>) -> Option<f64> {
        let sum: Option<f64> = self
            .ends()
            .map(|(site, sign)| {
                Some(sign * pose(site.body)?.apply(&site.point).dot(&self.direction))
            })
            .sum();
        Some(sum? - self.offset)
    }
}

impl Linkage {
    /// Groups ties and twins by the bodies that they connect. None if a group is too large.
    pub fn all(ties: Vec<Tie>, twins: Vec<Twin>) -> Option<Vec<Self>> {
        let mut linkages: Vec<Self> = Vec::new();
        for tie in ties {
            let bodies: Vec<usize> = tie.ends().map(|(site, _)| site.body).collect();
            let mut joined =
                Self { bodies, ties: vec![tie], twins: Vec::new(), corrections: Vec::new() };
            for other in linkages
                .extract_if(.., |other| {
                    other.bodies.iter().any(|body| joined.bodies.contains(body))
                })
                .collect::<Vec<_>>()
            {
                joined.bodies.extend(other.bodies);
                joined.ties.extend(other.ties);
            }
            joined.bodies.sort_unstable();
            joined.bodies.dedup();
            if joined.bodies.len() > MOST_TIED {
                return None;
            }
            linkages.push(joined);
        }
        for linkage in &mut linkages {
            linkage.twins = twins
                .iter()
                .filter(|twin| linkage.bodies.contains(&twin.leader))
                .cloned()
                .collect();
            linkage.corrections =
                (0..=linkage.bodies.len()).map(|mover| linkage.correction(mover)).collect();
        }
        Some(linkages)
    }

    fn slot(&self, body: usize) -> usize {
        self.bodies.binary_search(&body).unwrap_or(self.bodies.len())
    }

    /// The weighted pseudo-inverse of the equations.
    fn correction(&self, mover: usize) -> DMatrix<f64> {
        let gives = |slot: usize| if slot == mover { MOVER_GIVES } else { 1.0 };
        let mut equations = DMatrix::zeros(self.ties.len(), 3 * self.bodies.len());
        for (row, tie) in self.ties.iter().enumerate() {
            for (slot, sign) in tie.ends().map(|(site, sign)| (self.slot(site.body), sign)) {
                (0..3).for_each(|axis| {
                    equations[(row, 3 * slot + axis)] += sign * tie.direction[axis] * gives(slot)
                });
            }
        }
        let mut inverse = equations
            .pseudo_inverse(1e-9)
            .unwrap_or_else(|_| DMatrix::zeros(3 * self.bodies.len(), self.ties.len()));
        inverse.row_iter_mut().enumerate().for_each(|(row, mut entries)| entries *= gives(row / 3));
        inverse
    }

    /// Restores the ties, moving `mover` as little as can be. `poses` has one for each of its
    /// bodies, with translations in units of `unit`.
    pub fn enforce(&self, poses: &mut [Pose], mover: Option<usize>, unit: f64) {
        if let Some(twin) = self.twins.iter().find(|twin| Some(twin.follower) == mover) {
            poses[self.slot(twin.leader)].rotation =
                poses[self.slot(twin.follower)].rotation * twin.relative.transpose();
        }
        for twin in &self.twins {
            poses[self.slot(twin.follower)].rotation =
                poses[self.slot(twin.leader)].rotation * twin.relative;
        }
        // The uneven weights cost digits, which a second pass wins back.
        for _ in 0..2 {
            let errors = self.ties.iter().map(|tie| {
                tie.error(|body| Some(poses[self.slot(body)].scaled(unit))).unwrap_or(0.0) / unit
            });
            let shifts = &self.corrections[self.slot(mover.unwrap_or(usize::MAX))]
                * DVector::from_iterator(self.ties.len(), errors);
            poses
                .iter_mut()
                .zip(shifts.as_slice().chunks(3))
                .for_each(|(pose, shift)| pose.translation -= Vec3::from_column_slice(shift));
        }
    }

    /// Turns the gradients (for a shift, for a turn) of a cost at enforced poses into those for
    /// the poses before they were enforced.
    pub fn pull_back(
        &self,
        poses: &[Pose],
        gradients: &mut [[Vec3; 2]],
        mover: Option<usize>,
        unit: f64,
    ) {
        let by_shift = DVector::from_iterator(
            3 * gradients.len(),
            gradients.iter().flat_map(|gradient| gradient[0].iter().copied()),
        );
        let forces = self.corrections[self.slot(mover.unwrap_or(usize::MAX))].tr_mul(&by_shift);
        for (tie, force) in self.ties.iter().zip(&forces) {
            for (site, sign) in tie.ends() {
                let (slot, push) = (self.slot(site.body), tie.direction * (sign * force));
                gradients[slot][0] -= push;
                gradients[slot][1] -= (poses[slot].rotation * site.point / unit).cross(&push);
            }
        }
        for twin in &self.twins {
            let turning = std::mem::take(&mut gradients[self.slot(twin.follower)][1]);
            gradients[self.slot(twin.leader)][1] += turning;
        }
        if let Some(twin) = self.twins.iter().find(|twin| Some(twin.follower) == mover) {
            gradients[self.slot(twin.follower)][1] = gradients[self.slot(twin.leader)][1];
        }
    }

    /// The same as [`enforce`](Self::enforce) on a whole arrangement, unless a body is left out.
    pub fn enforce_in(&self, arrangement: &mut [Option<Pose>], unit: f64) {
        if let Some(mut poses) =
            self.bodies.iter().map(|&body| arrangement[body]).collect::<Option<Vec<Pose>>>()
        {
            self.enforce(&mut poses, None, unit);
            self.bodies.iter().zip(poses).for_each(|(&body, pose)| arrangement[body] = Some(pose));
        }
    }
}
