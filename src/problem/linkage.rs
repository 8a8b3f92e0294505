//! The rules that moves never break: parts on lines and planes, aligned, fixed or rigidly grouped.
//!
//! Once the rotations are known, all of them are linear equations on the translations. So a move
//! may do anything, and the least translations that restore the equations follow it.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::{Site, Slope, View};
use crate::geometry::{Pose, Vec3};

/// The most bodies or groups that may be tied to each other, since their equations are solved as one.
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

/// `follower`'s pose is `leader`'s after `relative`.
#[derive(Clone, Debug)]
pub(crate) struct Twin {
    pub leader: usize,
    pub follower: usize,
    pub relative: Pose,
}

/// Bodies that are tied to each other.
#[derive(Clone, Debug)]
pub(crate) struct Linkage {
    pub bodies: Vec<usize>,
    /// Those that follow no other. The ties are between these alone.
    leaders: Vec<usize>,
    pub ties: Vec<Tie>,
    twins: Vec<Twin>,
    /// From the ties' errors to the leaders' corrections: for each as the mover, then for none.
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
    /// Gathers ties and twins by the bodies that they connect. None if too many are tied together.
    pub fn all<'t>(
        ties: impl Iterator<Item = &'t Tie>,
        twins: &BTreeMap<usize, Twin>,
    ) -> Option<Vec<Self>> {
        let on_leader = |site: &Site| match twins.get(&site.body) {
            Some(twin) => Site {
                body: twin.leader,
                point: twin.relative.apply(&site.point),
                point_name: site.point_name.clone(),
            },
            None => site.clone(),
        };
        let ties: Vec<Tie> = ties
            .map(|tie| Tie {
                site: on_leader(&tie.site),
                other: tie.other.as_ref().map(on_leader),
                ..*tie
            })
            .collect();
        // Each leader with the lowest that it is tied to, and each of those with all that it stands for.
        let leaders = ties
            .iter()
            .flat_map(|tie| tie.ends().map(|(site, _)| site.body))
            .chain(twins.values().map(|twin| twin.leader));
        let mut firsts: BTreeMap<usize, usize> = leaders.map(|body| (body, body)).collect();
        let mut sets: BTreeMap<usize, Vec<usize>> =
            firsts.keys().map(|&body| (body, vec![body])).collect();
        for (tie, other) in ties.iter().filter_map(|tie| Some((tie, tie.other.as_ref()?))) {
            let (a, b) = (firsts[&tie.site.body], firsts[&other.body]);
            for body in (a != b).then(|| sets.remove(&a.max(b))).flatten().unwrap_or_default() {
                firsts.insert(body, a.min(b));
                let set = sets.entry(a.min(b)).or_default();
                set.push(body);
                (set.len() <= MOST_TIED).then_some(())?;
            }
        }
        let empty = |(first, mut leaders): (usize, Vec<usize>)| {
            leaders.sort_unstable();
            (
                first,
                Self {
                    bodies: leaders.clone(),
                    leaders,
                    ties: Vec::new(),
                    twins: Vec::new(),
                    corrections: Vec::new(),
                },
            )
        };
        let mut linkages: BTreeMap<usize, Self> = sets.into_iter().map(empty).collect();
        for tie in ties {
            linkages.get_mut(&firsts[&tie.site.body])?.ties.push(tie);
        }
        for twin in twins.values() {
            let linkage = linkages.get_mut(&firsts[&twin.leader])?;
            linkage.bodies.push(twin.follower);
            linkage.twins.push(twin.clone());
        }
        for linkage in linkages.values_mut() {
            linkage.bodies.sort_unstable();
            let movers = (0..=linkage.leaders.len()).take_while(|_| !linkage.ties.is_empty());
            linkage.corrections = movers.map(|mover| linkage.correction(mover)).collect();
        }
        Some(linkages.into_values().collect())
    }

    fn slot(&self, body: usize) -> usize {
        self.bodies.binary_search(&body).unwrap_or(self.bodies.len())
    }

    fn rank(&self, leader: usize) -> usize {
        self.leaders.binary_search(&leader).unwrap_or(self.leaders.len())
    }

    fn twin(&self, mover: Option<usize>) -> Option<&Twin> {
        Some(&self.twins[self.twins.binary_search_by_key(&mover?, |twin| twin.follower).ok()?])
    }

    /// None if there are no ties.
    fn correction_for(&self, mover: Option<usize>) -> Option<&DMatrix<f64>> {
        self.corrections.get(
            self.rank(self.twin(mover).map(|twin| twin.leader).or(mover).unwrap_or(usize::MAX)),
        )
    }

    /// The weighted pseudo-inverse of the equations.
    fn correction(&self, mover: usize) -> DMatrix<f64> {
        let gives = |rank: usize| if rank == mover { MOVER_GIVES } else { 1.0 };
        let mut equations = DMatrix::zeros(self.ties.len(), 3 * self.leaders.len());
        for (row, tie) in self.ties.iter().enumerate() {
            for (rank, sign) in tie.ends().map(|(site, sign)| (self.rank(site.body), sign)) {
                (0..3).for_each(|axis| {
                    equations[(row, 3 * rank + axis)] += sign * tie.direction[axis] * gives(rank)
                });
            }
        }
        let mut inverse = equations
            .pseudo_inverse(1e-9)
            .unwrap_or_else(|_| DMatrix::zeros(3 * self.leaders.len(), self.ties.len()));
        inverse.row_iter_mut().enumerate().for_each(|(row, mut entries)| entries *= gives(row / 3));
        inverse
    }

    /// Restores the ties, moving `mover` as little as can be. `poses` has one for each of its
    /// bodies, with translations in units of `unit`.
    pub fn enforce(&self, poses: &mut [Pose], mover: Option<usize>, unit: f64) {
        if let Some(twin) = self.twin(mover) {
            poses[self.slot(twin.leader)] =
                poses[self.slot(twin.follower)].after(&twin.relative.scaled(1.0 / unit).inverse());
        }
        // The uneven weights cost digits, which a second pass wins back.
        for correction in [self.correction_for(mover); 2].into_iter().flatten() {
            let errors = self.ties.iter().map(|tie| {
                tie.error(|body| Some(poses[self.slot(body)].scaled(unit))).unwrap_or(0.0) / unit
            });
            let shifts = correction * DVector::from_iterator(self.ties.len(), errors);
            for (&leader, shift) in self.leaders.iter().zip(shifts.as_slice().chunks(3)) {
                poses[self.slot(leader)].translation -= Vec3::from_column_slice(shift);
            }
        }
        for twin in &self.twins {
            poses[self.slot(twin.follower)] =
                poses[self.slot(twin.leader)].after(&twin.relative.scaled(1.0 / unit));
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
        let hand_over = |gradients: &mut [[Vec3; 2]], from: usize, to: usize| {
            let (from, to) = (self.slot(from), self.slot(to));
            let [by_shift, by_spin] = std::mem::take(&mut gradients[from]);
            gradients[to][0] += by_shift;
            gradients[to][1] +=
                by_spin + (poses[from].translation - poses[to].translation).cross(&by_shift);
        };
        self.twins.iter().for_each(|twin| hand_over(gradients, twin.follower, twin.leader));
        if let Some(correction) = self.correction_for(mover) {
            let by_shift = self
                .leaders
                .iter()
                .flat_map(|&leader| gradients[self.slot(leader)][0].iter().copied());
            let forces =
                correction.tr_mul(&DVector::from_iterator(3 * self.leaders.len(), by_shift));
            for (tie, force) in self.ties.iter().zip(&forces) {
                for (site, sign) in tie.ends() {
                    let (slot, push) = (self.slot(site.body), tie.direction * (sign * force));
                    gradients[slot][0] -= push;
                    gradients[slot][1] -= (poses[slot].rotation * site.point / unit).cross(&push);
                }
            }
        }
        self.twin(mover)
            .into_iter()
            .for_each(|twin| hand_over(gradients, twin.leader, twin.follower));
    }

    /// The same as [`enforce`](Self::enforce) on a whole arrangement, unless a body is left out.
    pub fn enforce_in(&self, arrangement: &mut [Option<Pose>], mover: Option<usize>, unit: f64) {
        if let Some(mut poses) =
            self.bodies.iter().map(|&body| arrangement[body]).collect::<Option<Vec<Pose>>>()
        {
            self.enforce(&mut poses, mover, unit);
            self.bodies.iter().zip(poses).for_each(|(&body, pose)| arrangement[body] = Some(pose));
        }
    }
}
