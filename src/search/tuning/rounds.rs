//! The annealer, as it meets rules, objectives and routes.

// Rules, objectives and routes.

/// A broken rule costs what an overlap of the same depth over this area would.
pub(in crate::search) const RULE_AREA: f64 = 400.0;
/// For moving all parts at once when there are objectives, and after a part comes or goes.
pub(in crate::search) const OBJECTIVE_EVALUATIONS: usize = 12;
pub(in crate::search) const CHOICE_EVALUATIONS: usize = 16;
pub(in crate::search) const ROUTE_EVALUATIONS: usize = 12;
/// Routes keep this much more room than they need, since the exact finish does not move them.
pub(in crate::search) const ROUTE_MARGIN: f64 = 0.5;
/// In the search, a bend costs its whole price from this angle on, in radians.
pub(in crate::search) const FULL_BEND: f64 = 0.1;
/// Each run of a route keeps this much more length than its bends need, and no route is shorter than this.
pub(in crate::search) const RUN_SPARE: f64 = 0.15;
pub(in crate::search) const SHORTEST_ROUTE: f64 = 0.6;
/// A coarse path that lies so deep in something is taken to need a detour this many times as long.
pub(in crate::search) const DETOUR: f64 = 2.5;
/// Where only routes move, the thinnest has a radius of this many cells.
pub(in crate::search) const CELLS_IN_RADIUS: f64 = 4.0;
/// About how many nodes the planner's grid has in the enclosure.
pub(in crate::search) const PLANNING_NODES: f64 = 12_000.0;
/// What a unit of length costs more, before its weight, against a solid's surface and in another route.
pub(in crate::search) const SQUEEZE_TOLL: f64 = 60.0;
pub(in crate::search) const ROUTE_TOLL: f64 = 15.0;

// Rounds, which anneal objectives. A heat is a temperature as a share of what a jump changes the
// objectives by. A firmness is how many times as hard as they pull an overlap pushes back.

/// At the start of a round that melts, of one that warms the best layout, at their end, and after.
pub(in crate::search) const MELTING_HEAT: f64 = 0.3;
pub(in crate::search) const WARMING_HEAT: f64 = 0.04;
pub(in crate::search) const MELTED_HEAT: f64 = 0.004;
pub(in crate::search) const HARDENING_HEAT: f64 = 0.001;
/// The firmness of a soft round at first and at last, and of a firm one.
pub(in crate::search) const SOFT: [f64; 2] = [0.5, 8.0];
pub(in crate::search) const FIRM: f64 = 100.0;
/// Any firmer, and a descent would no longer shorten a tube.
pub(in crate::search) const FIRMEST_WITH_ROUTES: f64 = 30.0;
/// The most that parts may lie in each other, as a share of their radii: at first, and at last.
pub(in crate::search) const SINKING: [f64; 2] = [0.6, 0.05];
/// The share of rounds that warm the best layout, at first and at last; and of the others, the
/// share that melts in the way that has done better.
pub(in crate::search) const REHEAT_SHARE: [f64; 2] = [0.1, 0.8];
pub(in crate::search) const LEADER_SHARE: f64 = 0.7;
/// The work of the first round for each part and route. Each later one may be this many times as long.
pub(in crate::search) const FIRST_ROUND_WORK: f64 = 1e5;
pub(in crate::search) const ROUND_GROWTH: f64 = 1.4;
/// The most of the budget that the first round may melt for, and any other.
pub(in crate::search) const FIRST_ROUND_SHARE: f64 = 0.15;
pub(in crate::search) const MOST_ROUND_SHARE: f64 = 0.4;
/// The least share of the effort that each move gets.
pub(in crate::search) const LEAST_MOVE_EFFORT: f64 = 0.01;
/// How far a round has melted when parts are looked at more finely, and when routes become paths.
pub(in crate::search) const FINER_PARTS_FROM: f64 = 0.5;
pub(in crate::search) const PATHS_FROM: f64 = 0.6;
/// Ports are drawn into line from this share of a part's radius: at first, and at last.
pub(in crate::search) const FUNNEL: [f64; 2] = [1.0, 0.1];
/// Few poses save a bend and many do not, so a bend costs this many times its price at first.
pub(in crate::search) const BEND_STRESS: f64 = 3.0;
pub(in crate::search) const QUENCH_EVALUATIONS: usize = 40;
/// A round is given up if it could not beat the best, though hardening gained this share of a
/// jump for each part, or the exact finish this share of the score.
pub(in crate::search) const HARDENING_GAIN: f64 = 0.01;
pub(in crate::search) const FINISH_GAIN: f64 = 0.06;
/// The sweeps that hardening may go without a clear layout: with no layout to fall back on, and with one.
pub(in crate::search) const HARDENING_PATIENCE: [u64; 2] = [200, 30];
/// The same for parting the parts before their routes are laid.
pub(in crate::search) const PARTING_PATIENCE: u64 = 80;
pub(in crate::search) const MOST_NEAR_MISSES: u64 = 8;
pub(in crate::search) const HARDENING_IDLE_SHARE: f64 = 0.2;
/// Routes that still collide are planned anew after so many sweeps, and whenever that has doubled.
pub(in crate::search) const FIRST_REPLAN: u64 = 4;
/// A clear layout is improved for this share of the work that it took to melt.
pub(in crate::search) const POLISH_SHARE: f64 = 0.25;
