//! Methods that place rectangles, or boxes, by a code instead of by coordinates. They share the
//! annealer's schedules and Hustin's selection, and the verdict judges what they find.

mod alignment;
mod blocks;
mod chain;
mod empty;
mod freight;
mod labels;
mod sequence_pair;
mod session;
mod tree;

use super::{Findings, Method, Task, Watcher};
use crate::error::Error;
use blocks::Blocks;
use session::Session;

#[cfg(feature = "internals")]
pub(crate) mod timing;

pub(super) fn run(task: &Task, method: Method, watcher: &mut Watcher) -> Result<Findings, Error> {
    let blocks = Blocks::new(task.problem, task.turns, method == Method::Alignment);
    let mut session = Session::new(task, &blocks, watcher);
    match method {
        Method::OrderedTree => tree::search(&mut session)?,
        Method::SequencePair => sequence_pair::search(&mut session)?,
        Method::Alignment => alignment::search(&mut session)?,
        _ if freight::is_needed(task.problem) => freight::search(&mut session),
        _ => empty::search(&mut session),
    }
    Ok(session.findings())
}

/// The next in lexicographic order. After the last, it gives the first again and returns false.
fn next_permutation(order: &mut [usize]) -> bool {
    let rise = order.windows(2).rposition(|pair| pair[0] < pair[1]);
    if let Some(rise) = rise {
        order.swap(rise, order.iter().rposition(|other| *other > order[rise]).unwrap_or(rise));
    }
    order[rise.map_or(0, |rise| rise + 1)..].reverse();
    rise.is_some()
}

/// Counts on by one, the last digit fastest. After the last number, it gives zero and returns false.
fn next_digits(digits: &mut [usize], base: impl Fn(usize) -> usize) -> bool {
    digits.iter_mut().enumerate().rev().any(|(place, digit)| {
        *digit = (*digit + 1) % base(place);
        *digit > 0
    })
}

/// Takes an item out of a list and puts it back elsewhere.
fn shift<T>(list: &mut [T], from: usize, to: usize) {
    if from < to { list[from..=to].rotate_left(1) } else { list[to..=from].rotate_right(1) }
}

#[cfg(test)]
mod tests;
