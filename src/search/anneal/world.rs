//! A problem as the annealer sees it: models, in cells.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::model::Model;
use crate::geometry::{Aabb, Pose, Solid};
use crate::problem::{Goal, Problem, Turns};
use crate::search::budget::Clock;
use crate::search::tuning::CELLS_ACROSS;

/// Surface, in faces of finest cells, that one thread turns into models in a second.
const AREA_PER_SECOND: f64 = 1.2e5;
/// The share of a time budget that building models may take.
const MODEL_TIME_SHARE: f64 = 0.15;
/// The most cells in all octrees together, which bounds their memory.
const MOST_CELLS: f64 = 4e7;

pub(in crate::search) struct World<'a> {
    pub goal: Goal,
    /// The length of a finest cell, in the problem's units.
    pub cell: f64,
    pub bodies: Vec<Body<'a>>,
    /// Each with the gap to keep from it.
    pub barriers: Vec<(Model, Pose, f64)>,
    /// The enclosure's box, less the wall clearance.
    pub limits: Aabb,
    pub usable_volume: f64,
    pub gap: f64,
}

/// One copy of a part.
pub(in crate::search) struct Body<'a> {
    pub part: usize,
    pub model: Arc<Model>,
    pub turns: &'a Turns,
    pub volume: f64,
}

impl<'a> World<'a> {
    /// None if time runs out first.
    pub fn build(problem: &Problem, turns: &'a [Turns], clock: &Clock) -> Option<Self> {
        let seconds =
            clock.time.map(|time| time.as_secs_f64() * rayon::current_num_threads() as f64);
        let cell = finest_cell(problem, seconds);
        let model =
            |solid: &Solid, gap: f64| (!clock.is_up()).then(|| Model::new(solid, cell, gap));
        let (models, barriers): (Option<FxHashMap<_, _>>, Option<Vec<_>>) = rayon::join(
            || {
                let build = |solid: &Solid| {
                    Some((
                        std::ptr::from_ref(solid).addr(),
                        Arc::new(model(solid, problem.clearance)?),
                    ))
                };
                distinct_solids(problem).into_par_iter().with_max_len(1).map(build).collect()
            },
            || {
                let barriers = problem.enclosure.barriers.par_iter();
                barriers
                    .map(|barrier| {
                        let gap = barrier.clearance(problem.wall_clearance);
                        Some((
                            model(&barrier.solid, gap)?,
                            barrier.pose().scaled(1.0 / cell),
                            gap / cell,
                        ))
                    })
                    .collect()
            },
        );
        let models = models?;
        let body = |(part, _): (usize, usize)| {
            let solid = problem.parts[part].solid();
            let model = Arc::clone(&models[&Arc::as_ptr(solid).addr()]);
            // A sheet has no volume, but placing it must still count for something.
            let volume = (solid.volume / cell.powi(3)).max(1e-3 * model.area);
            Body { part, model, turns: &turns[part], volume }
        };
        Some(Self {
            goal: problem.goal,
            cell,
            bodies: problem.bodies().map(body).collect(),
            barriers: barriers?,
            limits: problem.enclosure.bounds.grown(-problem.wall_clearance).scaled(1.0 / cell),
            usable_volume: problem.enclosure.greatest_volume / cell.powi(3),
            gap: problem.clearance / cell,
        })
    }
}

fn distinct_solids(problem: &Problem) -> Vec<&Solid> {
    let mut seen = rustc_hash::FxHashSet::default();
    problem
        .parts
        .iter()
        .map(|part| part.solid())
        .filter(|solid| seen.insert(Arc::as_ptr(solid)))
        .map(|solid| &**solid)
        .collect()
}

/// The cell length that suits the parts' size, or a longer one if building its models would take
/// too much memory, or too much of `thread_seconds`.
pub(crate) fn finest_cell(problem: &Problem, thread_seconds: Option<f64>) -> f64 {
    let area: f64 =
        problem.parts.iter().map(|part| part.solid().surface.area() * part.count as f64).sum();
    let suited = (area / problem.copies() as f64).sqrt() / CELLS_ACROSS;
    let mut solids = distinct_solids(problem);
    solids.extend(problem.enclosure.barriers.iter().map(|barrier| &*barrier.solid));
    let most_area = thread_seconds
        .map_or(f64::INFINITY, |seconds| seconds * MODEL_TIME_SHARE * AREA_PER_SECOND);
    let is_affordable = |cell: &f64| {
        let sizes = solids.iter().map(|solid| Model::size(solid, *cell, problem.clearance));
        let (cells, area) = sizes.fold((0.0, 0.0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
        cells <= MOST_CELLS && area <= most_area
    };
    let choices = std::iter::successors(Some(suited), |cell| Some(cell * 1.1)).take(24);
    choices.clone().find(is_affordable).or(choices.last()).unwrap_or(suited)
}
