//! The values that steer the annealer. None has a unit: lengths are in finest cells or probe
//! pitches, and temperatures are shares of the mean cost of a part.

use super::anneal::lattice::Pressing;

// The plan: shares of the budget that is left.

pub(super) const CONSTRUCT: f64 = 1.0 / 3.0;
pub(super) const SEPARATE: f64 = 0.5;
pub(super) const FINISH: f64 = 0.04;

// Finding out why nothing is legal.
/// The search gives up for it at this share of a time budget. It gets this share of the time that
/// is then left, or of the moves again.
pub(super) const GIVE_UP_AT: f64 = 0.8;
pub(super) const BLAME_TIME: f64 = 0.85;
pub(super) const BLAME_MOVES: f64 = 0.25;
/// So many changes are tried one by one, in this share of its budget, until so many have helped.
pub(super) const SINGLE_TRIALS: usize = 6;
pub(super) const SINGLES_SHARE: f64 = 0.6;
pub(super) const MOST_REMEDIES: usize = 3;
/// The halvings that find how far a size or a clearance must give way.
pub(super) const BISECTIONS: usize = 5;

// Resolution.

/// The square root of a part's mean area is this many finest cells.
pub(super) const CELLS_ACROSS: f64 = 100.0;
/// The mean perimeter of flat parts is this many.
pub(super) const CELLS_AROUND: f64 = 400.0;
/// The annealer starts at this resolution. The one below serves to compare sampled poses.
pub(super) const FIRST_RESOLUTION: usize = 1;
pub(super) const SAMPLING_RESOLUTION: usize = 0;
/// The coldness, from 0 to 1, at which each finer resolution takes over.
pub(super) const FINER_FROM: [f64; 3] = [0.5, 0.8, 0.95];
/// A pair that seems clear is measured more finely if it overlaps by this much at the finest.
pub(super) const AUDIT_DEPTH: f64 = 0.9;
/// How often that is looked for, and the same where there are tables.
pub(super) const SWEEPS_PER_AUDIT: u64 = 30;
pub(super) const TABLED_SWEEPS_PER_AUDIT: u64 = 300;
/// Under a squeeze, a clear layout is separated at the finest resolution for so many steps. It is
/// confirmed if no overlap is then deeper than this. If not, the search goes on at this resolution or finer.
pub(super) const CONFIRMING_EVALUATIONS: usize = 25;
pub(super) const CONFIRMED_DEPTH: f64 = 0.12;
pub(super) const TRUSTED_RESOLUTION: usize = 3;
/// [`FINER_FROM`] under a squeeze, where the finest resolution only confirms.
pub(super) const SQUEEZING_FINER_FROM: [f64; 2] = [0.5, 0.93];

/// The share of a time budget that building the models may take, and the no-fit tables.
pub(super) const MODEL_TIME_SHARE: f64 = 0.15;
pub(super) const TABLE_TIME_SHARE: f64 = 0.12;
/// In a short run the models get so many seconds, or this share: the finish cannot mend what very coarse ones miss.
pub(super) const LEAST_MODEL_SECONDS: f64 = 1.5;
pub(super) const MOST_MODEL_SHARE: f64 = 0.35;
/// The tables take the first of these spacings that there is time for, and serve up to this resolution.
pub(super) const TABLE_SPACINGS: [f64; 5] = [1.5, 2.0, 2.5, 3.0, 4.0];
pub(super) const FINEST_TABLED: usize = 2;
/// [`AUDIT_DEPTH`] where there are tables.
pub(super) const TABLE_AUDIT_DEPTH: f64 = 2.0;
/// In a table, two parts of mean size overlap over the square of this; a part and a wall over so
/// many times that. It grows with their areas, so that large parts settle first.
pub(super) const TABLE_BREADTH: f64 = 5.0;
pub(super) const TABLE_WALL: f64 = 4.0;

// Cost.

