//! What a user can say about a drawing.

use super::Figure;
use crate::error::{Flaw, Place};
use crate::geometry::outline::trace::Role;
use crate::words::excerpt;

/// The units that a drawing can be said to have, in millimetres.
pub(crate) const UNITS: [(&str, f64); 6] = [
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1000.0),
    ("in", 25.4),
    ("pt", 25.4 / 72.0),
    ("px", 25.4 / 96.0),
];
/// The layers and colours that a message lists.
const LISTED: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options {
    /// The millimetres in one unit of its coordinates, whatever the file says.
    pub unit: Option<f64>,
    /// Layers, names or colours. If there are any, all else is a mark.
    pub cut: Vec<String>,
    pub marks: Vec<String>,
    /// The widest gap to close.
    pub tolerance: Option<f64>,
    /// Whether a rectangle around all else is no part.
    pub frame: Option<bool>,
}

pub(super) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn picks(word: &str, figure: &Figure) -> bool {
    let (word, pen) = (word.trim().to_lowercase(), &figure.pen);
    let colour = word.parse::<svgtypes::Color>().ok();
    colour.is_some_and(|own| [own.red, own.green, own.blue] == pen.colour)
        || (word == "0" && pen.layer.is_empty())
        || [&pen.layer, &figure.name].iter().any(|name| name.to_lowercase() == word)
}

impl Options {
    pub(super) fn is_mark(&self, figure: &Figure) -> bool {
        let is_in = |words: &[String]| words.iter().any(|word| picks(word, figure));
        is_in(&self.marks) || !(self.cut.is_empty() || is_in(&self.cut))
    }

    /// Gives their roles to the figures that the user has named.
    pub(super) fn cast(&self, figures: &mut [Figure]) -> Result<(), Flaw> {
        for (key, words) in [("cut", &self.cut), ("marks", &self.marks)] {
            if let Some(word) =
                words.iter().find(|word| !figures.iter().any(|own| picks(word, own)))
            {
                let pens =
                    figures.iter().flat_map(|own| [own.pen.layer.clone(), hex(own.pen.colour)]);
                let known =
                    std::collections::BTreeSet::from_iter(pens.filter(|name| !name.is_empty()));
                let known =
                    Vec::from_iter(known.iter().take(LISTED).map(|name| excerpt(name))).join(", ");
                let cause = format!(
                    "`drawing.{key}` has {}, and nothing visible has that layer or colour; there are {known}",
                    excerpt(word)
                );
                return Err(Flaw::new(Place::File, cause));
            }
        }
        for figure in figures {
            let is_in = |words: &[String]| words.iter().any(|word| picks(word, figure));
            // White paint is not of a cutting colour, and still makes holes in what is.
            let is_paper = !figure.is_stroked && figure.fill.is_some_and(super::Fill::is_white);
            if is_in(&self.marks) || (self.is_mark(figure) && !is_paper) {
                figure.role = Some(Role::Mark);
            } else if is_in(&self.cut) {
                figure.role = Some(Role::Cut);
            }
        }
        Ok(())
    }
}
