//! A problem with its parts at poses: what rules and objectives are measured on.

use super::{Moment, Part, Problem};
use crate::geometry::exact::Placed;
use crate::geometry::{Pose, Vec3};

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub problem: &'a Problem,
    /// For each body, the pose of its solid's own frame; none if it is left out.
    pub poses: &'a [Option<Pose>],
    /// The length that a pose's translation calls 1, in the problem's units.
    pub unit: f64,
    /// The bodies whose slopes are wanted; none for all. A measure may give more.
    pub wanted: Option<&'a [usize]>,
    /// The placed parts' mass and its moment, where the caller keeps them up to date.
    pub moment: Option<Moment>,
}

/// The bodies whose poses a measure reads.
#[derive(Clone, Debug)]
pub(crate) enum Reads {
    Bodies(Vec<usize>),
    All,
}

impl Reads {
    pub fn sites<'s>(sites: impl IntoIterator<Item = &'s Site>) -> Self {
        Self::Bodies(sites.into_iter().map(|site| site.body).collect())
    }
}

/// A point that moves with a body, or stays with an obstacle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Site {
    pub body: usize,
    /// In the solid's own frame.
    pub point: Vec3,
    /// None for the part as a whole, whose point is then its centre.
    pub point_name: Option<String>,
}

/// The gradient of a value for one body: for a shift, and for a turn about its own origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub body: usize,
    pub by_shift: Vec3,
    pub by_spin: Vec3,
}

impl<'a> View<'a> {
    pub fn new(problem: &'a Problem, poses: &'a [Option<Pose>]) -> Self {
        Self { problem, poses, unit: 1.0, wanted: None, moment: None }
    }

    /// Those of the placed bodies whose slopes are wanted.
    pub fn wanted(&self) -> impl Iterator<Item = (usize, Pose)> {
        let all = 0..if self.wanted.is_none() { self.poses.len() } else { 0 };
        let bodies = all.chain(self.wanted.unwrap_or_default().iter().copied());
        bodies.filter_map(|body| Some((body, self.pose(body)?)))
    }

    /// Of a body or an obstacle.
    pub fn pose(&self, body: usize) -> Option<Pose> {
        match self.poses.get(body) {
            Some(pose) => pose.map(|pose| pose.scaled(self.unit)),
            None => Some(self.part(body).solid().to_file),
        }
    }

    pub fn solid(&self, body: usize) -> Option<Placed<'a>> {
        Some(Placed { solid: self.part(body).solid(), pose: self.pose(body)? })
    }

    pub fn placed(&self) -> impl Iterator<Item = (usize, Pose)> {
        (0..self.poses.len()).filter_map(|body| Some((body, self.pose(body)?)))
    }

    pub fn part(&self, body: usize) -> &'a Part {
        self.problem.part_of(body)
    }

    pub fn at(&self, site: &Site) -> Option<Vec3> {
        Some(self.pose(site.body)?.apply(&site.point))
    }

    /// The body's point that lies farthest along `direction`.
    pub fn farthest(&self, body: usize, direction: &Vec3) -> Option<Vec3> {
        let pose = self.pose(body)?;
        Some(pose.apply(&self.part(body).solid().surface.support(&pose.rotation.tr_mul(direction))))
    }

    /// For a value that grows by `slope` as this point of a placed body moves.
    pub fn slope(&self, body: usize, point: &Vec3, slope: Vec3) -> Slope {
        let origin = self.pose(body).map_or(*point, |pose| pose.translation);
        Slope { body, by_shift: slope, by_spin: (point - origin).cross(&slope) }
    }
}

impl Slope {
    pub fn turning(body: usize, by_spin: Vec3) -> Self {
        Self { body, by_shift: Vec3::zeros(), by_spin }
    }

    pub fn times(&self, factor: f64) -> Self {
        Self { body: self.body, by_shift: self.by_shift * factor, by_spin: self.by_spin * factor }
    }
}

impl Problem {
    /// Of a body or an obstacle.
    pub(crate) fn part_of(&self, body: usize) -> &Part {
        match self.body_parts.get(body) {
            Some((part, _)) => &self.parts[*part],
            None => &self.obstacles[body - self.copies()],
        }
    }

    /// Of a body, an obstacle or the walls.
    pub(crate) fn label(&self, body: usize) -> String {
        match self.body_parts.get(body) {
            Some((part, copy)) => self.parts[*part].label(*copy),
            None if body == self.walls() => "the enclosure".to_owned(),
            None => self.part_of(body).name.clone(),
        }
    }

    /// The number that stands for all of the enclosure's walls.
    pub(crate) fn walls(&self) -> usize {
        self.copies() + self.obstacles.len()
    }

    /// The number of the obstacle that a barrier is, or else that of the walls.
    pub(crate) fn barrier_number(&self, barrier: usize) -> usize {
        let first = self.enclosure.barriers.len() - self.obstacles.len();
        barrier.checked_sub(first).map_or(self.walls(), |obstacle| self.copies() + obstacle)
    }

    /// One for each body, which reads that body alone.
    pub(crate) fn each_body(&self) -> Vec<Reads> {
        (0..self.copies()).map(|body| Reads::Bodies(vec![body])).collect()
    }

    /// `point` is in the coordinates of the part's file.
    pub(crate) fn site(&self, body: usize, point: Vec3, point_name: Option<&str>) -> Site {
        Site {
            body,
            point: self.part_of(body).solid().to_file.inverse().apply(&point),
            point_name: point_name.map(str::to_owned),
        }
    }

    /// The middle of the part's box as it is modelled.
    pub(crate) fn centre(&self, body: usize) -> Site {
        self.site(body, self.part_of(body).shape.centre(), None)
    }
}
