//! Loads several containers, each as a problem of its own.
//!
//! They are filled one after another. Then the emptiest and a few others are loaded anew, again and
//! again, to get parts out of it. Last, what is left in it is pressed down, so that the rest is in one piece.

mod loader;

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::task::{Findings, Task};
use super::tuning::{
    FIRST_LOADS, FRUITLESS_RELOADS, LARGE_FIRST, LAST_LOAD, MOST_RELOADED, USUAL_FILL,
};
use super::{Method, Watcher};
use crate::problem::{Demand, Goal, Problem};
use loader::{Load, Loader};

pub(super) fn run(task: &Task, method: Method, watcher: &mut Watcher) -> Findings {
    let watcher: &mut Watcher = &mut |progress, snapshot| watcher(progress, snapshot);
    let mut loader = Loader::new(task, method, watcher);
    let mut loads = from_start(&mut loader);
    let mut left = vec![true; task.problem.copies()];
    loads.iter().flat_map(Load::bodies).for_each(|body| left[body] = false);
    let left = Vec::from_iter((0..left.len()).filter(|&body| left[body]));
    let effort = first_loads(&mut loader, &mut loads, left);
    if loader.offer(&mut loads) && !task.settings.stay {
        improve(&mut loader, &mut loads, effort);
        if let Some(last) = loads.pop() {
            loader.shown.clone_from(&loads);
            loads.push(loader.pressed(last));
            loader.offer(&mut loads);
        }
    }
    loader.findings(&loads)
}

/// The containers of the layout to begin from that are legal, or can be made so.
fn from_start(loader: &mut Loader) -> Vec<Load> {
    let Task { problem, settings, .. } = *loader.task;
    let Some(start) = &settings.start else { return Vec::new() };
    let mut loads = std::collections::BTreeMap::<usize, Vec<_>>::new();
    let poses = problem.arrangement(start);
    for (placement, body) in start.placements.iter().zip(problem.bodies_of(start)) {
        loads
            .entry(problem.container_of(placement))
            .or_default()
            .extend(body.and_then(|body| Some((body, poses[body]?))));
    }
    let effort = FIRST_LOADS[0] / loads.len() as f64;
    let loads = loads.into_values().map(|poses| Load::new(problem, poses));
    let is_unsplit = |load: &Load| {
        load.bodies().all(|body| {
            set_of(problem, body).iter().all(|other| load.bodies().any(|own| own == *other))
        })
    };
    loads
        .filter(|load| load.volume > 0.0 && is_unsplit(load))
        .filter_map(|load| loader.mended(load, effort))
        .collect()
}

/// Adds loads until no body is left, or none can be placed. Returns the share of the budget that one may take.
fn first_loads(loader: &mut Loader, loads: &mut Vec<Load>, mut left: Vec<usize>) -> f64 {
    let (problem, share) =
        (loader.task.problem, FIRST_LOADS[usize::from(loader.method != Method::Anneal)]);
    let (burdens, mut usual, mut least_effort) =
        (problem.burdens(), USUAL_FILL * problem.enclosure.volume, share);
    while !left.is_empty() {
        let by_volume = left.iter().map(|&body| problem.part_of(body).bulk()).sum::<f64>() / usual;
        let mut to_go = by_volume.max(left.iter().map(|&body| burdens[body]).sum()).ceil();
        if !problem.has_placing_rules() {
            to_go = to_go.min(1.0 + 2.0 * problem.parts.len() as f64);
        }
        let effort = (share - loader.fraction()).max(0.3 * (1.0 - loader.fraction()) * share)
            / to_go.max(1.5);
        loader.shown.clone_from(loads);
        let Some(mut load) = filled(loader, &left, None, effort, 0.5 * (1.0 + LARGE_FIRST)) else {
            break;
        };
        (usual, least_effort) = (load.volume, least_effort.min(effort));
        // Where copies are alike, the same load serves for as long as there are enough of them.
        loop {
            left.retain(|body| !load.has(*body));
            let again = load.repeated(problem, &left).filter(|_| !problem.has_placing_rules());
            loads.push(load);
            match again {
                Some(again) => load = again,
                None => break,
            }
        }
    }
    least_effort
}

/// The bodies that must share its container.
fn set_of(problem: &Problem, body: usize) -> Vec<usize> {
    problem.linkage_of(body).map_or(vec![body], |linkage| linkage.bodies.clone())
}

