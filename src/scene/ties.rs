//! The rules that moves never break, as ties between points.

use super::parts::Entry;
use super::rules::{self, Build, Given};
use super::table::Table;
use super::values::{Direction, List, Names};
use crate::error::Error;
use crate::geometry::{Pose, Vec3};
use crate::problem::linkage::{Tie, Twin};
use crate::problem::rules::{Kind, Rule, Tied};
use crate::problem::{Problem, Rotation, Site};

table! {
    /// Holds points on a line.
    pub struct OnLine(
        /// The parts or points.
        on_line: Names,
        /// A point of the line.
        through: Vec<f64>,
        /// The line's direction.
        direction: Direction,
    ) + name {}
}

impl Build for OnLine {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let way = given.table.resolve("direction", &self.direction)?;
        let across = way.cross(&Vec3::ith(way.iamin(), 1.0)).normalize();
        held(given, given.table.resolve("through", &self.through)?, &[across, way.cross(&across)])
    }
}

table! {
    /// Holds points on a plane.
    pub struct OnPlane(
        /// The parts or points.
        on_plane: Names,
        /// A point of the plane.
        through: Vec<f64>,
        /// The direction across the plane.
        normal: Direction,
    ) + name {}
}

impl Build for OnPlane {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let normal = given.table.resolve("normal", &self.normal)?;
        held(given, given.table.resolve("through", &self.through)?, &[normal])
    }
}

/// Level with `through` in each of the directions.
fn held(given: &Given, through: Vec3, directions: &[Vec3]) -> Result<Kind, Error> {
    let ties =
        given.subjects.movable(given.table, given.key, given.sites()?)?.into_iter().flat_map(
            |site| {
                directions.iter().map(move |&direction| Tie {
                    site: site.clone(),
                    other: None,
                    direction,
                    offset: direction.dot(&through),
                })
            },
        );
    Ok(Kind::tied(Tied { ties: ties.collect(), twins: Vec::new() }))
}

/// The first site of a rule that ties parts to each other, and the rest.
fn led(given: &Given) -> Result<(Site, Vec<Site>), Error> {
    let (Given { table, key, subjects, .. }, sites) = (given, given.sites()?);
    let Some((first, rest)) = sites.split_first().filter(|(first, rest)| {
        !rest.is_empty() && rest.iter().all(|site| site.body != first.body)
    }) else {
        return Err(table.flaw(key, format!("`{key}` must name two different parts or more")));
    };
    if let Some(site) = sites.iter().find(|site| subjects.problem.is_optional(site.body)) {
        let label = subjects.problem.label(site.body);
        return Err(table.flaw(key, format!("`{key}` cannot tie {label}, which a layout may lack")));
    }
    Ok((first.clone(), rest.to_vec()))
}

/// A point of an obstacle is a constant of the equation.
fn tie(problem: &Problem, [site, other]: [&Site; 2], axis: usize, offset: f64) -> Option<Tie> {
    let still = |site: &Site| {
        (site.body >= problem.copies())
            .then(|| problem.part_of(site.body).solid().to_file.apply(&site.point)[axis])
    };
    let (site, other, offset) = match (still(site), still(other)) {
        (None, None) => (site, Some(other.clone()), offset),
        (None, Some(at)) => (site, None, at + offset),
        (Some(at), None) => (other, None, at - offset),
        (Some(_), Some(_)) => return None,
    };
    Some(Tie { site: site.clone(), other, direction: Vec3::ith(axis, 1.0), offset })
}

table! {
    /// Gives parts or points the same coordinates.
    pub struct Align(
        /// The parts or points.
        align: Names,
        /// Which coordinates, of `x`, `y` and `z`.
        axes: List<String>,
    ) + name {
        /// The others' offset from the first.
        offset: Vec<f64>,
    }
}

impl Build for Align {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let (first, rest) = &led(given)?;
        let axis =
            |name: &String| ["x", "y", "z"].iter().position(|own| own.eq_ignore_ascii_case(name));
        let axes = self.axes.iter().map(axis).collect::<Option<Vec<usize>>>();
        let axes = axes.filter(|axes| !axes.is_empty()).ok_or_else(|| {
            given.table.flaw("axes", r#"`align` needs `axes`, from "x", "y" and "z""#)
        })?;
        let offset = given.table.resolve("offset", &self.offset)?.unwrap_or_default();
        let ties = rest.iter().flat_map(|site| {
            axes.iter()
                .map(move |&axis| tie(given.subjects.problem, [site, first], axis, offset[axis]))
        });
        let ties = ties.collect::<Option<_>>().ok_or_else(|| {
            given.table.flaw("align", "`align` cannot tie one obstacle to another")
        })?;
        Ok(Kind::tied(Tied { ties, twins: Vec::new() }))
    }
}

