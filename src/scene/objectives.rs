//! The kinds of `[[objective]]`, each named after its value of `minimise`.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::reader::{Mistake, by_looking, choose, keys_of, read, wrong};
use super::subjects::{Marks, Subjects};
use super::table::Table;
use super::values::{Direction, Names};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::objectives::{self as built, Measure};
use crate::problem::rules::Row;

const AMBIENT: f64 = 25.0;
/// Air that is free to circulate carries heat about as well as a solid of this many W/(m K).
const CONDUCTIVITY: f64 = 1.0;

macro_rules! kinds {
    ($($(#[$doc:meta])* $word:literal $kind:ident $needed:tt {$($keys:tt)*})*) => {
        $(table! { $(#[$doc])* pub struct $kind $needed + name { $($keys)*
            /// At equal weights, objectives count alike; by default 1.
            #[schemars(range(min = 0))] weight: f64,
        }}
        converts!(Objective::$kind, $kind);)*

        /// Something to minimise. It converts from each kind.
        #[derive(Clone, Debug, Serialize, schemars::JsonSchema)]
        #[serde(tag = "minimise")]
        #[non_exhaustive]
        pub enum Objective { $($(#[$doc])* #[serde(rename = $word)] $kind($kind),)* }

        impl Objective {
            const READERS: &[(&str, fn(&Value) -> Result<Self, Mistake>)] =
                &[$(($word, |keys| read(keys).map(Self::$kind)),)*];

            fn keys() -> Vec<String> {
                [vec!["minimise".to_owned()], $(keys_of::<$kind>(),)*].concat()
            }

            /// What it minimises, its name and its weight.
            fn heading(&self) -> (&'static str, &Option<String>, Option<f64>) {
                match self { $(Self::$kind(own) => ($word, &own.name, own.weight),)* }
            }
        }
    };
}

kinds! {
    /// The volume of the box around the parts.
    "bounding-box" BoundingBox() {}
    /// The height of the centre of gravity.
    "centre-of-gravity" CentreOfGravity() {
        /// Its distance from this point counts instead.
        near: Vec<f64>,
    }
    /// The moment of inertia.
    "inertia" Inertia(
        /// The direction of the axis.
        about: Direction,
    ) {
        /// A point of the axis; by default the centre of gravity.
        through: Vec<f64>,
    }
    /// The brackets that hold the parts.
    "brackets" Brackets() {}
    /// The length and the bends of the routes.
    "routes" Routes() {}
    /// The sum of each link's weight times its length.
    "links" Links() {}
    /// The `cost` of the parts that are placed.
    "configuration" Configuration() {}
    /// The heat of the parts.
    "temperature" Temperature() {
        /// In °C; by default 25.
        ambient: f64,
        /// In W/(m K); by default 1.
        #[schemars(range(min = 0))] conductivity: f64,
    }
    /// How much the steps between neighbours differ.
    "uneven-spacing" UnevenSpacing(
        /// The parts or points.
        of: Names,
        /// The direction of their row.
        along: Direction,
    ) {
        /// The steps from and to these ends count too.
        between: [f64; 2],
    }
}

impl<'de> Deserialize<'de> for Objective {
    fn deserialize<D: Deserializer<'de>>(data: D) -> Result<Self, D::Error> {
        by_looking(data, |value| {
            let mut keys = value.as_object().ok_or_else(|| wrong("a table", value))?.clone();
            let Some(word) = keys.remove("minimise") else {
                let missing = Mistake::new("is missing").under("minimise");
                return Err(Mistake::any_unknown(value, &Self::keys()).unwrap_or(missing));
            };
            let reader = read(&word)
                .and_then(|word: String| choose(&word, Self::READERS).map_err(Mistake::new));
            reader.map_err(|mistake| mistake.under("minimise"))?(&keys.into())
        })
    }
}

/// Routes, links and optional parts are paid for even if no table says so.
pub(super) fn add(
    problem: &mut Problem,
    given: &[Objective],
    root: &Table,
    marks: &[Marks],
) -> Result<(), Error> {
    for (table, objective) in root.each("objective", given) {
        let (word, name, weight) = objective.heading();
        let measure = objective.measure(&table, &Subjects { problem, marks })?;
        let name = name.clone().unwrap_or_else(|| word.to_owned());
        problem.add_objective(name, weight.unwrap_or(1.0), measure).map_err(|error| {
            let is_of_goal = matches!(&error, Error::Invalid { key, .. } if key == "goal");
            if is_of_goal { root } else { &table }.locate(error)
        })?;
    }
    for (name, kind, is_needed) in [
        ("routes", Arc::new(built::Routes) as Arc<dyn Measure>, !problem.routes.is_empty()),
        ("links", Arc::new(built::Links), !problem.links.is_empty()),
        ("configuration", Arc::new(built::Configuration), problem.has_choices()),
    ] {
        if is_needed && given.iter().all(|objective| objective.heading().0 != name) {
            problem
                .add_objective(name.to_owned(), 1.0, kind)
                .map_err(|error| root.locate(error))?;
        }
    }
    Ok(())
}

impl Objective {
    fn measure(&self, table: &Table, subjects: &Subjects) -> Result<Arc<dyn Measure>, Error> {
        let (problem, word) = (subjects.problem, self.heading().0);
        let lacks = |what: &str| Err(table.flaw("minimise", format!("`{word}` needs {what}")));
        Ok(match self {
            Self::BoundingBox(_) => Arc::new(built::BoundingBox),
            Self::CentreOfGravity(own) => {
                Arc::new(built::CentreOfGravity { near: table.resolve("near", &own.near)? })
            }
            Self::Inertia(own) => Arc::new(built::Inertia {
                direction: own.about.axis(table, "about")?,
                through: table.resolve("through", &own.through)?,
            }),
            Self::Brackets(_) => Arc::new(built::Brackets),
            Self::Routes(_) if problem.routes.is_empty() => return lacks("a [[route]]"),
            Self::Routes(_) => Arc::new(built::Routes),
            Self::Links(_) if problem.links.is_empty() => return lacks("a [[link]]"),
            Self::Links(_) => Arc::new(built::Links),
            Self::Configuration(_) => Arc::new(built::Configuration),
            Self::Temperature(own) => {
                let sources =
                    (0..problem.copies()).filter(|&body| problem.part_of(body).power > 0.0).count();
                let most = built::Temperature::MOST_PAIRS;
                if sources == 0 {
                    return lacks("a part with a `power`");
                } else if sources * problem.copies() > most {
                    return lacks(&format!(
                        "at most {most} pairs of a part and one with a `power`"
                    ));
                }
                Arc::new(built::Temperature {
                    ambient: table.length("ambient", own.ambient)?.unwrap_or(AMBIENT),
                    conductivity: table
                        .size("conductivity", own.conductivity)?
                        .unwrap_or(CONDUCTIVITY),
                })
            }
            Self::UnevenSpacing(own) => Arc::new(built::Unevenness(Row {
                sites: subjects.sites(table, "of", &own.of)?,
                direction: table.resolve("along", &own.along)?,
                ends: table.resolve("between", &own.between)?,
            })),
        })
    }
}
