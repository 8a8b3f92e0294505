//! The models of a problem's solids, as fine as its budget allows.
//!
//! The finest cell is a hundredth of the square root of the parts' mean area, or longer if memory
//! or a short time budget asks for it.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::tables::Tables;
use crate::geometry::model::Model;
use crate::geometry::{Dimensions, Solid};
use crate::problem::routes::Shunned;
use crate::problem::{Part, Problem, Role, Turns};
use crate::search::Mechanism;
use crate::search::budget::Clock;
use crate::search::tuning::{
    CELLS_ACROSS, CELLS_AROUND, CELLS_IN_RADIUS, LEAST_MODEL_SECONDS, MODEL_TIME_SHARE,
    MOST_MODEL_SHARE, TABLE_TIME_SHARE,
};

/// Surface, in faces of finest cells, that one thread turns into models in a second.
const AREA_PER_SECOND: f64 = 1.2e5;
/// This many cells of empty space take as long as one face of surface.
const CELLS_PER_AREA: f64 = 100.0;
/// The most cells in all octrees together, which bounds their memory.
const MOST_CELLS: f64 = 4e7;
/// The most that one thread would take over the no-fit tables; less if any legal layout will do.
const TABLE_SECONDS: f64 = 8.0;
const TABLE_SECONDS_TO_FIT: f64 = 0.3;
/// The model of each solid of a problem, by the solid's address.
pub(in crate::search) struct Models {
    /// The length of a finest cell, in the problem's units.
    pub cell: f64,
    by_solid: FxHashMap<usize, Arc<Model>>,
    pub(super) tables: Option<Arc<Tables>>,
    pub(super) without: Option<Mechanism>,
}

impl Models {
    /// None if time runs out first.
    pub fn build(
        problem: &Problem,
        turns: &[Turns],
        clock: &Clock,
        without: Option<Mechanism>,
    ) -> Option<Self> {
        let thread_seconds =
            clock.time.map(|time| time.as_secs_f64() * rayon::current_num_threads() as f64);
        let cell = finest_cell(problem, thread_seconds);
        let build = |(solid, gap): (&Solid, f64)| {
            (!clock.is_up()).then(|| (address(solid), Arc::new(Model::new(solid, cell, gap))))
        };
        let by_solid =
            solids(problem).into_par_iter().with_max_len(1).map(build).collect::<Option<_>>()?;
        let mut models = Self { cell, by_solid, tables: None, without };
        let budget = clock.thread_seconds(rayon::current_num_threads());
        let seconds = (budget * TABLE_TIME_SHARE).min(if problem.takes_any_layout() {
            TABLE_SECONDS_TO_FIT
        } else {
            TABLE_SECONDS
        });
        // Among parts that are mostly fixed, few pairs would ever be looked up.
        let most_move = 2 * (0..problem.copies()).filter(|&body| problem.is_drawn(body)).count()
            <= problem.copies();
        if most_move && !problem.asks_rest() && without != Some(Mechanism::Tables) && !clock.is_up()
        {
            models.tables =
                Tables::build(&models.of_parts(problem), turns, problem.clearance / cell, seconds)
                    .map(Arc::new);
        }
        Some(models)
    }

    /// As fine as a budget of so many seconds allows.
    #[cfg(any(feature = "viewer", feature = "internals"))]
    pub fn without_tables(problem: &Problem, seconds: f64) -> Self {
        let cell = finest_cell(problem, Some(seconds * rayon::current_num_threads() as f64));
        Self { cell, by_solid: Default::default(), tables: None, without: None }
            .with_those_of(problem)
    }

    /// The same, for a problem that has some other solids and so can use no tables.
    pub fn with_those_of(&self, problem: &Problem) -> Self {
        let model = |(solid, gap): (&Solid, f64)| {
            let known = self.by_solid.get(&address(solid)).cloned();
            (address(solid), known.unwrap_or_else(|| Arc::new(Model::new(solid, self.cell, gap))))
        };
        Self {
            by_solid: solids(problem).into_par_iter().with_max_len(1).map(model).collect(),
            tables: None,
            ..*self
        }
    }

    fn of_parts(&self, problem: &Problem) -> Vec<Arc<Model>> {
        problem.parts.iter().map(|part| self.of(part.solid())).collect()
    }

    pub(super) fn of(&self, solid: &Solid) -> Arc<Model> {
        Arc::clone(&self.by_solid[&address(solid)])
    }
}

