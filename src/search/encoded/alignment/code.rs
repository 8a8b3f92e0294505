//! An alignment code: counted through, measured, written and read.
//!
//! The code is whole numbers of any size: the orientation number, then the permutation, the Prüfer
//! code of the alignment tree and the line array. If parts have both horizontal and vertical lines,
//! the last three come twice, the two placements are overlaid, and inconsistent codes are dropped.

use num_bigint::BigUint;

use super::Aligner;
use super::numbers::{
    code_of_tree, rank, rank_permutation, tree_of_code, unrank, unrank_permutation,
};
use crate::error::Error;
use crate::search::encoded::labels::refuse;
use crate::search::encoded::{next_digits, next_permutation};

/// The parts that have lines across one axis. They are numbered among themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Side {
    /// A permutation of those that are not pinned to a slot.
    pub order: Vec<usize>,
    pub tree: Vec<[usize; 2]>,
    /// For each end of each edge, one of that part's lines.
    pub lines: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::search::encoded) struct Code {
    pub(super) ways: Vec<usize>,
    /// For the lines across x, which are vertical, and for those across y.
    pub(super) sides: [Side; 2],
}

impl Aligner<'_> {
    pub(super) fn zero(&self) -> Code {
        let side = |axis: usize| {
            let count = self.groups[axis].members.len();
            let tree = tree_of_code(&vec![0; count.saturating_sub(2)], count);
            Side {
                order: (0..self.groups[axis].free.len()).collect(),
                lines: vec![0; 2 * tree.len()],
                tree,
            }
        };
        Code { ways: vec![0; self.blocks.count()], sides: [side(0), side(1)] }
    }

    /// The lines of the part of this number in a group, as it is turned.
    pub(super) fn lines_of(&self, ways: &[usize], axis: usize, member: usize) -> &[f64] {
        let body = self.groups[axis].members[member];
        &self.frames[self.blocks.part(body)][ways[body]].lines[axis]
    }

    fn capacities(&self, code: &Code, axis: usize) -> Vec<usize> {
        code.sides[axis]
            .tree
            .as_flattened()
            .iter()
            .map(|&member| self.lines_of(&code.ways, axis, member).len())
            .collect()
    }

    fn turn_counts(&self) -> Vec<usize> {
        (0..self.blocks.count()).map(|body| self.blocks.ways(body).len()).collect()
    }

    /// The paper's algorithm 4, one step at a time. Returns false after the last code.
    pub(super) fn next(&self, code: &mut Code) -> bool {
        for axis in 0..2 {
            let (capacities, side, count) = (
                self.capacities(code, axis),
                &mut code.sides[axis],
                self.groups[axis].members.len(),
            );
            if next_digits(&mut side.lines, |cell| capacities[cell]) {
                return true;
            }
            let mut digits = code_of_tree(&side.tree);
            let goes_on = next_digits(&mut digits, |_| count);
            side.tree = tree_of_code(&digits, count);
            if goes_on || next_permutation(&mut side.order) {
                return true;
            }
        }
        next_digits(&mut code.ways, |body| self.blocks.ways(body).len())
    }

    /// How many codes there are. Over all trees, the line arrays number the product of the parts'
    /// line counts times their sum to the power n - 2.
    pub(super) fn space(&self) -> BigUint {
        let mut by_sums = std::collections::BTreeMap::from([([0usize; 2], BigUint::from(1u8))]);
        let is_tied = |axis: usize| self.groups[axis].members.len() > 1;
        for body in 0..self.blocks.count() {
            let before = std::mem::take(&mut by_sums);
            for ((sums, codes), frame) in before.iter().flat_map(|entry| {
                self.frames[self.blocks.part(body)].iter().map(move |frame| (entry, frame))
            }) {
                let counts =
                    [0, 1].map(|axis| if is_tied(axis) { frame.lines[axis].len() } else { 0 });
                *by_sums.entry([sums[0] + counts[0], sums[1] + counts[1]]).or_default() +=
                    codes * (counts[0].max(1) * counts[1].max(1));
            }
        }
        let power = |sums: &[usize; 2], axis: usize| {
            BigUint::from(sums[axis]).pow(self.groups[axis].members.len().saturating_sub(2) as u32)
        };
        let orders: BigUint =
            self.groups.iter().flat_map(|group| 1..=group.free.len()).map(BigUint::from).product();
        orders
            * by_sums
                .iter()
                .map(|(sums, codes)| codes * power(sums, 0) * power(sums, 1))
                .sum::<BigUint>()
    }

    /// The axes that have lines across them, y first.
    fn used_axes(&self) -> impl Iterator<Item = usize> {
        [1, 0].into_iter().filter(|&axis| !self.groups[axis].members.is_empty())
    }

    /// The orientation number; then the permutation, the tree and the line array of each side.
    pub(super) fn write(&self, code: &Code) -> String {
        let mut numbers = vec![rank(&code.ways, &self.turn_counts())];
        for axis in self.used_axes() {
            let (side, count) = (&code.sides[axis], self.groups[axis].members.len());
            // The line array follows the edges in the order that decoding gives them.
            let (digits, mut sorted) = (code_of_tree(&side.tree), code.clone());
            let own = |edge: &[usize; 2]| {
                side.tree
                    .iter()
                    .position(|other| other == edge)
                    .map_or([0; 2], |index| [0, 1].map(|end| side.lines[2 * index + end]))
            };
            sorted.sides[axis].tree = tree_of_code(&digits, count);
            let (lines, capacities): (Vec<usize>, _) = (
                sorted.sides[axis].tree.iter().flat_map(own).collect(),
                self.capacities(&sorted, axis),
            );
            let lines: Vec<usize> =
                lines.iter().zip(&capacities).map(|(line, capacity)| line % capacity).collect();
            numbers.extend([
                rank_permutation(&side.order),
                rank(&digits, &vec![count; digits.len()]),
                rank(&lines, &capacities),
            ]);
        }
        numbers.iter().map(BigUint::to_string).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn read(&self, text: &str) -> Result<Code, Error> {
        let (mut numbers, mut code) = (
            text.split_whitespace()
                .map(|word| word.get(..word.len().min(10_000))?.parse::<BigUint>().ok()),
            self.zero(),
        );
        let mut parse = || {
            code.ways = unrank(numbers.next()??, &self.turn_counts())?;
            for axis in self.used_axes() {
                let count = self.groups[axis].members.len();
                code.sides[axis].order =
                    unrank_permutation(numbers.next()??, self.groups[axis].free.len())?;
                code.sides[axis].tree = tree_of_code(
                    &unrank(numbers.next()??, &vec![count; count.saturating_sub(2)])?,
                    count,
                );
                code.sides[axis].lines = unrank(numbers.next()??, &self.capacities(&code, axis))?;
            }
            numbers.next().is_none().then_some(())
        };
        let wanted = 1 + 3 * self.used_axes().count();
        parse().map(|()| code).ok_or_else(|| refuse(format!("must be {wanted} whole numbers, each in its range for this scene, as a result's `code` is")))
    }
}
