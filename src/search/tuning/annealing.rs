//! The annealer, as it meets a goal.

// Resolution.

/// The square root of a part's mean area is this many finest cells.
pub(in crate::search) const CELLS_ACROSS: f64 = 100.0;
/// The mean perimeter of flat parts is this many.
pub(in crate::search) const CELLS_AROUND: f64 = 400.0;
/// The annealer starts at this resolution. The one below serves to compare sampled poses.
pub(in crate::search) const FIRST_RESOLUTION: usize = 1;
pub(in crate::search) const SAMPLING_RESOLUTION: usize = 0;
/// The coldness, from 0 to 1, at which each finer resolution takes over.
pub(in crate::search) const FINER_FROM: [f64; 3] = [0.5, 0.8, 0.95];
/// A pair that seems clear is measured more finely if it overlaps by this much at the finest.
pub(in crate::search) const AUDIT_DEPTH: f64 = 0.9;
/// How often that is looked for, and the same where there are tables.
pub(in crate::search) const SWEEPS_PER_AUDIT: u64 = 30;
pub(in crate::search) const TABLED_SWEEPS_PER_AUDIT: u64 = 300;
/// Under a squeeze, a clear layout is separated at the finest resolution for so many steps. It is
/// confirmed if no overlap is then deeper than this. If not, the search goes on at this resolution or finer.
pub(in crate::search) const CONFIRMING_EVALUATIONS: usize = 25;
pub(in crate::search) const CONFIRMED_DEPTH: f64 = 0.12;
pub(in crate::search) const TRUSTED_RESOLUTION: usize = 3;
/// [`FINER_FROM`] under a squeeze, where the finest resolution only confirms.
pub(in crate::search) const SQUEEZING_FINER_FROM: [f64; 2] = [0.5, 0.93];

/// The share of a time budget that building the models may take, and the no-fit tables.
pub(in crate::search) const MODEL_TIME_SHARE: f64 = 0.15;
pub(in crate::search) const TABLE_TIME_SHARE: f64 = 0.12;
/// In a short run the models get so many seconds, or this share: the finish cannot mend what very coarse ones miss.
pub(in crate::search) const LEAST_MODEL_SECONDS: f64 = 1.5;
pub(in crate::search) const MOST_MODEL_SHARE: f64 = 0.35;
/// The tables take the first of these spacings that there is time for, and serve up to this resolution.
pub(in crate::search) const TABLE_SPACINGS: [f64; 5] = [1.5, 2.0, 2.5, 3.0, 4.0];
pub(in crate::search) const FINEST_TABLED: usize = 2;
/// [`AUDIT_DEPTH`] where there are tables.
pub(in crate::search) const TABLE_AUDIT_DEPTH: f64 = 2.0;
/// In a table, two parts of mean size overlap over the square of this; a part and a wall over so
/// many times that. It grows with their areas, so that large parts settle first.
pub(in crate::search) const TABLE_BREADTH: f64 = 5.0;
pub(in crate::search) const TABLE_WALL: f64 = 4.0;

// Cost.

/// Parts repel each other within this share of the probe pitch. Without it a descent would only
/// creep towards zero overlap, and coarse probes would slip between thin walls.
pub(in crate::search) const PADDING: f64 = 0.08;
/// An overlap shallower than this is left to the exact finish.
pub(in crate::search) const TOLERATED_DEPTH: f64 = 0.04;
/// A part whose stand-off is less than this lies flush on its carrier. The models then let it sink
/// this far for free, since their error would else read as a collision that no move can end.
pub(in crate::search) const FLUSH_WITHIN: f64 = 1.2;
pub(in crate::search) const FLUSH_SINKING: f64 = 0.15;
/// Up to this depth, the triangles are asked whether such a pair collides at all.
pub(in crate::search) const DEEPEST_PHANTOM: f64 = 1.5;
/// With no overlap deeper than this share of the probe pitch, a layout may be an exact fit.
pub(in crate::search) const NEARLY_CLEAR: f64 = 0.25;
/// Below about this cost, a pair's cost grows as the square of its depth and not in proportion.
pub(in crate::search) const SMOOTHING: f64 = 3.5;
/// What each sweep multiplies a pair's weight by: the slightest collision, the worst, and none.
pub(in crate::search) const LEAST_RAISE: f64 = 1.2;
pub(in crate::search) const GREATEST_RAISE: f64 = 2.0;
pub(in crate::search) const WEIGHT_DECAY: f64 = 0.97;
/// Under a squeeze, a pair also weighs this power of its smaller part's area, so that small parts make way.
pub(in crate::search) const SIZE_WEIGHT: f64 = 0.7;

