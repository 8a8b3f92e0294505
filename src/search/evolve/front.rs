//! The best feasible individuals of a whole run, and the legal layouts that they become.

use super::genetic::{Individual, crowding, dominates};
use crate::problem::Problem;
use crate::search::judged::Judged;
use crate::search::tuning::{FRONT_GRAIN, FRONT_SIZE};

/// Dominated individuals are kept as well, up to this many in all, in case the exact finish fails.
const MOST_KEPT: usize = 4 * FRONT_SIZE;

#[derive(Default)]
pub(super) struct Front {
    /// Feasible on the models, each with whether the exact finish has had it.
    kept: Vec<(Individual, bool)>,
    /// None dominates another.
    legal: Vec<(Vec<f64>, Judged)>,
}

/// An objective's value, rounded down. Without that, a front would fill with layouts that give up
/// much of one objective for a millionth of another.
pub(super) fn in_grains(value: f64, spread: f64) -> f64 {
    (value / (FRONT_GRAIN * spread)).floor() * FRONT_GRAIN * spread
}

/// What is traded off: the objectives, or else the goal's own measure.
fn values(problem: &Problem, judged: &Judged) -> Vec<f64> {
    match problem.purpose().takes_objectives() {
        true => judged
            .verdict
            .objectives
            .iter()
            .map(|term| in_grains(term.value, term.spread))
            .collect(),
        false => vec![judged.score(problem)],
    }
}

/// The indices of up to `most` points, those that matter most first: the ends, then ever closer ones.
fn spread(points: &[&[f64]], most: usize) -> Vec<usize> {
    let (mut left, mut order): (Vec<usize>, Vec<usize>) = ((0..points.len()).collect(), Vec::new());
    while !left.is_empty() {
        let distances =
            crowding(&left.iter().map(|&index| points[index]).collect::<Vec<_>>(), |_| {
                f64::INFINITY
            });
        order.push(left.remove(
            (0..left.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0),
        ));
    }
    order.into_iter().rev().take(most).collect()
}

/// The point that bulges farthest towards the ideal, with each objective's range as 1.
pub(super) fn knee(points: &[&[f64]]) -> Option<usize> {
    let ranges: Vec<[f64; 2]> = (0..points.first()?.len())
        .map(|axis| {
            points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| {
                [low.min(point[axis]), high.max(point[axis])]
            })
        })
        .collect();
    let sum = |point: &[f64]| {
        point
            .iter()
            .zip(&ranges)
            .map(|(value, [low, high])| (value - low) / (high - low).max(f64::MIN_POSITIVE))
            .sum::<f64>()
    };
    (0..points.len()).min_by(|&a, &b| sum(points[a]).total_cmp(&sum(points[b])))
}

impl Front {
    pub fn offer(&mut self, individuals: &[Individual]) {
        for individual in individuals.iter().filter(|individual| individual.violation == 0.0) {
            if self.kept.iter().all(|(other, _)| other.objectives != individual.objectives) {
                self.kept.push((individual.clone(), false));
            }
        }
        let beaten = |own: &Individual| {
            self.kept
                .iter()
                .filter(|(other, _)| dominates(&other.objectives, &own.objectives, &[]))
                .count()
        };
        let mut order: Vec<(usize, usize)> =
            self.kept.iter().map(|(own, _)| beaten(own)).zip(0..).collect();
        order.sort_unstable();
        let best: Vec<&[f64]> = order
            .iter()
            .take_while(|(beaten, _)| *beaten == 0)
            .map(|(_, index)| &self.kept[*index].0.objectives[..])
            .collect();
        let ranks = if best.len() > MOST_KEPT {
            spread(&best, MOST_KEPT)
        } else {
            (0..order.len().min(MOST_KEPT)).collect()
        };
        self.kept = ranks.into_iter().map(|rank| self.kept[order[rank].1].clone()).collect();
    }

    /// The indices of the kept that none dominates.
    fn candidates(&self) -> Vec<usize> {
        let is_beaten = |own: &Individual| {
            self.kept.iter().any(|(other, _)| dominates(&other.objectives, &own.objectives, &[]))
        };
        (0..self.kept.len()).filter(|&index| !is_beaten(&self.kept[index].0)).collect()
    }

    /// The feasible individuals that none dominates.
    pub fn leaders(&self) -> impl Iterator<Item = &Individual> {
        self.candidates().into_iter().map(|index| &self.kept[index].0)
    }

    pub fn candidate_count(&self) -> usize {
        self.candidates().len().min(FRONT_SIZE)
    }

    /// Up to `most` that are yet to be finished: the knee, then the ends, then ever closer ones.
    pub fn take_unfinished(&mut self, most: usize) -> Vec<Individual> {
        let candidates = self.candidates();
        let points: Vec<&[f64]> =
            candidates.iter().map(|&index| &self.kept[index].0.objectives[..]).collect();
        let order: Vec<usize> =
            knee(&points).into_iter().chain(spread(&points, FRONT_SIZE)).collect();
        let take = |rank: usize| {
            let (individual, is_finished) = &mut self.kept[candidates[rank]];
            (!std::mem::replace(is_finished, true)).then(|| individual.clone())
        };
        order.into_iter().filter_map(take).take(most).collect()
    }

    /// Takes the outcome of the exact finish. A failure lets those that it dominated step up.
    pub fn settle(
        &mut self,
        problem: &Problem,
        individual: Option<&Individual>,
        judged: Option<Judged>,
    ) {
        let Some(judged) = judged.filter(|judged| judged.verdict.is_legal()) else {
            return self.kept.retain(|(other, _)| {
                individual.is_none_or(|failed| other.genome != failed.genome)
            });
        };
        let own = values(problem, &judged);
        if self.legal.iter().all(|(other, _)| *other != own && !dominates(other, &own, &[])) {
            self.legal.retain(|(other, _)| !dominates(&own, other, &[]));
            self.legal.push((own, judged));
        }
    }

    fn points(&self) -> Vec<&[f64]> {
        self.legal.iter().map(|(values, _)| &values[..]).collect()
    }

    pub fn best(&self) -> Option<&Judged> {
        knee(&self.points()).map(|index| &self.legal[index].1)
    }

    /// The layouts by their first objective, and the index of the knee.
    pub fn into_layouts(mut self) -> (Vec<Judged>, Option<usize>) {
        let mut kept = spread(&self.points(), FRONT_SIZE);
        kept.sort_unstable_by(|a, b| b.cmp(a));
        self.legal = kept.into_iter().map(|index| self.legal.swap_remove(index)).collect();
        self.legal.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        let knee = knee(&self.points());
        (self.legal.into_iter().map(|(_, judged)| judged).collect(), knee)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_knee_bulges_most_whatever_the_units_and_thinning_keeps_the_ends() {
        let points: [&[f64]; 5] =
            [&[0.0, 900.0], &[1.0, 800.0], &[2.0, 200.0], &[2.1, 199.0], &[10.0, 100.0]];
        assert_eq!(knee(&points), Some(2));
        let mut kept = spread(&points, 2);
        kept.sort_unstable();
        assert_eq!(kept, [0, 4]);
    }
}
