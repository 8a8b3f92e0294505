//! How a round begins. Which way suits a scene is not known beforehand, so the search tries them.

use rand::RngExt;

use crate::search::Rng;
use crate::search::anneal::Style;
use crate::search::tuning::{FIRM, LEADER_SHARE, MELTING_HEAT, REHEAT_SHARE, SOFT, WARMING_HEAT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Recipe {
    /// Parts pass through each other while hot, which finds an arrangement where there is room.
    Soft,
    /// They hardly overlap at all. Where every place is taken, that keeps the places to swap in.
    Firm,
    /// The best layout is warmed, and keeps its arrangement.
    Reheat,
}

/// The least score that each recipe has reached.
pub(super) struct Scores([f64; 3]);

impl Default for Scores {
    fn default() -> Self {
        Self([f64::INFINITY; 3])
    }
}

impl Scores {
    pub fn of(&self, recipe: Recipe) -> f64 {
        self.0[recipe as usize]
    }

    pub fn note(&mut self, recipe: Recipe, score: f64) {
        self.0[recipe as usize] = self.of(recipe).min(score);
    }

    /// Of the two that melt, the better first.
    fn ranked(&self) -> [Recipe; 2] {
        let is_firm = self.of(Recipe::Firm) < self.of(Recipe::Soft);
        if is_firm { [Recipe::Firm, Recipe::Soft] } else { [Recipe::Soft, Recipe::Firm] }
    }
}

impl Recipe {
    /// For the round of this number, when `fraction` of the budget is used.
    pub fn choose(number: usize, fraction: f64, scores: &Scores, rng: &mut Rng) -> Self {
        let [early, late] = REHEAT_SHARE;
        match number {
            0 => Self::Soft,
            1 => Self::Firm,
            _ if rng.random::<f64>() < early + (late - early) * fraction * fraction => Self::Reheat,
            _ => scores.ranked()[usize::from(!rng.random_bool(LEADER_SHARE))],
        }
    }

    pub fn style(self, scores: &Scores) -> Style {
        let firmness = |recipe: Self| if recipe == Self::Firm { [FIRM; 2] } else { SOFT };
        match self {
            Self::Soft | Self::Firm => Style { heat: MELTING_HEAT, firmness: firmness(self) },
            Self::Reheat => Style { heat: WARMING_HEAT, firmness: firmness(scores.ranked()[0]) },
        }
    }
}
