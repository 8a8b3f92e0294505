//! The parts as boxes. Each has the clearance added to its size, and so has the room, so that
//! boxes may simply touch. Flat ones are 1 thick.

use crate::geometry::{Aabb, Mat3, Pose, Vec3};
use crate::problem::{Arrangement, Goal, Problem, Turns};
use crate::search::tuning::{CROWDING_WEIGHT, OVERFLOW_WEIGHT};

/// Lengths this close, as a share of the mean size of a block, are equal.
const ROUNDING: f64 = 1e-9;
/// A common measure of the sizes is no use if it is below this share of their mean.
const LEAST_GRAIN: f64 = 1e-4;

pub(super) type Size = [f64; 3];

/// An orientation of a part.
pub(super) struct Way {
    pub rotation: Mat3,
    /// The part's box with its solid at the origin.
    pub bounds: Aabb,
    pub size: Size,
}

/// A body, turned one of its ways, with its low corner at a place in the room.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Spot {
    pub body: usize,
    pub way: usize,
    pub low: Size,
    pub high: Size,
}

pub(super) struct Blocks<'a> {
    pub problem: &'a Problem,
    ways: Vec<Vec<Way>>,
    pub room: Size,
    pub tolerance: f64,
    /// Of all blocks, each in its least way.
    pub content: f64,
    /// A length of which all sizes are whole multiples; zero if there is none.
    pub grain: f64,
}

pub(super) fn content(size: &Size) -> f64 {
    size[0] * size[1] * size[2]
}

impl<'a> Blocks<'a> {
    /// Turns that give the same box count as one, unless `keeps_all_turns`.
    pub fn new(problem: &'a Problem, turns: &[Turns], keeps_all_turns: bool) -> Self {
        let count = problem.dimensions().count();
        let padded = |bounds: &Aabb| {
            std::array::from_fn(|axis| {
                if axis < count { bounds.size()[axis] + problem.clearance } else { 1.0 }
            })
        };
        let mean = problem.parts.iter().map(|part| part.solid().radius).sum::<f64>()
            / problem.parts.len() as f64;
        let tolerance = ROUNDING * mean;
        let ways_of = |(part, turns): (&crate::problem::Part, &Turns)| {
            let mut ways: Vec<Way> = Vec::new();
            for &rotation in &turns.favoured {
                let bounds = part.solid().surface.bounds_at(&Pose::new(rotation, Vec3::zeros()));
                if keeps_all_turns
                    || ways.iter().all(|way| (bounds.size() - way.bounds.size()).min() < -tolerance)
                {
                    ways.push(Way { rotation, bounds, size: padded(&bounds) });
                }
            }
            ways
        };
        let ways: Vec<Vec<Way>> = problem.parts.iter().zip(turns).map(ways_of).collect();
        let least = |(part, _): (usize, usize)| {
            ways[part].iter().map(|way| content(&way.size)).fold(f64::INFINITY, f64::min)
        };
        let common = |mut a: f64, mut b: f64| {
            while b > 100.0 * tolerance {
                (a, b) = (b, (a - (a / b).round() * b).abs());
            }
            a
        };
        let grain = ways
            .iter()
            .flatten()
            .flat_map(|way| &way.size[..count])
            .fold(0.0, |grain, size| common(*size, grain));
        Self {
            problem,
            room: padded(&problem.limits()),
            tolerance,
            content: (0..problem.copies())
                .filter(|&body| !problem.is_barred(body))
                .map(|body| least(problem.body_parts[body]))
                .sum(),
            grain: if grain > LEAST_GRAIN * mean { grain } else { 0.0 },
            ways,
        }
    }

    pub fn count(&self) -> usize {
        self.problem.copies()
    }

    fn wanted(&self) -> impl Iterator<Item = usize> {
        (0..self.count()).filter(|&body| !self.problem.is_barred(body))
    }

    pub fn part(&self, body: usize) -> usize {
        self.problem.body_parts[body].0
    }

    pub fn ways(&self, body: usize) -> &[Way] {
        &self.ways[self.part(body)]
    }

    pub fn spot(&self, body: usize, way: usize, low: Size) -> Spot {
        let size = &self.ways(body)[way].size;
        Spot { body, way, low, high: [low[0] + size[0], low[1] + size[1], low[2] + size[2]] }
    }

