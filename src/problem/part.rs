//! A named shape, and how many of it.

use std::sync::{Arc, OnceLock};

use super::mass::{Mass, Weight};
use super::{Rotation, Shape};
use crate::geometry::{Mat3, Pose, Solid, Vec3};

/// Something to be packed.
#[derive(Clone, Debug)]
#[must_use]
pub struct Part {
    pub(crate) name: String,
    /// What the layouts of release 0.1 call it, if that is not its name.
    pub(crate) former_name: Option<String>,
    pub(crate) shape: Shape,
    pub(crate) count: usize,
    pub(crate) rotation: Rotation,
    /// Whether it is flat, and may be turned over.
    pub(crate) may_flip: bool,
    /// The fewest copies that a layout may have, if that is not `count`.
    pub(crate) min_count: Option<usize>,
    /// The set of variants that it is one of.
    pub(crate) variant_of: Option<String>,
    /// The pose of its file's coordinates, if it may not move.
    pub(crate) fixed: Option<Pose>,
    pub(crate) weight: Option<Weight>,
    pub(super) mass: OnceLock<Mass>,
    /// The heat that it gives off, in watts.
    pub(crate) power: f64,
    /// What each copy adds to the cost of the configuration.
    pub(crate) cost: f64,
    /// Under `fill`: the copies that must be placed; what the scene says of each; and what that comes to, if it
    /// is not its volume.
    pub(crate) required: usize,
    pub(crate) value: Option<f64>,
    pub(crate) priority: f64,
    pub(crate) worth: Option<f64>,
    pub(crate) workpiece: super::processing::Workpiece,
}

impl Part {
    /// One copy that may turn freely.
    pub fn new(name: impl Into<String>, shape: Shape) -> Self {
        Self {
            name: name.into(),
            former_name: None,
            shape,
            count: 1,
            rotation: Rotation::Free,
            may_flip: false,
            min_count: None,
            variant_of: None,
            fixed: None,
            weight: None,
            mass: OnceLock::new(),
            power: 0.0,
            cost: 0.0,
            required: 0,
            value: None,
            priority: 0.0,
            worth: None,
            workpiece: Default::default(),
        }
    }

    /// Sets the number of copies.
    pub fn with_count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Sets how the part may turn.
    pub fn with_rotation(self, rotation: Rotation) -> Self {
        Self { rotation, ..self }
    }

    /// The name that layouts know it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of copies.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The fewest copies that a layout may have, unless the goal is to fill.
    pub(crate) fn least_count(&self) -> usize {
        if self.variant_of.is_some() { 0 } else { self.min_count.unwrap_or(self.count) }
    }

    /// The turns that come before its rule's: none and, if it may be turned over, half a turn about y.
    pub(crate) fn faces(&self) -> impl Iterator<Item = Mat3> + use<> {
        let over = Mat3::from_diagonal(&Vec3::new(-1.0, 1.0, -1.0));
        [Mat3::identity()]
            .into_iter()
            .chain((self.may_flip && self.fixed.is_none()).then_some(over))
    }

    pub(crate) fn solid(&self) -> &Arc<Solid> {
        self.shape.solid()
    }

    /// How messages name a copy: `cog#3`, or just the name if there is only one.
    pub(crate) fn label(&self, copy: usize) -> String {
        if self.count == 1 && copy == 0 {
            self.name.clone()
        } else {
            format!("{}#{copy}", self.name)
        }
    }
}
