//! Checks overlaps and gaps: between parts, and between a part and the enclosure.

use rayon::prelude::*;

use super::least_gap::{Least, LeastGap};
use super::patience::Patience;
use super::roster::Body;
use super::{MOST_VIOLATIONS, Violation, ViolationKind, drawn};
use crate::geometry::cavity::Cavity;
use crate::geometry::exact::{Placed, deepest, gap_below};
use crate::geometry::{Aabb, Vec3};
use crate::problem::{Drawn, Meeting, Problem, Role};

const PAIRS_AT_ONCE: usize = 1000;
const PAIRS_A_TASK: usize = 8;

const ENCLOSURE: &str = "the enclosure";
impl Violation {
    fn placed(self, at: Vec3, is_as_drawn: bool) -> Self {
        Self { at: Some(at.into()), is_as_drawn, ..self }
    }
}

/// Whether a fault makes the layout illegal.
fn counts(problem: &Problem, fault: &Violation) -> bool {
    !fault.is_as_drawn || problem.drawn == Drawn::Judged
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
    let (least, widest) = (LeastGap::new(problem, slack), problem.widest_gap());
    let is_drawn: Vec<bool> = bodies.iter().map(|body| drawn::is_in_place(problem, body)).collect();
    let clearance_of = |a: usize, b: usize| problem.clearance_of(bodies[a].body, bodies[b].body);
    let are_apart = |a: usize, b: usize| {
        clearance_of(a, b).is_some()
            && (problem.drawn == Drawn::Judged || !(is_drawn[a] && is_drawn[b]))
    };
    let check = |&(a, b): &(usize, usize)| {
        let (pair, is_as_drawn) = ([a, b], is_drawn[a] && is_drawn[b]);
        let clearance = clearance_of(a, b).filter(|_| is_as_drawn || patience.lasts())?;
        let (a, b) = (&bodies[a], &bodies[b]);
        let Meeting { gap, at } = match is_as_drawn {
            true => {
                least.as_drawn(problem, (pair, [a.body, b.body]), [a.placed, b.placed], clearance)
            }
            false => least.shortfall(
                pair,
                [a.placed, b.placed],
                may_overlap(problem, a, b, slack),
                clearance,
            ),
        }?;
        patience.note(!is_as_drawn);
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
        Some(
            Violation::new(kind, vec![a.placement, b.placement], amount, message)
                .placed(at, is_as_drawn),
        )
    };
    let (mut pairs, mut violations) =
        (Aabb::near_pairs(&boxes, widest + slack).peekable(), Vec::<Violation>::new());
    let is_full = |found: &[Violation]| {
        found.iter().filter(|fault| counts(problem, fault)).count() >= MOST_VIOLATIONS
    };
    while pairs.peek().is_some() && !is_full(&violations) && patience.lasts() {
        let batch: Vec<_> = pairs.by_ref().take(PAIRS_AT_ONCE).collect();
        violations.par_extend(batch.par_iter().with_max_len(PAIRS_A_TASK).filter_map(check));
    }
    violations.sort_by(|a, b| a.placements.cmp(&b.placements));
    // The narrowest gap may lie between parts whose boxes are farther apart than the clearance.
    let mut margin = widest + slack;
    while bodies.len() > 1 && least.get() > margin && margin < 2.0 * slack / super::SLACK_SHARE {
        margin = least.get().min(8.0 * margin);
        let pairs = Aabb::near_pairs(&boxes, margin).take_while(|_| patience.lasts());
        pairs.par_bridge().filter(|&(a, b)| are_apart(a, b)).for_each(|(a, b)| {
            gap_below(bodies[a].placed, bodies[b].placed, least.limit([a, b]).min(margin * 1.01))
                .into_iter()
                .for_each(|gap| least.note(gap, [a, b]));
        });
    }
    (violations, least.found(problem, |pair| pair.map(|body| bodies[body].label.clone())))
}