    /// The number of ways to turn them all.
    pub fn turnings(&self) -> f64 {
        (0..self.count()).map(|body| self.ways(body).len() as f64).product()
    }

    /// Whether each part is its own box.
    pub fn are_exact(&self) -> bool {
        let (problem, mut parts) = (self.problem, self.problem.parts.iter().zip(&self.ways));
        parts.all(|(part, ways)| {
            ways.iter().all(|way| {
                problem.dimensions().content(way.bounds.size())
                    <= part.solid().volume * (1.0 + 1e-9)
            })
        })
    }

    pub fn poses(&self, spots: &[Spot]) -> Arrangement {
        let (mut poses, origin) = (vec![None; self.count()], self.problem.limits().low);
        for spot in spots {
            let way = &self.ways(spot.body)[spot.way];
            poses[spot.body] =
                Some(Pose::new(way.rotation, origin + Vec3::from(spot.low) - way.bounds.low));
        }
        poses
    }

    /// What the goal makes of all blocks within this size; none if that exceeds the room.
    pub fn measure(&self, extent: &Size) -> Option<f64> {
        let dimensions = self.problem.dimensions();
        (0..3).all(|axis| extent[axis] <= self.room[axis] + self.tolerance).then(|| {
            match self.problem.goal {
                Goal::Height => extent[dimensions.up()],
                Goal::Volume => {
                    dimensions.content(Vec3::from(*extent).add_scalar(-self.problem.clearance))
                }
                _ => 0.0,
            }
        })
    }

    /// A measure that no packing of the blocks can beat.
    pub fn bound(&self) -> f64 {
        let up = self.problem.dimensions().up();
        let least_height =
            |ways: &Vec<Way>| ways.iter().map(|way| way.size[up]).fold(f64::INFINITY, f64::min);
        let level = self.content * self.room[up] / content(&self.room);
        match self.problem.goal {
            Goal::Height => self
                .wanted()
                .map(|body| least_height(&self.ways[self.part(body)]))
                .fold(-self.whole_grains(-level), f64::max),
            Goal::Volume if self.problem.clearance == 0.0 => self.content,
            Goal::Fill => -self.wanted().map(|body| self.worth(body)).sum::<f64>(),
            _ => 0.0,
        }
    }

    /// What placing a body adds to a filling.
    pub fn worth(&self, body: usize) -> f64 {
        self.problem.worth(body)
    }

    /// Rounded down.
    pub fn whole_grains(&self, length: f64) -> f64 {
        if self.grain > 0.0 { (length / self.grain + 1e-6).floor() * self.grain } else { length }
    }

    /// The cost of a flat packing, in blocks of mean area, and its measure. The box around it changes
    /// only when its outermost blocks do, so what sticks out of an ideal box counts as well.
    pub fn price(&self, spots: &[Spot], extent: &Size) -> (f64, Option<f64>) {
        let ([width, height, _], room) = (*extent, &self.room);
        let overflow = (width - room[0]).max(0.0) * height + (height - room[1]).max(0.0) * width;
        let (used, ideal) = match self.problem.goal {
            Goal::Height => (room[0] * height, [room[0], self.content / room[0]]),
            Goal::Volume => (
                width * height,
                [width, height].map(|length| length * (self.content / (width * height)).sqrt()),
            ),
            _ => (0.0, [room[0], room[1]]),
        };
        let within = |spot: &Spot, axis: usize| {
            let length = if spot.high[axis] < ideal[axis] { spot.high[axis] } else { ideal[axis] }
                - spot.low[axis];
            if length > 0.0 { length } else { 0.0 }
        };
        let outside =
            self.content - spots.iter().map(|spot| within(spot, 0) * within(spot, 1)).sum::<f64>();
        (
            (used + OVERFLOW_WEIGHT * overflow + CROWDING_WEIGHT * outside) * self.count() as f64
                / self.content,
            self.measure(extent),
        )
    }
}

pub(super) fn extent(spots: &[Spot]) -> Size {
    spots.iter().fold([0.0; 3], |extent, spot| {
        std::array::from_fn(|axis| {
            if spot.high[axis] > extent[axis] { spot.high[axis] } else { extent[axis] }
        })
    })
}
