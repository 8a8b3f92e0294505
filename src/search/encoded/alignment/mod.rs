//! The alignment encoding: a permutation, a number for the orientations, a tree
//! of which parts are aligned, and the arrangement lines that they are aligned by.

mod code;
mod numbers;
mod overlay;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::blocks::{Blocks, Spot, Way, extent};
use super::chain::Scheme;
use super::session::Session;
use super::shift;
use crate::error::Error;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::processing::{Line, Stop};
use crate::problem::{Part, Problem};
use crate::search::Rng;
use crate::search::tuning::{ALIGNMENT_HEAT, ALIGNMENT_PATIENCE};
use code::Code;

const CODES_PER_SECOND: f64 = 3e5;
/// Unless the scene says, a broken precedence costs as much as travelling this many diagonals.
const PRECEDENCE_DIAGONALS: f64 = 10.0;

/// A part turned one of its ways, with its low corner at the origin.
#[derive(Clone)]
struct Frame {
    areas: Vec<Aabb>,
    /// Where its arrangement lines cross each axis.
    lines: [Vec<f64>; 2],
}

/// The bodies that have lines across one axis.
#[derive(Clone, Default)]
struct Group {
    members: Vec<usize>,
    /// The body that is pinned to each place of their order, and the others.
    slots: Vec<Option<usize>>,
    free: Vec<usize>,
}

#[derive(Clone)]
struct Aligner<'a> {
    blocks: &'a Blocks<'a>,
    /// For each part and way.
    frames: Vec<Vec<Frame>>,
    groups: [Group; 2],
    /// Of travel, of a broken precedence and of area.
    weights: [f64; 3],
    /// The cost of a part, about, which the temperature is a share of.
    unit: f64,
    spots: Vec<Spot>,
    stops: Vec<(Stop, Aabb)>,
    start: Option<Code>,
}

pub(super) fn search(session: &mut Session) -> Result<(), Error> {
    let mut aligner = Aligner::new(session.blocks)?;
    aligner.start =
        session.task.settings.code.as_ref().map(|code| aligner.read(code)).transpose()?;
    session.bound = f64::MIN;
    aligner.start.clone().iter().for_each(|start| session.try_code(&mut aligner, start));
    let space = aligner.space().to_string();
    let size = match space.len() {
        ..=15 => space.clone(),
        digits => format!("{}.{}e{}", &space[..1], &space[1..3], digits - 1),
    };
    let is_small = space.parse().is_ok_and(|space: f64| space <= session.affords(CODES_PER_SECOND));
    let said = if session.task.problem.processing.is_exhaustive.unwrap_or(is_small) {
        let (mut code, before) = (aligner.zero(), session.moves);
        while !session.is_exhausted && (session.moves == before || session.goes_on_until(1.0)) {
            session.try_code(&mut aligner, &code);
            session.is_exhausted = !aligner.next(&mut code);
        }
        match session.is_exhausted {
            true => format!("all {size} codes were tried, so none is better"),
            false => format!(
                "NOT FINISHED: the budget allowed {} of the {size} codes",
                session.moves - before
            ),
        }
    } else {
        session.anneal(&aligner);
        format!("annealed among {size} codes")
    };
    session.notes.push(("search", said));
    Ok(())
}

impl Frame {
    fn new(problem: &Problem, part: &Part, way: &Way) -> Self {
        let (areas, order): (Vec<Aabb>, _) = (
            part.areas_at(&Pose::new(way.rotation, -way.bounds.low)).collect(),
            problem.processing.order,
        );
        let usual =
            [if areas.is_empty() { Line::Side(order.0[1]) } else { Line::Areas(order.0[1].0) }];
        let mut lines: [Vec<f64>; 2] = Default::default();
        for line in if part.workpiece.lines.is_empty() { &usual[..] } else { &part.workpiece.lines }
        {
            match *line {
                Line::Areas(axis) => {
                    lines[axis].extend(areas.iter().map(|area| order.leading_edge(area, axis)))
                }
                Line::Side((axis, is_high)) => {
                    lines[axis].push(if is_high { way.bounds.size()[axis] } else { 0.0 })
                }
            }
        }
        for lines in &mut lines {
            lines.sort_by(f64::total_cmp);
            lines.dedup_by(|next, kept| *next - *kept <= problem.line_tolerance());
        }
        Self { areas, lines }
    }
}

