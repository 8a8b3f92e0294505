//! What a rule or a route names: parts, copies, obstacles, tags and points.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::Point;
use super::table::Table;
use super::values::{List, Port};
use crate::error::Error;
use crate::geometry::Vec3;
use crate::problem::{Problem, Shape, Site};
use crate::words::{excerpt, suggestion};

/// What the scene calls a part, besides its name.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub tags: Vec<String>,
    /// In the coordinates of its file, each with the direction that it faces, if it has one.
    pub points: FxHashMap<String, (Vec3, Option<Vec3>)>,
}

impl Marks {
    pub fn of(
        table: &Table,
        tags: &Option<List<String>>,
        points: &Option<BTreeMap<String, Point>>,
    ) -> Result<Self, Error> {
        let mut marks =
            Self { tags: tags.as_deref().unwrap_or_default().to_vec(), ..Self::default() };
        for (name, point) in points.iter().flatten() {
            let (points, port) = (table.inner("points"), table.inner("points").inner(name));
            let point = match point {
                Point::At(at) => (points.resolve(name, at)?, None),
                Point::Port(Port { at, direction }) => {
                    (port.resolve("at", at)?, port.resolve("direction", direction)?)
                }
            };
            marks.points.insert(name.clone(), point);
        }
        Ok(marks)
    }

    /// A product of an assembly answers to its path too, and to that of each subassembly above it.
    /// With `in_part`, a path may begin anywhere and lack its numbers, so that the name of a product
    /// stands for all its instances. Under `split = true` it names just the first.
    pub fn with_paths(&self, shape: &Shape, in_part: bool) -> Self {
        let (steps, _) = shape.origin().unmoved().0.occurrence().unzip();
        let (steps, mut marks) = (steps.unwrap_or_default(), self.clone());
        let unnumbered = |step: &String| {
            step.rsplit_once(':')
                .filter(|(_, number)| number.parse::<usize>().is_ok())
                .map_or(step.clone(), |(name, _)| name.to_owned())
        };
        let plain = Vec::from_iter(steps.iter().map(unnumbered));
        for end in 2..=steps.len() {
            marks.tags.push(steps[..end].join("/"));
            for start in (0..end).filter(|_| in_part) {
                marks.tags.extend([&steps, &plain].map(|own| own[start..end].join("/")));
            }
        }
        marks
    }
}

pub(super) struct Subjects<'a> {
    pub problem: &'a Problem,
    /// For each part, and then for each obstacle.
    pub marks: &'a [Marks],
}

