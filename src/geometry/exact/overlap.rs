//! Whether two solids share material, and how deep.
//!
//! Asking whether triangles intersect cannot tell touching from overlapping. Instead, each triangle
//! near the other surface loses what lies within the slack of it. What remains does not meet that
//! surface, so one inside test settles each piece.
//!
//! parry cannot answer this: it misses one mesh wholly inside another, and the depth of its contact
//! is that of two triangles.

use std::collections::BinaryHeap;

use super::cutting::{Piece, cut_away, halves};
use super::{Placed, near_faces};
use crate::geometry::outline::crossing;
use crate::geometry::{Pose, Solid, Vec3, spread_directions, turn_about};

/// A depth is refined until it is known to this share.
const DEPTH_PRECISION: f64 = 0.01;
/// Once the overlap is certain, this many more pieces are looked at to find its depth.
const REFINEMENTS: usize = 2000;
/// The shift, in slacks, that must part two sheets if they only touch.
const SHEET_SHIFT: f64 = 4.0;

/// The depth of the deepest point of one solid in the other, if it is more than `slack`.
pub(crate) fn overlap_depth(a: Placed, b: Placed, slack: f64) -> Option<f64> {
    deepest(a, b, slack).map(|(depth, _)| depth)
}

/// The same, with that point.
pub(crate) fn deepest(a: Placed, b: Placed, slack: f64) -> Option<(f64, Vec3)> {
    let (mut near, mut depth, mut crossing) = (Vec::new(), 0.0f64, None);
    near_faces(a, b, slack, |faces, [first, second]| {
        near.push(faces);
        let own = first.crossing_depth(second);
        if own > depth || crossing.is_none() {
            (depth, crossing) = (own, Some([*first, *second]));
        }
        slack
    });
    let mut at = crossing.map(|[first, second]| b.pose.apply(&first.meeting_point(&second)));
    for (intruder, host) in [(a, b), (b, a)] {
        near.sort_unstable();
        let mut search = DepthSearch {
            host: host.solid,
            slack,
            depth,
            at: None,
            hint: 0,
            pieces: Vec::new(),
            queue: BinaryHeap::new(),
        };
        search.look_at(intruder.solid, &intruder.pose.relative_to(&host.pose), &near);
        (depth, at) = (search.depth, search.at.map(|at| host.pose.apply(&at)).or(at));
        near.iter_mut().for_each(|faces| faces.reverse());
    }
    if depth <= slack && !near.is_empty() && !a.solid.closed && !b.solid.closed {
        depth = sheet_crossing_depth(a, b, slack);
    }
    (depth > slack).then(|| (depth, at.unwrap_or_default()))
}

/// Sheets have no inside, and may cross exactly along their edges, where no two triangles do.
/// They cross if they still do after a small shift in any direction.
fn sheet_crossing_depth(a: Placed, b: Placed, slack: f64) -> f64 {
    let mut least = f64::INFINITY;
    // Turned, so that no shift runs along a sheet that is square to the axes.
    let skew = turn_about(&Vec3::new(0.3, 0.5, 0.7));
    for direction in spread_directions(14).map(|direction| skew * direction) {
        let shifted =
            Placed { pose: a.pose.nudged(&(direction * SHEET_SHIFT * slack), &Vec3::zeros()), ..a };
        let mut deepest = 0.0f64;
        near_faces(shifted, b, slack, |_, [first, second]| {
            deepest = deepest.max(first.crossing_depth(second));
            slack
        });
        least = least.min(deepest);
    }
    if least > 1e-3 * slack { SHEET_SHIFT * slack } else { 0.0 }
}

/// Branch and bound for the point of an intruder that is deepest in a host, in the host's frame.
struct DepthSearch<'a> {
    host: &'a Solid,
    slack: f64,
    depth: f64,
    /// Where that is, once a point is deeper than it began with.
    at: Option<Vec3>,
    hint: usize,
    pieces: Vec<Piece>,
    /// Indices of pieces by the bits of the greatest depth that each may hold.
    queue: BinaryHeap<(u64, usize)>,
}

