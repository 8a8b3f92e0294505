//! Proposes places for a piece, from the height map.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::dropping::Dropping;
use super::piece::Piece;
use super::pile::{Pile, score};
use super::site::Site;
use super::stances::Stance;
use crate::geometry::{Pose, Vec3};
use crate::problem::View;
use crate::search::Rng;
use crate::search::tuning::{BREACH_TOLL, DRAWN_PLACES, SCANNED_STANCES, SHORTLISTS, TIPPING_TOLL};

/// Columns within this share of the pitch carry a piece alike.
const LEVEL: f64 = 1e-3;
/// Places of one stance differ if they are so many columns apart.
const DISTINCT: f64 = 2.5;
/// The rounds in which a drawn place is shifted to keep its rules.
const PROJECTIONS: usize = 3;

/// What makes a place good, besides being low. It is drawn anew each time, so that piles differ.
#[derive(Clone, Copy)]
pub(super) struct Taste {
    /// The weight of the piece's own height, and of the mean gap under it.
    tallness: f64,
    hollowness: f64,
    /// The corner that it is drawn to, and how hard.
    pub pull: Vec3,
}

impl Taste {
    pub fn random(site: &Site, rng: &mut Rng) -> Self {
        let (strength, is_usual) = (
            rng.random_range(0.02..0.3),
            site.problem.purpose().reshapes() || rng.random_bool(0.6),
        );
        let pull = Vec3::from_fn(|_, _| {
            strength
                * rng.random_range(0.2..1.0)
                * if is_usual || rng.random() { -1.0 } else { 1.0 }
        });
        Self {
            tallness: rng.random_range(0.0..1.0),
            hollowness: rng.random_range(0.3..2.5),
            pull: site.problem.dimensions().level(&pull),
        }
    }
}

pub(super) struct Scan<'s, 'a> {
    site: &'s Site<'a>,
    pile: &'s Pile,
    piece: &'s Piece<'a>,
    taste: Taste,
    /// Each with its cost, the best first: where it seems to stand, and where that is in doubt.
    lists: [Vec<(f64, Pose)>; 2],
}

impl<'s, 'a> Scan<'s, 'a> {
    /// Poses just above where it would land, the best first. `near` is where it was, or is wanted.
    pub fn places(
        site: &'s Site<'a>,
        pile: &'s Pile,
        piece: &'s Piece<'a>,
        taste: Taste,
        near: Option<Pose>,
        rng: &mut Rng,
    ) -> Vec<Pose> {
        let mut scan = Self { site, pile, piece, taste, lists: Default::default() };
        let fitting =
            Vec::from_iter(site.stances[&piece.kind].iter().filter(|stance| {
                (stance.bounds.size() - pile.room.size()).max() <= site.slacks[0]
            }));
        let stances = Vec::from_iter(fitting.sample(rng, SCANNED_STANCES));
        for stance in stances {
            if site.is_ruled || !piece.cases.is_empty() {
                scan.drawn(stance, near, rng)
            } else {
                scan.everywhere(stance)
            }
        }
        let mut all = scan.lists.concat();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.into_iter().map(|(_, pose)| pose).collect()
    }

    /// The last column along x and y that the stance's corner may be in.
    fn last(&self, stance: &Stance) -> [usize; 2] {
        let (columns, own) = (&self.site.columns, self.site.columns.covering(&stance.bounds));
        let free = columns.dimensions.level(&(self.pile.room.size() - stance.bounds.size()));
        [0, 1].map(|axis| {
            ((free[axis] / columns.pitch + 1e-6) as usize)
                .min(columns.counts[axis].saturating_sub(own.counts[axis]))
        })
    }

    fn worst(&self) -> [f64; 2] {
        [0, 1].map(|list| {
            self.lists[list].get(SHORTLISTS[list] - 1).map_or(f64::INFINITY, |(cost, _)| *cost)
        })
    }

    fn everywhere(&mut self, stance: &Stance) {
        let (columns, last) = (&self.site.columns, self.last(stance));
        for column in
            (0..=last[1]).flat_map(|y| (0..=last[0]).map(move |x| y * columns.counts[0] + x))
        {
            let (corner, [steady, doubtful]) = (columns.corner(column), self.worst());
            let toll = self.taste.tallness * stance.bounds.size()[columns.dimensions.up()]
                - self.taste.pull.dot(&corner);
            if let Some(height) = self.landing(
                stance,
                column,
                steady.max(doubtful - TIPPING_TOLL * self.piece.radius) - toll,
            ) {
                let (list, hollow) = self.standing(stance, column, height);
                let cost = height + toll + self.taste.hollowness * hollow;
                list.into_iter()
                    .for_each(|list| self.keep(list, cost, self.pose(stance, corner, height)));
            }
        }
    }