/// Parts repel each other within this share of the probe pitch. Without it a descent would only
/// creep towards zero overlap, and coarse probes would slip between thin walls.
pub(super) const PADDING: f64 = 0.08;
/// An overlap shallower than this is left to the exact finish.
pub(super) const TOLERATED_DEPTH: f64 = 0.04;
/// A part whose stand-off is less than this lies flush on its carrier. The models then let it sink
/// this far for free, since their error would else read as a collision that no move can end.
pub(super) const FLUSH_WITHIN: f64 = 1.2;
pub(super) const FLUSH_SINKING: f64 = 0.15;
/// Up to this depth, the triangles are asked whether such a pair collides at all.
pub(super) const DEEPEST_PHANTOM: f64 = 1.5;
/// With no overlap deeper than this share of the probe pitch, a layout may be an exact fit.
pub(super) const NEARLY_CLEAR: f64 = 0.25;
/// Below about this cost, a pair's cost grows as the square of its depth and not in proportion.
pub(super) const SMOOTHING: f64 = 3.5;
/// What each sweep multiplies a pair's weight by: the slightest collision, the worst, and none.
pub(super) const LEAST_RAISE: f64 = 1.2;
pub(super) const GREATEST_RAISE: f64 = 2.0;
pub(super) const WEIGHT_DECAY: f64 = 0.97;
/// Under a squeeze, a pair also weighs this power of its smaller part's area, so that small parts make way.
pub(super) const SIZE_WEIGHT: f64 = 0.7;

// Temperature.

pub(super) const HOT: f64 = 0.35;
pub(super) const COLD: f64 = 0.035;
/// The factor by which a schedule may leave the geometric path from hot to cold.
pub(super) const CORRIDOR: f64 = 2.0;
/// Moves between updates of the temperature and of the move probabilities.
pub(super) const MOVES_PER_STEP: u32 = 200;
/// With nothing to optimise, the first anneal has this many moves a part.
pub(super) const FIRST_CYCLE: f64 = 100.0;
/// Each anneal after it is this many times as long.
pub(super) const CYCLE_GROWTH: f64 = 1.5;

// Moves.

/// What any move costs besides its look-ups, in packets of the kernel.
pub(super) const MOVE_WORK: u64 = 20;
/// How often a debug build measures every cached cost from scratch.
pub(super) const SWEEPS_PER_CHECK: u64 = 50;
/// The moves that each colliding part gets in a sweep.
pub(super) const MOVES_PER_SWEEP: usize = 4;
/// Where overlap is the only cost: those of the part that has most, and the power of its share of that
/// which another gets.
pub(super) const FOCUSED_MOVES: f64 = 3.0;
pub(super) const FOCUS: f64 = 0.7;
/// The chance that a free part gets one too, which lets gaps wander.
pub(super) const IDLE_SHARE: f64 = 0.03;
pub(super) const LEAST_MOVE_PROBABILITY: f64 = 0.02;
/// The share of sampled orientations that are square to the enclosure, where others are allowed.
pub(super) const SQUARE_SHARE: f64 = 0.7;
/// The same where overlap is the only cost: for a part with no face square to its own box, and with only such.
pub(super) const SQUARE_SHARES: [f64; 2] = [0.3, 1.0];
pub(super) const MOST_SQUARE_SHARE: f64 = 0.85;
/// The poses sampled for a jump, a turn in place and a shift.
pub(super) const JUMP_SAMPLES: usize = 55;
pub(super) const TURN_SAMPLES: usize = 28;
pub(super) const SHIFT_SAMPLES: usize = 10;
/// How far a shift's samples reach, as a share of the part's radius.
pub(super) const SHIFT_REACH: f64 = 0.6;
/// The chance that a jump keeps each coordinate, and with it the part's layer or row.
pub(super) const KEEP_AXIS: f64 = 0.25;
/// A jump is drawn from this share of the part's size beyond the walls, and pushed back.
pub(super) const BEYOND_WALLS: f64 = 0.25;
/// A sampled pose first settles this many resolutions below the working one.
pub(super) const COARSER_BY: usize = 2;
pub(super) const COARSE_EVALUATIONS: usize = 10;
/// It is dropped if it then costs this many times what could be accepted.
pub(super) const HOPELESS: f64 = 1.05;
pub(super) const SETTLE_EVALUATIONS: usize = 8;
/// For separating all parts at once, after each sweep.
pub(super) const SEPARATE_EVALUATIONS: usize = 18;
/// The same under a squeeze with no tables, where it is dearest.
pub(super) const SQUEEZED_EVALUATIONS: usize = 12;

