//! What is put down as one: a part or a rigid group, with whatever is mounted on it.

use crate::geometry::exact::Placed;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Problem, Turns};
use crate::search::tuning::{LEAST_YIELD, YIELD_POWER};
use crate::verify::resting::centre_of_mass;

pub(super) struct Piece<'a> {
    /// Each body with its pose in the leader's frame: the leader, the rest of its group, then the riders.
    pub members: Vec<(usize, Pose)>,
    /// The size of that group, which alone must rest.
    pub group: usize,
    /// Of that group's mass, in the leader's frame.
    pub centre: Vec3,
    pub radius: f64,
    pub turns: &'a Turns,
    /// Pieces of one kind are interchangeable but for rules, and share their stances.
    pub kind: usize,
    pub must_rest: bool,
    pub must_come_out: bool,
    pub is_optional: bool,
    pub worth: f64,
    pub appeal: f64,
    pub burden: f64,
    /// Each rule that reads it, and the case that does.
    pub cases: Vec<[usize; 2]>,
}

/// The pieces, and the poses of the bodies that stay where `guide` has them: what is fixed or mounted on such,
/// and what rules place that need not rest.
pub(super) fn all<'a>(
    problem: &Problem,
    turns: &'a [Turns],
    guide: Option<&[Option<Pose>]>,
) -> (Vec<Piece<'a>>, Vec<Option<Pose>>) {
    let (must_rest, must_come_out, count) =
        (problem.must_rest(), problem.must_come_out(), problem.copies());
    let (burdens, yields, cases) = (problem.burdens(), problem.yields(), cases(problem));
    let guided = |body: usize| guide.and_then(|guide| guide[body]);
    let root = |body: usize| {
        let carrier = |body: &usize| {
            problem.mounting_of(*body)?.carrier(&guided).map(|carrier| problem.leader(carrier))
        };
        std::iter::successors(Some(problem.leader(body)), carrier)
            .take(count)
            .last()
            .unwrap_or(body)
    };
    let is_held = |body: usize| {
        let is_ruled =
            guide.is_some() && (!cases[body].is_empty() || problem.mounting_of(body).is_some());
        problem.part_of(body).fixed.is_some() || (is_ruled && !must_rest[body])
    };
    let (mut held, mut members) = (problem.as_drawn(), vec![Vec::new(); count]);
    for body in (0..count).filter(|&body| !problem.is_barred(body)) {
        let (root, is_chosen) =
            (root(body), problem.purpose().picks_parts() && problem.mounting_of(body).is_none());
        if is_held(root) {
            held[body] = held[body].or(guided(body));
        } else if is_chosen || !problem.is_optional(body) || guided(body).is_some() {
            let riding = guided(body).zip(guided(root)).filter(|_| problem.leader(body) != root);
            members[root].push((
                body,
                riding
                    .map_or(problem.within_group(body), |(own, carrier)| own.relative_to(&carrier)),
            ));
        }
    }
    let piece = |(leader, mut members): (usize, Vec<(usize, Pose)>)| {
        members.sort_by_key(|&(body, _)| (body != leader, problem.leader(body) != leader));
        let (part, group) = (
            problem.body_parts[leader].0,
            members.partition_point(|&(body, _)| problem.leader(body) == leader),
        );
        let placed =
            Vec::from_iter(members.iter().map(|&(body, pose)| {
                (body, Placed { solid: problem.part_of(body).solid(), pose })
            }));
        let sum =
            |of: &dyn Fn(usize) -> f64| members.iter().map(|(body, _)| of(*body)).sum::<f64>();
        Piece {
            group,
            centre: centre_of_mass(problem, &placed[..group]),
            radius: placed
                .iter()
                .map(|(_, own)| own.pose.translation.norm() + own.solid.radius)
                .fold(0.0, f64::max),
            turns: &turns[part],
            kind: if members.len() == 1 { part } else { problem.parts.len() + leader },
            must_rest: must_rest[leader],
            must_come_out: must_come_out[leader] && problem.asks_removal(),
            is_optional: problem.purpose().picks_parts() && problem.is_optional(leader),
            worth: sum(&|body| problem.worth(body)),
            appeal: sum(&|body| {
                problem.worth(body) * yields[body].max(LEAST_YIELD).powi(YIELD_POWER)
            }),
            burden: sum(&|body| burdens[body]),
            cases: std::collections::BTreeSet::from_iter(
                members.iter().flat_map(|(body, _)| cases[*body].iter().copied()),
            )
            .into_iter()
            .collect(),
            members,
        }
    };
    (
        members
            .into_iter()
            .enumerate()
            .filter(|(leader, own)| own.iter().any(|(body, _)| body == leader))
            .map(piece)
            .collect(),
        held,
    )
}

/// For each body.
fn cases(problem: &Problem) -> Vec<Vec<[usize; 2]>> {
    let mut all = vec![Vec::new(); problem.walls() + 1];
    for (rule, limit) in problem
        .rules
        .all
        .iter()
        .enumerate()
        .filter_map(|(index, rule)| Some((index, rule.limit()?)))
    {
        for (case, reads) in limit.cases().into_iter().enumerate() {
            match reads {
                crate::problem::Reads::Bodies(bodies) => {
                    bodies.into_iter().for_each(|body| all[body].push([rule, case]))
                }
                crate::problem::Reads::All => all.iter_mut().for_each(|own| own.push([rule, case])),
            }
        }
    }
    all
}

impl Piece<'_> {
    pub fn leader(&self) -> usize {
        self.members[0].0
    }

    /// Whether it may turn about every level axis.
    pub fn may_tip(&self, dimensions: crate::geometry::Dimensions) -> bool {
        self.turns.axes().len() == dimensions.turn_axes().len() && self.members.len() == self.group
    }

    /// With the leader at this pose.
    pub fn placed<'p>(&self, problem: &'p Problem, pose: &Pose) -> Vec<(usize, Placed<'p>)> {
        self.members
            .iter()
            .map(|(body, within)| {
                (*body, Placed { solid: problem.part_of(*body).solid(), pose: pose.after(within) })
            })
            .collect()
    }

    pub fn bounds(&self, problem: &Problem, pose: &Pose) -> Aabb {
        Aabb::enclosing(
            self.placed(problem, pose)
                .iter()
                .map(|(_, own)| own.solid.surface.bounds_at(&own.pose)),
        )
    }

    /// None takes it out.
    pub fn set(&self, poses: &mut [Option<Pose>], pose: Option<&Pose>) {
        self.members
            .iter()
            .for_each(|(body, within)| poses[*body] = pose.map(|pose| pose.after(within)));
    }
}
