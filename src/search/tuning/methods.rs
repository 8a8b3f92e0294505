//! The other methods.

// The relaxed method.

/// For separating a layout by its spheres, and then by its probes.
pub(in crate::search) const SPHERE_EVALUATIONS: usize = 8;
pub(in crate::search) const POLISH_EVALUATIONS: usize = 25;
/// The probes take over if the spheres leave less than this sum of squared depths for each part.
pub(in crate::search) const POLISH_FROM: f64 = 1.0;
/// The resolution for repairing a layout and for pulling it down the objectives.
pub(in crate::search) const ROUGH_RESOLUTION: usize = 1;
pub(in crate::search) const REPAIRS: usize = 3;
pub(in crate::search) const REPAIR_EVALUATIONS: usize = 8;
pub(in crate::search) const PULL_EVALUATIONS: usize = 15;
/// The annealer's moves that follow the pull.
pub(in crate::search) const PULL_MOVES: usize = 5;
/// In that pull, each objective counts between this share of its weight and all, on a log scale.
pub(in crate::search) const LEAST_EMPHASIS: f64 = 0.03;
/// At first, this share of the population counts as feasible; none does past this share of the run.
pub(in crate::search) const RELAXED_SHARE: f64 = 0.1;
pub(in crate::search) const RELAXED_UNTIL: f64 = 0.6;
/// Each child mutates at a share of the rates that is drawn between this and 1, on a log scale.
pub(in crate::search) const LEAST_MUTATION: f64 = 0.015;
/// The share of each generation that is made anew.
pub(in crate::search) const NEWCOMERS: f64 = 0.05;
/// So many individuals may lie within this distance of each other, which falls to zero over the run.
pub(in crate::search) const NICHE_CAPACITY: usize = 2;
pub(in crate::search) const NICHE_RADIUS: f64 = 0.06;
/// So many layouts of the first generation are annealed until they are clear: for at most so many
/// moves a part, and this share of a time budget.
pub(in crate::search) const FOUNDERS: usize = 4;
pub(in crate::search) const FOUNDER_MOVES: u64 = 500;
pub(in crate::search) const FOUNDER_SHARE: f64 = 0.3;
/// Every so many generations, so many layouts of the front go through a round of the annealer, with
/// this much work for each part, and this firmness.
pub(in crate::search) const GENERATIONS_PER_ROUND: usize = 2;
pub(in crate::search) const ROUNDS_AT_ONCE: usize = 2;
pub(in crate::search) const FRONT_ROUND_WORK: u64 = 200_000;
pub(in crate::search) const FRONT_FIRMNESS: f64 = 15.0;
/// Values of an objective differ only by this share of its spread or more.
pub(in crate::search) const FRONT_GRAIN: f64 = 0.002;
/// The most layouts on a front.
pub(in crate::search) const FRONT_SIZE: usize = 30;
pub(in crate::search) const GENERATIONS_PER_FINISH: usize = 10;
/// The most of a time budget that is kept for the exact finish of the front.
pub(in crate::search) const FINISHING_SHARE: f64 = 0.35;

// The encoded methods. Costs and temperatures are in blocks of mean size.

pub(in crate::search) const LEAST_CODE_MOVE_PROBABILITY: f64 = 0.08;
/// The first and the last temperature for trees and sequence pairs.
pub(in crate::search) const CODE_HEAT: [f64; 2] = [0.4, 0.02];
/// The share of the first that is left when there is a code to begin from.
pub(in crate::search) const WARM_START: f64 = 0.2;
/// One of their anneals has at most this many moves times the cube of the number of blocks.
pub(in crate::search) const CODE_PATIENCE: f64 = 400.0;
/// What area costs, beside that of the box around the blocks: beyond the room, and beyond the ideal box.
pub(in crate::search) const OVERFLOW_WEIGHT: f64 = 2.0;
pub(in crate::search) const CROWDING_WEIGHT: f64 = 1.0;
/// The most of the budget that goes to an exhaustive search of trees.
pub(in crate::search) const EXHAUSTIVE_SHARE: f64 = 0.7;
/// The same two for the order of empty rectangles and for alignments, with the square for the cube.
pub(in crate::search) const ORDER_HEAT: [f64; 2] = [0.05, 0.005];
pub(in crate::search) const ORDER_PATIENCE: f64 = 10.0;
pub(in crate::search) const ALIGNMENT_HEAT: [f64; 2] = [0.5, 0.005];
pub(in crate::search) const ALIGNMENT_PATIENCE: f64 = 2000.0;
/// The share by which empty rectangles try to beat their best.
pub(in crate::search) const LEAST_GAIN: f64 = 1e-3;
/// Their decision tree gets this share of the budget, if there are this few blocks, and starts afresh
/// after this many nodes.
pub(in crate::search) const TREE_SHARE: f64 = 0.4;
pub(in crate::search) const MOST_BLOCKS_IN_TREE: f64 = 60.0;
pub(in crate::search) const TREE_NODES: u64 = 5000;
/// The annealer begins from a packing of boxes if each part fills this share of its own, and there
/// are this few.
pub(in crate::search) const BOX_LIKE: f64 = 0.9;
pub(in crate::search) const MOST_BOXES_TO_START: usize = 2000;