table! {
    /// Makes parts one rigid piece, placed as their files have them.
    pub struct Group(
        /// The parts.
        group: Names,
    ) + name {}
}

impl Build for Group {
    fn build(&self, given: &Given) -> Result<Kind, Error> {
        let (problem, sites) = (
            given.subjects.problem,
            given.subjects.movable(given.table, given.key, given.sites()?)?,
        );
        led(given)?;
        let bodies = Vec::from_iter(std::collections::BTreeSet::from_iter(
            sites.iter().map(|site| site.body),
        ));
        // Its parts share one transform, but for those that are fixed at another.
        let shared = bodies
            .iter()
            .find_map(|&body| problem.part_of(body).fixed)
            .unwrap_or(Pose::at(Vec3::zeros()));
        let pose = |body: usize| {
            problem
                .part_of(body)
                .fixed
                .unwrap_or(shared)
                .after(&problem.part_of(body).solid().to_file)
        };
        let radius = |body: &&usize| problem.part_of(**body).solid().radius;
        let leader = *bodies
            .iter()
            .rev()
            .max_by(|a, b| radius(a).total_cmp(&radius(b)))
            .unwrap_or(&sites[0].body);
        let twin = |&follower: &usize| Twin {
            leader,
            follower,
            relative: pose(follower).relative_to(&pose(leader)),
        };
        Ok(Kind::tied(Tied {
            ties: Vec::new(),
            twins: bodies.iter().filter(|body| **body != leader).map(twin).collect(),
        }))
    }
}

/// The parts of a group turn as one, so all get the one rule that any of them gives. With one
/// that is fixed, all are.
pub(super) fn share_rotations(
    problem: &mut Problem,
    rules: &[Rule],
    (given, root): (&[rules::Rule], &Table),
    entries: &[&Entry],
) -> Result<(), Error> {
    let mut grouped = std::collections::BTreeSet::new();
    let all = rules.iter().zip(root.each("rule", given));
    for (rule, (table, _)) in all.filter(|(_, (_, given))| matches!(given, rules::Rule::Group(_))) {
        let Some(Tied { twins, .. }) = rule.as_a() else { continue };
        let bodies = twins
            .iter()
            .take(1)
            .map(|twin| twin.leader)
            .chain(twins.iter().map(|twin| twin.follower));
        let mut parts: Vec<usize> = bodies.map(|body| problem.body_parts[body].0).collect();
        parts.sort_unstable();
        let refuse = |cause: &str| Err(table.flaw("group", cause));
        if parts.iter().any(|&part| problem.parts[part].count > 1 || grouped.contains(&part)) {
            return refuse("a part of a group must have one copy, and be in no other group");
        }
        let may_flip = parts.iter().all(|&part| problem.parts[part].may_flip);
        parts.iter().for_each(|&part| problem.parts[part].may_flip = may_flip);
        let fixed = parts.iter().copied().find(|&part| problem.parts[part].fixed.is_some());
        let gives = |&&part: &&usize| entries[part].given.rotation.is_some() || Some(part) == fixed;
        let given: Vec<Rotation> =
            parts.iter().filter(gives).map(|&part| problem.parts[part].rotation.clone()).collect();
        let mut own: Vec<&Rotation> =
            given.iter().filter(|rule| **rule != Rotation::Free).collect();
        own.dedup();
        if own.len() > 1 {
            return refuse(
                "the parts of a group turn as one, so they cannot have different rules for `rotation`",
            );
        }
        if let Some(shared) = own.first().copied().or(given.first()) {
            let pose = fixed.and_then(|part| problem.parts[part].fixed);
            for part in parts.iter().copied().filter(|&part| entries[part].is_loose()) {
                (problem.parts[part].rotation, problem.parts[part].fixed) = (shared.clone(), pose);
            }
        }
        grouped.extend(parts);
    }
    Ok(())
}