/// As full a container as is found. A filling cannot choose among parts that are tied or fixed, so as many of
/// those are required as are likely to fit, or fewer.
fn filled(
    loader: &mut Loader,
    bodies: &[usize],
    start: Option<&Load>,
    effort: f64,
    power: f64,
) -> Option<Load> {
    let problem = loader.task.problem;
    let is_bound =
        |body: usize| set_of(problem, body).len() > 1 || problem.part_of(body).fixed.is_some();
    let mut sets = Vec::from_iter(
        bodies.iter().copied().filter(|&body| is_bound(body) && set_of(problem, body)[0] == body),
    );
    sets.sort_by_key(|&body| {
        (start.is_none_or(|start| !start.has(body)), problem.part_of(body).fixed.is_none())
    });
    let mut spare = USUAL_FILL * problem.enclosure.volume;
    let mut count = sets
        .iter()
        .take_while(|&&first| {
            spare -= set_of(problem, first)
                .iter()
                .map(|&body| problem.part_of(body).bulk())
                .sum::<f64>();
            spare > 0.0
        })
        .count()
        .max(1)
        .min(sets.len());
    loop {
        let mut demands = vec![Demand::Barred; problem.copies()];
        bodies
            .iter()
            .filter(|&&body| !is_bound(body))
            .for_each(|&body| demands[body] = Demand::Optional);
        sets[..count]
            .iter()
            .flat_map(|&first| set_of(problem, first))
            .for_each(|body| demands[body] = Demand::Required);
        let start =
            start.filter(|start| start.bodies().all(|body| demands[body] != Demand::Barred));
        let mut posed = problem.one_container(Goal::Fill, demands);
        posed.parts.iter_mut().for_each(|part| {
            part.worth = Some((part.bulk() / problem.enclosure.volume).powf(power))
        });
        match loader.load(&posed, start, effort) {
            None if count > 1 => count /= 2,
            found => return found,
        }
    }
}

/// `loads` has the emptiest last, and keeps it so.
fn improve(loader: &mut Loader, loads: &mut Vec<Load>, effort: f64) {
    let mut failures = 0;
    while loads.len() > 1
        && failures < FRUITLESS_RELOADS
        && loader.fraction() < 1.0 - LAST_LOAD
        && !loader.task.clock.is_cancelled()
    {
        let (last, rng) = (loads.len() - 1, &mut loader.rng);
        let count = rng.random_range(1..=last.min(MOST_RELOADED));
        let mut chosen = (0..last).sample(rng, count);
        chosen.sort_unstable();
        let kept = Vec::from_iter(
            (0..last).filter(|index| !chosen.contains(index)).map(|index| loads[index].clone()),
        );
        let others = Vec::from_iter(chosen.iter().map(|&index| &loads[index]));
        let effort = (effort * rng.random_range(0.3..1.0))
            .min((1.0 - LAST_LOAD - loader.fraction()) / (count + 1) as f64);
        match reloaded(loader, kept, &others, &loads[last], effort)
            .and_then(|mut new| loader.offer(&mut new).then_some(new))
        {
            Some(new) => (*loads, failures) = (new, 0),
            None => failures += 1,
        }
    }
}

/// All loads, with `others` and `last` made anew; none unless the last is then emptier, or not needed.
fn reloaded(
    loader: &mut Loader,
    mut loads: Vec<Load>,
    others: &[&Load],
    last: &Load,
    effort: f64,
) -> Option<Vec<Load>> {
    let (problem, power) =
        (loader.task.problem, 1.0 + (LARGE_FIRST - 1.0) * loader.rng.random::<f64>().powi(2));
    let mut left = Vec::from_iter(others.iter().copied().chain([last]).flat_map(Load::bodies));
    // The annealer is slow, so it goes on from each load as it is, and offers it what the last one has.
    let keeps_loads = loader.method == Method::Anneal;
    for (index, other) in others.iter().enumerate() {
        let is_offered = |body: &usize| {
            !keeps_loads || others[index + 1..].iter().all(|later| !later.has(*body))
        };
        loader.shown.clone_from(&loads);
        let load = filled(
            loader,
            &Vec::from_iter(left.iter().copied().filter(is_offered)),
            keeps_loads.then_some(*other),
            effort,
            power,
        )?;
        left.retain(|body| !load.has(*body));
        loads.push(load);
        if left.is_empty() {
            return Some(loads);
        }
    }
    (left.iter().map(|&body| problem.part_of(body).bulk()).sum::<f64>()
        < last.volume * (1.0 - 1e-9))
        .then_some(())?;
    loader.shown.clone_from(&loads);
    let start = Load::new(
        problem,
        last.poses.iter().copied().filter(|(body, _)| left.contains(body)).collect(),
    );
    loads.push(
        filled(loader, &left, Some(&start), effort, LARGE_FIRST)
            .filter(|load| load.poses.len() == left.len())?,
    );
    Some(loads)
}
