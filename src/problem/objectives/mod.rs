//! What makes one legal layout better than another. Lower is better for all of them.

mod bounding_box;
mod brackets;
mod centre_of_gravity;
mod costs;
mod custom;
mod inertia;
mod links;
mod measure;
mod movement;
mod scale;
mod temperature;
mod unevenness;

use std::any::Any;
use std::sync::Arc;

pub(crate) use bounding_box::BoundingBox;
pub(crate) use brackets::Brackets;
pub(crate) use centre_of_gravity::CentreOfGravity;
pub(crate) use costs::{Configuration, Routes};
pub use custom::{Objective, Placed};
pub(crate) use inertia::Inertia;
pub(crate) use links::{Link, Links, Metric};
pub(crate) use measure::Measure;
pub(crate) use movement::Movement;
pub(crate) use temperature::Temperature;
pub(crate) use unevenness::Unevenness;

use super::View;

/// An objective as it counts in the total.
#[derive(Clone)]
pub(crate) struct Weighted {
    pub name: String,
    pub measure: Arc<dyn Measure>,
    pub weight: f64,
    /// How much it varies between random layouts. Dividing by this gives weights one meaning.
    pub spread: f64,
    summands: usize,
}

impl std::fmt::Debug for Weighted {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Weighted({:?})", self.name)
    }
}

impl Weighted {
    /// What one of its own units adds to the total.
    pub fn factor(&self) -> f64 {
        self.weight / self.spread
    }

    pub fn is<T: Measure>(&self) -> bool {
        (&*self.measure as &dyn Any).is::<T>()
    }

    /// In its own units. The routes' price is given, since poses alone do not settle it.
    pub fn value(&self, view: &View, routes: f64) -> f64 {
        let (view, mut slopes) = (View { wanted: Some(&[]), ..*view }, Vec::new());
        let summands =
            (0..self.summands).map(|summand| self.measure.measure(summand, &view, &mut slopes));
        if self.is::<Routes>() { routes } else { summands.sum() }
    }
}
