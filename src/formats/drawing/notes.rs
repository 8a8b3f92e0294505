//! What was left out of a drawing, mended or assumed.

use std::collections::BTreeMap;

use crate::error::Place;
use crate::geometry::{Dimensions, Vec3};
use crate::words::{counted, excerpt};

/// Things of one kind are told together: how many, and where the first is.
#[derive(Clone, Default)]
pub(super) struct Notes {
    kinds: BTreeMap<(String, String), (usize, String)>,
    remarks: Vec<String>,
    mends: Vec<Vec3>,
}

impl Notes {
    /// Reads as "3 `noun`s `what`".
    pub fn tell(&mut self, noun: &str, what: &str, place: Place) {
        self.count(noun, what, || match place {
            Place::Line(line) => format!("line {line}"),
            Place::Byte(offset) => format!("byte {offset}"),
            Place::File => "the start".to_owned(),
        });
    }

    pub fn mend(&mut self, noun: &str, what: &str, at: Vec3) {
        self.count(noun, what, || Dimensions::Two.point_in_words(at));
        self.mends.push(at);
    }

    pub fn leave_out(&mut self, kind: &str, place: Place) {
        self.tell(&format!("{} element", excerpt(kind)), "left out, as no outline", place);
    }

    pub fn hide(&mut self, place: Place) {
        self.tell("hidden element", "left out", place);
    }

    pub fn remark(&mut self, sentence: impl IntoIterator<Item = String>) {
        self.remarks.extend(sentence);
    }

    fn count(&mut self, noun: &str, what: &str, at: impl Fn() -> String) {
        self.kinds.entry((noun.to_owned(), what.to_owned())).or_insert_with(|| (0, at())).0 += 1;
    }

    pub fn sentences(&self) -> Vec<String> {
        let kinds = self.kinds.iter().map(|((noun, what), (count, first))| {
            format!(
                "{} {what} ({}at {first})",
                counted(*count, noun),
                if *count > 1 { "the first " } else { "" }
            )
        });
        kinds.chain(self.remarks.iter().cloned()).collect()
    }

    pub fn mends(&self) -> Vec<Vec3> {
        self.mends.clone()
    }
}