// Vacancies.

/// The distance between a raster's nodes, and the same where it is made of no-fit tables.
pub(super) const RASTER_PITCH: f64 = 4.5;
pub(super) const TABLE_PITCH: f64 = 6.0;
/// A part is drawn anew once it has moved by this many pitches.
pub(super) const STALE_PATCH: f64 = 0.5;
/// With more nodes than this in all walls and obstacles, no raster is used.
pub(super) const MOST_BARRIER_NODES: f64 = 1e6;
/// The turns of one scan, and the chance that the part's own is among them.
pub(super) const SCANNED_TURNS: usize = 12;
pub(super) const KEEP_TURN: f64 = 0.5;
/// A jump scans about this many positions; a turn in place, those within this share of the part's radius.
pub(super) const JUMP_NODES: f64 = 30_000.0;
pub(super) const TURN_REACH: f64 = 0.3;
/// A jump compares so many vacancies, this many pitches apart or more, after so many steps of settling.
pub(super) const JUMP_VACANCIES: usize = 2;
pub(super) const DISTINCT_VACANCIES: f64 = 2.5;
pub(super) const VACANCY_EVALUATIONS: usize = 3;
/// A vacancy is nearly right, so it settles for fewer steps: coarsely, then finely.
pub(super) const SCANNED_EVALUATIONS: [usize; 2] = [6, 6];

// Goals.

/// The share of the first room that the parts' boxes would fill.
pub(super) const FIRST_DENSITY: f64 = 0.9;
/// The greatest and the least share by which the room shrinks after a clear layout: hot, then cold.
pub(super) const GREATEST_SQUEEZE: [f64; 2] = [0.06, 0.008];
pub(super) const LEAST_SQUEEZE: [f64; 2] = [0.009, 0.002];
/// The greatest after one that took fewer sweeps than this.
pub(super) const EASY_SQUEEZE: f64 = 0.09;
pub(super) const EASY_SWEEPS: usize = 6;
/// A squeeze is given up after so many times so many sweeps that lower the overlap by less than this share.
pub(super) const STRIKES: usize = 2;
pub(super) const PATIENCE: usize = 150;
pub(super) const REAL_PROGRESS: f64 = 0.02;
/// The sweeps in all, where the room's shape or the parts change as they go.
pub(super) const CHANGING_PATIENCE: usize = 45;
/// The sweeps before the room grows while no layout is clear, and the share by which it does.
pub(super) const FIRST_PATIENCE: usize = 6;
pub(super) const FIRST_GROWTH: f64 = 0.03;
/// The same at first, once a coarser resolution has had a clear layout.
pub(super) const REFINING_PATIENCE: usize = 10;
pub(super) const REFINING_GROWTH: f64 = 0.003;
/// After so many squeezes are given up, this share of the parts is put in anew, in this much more room.
pub(super) const RESTART_AFTER: usize = 20;
pub(super) const RESTART_SHARE: f64 = 0.3;
pub(super) const RESTART_GROWTH: f64 = 0.06;
/// Small parts are set aside between these shares of the budget, if they are this share of all or more.
pub(super) const SET_ASIDE: [f64; 2] = [0.1, 0.45];
pub(super) const LEAST_SET_ASIDE: f64 = 0.3;
/// Each has at most this share of a usual part's box, and together they have at most this share of all.
pub(super) const SMALL_PART: f64 = 0.25;
pub(super) const SMALL_PARTS: f64 = 0.1;
/// Flat parts, if they are this few, first try to tile a room with this little to spare.
pub(super) const MOST_PARTS_TO_TILE: usize = 30;
pub(super) const TILING_SPARE: f64 = 0.009;
/// Past this coldness, giving up a squeeze also returns to the best layout.
pub(super) const RETURN_FROM: f64 = 0.5;
/// Before that, the chance that it tries something else: another shape of room, or another part out.
pub(super) const DARING: f64 = 0.4;
/// The greatest logarithm by which a side of the room changes then, and after any stuck sweep.
pub(super) const RANDOM_STRETCH: f64 = 0.5;
pub(super) const YIELDING_STRETCH: f64 = 0.02;
/// A filling adds parts for about this share of the free volume at a time.
pub(super) const FILLING_BATCH: f64 = 0.02;
/// After a filling proves too tight for the exact finish, its parts keep this much more room.
pub(super) const FILLING_MARGIN: f64 = 0.1;
/// The most sweeps spent on bringing a coarse layout to the finest resolution, and the same at first
/// in passing, while there is a legal layout and the search goes on.
pub(super) const REFINING_SWEEPS: u64 = 100;
pub(super) const PASSING_SWEEPS: u64 = 15;
/// The most times that the exact finish is repeated on the result.
pub(super) const MOST_PRESSINGS: usize = 12;
/// How many times in a run the threads that lag take over the leader's layout.
pub(super) const EXCHANGES: f64 = 20.0;

