//! The `[[objective]]` tables.

use std::sync::Arc;

use super::document::Table;
use super::keys;
use super::subjects::{Marks, Subjects};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::objectives::{
    BoundingBox, Brackets, CentreOfGravity, Configuration, Inertia, Links, Measure, Routes,
    Temperature, Unevenness,
};
use crate::problem::rules::Row;

const AMBIENT: f64 = 25.0;
/// Air that is free to circulate carries heat about as well as a solid of this many W/(m K).
const CONDUCTIVITY: f64 = 1.0;

/// Each table, with what it minimises.
pub(super) fn read<'a>(root: &Table<'a>) -> Result<Vec<(Table<'a>, &'static str)>, Error> {
    let all: Vec<&str> = keys::OBJECTIVE
        .into_iter()
        .chain(keys::OBJECTIVES.iter().flat_map(|(_, own)| own.iter().copied()))
        .collect();
    let entry = |table: Table<'a>| {
        let choices = keys::OBJECTIVES.map(|(name, own)| (name, (name, own)));
        let (name, own) = table.required("minimise", table.choice("minimise", &choices)?)?;
        Ok((table.with_keys(&[&keys::OBJECTIVE, own].concat())?, name))
    };
    root.tables("objective", &all)?.into_iter().map(entry).collect()
}

/// Routes and optional parts are paid for even if no table says so.
pub(super) fn add(
    problem: &mut Problem,
    root: &Table,
    entries: &[(Table, &str)],
    marks: &[Marks],
) -> Result<(), Error> {
    for (table, name) in entries {
        let kind = kind(table, name, &Subjects { problem, marks })?;
        let added = problem.add_objective(
            table.text("name")?.unwrap_or(name).to_owned(),
            table.number("weight")?.unwrap_or(1.0),
            kind,
        );
        added.map_err(|error| {
            if matches!(&error, Error::Invalid { key, .. } if key == "goal") { root } else { table }
                .locate(error)
        })?;
    }
    for (name, kind, is_needed) in [
        ("routes", Arc::new(Routes) as Arc<dyn Measure>, !problem.routes.is_empty()),
        ("links", Arc::new(Links), !problem.links.is_empty()),
        ("configuration", Arc::new(Configuration), problem.has_choices()),
    ] {
        if is_needed && entries.iter().all(|(_, given)| *given != name) {
            problem
                .add_objective(name.to_owned(), 1.0, kind)
                .map_err(|error| root.locate(error))?;
        }
    }
    Ok(())
}

fn kind(table: &Table, name: &str, subjects: &Subjects) -> Result<Arc<dyn Measure>, Error> {
    let (problem, lacks) = (subjects.problem, |what: &str| {
        Err(table.flaw("minimise", format!("`{name}` needs {what}")))
    });
    Ok(match name {
        "bounding-box" => Arc::new(BoundingBox),
        "centre-of-gravity" => {
            Arc::new(CentreOfGravity { near: table.triple("near")?.map(Into::into) })
        }
        "inertia" => Arc::new(Inertia {
            direction: table.required("about", table.axis("about")?)?,
            through: table.triple("through")?.map(Into::into),
        }),
        "brackets" => Arc::new(Brackets),
        "routes" if problem.routes.is_empty() => return lacks("a [[route]]"),
        "routes" => Arc::new(Routes),
        "links" if problem.links.is_empty() => return lacks("a [[link]]"),
        "links" => Arc::new(Links),
        "configuration" => Arc::new(Configuration),
        "temperature" => {
            let sources =
                (0..problem.copies()).filter(|&body| problem.part_of(body).power > 0.0).count();
            if sources == 0 {
                return lacks("a part with a `power`");
            } else if sources * problem.copies() > Temperature::MOST_PAIRS {
                return lacks(&format!(
                    "at most {} pairs of a part and one with a `power`",
                    Temperature::MOST_PAIRS
                ));
            }
            Arc::new(Temperature {
                ambient: table.length("ambient")?.unwrap_or(AMBIENT),
                conductivity: table.size("conductivity")?.unwrap_or(CONDUCTIVITY),
            })
        }
        _ => Arc::new(Unevenness(Row {
            sites: subjects.sites(table, "of")?,
            direction: table.required("along", table.direction("along")?)?,
            ends: table.span("between")?,
        })),
    })
}
