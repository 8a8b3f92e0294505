//! A layout as others see it: the placed assembly in the formats that CAD systems open.

mod colours;
pub(crate) mod export;
