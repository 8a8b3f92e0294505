//! The ways to search, what each can honour, and which suits a problem.

use super::Settings;
use super::tuning::{BOX_LIKE, MOST_BOXES_TO_START};
use crate::error::Error;
use crate::geometry::{Mat3, Pose, Vec3};
use crate::problem::{Goal, Part, Problem, Role, Rotation};
use crate::words::name_of;

/// A code of more parts than this is too long to search.
const MOST_ALIGNED: usize = 200;

/// A way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Simulated annealing over the parts' poses. It takes any problem.
    #[default]
    Anneal,
    /// A genetic algorithm with a separation step. It finds the Pareto front of the objectives.
    Evolve,
    /// Flat rectangles, coded as a labelled ordered tree.
    OrderedTree,
    /// Flat rectangles, coded as a pair of sequences.
    SequencePair,
    /// Rectangles or boxes, put one by one into the maximal empty ones.
    EmptyRectangles,
    /// Flat parts that share arrangement lines, for the best processing sequence.
    Alignment,
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(name_of(*self, &Self::NAMES))
    }
}

impl Method {
    pub(crate) const NAMES: [(&str, Self); 6] = [
        ("anneal", Self::Anneal),
        ("evolve", Self::Evolve),
        ("ordered-tree", Self::OrderedTree),
        ("sequence-pair", Self::SequencePair),
        ("empty-rectangles", Self::EmptyRectangles),
        ("alignment", Self::Alignment),
    ];

    /// The one that the settings name, unless it would have to ignore something; else the best.
    pub(crate) fn choose(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        let can_take = |method: Self| method.obstacle(problem, settings).is_none();
        let is_square = |part: &Part| {
            !matches!(part.rotation, Rotation::Free | Rotation::Upright | Rotation::About(_))
        };
        let is_plain_rectangle = |part: &Part| {
            problem.dimensions().is_flat()
                && is_square(part)
                && boxiness(part, &part.solid().to_file) > 1.0 - 1e-9
        };
        let method = match settings.method {
            Some(method) => method,
            None if problem.has_areas() && can_take(Self::Alignment) => Self::Alignment,
            None if problem.parts.iter().all(is_plain_rectangle)
                && can_take(Self::EmptyRectangles) =>
            {
                Self::EmptyRectangles
            }
            None if is_freight(problem) && can_take(Self::EmptyRectangles) => Self::EmptyRectangles,
            None => Self::Anneal,
        };
        match method.obstacle(problem, settings) {
            Some(what) => Err(Error::invalid(
                "method",
                format!("cannot be {method} here: that method cannot honour {what}"),
            )),
            None => Ok(method),
        }
    }

    /// Whether the annealer, where it was not asked for by name, begins from a packing of boxes.
    pub(super) fn begins_with_boxes(problem: &Problem, settings: &Settings) -> bool {
        settings.method.is_none()
            && problem.copies() <= MOST_BOXES_TO_START
            && problem.parts.iter().all(|part| boxiness(part, &Pose::at(Vec3::zeros())) > BOX_LIKE)
            && Self::EmptyRectangles.obstacle(problem, settings).is_none()
    }

    /// The first thing that it would have to ignore.
    pub(super) fn obstacle(self, problem: &Problem, settings: &Settings) -> Option<String> {
        let when = |applies: bool, what: &str| applies.then(|| what.to_owned());
        let has_codes = matches!(self, Self::OrderedTree | Self::SequencePair | Self::Alignment);
        let of_all = when(
            self != Self::Evolve && !settings.population.is_empty(),
            "more than one layout to begin from",
        )
        .or(when(
            settings.code.is_some() && !has_codes && settings.start.is_none(),
            "a `code`, which is for ordered-tree, sequence-pair or alignment",
        ));
        let of_all = of_all.or(when(
            problem.purpose().spreads() && settings.alternatives > 1,
            "`alternatives` with the goal `containers`",
        ));
        if self == Self::Anneal {
            return of_all;
        }
        let resting = problem
            .rules
            .all
            .iter()
            .find(|rule| rule.asks_rest())
            .filter(|_| self != Self::EmptyRectangles || !are_cartons(problem));
        let optional = problem.parts.iter().find(|part| part.least_count() < part.count);
        let of_others = of_all
            .or(problem.routes.first().map(|route| format!("the route {:?}", route.name)))
            .or(optional.map(|part| format!("the choice of whether to place {:?}", part.name)))
            .or(when(
                problem.purpose().picks_parts() && self != Self::EmptyRectangles,
                "the goal `fill`",
            ))
            .or(when(
                problem.purpose().spreads() && self != Self::EmptyRectangles,
                "the goal `containers`",
            ))
            .or(resting.map(|rule| format!("the rule {:?}", rule.name)))
            .or(when(settings.stay, "`stay`"))
            .or(when(settings.alternatives > 1, "`alternatives`"));
        if self == Self::Evolve {
            return of_others;
        }
        let barrier = |role: &Role| match role {
            Role::Obstacle(name) => format!("the obstacle {name:?}"),
            _ => "an enclosure that is not a box".to_owned(),
        };
        of_others
            .or(problem
                .rules
                .all
                .iter()
                .find(|rule| rule.of_load().is_none())
                .map(|rule| format!("the rule {:?}", rule.name)))
            .or(problem.objectives.first().map(|term| format!("the objective {:?}", term.name)))
            .or(problem.enclosure.barriers.first().map(|first| barrier(&first.role)))
            .or(when(has_codes && !problem.dimensions().is_flat(), "a scene that is not flat"))
            .or(when(
                settings.start.is_some()
                    && self != Self::OrderedTree
                    && !problem.purpose().spreads(),
                "a layout to begin from",
            ))
            .or(when(self == Self::Alignment && problem.goal == Goal::Height, "the goal `height`"))
            .or(when(
                self == Self::Alignment && problem.copies() > MOST_ALIGNED,
                &format!("more than {MOST_ALIGNED} parts"),
            ))
    }

    /// What a budget of moves counts.
    pub(crate) fn step_name(self) -> &'static str {
        match self {
            Self::Anneal => "move",
            Self::Evolve => "evaluation",
            _ => "code",
        }
    }
}

/// Whether each part is a box, and square to the enclosure in each of its favoured turns.
fn are_cartons(problem: &Problem) -> bool {
    problem.parts.iter().all(|part| {
        let is_square =
            |turn: &Mat3| turn.iter().all(|entry| (entry - entry.round()).abs() < 1e-12);
        let pose = if part.rotation == Rotation::Free {
            Pose::at(Vec3::zeros())
        } else {
            part.solid().to_file
        };
        !matches!(part.rotation, Rotation::About(_))
            && part.rotation.listed().iter().flatten().all(is_square)
            && boxiness(part, &pose) > 1.0 - 1e-9
    })
}

/// Cartons that must stand, or go into several containers, or that fill one and cannot tilt.
fn is_freight(problem: &Problem) -> bool {
    let may_tilt = problem.parts.iter().any(|part| part.rotation.listed().is_none());
    (problem.asks_rest()
        || problem.purpose().spreads()
        || (problem.purpose().picks_parts() && !may_tilt))
        && problem.copies() > 1
        && are_cartons(problem)
}

/// The share of its box that a part fills, with its solid at a pose.
fn boxiness(part: &Part, pose: &Pose) -> f64 {
    part.solid().volume
        / part.shape.dimensions().content(part.solid().surface.bounds_at(pose).size())
}
