//! Lines that cut nothing out, and the parts that they travel with.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Sheet;
use super::line::{Line, key};
use super::nesting::{Contour, Parts};
use crate::error::Flaw;
use crate::formats::drawing::Notes;
use crate::geometry::outline::curve::Chain;
use crate::geometry::outline::trace::{Pen, Role, Trace};
use crate::geometry::{Dimensions, Vec3};
use crate::words::figure;

/// A line is tried at this many points.
const SAMPLES: u32 = 8;
/// A cut whose ends are nearer than this share of its length was meant to close.
const NEARLY_CLOSED: f64 = 0.5;
const AS_MARKS: &str = "kept as a mark on its part, with no hole; `drawing.cut` names what cuts";

/// The part that holds the most of some points, if it holds half; and whether it holds them all.
fn bearer(parts: &Parts, points: impl Iterator<Item = Vec3>) -> Option<(usize, bool)> {
    let (mut votes, mut count) = (BTreeMap::<usize, usize>::new(), 0);
    for point in points {
        count += 1;
        parts.holder(&point).into_iter().for_each(|part| *votes.entry(part).or_default() += 1);
    }
    let (part, most) = votes.into_iter().max_by_key(|(_, votes)| *votes)?;
    (2 * most >= count).then_some((part, most == count))
}

fn samples<'a>(chains: impl IntoIterator<Item = &'a Chain>) -> impl Iterator<Item = Vec3> {
    let curves = Vec::from_iter(chains.into_iter().flatten().copied());
    let step = curves.len() / SAMPLES as usize + 1;
    curves
        .into_iter()
        .step_by(step)
        .flat_map(|curve| [0.1, 0.35, 0.65, 0.9].map(|along| curve.at(along)))
}

/// The lines that hang together, in the order that they were drawn.
fn groups(lines: &[Line]) -> Vec<Vec<&Line>> {
    let mut at = FxHashMap::<_, Vec<usize>>::default();
    lines.iter().enumerate().for_each(|(index, line)| {
        line.ends().iter().for_each(|end| at.entry(key(end)).or_default().push(index))
    });
    let (mut is_taken, mut groups) = (vec![false; lines.len()], Vec::new());
    for first in 0..lines.len() {
        let (mut group, mut next) = (Vec::new(), vec![first]);
        while let Some(index) = next.pop() {
            if !std::mem::replace(&mut is_taken[index], true) {
                next.extend(
                    lines[index].ends().iter().filter_map(|end| at.remove(&key(end))).flatten(),
                );
                group.push(&lines[index]);
            }
        }
        group.sort_by_key(|line| line.figure);
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups.sort_by_key(|group| group[0].figure);
    groups
}

/// The ends that meet no other, each with its line.
fn free_ends<'a>(group: &[&'a Line]) -> Vec<(&'a Line, Vec3)> {
    let ends = || group.iter().flat_map(|line| line.ends().map(|end| (*line, end)));
    let mut counts = FxHashMap::<_, usize>::default();
    ends().for_each(|(_, end)| *counts.entry(key(&end)).or_default() += 1);
    ends().filter(|(_, end)| counts[&key(end)] == 1).collect()
}