// Temperature.

pub(in crate::search) const HOT: f64 = 0.35;
pub(in crate::search) const COLD: f64 = 0.035;
/// The factor by which a schedule may leave the geometric path from hot to cold.
pub(in crate::search) const CORRIDOR: f64 = 2.0;
/// Moves between updates of the temperature and of the move probabilities.
pub(in crate::search) const MOVES_PER_STEP: u32 = 200;
/// With nothing to optimise, the first anneal has this many moves a part.
pub(in crate::search) const FIRST_CYCLE: f64 = 100.0;
/// Each anneal after it is this many times as long.
pub(in crate::search) const CYCLE_GROWTH: f64 = 1.5;

// Moves.

/// What any move costs besides its look-ups, in packets of the kernel.
pub(in crate::search) const MOVE_WORK: u64 = 20;
/// How often a debug build measures every cached cost from scratch.
pub(in crate::search) const SWEEPS_PER_CHECK: u64 = 50;
/// The moves that each colliding part gets in a sweep.
pub(in crate::search) const MOVES_PER_SWEEP: usize = 4;
/// Where overlap is the only cost: those of the part that has most, and the power of its share of that
/// which another gets.
pub(in crate::search) const FOCUSED_MOVES: f64 = 3.0;
pub(in crate::search) const FOCUS: f64 = 0.7;
/// The chance that a free part gets one too, which lets gaps wander.
pub(in crate::search) const IDLE_SHARE: f64 = 0.03;
pub(in crate::search) const LEAST_MOVE_PROBABILITY: f64 = 0.02;
/// The share of sampled orientations that are square to the enclosure, where others are allowed.
pub(in crate::search) const SQUARE_SHARE: f64 = 0.7;
/// The same where overlap is the only cost: for a part with no face square to its own box, and with only such.
pub(in crate::search) const SQUARE_SHARES: [f64; 2] = [0.3, 1.0];
pub(in crate::search) const MOST_SQUARE_SHARE: f64 = 0.85;
/// The poses sampled for a jump, a turn in place and a shift.
pub(in crate::search) const JUMP_SAMPLES: usize = 55;
pub(in crate::search) const TURN_SAMPLES: usize = 28;
pub(in crate::search) const SHIFT_SAMPLES: usize = 10;
/// How far a shift's samples reach, as a share of the part's radius.
pub(in crate::search) const SHIFT_REACH: f64 = 0.6;
/// The chance that a jump keeps each coordinate, and with it the part's layer or row.
pub(in crate::search) const KEEP_AXIS: f64 = 0.25;
/// A jump is drawn from this share of the part's size beyond the walls, and pushed back.
pub(in crate::search) const BEYOND_WALLS: f64 = 0.25;
/// A sampled pose first settles this many resolutions below the working one.
pub(in crate::search) const COARSER_BY: usize = 2;
pub(in crate::search) const COARSE_EVALUATIONS: usize = 10;
/// It is dropped if it then costs this many times what could be accepted.
pub(in crate::search) const HOPELESS: f64 = 1.05;
pub(in crate::search) const SETTLE_EVALUATIONS: usize = 8;
/// For separating all parts at once, after each sweep.
pub(in crate::search) const SEPARATE_EVALUATIONS: usize = 18;
/// The same under a squeeze with no tables, where it is dearest.
pub(in crate::search) const SQUEEZED_EVALUATIONS: usize = 12;

// Vacancies.

/// The distance between a raster's nodes, and the same where it is made of no-fit tables.
pub(in crate::search) const RASTER_PITCH: f64 = 4.5;
pub(in crate::search) const TABLE_PITCH: f64 = 6.0;
/// A part is drawn anew once it has moved by this many pitches.
pub(in crate::search) const STALE_PATCH: f64 = 0.5;
/// With more nodes than this in all walls and obstacles, no raster is used.
pub(in crate::search) const MOST_BARRIER_NODES: f64 = 1e6;
/// The turns of one scan, and the chance that the part's own is among them.
pub(in crate::search) const SCANNED_TURNS: usize = 12;
pub(in crate::search) const KEEP_TURN: f64 = 0.5;
/// A jump scans about this many positions; a turn in place, those within this share of the part's radius.
pub(in crate::search) const JUMP_NODES: f64 = 30_000.0;
pub(in crate::search) const TURN_REACH: f64 = 0.3;
/// A jump compares so many vacancies, this many pitches apart or more, after so many steps of settling.
pub(in crate::search) const JUMP_VACANCIES: usize = 2;
pub(in crate::search) const DISTINCT_VACANCIES: f64 = 2.5;
pub(in crate::search) const VACANCY_EVALUATIONS: usize = 3;
/// A vacancy is nearly right, so it settles for fewer steps: coarsely, then finely.
pub(in crate::search) const SCANNED_EVALUATIONS: [usize; 2] = [6, 6];