impl DepthSearch<'_> {
    /// `near` pairs the intruder's faces with the host's, sorted.
    fn look_at(&mut self, intruder: &Solid, to_host: &Pose, near: &[[usize; 2]]) {
        // Cores catch two solids in the very same place, whose surfaces only touch.
        for (core, depth) in &intruder.cores {
            let core = to_host.apply(core);
            self.note(self.depth_at(&core).min(*depth), core);
        }
        // A shell that stays away from a closed surface is wholly on one side of it. Through an
        // open one, any vertex can get in.
        let mesh = &intruder.surface.mesh;
        for vertex in if self.host.closed { &intruder.anchors } else { &mesh.vertices } {
            let vertex = to_host.apply(vertex);
            self.note(self.depth_at(&vertex), vertex);
        }
        let groups: Vec<_> = near.chunk_by(|a, b| a[0] == b[0]).collect();
        for (index, group) in groups.iter().enumerate() {
            if self.depth > self.slack && index % groups.len().div_ceil(REFINEMENTS) != 0 {
                continue;
            }
            let mut pieces = vec![mesh.triangle(group[0][0]).moved(to_host).0.to_vec()];
            if self.depth <= self.slack && self.host.is_flat() {
                pieces = self.stretches_within(
                    intruder.edge(group[0][0]).map(|end| to_host.apply(&end)),
                    group,
                );
            } else if self.depth <= self.slack {
                group.iter().for_each(|faces| {
                    cut_away(&mut pieces, &self.host.surface.mesh.triangle(faces[1]), self.slack)
                });
                pieces.retain(|piece| self.host.is_material(&centre_of(piece)));
            }
            pieces.into_iter().for_each(|piece| self.measure(piece));
        }
        self.refine();
        if self.depth > self.slack {
            // The deepest point may be far from where the surfaces meet.
            for face in (0..mesh.faces.len()).step_by(mesh.faces.len().div_ceil(REFINEMENTS)) {
                self.measure(mesh.triangle(face).moved(to_host).0.to_vec());
            }
            self.refine();
        }
    }

    /// The pieces of an edge that lie in a flat host. It is cut wherever it may pass a near edge.
    fn stretches_within(&self, [from, to]: [Vec3; 2], near: &[[usize; 2]]) -> Vec<Piece> {
        let mut stops = vec![0.0, 1.0];
        for edge in near.iter().map(|faces| self.host.edge(faces[1])) {
            stops.extend(crossing(&[from, to], &edge, 0.0));
            stops.extend(edge.map(|end| {
                ((end - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0)
            }));
        }
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        let stretches = stops
            .windows(2)
            .map(|ends| [ends[0], ends[1], ends[1]].map(|share| from.lerp(&to, share)).to_vec());
        stretches.filter(|piece| self.host.is_material(&centre_of(piece))).collect()
    }

    fn note(&mut self, depth: f64, at: Vec3) {
        if depth > self.depth {
            (self.depth, self.at) = (depth, Some(at));
        }
    }

    fn depth_at(&self, point: &Vec3) -> f64 {
        if self.host.is_material(point) {
            self.host.surface.nearest(point, self.hint).distance
        } else {
            0.0
        }
    }

    /// Takes the depth at a piece's centre and corners, and queues it if it may hold a deeper point.
    fn measure(&mut self, piece: Piece) {
        let centre = centre_of(&piece);
        let nearest = self.host.surface.nearest(&centre, self.hint);
        self.hint = nearest.face;
        // The distance to one triangle is convex, so over the piece it is greatest at a corner.
        let triangle = self.host.surface.mesh.triangle(nearest.face);
        let distances = Vec::from_iter(
            piece.iter().map(|corner| (triangle.closest_point(corner) - corner).norm()),
        );
        let bound = distances.iter().copied().fold(0.0, f64::max);
        if bound <= self.depth.max(self.slack) {
            return;
        }
        let radius = piece.iter().map(|corner| (corner - centre).norm()).fold(0.0, f64::max);
        let signed =
            if self.host.is_material(&centre) { nearest.distance } else { -nearest.distance };
        self.note(signed, centre);
        for (corner, distance) in piece.iter().zip(distances) {
            if distance.min(signed + radius) > self.depth.max(self.slack) {
                self.note(self.depth_at(corner), *corner);
            }
        }
        let bound = bound.min(signed + radius);
        if bound > self.worth_finding() {
            self.queue.push((bound.to_bits(), self.pieces.len()));
            self.pieces.push(piece);
        }
    }

    fn worth_finding(&self) -> f64 {
        self.depth.max(self.slack) * (1.0 + DEPTH_PRECISION)
    }

    fn refine(&mut self) {
        let mut spare = REFINEMENTS;
        while let Some((bound, index)) = self.queue.pop() {
            spare -= usize::from(self.depth > self.slack);
            if f64::from_bits(bound) <= self.worth_finding() || spare == 0 {
                break;
            }
            let piece = std::mem::take(&mut self.pieces[index]);
            halves(&piece)
                .into_iter()
                .filter(|half| half.len() > 2)
                .for_each(|half| self.measure(half));
        }
    }
}

fn centre_of(piece: &[Vec3]) -> Vec3 {
    piece.iter().sum::<Vec3>() / piece.len() as f64
}
