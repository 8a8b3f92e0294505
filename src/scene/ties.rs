//! The rules that moves never break, as ties between points.

use super::document::Table;
use super::rules::RuleEntry;
use super::subjects::Subjects;
use crate::error::Error;
use crate::geometry::Vec3;
use crate::problem::linkage::{Tie, Twin};
use crate::problem::rules::{Kind, Rule, Tied};
use crate::problem::{Problem, Rotation, Site};

const AXES: [(&str, usize); 3] = [("x", 0), ("y", 1), ("z", 2)];

/// For the kinds `on_line`, `on_plane`, `align` and `group`.
pub(super) fn build(table: &Table, key: &str, subjects: &Subjects) -> Result<Kind, Error> {
    let (problem, sites) = (subjects.problem, subjects.sites(table, key)?);
    if matches!(key, "on_line" | "on_plane") {
        let through = Vec3::from(table.required("through", table.triple("through")?)?);
        let name = if key == "on_line" { "direction" } else { "normal" };
        let way = table.required(name, table.direction(name)?)?;
        let across = way.cross(&Vec3::ith(way.iamin(), 1.0)).normalize();
        let held = if key == "on_line" { vec![across, way.cross(&across)] } else { vec![way] };
        let ties = sites.iter().flat_map(|site| {
            held.iter().map(|&direction| Tie {
                site: site.clone(),
                other: None,
                direction,
                offset: direction.dot(&through),
            })
        });
        return Ok(Kind::tied(Tied { ties: ties.collect(), twins: Vec::new() }));
    }
    let Some((first, rest)) = sites.split_first().filter(|(first, rest)| {
        !rest.is_empty() && rest.iter().all(|site| site.body != first.body)
    }) else {
        return Err(table.flaw(key, format!("`{key}` must name two different parts or more")));
    };
    if let Some(site) = sites.iter().find(|site| problem.is_optional(site.body)) {
        return Err(table.flaw(
            key,
            format!("`{key}` cannot tie {}, which a layout may lack", problem.label(site.body)),
        ));
    }
    let tie = |site: &Site, other: &Site, axis: usize, offset: f64| Tie {
        site: site.clone(),
        other: Some(other.clone()),
        direction: Vec3::ith(axis, 1.0),
        offset,
    };
    if key == "align" {
        let axis = |name: &str| {
            AXES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, axis)| *axis)
        };
        let axes = table
            .texts("axes")?
            .into_iter()
            .map(axis)
            .collect::<Option<Vec<usize>>>()
            .filter(|axes| !axes.is_empty());
        let axes = axes
            .ok_or_else(|| table.flaw("axes", r#"`align` needs `axes`, from "x", "y" and "z""#))?;
        let offset = table.triple("offset")?.unwrap_or_default();
        let ties = rest
            .iter()
            .flat_map(|site| axes.iter().map(move |&axis| tie(site, first, axis, offset[axis])));
        return Ok(Kind::tied(Tied { ties: ties.collect(), twins: Vec::new() }));
    }
    // The parts of a group share one transform: the same file point, turned the same way.
    let leader = first.body;
    let to_file = |body: usize| problem.part_of(body).solid().to_file.rotation;
    let ties = rest.iter().flat_map(|site| {
        let shared = problem.part_of(site.body).shape.centre();
        let on = move |body: usize| problem.site(body, shared, Some("origin"));
        (0..3).map(move |axis| tie(&on(site.body), &on(leader), axis, 0.0))
    });
    let twins = rest.iter().map(|site| Twin {
        leader,
        follower: site.body,
        relative: to_file(leader).tr_mul(&to_file(site.body)),
    });
    Ok(Kind::tied(Tied { ties: ties.collect(), twins: twins.collect() }))
}

/// A rule for each part with a fixed pose.
pub(super) fn of_fixed_parts(problem: &Problem) -> impl Iterator<Item = Rule> {
    (0..problem.copies()).filter_map(|body| {
        let (site, part) = (problem.centre(body), problem.part_of(body));
        let target = part.fixed?.apply(&part.shape.centre());
        let ties = (0..3).map(|axis| Tie {
            site: site.clone(),
            other: None,
            direction: Vec3::ith(axis, 1.0),
            offset: target[axis],
        });
        Some(Rule {
            name: format!("{} is fixed", part.name),
            kind: Kind::tied(Tied { ties: ties.collect(), twins: Vec::new() }),
        })
    })
}

/// The parts of a group turn as one, so all get the one rule that any of them gives.
pub(super) fn share_rotations(
    problem: &mut Problem,
    rules: &[Rule],
    entries: &[RuleEntry],
    part_tables: &[Table],
) -> Result<(), Error> {
    let mut grouped = Vec::new();
    for (rule, entry) in rules.iter().zip(entries).filter(|(_, entry)| entry.kind == "group") {
        let Some(Tied { twins, .. }) = rule.as_a() else { continue };
        let bodies = twins
            .iter()
            .take(1)
            .map(|twin| twin.leader)
            .chain(twins.iter().map(|twin| twin.follower));
        let parts: Vec<usize> = bodies.map(|body| problem.body_parts[body].0).collect();
        let refuse = |cause: &str| Err(entry.table.flaw("group", cause));
        if parts.iter().any(|&part| problem.parts[part].count > 1 || grouped.contains(&part)) {
            return refuse("a part of a group must have one copy, and be in no other group");
        }
        let gives = |&&part: &&usize| {
            part_tables[part].has("rotation") || problem.parts[part].fixed.is_some()
        };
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
            parts.iter().for_each(|&part| problem.parts[part].rotation = shared.clone());
        }
        grouped.extend(parts);
    }
    Ok(())
}
