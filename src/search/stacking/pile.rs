//! Pieces that stand on each other, in the order that they were put down.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::site::Site;
use crate::geometry::{Aabb, Pose};
use crate::problem::{Arrangement, View};
use crate::search::tuning::BREACH_TOLL;

#[derive(Clone)]
pub(super) struct Laid {
    pub piece: usize,
    pub bounds: Aabb,
    carriers: BTreeSet<usize>,
    /// Its top in each column that it covers, clearance included.
    tops: Vec<(usize, f64)>,
}

#[derive(Clone)]
pub(super) struct Pile {
    pub laid: Vec<Arc<Laid>>,
    pub poses: Arrangement,
    /// Of each column.
    pub heights: Vec<f64>,
    pub room: Aabb,
}

impl Pile {
    pub fn empty(site: &Site) -> Self {
        Self {
            laid: Vec::new(),
            poses: site.held.clone(),
            heights: site.terrain.iter().map(|span| span[0]).collect(),
            room: site.room,
        }
    }

    pub fn add(&mut self, site: &Site, piece: usize, pose: &Pose, carriers: BTreeSet<usize>) {
        let (problem, own, mut tops) =
            (site.problem, &site.pieces[piece], rustc_hash::FxHashMap::default());
        for (_, placed) in own.placed(problem, pose) {
            site.columns.cover(placed, problem.clearance, |column, [_, high]| {
                let top = tops.entry(column).or_insert(f64::NEG_INFINITY);
                *top = top.max(high + problem.clearance);
            });
        }
        own.set(&mut self.poses, Some(pose));
        let laid = Arc::new(Laid {
            piece,
            bounds: own.bounds(problem, pose),
            carriers,
            tops: tops.into_iter().collect(),
        });
        self.raise(laid);
    }

    fn raise(&mut self, laid: Arc<Laid>) {
        laid.tops
            .iter()
            .for_each(|&(column, top)| self.heights[column] = self.heights[column].max(top));
        self.laid.push(laid);
    }

    /// Without these, and without all that they carry.
    pub fn without(&self, site: &Site, goes: impl Fn(&Laid) -> bool) -> Self {
        let mut rest = Self { room: self.room, ..Self::empty(site) };
        for laid in &self.laid {
            let own = &site.pieces[laid.piece];
            if !goes(laid)
                && laid
                    .carriers
                    .iter()
                    .all(|&carrier| rest.poses.get(carrier).is_none_or(Option::is_some))
            {
                own.set(&mut rest.poses, self.poses[own.leader()].as_ref());
                rest.raise(Arc::clone(laid));
            }
        }
        rest
    }

    pub fn missing(&self, site: &Site) -> impl Iterator<Item = usize> {
        (0..site.pieces.len()).filter(|&piece| self.poses[site.pieces[piece].leader()].is_none())
    }

    pub fn is_whole(&self, site: &Site) -> bool {
        self.missing(site).all(|piece| site.pieces[piece].is_optional)
    }

    /// Lower is better. Its unit is a usual piece that is left out.
    pub fn cost(&self, site: &Site) -> f64 {
        let problem = site.problem;
        let all: f64 = site.pieces.iter().map(|piece| piece.worth).sum();
        let is_choice = problem.purpose().picks_parts();
        let loss = |piece: usize| {
            site.pieces[piece].worth
                + if is_choice && !site.pieces[piece].is_optional { all } else { 0.0 }
        };
        let lost = self.missing(site).map(loss).sum::<f64>() / site.usual_worth;
        let (view, mut breach) = (View::new(problem, &self.poses), 0.0);
        problem.rules.all.iter().for_each(|rule| {
            rule.measure(&view, &mut |finding| {
                breach += finding
                    .excesses()
                    .map(|(excess, _)| (excess - site.slacks[0]).max(0.0))
                    .sum::<f64>()
            })
        });
        let broken = f64::from(breach > 0.0) * (1.0 + BREACH_TOLL * breach / problem.reach());
        // Objectives must never pay for a piece that is left out.
        (lost + broken) * if problem.objectives.is_empty() { 1.0 } else { 1e4 }
            + 100.0 * score(&view)
    }
}

/// The objectives' total, with each route as long as its ports are apart.
pub(super) fn score(view: &View) -> f64 {
    let ends =
        view.problem.routes.iter().filter_map(|route| route.ends(view).map(|ends| (route, ends)));
    let lure = crate::problem::routes::Lure { funnel: 0.01 * view.problem.reach(), stress: 1.0 };
    let routes = ends
        .map(|(route, ends)| crate::problem::routes::estimate(route, &ends, lure, route.diameter))
        .sum();
    view.problem
        .objectives
        .iter()
        .map(|objective| objective.factor() * objective.value(view, routes))
        .sum()
}
