//! The rules about a load as a whole.

use super::rules::{Build, Given};
use super::values::Names;
use crate::error::Error;
use crate::problem::rules::{Kind, LoadRule};

table! {
    /// Each part has its centre of mass over the places where it bears on what is below it.
    pub struct Rest(
        /// The parts.
        rest: Names,
    ) + name {}
}

impl Build for Rest {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        Ok(Kind::Load(LoadRule::Rest(given.bodies()?)))
    }
}

table! {
    /// Each part comes out by a straight pull, once those in its way have.
    pub struct Removable(
        /// The parts.
        removable: Names,
    ) + name {}
}

impl Build for Removable {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        Ok(Kind::Load(LoadRule::Removable { bodies: given.bodies()?, is_cornered: false }))
    }
}
