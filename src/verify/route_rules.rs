//! Checks what the scene's rules ask of routes: distances, and zones.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::crossings::crossings;
use super::roster::Body;
use super::route_gaps::{along, between};
use super::tube::Tube;
use super::{RuleMargin, Violation, ViolationKind};
use crate::geometry::closest_on_segments;
use crate::geometry::exact::Placed;
use crate::problem::routes::{Keep, RouteSpec, Shunned};
use crate::problem::{Drawn, View};

/// Each rule's margin takes in its routes'.
pub(super) fn check<'k>(
    view: View,
    tubes: &'k [Tube],
    bodies: &[Body],
    slack: f64,
    margins: &mut [RuleMargin],
) -> Vec<Violation> {
    let (problem, mut violations) = (view.problem, Vec::new());
    let keeps = Vec::from_iter(
        tubes.iter().flat_map(|tube| tube.spec.keeps.iter().map(move |keep| (tube, keep))),
    );
    // No gap is measured that is wider than its rule's narrowest so far. Such floats sort as their bits do.
    let widest = if problem.drawn == Drawn::Ignored { 0.0 } else { f64::INFINITY };
    let narrowest =
        Vec::from_iter(problem.rules.all.iter().map(|_| AtomicU64::new(widest.to_bits())));
    let measure = |(tube, keep): (_, &'k Keep)| {
        let least = &narrowest[keep.rule];
        let found =
            excess(view, tube, (keep, f64::from_bits(least.load(Relaxed))), tubes, bodies, slack)?;
        least.fetch_min(((-found.0).max(0.0) + 0.0).to_bits(), Relaxed);
        Some((tube, keep, found))
    };
    for (tube, keep, (excess, fault, placement)) in
        keeps.into_par_iter().filter_map(measure).collect::<Vec<_>>()
    {
        if let Some(rule) = margins.get_mut(keep.rule) {
            rule.margin = Some(rule.margin.unwrap_or(f64::INFINITY).min(0.0 - excess))
                .filter(|margin| margin.is_finite());
            rule.holds &= excess <= slack;
        }
        if excess > slack {
            let rule = &problem.rules.all[keep.rule].name;
            let message = format!(
                "{rule:?} is broken by {}: the route {:?} is {fault}",
                problem.length(excess),
                tube.spec.name
            );
            let violation = Violation::new(
                ViolationKind::Rule,
                placement.into_iter().collect(),
                excess,
                message,
            );
            violations.push(Violation { rule: Some(rule.clone()), ..violation });
        }
    }
    violations
}

/// How far the route is too close, which is negative if it is not; the words for that; and the
/// placement that it is to. None if that is left out.
fn excess(
    view: View,
    tube: &Tube,
    (keep, margin): (&Keep, f64),
    tubes: &[Tube],
    bodies: &[Body],
    slack: f64,
) -> Option<(f64, String, Option<usize>)> {
    // A rule's gap is judged as a clearance is, so the same stretches at the ports are spared.
    let widened =
        |tube: &Tube| RouteSpec { clearance: keep.gap, keeps: Vec::new(), ..tube.spec.clone() };
    let (spec, reach) = (widened(tube), tube.spec.radius() + keep.gap);
    let own = tube.with_spec(&spec);
    let of_solid = |solid: Placed, is_on: [bool; 2]| match own.intrusion(solid, is_on) {
        depth if depth > 0.0 || margin == 0.0 => depth,
        _ => {
            reach
                - along(
                    &own.path.chords(own.trimmed(is_on)),
                    reach + margin + slack,
                    &|chord, limit| solid.surface_to(chord, limit),
                )
        }
    };
    Some(match &keep.from {
        Shunned::Zone(solid) => (
            of_solid(Placed { solid, pose: solid.to_file }, [false; 2]),
            "across the zone's border".to_owned(),
            None,
        ),
        Shunned::Site(site) => {
            let (solid, label, at) =
                (view.solid(site.body)?, view.problem.label(site.body), view.at(site)?);
            let body = bodies.iter().find(|body| body.body == site.body);
            let is_on = body.map_or_else(|| own.on_barrier(solid), |_| own.on_body(site.body));
            let (excess, name) = match &site.point_name {
                None => (of_solid(solid, is_on), label),
                Some(point) => {
                    let chords =
                        own.path.chords(is_on.map(|is_on| if is_on { spec.collar() } else { 0.0 }));
                    let distances = chords
                        .iter()
                        .map(|chord| (closest_on_segments(chord, &[at, at])[0] - at).norm());
                    (reach - distances.fold(f64::INFINITY, f64::min), format!("{label}.{point}"))
                }
            };
            (excess, format!("too close to {name}"), body.map(|body| body.placement))
        }
        Shunned::Route(number) => {
            // Each of the two has this keep, and the first speaks for both.
            let theirs = &view.problem.routes[*number];
            let other = tubes
                .iter()
                .find(|other| std::ptr::eq(other.spec, theirs))
                .filter(|_| tube.spec.name < theirs.name)?;
            let other_spec = widened(other);
            let pair = [tube.with_spec(&spec), other.with_spec(&other_spec)];
            let excess = match crossings(&pair, slack).get(&[0, 1]) {
                Some((depth, _)) if *depth > 0.0 => *depth,
                _ => spec.gap_to(&other_spec) - between(&pair[0], &pair[1], f64::INFINITY, slack),
            };
            (excess, format!("too close to the route {:?}", theirs.name), None)
        }
    })
}
