//! Joins cut lines into rings: first those that surely belong together, then those that may.

use std::collections::BTreeMap;

use super::Sheet;
use super::line::{Line, foot, surrounds};
use super::network::Network;
use super::tidying::tidy;
use crate::error::{Flaw, Place};
use crate::formats::drawing::tolerances::WORK;
use crate::formats::drawing::{Allowance, Notes, limits, too_large};
use crate::geometry::Vec3;
use crate::geometry::outline::{edges, is_within};
use crate::words::figure;

/// However small a ring is, its gap is a smaller share of it than this.
const GAP_SHARE: f64 = 0.01;

#[derive(Default)]
pub(super) struct Joined {
    pub rings: Vec<Line>,
    pub loose: Vec<Line>,
    pub spikes: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq)]
enum Round {
    SameNameAndPen,
    SamePen,
    All,
}

impl Sheet<'_> {
    pub(super) fn join(&self, lines: Vec<Line>, notes: &mut Notes) -> Result<Joined, Flaw> {
        let (mut joined, mut allowance) = (Joined::default(), Allowance(WORK));
        for line in lines {
            let gap = (line.ends()[0] - line.ends()[1]).norm();
            let is_closed = gap <= self.tolerances.gap.min(GAP_SHARE * line.bounds().size().norm());
            let mut ring =
                Line { corners: line.corners[..line.corners.len() - 1].to_vec(), ..line.clone() };
            if is_closed && gap > self.tolerances.same {
                notes.mend(
                    "gap",
                    &format!("of at most {} closed", figure(self.tolerances.gap)),
                    line.corners[0],
                );
                ring.chain = None;
            }
            if !(is_closed && self.add_ring(ring, &mut joined, notes)) {
                joined.loose.push(line);
            }
        }
        let mut across = Vec::new();
        for round in [Round::SameNameAndPen, Round::SamePen, Round::All] {
            if joined.rings.len() > limits::CONTOURS {
                return Err(too_large(Place::File));
            } else if round == Round::All {
                across = self.reopen(&mut joined, &mut allowance)?;
            }
            let mut groups = BTreeMap::<_, Vec<Line>>::new();
            for line in std::mem::take(&mut joined.loose) {
                let own = &self.figures[line.figure];
                let key = (
                    (round == Round::SameNameAndPen).then_some(&own.name),
                    (round != Round::All).then_some(&own.pen),
                );
                groups.entry(key).or_default().push(line);
            }
            let reach = if round == Round::SameNameAndPen {
                self.tolerances.same
            } else {
                self.tolerances.gap
            };
            for lines in groups.into_values() {
                let [rings, loose] = Network {
                    reach,
                    tolerances: self.tolerances,
                    notes,
                    allowance: &mut allowance,
                }
                .close(&lines)?;
                rings.into_iter().for_each(|ring| _ = self.add_ring(ring, &mut joined, notes));
                joined.loose.extend(loose);
            }
        }
        joined.loose.extend(across);
        Ok(joined)
    }

    /// Unless it only runs to and fro.
    fn add_ring(&self, mut ring: Line, joined: &mut Joined, notes: &mut Notes) -> bool {
        let spikes = tidy(&mut ring, self.tolerances, notes);
        let is_ring = ring.corners.len() > 2;
        if is_ring {
            joined.spikes.extend(spikes);
            joined.rings.push(ring);
        }
        is_ring
    }

    /// A loose line that starts on an outermost ring, and does not run across it, needs some of
    /// that ring to close, or is drawn over it. Returns the lines that must not part such a ring.
    fn reopen(&self, joined: &mut Joined, allowance: &mut Allowance) -> Result<Vec<Line>, Flaw> {
        let (reach, bounds) =
            (self.tolerances.gap, Vec::from_iter(joined.rings.iter().map(Line::bounds)));
        let mut opened = Vec::new();
        for (index, ring) in std::mem::take(&mut joined.rings).into_iter().enumerate() {
            let (around, mut work) = (bounds[index].grown(reach), joined.loose.len() / 16);
            let is_on =
                |point: &Vec3| edges(&ring.corners).any(|edge| foot(&edge, point).1 <= reach);
            let mut near = joined
                .loose
                .iter()
                .filter(|line| line.ends().iter().any(|end| around.squared_distance(end) == 0.0));
            let is_needed = near.any(|line| {
                let middle = line.at(0.5 * line.length());
                work += ring.corners.len() / 4;
                line.ends().iter().any(is_on)
                    && (is_on(&middle) || !is_within(&ring.corners, &middle))
            });
            allowance.spend(work, Place::File)?;
            if is_needed && !bounds.iter().any(|other| surrounds(other, &bounds[index], reach)) {
                opened.push(ring.opened());
            } else {
                joined.rings.push(ring);
            }
        }
        let is_across = |line: &Line| {
            let middle = line.at(0.5 * line.length());
            opened.iter().any(|ring| {
                is_within(&ring.corners, &middle)
                    && edges(&ring.corners).all(|edge| foot(&edge, &middle).1 > reach)
            })
        };
        allowance.spend(
            joined.loose.len() * opened.iter().map(|ring| ring.corners.len()).sum::<usize>() / 4,
            Place::File,
        )?;
        let (across, others): (Vec<Line>, Vec<Line>) =
            std::mem::take(&mut joined.loose).into_iter().partition(is_across);
        joined.loose = [opened, others].concat();
        Ok(across)
    }
}
