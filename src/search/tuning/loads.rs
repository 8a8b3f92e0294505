//! Freight, stacking, coming apart, and several containers.

// Freight. A block's merit is its volume, times the powers below.
/// Of the share of its surface that lies against something, and of the share of its space that stays usable.
pub(in crate::search) const CONTACT_POWER: f64 = 4.0;
pub(in crate::search) const USABLE_POWER: f64 = 1.0;
/// Of its number of cartons: small ones are better kept for the gaps.
pub(in crate::search) const COUNT_POWER: f64 = -0.2;
/// After the first beam, each power is drawn within this share of that.
pub(in crate::search) const POWER_SPREAD: f64 = 0.3;
/// A block lies against what is within this share of its size.
pub(in crate::search) const CONTACT_REACH: f64 = 0.04;
/// A carton's centre lies this share of its size within what carries it.
pub(in crate::search) const CARTON_FOOTING: f64 = 0.02;
/// Each beam is this many times as wide as the last, up to the widest.
pub(in crate::search) const BEAM_GROWTH: f64 = 1.41;
pub(in crate::search) const WIDEST_BEAM: f64 = 300.0;
/// It ends after so many beams that left nothing out and gained nothing.
pub(in crate::search) const WHOLE_BEAMS: usize = 3;

// Stacking.
/// The share of the budget for the annealed layout that guides it, and for laying routes after it.
pub(in crate::search) const GUIDE_SHARE: f64 = 0.35;
pub(in crate::search) const ROUTING_SHARE: f64 = 0.4;
/// A part of usual size is this many columns wide; no grid has more columns than that.
pub(in crate::search) const COLUMNS_ACROSS: f64 = 20.0;
pub(in crate::search) const MOST_COLUMNS: f64 = 30_000.0;
/// The most faces that a part is stood on, and the most stances that one placing scans.
pub(in crate::search) const MOST_BASES: usize = 6;
pub(in crate::search) const SCANNED_STANCES: usize = 10;
/// The places that are tried on the triangles: where the part seems to stand, and where it would have to tip.
pub(in crate::search) const SHORTLISTS: [usize; 2] = [6, 4];
/// The second kind counts as higher by this share of the part's radius.
pub(in crate::search) const TIPPING_TOLL: f64 = 0.3;
/// The most steps in which it tips, and the longest, in radians.
pub(in crate::search) const TIPPING_STEPS: usize = 24;
pub(in crate::search) const LONGEST_TIP: f64 = 0.2;
/// Its centre of mass lies this share of its radius within where it bears.
pub(in crate::search) const PART_FOOTING: f64 = 1e-3;
/// Where rules or objectives judge places, so many are drawn for each stance.
pub(in crate::search) const DRAWN_PLACES: usize = 60;
/// A broken rule then counts as this many times its length in height.
pub(in crate::search) const BREACH_TOLL: f64 = 100.0;
/// The most parts that one step takes out besides what they carry, and the chance that it takes all.
pub(in crate::search) const MOST_RUINED: usize = 6;
pub(in crate::search) const FRESH_START: f64 = 0.03;
/// A step gives up after so many kinds of part have found no place.
pub(in crate::search) const MOST_MISSES: usize = 6;
/// The temperature, in usual parts that are left out.
pub(in crate::search) const STACKING_HEAT: f64 = 0.1;
/// The steps after which the room gets another shape.
pub(in crate::search) const RESHAPING_STEPS: usize = 30;
/// What placing one part counts as, where moves are the budget.
pub(in crate::search) const MOVES_PER_PLACING: u64 = 10;

// Coming apart.
/// The places that are tried for a part before it goes into one where it hooks another.
pub(in crate::search) const UNHOOKED_TRIES: usize = 8;
/// The search lets surfaces graze by this many cells as they slide.
pub(in crate::search) const GRAZING_DEPTH: f64 = 0.002;
/// What pulling one part past another counts as, in packets of the kernel.
pub(in crate::search) const PULLING_WORK: u64 = 2000;

// Several containers.
/// The share of the budget for the first loads, if they are annealed and if they are freight.
pub(in crate::search) const FIRST_LOADS: [f64; 2] = [0.45, 0.1];
/// And for pressing the last load together.
pub(in crate::search) const LAST_LOAD: f64 = 0.08;
/// The share of a container that parts are expected to fill, before any is full.
pub(in crate::search) const USUAL_FILL: f64 = 0.7;
/// A part is worth its volume to a power up to this, so that the awkward ones go first.
pub(in crate::search) const LARGE_FIRST: f64 = 1.3;
/// The most containers that are loaded anew with the last one, and the tries without gain that end it.
pub(in crate::search) const MOST_RELOADED: usize = 3;
pub(in crate::search) const FRUITLESS_RELOADS: usize = 200;

/// A part's appeal is its worth times this power of its yield, so that size decides only between
/// parts that yield nearly alike. A yield counts as no less than the second.
pub(in crate::search) const YIELD_POWER: i32 = 5;
pub(in crate::search) const LEAST_YIELD: f64 = 1e-6;