// Lattices.

/// They are tried for this many copies of one part or more, in this share of the budget.
pub(super) const LEAST_FOR_LATTICE: usize = 12;
pub(super) const LATTICE_SHARE: f64 = 0.15;
pub(super) const MOST_IN_CELL: usize = 4;
/// The least and the greatest step of a random cell, in sizes of its part, and its greatest density.
pub(super) const CELL_STEPS: [f64; 2] = [0.5, 2.2];
pub(super) const CELL_DENSITY: f64 = 0.65;
/// The chance that a row has as many copies as its boxes allow.
pub(super) const TOUCHING_ROWS: f64 = 0.3;
pub(super) const CELL_PRESSINGS: [Pressing; 3] = [
    Pressing { force: 1500.0, resolution: 1, evaluations: 30 },
    Pressing { force: 150.0, resolution: 2, evaluations: 30 },
    Pressing { force: 10.0, resolution: 3, evaluations: 40 },
];
/// A cell that is left with a deeper overlap does not fit.
pub(super) const DEEPEST_IN_CELL: f64 = 0.35;
pub(super) const CELLS_KEPT: usize = 4;
pub(super) const MOST_CELLS_TRIED: u64 = 20_000;
/// What trying one counts as, where moves are the budget.
pub(super) const MOVES_PER_CELL: u64 = 10;

// Compartments.

/// So many parts or more may be divided among them, and each gets at least so many.
pub(super) const LEAST_TO_DIVIDE: usize = 200;
pub(super) const LEAST_IN_COMPARTMENT: usize = 16;
/// Two opposite walls lose this share of a part's size.
pub(super) const WALL_LOSS: f64 = 0.15;
/// With a second for each part, a layout is this share higher than it could be; with less, by this power of that.
pub(super) const HASTE_LOSS: [f64; 2] = [0.08, -0.6];
/// And it is this share higher each time that there are e times as many parts.
pub(super) const CROWD_LOSS: f64 = 0.03;
/// The highest of many compartments is this share above their mean.
pub(super) const UNEVENNESS: f64 = 0.06;
/// The share of their time for a first look, which tells how long the whole verdict will take; and what
/// is kept back, in times of that.
pub(super) const FIRST_LOOK: f64 = 0.03;
pub(super) const VERDICT_RESERVE: f64 = 1.5;

// Rules, objectives and routes.

/// A broken rule costs what an overlap of the same depth over this area would.
pub(super) const RULE_AREA: f64 = 400.0;
/// For moving all parts at once when there are objectives, and after a part comes or goes.
pub(super) const OBJECTIVE_EVALUATIONS: usize = 12;
pub(super) const CHOICE_EVALUATIONS: usize = 16;
pub(super) const ROUTE_EVALUATIONS: usize = 12;
/// Routes keep this much more room than they need, since the exact finish does not move them.
pub(super) const ROUTE_MARGIN: f64 = 0.5;
/// In the search, a bend costs its whole price from this angle on, in radians.
pub(super) const FULL_BEND: f64 = 0.1;
/// Each run of a route keeps this much more length than its bends need, and no route is shorter than this.
pub(super) const RUN_SPARE: f64 = 0.15;
pub(super) const SHORTEST_ROUTE: f64 = 0.6;
/// A coarse path that lies so deep in something is taken to need a detour this many times as long.
pub(super) const DETOUR: f64 = 2.5;
/// Where only routes move, the thinnest has a radius of this many cells.
pub(super) const CELLS_IN_RADIUS: f64 = 4.0;
/// About how many nodes the planner's grid has in the enclosure.
pub(super) const PLANNING_NODES: f64 = 12_000.0;
/// What a unit of length costs more, before its weight, against a solid's surface and in another route.
pub(super) const SQUEEZE_TOLL: f64 = 60.0;
pub(super) const ROUTE_TOLL: f64 = 15.0;

