//! Chooses how to divide a box, and deals the parts among its compartments.

use rustc_hash::FxHashMap;

use crate::geometry::{Aabb, Pose, Vec3};
use crate::problem::{Problem, Turns};
use crate::search::tuning::{CROWD_LOSS, HASTE_LOSS, LEAST_IN_COMPARTMENT, UNEVENNESS, WALL_LOSS};

/// Parts by their numbers, each with how many copies.
pub(super) type Load = Vec<(usize, usize)>;

pub(super) struct Division {
    /// Compartments along each axis.
    pub counts: [usize; 3],
    /// Of one, as high as the room allows.
    pub size: Vec3,
    /// The distinct loads, each with how many compartments have it.
    pub loads: Vec<(Load, usize)>,
    /// The parts that are too wide for a compartment. They lie on the floor, under all of those.
    pub wide: Load,
}

/// What is needed of each part.
struct Piece {
    count: usize,
    /// Of its own box.
    bulk: f64,
    /// That box at each of its distinct favoured turns, the lowest first.
    sizes: Vec<Vec3>,
}

struct Planner<'a> {
    problem: &'a Problem,
    room: Vec3,
    /// The largest first, each with its number.
    pieces: Vec<(usize, Piece)>,
    /// Of all threads together.
    seconds: f64,
}

impl Division {
    /// The one that promises the lowest layout; None if that is to leave the room whole.
    pub fn best(problem: &Problem, turns: &[Turns], room: &Aabb, seconds: f64) -> Option<Self> {
        let (up, most) = (problem.dimensions().up(), problem.copies() / LEAST_IN_COMPARTMENT);
        let planner =
            Planner { problem, room: room.size(), pieces: pieces(problem, turns), seconds };
        let mut best = ([1; 3], f64::INFINITY);
        for across in 1..=most {
            for along in 1..=if up == 2 { most / across } else { 1 } {
                let Some((counts, height)) =
                    planner.best_on([across, along, 1], most / across / along)
                else {
                    break;
                };
                best = if height < best.1 { (counts, height) } else { best };
            }
        }
        (best.0 != [1; 3]).then(|| planner.deal(best.0))
    }
}

/// The volume of all parts' boxes, which is about what they take when packed.
pub(super) fn bulk(problem: &Problem) -> f64 {
    (0..problem.parts.len())
        .map(|part| problem.parts[part].count as f64 * bulk_of(problem, part))
        .sum()
}

fn bulk_of(problem: &Problem, part: usize) -> f64 {
    let solid = problem.parts[part].solid();
    // A sheet must count for something.
    let size = solid.surface.bounds().size().add_scalar(problem.clearance + 1e-3 * solid.radius);
    problem.dimensions().content(size)
}

fn pieces(problem: &Problem, turns: &[Turns]) -> Vec<(usize, Piece)> {
    let up = problem.dimensions().up();
    let piece = |(number, turns): (usize, &Turns)| {
        let part = &problem.parts[number];
        let size = |turn| part.solid().surface.bounds_at(&Pose::new(turn, Vec3::zeros())).size();
        let mut sizes: Vec<Vec3> = turns.favoured.iter().copied().map(size).collect();
        sizes.sort_by(|a, b| a[up].total_cmp(&b[up]).then(a.x.total_cmp(&b.x)));
        sizes.dedup_by(|a, b| (*a - *b).norm() < 1e-9 * b.norm());
        (number, Piece { count: part.count, bulk: bulk_of(problem, number), sizes })
    };
    let mut pieces: Vec<_> = turns.iter().enumerate().map(piece).collect();
    pieces.sort_by(|a, b| b.1.bulk.total_cmp(&a.1.bulk));
    pieces
}

