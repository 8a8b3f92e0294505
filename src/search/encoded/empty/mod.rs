//! Laurent and Iyengar's maximal empty rectangles, in the plane and in space.
//!
//! A code is an order of the blocks, with a preferred way for each, and a rule that places them. It
//! is decoded into a room a little smaller than the best so far, and costs what it leaves out.
//!
//! Laurent and Iyengar keep the maximal empty rectangles, and put the largest piece into the
//! smallest that holds it, with the least growth in their number. packbay searches the ties of that
//! rule as a tree. It then anneals the order and the turns of the pieces, also under two rules that
//! fill the lowest space first. In 3D the spaces are boxes.

mod rules;
mod spaces;
mod ties;

use rand::RngExt;

use super::blocks::{Blocks, Size, Spot, content, extent};
use super::chain::Scheme;
use super::session::Session;
use super::shift;
use crate::problem::Goal;
use crate::search::Rng;
use crate::search::budget::Clock;
use crate::search::tuning::{LEAST_GAIN, ORDER_HEAT, ORDER_PATIENCE};
use rules::Rule;
use spaces::Spaces;

#[derive(Clone)]
pub(super) struct Order {
    /// Each body, with the way that is tried first.
    blocks: Vec<(usize, usize)>,
    rule: Rule,
    /// The room's size but for its height, which only the goal `volume` varies.
    floor: Size,
}

#[derive(Clone)]
pub(super) struct Filler<'a> {
    blocks: &'a Blocks<'a>,
    clock: &'a Clock,
    spaces: Spaces,
    spots: Vec<Spot>,
    /// What is yet to be placed: each body in each of its ways, with that size.
    left: Vec<(usize, usize, Size)>,
    record: f64,
}

pub(super) fn search(session: &mut Session) {
    let mut filler = Filler::new(session.blocks, session.task.clock);
    for round in 0..Rule::ROUNDS.len() {
        let order = filler.first(round, &mut session.rng);
        if round == 0 || !session.is_over() {
            session.try_code(&mut filler, &order);
        }
    }
    ties::search(session, &mut filler);
    session.anneal(&filler);
}

impl<'a> Filler<'a> {
    fn new(blocks: &'a Blocks<'a>, clock: &'a Clock) -> Self {
        let sizes = || (0..blocks.count()).flat_map(|body| blocks.ways(body)).map(|way| way.size);
        let least = std::array::from_fn(|axis| {
            sizes().map(|size| size[axis]).fold(f64::INFINITY, f64::min)
        });
        let spaces = Spaces::new(blocks.problem.dimensions().count(), blocks.tolerance, least);
        Self { blocks, clock, spaces, spots: Vec::new(), left: Vec::new(), record: f64::INFINITY }
    }

    /// The room in which all blocks would beat the record.
    fn room(&self, floor: &Size) -> Size {
        let (blocks, mut room) = (self.blocks, *floor);
        let (up, clearance) = (blocks.problem.dimensions().up(), blocks.problem.clearance);
        let height = match blocks.problem.goal {
            Goal::Height => self.record,
            Goal::Volume => {
                self.record / floor[..up].iter().map(|length| length - clearance).product::<f64>()
                    + clearance
            }
            _ => f64::INFINITY,
        };
        room[up] = blocks.room[up].min(blocks.whole_grains(height * (1.0 - LEAST_GAIN)));
        room
    }

    /// Of the blocks that are placed.
    fn measure(&self) -> Option<f64> {
        match self.blocks.problem.goal {
            Goal::Fill if !self.spots.is_empty() => {
                Some(-self.spots.iter().map(|spot| self.blocks.worth(spot.body)).sum::<f64>())
            }
            _ => self
                .blocks
                .measure(&extent(&self.spots))
                .filter(|_| self.spots.len() == self.blocks.count()),
        }
    }

