//! The key `drawing`: how an SVG or DXF file is read.

use super::table::Table;
use super::values::Names;
use crate::error::Error;
use crate::formats::drawing::{Options, UNITS};

table! {
    /// What an SVG or DXF file leaves open, or gets wrong.
    pub struct Drawing() {
        /// The unit of its coordinates, whatever the file says.
        #[schemars(extend("enum" = UNITS.map(|(name, _)| name)))] unit: String,
        /// The layers or colours that are cut. All else is then a mark.
        cut: Names,
        /// The layers or colours that travel with a part and make no hole.
        marks: Names,
        /// The widest gap to close, in millimetres if the drawing has a unit; by default 0.05.
        #[schemars(range(min = 0))] tolerance: f64,
        /// Whether a rectangle around all else is a frame, and no part.
        frame: bool,
    }
}

impl Drawing {
    pub(super) fn options(&self, table: &Table) -> Result<Options, Error> {
        let [cut, marks] =
            [&self.cut, &self.marks].map(|names| names.as_deref().unwrap_or_default().to_vec());
        Ok(Options {
            unit: self.unit.as_ref().map(|word| table.choice("unit", word, &UNITS)).transpose()?,
            cut,
            marks,
            tolerance: table.amount("tolerance", self.tolerance)?,
            frame: self.frame,
        })
    }
}