impl Sheet<'_> {
    fn attach(
        &self,
        parts: &mut Parts,
        part: usize,
        figure: usize,
        role: Role,
        chains: Vec<Chain>,
    ) {
        parts.regions[part].1.traces.push(Trace {
            pen: Some(self.figures[figure].pen.clone()),
            role,
            chains,
        });
    }

    /// Paint without a stroke, on a part that is cut along strokes, is engraved.
    pub(super) fn take_engravings(
        &self,
        contours: &mut Vec<Contour>,
        notes: &mut Notes,
    ) -> Result<Vec<(usize, Vec<Chain>)>, Flaw> {
        let is_cut = |own: &Contour| {
            self.figures[own.figure].is_stroked || self.figures[own.figure].role.is_some()
        };
        let (cuts, painted): (Vec<Contour>, Vec<Contour>) =
            contours.iter().cloned().partition(is_cut);
        if cuts.is_empty() || painted.is_empty() {
            return Ok(Vec::new());
        }
        let (parts, mut engravings) = (self.nest(&cuts, &mut notes.clone())?, BTreeMap::new());
        for patch in painted.chunk_by(|a, b| a.figure == b.figure) {
            let chains = Vec::from_iter(patch.iter().map(|own| own.chain.clone()));
            if samples(&chains).all(|point| parts.holder(&point).is_some()) {
                engravings.insert(patch[0].figure, chains);
            }
        }
        contours.retain(|own| !engravings.contains_key(&own.figure));
        Ok(engravings.into_iter().collect())
    }

    /// What is left of the cut lines: stubs, slits, marks, or an outline that is open. `pens` are those of the contours.
    pub(super) fn place_loose(
        &self,
        loose: &[Line],
        spikes: &[Line],
        pens: &BTreeSet<&Pen>,
        parts: &mut Parts,
        notes: &mut Notes,
    ) -> Result<(), Flaw> {
        let curves =
            |line: &Line| self.intact(line).unwrap_or_else(|| self.tracer().line(&line.corners));
        for group in groups(loose) {
            let (length, ends) =
                (group.iter().map(|line| line.length()).sum::<f64>(), free_ends(&group));
            let cuts = group
                .iter()
                .map(|line| &self.figures[line.figure])
                .any(|own| own.role.is_some() || pens.contains(&own.pen));
            let gap = if let [(_, start), (_, end)] = ends[..] {
                Some((start - end).norm())
            } else {
                None
            };
            let is_slit = gap.is_none_or(|gap| gap >= NEARLY_CLOSED * length);
            match bearer(parts, group.iter().flat_map(|line| line.samples(SAMPLES))) {
                found if length <= self.tolerances.stub && (cuts || found.is_none()) => {
                    notes.mend(
                        "stub",
                        &format!("of at most {} left out", figure(self.tolerances.stub)),
                        group[0].corners[0],
                    );
                }
                Some((part, is_whole)) if !cuts || (is_whole && is_slit) => {
                    notes.tell("open line", AS_MARKS, self.figures[group[0].figure].place);
                    group.iter().for_each(|line| {
                        self.attach(parts, part, line.figure, Role::Mark, vec![curves(line)])
                    });
                }
                _ => {
                    let (line, end) =
                        ends.last().copied().unwrap_or((group[0], group[0].corners[0]));
                    let others = free_ends(&Vec::from_iter(loose))
                        .into_iter()
                        .map(|(_, other)| (other - end).norm());
                    let gap = others
                        .filter(|gap| *gap > 0.0)
                        .reduce(f64::min)
                        .map(|gap| format!(", {} from the next loose end", figure(gap)))
                        .unwrap_or_default();
                    return Err(self.figures[line.figure].flaw(&format!(
                        "is part of an open contour, which ends at {}{gap}; close it, raise `drawing.tolerance` from {}, or name its layer or colour in `drawing.marks`",
                        Dimensions::Two.point_in_words(end), figure(self.tolerances.gap))));
                }
            }
        }
        // A long spike into the material is a slit, which the cutter still needs.
        for spike in spikes.iter().filter(|spike| spike.length() > self.tolerances.stub) {
            if let Some((part, true)) = bearer(parts, spike.samples(SAMPLES)) {
                self.attach(parts, part, spike.figure, Role::Mark, vec![curves(spike)]);
            }
        }
        Ok(())
    }

    /// Returns the figures that lie on no part.
    pub(super) fn place_marks(
        &self,
        marks: &[usize],
        engravings: Vec<(usize, Vec<Chain>)>,
        parts: &mut Parts,
        notes: &mut Notes,
    ) -> FxHashSet<usize> {
        let mut alone = FxHashSet::default();
        for (index, chains) in
            marks.iter().map(|&own| (own, self.figures[own].chains.clone())).chain(engravings)
        {
            let own = &self.figures[index];
            let mut by_part = BTreeMap::<usize, Vec<Chain>>::new();
            for chain in chains {
                match bearer(parts, samples([&chain])) {
                    Some((part, is_whole)) => {
                        if !is_whole {
                            notes.tell(
                                "mark",
                                "running off the material, where it may reach a neighbour",
                                own.place,
                            );
                        }
                        by_part.entry(part).or_default().push(chain);
                    }
                    None => notes.tell("mark", "on no part left out", own.place),
                }
            }
            if by_part.is_empty() {
                alone.insert(index);
            } else if own.role.is_none() {
                notes.tell("shape", AS_MARKS, own.place);
            }
            let role = if own.is_stroked { Role::Mark } else { Role::Engraving };
            by_part
                .into_iter()
                .for_each(|(part, chains)| self.attach(parts, part, index, role, chains));
        }
        alone
    }
}
