//! One thread's search: it takes a few pieces off its pile, and puts them and any others back.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::dropping::{Dropping, Stand};
use super::pile::Pile;
use super::places::{Scan, Taste};
use super::site::Site;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::search::budget::Clock;
use crate::search::tuning::{
    FRESH_START, MOST_MISSES, MOST_RUINED, MOVES_PER_PLACING, RESHAPING_STEPS, STACKING_HEAT,
};
use crate::search::{Rng, tighter};

pub(super) struct Stacker<'s, 'a> {
    site: &'s Site<'a>,
    pub pile: Pile,
    pub cost: f64,
    /// For each piece, how often it has found no place. Those go in sooner.
    misses: Vec<f64>,
    /// Since the room last changed.
    steps: usize,
    pub moves: u64,
    rng: Rng,
}

impl<'s, 'a> Stacker<'s, 'a> {
    /// Builds a first pile: as the guide has it, from the bottom up, as far as that stands.
    pub fn new(
        site: &'s Site<'a>,
        guide: Option<&[Option<Pose>]>,
        seed: u64,
        clock: &Clock,
    ) -> Self {
        let (misses, rng, mut pile) =
            (vec![0.0; site.pieces.len()], Rng::seed_from_u64(seed), Pile::empty(site));
        let mut stacker =
            Self { site, pile: pile.clone(), cost: 0.0, misses, steps: 0, moves: 0, rng };
        let guided = |(index, piece): (usize, &super::piece::Piece)| {
            let pose = guide?[piece.leader()]?;
            Some((piece.bounds(site.problem, &pose).low[site.columns.dimensions.up()], index, pose))
        };
        let mut lowest = Vec::from_iter(site.pieces.iter().enumerate().filter_map(guided));
        lowest.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index, pose) in lowest.into_iter().take_while(|_| !clock.is_overdue()) {
            let dropping = Dropping { site, pile: &pile, piece: &site.pieces[index] };
            if let Some((pose, carriers)) = dropping.as_it_is(&pose).or_else(|| {
                dropping.from(&pose, &Vec3::zeros()).filter(|(pose, _)| dropping.is_clear(pose))
            }) {
                pile.add(site, index, &pose, carriers);
            }
        }
        stacker.rebuild(&mut pile, guide.unwrap_or(&site.held), usize::MAX, || clock.is_overdue());
        (stacker.cost, stacker.pile) = (pile.cost(site), pile);
        stacker
    }

    pub fn step(&mut self, best: Option<&Pile>, clock: &Clock) {
        let site = self.site;
        self.steps += 1;
        self.moves += 1;
        if let Some(best) =
            best.filter(|_| self.steps > RESHAPING_STEPS && site.problem.purpose().reshapes())
        {
            self.beat(best);
        }
        let mut pile = self.ruined();
        self.rebuild(&mut pile, &self.pile.poses.clone(), MOST_MISSES, || clock.is_up());
        let (cost, heat) =
            (pile.cost(site), STACKING_HEAT * (1.0 - clock.fraction(0, Default::default())));
        if cost <= self.cost - heat * (1.0 - self.rng.random::<f64>()).ln() {
            (self.cost, self.pile) = (cost, pile);
        }
    }

    /// Goes on from a pile, in a room that is too small for it.
    pub fn beat(&mut self, best: &Pile) {
        let (site, low) = (self.site, self.site.room.low);
        let used = Aabb::enclosing(best.laid.iter().map(|laid| laid.bounds)).high - low;
        let room = Aabb {
            low,
            high: low
                + tighter::room(
                    site.problem,
                    site.problem.dimensions().confined(used),
                    &mut self.rng,
                ),
        };
        self.pile = Pile {
            room,
            ..best.without(site, |laid| !room.grown(site.slacks[0]).holds(&laid.bounds))
        };
        (self.cost, self.steps) = (self.pile.cost(site), 0);
    }

    /// Without some pieces that lie together. Those on top are likelier, since less goes with them.
    fn ruined(&mut self) -> Pile {
        let (laid, rng) = (&self.pile.laid, &mut self.rng);
        let from = (rng.random::<f64>() * laid.len() as f64) as usize;
        let Some(middle) = laid[from..]
            .choose(rng)
            .filter(|_| !rng.random_bool(FRESH_START))
            .map(|own| own.bounds.centre())
        else {
            return self.pile.without(self.site, |_| true);
        };
        let mut distances =
            Vec::from_iter(laid.iter().map(|own| (own.bounds.centre() - middle).norm()));
        distances.sort_by(f64::total_cmp);
        let reach = distances[rng.random_range(0..laid.len().min(MOST_RUINED))];
        self.pile.without(self.site, |own| (own.bounds.centre() - middle).norm() <= reach)
    }

    /// Puts down what it can of the missing pieces, mostly the largest first. `before` has where they were.
    fn rebuild(
        &mut self,
        pile: &mut Pile,
        before: &[Option<Pose>],
        most_misses: usize,
        is_late: impl Fn() -> bool,
    ) {
        let (site, mut taste) = (self.site, Taste::random(self.site, &mut self.rng));
        let fickleness = self.rng.random_range(0.1..1.0);
        let mut urgency = |index: usize| {
            site.pieces[index].appeal
                * (1.0 + self.misses[index])
                * (fickleness * self.rng.random_range(-1.0..1.0f64)).exp()
        };
        let mut order = Vec::from_iter(pile.missing(site).map(|index| (urgency(index), index)));
        order.sort_by(|a, b| {
            site.pieces[a.1]
                .is_optional
                .cmp(&site.pieces[b.1].is_optional)
                .then(b.0.total_cmp(&a.0))
        });
        let held = site
            .problem
            .burdens()
            .into_iter()
            .zip(&pile.poses)
            .map(|(burden, pose)| pose.map_or(0.0, |_| burden));
        let (mut spare, mut failed) = (1.0 - held.sum::<f64>(), Vec::new());
        for (_, index) in order {
            let piece = &site.pieces[index];
            if failed.len() >= most_misses || is_late() {
                break;
            } else if piece.burden > spare
                || (failed.contains(&piece.kind) && piece.cases.is_empty())
            {
                continue;
            }
            let found = self.place(pile, index, taste, before[piece.leader()]);
            self.misses[index] =
                0.9 * self.misses[index] + 0.3 * f64::from(found.is_none() && !piece.is_optional);
            match found {
                Some((pose, carriers)) => {
                    pile.add(site, index, &pose, carriers);
                    spare -= piece.burden;
                }
                None => failed.push(piece.kind),
            }
            if self.rng.random_bool(0.2) {
                taste = Taste::random(site, &mut self.rng);
            }
        }
    }

    fn place(
        &mut self,
        pile: &Pile,
        index: usize,
        taste: Taste,
        near: Option<Pose>,
    ) -> Option<Stand> {
        let (site, piece) = (self.site, &self.site.pieces[index]);
        let dropping = Dropping { site, pile, piece };
        // Sliding would break what rules and objectives have chosen.
        let slides = piece.cases.is_empty() && site.problem.objectives.is_empty();
        self.moves += MOVES_PER_PLACING;
        let places = Scan::places(site, pile, piece, taste, near, &mut self.rng);
        places.iter().find_map(|pose| {
            slides
                .then(|| dropping.from(pose, &taste.pull))
                .flatten()
                .or_else(|| dropping.from(pose, &Vec3::zeros()))
        })
    }
}
