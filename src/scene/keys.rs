//! The keys of each table of a scene. A test holds `scene.schema.json` to them.

pub(super) const ROOT: [&str; 10] = [
    "units",
    "goal",
    "clearance",
    "wall_clearance",
    "rotation",
    "method",
    "schedule",
    "enclosure",
    "obstacle",
    "part",
];
pub(super) const ENCLOSURE: [&str; 5] = ["box", "space", "walls", "inside", "units"];
pub(super) const WALL: [&str; 4] = ["mesh", "units", "rotate", "translate"];
pub(super) const OBSTACLE: [&str; 7] =
    ["name", "mesh", "box", "cylinder", "units", "rotate", "translate"];
pub(super) const PART: [&str; 8] =
    ["name", "mesh", "box", "cylinder", "count", "units", "rotation", "split"];
pub(super) const CYLINDER: [&str; 2] = ["diameter", "height"];
/// A part or an obstacle has one of these.
pub(super) const SHAPES: [&str; 3] = ["mesh", "box", "cylinder"];