// Rounds, which anneal objectives. A heat is a temperature as a share of what a jump changes the
// objectives by. A firmness is how many times as hard as they pull an overlap pushes back.

/// At the start of a round that melts, of one that warms the best layout, at their end, and after.
pub(super) const MELTING_HEAT: f64 = 0.3;
pub(super) const WARMING_HEAT: f64 = 0.04;
pub(super) const MELTED_HEAT: f64 = 0.004;
pub(super) const HARDENING_HEAT: f64 = 0.001;
/// The firmness of a soft round at first and at last, and of a firm one.
pub(super) const SOFT: [f64; 2] = [0.5, 8.0];
pub(super) const FIRM: f64 = 100.0;
/// Any firmer, and a descent would no longer shorten a tube.
pub(super) const FIRMEST_WITH_ROUTES: f64 = 30.0;
/// The most that parts may lie in each other, as a share of their radii: at first, and at last.
pub(super) const SINKING: [f64; 2] = [0.6, 0.05];
/// The share of rounds that warm the best layout, at first and at last; and of the others, the
/// share that melts in the way that has done better.
pub(super) const REHEAT_SHARE: [f64; 2] = [0.1, 0.8];
pub(super) const LEADER_SHARE: f64 = 0.7;
/// The work of the first round for each part and route. Each later one may be this many times as long.
pub(super) const FIRST_ROUND_WORK: f64 = 1e5;
pub(super) const ROUND_GROWTH: f64 = 1.4;
/// The most of the budget that the first round may melt for, and any other.
pub(super) const FIRST_ROUND_SHARE: f64 = 0.15;
pub(super) const MOST_ROUND_SHARE: f64 = 0.4;
/// The least share of the effort that each move gets.
pub(super) const LEAST_MOVE_EFFORT: f64 = 0.01;
/// How far a round has melted when parts are looked at more finely, and when routes become paths.
pub(super) const FINER_PARTS_FROM: f64 = 0.5;
pub(super) const PATHS_FROM: f64 = 0.6;
/// Ports are drawn into line from this share of a part's radius: at first, and at last.
pub(super) const FUNNEL: [f64; 2] = [1.0, 0.1];
/// Few poses save a bend and many do not, so a bend costs this many times its price at first.
pub(super) const BEND_STRESS: f64 = 3.0;
pub(super) const QUENCH_EVALUATIONS: usize = 40;
/// A round is given up if it could not beat the best, though hardening gained this share of a
/// jump for each part, or the exact finish this share of the score.
pub(super) const HARDENING_GAIN: f64 = 0.01;
pub(super) const FINISH_GAIN: f64 = 0.06;
/// The sweeps that hardening may go without a clear layout: with no layout to fall back on, and with one.
pub(super) const HARDENING_PATIENCE: [u64; 2] = [200, 30];
/// The same for parting the parts before their routes are laid.
pub(super) const PARTING_PATIENCE: u64 = 80;
pub(super) const MOST_NEAR_MISSES: u64 = 8;
pub(super) const HARDENING_IDLE_SHARE: f64 = 0.2;
/// Routes that still collide are planned anew after so many sweeps, and whenever that has doubled.
pub(super) const FIRST_REPLAN: u64 = 4;
/// A clear layout is improved for this share of the work that it took to melt.
pub(super) const POLISH_SHARE: f64 = 0.25;

// The relaxed method.

