//! What lies under the pointer, as a point for the scene; and the gap between two things.

use std::sync::Arc;

use super::Workbench;
use super::jobs::News;
use crate::geometry::exact::{Placed, deepest, narrowest};
use crate::geometry::features::Features;
use crate::geometry::{Pose, Vec3};
use crate::problem::{Problem, Role, View};
use crate::report::features::Feature;
use crate::verify::SLACK_SHARE;

/// From the near end of what is drawn to the far end.
pub(crate) type Ray = [Vec3; 2];

pub(crate) struct Probed {
    pub said: String,
    /// Lines to paste into a scene, each with what it is.
    pub lines: Vec<(&'static str, String)>,
    /// In the enclosure's frame.
    pub at: Vec3,
    pub direction: Vec3,
}

/// A body's, an obstacle's or the walls'.
fn solids<'a>(view: &View<'a>, number: usize) -> Vec<Placed<'a>> {
    let walls = view.problem.enclosure.barriers.iter().filter(|own| own.role == Role::Wall);
    if number == view.problem.walls() {
        walls.map(|own| own.placed()).collect()
    } else {
        Vec::from_iter(view.solid(number))
    }
}

impl Workbench {
    /// The number of what a ray meets, and where. It passes over what has no opacity; of what is
    /// see-through it takes the far side, and only if nothing else is in the way.
    pub fn pick(
        &self,
        [from, to]: Ray,
        is_opaque: impl Fn(usize) -> Option<bool>,
    ) -> Option<(usize, Vec3)> {
        let (problem, way, length) =
            (&self.scene.problem, (to - from).try_normalize(0.0)?, (to - from).norm());
        let (view, mut found) = (View::new(problem, &self.poses), Vec::new());
        for (number, is_opaque) in
            (0..=problem.walls()).filter_map(|number| Some((number, is_opaque(number)?)))
        {
            for own in solids(&view, number) {
                let hits = own
                    .hits(&from, &way, [0.0, length], 1e-9 * length)
                    .into_iter()
                    .filter(|hit| is_opaque || hit.cosine > 0.0);
                let on_sheet = (own.solid.is_flat() && way.z != 0.0).then(|| -from.z / way.z);
                let lengths = hits.map(|hit| hit.length).chain(on_sheet.filter(|at| {
                    number != problem.walls()
                        && own.holds(&problem.dimensions().confined(from + way * *at))
                }));
                found.extend(
                    lengths.map(|at| (if is_opaque { at } else { 3.0 * length - at }, number, at)),
                );
            }
        }
        let (_, number, at) = found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((number, from + way * at))
    }

    /// Finds the face or the hole at a place that was picked.
    pub fn probe(&mut self, number: usize, at: Vec3) {
        let (scene, poses) = (Arc::clone(&self.scene), self.poses.clone());
        self.jobs.start(move || News::Probed(point(&scene.problem, &poses, number, at)));
    }

    pub fn measure(&mut self, a: usize, b: usize) {
        let (scene, poses) = (Arc::clone(&self.scene), self.poses.clone());
        self.jobs.start(move || News::Probed(gap(&scene.problem, &poses, [a, b])));
    }
}

fn point(problem: &Problem, poses: &[Option<Pose>], number: usize, at: Vec3) -> Probed {
    let apart = |own: &Placed| (own.nearest(&at) - at).norm();
    let nearest = solids(&View::new(problem, poses), number)
        .into_iter()
        .min_by(|a, b| apart(a).total_cmp(&apart(b)));
    let name = problem.label(number);
    let Some(Placed { solid, pose }) = nearest else {
        return Probed { said: name, lines: Vec::new(), at, direction: Vec3::zeros() };
    };
    let clicked = solid.surface.nearest(&pose.inverse().apply(&at), 0);
    let normal = solid.face_normal(clicked.face).unwrap_or_default();
    let Features { flats, holes } = Features::of(solid);
    let hole = holes
        .iter()
        .find(|hole| hole.faces.contains(&clicked.face))
        .map(|hole| ("hole", Feature::of_hole(solid, hole), hole.at, hole.direction));
    let flat = flats.iter().find(|flat| !solid.is_flat() && flat.faces.contains(&clicked.face));
    let feature =
        hole.or(flat.map(|flat| ("face", Feature::of_flat(solid, flat), flat.at, flat.direction)));
    let all: Vec<_> = feature
        .into_iter()
        .chain([(
            "point",
            Feature::of_point(solid, &clicked.point, &normal),
            clicked.point,
            normal,
        )])
        .collect();
    // What cannot move has the enclosure's coordinates, as a route's end takes them.
    let is_part = number < problem.copies();
    let lines = all
        .iter()
        .map(|(kind, own, ..)| (*kind, if is_part { own.line(kind) } else { own.table() }))
        .collect();
    let said = format!(
        "On {name}, in {} coordinates:",
        if is_part { "its own" } else { "the enclosure's" }
    );
    Probed { said, lines, at: pose.apply(&all[0].2), direction: pose.rotation * all[0].3 }
}

fn gap(problem: &Problem, poses: &[Option<Pose>], pair: [usize; 2]) -> Probed {
    let (view, slack) = (View::new(problem, poses), SLACK_SHARE * problem.reach());
    let ([ours, theirs], [a, b]) =
        (pair.map(|number| solids(&view, number)), pair.map(|number| problem.label(number)));
    let meet = |own: Placed, other: Placed| {
        deepest(own, other, slack)
            .map(|(depth, at)| (-depth, at))
            .or_else(|| narrowest(own, other, f64::INFINITY))
    };
    let all = ours.iter().flat_map(|own| theirs.iter().filter_map(|other| meet(*own, *other)));
    let (gap, at) = all.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let said = match gap {
        _ if gap < -slack => format!("{a} overlaps {b} by {}.", problem.length(-gap)),
        _ if gap <= slack => format!("{a} touches {b}."),
        _ => format!("{a} is {} from {b}.", problem.length(gap)),
    };
    Probed { said, lines: Vec::new(), at, direction: Vec3::zeros() }
}