/// The violations, and the narrowest gap.
pub(super) fn to_enclosure(
    problem: &Problem,
    bodies: &[Body],
    slack: f64,
    patience: &Patience,
) -> (Vec<Violation>, Least) {
    let (least, enclosure) = (LeastGap::new(problem, slack), &problem.enclosure);
    // A pair is a body's index and a barrier's. The index past the last barrier stands for the box.
    let check = |(index, body): (usize, &Body)| {
        let is_drawn = drawn::is_in_place(problem, body);
        if is_drawn && problem.drawn == Drawn::Ignored {
            return Vec::new();
        }
        let gap_to = |side: usize| enclosure.bounds.side(side) - body.bounds.side(side);
        let side = problem
            .dimensions()
            .sides()
            .min_by(|&a, &b| gap_to(a).total_cmp(&gap_to(b)))
            .unwrap_or(0);
        let Placed { solid, pose } = body.placed;
        let mut to_walls = Meeting {
            gap: gap_to(side),
            at: pose.apply(&solid.surface.support(&pose.rotation.tr_mul(&Aabb::side_normal(side)))),
        };
        if !is_drawn || problem.drawn == Drawn::Judged {
            least.note(to_walls.gap, [index, enclosure.barriers.len()]);
        }
        let mut meetings = Vec::new();
        for (other, barrier) in
            enclosure.barriers.iter().enumerate().filter(|_| is_drawn || patience.lasts())
        {
            let (both, number) = ([body.placed, barrier.placed()], problem.barrier_number(other));
            let clearance = problem.clearance_of(body.body, number).unwrap_or(0.0);
            let found = match (&barrier.role, is_drawn) {
                (Role::Opening, _) => {
                    deepest(both[0], both[1], slack).map(|(depth, at)| Meeting { gap: -depth, at })
                }
                (_, true) => least.as_drawn(
                    problem,
                    ([index, other], [body.body, problem.copies() + other]),
                    both,
                    clearance,
                ),
                (_, false) => least.shortfall([index, other], both, true, clearance),
            };
            match found {
                Some(meeting) if number != problem.walls() => meetings.push((number, meeting)),
                Some(meeting) if meeting.gap < to_walls.gap => to_walls = meeting,
                _ => {}
            }
        }
        meetings.push((problem.walls(), to_walls));
        let fault = |(other, meeting): (usize, Meeting)| {
            Some(too_close(problem, body, other, meeting.gap, slack)?.placed(meeting.at, is_drawn))
        };
        let mut found: Vec<_> = meetings.into_iter().filter_map(fault).collect();
        if found.is_empty()
            && enclosure.cavity.as_ref().is_some_and(|cavity| is_beyond_walls(cavity, body.placed))
        {
            let message = format!("{} is on the outer side of the housing's walls", body.label);
            found.push(
                Violation::new(ViolationKind::Outside, vec![body.placement], 0.0, message)
                    .placed(body.bounds.centre(), is_drawn),
            );
        }
        patience.note(!found.is_empty() && !is_drawn);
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
    (violations, least.found(problem, names))
}

/// `gap` is to an obstacle or the walls; a negative one is a depth.
fn too_close(
    problem: &Problem,
    body: &Body,
    other: usize,
    gap: f64,
    slack: f64,
) -> Option<Violation> {
    let (label, needed) = (&body.label, problem.clearance_of(body.body, other)?);
    let obstacle = (other != problem.walls()).then(|| problem.part_of(other).name());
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
    Some(Violation {
        barrier: Some(other),
        ..Violation::new(kind, vec![body.placement], amount, message)
    })
}

/// A part that crosses no wall is on one side of them, so one point of each of its shells tells.
fn is_beyond_walls(cavity: &Cavity, Placed { solid, pose }: Placed) -> bool {
    let cores = solid.cores.iter().map(|(core, _)| core);
    let mut points = cores.chain(solid.anchors.iter().filter(|_| solid.cores.is_empty()));
    points.any(|point| !cavity.holds(&pose.apply(point)))
}
