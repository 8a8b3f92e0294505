//! Checks overlaps and gaps: between parts, and between a part and the enclosure.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::patience::Patience;
use super::roster::Body;
use super::{MOST_VIOLATIONS, Violation, ViolationKind};
use crate::geometry::Aabb;
use crate::geometry::cavity::Cavity;
use crate::geometry::exact::{Placed, gap_below, overlap_depth};
use crate::problem::{Problem, Role};

const PAIRS_AT_ONCE: usize = 1000;

const ENCLOSURE: &str = "the enclosure";
/// Gaps are looked for up to this many slacks past the narrowest so far, so that ties are seen.
const TIE: f64 = 1e-6;

/// A gap, and the names of what it lies between.
type Least = Option<(f64, [String; 2])>;

/// The narrowest gap seen so far and its pair, shared between threads so that each can skip wider
/// ones. Of equal gaps the first pair counts, whichever thread comes first.
struct LeastGap {
    least: Mutex<(f64, [usize; 2])>,
    slack: f64,
}

impl LeastGap {
    fn new(slack: f64) -> Self {
        Self { least: Mutex::new((f64::INFINITY, [0; 2])), slack }
    }

    fn lock(&self) -> MutexGuard<'_, (f64, [usize; 2])> {
        self.least.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self) -> f64 {
        self.lock().0
    }

    /// What this pair's gap must be under to count.
    fn limit(&self, pair: [usize; 2]) -> f64 {
        let (gap, first) = *self.lock();
        if pair < first { gap + TIE * self.slack } else { gap }
    }

    fn note(&self, gap: f64, pair: [usize; 2]) {
        let (found, mut least) = ((if gap > 0.0 { gap } else { 0.0 }, pair), self.lock());
        if found < *least {
            *least = found;
        }
    }

    fn found(&self, names: impl FnOnce([usize; 2]) -> [String; 2]) -> Least {
        let (gap, pair) = *self.lock();
        gap.is_finite().then(|| (gap, names(pair)))
    }

    /// The gap, or minus the `depth` of an overlap, if it falls short of `clearance`.
    fn shortfall(
        &self,
        pair: [usize; 2],
        [a, b]: [Placed; 2],
        depth: Option<f64>,
        clearance: f64,
    ) -> Option<f64> {
        let gap = match depth {
            Some(depth) => -depth,
            None => gap_below(a, b, self.limit(pair).max(clearance - self.slack))?,
        };
        self.note(gap, pair);
        (gap < clearance - self.slack).then_some(gap)
    }
}

/// Closed solids reach no deeper into each other than their boxes do. That settles stacked parts at
/// once, whose touching faces are slow to tell from an overlap.
fn may_overlap(problem: &Problem, a: &Body, b: &Body, slack: f64) -> bool {
    let reach = (a.bounds.high - b.bounds.low).inf(&(b.bounds.high - a.bounds.low));
    !(a.placed.solid.closed && b.placed.solid.closed)
        || (0..=problem.dimensions().up()).all(|axis| reach[axis] > 0.5 * slack)
}

/// The violations, and the narrowest gap.
pub(super) fn between_parts(
    problem: &Problem,
    bodies: &[Body],
    slack: f64,
    patience: &Patience,
) -> (Vec<Violation>, Least) {
    let boxes: Vec<Aabb> = bodies.iter().map(|body| body.bounds).collect();
    let (least, clearance) = (LeastGap::new(slack), problem.clearance);
    // The parts of a rigid group are as they are modelled.
    let are_apart = |a: usize, b: usize| problem.gap(bodies[a].body, bodies[b].body).is_some();
    let check = |&(a, b): &(usize, usize)| {
        let pair = (are_apart(a, b) && patience.lasts()).then_some([a, b])?;
        let (a, b) = (&bodies[a], &bodies[b]);
        let depth =
            may_overlap(problem, a, b, slack).then(|| overlap_depth(a.placed, b.placed, slack));
        let gap = least.shortfall(pair, [a.placed, b.placed], depth.flatten(), clearance)?;
        patience.note(true);
        let (kind, amount, message) = if gap < 0.0 {
            (
                ViolationKind::Overlap,
                -gap,
                format!("{} overlaps {} by {}", a.label, b.label, problem.length(-gap)),
            )
        } else {
            let message = format!(
                "{} is {} from {}, and needs {}",
                a.label,
                problem.length(gap),
                b.label,
                problem.length(clearance)
            );
            (ViolationKind::Clearance, clearance - gap, message)
        };
        Some(Violation::new(kind, vec![a.placement, b.placement], amount, message))
    };
    let (mut pairs, mut violations) =
        (Aabb::near_pairs(&boxes, clearance + slack).peekable(), Vec::new());
    while pairs.peek().is_some() && violations.len() < MOST_VIOLATIONS && patience.lasts() {
        violations.par_extend(
            pairs.by_ref().take(PAIRS_AT_ONCE).collect::<Vec<_>>().par_iter().filter_map(check),
        );
    }
    violations.sort_by(|a, b| a.placements.cmp(&b.placements));
    // The narrowest gap may lie between parts whose boxes are farther apart than the clearance.
    let mut margin = clearance + slack;
    while bodies.len() > 1 && least.get() > margin && margin < 2.0 * slack / super::SLACK_SHARE {
        margin = least.get().min(8.0 * margin);
        let pairs = Aabb::near_pairs(&boxes, margin).take_while(|_| patience.lasts());
        pairs.par_bridge().filter(|&(a, b)| are_apart(a, b)).for_each(|(a, b)| {
            gap_below(bodies[a].placed, bodies[b].placed, least.limit([a, b]).min(margin * 1.01))
                .into_iter()
                .for_each(|gap| least.note(gap, [a, b]));
        });
    }
    (violations, least.found(|pair| pair.map(|body| bodies[body].label.clone())))
}