    /// Rules and objectives are too slow to ask of every column.
    fn drawn(&mut self, stance: &Stance, near: Option<Pose>, rng: &mut Rng) {
        let (site, piece, last) = (self.site, self.piece, self.last(stance));
        let (problem, columns, mut poses) = (site.problem, &site.columns, self.pile.poses.clone());
        let free = columns
            .dimensions
            .level(&(self.pile.room.size() - stance.bounds.size()))
            .sup(&Vec3::zeros());
        for _ in 0..DRAWN_PLACES {
            let spread = piece.radius * rng.random::<f64>().powi(3);
            let mut corner = match near.filter(|_| rng.random()) {
                Some(near) => {
                    near.translation + stance.bounds.low - columns.origin
                        + Vec3::from_fn(|_, _| spread * rng.random_range(-1.0..1.0))
                }
                None => free.map(|length| length * rng.random_range(-0.2..1.2)),
            };
            for round in 0..=PROJECTIONS {
                corner = corner.sup(&Vec3::zeros()).inf(&free);
                let [x, y] = [0, 1]
                    .map(|axis| ((corner[axis] / columns.pitch).round() as usize).min(last[axis]));
                let Some(height) = self.landing(stance, y * columns.counts[0] + x, f64::INFINITY)
                else {
                    break;
                };
                let pose = self.pose(stance, corner, height);
                piece.set(&mut poses, Some(&pose));
                let view = View::new(problem, &poses);
                let (breach, shift) = self.breach(&view);
                if round < PROJECTIONS && shift != Vec3::zeros() {
                    corner += shift;
                    continue;
                }
                let (list, hollow) = self.standing(stance, y * columns.counts[0] + x, height);
                let own = height
                    + self.taste.tallness * stance.bounds.size()[columns.dimensions.up()]
                    + self.taste.hollowness * hollow
                    - self.taste.pull.dot(&corner);
                let cost = BREACH_TOLL * breach
                    + if problem.objectives.is_empty() {
                        own
                    } else {
                        1e-3 * own + problem.reach() * score(&view)
                    };
                let is_free = |list: &usize| {
                    cost < self.worst()[*list]
                        && Dropping { site, pile: self.pile, piece }.is_clear(&pose)
                };
                list.filter(is_free).into_iter().for_each(|list| self.keep(list, cost, pose));
                break;
            }
        }
    }

    /// How far the piece's rules are broken, and a level shift that mends much of that.
    fn breach(&self, view: &View) -> (f64, Vec3) {
        let (problem, mut sum, mut shift) = (view.problem, 0.0, Vec3::zeros());
        for &[rule, case] in &self.piece.cases {
            problem.rules.all[rule].limit().and_then(|limit| {
                limit.measure(case, view, &mut |finding| {
                    let own = finding.slopes.iter().filter(|slope| {
                        self.piece.members.iter().any(|(body, _)| *body == slope.body)
                    });
                    let slope = problem.dimensions().level(&own.map(|slope| slope.by_shift).sum());
                    for (excess, factor) in
                        finding.excesses().filter(|(excess, _)| *excess > 0.1 * self.site.slacks[0])
                    {
                        sum += excess;
                        let left = excess + (slope * factor).dot(&shift);
                        if slope.norm() > 1e-3 && left > 0.0 {
                            shift -= slope * (left / factor / slope.norm_squared());
                        }
                    }
                })
            });
        }
        (sum, shift)
    }

    fn pose(&self, stance: &Stance, corner: Vec3, height: f64) -> Pose {
        let mut low = self.site.columns.origin + corner;
        low[self.site.columns.dimensions.up()] = height;
        Pose::new(stance.turn, low - stance.bounds.low)
    }

    /// The height of its bottom once it is lowered; none if that is above `limit`, or it meets the roof.
    fn landing(&self, stance: &Stance, column: usize, limit: f64) -> Option<f64> {
        let (up, heights, terrain) = (
            self.site.columns.dimensions.up(),
            &self.pile.heights[column..],
            &self.site.terrain[column..],
        );
        let limit =
            limit.min(self.pile.room.high[up] - stance.bounds.size()[up] + self.site.slacks[0]);
        let mut height = self.pile.room.low[up];
        for cell in &stance.cells {
            let own = heights.get(cell.offset)? - cell.span[0];
            if own > height {
                height = own;
            }
            (height <= limit).then_some(())?;
        }
        stance
            .cells
            .iter()
            .all(|cell| height + cell.span[1] <= terrain[cell.offset][1] + self.site.slacks[0])
            .then_some(height)
    }

    /// The list that it belongs in there, if any, and the mean gap under it.
    fn standing(&self, stance: &Stance, column: usize, height: f64) -> (Option<usize>, f64) {
        let (columns, mut hollow, mut reach) = (&self.site.columns, 0.0, [f64::NEG_INFINITY; 8]);
        for cell in &stance.cells {
            let (gap, [x, y]) =
                (height + cell.span[0] - self.pile.heights[column + cell.offset], cell.arm);
            hollow += gap;
            if gap < LEVEL * columns.pitch {
                let arms =
                    [x, -x, y, -y, 0.7 * (x + y), 0.7 * (x - y), 0.7 * (y - x), -0.7 * (x + y)];
                reach.iter_mut().zip(arms).for_each(|(reach, arm)| *reach = reach.max(arm));
            }
        }
        let footing = reach[..if columns.dimensions.is_flat() { 2 } else { 8 }]
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let list = match footing {
            _ if !self.piece.must_rest
                || footing > 0.5 + self.site.problem.clearance / columns.pitch =>
            {
                Some(0)
            }
            _ => (footing > -0.5 || self.piece.may_tip(columns.dimensions)).then_some(1),
        };
        (list, hollow / stance.cells.len().max(1) as f64)
    }

    fn keep(&mut self, list: usize, cost: f64, pose: Pose) {
        let cost = cost
            + list as f64
                * TIPPING_TOLL
                * self.piece.radius
                * f64::from(self.site.problem.objectives.is_empty());
        let is_near = |other: &Pose| {
            other.rotation == pose.rotation
                && (other.translation - pose.translation).amax()
                    < DISTINCT * self.site.columns.pitch
        };
        if cost < self.worst()[list]
            && !self.lists[list].iter().any(|(least, other)| *least <= cost && is_near(other))
        {
            let kept = &mut self.lists[list];
            kept.retain(|(_, other)| !is_near(other));
            kept.insert(kept.partition_point(|(least, _)| *least <= cost), (cost, pose));
            kept.truncate(SHORTLISTS[list]);
        }
    }
}