impl<'a> Aligner<'a> {
    fn new(blocks: &'a Blocks<'a>) -> Result<Self, Error> {
        let problem = blocks.problem;
        let firsts = (0..blocks.count()).filter(|&body| problem.body_parts[body].1 == 0);
        let frames: Vec<Vec<Frame>> = firsts
            .map(|body| {
                blocks
                    .ways(body)
                    .iter()
                    .map(|way| Frame::new(problem, problem.part_of(body), way))
                    .collect()
            })
            .collect();
        let mut groups: [Group; 2] = Default::default();
        for (axis, group) in groups.iter_mut().enumerate() {
            let has_lines =
                |body: usize, axis: usize| !frames[blocks.part(body)][0].lines[axis].is_empty();
            group.members = (0..blocks.count()).filter(|&body| has_lines(body, axis)).collect();
            group.slots = vec![None; group.members.len()];
            for &body in &group.members {
                // A part with lines both ways is pinned in the order along x. Copies follow the first.
                let slot = problem
                    .part_of(body)
                    .workpiece
                    .slot
                    .filter(|_| axis == 1 || !has_lines(body, 1));
                match slot.map(|slot| {
                    group.slots.get_mut(slot.saturating_add(problem.body_parts[body].1))
                }) {
                    None => group.free.push(body),
                    Some(Some(slot @ None)) => *slot = Some(body),
                    Some(_) => {
                        return Err(Error::invalid(
                            "slot",
                            format!(
                                "of {} is taken, or past the last of {}",
                                problem.label(body),
                                group.members.len()
                            ),
                        ));
                    }
                }
            }
        }
        let ([travel, precedence, area], is_custom) =
            (problem.processing.weights, problem.processing.custom.is_some());
        let wants_area = problem.purpose().reshapes() || !(problem.has_areas() || is_custom);
        let weights = [
            travel.unwrap_or(f64::from(!is_custom)),
            precedence.unwrap_or(PRECEDENCE_DIAGONALS * problem.reach()),
            area.unwrap_or(f64::from(wants_area)),
        ];
        let mut aligner = Self {
            blocks,
            frames,
            groups,
            weights,
            unit: 1.0,
            spots: Vec::new(),
            stops: Vec::new(),
            start: None,
        };
        aligner.lay_out(&aligner.zero());
        let [with_precedences, breaches] = aligner.cost();
        aligner.unit = [with_precedences - breaches, weights[1], 1.0]
            .into_iter()
            .map(f64::abs)
            .find(|cost| cost.is_normal())
            .unwrap_or(1.0)
            / blocks.count() as f64;
        Ok(aligner)
    }

    /// Of the spots, and the precedences' share of that.
    fn cost(&mut self) -> [f64; 2] {
        let (problem, origin) = (self.blocks.problem, self.blocks.problem.limits().low);
        self.stops.clear();
        for spot in &self.spots {
            let (areas, shift) = (
                &self.frames[self.blocks.part(spot.body)][spot.way].areas,
                origin + Vec3::from(spot.low),
            );
            self.stops.extend(areas.iter().enumerate().map(|(area, own)| {
                ((spot.body, area), Aabb { low: own.low + shift, high: own.high + shift })
            }));
        }
        problem.processing.order.sort(&mut self.stops, problem.line_tolerance());
        let ((travel, breaches), [width, height, _]) =
            (problem.travel_and_breaches(&self.stops), extent(&self.spots));
        let custom = problem.processing.custom.as_ref().map_or(0.0, |cost| {
            cost(&self.stops.iter().map(|stop| problem.visit(stop)).collect::<Vec<_>>())
        });
        let (area, breaches) = (
            (width - problem.clearance) * (height - problem.clearance),
            self.weights[1] * breaches as f64,
        );
        [self.weights[0] * travel + breaches + self.weights[2] * area + custom, breaches]
    }
}

