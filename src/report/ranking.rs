//! Layouts from many runs, compared: their order, their duplicates and their Pareto front.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use crate::formats::csv::as_text;
use crate::geometry::turn_between;
use crate::problem::{Layout, Problem, View, likeness};
use crate::search::dominates;
use crate::verify::Verdict;
use crate::words::figure;

/// Layouts are the same if their parts are, on average, this share of the enclosure's diagonal apart,
/// and each turn of one is in the other to within so many radians.
const SAME_PLACE: f64 = 1e-3;
const SAME_TURN: f64 = 0.02;
/// Values that differ by less than this share count as equal: the exact finish leaves such gaps.
const SAME_VALUE: f64 = 1e-5;

/// A scene file with its overrides.
pub(crate) struct Design {
    pub name: String,
    pub problem: Problem,
}

/// A legal layout.
pub(crate) struct Entry {
    pub file: PathBuf,
    pub seed: Option<u64>,
    pub design: Arc<Design>,
    pub layout: Layout,
    pub verdict: Verdict,
}

/// Something that layouts are compared by.
pub(crate) struct Criterion {
    pub name: String,
    /// 1 if less is better, and -1 if more is.
    sign: f64,
    value: Box<dyn Fn(&Entry) -> f64 + Sync>,
}

pub(crate) struct Row {
    pub entry: Entry,
    /// One for each criterion.
    pub values: Vec<f64>,
    pub is_on_front: bool,
}

pub(crate) struct Ranking {
    pub criteria: Vec<Criterion>,
    /// The best first.
    pub rows: Vec<Row>,
    /// Each layout that was dropped, and the one that it repeats.
    pub duplicates: Vec<[PathBuf; 2]>,
    /// Each run without a legal layout, and why.
    pub failures: Vec<(PathBuf, String)>,
}

impl Design {
    /// Whether the same things are measured in both, in the same units.
    pub fn is_comparable(&self, other: &Self) -> bool {
        let names = |problem: &Problem| {
            problem.objectives.iter().map(|term| term.name.clone()).collect::<Vec<_>>()
        };
        let measured =
            |problem: &Problem| (problem.goal, problem.units, problem.dimensions(), names(problem));
        measured(&self.problem) == measured(&other.problem)
    }
}

impl Entry {
    fn repeats(&self, other: &Self) -> bool {
        let problem = &self.design.problem;
        Arc::ptr_eq(&self.design, &other.design) && {
            let [own, theirs] = [self, other].map(|entry| problem.arrangement(&entry.layout));
            let is_there = |pose: &crate::geometry::Pose| {
                theirs
                    .iter()
                    .flatten()
                    .any(|other| turn_between(&pose.rotation, &other.rotation) < SAME_TURN)
            };
            own.iter().flatten().all(is_there)
                && likeness::difference(&View::new(problem, &own), &theirs, &mut Vec::new())
                    < SAME_PLACE * problem.reach()
        }
    }
}

/// What the scenes optimise, then what the designs trade for it: their clearances and their room.
fn criteria(entries: &[Entry]) -> Vec<Criterion> {
    let Some(problem) = entries.first().map(|first| &first.design.problem) else {
        return Vec::new();
    };
    let criterion =
        |name: &str, unit: &str, sign: f64, value: Box<dyn Fn(&Entry) -> f64 + Sync>| Criterion {
            name: if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") },
            sign,
            value,
        };
    let (length, content) = (problem.units.to_string(), problem.content_unit());
    let own = problem.purpose().criterion(problem).map(|(name, unit, sign)| {
        let value = move |Entry { design, verdict, .. }: &Entry| {
            sign * design.problem.purpose().measure(design.problem.dimensions(), &verdict.totals())
        };
        criterion(name, &unit, sign, Box::new(value))
    });
    let mut criteria = Vec::from_iter(own);
    for (index, term) in problem.objectives.iter().enumerate() {
        criteria.push(criterion(
            &term.name,
            &term.measure.unit(problem),
            1.0,
            Box::new(move |entry| entry.verdict.objectives[index].value),
        ));
    }
    let traded = [
        criterion(
            "enclosure",
            &content,
            1.0,
            Box::new(|entry| entry.design.problem.enclosure.volume),
        ),
        criterion("clearance", &length, -1.0, Box::new(|entry| entry.design.problem.clearance)),
        criterion(
            "wall clearance",
            &length,
            -1.0,
            Box::new(|entry| entry.design.problem.wall_clearance),
        ),
    ];
    criteria.extend(traded.into_iter().filter(|Criterion { value, .. }| {
        entries.iter().any(|entry| value(entry) != value(&entries[0]))
    }));
    criteria
}

