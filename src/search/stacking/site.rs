//! All that stays the same while pieces are stacked.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::piece::{self, Piece};
use super::relief::{Columns, Span};
use super::stances::{self, Stance};
use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Solid};
use crate::problem::{Arrangement, Problem, Turns};
use crate::verify::SLACK_SHARE;
use crate::verify::resting::ground;

pub(super) struct Site<'a> {
    pub problem: &'a Problem,
    pub pieces: Vec<Piece<'a>>,
    /// By kind.
    pub stances: FxHashMap<usize, Vec<Stance>>,
    pub held: Arrangement,
    /// The ground and the held bodies, each with its number.
    pub solids: Vec<(usize, Placed<'a>)>,
    pub room: Aabb,
    pub columns: Columns,
    pub terrain: Vec<Span>,
    /// The least and the most that the verdict's slack can come to.
    pub slacks: [f64; 2],
    /// Whether more than their shapes decides where pieces go.
    pub is_ruled: bool,
    pub usual_worth: f64,
}

impl<'a> Site<'a> {
    pub fn new(
        problem: &'a Problem,
        turns: &'a [Turns],
        floor: Option<&'a Solid>,
        guide: Option<&[Option<crate::geometry::Pose>]>,
    ) -> Self {
        let ((pieces, held), room) = (piece::all(problem, turns, guide), problem.limits());
        let columns = Columns::over(problem, &room);
        let placed = held.iter().enumerate().filter_map(|(body, pose)| {
            Some((body, Placed { solid: problem.part_of(body).solid(), pose: (*pose)? }))
        });
        let solids = Vec::from_iter(ground(problem, floor).into_iter().chain(placed));
        let kinds = FxHashMap::from_iter(pieces.iter().map(|piece| (piece.kind, piece)));
        let mut worths = Vec::from_iter(pieces.iter().map(|piece| piece.worth));
        worths.sort_by(f64::total_cmp);
        let smallest = pieces.iter().map(|piece| piece.radius).fold(problem.reach(), f64::min);
        Self {
            problem,
            stances: kinds
                .into_par_iter()
                .map(|(kind, piece)| (kind, stances::of(problem, piece, &columns, &room)))
                .collect(),
            terrain: columns.terrain(problem, &room, &solids[usize::from(floor.is_some())..]),
            slacks: [smallest, problem.reach()].map(|length| SLACK_SHARE * length),
            is_ruled: !problem.objectives.is_empty()
                || problem.zones().next().is_some()
                || problem.sweeps().next().is_some()
                || !problem.rules.clearances.kept.is_empty(),
            usual_worth: worths.get(worths.len() / 4).copied().unwrap_or(1.0),
            pieces,
            held,
            solids,
            room,
            columns,
        }
    }
}