/// The length of the finest cell, and each part's model. `cell` holds if memory allows.
pub(crate) fn part_models(problem: &Problem, cell: Option<f64>) -> (f64, Vec<Arc<Model>>) {
    let finest = finest_cell(problem, None);
    let cell = cell.unwrap_or(finest).clamp(finest, 10.0 * finest);
    let is_part =
        |solid: &Solid| problem.parts.iter().any(|part| std::ptr::eq(&**part.solid(), solid));
    let wanted = solids(problem).into_par_iter().filter(|(solid, _)| is_part(solid));
    let by_solid =
        wanted.map(|(solid, gap)| (address(solid), Arc::new(Model::new(solid, cell, gap))));
    let models = Models { cell, by_solid: by_solid.collect(), tables: None, without: None };
    (cell, models.of_parts(problem))
}

fn address(solid: &Solid) -> usize {
    std::ptr::from_ref(solid).addr()
}

/// For each body, each obstacle, and the walls.
pub(super) fn widest_gaps(problem: &Problem) -> Vec<f64> {
    let mut gaps = vec![problem.clearance; problem.copies()];
    gaps.resize(problem.walls() + 1, problem.wall_clearance);
    for (pair, gap) in &problem.rules.clearances.kept {
        pair.iter().for_each(|&body| gaps[body] = gaps[body].max(*gap));
    }
    gaps
}

/// Each distinct solid, with the widest gap that is measured from it.
fn solids(problem: &Problem) -> Vec<(&Solid, f64)> {
    let routes =
        problem.routes.iter().map(|route| route.diameter + route.clearance).fold(0.0, f64::max);
    let gaps = widest_gaps(problem);
    let parts = (0..problem.copies())
        .map(|body| (&**problem.part_of(body).solid(), gaps[body].max(routes)));
    let walls = problem.enclosure.barriers.iter().enumerate().map(|(index, wall)| {
        let gap =
            if wall.role == Role::Opening { 0.0 } else { gaps[problem.barrier_number(index)] };
        (&*wall.solid, gap.max(routes))
    });
    let keeps = problem.routes.iter().flat_map(|route| &route.keeps);
    let route_zones = keeps.filter_map(|keep| {
        if let Shunned::Zone(solid) = &keep.from { Some((&**solid, routes)) } else { None }
    });
    let regions =
        problem.zones().map(|(_, solid)| solid).chain(problem.sweeps().map(|(_, solid)| solid));
    let (mut distinct, mut places): (Vec<(&Solid, f64)>, FxHashMap<usize, usize>) =
        Default::default();
    for (solid, gap) in
        parts.chain(walls).chain(route_zones).chain(regions.map(|solid| (solid, 0.0)))
    {
        let place = *places.entry(address(solid)).or_insert_with(|| {
            distinct.push((solid, gap));
            distinct.len() - 1
        });
        distinct[place].1 = distinct[place].1.max(gap);
    }
    distinct
}

/// The cell length that suits the parts' size, or a longer one if building its models would take
/// too much memory, or too much of `thread_seconds`.
fn finest_cell(problem: &Problem, thread_seconds: Option<f64>) -> f64 {
    // The parts that move set the scale, and not the screws of an assembly around them.
    let any_moves = problem.parts.iter().any(|part| part.fixed.is_none());
    let parts = || problem.parts.iter().filter(|part| part.fixed.is_none() || !any_moves);
    let count = parts().map(Part::count).sum::<usize>() as f64;
    let area: f64 = parts().map(|part| part.solid().surface.area() * part.count as f64).sum();
    // A thin tube must not be lost in the error of a look-up.
    let thinnest = problem.routes.iter().map(|route| route.radius()).fold(f64::INFINITY, f64::min);
    let perimeter =
        || parts().map(|part| part.solid().perimeter() * part.count as f64).sum::<f64>();
    let suited = match problem.dimensions() {
        Dimensions::Two => perimeter() / count / CELLS_AROUND,
        Dimensions::Three => (area / count).sqrt() / CELLS_ACROSS,
    };
    // Where no part moves, the routes alone are to be resolved.
    let only_routes = thinnest.is_finite() && !any_moves;
    let suited =
        if only_routes { thinnest / CELLS_IN_RADIUS } else { thinnest.clamp(0.5 * suited, suited) };
    let solids = solids(problem);
    let most_area = thread_seconds.map_or(f64::INFINITY, |seconds| {
        (seconds * MODEL_TIME_SHARE).max(LEAST_MODEL_SECONDS.min(seconds * MOST_MODEL_SHARE))
            * AREA_PER_SECOND
    });
    let is_affordable = |cell: &f64| {
        let sizes = solids.iter().map(|(solid, gap)| Model::size(solid, *cell, *gap));
        let (cells, area) = sizes.fold((0.0, 0.0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
        cells <= MOST_CELLS && area + cells / CELLS_PER_AREA <= most_area
    };
    let choices = std::iter::successors(Some(suited), |cell| Some(cell * 1.1)).take(24);
    choices.clone().find(is_affordable).or(choices.last()).unwrap_or(suited)
}
