//! An assembly as it is drawn, with no enclosure: which parts clash, touch or are too close.

use rayon::prelude::*;

use super::{SLACK_SHARE, Violation, ViolationKind};
use crate::formats::assembly::Origin;
use crate::formats::step::DEFLECTION;
use crate::geometry::exact::{Placed, deepest, narrowest};
use crate::geometry::{Aabb, Material, Vec3};
use crate::problem::Problem;

/// Faces that meet at an angle within this range, in radians, are facets of a curved surface.
const FACETED: std::ops::Range<f64> = 1e-4..0.7;

/// Each list has the worst first. A violation's placements are the two parts' numbers.
#[derive(Default)]
pub(crate) struct Clashes {
    pub overlaps: Vec<Violation>,
    pub narrow: Vec<Violation>,
    pub contacts: Vec<Violation>,
    /// Whether contacts are faults, as they are where there is a clearance.
    pub must_part: bool,
}

impl Clashes {
    /// Of a problem whose parts are all where their files have them.
    pub fn of(problem: &Problem) -> Self {
        let solids: Vec<Placed> = problem
            .parts
            .iter()
            .map(|part| Placed { solid: part.solid(), pose: part.solid().to_file })
            .collect();
        let boxes: Vec<Aabb> =
            solids.iter().map(|own| own.solid.surface.bounds_at(&own.pose)).collect();
        let slack = SLACK_SHARE * Aabb::enclosing(boxes.iter().copied()).size().norm();
        let is_tessellated =
            |part: usize| matches!(problem.parts[part].shape.origin(), Origin::Step { .. });
        let error = |part: usize| {
            if is_tessellated(part) { DEFLECTION * boxes[part].size().norm() } else { 0.0 }
        };
        let margin =
            problem.clearance + slack + 2.0 * (0..boxes.len()).map(error).fold(0.0, f64::max);
        let meet = |(a, b): (usize, usize)| {
            let pair = if boxes[a].volume() < boxes[b].volume() { [a, b] } else { [b, a] };
            let (gap, at) = meeting(problem, pair, pair.map(|part| solids[part]), slack, margin)?;
            let curved = pair.into_iter().filter(|&part| {
                error(part) > 0.0 && is_curved(solids[part], &at, gap.abs() + error(part) + slack)
            });
            let (tolerance, [first, second]) =
                (slack + curved.map(error).sum::<f64>(), [a, b].map(|part| problem.label(part)));
            let place = problem
                .dimensions()
                .point_in_words(at.map(|value| if value.abs() < slack { 0.0 } else { value }));
            let (kind, amount, said) = if gap < -tolerance {
                let holed =
                    pair.into_iter().find(|&part| problem.parts[part].shape.origin().lacks_faces());
                let doubt = holed.map(|part| {
                    format!(
                        "; doubtful, since a face of {} could not be tessellated",
                        problem.label(part)
                    )
                });
                (
                    ViolationKind::Overlap,
                    -gap,
                    format!(
                        "overlaps {second} by {} at {place}{}",
                        problem.length(-gap),
                        doubt.unwrap_or_default()
                    ),
                )
            } else if gap <= tolerance {
                (
                    ViolationKind::Clearance,
                    problem.clearance,
                    format!("touches {second} at {place}"),
                )
            } else if gap < problem.clearance - tolerance {
                (
                    ViolationKind::Clearance,
                    problem.clearance - gap,
                    format!("is {} from {second} at {place}", problem.length(gap)),
                )
            } else {
                return None;
            };
            let found = Violation::new(kind, vec![a, b], amount, format!("{first} {said}"));
            Some((
                gap.abs() <= tolerance,
                Violation { at: Some(at.into()), is_as_drawn: true, ..found },
            ))
        };
        let pairs: Vec<_> = Aabb::near_pairs(&boxes, margin).collect();
        let mut found: Vec<(bool, Violation)> =
            pairs.into_par_iter().with_max_len(1).filter_map(meet).collect();
        found.sort_by(|(_, a), (_, b)| {
            b.amount.total_cmp(&a.amount).then(a.placements.cmp(&b.placements))
        });
        let mut all = Self { must_part: problem.clearance > slack, ..Self::default() };
        for (touches, own) in found {
            match own.kind {
                _ if touches => all.contacts.push(own),
                ViolationKind::Overlap => all.overlaps.push(own),
                _ => all.narrow.push(own),
            }
        }
        all
    }

    pub fn faults(&self) -> impl Iterator<Item = &Violation> {
        self.overlaps
            .iter()
            .chain(&self.narrow)
            .chain(self.contacts.iter().filter(|_| self.must_part))
    }
}

/// The gap, or minus the depth, and its place. The smaller part comes first.
fn meeting(
    problem: &Problem,
    pair: [usize; 2],
    [small, large]: [Placed; 2],
    slack: f64,
    limit: f64,
) -> Option<(f64, Vec3)> {
    let measure = |large: Placed| {
        deepest(small, large, slack)
            .map(|(depth, at)| (-depth, at))
            .or_else(|| narrowest(small, large, limit))
    };
    // To be packed, a part has its sealed voids filled. As drawn, another may well lie in one.
    let shape = &problem.parts[pair[1]].shape;
    let has_voids =
        !large.solid.is_flat() && shape.mesh().faces.len() > large.solid.surface.mesh.faces.len();
    if !has_voids {
        return measure(large);
    }
    let hollow = shape.solid_of(Material::Wall);
    measure(Placed { solid: &hollow, pose: hollow.to_file })
}

/// Whether any face near a point is a facet.
fn is_curved(Placed { solid, pose }: Placed, at: &Vec3, reach: f64) -> bool {
    let (surface, point) = (&solid.surface, pose.inverse().apply(at));
    let (mesh, mut is_found) = (&surface.mesh, false);
    surface.faces_in(
        |bounds| bounds.squared_distance(&point) <= reach * reach,
        |face| {
            let triangle = mesh.triangle(face);
            let Some(normal) = triangle
                .normal()
                .filter(|_| !is_found && (triangle.closest_point(&point) - point).norm() <= reach)
            else {
                return;
            };
            surface.faces_in(
                |bounds| bounds.meets(&triangle.bounds()),
                |other| {
                    let shared = mesh.faces[other]
                        .iter()
                        .filter(|corner| mesh.faces[face].contains(corner))
                        .count();
                    is_found |= shared == 2
                        && mesh
                            .triangle(other)
                            .normal()
                            .is_some_and(|own| FACETED.contains(&own.angle(&normal)));
                },
            );
        },
    );
    is_found
}