impl Subjects<'_> {
    fn marks_of(&self, body: usize) -> &Marks {
        let problem = self.problem;
        &self.marks[problem
            .body_parts
            .get(body)
            .map_or_else(|| problem.parts.len() + body - problem.copies(), |(part, _)| *part)]
    }

    /// Refuses an obstacle where a key is about what can move.
    pub fn movable(&self, table: &Table, key: &str, sites: Vec<Site>) -> Result<Vec<Site>, Error> {
        match sites.iter().find(|site| site.body >= self.problem.copies()) {
            Some(site) => Err(table.flaw(
                key,
                format!(
                    "`{key}` is for parts, and {} is an obstacle",
                    self.problem.label(site.body)
                ),
            )),
            None => Ok(sites),
        }
    }

    /// Whole parts and obstacles, and for the word `walls` the enclosure.
    pub fn solids(&self, table: &Table, key: &str, name: &String) -> Result<Vec<usize>, Error> {
        if name.trim().eq_ignore_ascii_case("walls") {
            return Ok(vec![self.problem.walls()]);
        }
        let whole = |site: Site| site.point_name.is_none().then_some(site.body);
        let bodies = self
            .sites(table, key, std::slice::from_ref(name))?
            .into_iter()
            .map(whole)
            .collect::<Option<_>>();
        bodies.ok_or_else(|| {
            table.flaw(key, format!("`{key}` takes parts, obstacles and \"walls\", not points"))
        })
    }

    /// All that the names under `key` stand for.
    pub fn sites(&self, table: &Table, key: &str, names: &[String]) -> Result<Vec<Site>, Error> {
        let (mut sites, mut seen) = (self.each(table, key, names)?.concat(), FxHashSet::default());
        sites.retain(|site| seen.insert((site.body, site.point_name.clone())));
        Ok(sites)
    }

    /// The same, where points would make no sense.
    pub fn bodies(&self, table: &Table, key: &str, names: &[String]) -> Result<Vec<usize>, Error> {
        let whole = |site: Site| site.point_name.is_none().then_some(site.body);
        self.movable(table, key, self.sites(table, key, names)?)?
            .into_iter()
            .map(whole)
            .collect::<Option<_>>()
            .ok_or_else(|| table.flaw(key, format!("`{key}` takes whole parts, not points")))
    }

    /// One copy of one part, or one point on it; or the same of each variant of a set, of which a
    /// layout has only one. A word that stands for more is taken as the part of that name.
    pub fn only(&self, table: &Table, key: &str, names: &[String]) -> Result<Vec<Site>, Error> {
        let set_of = |site: &Site| self.problem.part_of(site.body).variant_of.as_ref();
        let is_one = |sites: &Vec<Site>| {
            let are_variants = |two: &[Site]| {
                two[0].body != two[1].body
                    && set_of(&two[0]).is_some_and(|set| Some(set) == set_of(&two[1]))
            };
            sites.windows(2).all(are_variants)
        };
        let by_name = match names {
            [name] => self.resolve(name, false).ok(),
            _ => None,
        };
        match (self.sites(table, key, names), by_name.filter(is_one)) {
            (Ok(sites), _) if is_one(&sites) => Ok(sites),
            (_, Some(sites)) => Ok(sites),
            (Err(error), None) => Err(error),
            (Ok(_), None) => Err(table
                .flaw(key, format!("`{key}` must name just one; a copy is named like `pump#0`"))),
        }
    }

    /// The direction that a point faces, in its body's solid frame.
    pub fn facing(&self, site: &Site) -> Option<Vec3> {
        let (_, direction) = self.marks_of(site.body).points.get(site.point_name.as_ref()?)?;
        Some(self.in_solid_frame(site.body, &(*direction)?))
    }

    pub fn in_solid_frame(&self, body: usize, direction: &Vec3) -> Vec3 {
        self.problem.part_of(body).solid().to_file.rotation.tr_mul(direction)
    }

    /// What each name under `key` stands for.
    pub fn each(
        &self,
        table: &Table,
        key: &str,
        names: &[String],
    ) -> Result<Vec<Vec<Site>>, Error> {
        if names.is_empty() {
            return Err(table.flaw(key, format!("`{key}` must name a part, a tag or a point")));
        }
        names
            .iter()
            .map(|name| self.resolve(name, true).map_err(|cause| table.flaw(key, cause)))
            .collect()
    }

    /// The part or obstacle of that name, or one copy; `with_sets`, also all with that tag or of that set
    /// of variants.
    fn bodies_named(&self, name: &str, with_sets: bool) -> Vec<usize> {
        let problem = self.problem;
        let one_copy = name.rsplit_once('#');
        let is_named = |&body: &usize| {
            let ((index, copy), part) = (problem.body_parts[body], problem.part_of(body));
            let is_in_set = || {
                name == "all"
                    || part.variant_of.as_deref() == Some(name)
                    || self.marks[index].tags.iter().any(|tag| tag == name)
            };
            part.name == name
                || part.former_name.as_deref() == Some(name)
                || one_copy
                    .is_some_and(|(own, number)| own == part.name && number == copy.to_string())
                || (with_sets && is_in_set())
        };
        let mut bodies: Vec<usize> = (0..problem.copies()).filter(is_named).collect();
        // A part's name comes before an obstacle's.
        let is_free = bodies.is_empty();
        bodies.extend((problem.copies()..problem.walls()).filter(|&body| {
            (is_free && problem.part_of(body).name == name)
                || (with_sets && self.marks_of(body).tags.iter().any(|tag| tag == name))
        }));
        bodies
    }

    pub fn resolve(&self, name: &str, with_sets: bool) -> Result<Vec<Site>, String> {
        let problem = self.problem;
        let (owner, point) = name.rsplit_once('.').unwrap_or((name, ""));
        let (whole, owners) =
            (self.bodies_named(name, with_sets), self.bodies_named(owner, with_sets));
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
            let known: Vec<&str> = problem
                .parts
                .iter()
                .chain(&problem.obstacles)
                .map(|part| part.name())
                .chain(tags)
                .take(200)
                .collect();
            return Err(format!(
                "no part, obstacle or tag is named {}; {}",
                excerpt(owner),
                suggestion(owner, &known)
            ));
        }
        let site = |body: usize| {
            let points = &self.marks_of(body).points;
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
