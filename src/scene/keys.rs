//! The keys of each table of a scene. Tests hold `scene.schema.json` and the docs to them.

pub(super) const ROOT: [&str; 18] = [
    "link",
    "units",
    "goal",
    "clearance",
    "wall_clearance",
    "rotation",
    "density",
    "method",
    "schedule",
    "enclosure",
    "obstacle",
    "part",
    "rule",
    "objective",
    "route",
    "evolve",
    "alignment",
    "code",
];
pub(super) const ENCLOSURE: [&str; 12] = [
    "box",
    "space",
    "walls",
    "inside",
    "units",
    "encoding",
    "drop_strays",
    "translate",
    "polygon",
    "holes",
    "circle",
    "overhang",
];
pub(super) const WALL: [&str; 6] =
    ["mesh", "units", "encoding", "drop_strays", "rotate", "translate"];
pub(super) const OBSTACLE: [&str; 12] = [
    "name",
    "mesh",
    "box",
    "cylinder",
    "units",
    "encoding",
    "drop_strays",
    "rotate",
    "translate",
    "polygon",
    "holes",
    "circle",
];
pub(super) const ZONE: [&str; 11] = [
    "mesh",
    "box",
    "cylinder",
    "units",
    "encoding",
    "drop_strays",
    "rotate",
    "translate",
    "polygon",
    "holes",
    "circle",
];
pub(super) const PART: [&str; 26] = [
    "name",
    "mesh",
    "box",
    "cylinder",
    "count",
    "units",
    "encoding",
    "drop_strays",
    "rotation",
    "split",
    "fixed",
    "tags",
    "points",
    "mass",
    "density",
    "power",
    "optional",
    "min_count",
    "variant_of",
    "cost",
    "polygon",
    "holes",
    "circle",
    "areas",
    "lines",
    "slot",
];
pub(super) const CYLINDER: [&str; 2] = ["diameter", "height"];
pub(super) const POSE: [&str; 2] = ["rotate", "translate"];
pub(super) const POINT: [&str; 2] = ["at", "direction"];
pub(super) const CORNERS: [&str; 2] = ["low", "high"];
pub(super) const ROTATION: [&str; 2] = ["about", "one_of"];
pub(super) const ROUTE: [&str; 7] =
    ["name", "from", "to", "diameter", "bend_radius", "bend_cost", "clearance"];
/// A part, an obstacle or a zone has one of these.
pub(super) const SHAPES: [&str; 5] = ["mesh", "box", "cylinder", "polygon", "circle"];

/// The key that gives each kind of rule, and the further keys that it takes besides `name`.
pub(super) const RULES: [(&str, &[&str]); 14] = [
    ("on_line", &["through", "direction"]),
    ("on_plane", &["through", "normal"]),
    ("align", &["axes", "offset"]),
    ("group", &[]),
    ("position", &["along", "min", "max", "by", "frame"]),
    ("order", &["along", "min", "max", "by", "frame"]),
    ("distance", &["min", "max"]),
    ("tilt", &["min", "max"]),
    ("keep_in", &["zone"]),
    ("keep_out", &["zone"]),
    ("access", &["direction", "length", "diameter"]),
    ("centre_of_gravity", &[]),
    ("spacing", &["along", "min", "max", "between"]),
    ("support", &["on", "within", "along"]),
];
/// Whether each value of `by` means extents.
pub(super) const BY: [(&str, bool); 3] =
    [("extents", true), ("centres", false), ("centers", false)];

pub(super) const OBJECTIVE: [&str; 3] = ["minimise", "weight", "name"];
/// Each value of `minimise`, and the further keys that it takes.
pub(super) const OBJECTIVES: [(&str, &[&str]); 9] = [
    ("links", &[]),
    ("bounding-box", &[]),
    ("centre-of-gravity", &["near"]),
    ("inertia", &["about", "through"]),
    ("brackets", &[]),
    ("routes", &[]),
    ("configuration", &[]),
    ("temperature", &["ambient", "conductivity"]),
    ("uneven-spacing", &["of", "along", "between"]),
];

pub(super) const EVOLVE: [&str; 11] = [
    "generations",
    "population",
    "crossover",
    "mutation",
    "discrete_crossover",
    "discrete_mutation",
    "crossover_index",
    "mutation_index",
    "swap",
    "epsilon",
    "diversity",
];
pub(super) const ALIGNMENT: [&str; 6] =
    ["order", "before", "travel", "precedence", "area", "search"];
