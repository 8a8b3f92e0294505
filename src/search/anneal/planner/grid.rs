//! A* over a grid that is made as it is reached. A state is a node and a heading, so that bends
//! have their price.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;

use super::surroundings::{Spot, Surroundings};
use crate::geometry::Vec3;

/// The search gives up after so many states.
const MOST_STATES: usize = 400_000;
/// The way that is left counts this many times, which finds a way of nearly the least cost far sooner.
const HASTE: f64 = 1.15;
/// A node may move by this share of the pitch to find room.
const LEEWAY: f64 = 0.7;
/// The headings, and one for the start.
const SLOTS: usize = 27;

struct Node {
    steps: [i32; 3],
    spot: Spot,
    /// The least cost of arriving at all, and with each heading.
    least: f32,
    costs: [f32; SLOTS],
    /// The node along each heading and the cost of the run to it, once they are known.
    runs: [Option<(u32, f32)>; SLOTS],
}

/// A node, the heading that it was reached with, and the state before.
type State = (usize, usize, usize);

/// Each stop is a point, and the direction in which its port faces. Returns the points from the
/// first to the second. `bend` is the price of a right angle.
pub(super) fn search(
    around: &Surroundings,
    [(start, out), (goal, back)]: [(Vec3, Vec3); 2],
    pitch: f64,
    bend: f64,
) -> Option<Vec<Vec3>> {
    let steps: Vec<[i32; 3]> = (0..27)
        .map(|code| [code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1])
        .filter(|step| *step != [0; 3] && (step[2] == 0 || around.dimensions.count() == 3))
        .collect();
    let ways: Vec<Vec3> =
        steps.iter().map(|step| Vec3::from(step.map(f64::from)).normalize()).chain([out]).collect();
    // Turning back on the spot takes a loop.
    let turning = |from: &Vec3, to: &Vec3| {
        let turns = from.angle(to) / FRAC_PI_2;
        bend * turns * turns.max(1.0).powi(2)
    };
    let onward: Vec<Vec<(usize, f64)>> = ways
        .iter()
        .map(|from| {
            (0..steps.len())
                .filter(|&to| from.dot(&ways[to]) > -0.1)
                .map(|to| (to, turning(from, &ways[to])))
                .collect()
        })
        .collect();
    let node = |steps, spot| Node {
        steps,
        spot,
        least: f32::INFINITY,
        costs: [f32::INFINITY; SLOTS],
        runs: [None; SLOTS],
    };
    let (mut nodes, mut numbers) = (vec![node([0; 3], around.spot(&start))], FxHashMap::default());
    let (target, mut states): (Spot, Vec<State>) = (around.spot(&goal), vec![(0, steps.len(), 0)]);
    // The bits of a float that is not negative sort as it does.
    let mut queue = BinaryHeap::from([Reverse((0u64, 0, 0f32.to_bits()))]);
    let mut best: Option<(f64, usize)> = None;
    while let Some(Reverse((bound, state, cost))) = queue.pop() {
        let ((here, heading, _), cost) = (states[state], f32::from_bits(cost));
        if best.is_some_and(|(least, _)| f64::from_bits(bound) >= least)
            || states.len() > MOST_STATES
        {
            break;
        } else if cost > nodes[here].costs[heading] || f64::from(cost - nodes[here].least) > bend {
            continue;
        }
        let (spot, left) = (nodes[here].spot, goal - nodes[here].spot.point);
        if left.norm() < 2.0 * pitch {
            let last = left.try_normalize(1e-9).unwrap_or(ways[heading]);
            let whole = f64::from(cost)
                + around.cost_between(&spot, &target)
                + turning(&ways[heading], &last)
                + turning(&last, &-back);
            best = best.filter(|(least, _)| *least < whole).or(Some((whole, state)));
        }
        for &(way, turn) in &onward[heading] {
            let (there, run) = nodes[here].runs[way].unwrap_or_else(|| {
                let at = [0, 1, 2].map(|axis| nodes[here].steps[axis] + steps[way][axis]);
                let point = start + Vec3::from(at.map(f64::from)) * pitch;
                if around.room.squared_distance(&point) > (LEEWAY * pitch).powi(2) {
                    return (0, f32::INFINITY);
                }
                let there = *numbers.entry(at).or_insert_with(|| {
                    nodes.push(node(at, around.eased(&point, LEEWAY * pitch)));
                    nodes.len() - 1
                });
                (there as u32, around.cost_between(&spot, &nodes[there].spot) as f32)
            });
            nodes[here].runs[way] = Some((there, run));
            let (cost, next) = (cost + run + turn as f32, &mut nodes[there as usize]);
            if cost < next.costs[way] && f64::from(cost - next.least) <= bend {
                (next.costs[way], next.least) = (cost, next.least.min(cost));
                let bound = f64::from(cost) + HASTE * (goal - next.spot.point).norm();
                queue.push(Reverse((bound.to_bits(), states.len(), cost.to_bits())));
                states.push((there as usize, way, state));
            }
        }
    }
    around.work.set(around.work.get() + 3 * states.len() as u64);
    let back =
        std::iter::successors(Some(best?.1), |&state| (state > 0).then_some(states[state].2));
    let mut way: Vec<Vec3> =
        [goal].into_iter().chain(back.map(|state| nodes[states[state].0].spot.point)).collect();
    way.reverse();
    Some(way)
}