/// For separating a layout by its spheres, and then by its probes.
pub(super) const SPHERE_EVALUATIONS: usize = 8;
pub(super) const POLISH_EVALUATIONS: usize = 25;
/// The probes take over if the spheres leave less than this sum of squared depths for each part.
pub(super) const POLISH_FROM: f64 = 1.0;
/// The resolution for repairing a layout and for pulling it down the objectives.
pub(super) const ROUGH_RESOLUTION: usize = 1;
pub(super) const REPAIRS: usize = 3;
pub(super) const REPAIR_EVALUATIONS: usize = 8;
pub(super) const PULL_EVALUATIONS: usize = 15;
/// The annealer's moves that follow the pull.
pub(super) const PULL_MOVES: usize = 5;
/// In that pull, each objective counts between this share of its weight and all, on a log scale.
pub(super) const LEAST_EMPHASIS: f64 = 0.03;
/// At first, this share of the population counts as feasible; none does past this share of the run.
pub(super) const RELAXED_SHARE: f64 = 0.1;
pub(super) const RELAXED_UNTIL: f64 = 0.6;
/// Each child mutates at a share of the rates that is drawn between this and 1, on a log scale.
pub(super) const LEAST_MUTATION: f64 = 0.015;
/// The share of each generation that is made anew.
pub(super) const NEWCOMERS: f64 = 0.05;
/// So many individuals may lie within this distance of each other, which falls to zero over the run.
pub(super) const NICHE_CAPACITY: usize = 2;
pub(super) const NICHE_RADIUS: f64 = 0.06;
/// So many layouts of the first generation are annealed until they are clear: for at most so many
/// moves a part, and this share of a time budget.
pub(super) const FOUNDERS: usize = 4;
pub(super) const FOUNDER_MOVES: u64 = 500;
pub(super) const FOUNDER_SHARE: f64 = 0.3;
/// Every so many generations, so many layouts of the front go through a round of the annealer, with
/// this much work for each part, and this firmness.
pub(super) const GENERATIONS_PER_ROUND: usize = 2;
pub(super) const ROUNDS_AT_ONCE: usize = 2;
pub(super) const FRONT_ROUND_WORK: u64 = 200_000;
pub(super) const FRONT_FIRMNESS: f64 = 15.0;
/// Values of an objective differ only by this share of its spread or more.
pub(super) const FRONT_GRAIN: f64 = 0.002;
/// The most layouts on a front.
pub(super) const FRONT_SIZE: usize = 30;
pub(super) const GENERATIONS_PER_FINISH: usize = 10;
/// The most of a time budget that is kept for the exact finish of the front.
pub(super) const FINISHING_SHARE: f64 = 0.35;

// The encoded methods. Costs and temperatures are in blocks of mean size.

pub(super) const LEAST_CODE_MOVE_PROBABILITY: f64 = 0.08;
/// The first and the last temperature for trees and sequence pairs.
pub(super) const CODE_HEAT: [f64; 2] = [0.4, 0.02];
/// The share of the first that is left when there is a code to begin from.
pub(super) const WARM_START: f64 = 0.2;
/// One of their anneals has at most this many moves times the cube of the number of blocks.
pub(super) const CODE_PATIENCE: f64 = 400.0;
/// What area costs, beside that of the box around the blocks: beyond the room, and beyond the ideal box.
pub(super) const OVERFLOW_WEIGHT: f64 = 2.0;
pub(super) const CROWDING_WEIGHT: f64 = 1.0;
/// The most of the budget that goes to an exhaustive search of trees.
pub(super) const EXHAUSTIVE_SHARE: f64 = 0.7;
/// The same two for the order of empty rectangles and for alignments, with the square for the cube.
pub(super) const ORDER_HEAT: [f64; 2] = [0.05, 0.005];
pub(super) const ORDER_PATIENCE: f64 = 10.0;
pub(super) const ALIGNMENT_HEAT: [f64; 2] = [0.5, 0.005];
pub(super) const ALIGNMENT_PATIENCE: f64 = 2000.0;
/// The share by which empty rectangles try to beat their best.
pub(super) const LEAST_GAIN: f64 = 1e-3;
/// Their decision tree gets this share of the budget, if there are this few blocks, and starts afresh
/// after this many nodes.
pub(super) const TREE_SHARE: f64 = 0.4;
pub(super) const MOST_BLOCKS_IN_TREE: f64 = 60.0;
pub(super) const TREE_NODES: u64 = 5000;
/// The annealer begins from a packing of boxes if each part fills this share of its own, and there
/// are this few.
pub(super) const BOX_LIKE: f64 = 0.9;
pub(super) const MOST_BOXES_TO_START: usize = 2000;
