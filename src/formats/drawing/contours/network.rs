//! Open lines as a plane graph, whose faces are contours.

use rustc_hash::FxHashMap;

use super::line::{Chords, Line, Spots, foot};
use super::tidying::note_loop;
use crate::error::{Flaw, Place};
use crate::formats::drawing::tolerances::Tolerances;
use crate::formats::drawing::{Allowance, Notes};
use crate::geometry::outline::{crossing, has_area, signed_area};
use crate::geometry::{Aabb, Vec3};
use crate::words::figure;

/// In reaches: how near two stops at one node are the same stop, and how far from a node a line's
/// direction is taken.
const SAME_STOP: f64 = 4.0;
const BEARING: f64 = 10.0;

pub(super) struct Network<'a> {
    /// Ends this close are joined.
    pub reach: f64,
    pub tolerances: Tolerances,
    pub notes: &'a mut Notes,
    pub allowance: &'a mut Allowance,
}

/// From one node to the next.
struct Edge {
    nodes: [usize; 2],
    line: Line,
}

/// Where a line passes a node.
#[derive(Clone, Copy)]
struct Stop {
    along: f64,
    node: usize,
    miss: f64,
}

impl Network<'_> {
    /// Returns the rings, and what is part of none.
    pub fn close(&mut self, lines: &[Line]) -> Result<[Vec<Line>; 2], Flaw> {
        let edges = self.edges(lines)?;
        let (mut cycles, mut visits) = (Vec::new(), FxHashMap::<usize, usize>::default());
        for sides in self.cycles(&edges) {
            let figure = sides.iter().map(|side| edges[side / 2].line.figure).min().unwrap_or(0);
            let ring = Line::new(
                figure,
                sides.iter().flat_map(|&side| corners(&edges, side).into_iter().skip(1)).collect(),
            );
            if has_area(&ring.corners) && signed_area(&ring.corners) > 0.0 {
                sides.iter().for_each(|side| {
                    *visits.entry(edges[side / 2].nodes[side % 2]).or_default() += 1
                });
                cycles.push((sides, ring));
            }
        }
        let (mut rings, mut uses) = (Vec::new(), vec![0; edges.len()]);
        for (sides, ring) in cycles {
            sides.iter().for_each(|side| uses[side / 2] += 1);
            let is_attached = sides.iter().any(|side| visits[&edges[side / 2].nodes[side % 2]] > 1);
            if is_attached && ring.bounds().size().max() <= self.tolerances.stub {
                note_loop(ring.corners[0], self.tolerances, self.notes);
            } else {
                rings.push(ring);
            }
        }
        for (edge, _) in edges.iter().zip(&uses).filter(|(_, uses)| **uses > 1) {
            self.notes.mend(
                "line",
                "between two contours taken as an edge of both",
                edge.line.at(0.5 * edge.line.length()),
            );
        }
        let loose = edges.into_iter().zip(uses).filter(|(_, uses)| *uses == 0);
        Ok([rings, loose.map(|(edge, _)| edge.line).collect()])
    }

    /// The lines, parted at every node, and each stretch once.
    fn edges(&mut self, lines: &[Line]) -> Result<Vec<Edge>, Flaw> {
        let distances: Vec<Vec<f64>> = lines.iter().map(Line::distances).collect();
        let (nodes, stops) = self.stops(lines, &distances)?;
        let (mut edges, mut middles) = (Vec::new(), FxHashMap::<[usize; 2], Vec<Vec3>>::default());
        for ((line, distances), stops) in lines.iter().zip(&distances).zip(&stops) {
            for (from, to) in stops.iter().zip(&stops[1..]) {
                let first = distances.partition_point(|at| *at <= from.along + 1e-3 * self.reach);
                let last =
                    distances.partition_point(|at| *at < to.along - 1e-3 * self.reach).max(first);
                let corners =
                    [&[nodes[from.node]], &line.corners[first..last], &[nodes[to.node]]].concat();
                let line = Line {
                    chain: line.chain.filter(|_| stops.len() == 2),
                    ..Line::new(line.figure, corners)
                };
                let (middle, known) = (
                    line.at(0.5 * line.length()),
                    middles.entry([from.node.min(to.node), from.node.max(to.node)]).or_default(),
                );
                self.allowance.spend(known.len(), Place::File)?;
                if !known.iter().any(|other| (other - middle).norm() <= 2.0 * self.reach) {
                    known.push(middle);
                    edges.push(Edge { nodes: [from.node, to.node], line });
                } else if line.length() > SAME_STOP * self.reach {
                    self.notes.mend("line", "drawn over another, and counted once", middle);
                }
            }
        }
        Ok(edges)
    }

    /// The nodes, and the stops of each line in order.
    fn stops(
        &mut self,
        lines: &[Line],
        distances: &[Vec<f64>],
    ) -> Result<(Vec<Vec3>, Vec<Vec<Stop>>), Flaw> {
        let mut spots = Spots::new(self.reach);
        let ends: Vec<[usize; 2]> =
            lines.iter().map(|line| line.ends().map(|end| spots.claim(end))).collect();
        let mut degrees = vec![0; spots.points.len()];
        for (line, nodes) in lines.iter().zip(&ends) {
            for (end, &node) in line.ends().iter().zip(nodes) {
                degrees[node] += 1;
                if (spots.points[node] - end).norm() > self.tolerances.same
                    && line.length() > self.reach
                {
                    self.notes.mend(
                        "gap",
                        &format!("of at most {} closed", figure(self.reach)),
                        *end,
                    );
                }
            }
        }
        let owners = Vec::from_iter(
            lines
                .iter()
                .enumerate()
                .flat_map(|(line, own)| (1..own.corners.len()).map(move |to| (line, to - 1))),
        );
        let chord =
            |&(line, from): &(usize, usize)| [from, from + 1].map(|at| lines[line].corners[at]);
        let Some(chords) = Chords::new(owners.iter().map(chord)) else {
            return Ok(Default::default());
        };
        let along = |(line, from): (usize, usize), share: f64| {
            distances[line][from] + share * (distances[line][from + 1] - distances[line][from])
        };

        // Lines that cross just before a free end were meant to meet there.
        for &(line, from) in &owners {
            let length = distances[line][distances[line].len() - 1];
            let is_stub = |at: [f64; 2]| {
                (degrees[ends[line][0]] == 1 && at[0] <= self.tolerances.stub)
                    || (degrees[ends[line][1]] == 1 && length - at[1] <= self.tolerances.stub)
            };
            let own = chord(&(line, from));
            let near = if is_stub([distances[line][from], distances[line][from + 1]]) {
                chords.near(&Aabb::around(own))
            } else {
                Vec::new()
            };
            self.allowance.spend(near.len(), Place::File)?;
            for (number, other) in near {
                let is_neighbour = owners[number].0 == line && owners[number].1.abs_diff(from) < 2;
                if let Some(share) = crossing(&own, &other, 0.0)
                    .filter(|&share| !is_neighbour && is_stub([along((line, from), share); 2]))
                {
                    spots.claim(own[0].lerp(&own[1], share));
                }
            }
        }

        let end_stops = |(nodes, distances): (&[usize; 2], &Vec<f64>)| {
            vec![
                Stop { along: 0.0, node: nodes[0], miss: -1.0 },
                Stop { along: distances[distances.len() - 1], node: nodes[1], miss: -1.0 },
            ]
        };
        let mut stops: Vec<Vec<Stop>> = ends.iter().zip(distances).map(end_stops).collect();
        for (node, point) in spots.points.iter().enumerate() {
            let near = chords.near(&Aabb::around([*point]).grown(self.reach));
            self.allowance.spend(near.len(), Place::File)?;
            for (number, chord) in near {
                let (share, miss) = foot(&chord, point);
                // A node beyond a line's end is not on its way.
                let (line, along) = (owners[number].0, along(owners[number], share));
                let is_between = along > 0.0 && along < stops[line][1].along;
                stops[line].extend((miss <= self.reach && is_between).then_some(Stop {
                    along,
                    node,
                    miss,
                }));
            }
        }
        for stops in &mut stops {
            stops.sort_by(|a, b| a.node.cmp(&b.node).then(a.along.total_cmp(&b.along)));
            stops.dedup_by(|next, kept| {
                let is_same =
                    next.node == kept.node && next.along - kept.along <= SAME_STOP * self.reach;
                if is_same && next.miss < kept.miss {
                    *kept = *next;
                }
                is_same
            });
            stops.sort_by(|a, b| a.along.total_cmp(&b.along));
        }
        Ok((spots.points, stops))
    }

    /// The ways round each face, parted wherever they meet a node again. Side `2 n` is edge `n`
    /// forwards, and `2 n + 1` backwards.
    fn cycles(&self, edges: &[Edge]) -> Vec<Vec<usize>> {
        let start = |side: usize| edges[side / 2].nodes[side % 2];
        let bearing = |side: usize| {
            let line = Line::new(0, corners(edges, side));
            let way = line.at((BEARING * self.reach).min(0.5 * line.length())) - line.corners[0];
            way.y.atan2(way.x)
        };
        let mut leaving: Vec<_> =
            (0..2 * edges.len()).map(|side| (start(side), bearing(side), side)).collect();
        leaving.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        // With the face to the left, the way on is the next one clockwise from the way back.
        let mut next = vec![0; leaving.len()];
        for around in leaving.chunk_by(|a, b| a.0 == b.0) {
            for (index, (.., side)) in around.iter().enumerate() {
                next[side ^ 1] = around[(index + around.len() - 1) % around.len()].2;
            }
        }
        let (mut is_walked, mut cycles) = (vec![false; next.len()], Vec::new());
        for mut side in 0..next.len() {
            let (mut walk, mut places) = (Vec::new(), FxHashMap::default());
            while !std::mem::replace(&mut is_walked[side], true) {
                places.insert(start(side), walk.len());
                walk.push(side);
                if let Some(&place) = places.get(&start(side ^ 1)) {
                    walk[place..].iter().for_each(|&own| _ = places.remove(&start(own)));
                    cycles.push(walk.split_off(place));
                }
                side = next[side];
            }
        }
        cycles
    }
}

fn corners(edges: &[Edge], side: usize) -> Vec<Vec3> {
    let mut corners = edges[side / 2].line.corners.clone();
    if side % 2 == 1 {
        corners.reverse();
    }
    corners
}