// Goals.

/// The share of the first room that the parts' boxes would fill.
pub(in crate::search) const FIRST_DENSITY: f64 = 0.9;
/// The greatest and the least share by which the room shrinks after a clear layout: hot, then cold.
pub(in crate::search) const GREATEST_SQUEEZE: [f64; 2] = [0.06, 0.008];
pub(in crate::search) const LEAST_SQUEEZE: [f64; 2] = [0.009, 0.002];
/// The greatest after one that took fewer sweeps than this.
pub(in crate::search) const EASY_SQUEEZE: f64 = 0.09;
pub(in crate::search) const EASY_SWEEPS: usize = 6;
/// A squeeze is given up after so many times so many sweeps that lower the overlap by less than this share.
pub(in crate::search) const STRIKES: usize = 2;
pub(in crate::search) const PATIENCE: usize = 150;
pub(in crate::search) const REAL_PROGRESS: f64 = 0.02;
/// The sweeps in all, where the room's shape or the parts change as they go.
pub(in crate::search) const CHANGING_PATIENCE: usize = 45;
/// The sweeps before the room grows while no layout is clear, and the share by which it does.
pub(in crate::search) const FIRST_PATIENCE: usize = 6;
pub(in crate::search) const FIRST_GROWTH: f64 = 0.03;
/// The same at first, once a coarser resolution has had a clear layout.
pub(in crate::search) const REFINING_PATIENCE: usize = 10;
pub(in crate::search) const REFINING_GROWTH: f64 = 0.003;
/// After so many squeezes are given up, this share of the parts is put in anew, in this much more room.
pub(in crate::search) const RESTART_AFTER: usize = 20;
pub(in crate::search) const RESTART_SHARE: f64 = 0.3;
pub(in crate::search) const RESTART_GROWTH: f64 = 0.06;
/// Small parts are set aside between these shares of the budget, if they are this share of all or more.
pub(in crate::search) const SET_ASIDE: [f64; 2] = [0.1, 0.45];
pub(in crate::search) const LEAST_SET_ASIDE: f64 = 0.3;
/// Each has at most this share of a usual part's box, and together they have at most this share of all.
pub(in crate::search) const SMALL_PART: f64 = 0.25;
pub(in crate::search) const SMALL_PARTS: f64 = 0.1;
/// Flat parts, if they are this few, first try to tile a room with this little to spare.
pub(in crate::search) const MOST_PARTS_TO_TILE: usize = 30;
pub(in crate::search) const TILING_SPARE: f64 = 0.009;
/// Past this coldness, giving up a squeeze also returns to the best layout.
pub(in crate::search) const RETURN_FROM: f64 = 0.5;
/// Before that, the chance that it tries something else: another shape of room, or another part out.
pub(in crate::search) const DARING: f64 = 0.4;
/// The greatest logarithm by which a side of the room changes then, and after any stuck sweep.
pub(in crate::search) const RANDOM_STRETCH: f64 = 0.5;
pub(in crate::search) const YIELDING_STRETCH: f64 = 0.02;
/// A filling adds parts for about this share of the free volume at a time.
pub(in crate::search) const FILLING_BATCH: f64 = 0.02;
/// After a filling proves too tight for the exact finish, its parts keep this much more room.
pub(in crate::search) const FILLING_MARGIN: f64 = 0.1;
/// The most sweeps spent on bringing a coarse layout to the finest resolution, and the same at first
/// in passing, while there is a legal layout and the search goes on.
pub(in crate::search) const REFINING_SWEEPS: u64 = 100;
pub(in crate::search) const PASSING_SWEEPS: u64 = 15;
/// The most times that the exact finish is repeated on the result.
pub(in crate::search) const MOST_PRESSINGS: usize = 12;
/// How many times in a run the threads that lag take over the leader's layout.
pub(in crate::search) const EXCHANGES: f64 = 20.0;
