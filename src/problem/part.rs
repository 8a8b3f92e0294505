//! A named shape, and how many of it.

use std::sync::Arc;

use super::{Rotation, Shape};
use crate::geometry::Solid;

/// Something to be packed.
#[derive(Clone, Debug)]
#[must_use]
pub struct Part {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    pub(crate) count: usize,
    pub(crate) rotation: Rotation,
}

impl Part {
    /// One copy that may turn freely.
    pub fn new(name: impl Into<String>, shape: Shape) -> Self {
        Self { name: name.into(), shape, count: 1, rotation: Rotation::Free }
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
