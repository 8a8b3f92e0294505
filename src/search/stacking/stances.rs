//! The ways that a piece can stand: the faces of its hull that its centre of mass lies over.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::piece::Piece;
use super::relief::{Columns, Span};
use crate::geometry::outline::{Outline, edges};
use crate::geometry::sweep::hull;
use crate::geometry::{Aabb, Mat3, Pose, Vec3, turn_about};
use crate::problem::Problem;
use crate::search::tuning::MOST_BASES;

/// Faces whose normals differ by less are one, as are bases whose measures differ by less than this share.
const ALIKE: f64 = 1e-3;
/// The most stances from a list of turns.
const MOST_LISTED: usize = 72;

/// A piece at one orientation, as the columns see it.
pub(super) struct Stance {
    pub turn: Mat3,
    /// With the leader at the origin.
    pub bounds: Aabb,
    /// Its lowest columns first, but spread out, so that a bad place soon shows.
    pub cells: Vec<Cell>,
}

pub(super) struct Cell {
    /// From the column of the box's low corner.
    pub offset: usize,
    /// Above the box's bottom.
    pub span: Span,
    /// From the centre of mass, in columns.
    pub arm: [f64; 2],
}

pub(super) fn of(problem: &Problem, piece: &Piece, columns: &Columns, room: &Aabb) -> Vec<Stance> {
    let (turns, up) = (piece.turns, problem.dimensions().upward());
    let may_yaw = (turns.spin * up - up).norm() < 1e-9;
    let rules = Vec::from_iter(piece.members.iter().map(|(body, within)| {
        (problem.part_of(*body), within, problem.rotation_of(problem.part_of(*body)).test())
    }));
    let suits = |turn: &Mat3| {
        let is_allowed = rules.iter().all(|(part, within, test)| {
            part.faces().any(|face| {
                test(&(turn * within.rotation * part.solid().to_file.rotation.transpose() * face))
            })
        });
        is_allowed
            && (piece.bounds(problem, &Pose::new(*turn, Vec3::zeros())).size() - room.size()).max()
                <= 1e-9 * problem.reach()
    };
    let yawed = |turn: Mat3, first: f64| {
        (0..if may_yaw { 4 } else { 1 }).map(move |quarter| {
            turn_about(&(up * (first + f64::from(quarter) * FRAC_PI_2) * f64::from(may_yaw))) * turn
        })
    };
    let bases = if turns.is_continuous() { bases(problem, piece, may_yaw) } else { Vec::new() };
    let mut all = Vec::from_iter(bases.iter().flat_map(|&turn| yawed(turn, 0.0)).filter(suits));
    if all.is_empty() {
        all.extend(bases.iter().flat_map(|&turn| yawed(turn, FRAC_PI_4)).filter(suits));
    }
    if all.is_empty() {
        all.extend(
            turns
                .favoured
                .iter()
                .step_by(turns.favoured.len().div_ceil(MOST_LISTED))
                .copied()
                .filter(suits),
        );
    }
    let mut stances = Vec::<Stance>::new();
    for stance in all.into_iter().map(|turn| Stance::new(problem, piece, columns, turn)) {
        if !stances.iter().any(|known| known.is_like(&stance, ALIKE * columns.pitch)) {
            stances.push(stance);
        }
    }
    stances
}

