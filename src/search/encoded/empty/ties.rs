//! The paper's decision tree, for flat scenes: depth first through the choices for the lowest space,
//! with a branch given up once it has wasted more than a better packing could.

use rand::seq::SliceRandom;

use super::Filler;
use super::spaces::{Space, Spaces};
use crate::search::encoded::blocks::{Size, content};
use crate::search::encoded::chain::{Packing, Scheme};
use crate::search::encoded::session::Session;
use crate::search::tuning::{MOST_BLOCKS_IN_TREE, TREE_NODES, TREE_SHARE};

struct Tree<'t, 's, 'f> {
    session: &'t mut Session<'s>,
    filler: &'t mut Filler<'f>,
    /// For each part, its bodies that are left.
    left: Vec<std::ops::Range<usize>>,
    nodes_left: u64,
}

/// Starts afresh, with the ties in another order, whenever a branch has had its share of nodes.
pub(super) fn search(session: &mut Session, filler: &mut Filler) {
    let (blocks, problem) = (session.blocks, session.blocks.problem);
    let most =
        (blocks.count() as f64 * content(&blocks.room) / blocks.content).min(blocks.count() as f64);
    if !problem.dimensions().is_flat() || problem.purpose().reshapes() || most > MOST_BLOCKS_IN_TREE
    {
        return;
    }
    let least_worth =
        (0..blocks.count()).map(|body| blocks.worth(body)).fold(f64::INFINITY, f64::min);
    while session.goes_on_until(TREE_SHARE) {
        filler.hear_best(session.record());
        filler.spots.clear();
        let (room, mut spaces) =
            (filler.room(&blocks.room), Spaces::new(2, blocks.tolerance, [0.0; 3]));
        spaces.clear(room);
        let taken = || {
            session
                .best
                .iter()
                .flat_map(|best| &best.spots)
                .map(|spot| content(&blocks.ways(spot.body)[spot.way].size))
                .sum::<f64>()
        };
        let needed =
            if problem.purpose().picks_parts() { taken() + least_worth } else { blocks.content };
        let spare = content(&room) * (1.0 + 1e-9) - needed;
        if spare < 0.0 {
            return;
        }
        let left = problem
            .parts
            .iter()
            .scan(0, |first, part| Some(std::mem::replace(first, *first + part.count)..*first))
            .collect();
        Tree { session, filler, left, nodes_left: TREE_NODES }.branch(&spaces, spare);
    }
}

impl Tree<'_, '_, '_> {
    /// `spare` is the area that may still be wasted. None once the search is to start afresh.
    fn branch(&mut self, spaces: &Spaces, spare: f64) -> Option<()> {
        (self.nodes_left, self.session.moves) =
            (self.nodes_left.checked_sub(1)?, self.session.moves + 1);
        if let Some(measure) = self
            .filler
            .measure()
            .filter(|measure| *measure < self.session.record() - 1e-9 * measure.abs())
        {
            self.session.offer(Packing { measure, spots: self.filler.spots.clone(), code: None });
            return None;
        }
        let Some(space) = spaces.lowest().map(|lowest| spaces.all[lowest]) else { return Some(()) };
        let (blocks, room, shoulders) =
            (self.filler.blocks, space.size(), spaces.shoulders(&space));
        let fits = |size: &Size| (0..2).all(|axis| size[axis] <= room[axis] + spaces.tolerance);
        let mut choices = Vec::new();
        for (part, body) in self
            .left
            .iter()
            .enumerate()
            .filter_map(|(part, bodies)| Some((part, bodies.clone().next()?)))
        {
            for (way, size) in blocks
                .ways(body)
                .iter()
                .map(|way| way.size)
                .enumerate()
                .filter(|(_, size)| fits(size))
            {
                // Against the higher side.
                let ends = [space.low[0], space.high[0] - size[0]];
                let first = usize::from(shoulders[1] > shoulders[0]);
                let spot = blocks.spot(body, way, [ends[first], space.low[1], 0.0]);
                let mut after = spaces.clone();
                after.occupy(&Space { low: spot.low, high: spot.high });
                choices.push((part, spot, after));
            }
        }
        choices.shuffle(&mut self.session.rng);
        choices.sort_by_key(|(.., after)| after.all.len());
        for (part, spot, after) in choices {
            self.left[part].start += 1;
            self.filler.spots.push(spot);
            self.branch(&after, spare)?;
            self.filler.spots.pop();
            self.left[part].start -= 1;
        }
        // Or the space is left empty up to the lower of its sides.
        let mut waste = space;
        waste.high[1] = shoulders[0].min(shoulders[1]).min(space.high[1]);
        let (spare, mut after) = (spare - content(&waste.size()), spaces.clone());
        after.occupy(&waste);
        if spare >= 0.0 { self.branch(&after, spare) } else { Some(()) }
    }
}