impl Scheme for Aligner<'_> {
    type Code = Code;
    const MOVES: &'static [&'static str] =
        &["swap", "move", "turn", "another line", "another partner"];

    fn heat(&self) -> [f64; 2] {
        ALIGNMENT_HEAT
    }

    fn patience(&self) -> f64 {
        ALIGNMENT_PATIENCE * (self.blocks.count() as f64).powi(2)
    }

    fn first(&mut self, round: usize, rng: &mut Rng) -> Code {
        let mut code = self.zero();
        code.sides.iter_mut().for_each(|side| side.order.shuffle(rng));
        self.start.clone().filter(|_| round == 0).unwrap_or(code)
    }

    fn vary(&self, code: &mut Code, chosen: usize, rng: &mut Rng) {
        let axis = usize::from(
            rng.random_range(0..self.groups[0].members.len() + self.groups[1].members.len())
                >= self.groups[0].members.len(),
        );
        let (side, count) = (&mut code.sides[axis], self.groups[axis].members.len());
        let [one, other] = [(); 2].map(|()| rng.random_range(0..side.order.len().max(1)));
        match chosen {
            0 if !side.order.is_empty() => side.order.swap(one, other),
            1 if !side.order.is_empty() => shift(&mut side.order, one, other),
            3 | 4 if count > 1 => {
                let edge = rng.random_range(0..count - 1);
                if chosen == 4 {
                    // Without the edge the tree falls in two, and any node of each may join them again.
                    let mut heights = vec![[0.0; 2]; count - 1];
                    heights[edge] = [0.0, 1.0];
                    let halves = numbers::shifts(&side.tree, &heights, count);
                    let first = rng.random_range(0..count);
                    let beyond: Vec<usize> =
                        (0..count).filter(|&node| halves[node] != halves[first]).collect();
                    let second = beyond[rng.random_range(0..beyond.len())];
                    side.tree[edge] = [first.min(second), first.max(second)];
                }
                for end in 0..2 {
                    side.lines[2 * edge + end] = rng.random_range(
                        0..self.lines_of(&code.ways, axis, side.tree[edge][end]).len(),
                    );
                }
            }
            _ => {
                let body = rng.random_range(0..code.ways.len());
                code.ways[body] = rng.random_range(0..self.blocks.ways(body).len());
            }
        }
    }

    fn decode(&mut self, code: &Code) -> (f64, Option<f64>) {
        let (faults, blocks) = (self.lay_out(code), self.blocks);
        let (cost, extent) = (
            Some(self.cost()[0]).filter(|cost| cost.is_finite()).unwrap_or(1e100),
            extent(&self.spots),
        );
        let overflow: f64 =
            (0..2).map(|axis| (extent[axis] / blocks.room[axis] - 1.0).max(0.0)).sum();
        let is_feasible = faults == 0 && blocks.measure(&extent).is_some();
        // Whatever is not feasible is worse than breaking a precedence.
        let penalty = if is_feasible {
            0.0
        } else {
            faults as f64 + 1.0 + 4.0 * blocks.count() as f64 * overflow
        };
        (
            cost / self.unit
                + penalty
                    * (1.0
                        + self.weights[1]
                            * f64::from(!blocks.problem.processing.precedences.is_empty())
                            / self.unit),
            is_feasible.then_some(cost),
        )
    }

    fn spots(&self) -> &[Spot] {
        &self.spots
    }

    fn spell(&self, code: &Code) -> Option<String> {
        Some(self.write(code))
    }
}

#[cfg(test)]
mod tests;