impl Planner<'_> {
    fn size(&self, counts: [usize; 3]) -> Vec3 {
        let counts = Vec3::from(counts.map(|count| count as f64));
        (self.room - counts.add_scalar(-1.0) * self.problem.clearance).component_div(&counts)
    }

    /// How low a part can lie on the floor of a compartment; None if it is too wide.
    fn thickness(&self, piece: &Piece, size: &Vec3) -> Option<f64> {
        let up = self.problem.dimensions().up();
        piece
            .sizes
            .iter()
            .find(|own| (0..up).all(|axis| own[axis] <= size[axis] * (1.0 + 1e-9)))
            .map(|own| own[up])
    }

    /// For a division of the floor, the best number of tiers, and about how high that would be. None if most
    /// parts are too wide for it.
    fn best_on(&self, floor: [usize; 3], most_tiers: usize) -> Option<([usize; 3], f64)> {
        let (dimensions, size) = (self.problem.dimensions(), self.size(floor));
        let (up, area) =
            (dimensions.up(), dimensions.content(self.room) / self.room[dimensions.up()]);
        let (narrow, wide): (Vec<&Piece>, Vec<&Piece>) = self
            .pieces
            .iter()
            .map(|(_, piece)| piece)
            .partition(|piece| self.thickness(piece, &size).is_some());
        let sum = |pieces: &[&Piece], of: fn(&Piece) -> f64| {
            pieces.iter().map(|piece| piece.count as f64 * of(piece)).sum::<f64>()
        };
        let thickest = |pieces: &[&Piece], size: &Vec3| {
            pieces.iter().filter_map(|piece| self.thickness(piece, size)).fold(0.0, f64::max)
        };
        let (count, bulk) = (sum(&narrow, |_| 1.0), sum(&narrow, |piece| piece.bulk));
        (2.0 * count > self.problem.copies() as f64).then_some(())?;
        let loss = |parts: f64, all: f64| {
            (1.0 + HASTE_LOSS[0] * (self.seconds / all).powf(HASTE_LOSS[1]))
                * (1.0 + CROWD_LOSS * parts.max(1.0).ln())
        };
        let wide_count = sum(&wide, |_| 1.0);
        let base = thickest(&wide, &self.room).max(sum(&wide, |piece| piece.bulk) / area)
            * loss(wide_count, wide_count.max(1.0));
        // The large parts take most of the room, so they set the size that counts.
        let (usual, thickest) = (
            dimensions.root(sum(&narrow, |piece| piece.bulk.powi(2)) / bulk),
            thickest(&narrow, &size),
        );
        let height = |tiers: usize| {
            let (mut counts, mut size) = (floor, size);
            (counts[up], size[up]) = (tiers, thickest.max(bulk / area / tiers as f64));
            let all: usize = counts.iter().product();
            let mut uneven =
                narrow.iter().filter(|piece| piece.count % all != 0).take(all).peekable();
            let largest_odd = uneven.peek().map_or(0.0, |piece| piece.bulk);
            let (loads, parts) = ((uneven.count() + 1).min(all), count / all as f64);
            let unevenness = f64::from(loads > 1)
                * (UNEVENNESS + 0.5 * largest_odd * all as f64 / bulk)
                / tiers as f64;
            let walls: f64 = (0..=up)
                .map(|axis| 1.0 + (WALL_LOSS * usual + self.problem.clearance) / size[axis])
                .product();
            (
                counts,
                base + tiers as f64
                    * size[up]
                    * walls
                    * (1.0 + unevenness)
                    * loss(parts, parts * loads as f64 + wide_count),
            )
        };
        (1..=most_tiers).map(height).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Each compartment gets its share of each part, and the copies that are left go round. Neighbours
    /// in that round get the same, so there is at most one load more than there are parts.
    fn deal(&self, counts: [usize; 3]) -> Division {
        let (size, all) = (self.size(counts), counts.iter().product::<usize>());
        let (mut dealt, mut wide, mut next) = (vec![Load::new(); all], Load::new(), 0);
        for (number, piece) in &self.pieces {
            if self.thickness(piece, &size).is_none() {
                wide.push((*number, piece.count));
                continue;
            }
            for turn in 0..all.min(piece.count) {
                dealt[(next + turn) % all]
                    .push((*number, piece.count / all + usize::from(turn < piece.count % all)));
            }
            next += piece.count;
        }
        let (mut loads, mut places) = (Vec::<(Load, usize)>::new(), FxHashMap::default());
        for load in dealt.into_iter().filter(|load| !load.is_empty()) {
            let place = *places.entry(load.clone()).or_insert(loads.len());
            loads.extend((place == loads.len()).then_some((load, 0)));
            loads[place].1 += 1;
        }
        Division { counts, size, loads, wide }
    }
}
