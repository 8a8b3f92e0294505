//! The narrowest gaps of a layout, measured on the triangles.

use std::time::Instant;

use rayon::prelude::*;

use super::SLACK_SHARE;
use crate::geometry::exact::{self, Placed};
use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Drawn, Problem, Role};

/// Each round looks this many times as far as the last.
const WIDENING: f64 = 6.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gap {
    pub body: usize,
    /// Another part's label, an obstacle's name, or the enclosure.
    pub other: String,
    /// Between the surfaces: zero where they touch or cross.
    pub width: f64,
    pub needed: f64,
    /// The number of the other, and the middle of the gap.
    pub place: (usize, Vec3),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Among {
    Parts,
    /// Between a part and the enclosure or an obstacle.
    Walls,
    /// Between this body and anything else.
    #[cfg_attr(
        not(any(test, feature = "viewer")),
        expect(dead_code, reason = "only the window asks")
    )]
    Body(usize),
}

struct Bodies<'a> {
    problem: &'a Problem,
    placed: Vec<(usize, Placed<'a>)>,
    boxes: Vec<Aabb>,
}

/// Up to `count`, the narrowest first. None if time runs out.
pub(crate) fn narrowest(
    problem: &Problem,
    poses: &[Option<Pose>],
    among: Among,
    count: usize,
    deadline: Instant,
) -> Option<Vec<Gap>> {
    let place = |(body, pose): (usize, &Option<Pose>)| {
        Some((body, Placed { solid: problem.part_of(body).solid(), pose: (*pose)? }))
    };
    let placed: Vec<_> = poses.iter().enumerate().filter_map(place).collect();
    let boxes = placed.iter().map(|(_, own)| own.solid.surface.bounds_at(&own.pose)).collect();
    let bodies = Bodies { problem, placed, boxes };
    let slack = SLACK_SHARE * Aabb::enclosing(bodies.boxes.iter().copied()).size().norm();
    let is_wanted =
        |index: usize| !matches!(among, Among::Body(body) if body != bodies.placed[index].0);
    // A near limit lets the trees be cut short, so it widens only until enough gaps are found.
    let least = match among {
        Among::Parts => problem.clearance,
        Among::Walls => problem.wall_clearance,
        Among::Body(_) => problem.clearance.min(problem.wall_clearance),
    };
    let mut beyond = slack.max(f64::MIN_POSITIVE);
    loop {
        let limit = least + beyond;
        let pairs =
            Aabb::near_pairs(&bodies.boxes, limit).filter(|&(a, b)| is_wanted(a) || is_wanted(b));
        let pairs = pairs.map(|(a, b)| if is_wanted(a) { (a, Some(b)) } else { (b, Some(a)) });
        let walls =
            (0..bodies.boxes.len()).filter(|&index| is_wanted(index)).map(|index| (index, None));
        let measure = |(own, other): (usize, Option<usize>)| {
            (Instant::now() < deadline).then(|| match other {
                Some(other) => bodies.between(own, other, limit).into_iter().collect(),
                None => bodies.to_enclosure(own, limit),
            })
        };
        let tasks: Vec<_> = pairs
            .take_while(|_| among != Among::Walls)
            .chain(walls.filter(|_| among != Among::Parts))
            .collect();
        let mut gaps =
            tasks.into_par_iter().map(measure).collect::<Option<Vec<Vec<Gap>>>>()?.concat();
        if gaps.len() >= count || limit > problem.reach() {
            gaps.iter_mut().filter(|gap| gap.width <= slack).for_each(|gap| gap.width = 0.0);
            gaps.sort_by(|a, b| a.width.total_cmp(&b.width).then(a.body.cmp(&b.body)));
            gaps.truncate(count);
            return Some(gaps);
        }
        beyond *= WIDENING;
    }
}

impl Bodies<'_> {
    /// None for a pair that is not judged, or is accepted as drawn.
    fn needed(&self, a: usize, b: usize) -> Option<f64> {
        self.problem
            .gap(a, b)
            .or(self.problem.clearance_of(a, b).filter(|_| self.problem.drawn == Drawn::Judged))
    }

    fn between(&self, own: usize, other: usize, limit: f64) -> Option<Gap> {
        let ((body, own), (neighbour, other)) = (self.placed[own], self.placed[other]);
        let needed = self.needed(body, neighbour)?;
        let (width, at) = exact::narrowest(own, other, limit)?;
        Some(Gap {
            body,
            width,
            other: self.problem.label(neighbour),
            needed,
            place: (neighbour, at),
        })
    }

    fn to_enclosure(&self, index: usize, limit: f64) -> Vec<Gap> {
        let ((body, own), enclosure) = (self.placed[index], &self.problem.enclosure);
        let gap = |other: usize, (width, at): (f64, Vec3)| {
            Some(Gap {
                place: (other, at),
                body,
                other: self.problem.label(other),
                width,
                needed: self.needed(body, other)?,
            })
        };
        if self.needed(body, self.problem.walls()).is_none() {
            return Vec::new();
        }
        let to_side = |side: usize| {
            let farthest =
                own.solid.surface.support(&own.pose.rotation.tr_mul(&Aabb::side_normal(side)));
            (enclosure.bounds.side(side) - self.boxes[index].side(side), own.pose.apply(&farthest))
        };
        let (mut to_walls, mut gaps) =
            (Vec::from_iter(self.problem.dimensions().sides().map(to_side)), Vec::new());
        for (index, barrier) in enclosure
            .barriers
            .iter()
            .enumerate()
            .filter(|(_, barrier)| barrier.role != Role::Opening)
        {
            match (&barrier.role, exact::narrowest(own, barrier.placed(), limit)) {
                (Role::Obstacle(_), Some(width)) => {
                    gaps.extend(gap(self.problem.barrier_number(index), width))
                }
                (_, found) => to_walls.extend(found),
            }
        }
        let nearest = to_walls
            .into_iter()
            .filter(|(width, _)| *width < limit)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        gaps.extend(nearest.and_then(|nearest| gap(self.problem.walls(), nearest)));
        gaps
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::fixtures::{at, cube, in_box, part};

    #[test]
    fn gaps_come_narrowest_first_with_what_they_lie_between() {
        let problem =
            in_box([100.0; 3]).part(part("cube", cube(10.0)).with_count(3)).build().unwrap();
        let poses = [8.0, 20.0, 37.0].map(|x| Some(at(x, 50.0, 50.0)));
        let soon = Instant::now() + Duration::from_secs(600);
        let found = |among, count| {
            let gaps = narrowest(&problem, &poses, among, count, soon).unwrap();
            gaps.iter()
                .map(|gap| format!("{} {} {:.6}", gap.body, gap.other, gap.width))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            found(Among::Parts, 5),
            ["0 cube#1 2.000000", "1 cube#2 7.000000", "0 cube#2 19.000000"]
        );
        assert_eq!(found(Among::Walls, 1), ["0 the enclosure 3.000000"]);
        assert_eq!(found(Among::Body(2), 1), ["2 cube#1 7.000000"]);
        assert_eq!(narrowest(&problem, &poses, Among::Parts, 3, Instant::now()), None);
    }
}
