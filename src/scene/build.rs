//! From a description to its problem.

use std::path::Path;

use super::description::{Description, Obstacle, Rule};
use super::document::Document;
use super::enclosure::Posed;
use super::meshes::Meshes;
use super::rules::Given;
use super::shapes::Split;
use super::subjects::Subjects;
use super::table::Table;
use super::{Scene, Source, objectives, parts, processing, routes, settings, ties};
use crate::error::Error;
use crate::geometry::Dimensions;
use crate::problem::rules::{Kind, LoadRule};
use crate::problem::{self, Drawn, Problem, ProblemBuilder};

/// Errors name the lines of `document`, if there is one.
pub(super) fn scene<'a>(
    scene: &'a Description,
    document: Option<&'a Document<'a>>,
    folder: &'a Path,
    source: Source,
) -> Result<Scene, Error> {
    let mut root = Table { document, folder, dimensions: Dimensions::Three, path: Vec::new() };
    let room = scene
        .enclosure
        .as_ref()
        .ok_or_else(|| root.flaw("enclosure", "the scene has no [enclosure]"))?;
    root.dimensions = room.dimensions();
    let (units, settings) = (scene.units.unwrap_or_default(), settings::build(scene, &root)?);

    // Every shape is asked for before any is read, so that the files are read in parallel.
    let (mut meshes, room_table) = (Meshes::new(units), root.inner("enclosure"));
    let pieces = room.request(&room_table, &mut meshes)?;
    let obstacle = |(table, own): (Table<'a>, &Obstacle)| own.request(table, &mut meshes);
    let obstacles: Vec<_> =
        root.each("obstacle", &scene.obstacle).map(obstacle).collect::<Result<_, Error>>()?;
    let entries = parts::request(scene, &root, &mut meshes)?;
    let zone = |(table, rule): (Table<'a>, &Rule)| {
        let (Some(own), table) = (rule.open().0.zone(), table.inner("zone")) else {
            return Ok(None);
        };
        let requests = meshes.request_any(&table, "a zone", own.shape_keys())?;
        Ok(Some(Posed { pose: table.pose(&own.rotate, &own.translate)?, table, requests }))
    };
    let zones: Vec<_> = root.each("rule", &scene.rule).map(zone).collect::<Result<_, Error>>()?;
    let mut loaded = meshes.load()?;
    let (files, mut warnings) =
        (std::mem::take(&mut loaded.files), std::mem::take(&mut loaded.warnings));
    let (mut enclosure, mut obstacle_marks) =
        (room.build(&room_table, &pieces, &loaded)?, Vec::new());
    for ((number, posed), own) in (1..).zip(&obstacles).zip(&scene.obstacle) {
        for ((name, shape), marks) in own.build(number, posed, &loaded)? {
            enclosure = enclosure.with_obstacle(name, &shape);
            obstacle_marks.push(marks);
        }
    }
    let builder = Problem::builder(enclosure)
        .units(units)
        .goal(scene.goal.unwrap_or_default())
        .clearance(scene.clearance.unwrap_or(0.0))
        .wall_clearance(scene.wall_clearance.unwrap_or(0.0));
    let (parts, entries) = parts::build(&entries, &loaded);
    let problem = parts.into_iter().fold(builder, ProblemBuilder::part).build();
    let mut problem = problem.map_err(|error| parts::locate(error, &root, &entries))?;

    problem.set_worths().map_err(|error| root.locate(error))?;
    problem.drawn =
        if scene.accept_as_drawn == Some(true) { Drawn::Accepted } else { Drawn::Judged };
    let marks = entries.iter().zip(&problem.parts).map(|(entry, part)| {
        entry.marks.with_paths(
            &part.shape,
            Split::keeps_products(entry.given.split.as_ref(), entry.given.only.is_some()),
        )
    });
    let marks: Vec<_> = marks.chain(obstacle_marks).collect();
    let (subjects, mut rules) = (&Subjects { problem: &problem, marks: &marks }, Vec::new());
    let mut routes = routes::build(&scene.route, &root, subjects)?;
    for ((table, rule), zone) in root.each("rule", &scene.rule).zip(&zones) {
        let (keys, key, all_names, name) = rule.open();
        let (names, named_routes) = routes::among(
            all_names,
            if keys.takes_routes() { &scene.route } else { &[] },
            subjects,
        );
        let zone = zone.as_ref().zip(Some(&loaded));
        let given =
            Given { table: &table, key, names: &names, routes: &named_routes, subjects, zone };
        let described = format!("{} {}", key.replace('_', " "), all_names.join(", "));
        let (name, kind) =
            (name.clone().unwrap_or_else(|| described.trim().to_owned()), keys.build(&given)?);
        if !named_routes.is_empty() {
            routes::keep(&mut routes, &named_routes, rules.len(), keys.shunned(&given, &kind)?);
        }
        rules.push(problem::rules::Rule { name, kind });
        warnings.extend(keys.doubt(&given).map(|doubt| table.flaw(key, doubt).to_string()));
    }
    let payload =
        room_table.size("max_mass", room.max_mass)?.map(|most| Kind::Load(LoadRule::Payload(most)));
    rules.extend(payload.map(|kind| problem::rules::Rule { name: "max_mass".to_owned(), kind }));

    rules.extend((0..problem.copies()).filter_map(|body| problem.fixing(body)));
    let links = root.each("link", &scene.link).map(|(table, link)| link.build(&table, subjects));
    (problem.routes, problem.links) = (routes, links.collect::<Result<_, _>>()?);
    if let Some(alignment) = &scene.alignment {
        problem.processing = processing::build(alignment, &root.inner("alignment"), &problem)?;
    }
    room.check_overhang(&room_table, &problem)?;
    ties::share_rotations(&mut problem, &rules, (&scene.rule, &root), &entries)?;
    problem.set_rules(rules).map_err(|error| root.locate(error))?;
    objectives::add(&mut problem, &scene.objective, &root, &marks)?;
    warnings.extend(problem.enclosure.doubts().into_iter().chain(problem.unit_doubts()));
    warnings.extend(problem.stray_ports().into_iter().map(|port| port.sentence));
    Ok(Scene { problem, settings, warnings, files, source, overrides: Vec::new() })
}