/// The violations, and the narrowest gap.
pub(super) fn to_enclosure(
    problem: &Problem,
    bodies: &[Body],
    slack: f64,
    patience: &Patience,
) -> (Vec<Violation>, Least) {
    let (least, clearance, enclosure) =
        (LeastGap::new(slack), problem.wall_clearance, &problem.enclosure);
    // A pair is a body's index and a barrier's. The index past the last barrier stands for the box.
    let check = |(index, body): (usize, &Body)| {
        let to_box = problem
            .dimensions()
            .sides()
            .map(|side| enclosure.bounds.side(side) - body.bounds.side(side));
        let mut to_walls = to_box.fold(f64::INFINITY, f64::min);
        least.note(to_walls, [index, enclosure.barriers.len()]);
        let mut gaps = Vec::new();
        for (other, barrier) in enclosure.barriers.iter().enumerate().filter(|_| patience.lasts()) {
            let both = [body.placed, barrier.placed()];
            let depth = overlap_depth(body.placed, barrier.placed(), slack);
            let shortfall = || least.shortfall([index, other], both, depth, clearance);
            match &barrier.role {
                Role::Wall => to_walls = shortfall().into_iter().fold(to_walls, f64::min),
                Role::Opening => to_walls = depth.map_or(to_walls, |depth| to_walls.min(-depth)),
                Role::Obstacle(name) => {
                    gaps.extend(shortfall().map(|gap| (Some(name.as_str()), gap)))
                }
            }
        }
        gaps.push((None, to_walls));
        let mut found: Vec<_> = gaps
            .into_iter()
            .filter_map(|(obstacle, gap)| too_close(problem, body, obstacle, gap, slack))
            .collect();
        if found.is_empty()
            && enclosure.cavity.as_ref().is_some_and(|cavity| is_beyond_walls(cavity, body.placed))
        {
            let message = format!("{} is on the outer side of the housing's walls", body.label);
            found.push(Violation::new(ViolationKind::Outside, vec![body.placement], 0.0, message));
        }
        patience.note(!found.is_empty());
        found
    };
    let violations = bodies.par_iter().enumerate().flat_map_iter(check).collect();
    let names = |[body, other]: [usize; 2]| {
        let other = match enclosure.barriers.get(other).map(|barrier| &barrier.role) {
            Some(Role::Obstacle(name)) => name,
            _ => ENCLOSURE,
        };
        [bodies[body].label.clone(), other.to_owned()]
    };
    (violations, least.found(names))
}

/// `gap` is to the named obstacle, or else to the enclosure; a negative one is a depth.
fn too_close(
    problem: &Problem,
    body: &Body,
    obstacle: Option<&str>,
    gap: f64,
    slack: f64,
) -> Option<Violation> {
    let (label, needed) = (&body.label, problem.wall_clearance);
    let (kind, amount, message) = match obstacle {
        Some(name) if gap < -slack => (
            ViolationKind::Overlap,
            -gap,
            format!("{label} overlaps {name} by {}", problem.length(-gap)),
        ),
        None if gap < -slack => (
            ViolationKind::Outside,
            -gap,
            format!("{label} reaches {} out of the enclosure", problem.length(-gap)),
        ),
        _ if gap < needed - slack => {
            let (found, other) = (problem.length(gap.max(0.0)), obstacle.unwrap_or(ENCLOSURE));
            (
                ViolationKind::WallClearance,
                needed - gap,
                format!("{label} is {found} from {other}, and needs {}", problem.length(needed)),
            )
        }
        _ => return None,
    };
    Some(Violation::new(kind, vec![body.placement], amount, message))
}

/// A part that crosses no wall is on one side of them, so one point of each of its shells tells.
fn is_beyond_walls(cavity: &Cavity, Placed { solid, pose }: Placed) -> bool {
    let cores = solid.cores.iter().map(|(core, _)| core);
    let mut points = cores.chain(solid.anchors.iter().filter(|_| solid.cores.is_empty()));
    points.any(|point| !cavity.holds(&pose.apply(point)))
}
