//! The flags that say how an SVG or DXF file is read.

use clap::Args;

use super::values::{gap, names};
use crate::formats::drawing::{Options, UNITS};
use crate::scene::description::Drawing;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "For SVG and DXF files")]
pub(super) struct DrawingFlags {
    /// The unit of the file's coordinates, whatever it says; pt is 72 an inch and px 96
    #[arg(long, value_name = "UNIT", ignore_case = true, value_parser = names(&UNITS))]
    drawing_unit: Option<String>,
    /// A layer or colour that is cut; all else is then a mark
    #[arg(long, value_name = "LAYER")]
    cut: Vec<String>,
    /// A layer or colour that travels with its part and makes no hole
    #[arg(long, value_name = "LAYER")]
    marks: Vec<String>,
    /// The widest gap in an outline to close [default: 0.05]
    #[arg(long, value_name = "GAP", value_parser = gap, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Whether a rectangle around all else is a frame, and no part
    #[arg(long, value_name = "BOOL", ignore_case = true)]
    frame: Option<bool>,
}

impl DrawingFlags {
    pub fn options(&self) -> Options {
        let unit = UNITS.iter().find(|(name, _)| {
            self.drawing_unit.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name))
        });
        Options {
            unit: unit.map(|(_, unit)| *unit),
            cut: self.cut.clone(),
            marks: self.marks.clone(),
            tolerance: self.tolerance,
            frame: self.frame,
        }
    }

    /// The key `drawing`, if any flag is given.
    pub fn value(&self) -> Option<toml::Value> {
        let [cut, marks] =
            [&self.cut, &self.marks].map(|names| (!names.is_empty()).then(|| names.clone().into()));
        let table = Drawing {
            unit: self.drawing_unit.clone(),
            cut,
            marks,
            tolerance: self.tolerance,
            frame: self.frame,
        };
        toml::Value::try_from(table).ok().filter(|_| *self != Self::default())
    }
}
