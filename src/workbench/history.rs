//! Undo and redo.

use std::collections::VecDeque;

const MOST_STEPS: usize = 200;

pub(super) struct History<T> {
    steps: VecDeque<T>,
    present: usize,
}

impl<T> History<T> {
    pub fn new(first: T) -> Self {
        Self { steps: [first].into(), present: 0 }
    }

    pub fn present(&self) -> &T {
        &self.steps[self.present]
    }

    /// What was undone can then no longer be redone.
    pub fn push(&mut self, next: T) {
        self.steps.truncate(self.present + 1);
        self.steps.push_back(next);
        if self.steps.len() > MOST_STEPS {
            self.steps.pop_front();
        }
        self.present = self.steps.len() - 1;
    }

    pub fn can_step(&self, onward: bool) -> bool {
        if onward { self.present + 1 < self.steps.len() } else { self.present > 0 }
    }

    pub fn step(&mut self, onward: bool) -> bool {
        let can = self.can_step(onward);
        if can {
            self.present = if onward { self.present + 1 } else { self.present - 1 };
        }
        can
    }
}
