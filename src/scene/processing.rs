//! The `[alignment]` table, and the keys of a part that go with it.

use super::table::Table;
use super::values::List;
use crate::error::Error;
use crate::problem::processing::{Line, Order, Processing, Stop};
use crate::problem::{Part, Problem};
use crate::words::{excerpt, suggestion};

table! {
    /// The settings of the method `alignment`.
    pub struct Alignment() {
        /// The order in which the tool visits the areas; by default `left-to-right-bottom-up`.
        #[schemars(extend("enum" = Order::NAMES.map(|(name, _)| name)))] order: String,
        /// Chains of parts or areas, in the order that they should be visited.
        before: List<Vec<String>>,
        /// The cost of a unit of the tool's travel.
        #[schemars(range(min = 0))] travel: f64,
        /// The cost of a broken `before`.
        #[schemars(range(min = 0))] precedence: f64,
        /// The cost of a unit of bounding area.
        #[schemars(range(min = 0))] area: f64,
        /// By default exhaustive, if the budget allows it.
        search: Search,
    }
}

/// How alignments are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// Every code is tried.
    Exhaustive,
    /// By annealing.
    Anneal,
}

impl Search {
    const NAMES: [(&str, Self); 2] = [("exhaustive", Self::Exhaustive), ("anneal", Self::Anneal)];
}
words!(Search);

pub(super) fn add_to(
    mut part: Part,
    given: &super::parts::Part,
    table: &Table,
) -> Result<Part, Error> {
    let super::parts::Part { areas, lines, slot, .. } = given;
    let keys = [("areas", areas.is_some()), ("lines", lines.is_some()), ("slot", slot.is_some())];
    if let Some((key, _)) =
        keys.iter().find(|(_, is_given)| *is_given && !table.dimensions.is_flat())
    {
        return Err(table.flaw(key, format!("`{key}` is for flat scenes")));
    }
    for (name, area @ [x, y, width, height]) in areas.iter().flatten() {
        table.finite("areas", area)?;
        if width.min(*height) < 0.0 {
            let cause = format!("the area {} must be [x, y, width, height]", excerpt(name));
            return Err(table.inner("areas").flaw(name, cause));
        }
        part = part.with_area(name, [*x, *y], [*width, *height]);
    }
    for name in lines.as_deref().unwrap_or_default() {
        let known = Line::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
        let hint = || suggestion(name, &Line::NAMES.map(|(name, _)| name));
        let line = known
            .ok_or_else(|| {
                table.flaw("lines", format!("`lines` cannot have {}; {}", excerpt(name), hint()))
            })?
            .1;
        if matches!(line, Line::Areas(_)) && part.workpiece.areas.is_empty() {
            return Err(table.flaw(
                "lines",
                format!("`lines` has {}, and the part has no `areas`", excerpt(name)),
            ));
        }
        part.workpiece.lines.push(line);
    }
    part.workpiece.slot = table.resolve("slot", slot)?.map(|slot| slot - 1);
    Ok(part)
}

pub(super) fn build(
    given: &Alignment,
    table: &Table,
    problem: &Problem,
) -> Result<Processing, Error> {
    let stops = |name: &str| {
        let areas = |body: usize| {
            problem
                .part_of(body)
                .workpiece
                .areas
                .iter()
                .enumerate()
                .map(move |(area, (own, _))| ((body, area), own))
        };
        let names = |((body, _), own): &(Stop, &String)| {
            [problem.label(*body), problem.part_of(*body).name.clone()]
                .iter()
                .any(|part| name == part || name == format!("{part}.{own}"))
        };
        let found: Vec<Stop> =
            (0..problem.copies()).flat_map(areas).filter(names).map(|(stop, _)| stop).collect();
        let cause = format!(
            "`before` names {}, which is no processing area and no part with one",
            excerpt(name)
        );
        if found.is_empty() { Err(table.flaw("before", cause)) } else { Ok(found) }
    };
    let mut precedences = Vec::new();
    for chain in given.before.as_deref().unwrap_or_default() {
        for pair in chain.windows(2) {
            let (firsts, seconds) = (stops(&pair[0])?, stops(&pair[1])?);
            if precedences.len() + firsts.len() * seconds.len() > MOST_PRECEDENCES {
                return Err(table.flaw(
                    "before",
                    format!("`before` stands for more than the limit of {MOST_PRECEDENCES} pairs"),
                ));
            }
            precedences.extend(
                firsts.iter().flat_map(|first| seconds.iter().map(|second| [*first, *second])),
            );
        }
    }
    let order = given.order.as_ref().map(|word| table.choice("order", word, &Order::NAMES));
    Ok(Processing {
        order: order.transpose()?.unwrap_or_default(),
        precedences,
        weights: [
            table.amount("travel", given.travel)?,
            table.amount("precedence", given.precedence)?,
            table.amount("area", given.area)?,
        ],
        is_exhaustive: given.search.map(|search| search == Search::Exhaustive),
        custom: None,
    })
}

const MOST_PRECEDENCES: usize = 10_000;
