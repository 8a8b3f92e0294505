//! The rules that say what may come near what: mounts, and the clearances of pairs.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::pairs::MOST_PAIRS;
use super::rules::{Build, Given};
use super::values::Names;
use crate::error::Error;
use crate::problem::Site;
use crate::problem::rules::{self as built, Kind};

table! {
    /// Stands points of parts squarely on a surface, which the search chooses.
    pub struct Mount(
        /// Points that have a direction.
        mount: Names,
        /// `walls`, obstacles or parts.
        on: Names,
    ) + name {
        /// The stand-off; by default 0.
        #[schemars(range(min = 0))] gap: f64,
    }
}

impl Build for Mount {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let Given { table, subjects, .. } = given;
        let foot = |site: Site| {
            let cause = r#"`mount` must name points that have a direction, such as `battery.foot` with `points.foot = { at = [0, 0, 0], direction = "down" }` on the part"#;
            subjects
                .facing(&site)
                .map(|direction| (site, direction))
                .ok_or_else(|| table.flaw("mount", cause))
        };
        let feet: Vec<_> = subjects
            .movable(table, "mount", given.sites()?)?
            .into_iter()
            .map(foot)
            .collect::<Result<_, _>>()?;
        let named = self
            .on
            .iter()
            .map(|name| subjects.solids(table, "on", name))
            .collect::<Result<Vec<_>, _>>()?;
        let carriers = Vec::from_iter(BTreeSet::from_iter(named.concat()));
        if feet.iter().any(|(site, _)| carriers.iter().all(|carrier| *carrier == site.body)) {
            return Err(table.flaw("on", "`on` must name something besides the mounted part"));
        }
        within_limit(given, feet.len().saturating_mul(carriers.len()))?;
        let gap = table.amount("gap", self.gap)?.unwrap_or(0.0);
        Ok(Kind::Mount(Arc::new(built::Mount { feet, carriers, gap })))
    }
}

table! {
    /// Gives pairs a clearance of their own, larger or smaller than the scene's.
    pub struct Pair(
        /// Two names: of parts, tags or obstacles, or `walls`.
        pair: Names,
        /// The least gap between each of the first and each of the second.
        #[schemars(range(min = 0))] clearance: f64,
    ) + name {}
}

impl Build for Pair {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let Given { table, subjects, .. } = given;
        let [first, second] = &self.pair[..] else {
            return Err(table
                .flaw("pair", "`pair` must list two names; the same name twice pairs its copies"));
        };
        let (firsts, seconds) =
            (subjects.solids(table, "pair", first)?, subjects.solids(table, "pair", second)?);
        within_limit(given, firsts.len().saturating_mul(seconds.len()))?;
        let pairs = firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| [a.min(b), a.max(b)]));
        let pairs: Vec<_> =
            pairs.filter(|[a, b]| a != b && *a < subjects.problem.copies()).collect();
        if pairs.is_empty() {
            return Err(table.flaw("pair", "`pair` must name a part, and something else"));
        }
        Ok(Kind::Clearance { pairs, gap: table.amount("clearance", self.clearance)? })
    }
}

fn within_limit(Given { table, key, .. }: &Given, pairs: usize) -> Result<(), Error> {
    let refuse =
        || table.flaw(key, format!("`{key}` stands for more than the limit of {MOST_PAIRS} pairs"));
    (pairs <= MOST_PAIRS).then_some(()).ok_or_else(refuse)
}