/// The orientations that stand it on a face, the steadiest first.
fn bases(problem: &Problem, piece: &Piece, may_yaw: bool) -> Vec<Mat3> {
    let (dimensions, down) = (problem.dimensions(), -problem.dimensions().upward());
    let corners =
        piece.placed(problem, &Pose::at(Vec3::zeros())).into_iter().flat_map(|(_, own)| {
            own.solid.surface.mesh.vertices.iter().map(move |corner| own.pose.apply(corner))
        });
    let (corners, mut normals): (Vec<Vec3>, Vec<(f64, Vec3)>) = if dimensions.is_flat() {
        let ring = Outline::hull(corners.collect()).regions.remove(0).rings.remove(0);
        let normals = edges(&ring)
            .map(|[from, to]| (to - from).cross(&Vec3::z()))
            .map(|normal| (normal.norm(), normal.normalize()))
            .collect();
        (ring, normals)
    } else {
        let hull = hull(&Vec::from_iter(corners)).unwrap_or_default();
        let normals = hull
            .triangles()
            .filter_map(|face| Some((face.area_vector().norm(), face.normal()?)))
            .collect();
        (hull.vertices, normals)
    };
    normals.sort_by(|a, b| b.0.total_cmp(&a.0));
    normals.truncate(40 * MOST_BASES);

    let mut found = Vec::<([f64; 2], Mat3)>::new();
    let sides = problem.part_of(piece.leader()).faces().map(|face| {
        piece.turns.nearest(&(face * problem.part_of(piece.leader()).solid().to_file.rotation))
    });
    for (side, start) in sides.enumerate() {
        let known = found.len() * side;
        for (_, normal) in &normals {
            let turn = piece.turns.facing(&start, normal, &down);
            let turned =
                Vec::from_iter(corners.iter().map(|corner| turn * (corner - piece.centre)));
            let depth = turned.iter().map(|corner| corner.dot(&down)).fold(0.0, f64::max);
            let base = Vec::from_iter(
                turned
                    .iter()
                    .copied()
                    .filter(|corner| corner.dot(&down) > depth - 1e-5 * piece.radius),
            );
            let margin =
                dimensions.overhang(&base, &Vec3::zeros()).map_or(0.0, |(beyond, _)| -beyond);
            let is_new = found[known..].iter().all(|([own, low], _)| {
                (own - margin).abs().max((low - depth).abs()) > ALIKE * piece.radius
            });
            if margin > ALIKE * piece.radius && is_new {
                found.push((
                    [margin, depth],
                    if may_yaw { squared(&turned, problem) * turn } else { turn },
                ));
            }
        }
    }
    found.sort_by(|a, b| (b.0[0] / b.0[1]).total_cmp(&(a.0[0] / a.0[1])));
    found.into_iter().take(MOST_BASES).map(|(_, turn)| turn).collect()
}

/// The turn about z that gives some points the smallest rectangle along the enclosure's walls.
fn squared(points: &[Vec3], problem: &Problem) -> Mat3 {
    let ring =
        Outline::hull(points.iter().map(|point| problem.dimensions().level(point)).collect())
            .regions
            .remove(0)
            .rings
            .remove(0);
    let wall = problem
        .enclosure
        .axes
        .column(problem.enclosure.axes.row(2).transpose().iamin())
        .into_owned();
    let area =
        |turn: &Mat3| Aabb::around(ring.iter().map(|corner| turn * corner)).size().xy().product();
    let turns = edges(&ring)
        .map(|[from, to]| turn_about(&(Vec3::z() * -(to.y - from.y).atan2(to.x - from.x))));
    turn_about(&(Vec3::z() * wall.y.atan2(wall.x)))
        * turns.min_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or_else(Mat3::identity)
}

impl Stance {
    pub fn new(problem: &Problem, piece: &Piece, grid: &Columns, turn: Mat3) -> Self {
        let (pose, up) = (Pose::new(turn, Vec3::zeros()), problem.dimensions().up());
        let bounds = piece.bounds(problem, &pose);
        let own = grid.covering(&bounds);
        let mut spans = vec![[f64::INFINITY, f64::NEG_INFINITY]; own.count()];
        for (_, placed) in piece.placed(problem, &pose) {
            own.cover(placed, 0.0, |column, [low, high]| {
                spans[column] = [spans[column][0].min(low), spans[column][1].max(high)]
            });
        }
        let cell = |(column, span): (usize, Span)| {
            let arm = own.dimensions.level(
                &((bounds.low + own.corner(column) - turn * piece.centre) / own.pitch)
                    .add_scalar(0.5),
            );
            Cell {
                offset: column / own.counts[0] * grid.counts[0] + column % own.counts[0],
                span: span.map(|height| height - bounds.low[up]),
                arm: [arm.x, arm.y],
            }
        };
        let mut cells = Vec::from_iter(
            spans.into_iter().enumerate().filter(|(_, span)| span[0] <= span[1]).map(cell),
        );
        cells.sort_by_key(|cell| {
            (
                (0.3 * cell.span[0] / own.pitch) as u32,
                (cell.offset as u32).wrapping_mul(0x9e37_79b9),
            )
        });
        Self { turn, bounds, cells }
    }

    fn is_like(&self, other: &Self, within: f64) -> bool {
        let is_near = |(a, b): (&Cell, &Cell)| {
            a.offset == b.offset && (0..2).all(|end| (a.span[end] - b.span[end]).abs() < within)
        };
        self.cells.len() == other.cells.len() && self.cells.iter().zip(&other.cells).all(is_near)
    }
}
