//! Hustin's adaptive move probabilities.
//!
//! A move's quality is the size of the cost changes that it got accepted, uphill or down, for
//! its effort. Each move gets a share of the effort in proportion to its quality.

use rand::RngExt;

/// The share of what was learnt that survives each update.
const MEMORY: f64 = 0.8;

#[derive(Clone)]
pub(in crate::search) struct Hustin {
    /// No move's share falls below this, so each can show that it has become useful.
    floor: f64,
    tallies: Vec<Tally>,
    probabilities: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    change: f64,
    tries: f64,
    effort: f64,
}

impl Hustin {
    pub fn new(moves: usize, floor: f64) -> Self {
        Self {
            floor,
            tallies: vec![Tally::default(); moves],
            probabilities: vec![1.0 / moves as f64; moves],
        }
    }

    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// One of the moves that are `suited`, of which there must be one.
    pub fn choose(&self, rng: &mut impl rand::Rng, suited: impl Fn(usize) -> bool) -> usize {
        let choices = || self.probabilities.iter().enumerate().filter(|(index, _)| suited(*index));
        let mut left =
            rng.random::<f64>() * choices().map(|(_, probability)| probability).sum::<f64>();
        let is_chosen = |(_, probability): &(usize, &f64)| {
            left -= **probability;
            left < 0.0
        };
        choices().find(is_chosen).or(choices().next()).map_or(0, |(index, _)| index)
    }

    /// `change` is zero for a move that was rejected. Every try counts as the same effort.
    pub fn record(&mut self, chosen: usize, change: f64) {
        self.record_effort(chosen, change, 1.0);
    }

    pub fn record_effort(&mut self, chosen: usize, change: f64, effort: f64) {
        self.tallies[chosen].change += change.abs();
        self.tallies[chosen].tries += 1.0;
        self.tallies[chosen].effort += effort;
    }

    pub fn update(&mut self) {
        let quality =
            |tally: &Tally| if tally.tries > 0.0 { tally.change / tally.effort } else { 0.0 };
        let sum = |of: &dyn Fn(&Tally) -> f64| self.tallies.iter().map(of).sum::<f64>();
        let (total, shared) = (sum(&quality), 1.0 - self.floor * self.tallies.len() as f64);
        if total > 0.0 {
            let usual = sum(&|tally| tally.tries) / sum(&|tally| tally.effort);
            // A move that does not apply is rejected at once, which must not make it the commonest.
            let tries = |tally: &Tally| {
                if tally.change > 0.0 {
                    tally.tries / tally.effort
                } else {
                    usual.min(tally.tries / tally.effort)
                }
            };
            let rate =
                |tally: &Tally| (self.floor + shared * quality(tally) / total) * tries(tally);
            let all = sum(&rate);
            self.probabilities = self.tallies.iter().map(|tally| rate(tally) / all).collect();
        }
        for tally in &mut self.tallies {
            *tally = Tally {
                change: tally.change * MEMORY,
                tries: tally.tries * MEMORY,
                effort: tally.effort * MEMORY,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn assert_close(found: &[f64], expected: &[f64]) {
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
    }

    /// Qualities of 6/2, 4/4 and 0, so shares of 3/4, 1/4 and 0 of what the floors leave.
    fn trained() -> Hustin {
        let mut hustin = Hustin::new(3, 0.1);
        for (chosen, change) in
            [(0, -4.0), (0, 2.0), (1, -4.0)].into_iter().chain([(1, 0.0); 3]).chain([(2, 0.0); 5])
        {
            hustin.record(chosen, change);
        }
        hustin.update();
        hustin
    }

    #[test]
    fn probabilities_follow_accepted_change_for_each_try() {
        assert_close(&trained().probabilities, &[0.625, 0.275, 0.1]);
    }

    #[test]
    fn old_results_fade() {
        let mut hustin = trained();
        // Move 2 now has 20 for 4 + 1 tries: qualities of 3, 1 and 4.
        hustin.record(2, -20.0);
        hustin.update();
        assert_close(&hustin.probabilities, &[0.3625, 0.1875, 0.45]);
    }

    #[test]
    fn nothing_accepted_leaves_the_probabilities_alone() {
        let mut hustin = Hustin::new(4, 0.05);
        hustin.record(1, 0.0);
        hustin.update();
        assert_close(&hustin.probabilities, &[0.25; 4]);
    }

    #[test]
    fn moves_are_drawn_by_their_probabilities() {
        let (hustin, mut rng) = (trained(), super::super::Rng::seed_from_u64(1));
        let mut counts = [0.0f64; 3];
        (0..20_000).for_each(|_| counts[hustin.choose(&mut rng, |_| true)] += 1.0 / 20_000.0);
        assert!((counts[0] - 0.625).abs() < 0.01 && (counts[2] - 0.1).abs() < 0.01, "{counts:?}");
    }
}