/// Pareto dominance that overlooks rounding. A lead must outweigh all that is overlooked, so that
/// no rows beat each other in a ring.
fn beats(costs: &[f64], others: &[f64]) -> bool {
    let slack = |cost: &f64| SAME_VALUE * cost.abs();
    let eased: Vec<f64> = costs.iter().map(|cost| cost - slack(cost)).collect();
    let margins: Vec<f64> =
        costs.iter().map(|cost| (costs.len() + 1) as f64 * slack(cost)).collect();
    dominates(&eased, others, &margins)
}

impl Ranking {
    /// The entries' designs must be comparable.
    pub fn new(entries: Vec<Entry>, failures: Vec<(PathBuf, String)>) -> Self {
        let criteria = criteria(&entries);
        // Each design scales its objectives in its own way, so the first one's scale serves for all.
        let factors: Vec<f64> = entries
            .iter()
            .take(1)
            .flat_map(|first| &first.verdict.objectives)
            .map(|term| term.weight / term.spread)
            .collect();
        let row = |entry: Entry| Row {
            values: criteria.iter().map(|criterion| (criterion.value)(&entry)).collect(),
            entry,
            is_on_front: false,
        };
        let costs = |row: &Row| {
            row.values
                .iter()
                .zip(&criteria)
                .map(|(value, criterion)| value * criterion.sign)
                .collect::<Vec<f64>>()
        };
        let order = |row: &Row| {
            (
                row.values.iter().zip(&factors).map(|(value, factor)| value * factor).sum::<f64>(),
                costs(row),
            )
        };
        let mut sorted: Vec<Row> = entries.into_iter().map(row).collect();
        sorted.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        let (mut rows, mut duplicates): (Vec<Row>, Vec<_>) = Default::default();
        for row in sorted {
            match rows.iter().find(|kept| row.entry.repeats(&kept.entry)) {
                Some(kept) => duplicates.push([row.entry.file, kept.entry.file.clone()]),
                None => rows.push(row),
            }
        }
        let all: Vec<Vec<f64>> = rows.iter().map(costs).collect();
        for (row, own) in rows.iter_mut().zip(&all) {
            row.is_on_front = all.iter().all(|other| !beats(other, own));
        }
        Self { criteria, rows, duplicates, failures }
    }

    /// The headings, then the cells of each row, with numbers as `number` writes them.
    pub fn table(&self, number: fn(f64) -> String) -> Vec<Vec<String>> {
        let names = self.criteria.iter().map(|criterion| criterion.name.as_str());
        let headings = ["rank", "front"].into_iter().chain(names).chain([
            "density (%)",
            "seed",
            "design",
            "file",
        ]);
        let cells = |(rank, Row { entry, values, is_on_front }): (usize, &Row)| {
            let mut cells =
                vec![rank.to_string(), if *is_on_front { "yes" } else { "no" }.to_owned()];
            cells.extend(values.iter().copied().chain([100.0 * entry.verdict.density]).map(number));
            cells.extend([
                entry.seed.map(|seed| seed.to_string()).unwrap_or_default(),
                entry.design.name.clone(),
                entry.file.display().to_string(),
            ]);
            cells
        };
        [headings.map(str::to_owned).collect()]
            .into_iter()
            .chain((1..).zip(&self.rows).map(cells))
            .collect()
    }

    pub fn write_csv(&self, out: &mut dyn Write, only_front: bool) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        for (rank, cells) in self.table(|value| value.to_string()).iter().enumerate() {
            let is_number = |cell: &str| cell.parse::<f64>().is_ok();
            if rank == 0 || !only_front || self.rows[rank - 1].is_on_front {
                writer.write_record(
                    cells
                        .iter()
                        .map(|cell| if is_number(cell) { cell.clone() } else { as_text(cell) }),
                )?;
            }
        }
        writer.flush()
    }

    pub fn in_words(&self, row: &Row) -> Vec<(String, String)> {
        self.criteria
            .iter()
            .zip(&row.values)
            .map(|(criterion, value)| (criterion.name.clone(), figure(*value)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::beats;

    #[test]
    fn rounding_neither_wins_nor_saves_a_row() {
        assert!(!beats(&[21.0, -1.0], &[21.00001, -1.0]));
        assert!(beats(&[21.00001, -3.0], &[21.0, -1.0]));
        assert!(beats(&[21.0, 0.0], &[21.1, 0.0]));
        assert!(!beats(&[21.1, -3.0], &[21.0, -1.0]));
    }
}
