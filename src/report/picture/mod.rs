//! Pictures of a layout. The window and the CPU draw the same items through the same camera.

mod camera;
mod canvas;
mod figure;
pub(crate) mod film;
mod insides;
mod scenery;
mod sequence;
mod shot;

pub(crate) use camera::{Camera, Side};
pub(crate) use canvas::Picture;
pub(crate) use figure::{Figure, Item, Look};
pub(crate) use insides::Insides;
pub(crate) use scenery::{Detail, Scenery};
pub(crate) use shot::Shot;

/// Towards the light, as the camera sees it: from the upper left.
pub(crate) const LIGHT: [f32; 3] = [-0.33, 0.56, 0.76];
/// The brightness of a face that the light does not reach.
pub(crate) const AMBIENT: f32 = 0.46;

#[cfg(test)]
mod tests;
