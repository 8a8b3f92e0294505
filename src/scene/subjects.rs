//! What a rule or a route names: parts, copies, tags and points.

use rustc_hash::FxHashMap;

use super::document::Table;
use crate::error::Error;
use crate::geometry::Vec3;
use crate::problem::{Problem, Site};
use crate::words::{excerpt, suggestion};

/// The most pairs that one rule may stand for.
const MOST_PAIRS: usize = 100_000;

/// What the scene calls a part, besides its name.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub tags: Vec<String>,
    /// In the coordinates of its file, each with the direction that it faces, if it has one.
    pub points: FxHashMap<String, (Vec3, Option<Vec3>)>,
}

pub(super) struct Subjects<'a> {
    pub problem: &'a Problem,
    /// For each part.
    pub marks: &'a [Marks],
}

impl Subjects<'_> {
    /// All that the text or the list of texts under `key` names.
    pub fn sites(&self, table: &Table, key: &str) -> Result<Vec<Site>, Error> {
        let mut sites = self.each(table, key)?.concat();
        sites.dedup();
        Ok(sites)
    }

    /// The same, where points would make no sense.
    pub fn bodies(&self, table: &Table, key: &str) -> Result<Vec<usize>, Error> {
        let whole = |site: Site| site.point_name.is_none().then_some(site.body);
        self.sites(table, key)?
            .into_iter()
            .map(whole)
            .collect::<Option<_>>()
            .ok_or_else(|| table.flaw(key, format!("`{key}` takes whole parts, not points")))
    }

    /// One copy of one part, or one point on it.
    pub fn only(&self, table: &Table, key: &str) -> Result<Site, Error> {
        let [site] = self.sites(table, key)?.try_into().map_err(|_| {
            table.flaw(key, format!("`{key}` must name just one; a copy is named like `pump#0`"))
        })?;
        Ok(site)
    }

    /// Every site of each name in the list under `key`, paired with every one of the next name.
    pub fn pairs(&self, table: &Table, key: &str) -> Result<Vec<[Site; 2]>, Error> {
        let groups = self.each(table, key)?;
        if groups.len() < 2 {
            return Err(table.flaw(
                key,
                format!(
                    "`{key}` must list two names or more; the same name twice pairs its copies"
                ),
            ));
        } else if groups.windows(2).map(|two| two[0].len() * two[1].len()).sum::<usize>()
            > MOST_PAIRS
        {
            return Err(table.flaw(
                key,
                format!("`{key}` stands for more than the limit of {MOST_PAIRS} pairs"),
            ));
        }
        let pairs = groups.windows(2).flat_map(|two| {
            two[0]
                .iter()
                .flat_map(|first| two[1].iter().map(move |second| [first.clone(), second.clone()]))
        });
        // A name paired with itself gives each pair once.
        let pairs: Vec<[Site; 2]> = pairs
            .filter(|[first, second]| {
                first.body < second.body
                    || (first.body > second.body && groups[0] != groups[groups.len() - 1])
            })
            .collect();
        Some(pairs)
            .filter(|pairs| !pairs.is_empty())
            .ok_or_else(|| table.flaw(key, format!("`{key}` must name different parts")))
    }

    /// The direction that a point faces, in its body's solid frame.
    pub fn facing(&self, site: &Site) -> Option<Vec3> {
        let (_, direction) = self.marks[self.problem.body_parts[site.body].0]
            .points
            .get(site.point_name.as_ref()?)?;
        Some(self.in_solid_frame(site.body, &(*direction)?))
    }

    pub fn in_solid_frame(&self, body: usize, direction: &Vec3) -> Vec3 {
        self.problem.part_of(body).solid().to_file.rotation.tr_mul(direction)
    }

    fn each(&self, table: &Table, key: &str) -> Result<Vec<Vec<Site>>, Error> {
        let names = table.texts(key)?;
        if names.is_empty() {
            return Err(table.flaw(key, format!("`{key}` must name a part, a tag or a point")));
        }
        names
            .into_iter()
            .map(|name| self.resolve(name).map_err(|cause| table.flaw(key, cause)))
            .collect()
    }

    fn bodies_named(&self, name: &str) -> Vec<usize> {
        let problem = self.problem;
        let by_name: Vec<usize> = (0..problem.copies())
            .filter(|&body| {
                problem.part_of(body).name == name
                    || (name.contains('#')
                        && format!("{}#{}", problem.part_of(body).name, problem.body_parts[body].1)
                            == name)
            })
            .collect();
        let is_tagged = |&body: &usize| {
            name == "all"
                || problem.part_of(body).variant_of.as_deref() == Some(name)
                || self.marks[problem.body_parts[body].0].tags.iter().any(|tag| tag == name)
        };
        if by_name.is_empty() { (0..problem.copies()).filter(is_tagged).collect() } else { by_name }
    }

    fn resolve(&self, name: &str) -> Result<Vec<Site>, String> {
        let problem = self.problem;
        let (owner, point) = name.rsplit_once('.').unwrap_or((name, ""));
        let (whole, owners) = (self.bodies_named(name), self.bodies_named(owner));
        if !whole.is_empty() {
            return Ok(whole.into_iter().map(|body| problem.centre(body)).collect());
        }
        if let Some(part) = problem.parts.iter().find(|part| {
            owners.is_empty() && owner.rsplit_once('#').is_some_and(|(name, _)| name == part.name)
        }) {
            return Err(format!(
                "there is no {}: the copies of {} are numbered 0 to {}",
                excerpt(owner),
                part.name,
                part.count - 1
            ));
        } else if owners.is_empty() {
            let tags = self.marks.iter().flat_map(|marks| &marks.tags).map(String::as_str);
            let known: Vec<&str> =
                problem.parts.iter().map(|part| part.name()).chain(tags).take(200).collect();
            return Err(format!(
                "no part or tag is named {}; {}",
                excerpt(owner),
                suggestion(owner, &known)
            ));
        }
        let site = |body: usize| {
            let points = &self.marks[problem.body_parts[body].0].points;
            let at = points.get(point).map(|(at, _)| *at).or((point == "origin").then(Vec3::zeros));
            at.map(|at| problem.site(body, at, Some(point))).ok_or_else(|| {
                let mut known: Vec<&str> =
                    points.keys().map(String::as_str).chain(["origin"]).collect();
                known.sort_unstable();
                format!(
                    "{} has no point {}; {}",
                    problem.part_of(body).name,
                    excerpt(point),
                    suggestion(point, &known)
                )
            })
        };
        owners.into_iter().map(site).collect()
    }
}