    /// A length along an axis that some blocks in a row would fill, about `wanted` long.
    fn row(&self, axis: usize, wanted: f64, rng: &mut Rng) -> f64 {
        let blocks = self.blocks;
        let least = |body: usize| {
            blocks.ways(body).iter().map(|way| way.size[axis]).fold(f64::INFINITY, f64::min)
        };
        let (wanted, mut length) = ((0..blocks.count()).map(least).fold(wanted, f64::max), 0.0);
        for _ in (0..blocks.count()).take_while(|_| wanted > 0.0) {
            let ways = blocks.ways(rng.random_range(0..blocks.count()));
            length += ways[rng.random_range(0..ways.len())].size[axis];
            if length >= wanted - blocks.tolerance {
                break;
            }
        }
        length.max(wanted).min(blocks.room[axis])
    }
}

impl Scheme for Filler<'_> {
    type Code = Order;
    const MOVES: &'static [&'static str] =
        &["swap", "move", "turn", "turn a run", "reshape the room"];

    fn heat(&self) -> [f64; 2] {
        ORDER_HEAT
    }

    fn patience(&self) -> f64 {
        ORDER_PATIENCE * (self.blocks.count() as f64).powi(2)
    }

    /// The largest first.
    fn first(&mut self, round: usize, rng: &mut Rng) -> Order {
        let (blocks, dimensions) = (self.blocks, self.blocks.problem.dimensions());
        let mut order: Vec<(usize, usize)> = (0..blocks.count()).map(|body| (body, 0)).collect();
        let bulk = |(body, _): &(usize, usize)| match blocks.ways(*body)[0].size {
            size if round % 2 == 1 => content(&size),
            size => size.iter().sum(),
        };
        order.sort_by(|a, b| bulk(b).total_cmp(&bulk(a)));
        let mut floor = blocks.room;
        for axis in (0..dimensions.up()).filter(|_| {
            blocks.problem.goal == Goal::Volume && (round != 1 || self.record.is_finite())
        }) {
            floor[axis] =
                self.row(axis, dimensions.root(blocks.content) * rng.random_range(0.5..1.1), rng);
        }
        Order { blocks: order, rule: Rule::ROUNDS[round % Rule::ROUNDS.len()], floor }
    }

    fn vary(&self, order: &mut Order, chosen: usize, rng: &mut Rng) {
        let ([one, other], dimensions) = (
            [(); 2].map(|()| rng.random_range(0..order.blocks.len())),
            self.blocks.problem.dimensions(),
        );
        let turn = rng.random_range(1..6);
        match chosen {
            1 => shift(&mut order.blocks, one, other),
            2 | 3 => {
                let run = if chosen == 2 { one..=one } else { one.min(other)..=one.max(other) };
                order.blocks[run]
                    .iter_mut()
                    .for_each(|(body, way)| *way = (*way + turn) % self.blocks.ways(*body).len());
            }
            4 if self.blocks.problem.goal == Goal::Volume => {
                let axis = rng.random_range(0..dimensions.up());
                order.floor[axis] =
                    self.row(axis, order.floor[axis] * rng.random_range(0.7..1.1), rng);
            }
            _ => order.blocks.swap(one, other),
        }
    }

    fn decode(&mut self, order: &Order) -> (f64, Option<f64>) {
        let blocks = self.blocks;
        let ways = |&(body, first): &(usize, usize)| {
            let ways = blocks.ways(body);
            (first..first + ways.len())
                .map(move |way| (body, way % ways.len(), ways[way % ways.len()].size))
        };
        self.left.clear();
        self.left.extend(order.blocks.iter().flat_map(ways));
        self.spots.clear();
        self.spaces.clear(self.room(&order.floor));
        self.place_all(order.rule);
        let placed: f64 =
            self.spots.iter().map(|spot| content(&blocks.ways(spot.body)[spot.way].size)).sum();
        ((1.0 - placed / blocks.content) * blocks.count() as f64, self.measure())
    }

    fn spots(&self) -> &[Spot] {
        &self.spots
    }

    fn spell(&self, _: &Order) -> Option<String> {
        None
    }

    fn hear_best(&mut self, best: f64) {
        self.record = best;
    }
}
